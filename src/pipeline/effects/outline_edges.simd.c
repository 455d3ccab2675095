/* Finds the edges that outlines are drawn on, in a tile's visibility buffer. Most texels show the same
 * primitive as their neighbours, and that is soon told. Of the pairs that do not, most lie on one smooth
 * surface, which their cones of normals tell. Only the rest are looked at closely. */
#include "pipeline/effects/outlines.h"

#include "pipeline/raster/normal_cone.h"

/* In widths of a texel: a step in depth that the slope of neither side explains. */
#define LEAST_STEP 1.5f

enum { PITCH = MAX_TILE_SIZE, PAIR_ROOM = 8 * MAX_TILE_SIZE, PAIRS = PAIR_ROOM + MAX_TILE_SIZE + LANES };

/* The visibility buffer, a row after another. A texel's number is y * PITCH + x. */
typedef struct texel_rows {
    _Alignas(64) uint32_t ids[MAX_TILE_SIZE * PITCH + LANES];
    float *distances; /* in `room`, where a vector may be read a row before or after */
    _Alignas(64) float room[(MAX_TILE_SIZE + 2) * PITCH];
} texel_rows;

INLINE vfloat distance_of(const camera_view *view, vfloat depth) {
    return view->perspective ? 1 / v_at_least(depth, TINY) : -depth;
}

static void unpack_rows(const tile_state *tile, texel_rows *rows) {
    const visibility_block *block = tile->blocks;
    const camera_view view = tile->pass->view;
    float *const distances = rows->distances = rows->room + PITCH;
    const size_t width = (size_t)tile->width, height = (size_t)tile->height;
    for (size_t y = 0; y < height; y += CELL_HEIGHT)
        for (size_t x = 0; x < width; x += CELL_WIDTH, block++) {
            const vfloat distance = distance_of(&view, block->nearest.depth);
            UNROLLED
            for (size_t row = 0; row < CELL_HEIGHT; row++) {
                const size_t texel = (y + row) * PITCH + x;
                memcpy(&rows->ids[texel], (const float4 *)&block->id + row, sizeof(float4));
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
                           load_cones(tile, ids).object, v3_rescale((v3){normal[0], normal[1], normal[2]})};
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
INLINE vmask is_step(const tile_state *tile, const texel_rows *rows, vint texels, screen_axis axis) {
    const camera_view *view = &tile->pass->view;
    const int32_t step = (int32_t)step_along(axis);
    const vfloat first = v_gather(rows->distances, texels), second = v_gather(rows->distances + step, texels);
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
    return v_positive(a_squared + b_squared) & (within_object | vi_nonzero(a.object ^ b.object));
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

/* Texels that show another primitive than the next along an axis. */
typedef struct pair_list {
    _Alignas(64) uint32_t texels[PAIRS]; /* with MAY_STEP */
    uint32_t ids[2][PAIRS];
    size_t count;
} pair_list;

#define MAY_STEP INT32_MIN

/* There is no step where the distance rises about as much as it did before. */
INLINE vmask may_step(const float *distances, size_t step, step_slack least) {
    const vfloat first = v_load(distances);
    const vfloat rise = v_load(distances + step) - first, rise_before = first - v_load(distances - step);
    return mask_not(v_less(v_abs(rise - rise_before), slack_at(least, first)));
}

INLINE void list_pairs(const texel_rows *rows, range row, screen_axis axis, step_slack least,
                       pair_list *pairs) {
    const size_t step = step_along(axis);
    size_t count = pairs->count;
    const size_t aligned = row.begin / LANES * LANES;
    vint texels = vi_lane_numbers() + (int32_t)aligned;
    unsigned wanted = ALL_LANES & (unsigned)ALL_LANES << row.begin % LANES;
    for (size_t texel = aligned; texel < row.end; texel += LANES, texels += LANES, wanted = ALL_LANES) {
        const vint own = vi_load(&rows->ids[texel]), next = vi_load(&rows->ids[texel + step]);
        const unsigned others =
            wanted & mask_bits(vi_nonzero(own ^ next) & vi_less(texels, vi_splat((int32_t)row.end)));
        const vmask unsure = may_step(&rows->distances[texel], step, least);

        vi_store(&pairs->texels[count],
                 vi_compress_bits(others, vi_select(unsure, texels | MAY_STEP, texels)));
        vi_store(&pairs->ids[0][count], vi_compress_bits(others, own));
        vi_store(&pairs->ids[1][count], vi_compress_bits(others, next));
        count += (size_t)__builtin_popcount(others);
    }
    pairs->count = count;
}

/* Keeps the texels of the pairs that may be parted by an edge, and returns how many. */
INLINE size_t sift_pairs(const tile_state *tile, pair_list *pairs) {
    const size_t count = pairs->count;
    vi_store(&pairs->ids[0][count], vi_splat(0));
    vi_store(&pairs->ids[1][count], vi_splat(0));

    size_t kept = 0;
    for (size_t i = 0; i < count; i += LANES) {
        const vint texels = vi_load(&pairs->texels[i]);
        const vmask smooth = are_smooth(load_cones(tile, vi_load(&pairs->ids[0][i])),
                                        load_cones(tile, vi_load(&pairs->ids[1][i])));
        const unsigned lanes =
            mask_bits((mask_not(smooth) | vi_less(texels, vi_splat(0))) & mask_before(i, count));
        vi_store(&pairs->texels[kept], vi_compress_bits(lanes, texels & ~MAY_STEP));
        kept += (size_t)__builtin_popcount(lanes);
    }
    return kept;
}

/* `own` counts from the tile's corner. */
INLINE void mark_along(const tile_state *tile, const texel_rows *rows, rastra_rect own, screen_axis axis) {
    const int right = min_int(own.x + own.width, tile->width - (axis == AXIS_X));
    const int bottom = min_int(own.y + own.height, tile->height - (axis == AXIS_Y));
    const step_slack slack = slack_of_view(&tile->pass->view);
    const step_slack least = {0.9f * slack.at_eye, 0.9f * slack.per_distance}; /* a margin for rounding */
    pair_list pairs;
    pairs.count = 0;
    for (int y = own.y; y < bottom; y++) {
        const size_t start = (size_t)y * PITCH;
        list_pairs(rows, (range){start + (size_t)own.x, start + (size_t)right}, axis, least, &pairs);
        if (pairs.count > PAIR_ROOM || y == bottom - 1) {
            mark_pairs(tile, rows, pairs.texels, sift_pairs(tile, &pairs), axis);
            pairs.count = 0;
        }
    }
}

void mark_edges(const tile_state *tile, rastra_rect own) {
    INVARIANT(tile->pass->samples == 1);
    if (!tile->has_solids)
        return;

    store_cones(tile, vi_splat(0), unknown_cones(0)); /* for the texels that show nothing */
    texel_rows rows;
    unpack_rows(tile, &rows);
    own = (rastra_rect){max_int(own.x - tile->x, 0), max_int(own.y - tile->y, 0),
                        own.width + min_int(own.x - tile->x, 0), own.height + min_int(own.y - tile->y, 0)};

    /* Nothing comes before the first row and column of a tile that lacks its apron there. So its rows have
     * room at their ends. */
    for (size_t x = 0; own.y == 0 && x < PITCH; x++)
        rows.room[x] = NAN;
    for (size_t y = 0; own.x == 0 && y < MAX_TILE_SIZE; y++)
        rows.room[y * PITCH + PITCH - 1] = NAN;

    mark_along(tile, &rows, own, AXIS_X);
    mark_along(tile, &rows, own, AXIS_Y);
}
