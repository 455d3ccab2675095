/* Stage 2: finds the pixels that each cluster may touch, and drops the clusters that cannot be seen. */
#include "pipeline/tile.h"

typedef struct boxes {
    v3 center, half_size;
} boxes;

static vfloat reach_along(const float row[4], v3 size) {
    return fabsf(row[0]) * size.x + fabsf(row[1]) * size.y + fabsf(row[2]) * size.z;
}

/* Grown by more than the rounding of the vertex stage. */
static boxes boxes_in_eye_space(const item *from, size_t first) {
    const part *shape = from->piece->part;
    const v3 center = {v_load(shape->center[0] + first), v_load(shape->center[1] + first),
                       v_load(shape->center[2] + first)};
    const v3 half = {v_load(shape->half_size[0] + first), v_load(shape->half_size[1] + first),
                     v_load(shape->half_size[2] + first)};
    const float slack = 2e-6f;
    const v3 padded =
        v3_step(half, v3_add(half, (v3){v_abs(center.x), v_abs(center.y), v_abs(center.z)}), v_splat(slack));
    const transform *t = &from->to_eye;
    return (boxes){v3_transform(t, center),
                   {reach_along(t->row[0], padded) + slack * fabsf(t->row[0][3]),
                    reach_along(t->row[1], padded) + slack * fabsf(t->row[1][3]),
                    reach_along(t->row[2], padded) + slack * fabsf(t->row[2][3])}};
}

/* A vertex shader may move a vertex anywhere, so it has to be asked. */
static boxes boxes_after_shader(const pass *run, vertex_stage *vertices, const item *from, range clusters) {
    float center[3][LANES] = {{0}}, half[3][LANES] = {{0}};
    for (size_t lane = 0; lane < LANES && clusters.begin + lane < clusters.end; lane++) {
        vertices_to_eye(vertices, from, &from->piece->part->clusters[clusters.begin + lane],
                        run->input->frame.time);
        for (int axis = 0; axis < 3; axis++) {
            float low = 1e30f, high = -1e30f;
            for (size_t i = 0; i < vertices->count; i++) {
                low = min_float(vertices->eye[axis][i], low);
                high = max_float(vertices->eye[axis][i], high);
            }
            center[axis][lane] = (low + high) / 2;
            half[axis][lane] = (high - low) / 2 + 1e-6f * (fabsf(low) + fabsf(high));
        }
    }
    return (boxes){{v_load(center[0]), v_load(center[1]), v_load(center[2])},
                   {v_load(half[0]), v_load(half[1]), v_load(half[2])}};
}

typedef struct extent {
    vfloat low, high;
} extent;

/* In subpixels from the image's centre, for boxes whose 1 / w runs from `least` to `most`. */
static extent project_extent(const view *seen, int axis, vfloat center, vfloat half_size, vfloat least,
                             vfloat most) {
    const vfloat middle = center * seen->scale[axis], reach = half_size * fabsf(seen->scale[axis]);
    const vfloat low = middle - reach, high = middle + reach;
    return (extent){v_min(low * least, low * most) + seen->shift[axis],
                    v_max(high * least, high * most) + seen->shift[axis]};
}

/* The first and last pixel, inside [start, start + length). Returns the lanes where there are any. */
static vmask to_pixels(extent along, float margin, int size, int start, int length, vint *first, vint *last) {
    const vfloat low = along.low * (1.0f / SUBPIXELS) + ((float)size / 2 - margin),
                 high = along.high * (1.0f / SUBPIXELS) + ((float)size / 2 + margin);
    *first = vi_from_float(v_clamp(low, (float)start, (float)(start + length - 1)));
    *last = vi_from_float(v_clamp(high, (float)start, (float)(start + length - 1)));
    return v_less(low, v_splat((float)(start + length))) & v_less(v_splat((float)start), high);
}

static void add_entries(const pass *run, uint32_t item_number, range clusters, boxes eye, bin *into) {
    const view *seen = &run->seen;
    const item *from = &run->items[item_number];
    const vfloat nearest = -eye.center.z - eye.half_size.z, farthest = -eye.center.z + eye.half_size.z;
    const vfloat near_plane = v_splat(seen->near_plane), far_plane = v_splat(seen->far_plane);
    const vfloat most = seen->perspective ? 1 / v_max(nearest, near_plane) : v_splat(1),
                 least = seen->perspective ? 1 / farthest : v_splat(1);
    const extent x = project_extent(seen, 0, eye.center.x, eye.half_size.x, least, most),
                 y = project_extent(seen, 1, eye.center.y, eye.half_size.y, least, most);
    const vfloat widest = v_max(v_max(-x.low, x.high), v_max(-y.low, y.high));
    const unsigned whole = mask_bits(v_less(near_plane, nearest) & v_less(farthest, far_plane) &
                                     v_less(widest, v_splat(0.99f * GUARD_BAND)));
    const vfloat key = seen->perspective ? most : -nearest;

    vint left, right, top, bottom;
    const float margin = 0.05f + from->width;
    const vmask seen_lanes =
        mask_before(clusters.begin, clusters.end) & v_at_most(near_plane, farthest) &
        v_at_most(nearest, far_plane) &
        to_pixels(x, margin, seen->width, run->region.x, run->region.width, &left, &right) &
        to_pixels(y, margin, seen->height, run->region.y, run->region.height, &top, &bottom);
    for (unsigned lanes = mask_bits(seen_lanes); lanes; lanes &= lanes - 1) {
        const int i = first_lane(lanes);
        into->entries.items[into->entries.count++] =
            (entry){.item = item_number,
                    .cluster = &from->piece->part->clusters[clusters.begin + (size_t)i],
                    .nearest = from->lift > 0 ? lift_key(seen, key[i], from->lift) : key[i],
                    .left = (uint16_t)left[i],
                    .top = (uint16_t)top[i],
                    .right = (uint16_t)right[i],
                    .bottom = (uint16_t)bottom[i],
                    .may_clip = !(whole >> i & 1)};
    }
}

bool cull_clusters(const pass *run, workspace *space, uint32_t item_number, range clusters, bin *into) {
    const item *from = &run->items[item_number];
    if (!ARRAY_RESERVE(&into->entries, into->entries.count + clusters.end - clusters.begin))
        return false;
    for (; clusters.begin < clusters.end; clusters.begin += LANES) {
        const boxes eye = has_vertex_shader(from)
                              ? boxes_after_shader(run, &space->tile->vertices, from, clusters)
                              : boxes_in_eye_space(from, clusters.begin);
        add_entries(run, item_number, clusters, eye, into);
    }
    return true;
}
