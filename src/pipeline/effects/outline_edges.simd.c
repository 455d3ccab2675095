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
                memcpy(&rows->ids[texel], (const float4 *)&block->id + row, sizeof(float4));
                memcpy(&rows->depths[texel], (const float4 *)&block->nearest.depth + row, sizeof(float4));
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
    enum { FLOAT4S = (PLANES_VARYINGS + 3 * 3 + 3) / 4 };
    vfloat fields[4 * FLOAT4S], normal[3];
    v_load_records(tile->space->attribute_planes.items, planes_of_ids(ids), FLOAT4S, fields);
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

INLINE size_t step_along(screen_axis axis) {
    return axis == AXIS_X ? 1 : PITCH;
}

INLINE vfloat distance_of(const camera_view *view, vfloat depth) {
    return view->perspective ? 1 / v_at_least(depth, TINY) : -depth;
}

/* The rise in distance from a texel to the next is compared with the rises before and after. Beyond the
 * image, its last texel stands. */
INLINE vmask is_step(const tile_state *tile, const texel_rows *rows, vint texels, screen_axis axis) {
    const camera_view *view = &tile->pass->view;
    const int32_t step = (int32_t)step_along(axis);
    const vfloat first = distance_of(view, v_gather(rows->depths, texels));
    const vfloat second = distance_of(view, v_gather(rows->depths + step, texels));
    const vfloat rise = second - first;
    const vfloat texel_width = (view->perspective ? first : v_splat(1)) * (SUBPIXELS / fabsf(view->scale[1]));
    const vfloat slack = LEAST_STEP * texel_width + 1e-5f * v_abs(first);
    if (!mask_any(v_less(slack, v_abs(rise))))
        return mask_from_bits(0);

    const vint place = axis == AXIS_X ? texels & (PITCH - 1) : texels >> __builtin_ctz(PITCH);
    const int size = axis == AXIS_X ? tile->width : tile->height;
    const vfloat before =
        v_gather(rows->depths, vi_select(vi_less(vi_splat(0), place), texels - step, texels));
    const vfloat after =
        v_gather(rows->depths + step, vi_select(vi_less(place, vi_splat(size - 2)), texels + step, texels));
    const vfloat rise_before =
        v_or_zero(v_less(v_splat(NO_DEPTH), before), first - distance_of(view, before));
    const vfloat rise_after = v_or_zero(v_less(v_splat(NO_DEPTH), after), distance_of(view, after) - second);
    const vfloat low = v_min(rise_before, rise_after), high = v_max(rise_before, rise_after);
    return v_less(rise, low - v_abs(low) - slack) | v_less(high + v_abs(high) + slack, rise);
}

/* For each texel and the next along the axis. Points and lines have no normal, or none that means a surface.
 */
INLINE vmask is_edge(const tile_state *tile, const texel_rows *rows, vint texels, screen_axis axis) {
    const int32_t step = (int32_t)step_along(axis);
    const shown_surface a = surface_at(tile, vi_gather(rows->ids, texels), texels);
    const shown_surface b = surface_at(tile, vi_gather(rows->ids + step, texels), texels + step);
    const vfloat cosine = v3_dot(a.normal, b.normal);
    const vfloat a_squared = v3_dot(a.normal, a.normal), b_squared = v3_dot(b.normal, b.normal);
    const vmask creases =
        v_at_most(cosine * v_abs(cosine), CREASE_COSINE * CREASE_COSINE * a_squared * b_squared);

    const vmask within_object =
        vi_nonzero(a.source ^ b.source) & (creases | is_step(tile, rows, texels, axis));
    return v_positive(a_squared + b_squared) & (within_object | are_other_objects(tile, a.source, b.source));
}

INLINE void mark_pairs(const tile_state *tile, const texel_rows *rows, uint32_t *pairs, size_t count,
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

/* Lists the texels of a row that show another primitive than the next along the axis. */
INLINE size_t list_pairs(const texel_rows *rows, size_t first, size_t end, screen_axis axis,
                         uint32_t *pairs) {
    size_t count = 0;
    vint texels = vi_lane_numbers() + (int32_t)first;
    for (size_t texel = first; texel < end; texel += LANES, texels += LANES) {
        const vmask same =
            vi_equal(vi_load(&rows->ids[texel]), vi_load(&rows->ids[texel + step_along(axis)]));
        const unsigned others = mask_bits(mask_not(same) & vi_less(texels, vi_splat((int32_t)end)));
        vi_store(&pairs[count], vi_compress_bits(others, texels));
        count += (size_t)__builtin_popcount(others);
    }
    return count;
}

/* `own` counts from the tile's corner. */
INLINE void mark_along(const tile_state *tile, const texel_rows *rows, rastra_rect own, screen_axis axis) {
    const int right = min_int(own.x + own.width, tile->width - (axis == AXIS_X));
    const int bottom = min_int(own.y + own.height, tile->height - (axis == AXIS_Y));
    uint32_t pairs[PAIR_ROOM + MAX_TILE_SIZE + LANES];
    size_t count = 0;
    for (int y = own.y; y < bottom; y++) {
        count += list_pairs(rows, (size_t)y * PITCH + (size_t)own.x, (size_t)y * PITCH + (size_t)right, axis,
                            &pairs[count]);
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
