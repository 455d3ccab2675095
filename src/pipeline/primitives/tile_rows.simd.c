/* Stages 2 to 4 for a meshlet that spans many tiles, as long lines, CAD's long thin triangles and whatever
 * passes the camera do. Each of those tiles would transform and clip all of it, and then find that most of it
 * lies elsewhere. So it is assembled once, here. Each row of tiles then gets the columns that each primitive
 * reaches there, and a tile takes just those that pass through it. */
#include "pipeline/primitives/primitive_vector.h"
#include "pipeline/primitives/primitives.h"

/* In pixels. It covers the rounding here many times over. */
#define MARGIN 0.25f

/* For the primitives that all bins together hold. */
#define ASSEMBLY_BUDGET ((size_t)96 << 20)

/* The edges of a vector of primitives, in pixels. Edge i starts at corner i. */
typedef struct edge_vectors {
    vfloat x[4], y[4];
    vfloat x_per_y[4];
    int count;
} edge_vectors;

INLINE void find_edges(const primitive_vector *primitives, int count, edge_vectors *edges) {
    edges->count = count;
    for (int i = 0; i < count; i++) {
        edges->x[i] = v_from_int(primitives->x[i]) * (1.0f / SUBPIXELS);
        edges->y[i] = v_from_int(primitives->y[i]) * (1.0f / SUBPIXELS);
    }
    for (int a = 0; a < count; a++) {
        const int b = a + 1 < count ? a + 1 : 0;
        edges->x_per_y[a] = v_clamp((edges->x[b] - edges->x[a]) / (edges->y[b] - edges->y[a]), -1e9f, 1e9f);
    }
}

/* Within a band of rows, a primitive reaches farthest on one of its edges. An edge does so at its ends, once
 * those have been slid along it into the band. Returns the words of a band's `reaches`. */
INLINE vint reach_in_band(const edge_vectors *edges, const binned_meshlet *band, vmask present) {
    const float top = (float)band->top - MARGIN, bottom = (float)band->bottom + 1 + MARGIN;
    vfloat low = v_splat(INFINITY), high = v_splat(-INFINITY);
    for (int a = 0; a < edges->count; a++) {
        const int b = a + 1 < edges->count ? a + 1 : 0;
        const vfloat ya = edges->y[a], yb = edges->y[b];
        const vmask crosses =
            v_at_most(v_min(ya, yb), v_splat(bottom)) & v_at_most(v_splat(top), v_max(ya, yb));
        const vfloat xa = edges->x[a] + (v_clamp(ya, top, bottom) - ya) * edges->x_per_y[a];
        const vfloat xb = edges->x[b] + (v_clamp(yb, top, bottom) - yb) * edges->x_per_y[a];
        low = v_select(crosses, v_min(v_min(xa, xb), low), low);
        high = v_select(crosses, v_max(v_max(xa, xb), high), high);
    }

    low = v_at_least(low - MARGIN, band->left);
    high = v_min(high + MARGIN, v_splat((float)band->right + 0.5f));
    const vint left = vi_from_float(v_min(low, v_splat(NO_REACH)));
    const vint right = vi_from_float(v_at_least(high, 0));
    return vi_select(present & v_at_most(low, high + 0.5f), left | vi_shift_left(right, 16),
                     vi_splat(NO_REACH));
}

/* Adds a copy of the meshlet for each row of tiles, with room for the reaches of `count` primitives. */
static bool add_bands(const render_pass *pass, binned_meshlet whole, size_t first, size_t count,
                      meshlet_bin *bin) {
    const size_t words = BAND_HEADER + divide_up(count, LANES) * LANES;
    const range rows = tiles_under(pass, AXIS_Y, whole.top, whole.bottom);
    for (size_t row = rows.begin; row < rows.end; row++) {
        const rastra_rect tile = tile_rect(pass, 0, (int)row);
        const size_t start = bin->reaches.count;
        binned_meshlet band = whole;
        band.top = (uint16_t)max_int(tile.y, whole.top);
        band.bottom = (uint16_t)min_int(tile.y + tile.height - 1, whole.bottom);
        band.bin = bin->number;
        band.band = (uint32_t)(start + BAND_HEADER);
        if (!ARRAY_RESIZE(&bin->reaches, start + words) || !ARRAY_PUSH(&bin->meshlets, band))
            return false;

        bin->reaches.items[start + BAND_FIRST_PRIMITIVE] = (uint32_t)first;
        bin->reaches.items[start + BAND_PRIMITIVE_COUNT] = (uint32_t)count;
        bin->reaches.items[start + BAND_TILE_ROW] = (uint32_t)row;
    }
    return true;
}

