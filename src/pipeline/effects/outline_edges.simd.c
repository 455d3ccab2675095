/* Finds the edges that outlines are drawn on, in a tile's visibility buffer. Most texels show the same
 * primitive as their neighbours, and that is soon told. Of the pairs that do not, most lie on one smooth
 * surface, which their cones of normals tell. Only the rest are looked at closely. */
#include "pipeline/effects/outlines.h"

#include "pipeline/raster/normal_cone.h"

/* In widths of a texel: a step in depth that the slope of neither side explains. */
#define LEAST_STEP 1.5f

enum { PITCH = MAX_TILE_SIZE, PAIR_ROOM = 8 * MAX_TILE_SIZE, PAIRS = PAIR_ROOM + MAX_TILE_SIZE + 2 * LANES };

/* The visibility buffer, a row after another. A texel's number is y * PITCH + x. */
typedef struct texel_rows {
    /* Where each texel's attribute planes start, in bytes; 0 just past the right side and the bottom. */
    _Alignas(64) uint32_t places[(MAX_TILE_SIZE + 1) * PITCH + 2 * LANES];
    float *distances; /* in `room`, where a vector may be read a row before or after */
    _Alignas(64) float room[(MAX_TILE_SIZE + 2) * PITCH];
} texel_rows;

INLINE vfloat distance_of(const camera_view *view, vfloat depth) {
    return view->perspective ? 1 / v_at_least(depth, TINY) : -depth;
}

static void unpack_rows(const tile_state *tile, texel_rows *rows) {
    _Static_assert(1 << SURFACE_BITS == sizeof(float4), "an id without its surface counts bytes");
    const size_t width = (size_t)tile->width, height = (size_t)tile->height;
    for (size_t y = 0; y <= height; y++)
        vi_store(&rows->places[y * PITCH + width], vi_splat(0));
    for (size_t x = 0; x < width; x += LANES)
        vi_store(&rows->places[height * PITCH + x], vi_splat(0));

    const visibility_block *block = tile->blocks;
    const camera_view view = tile->pass->view;
    float *const distances = rows->distances = rows->room + PITCH;
    for (size_t y = 0; y < height; y += CELL_HEIGHT)
        for (size_t x = 0; x < width; x += CELL_WIDTH, block++) {
            const vfloat distance = distance_of(&view, block->nearest.depth);
            const vint places = block->id & ~SURFACE_MASK;
            UNROLLED
            for (size_t row = 0; row < CELL_HEIGHT; row++) {
                const size_t texel = (y + row) * PITCH + x;
                memcpy(&rows->places[texel], (const float4 *)&places + row, sizeof(float4));
                memcpy(&distances[texel], (const float4 *)&distance + row, sizeof(float4));
            }
        }
}

/* What a texel shows. Where that is nothing, the source is -1, and the rest 0. */
typedef struct shown_surface {
    vint source, object;
    v3 normal; /* of a length near 1 */
} shown_surface;

/* The normal's planes come first. */
INLINE shown_surface surface_at(const tile_state *tile, const float4_places *places, vint texels) {
    enum { FLOAT4S = (PLANES_VARYINGS + 3 * 3 + 3) / 4 };
    vfloat fields[4 * FLOAT4S], normal[3];
    v_load_placed_records(tile->space->attribute_planes.items, places, FLOAT4S, fields);
    const vfloat x = v_from_int((texels & (PITCH - 1)) + tile->x) + 0.5f - fields[PLANES_X];
    const vfloat y = v_from_int((texels >> __builtin_ctz(PITCH)) + tile->y) + 0.5f - fields[PLANES_Y];

    const vmask covered = vi_less(vi_splat(0), vi_load(places));
    UNROLLED
    for (size_t i = 0; i < 3; i++) {
        const vfloat *plane = &fields[PLANES_VARYINGS + 3 * i];
        normal[i] = v_or_zero(covered, plane[0] + (plane[1] * x + plane[2] * y));
    }
    return (shown_surface){vi_select(covered, (vint)fields[PLANES_SOURCE], vi_splat(-1)),
                           load_cones(tile, places).object,
                           v3_rescale((v3){normal[0], normal[1], normal[2]})};
}

