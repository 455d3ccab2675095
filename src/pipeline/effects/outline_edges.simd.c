/* Finds the edges that outlines are drawn on, in a tile's visibility buffer. Most texels show the same
 * primitive as their neighbours, and that is soon told. Only the pairs that do not are looked at, a vector of
 * them at a time. */
#include "pipeline/effects/outlines.h"

/* Of 30 degrees, a little under the angle at which computed normals break. */
#define CREASE_COSINE 0.866f
/* In widths of a texel: a step in depth that the slope of neither side explains. */
#define LEAST_STEP 1.5f

enum { PITCH = MAX_TILE_SIZE, PAIR_ROOM = 4 * MAX_TILE_SIZE };

/* The visibility buffer, a row after another. A texel's number is y * PITCH + x. */
typedef struct texel_rows {
    _Alignas(64) uint32_t ids[MAX_TILE_SIZE * PITCH + LANES];
    float depths[MAX_TILE_SIZE * PITCH];
} texel_rows;

static void unpack_rows(const tile_state *tile, texel_rows *rows) {
    const visibility_block *block = tile->blocks;
    for (size_t y = 0; y < (size_t)tile->height; y += CELL_HEIGHT)
        for (size_t x = 0; x < (size_t)tile->width; x += CELL_WIDTH, block++) {
            UNROLLED
            for (size_t row = 0; row < CELL_HEIGHT; row++) {
                const size_t texel = (y + row) * PITCH + x;
                memcpy(&rows->ids[texel], (const quad *)&block->id + row, sizeof(quad));
                memcpy(&rows->depths[texel], (const quad *)&block->nearest.depth + row, sizeof(quad));
            }
        }
}

/* What a texel shows. Where that is nothing, the source is -1 and the normal 0. */
typedef struct shown_surface {
    vint source;
    v3 normal; /* of a length near 1 */
} shown_surface;

/* The normal's planes come first. */
INLINE shown_surface surface_at(const tile_state *tile, vint ids, vint texels) {
    enum { QUADS = (PLANES_VARYINGS + 3 * 3 + 3) / 4 };
    vfloat fields[4 * QUADS], normal[3];
    v_load_records(tile->space->attribute_planes.items, planes_of_ids(ids), QUADS, fields);
    const vfloat x = v_from_int((texels & (PITCH - 1)) + tile->x) + 0.5f - fields[PLANES_X];
    const vfloat y = v_from_int((texels >> __builtin_ctz(PITCH)) + tile->y) + 0.5f - fields[PLANES_Y];

    const vmask covered = vi_less(vi_splat(0), ids);
    UNROLLED
    for (size_t i = 0; i < 3; i++) {
        const vfloat *plane = &fields[PLANES_VARYINGS + 3 * i];
        normal[i] = v_or_zero(covered, plane[0] + (plane[1] * x + plane[2] * y));
    }
    return (shown_surface){vi_select(covered, (vint)fields[PLANES_SOURCE], vi_splat(-1)),
                           v3_rescale((v3){normal[0], normal[1], normal[2]})};
}

static uint32_t object_of(const tile_state *tile, int32_t source) {
    return source == -1
               ? 0
               : tile->pass->items[tile->space->visits.items[(uint32_t)source >> MESHLET_SHIFT]->item].object;
}

INLINE vmask are_other_objects(const tile_state *tile, vint a, vint b) {
    unsigned others = 0;
    for (unsigned lanes = mask_bits(vi_nonzero((a ^ b) >> MESHLET_SHIFT)); lanes; lanes &= lanes - 1) {
        const int lane = first_lane(lanes);
        others |= (unsigned)(object_of(tile, a[lane]) != object_of(tile, b[lane])) << lane;
    }
    return mask_from_bits(others);
}

/* The depths are of four texels in a line, of which the middle two are the pair. */
INLINE vmask is_step(const camera_view *view, const vfloat depths[4]) {
    vfloat distance[4];
    for (size_t i = 0; i < 4; i++)
        distance[i] = view->perspective ? 1 / v_at_least(depths[i], TINY) : -depths[i];

    const vfloat rise = distance[2] - distance[1];
    const vfloat rise_before = v_or_zero(v_less(v_splat(NO_DEPTH), depths[0]), distance[1] - distance[0]);
    const vfloat rise_after = v_or_zero(v_less(v_splat(NO_DEPTH), depths[3]), distance[3] - distance[2]);
    const vfloat low = v_min(rise_before, rise_after), high = v_max(rise_before, rise_after);

    const vfloat texel_width =
        (view->perspective ? distance[1] : v_splat(1)) * (SUBPIXELS / fabsf(view->scale[1]));
    const vfloat slack = LEAST_STEP * texel_width + 1e-5f * v_abs(distance[1]);
    return v_less(rise, low - v_abs(low) - slack) | v_less(high + v_abs(high) + slack, rise);
}