/* Narrows the band's box to what its primitives reach. False if that is nothing. */
static bool fit_band(const meshlet_bin *bin, size_t count, binned_meshlet *band) {
    vint left = vi_splat(NO_REACH), right = vi_splat(0);
    for (size_t first = 0; first < count; first += LANES) {
        const vint reaches = vi_load(&bin->reaches.items[band->band + first]);
        left = vi_min(left, reaches & 0xffff);
        right = vi_max(right, vi_shift_right_unsigned(reaches, 16));
    }
    band->left = (uint16_t)v_least_lane(v_from_int(left));
    band->right = (uint16_t)v_greatest_lane(v_from_int(right));
    return band->left <= band->right;
}

static bool bin_by_tile_rows(const render_pass *pass, vertex_stage *vertices, binned_meshlet whole,
                             meshlet_bin *bin) {
    const draw_item *item = &pass->items[whole.item];
    const size_t first_primitive = bin->primitives.count, first_band = bin->meshlets.count;
    if (!load_vertices(vertices, pass, item, whole.meshlet))
        return false;
    vertices_to_screen(vertices, drawn_area(pass), whole.may_clip);
    if (!assemble_meshlet(vertices, &bin->primitives))
        return false;

    const size_t count = bin->primitives.count - first_primitive;
    if (!count)
        return true;
    if (!add_bands(pass, whole, first_primitive, count, bin))
        return false;

    binned_meshlet *const bands = bin->meshlets.items;
    const size_t end_band = bin->meshlets.count;
    for (size_t first = 0; first < count; first += LANES) {
        const vint numbers = vi_min(vi_lane_numbers() + (int32_t)first, vi_splat((int32_t)count - 1));
        primitive_vector primitives;
        edge_vectors edges;
        load_primitives(&bin->primitives.items[first_primitive], numbers, &primitives);
        find_edges(&primitives, corner_count(item), &edges);
        for (size_t i = first_band; i < end_band; i++)
            vi_store(&bin->reaches.items[bands[i].band + first],
                     reach_in_band(&edges, &bands[i], mask_before(first, count)));
    }

    bin->meshlets.count = first_band;
    for (size_t i = first_band; i < end_band; i++)
        if (fit_band(bin, count, &bands[i]))
            bands[bin->meshlets.count++] = bands[i];
    return true;
}

/* Assembling a meshlet ahead costs about as much as that many visits by a tile, or half as many if those
 * clip. Once the bin has used up its share of memory, the tiles do the work instead. */
static bool is_worth_assembling(const render_pass *pass, const meshlet_bin *bin,
                                const binned_meshlet *binned) {
    enum { VISITS = 8 };
    const int width = binned->right - binned->left + pass->tile_width;
    const int height = binned->bottom - binned->top + pass->tile_height;
    const int visits = binned->may_clip ? VISITS / 2 : VISITS;
    const size_t bytes =
        bin->primitives.count * sizeof(screen_primitive) + bin->reaches.count * sizeof(uint32_t);
    return width * height > visits * pass->tile_width * pass->tile_height &&
           bytes < ASSEMBLY_BUDGET / pass->bin_count && !(pass->input->shortcuts_off & SHORTCUT_ASSEMBLY);
}

/* Backwards, so that the entry which takes the place of an assembled one has had its turn. */
bool assemble_wide_meshlets(const render_pass *pass, vertex_stage *vertices, size_t first, meshlet_bin *bin) {
    for (size_t i = bin->meshlets.count; i-- > first;) {
        const binned_meshlet whole = bin->meshlets.items[i];
        if (!is_worth_assembling(pass, bin, &whole))
            continue;
        bin->meshlets.items[i] = bin->meshlets.items[--bin->meshlets.count];
        if (!bin_by_tile_rows(pass, vertices, whole, bin))
            return false;
    }
    return true;
}