INLINE size_t step_along(screen_axis axis) {
    return axis == AXIS_X ? 1 : PITCH;
}

/* The least step, which grows with the distance: in perspective a texel does, and so does the rounding. */
typedef struct step_slack {
    float at_eye, per_distance;
} step_slack;

INLINE step_slack slack_of_view(const camera_view *view) {
    const float step = LEAST_STEP * SUBPIXELS / fabsf(view->scale[1]), rounding = 1e-5f;
    return view->perspective ? (step_slack){0, step + rounding} : (step_slack){step, rounding};
}

INLINE vfloat slack_at(step_slack least, vfloat distance) {
    return least.at_eye + least.per_distance * v_abs(distance);
}

/* The rise in distance from a texel to the next is compared with the rises before and after. Beyond the
 * image, its last texel stands. */
INLINE vmask is_step(const tile_state *tile, const texel_rows *rows, const uint32_t *pairs,
                     screen_axis axis) {
    const camera_view *view = &tile->pass->view;
    const int32_t step = (int32_t)step_along(axis);
    const vint texels = vi_load(pairs);
    const vfloat first = (vfloat)vi_gather_from(rows->distances, pairs);
    const vfloat second = (vfloat)vi_gather_from(rows->distances + step, pairs);
    const vfloat rise = second - first;
    const vfloat slack = slack_at(slack_of_view(view), first);
    if (!mask_any(v_less(slack, v_abs(rise))))
        return mask_from_bits(0);

    const vint place = axis == AXIS_X ? texels & (PITCH - 1) : texels >> __builtin_ctz(PITCH);
    const int size = axis == AXIS_X ? tile->width : tile->height;
    const vfloat before =
        v_gather(rows->distances, vi_select(vi_less(vi_splat(0), place), texels - step, texels));
    const vfloat after = v_gather(rows->distances + step,
                                  vi_select(vi_less(place, vi_splat(size - 2)), texels + step, texels));
    const vfloat nothing = distance_of(view, v_splat(NO_DEPTH));
    const vfloat rise_before = v_or_zero(v_less(before, nothing), first - before);
    const vfloat rise_after = v_or_zero(v_less(after, nothing), after - second);
    const vfloat low = v_min(rise_before, rise_after), high = v_max(rise_before, rise_after);
    return v_less(rise, low - v_abs(low) - slack) | v_less(high + v_abs(high) + slack, rise);
}

/* Texels that show another primitive than the next along an axis. */
typedef struct pair_list {
    _Alignas(64) uint32_t texels[PAIRS];    /* with MAY_STEP, until they are sifted */
    _Alignas(64) uint32_t places[2][PAIRS]; /* of the two primitives */
    size_t count;
} pair_list;

INLINE const float4_places *places_of_pairs(const pair_list *pairs, size_t side, size_t first) {
    return (const float4_places *)(const void *)&pairs->places[side][first];
}

#define MAY_STEP INT32_MIN

/* For a vector of pairs. Points and lines have no normal, or none that means a surface. */
INLINE vmask is_edge(const tile_state *tile, const texel_rows *rows, const pair_list *pairs, size_t first,
                     screen_axis axis) {
    const vint texels = vi_load(&pairs->texels[first]);
    const shown_surface a = surface_at(tile, places_of_pairs(pairs, 0, first), texels);
    const shown_surface b =
        surface_at(tile, places_of_pairs(pairs, 1, first), texels + (int32_t)step_along(axis));
    const vfloat cosine = v3_dot(a.normal, b.normal);
    const vfloat a_squared = v3_dot(a.normal, a.normal), b_squared = v3_dot(b.normal, b.normal);
    const vmask creases =
        v_at_most(cosine * v_abs(cosine), CREASE_COSINE * CREASE_COSINE * a_squared * b_squared);

    const vmask within_object =
        vi_nonzero(a.source ^ b.source) & (creases | is_step(tile, rows, &pairs->texels[first], axis));
    return v_positive(a_squared + b_squared) & (within_object | vi_nonzero(a.object ^ b.object));
}