/* For each texel and the next along the axis. Points and lines have no normal, or none that means a surface.
 * Beyond the image, its last texel stands. */
INLINE vmask is_edge(const tile_state *tile, const texel_rows *rows, vint texels, screen_axis axis) {
    const int32_t step = axis == AXIS_X ? 1 : PITCH;
    const vint next = texels + step;
    const shown_surface a = surface_at(tile, vi_gather(rows->ids, texels), texels);
    const shown_surface b = surface_at(tile, vi_gather(rows->ids, next), next);
    const vfloat cosine = v3_dot(a.normal, b.normal);
    const vfloat a_squared = v3_dot(a.normal, a.normal), b_squared = v3_dot(b.normal, b.normal);
    const vmask creases =
        v_at_most(cosine * v_abs(cosine), CREASE_COSINE * CREASE_COSINE * a_squared * b_squared);

    const vint place = axis == AXIS_X ? texels & (PITCH - 1) : texels >> __builtin_ctz(PITCH);
    const int size = axis == AXIS_X ? tile->width : tile->height;
    const vint before = vi_select(vi_less(vi_splat(0), place), texels - step, texels);
    const vint after = vi_select(vi_less(place, vi_splat(size - 2)), next + step, next);
    const vfloat depths[4] = {v_gather(rows->depths, before), v_gather(rows->depths, texels),
                              v_gather(rows->depths, next), v_gather(rows->depths, after)};

    const vmask within_object =
        vi_nonzero(a.source ^ b.source) & (creases | is_step(&tile->pass->view, depths));
    return v_positive(a_squared + b_squared) & (within_object | are_other_objects(tile, a.source, b.source));
}

static void mark_pairs(const tile_state *tile, const texel_rows *rows, uint32_t *pairs, size_t count,
                       screen_axis axis) {
    const render_pass *pass = tile->pass;
    vi_store(&pairs[count], vi_splat(count ? (int32_t)pairs[0] : 0));
    for (size_t first = 0; first < count; first += LANES) {
        const vmask edges = is_edge(tile, rows, vi_load(&pairs[first]), axis) & mask_before(first, count);
        for (unsigned lanes = mask_bits(edges); lanes; lanes &= lanes - 1) {
            const int texel = (int)pairs[first + (size_t)first_lane(lanes)];
            const int x = tile->x + texel % PITCH - pass->region.x,
                      y = tile->y + texel / PITCH - pass->region.y;
            atomic_fetch_or_explicit(edge_word(pass->edges, x, y, axis), (uint64_t)1 << x % 64,
                                     memory_order_relaxed);
        }
    }
}

/* `own` counts from the tile's corner. */
static void mark_along(const tile_state *tile, const texel_rows *rows, rastra_rect own, screen_axis axis) {
    const size_t step = axis == AXIS_X ? 1 : PITCH;
    const int right = min_int(own.x + own.width, tile->width - (axis == AXIS_X));
    const int bottom = min_int(own.y + own.height, tile->height - (axis == AXIS_Y));
    uint32_t pairs[PAIR_ROOM + MAX_TILE_SIZE + LANES];
    size_t count = 0;
    for (int y = own.y; y < bottom; y++) {
        for (int x = own.x; x < right; x += LANES) {
            const uint32_t *ids = &rows->ids[y * PITCH + x];
            const vmask differs =
                vi_nonzero(vi_load(ids) ^ vi_load(ids + step)) & mask_before((size_t)x, (size_t)right);
            vi_store(&pairs[count], vi_compress(differs, vi_lane_numbers() + (y * PITCH + x)));
            count += mask_count(differs);
        }
        if (count > PAIR_ROOM || y == bottom - 1) {
            mark_pairs(tile, rows, pairs, count, axis);
            count = 0;
        }
    }
}

void mark_edges(const tile_state *tile, rastra_rect own) {
    INVARIANT(tile->pass->samples == 1);
    if (!tile->has_solids)
        return;

    texel_rows rows;
    unpack_rows(tile, &rows);
    own.x -= tile->x;
    own.y -= tile->y;
    mark_along(tile, &rows, own, AXIS_X);
    mark_along(tile, &rows, own, AXIS_Y);
}