INLINE vmask is_within(vint texels, rastra_rect area) {
    const vint x = texels & (PITCH - 1);
    return vi_less(vi_splat(area.x - 1), x) & vi_less(x, vi_splat(area.x + area.width)) &
           vi_less(texels, vi_splat((area.y + area.height) * PITCH));
}

/* Keeps the texels of those that start in the area and are parted by an edge. */
INLINE void keep_edges(const tile_state *tile, const texel_rows *rows, rastra_rect area, screen_axis axis,
                       pair_list *pairs) {
    const size_t count = pairs->count;
    size_t kept = 0;
    for (size_t first = 0; first < count; first += LANES) {
        const vint texels = vi_load(&pairs->texels[first]);
        const vmask edges =
            is_edge(tile, rows, pairs, first, axis) & is_within(texels, area) & mask_before(first, count);
        vi_store(&pairs->texels[kept], vi_compress(edges, texels));
        kept += mask_count(edges);
    }
    pairs->count = kept;
}

/* `own` counts from the corner of what was drawn, which may be only a part of the pass's tile. */
static void mark_pairs(const tile_state *tile, rastra_rect own, const pair_list *pairs, screen_axis axis) {
    const render_pass *pass = tile->pass;
    const int column = (tile->x + own.x - pass->region.x) / pass->tile_width;
    const int row = (tile->y + own.y - pass->region.y) / pass->tile_height;
    const rastra_rect whole = own_pixels(pass, column, row);
    const size_t number = (size_t)row * (size_t)pass->tile_columns + (size_t)column;

    for (size_t i = 0; i < pairs->count; i++) {
        const int x = tile->x + (int)(pairs->texels[i] % PITCH),
                  y = tile->y + (int)(pairs->texels[i] / PITCH);
        set_mark(pass->edges, number, (size_t)(x - whole.x), (size_t)(y - whole.y), axis);
    }
}

/* There is no step where the distance rises about as much as it did before. */
INLINE vmask rises_evenly(const float *distances, size_t step, step_slack least) {
    const vfloat first = v_load(distances);
    const vfloat rise = v_load(distances + step) - first, rise_before = first - v_load(distances - step);
    return v_less(v_abs(rise - rise_before), slack_at(least, first));
}

INLINE bool is_inside_primitives(const texel_rows *rows, size_t texel) {
    const uint32_t *places = &rows->places[texel];
    return mask_all(vi_equal(vi_load(places), vi_load(places + 1)) &
                    vi_equal(vi_load(places), vi_load(places + PITCH)));
}

/* Adds the pairs that start in one vector of texels, and returns the new count. */
INLINE size_t list_pairs(const texel_rows *rows, const float *distances, size_t texel, vint texels,
                         screen_axis axis, step_slack least, pair_list *pairs, size_t count) {
    const size_t step = step_along(axis);
    const vint own = vi_load(&rows->places[texel]), next = vi_load(&rows->places[texel + step]);
    const unsigned others = mask_bits(vi_equal(own, next)) ^ ALL_LANES;
    const vmask is_even = rises_evenly(&distances[texel], step, least);

    vi_store(&pairs->texels[count], vi_compress_bits(others, vi_select(is_even, texels, texels | MAY_STEP)));
    vi_store(&pairs->places[0][count], vi_compress_bits(others, own));
    vi_store(&pairs->places[1][count], vi_compress_bits(others, next));
    return count + (size_t)__builtin_popcount(others);
}

/* Keeps the pairs that may be parted by an edge. */
static void sift_pairs(const tile_state *tile, pair_list *pairs) {
    const size_t count = pairs->count;
    vi_store(&pairs->places[0][count], vi_splat(0));
    vi_store(&pairs->places[1][count], vi_splat(0));

    size_t kept = 0;
    for (size_t i = 0; i < count; i += LANES) {
        const vint texels = vi_load(&pairs->texels[i]);
        const vmask smooth = are_smooth(load_cones(tile, places_of_pairs(pairs, 0, i)),
                                        load_cones(tile, places_of_pairs(pairs, 1, i)));
        const unsigned lanes =
            mask_bits((mask_not(smooth) | vi_less(texels, vi_splat(0))) & mask_before(i, count));
        vi_store(&pairs->texels[kept], vi_compress_bits(lanes, texels & ~MAY_STEP));
        kept += (size_t)__builtin_popcount(lanes);
    }
    pairs->count = kept;
}

/* Empties the list. `own` counts from the tile's corner. */
INLINE void settle_pairs(const tile_state *tile, const texel_rows *rows, rastra_rect own, screen_axis axis,
                         pair_list *pairs) {
    own.width = min_int(own.width, tile->width - (axis == AXIS_X) - own.x);
    own.height = min_int(own.height, tile->height - (axis == AXIS_Y) - own.y);
    sift_pairs(tile, pairs);

    const size_t step = step_along(axis);
    vi_store(&pairs->texels[pairs->count], vi_splat(0));
    for (size_t i = 0; i < pairs->count; i += LANES) {
        vi_store(&pairs->places[0][i], vi_gather_from(rows->places, &pairs->texels[i]));
        vi_store(&pairs->places[1][i], vi_gather_from(rows->places + step, &pairs->texels[i]));
    }
    keep_edges(tile, rows, own, axis, pairs);
    mark_pairs(tile, own, pairs, axis);
    pairs->count = 0;
}

static void mark_rows(const tile_state *tile, const texel_rows *rows, rastra_rect own) {
    const step_slack slack = slack_of_view(&tile->pass->view);
    const step_slack least = {0.9f * slack.at_eye, 0.9f * slack.per_distance}; /* a margin for rounding */
    const size_t right = (size_t)min_int(own.x + own.width, tile->width);
    const int bottom = min_int(own.y + own.height, tile->height);
    const float *const distances = rows->distances;
    pair_list across, down;
    across.count = down.count = 0;
    for (int y = own.y; y < bottom; y++) {
        const size_t start = (size_t)y * PITCH;
        size_t across_count = across.count, down_count = down.count;
        vint texels = vi_lane_numbers() + (int32_t)start;
        for (size_t texel = start; texel < start + right; texel += LANES, texels += LANES) {
            if (is_inside_primitives(rows, texel))
                continue;
            across_count = list_pairs(rows, distances, texel, texels, AXIS_X, least, &across, across_count);
            down_count = list_pairs(rows, distances, texel, texels, AXIS_Y, least, &down, down_count);
        }
        across.count = across_count;
        down.count = down_count;

        if (across.count > PAIR_ROOM || y == bottom - 1)
            settle_pairs(tile, rows, own, AXIS_X, &across);
        if (down.count > PAIR_ROOM || y == bottom - 1)
            settle_pairs(tile, rows, own, AXIS_Y, &down);
    }
}

void mark_edges(const tile_state *tile, rastra_rect own) {
    INVARIANT(tile->pass->samples == 1);
    if (!tile->has_solids)
        return;

    store_cones(tile, vi_splat(0), unknown_cones(0)); /* for the texels that show nothing */
    own = (rastra_rect){max_int(own.x - tile->x, 0), max_int(own.y - tile->y, 0),
                        own.width + min_int(own.x - tile->x, 0), own.height + min_int(own.y - tile->y, 0)};
    texel_rows rows;
    unpack_rows(tile, &rows);

    /* Nothing comes before the first row and column of a tile that lacks its apron there. So its rows have
     * room at their ends. */
    for (size_t x = 0; own.y == 0 && x < PITCH; x++)
        rows.room[x] = NAN;
    for (size_t y = 0; own.x == 0 && y < MAX_TILE_SIZE; y++)
        rows.room[y * PITCH + PITCH - 1] = NAN;

    mark_rows(tile, &rows, own);
}
