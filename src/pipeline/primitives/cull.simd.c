/* Stage 2, frustum culling: finds the pixels that each meshlet may touch, and drops those that touch none.
 * Each lane holds one meshlet's bounding box. */
#include "pipeline/primitives/primitives.h"

/* A float is good to 6e-8 of its size. This covers the few roundings of the vertex stage many times over. */
#define ROUNDING_SLACK 2e-6f

typedef struct boxes {
    v3 center, half_size;
} boxes;

/* A box's reach along a transformed axis: each of its sides adds its length along that axis (Arvo, 1990). */
static vfloat reach_along(const float row[4], v3 half_size) {
    const vfloat reach =
        fabsf(row[0]) * half_size.x + fabsf(row[1]) * half_size.y + fabsf(row[2]) * half_size.z;
    return reach + ROUNDING_SLACK * fabsf(row[3]);
}

static boxes boxes_in_eye_space(const draw_item *item, size_t first) {
    const submesh *part = item->instance->part;
    const v3 center = v3_load(part->center, first);
    const v3 half_size = v3_load(part->half_size, first);
    const v3 farthest = v3_add(half_size, (v3){v_abs(center.x), v_abs(center.y), v_abs(center.z)});
    const v3 padded = v3_madd(half_size, farthest, v_splat(ROUNDING_SLACK));

    const transform *to_eye = &item->to_eye;
    return (boxes){.center = v3_transform(to_eye, center),
                   .half_size = {reach_along(to_eye->row[0], padded), reach_along(to_eye->row[1], padded),
                                 reach_along(to_eye->row[2], padded)}};
}

typedef struct interval {
    vfloat low, high;
} interval;

/* In subpixels from the image's centre. A side of a box reaches farthest at its near end or at
 * its far one. */
static interval project_interval(const camera_view *view, int axis, vfloat center, vfloat half_size,
                                 interval inverse_w) {
    const vfloat middle = center * view->scale[axis];
    const vfloat reach = half_size * fabsf(view->scale[axis]);
    const vfloat low = middle - reach, high = middle + reach;
    return (interval){v_min(low * inverse_w.low, low * inverse_w.high) + view->shift[axis],
                      v_max(high * inverse_w.low, high * inverse_w.high) + view->shift[axis]};
}

typedef struct pixel_range {
    vint first, last;
    vmask any;
} pixel_range;

/* The pixels of [start, start + length) that lie in the interval, or within a margin of it. */
static pixel_range to_pixels(interval subpixels, float margin, int image_size, int start, int length) {
    const float center = (float)image_size / 2;
    const vfloat low = subpixels.low * (1.0f / SUBPIXELS) + (center - margin);
    const vfloat high = subpixels.high * (1.0f / SUBPIXELS) + (center + margin);
    const float first = (float)start, end = (float)(start + length);
    return (pixel_range){.first = vi_from_float(v_clamp(low, first, end - 1)),
                         .last = vi_from_float(v_clamp(high, first, end - 1)),
                         .any = v_less(low, v_splat(end)) & v_less(v_splat(first), high)};
}

/* The bin has room for them. */
static void add_visible(const render_pass *pass, uint32_t item_number, range meshlets, boxes eye,
                        meshlet_bin *bin) {
    const camera_view *view = &pass->view;
    const draw_item *item = &pass->items[item_number];
    const vfloat near_plane = v_splat(view->near_plane), far_plane = v_splat(view->far_plane);
    const interval distance = {-eye.center.z - eye.half_size.z, -eye.center.z + eye.half_size.z};

    interval inverse_w = {v_splat(1), v_splat(1)};
    if (view->perspective)
        inverse_w = (interval){1 / distance.high, 1 / v_max(distance.low, near_plane)};
    const vfloat nearest = view->perspective ? inverse_w.high : -distance.low;
    const interval x = project_interval(view, 0, eye.center.x, eye.half_size.x, inverse_w);
    const interval y = project_interval(view, 1, eye.center.y, eye.half_size.y, inverse_w);

    const vfloat from_center = v_max(v_max(-x.low, x.high), v_max(-y.low, y.high));
    const unsigned unclipped = mask_bits(v_less(near_plane, distance.low) & v_less(distance.high, far_plane) &
                                         v_less(from_center, v_splat(0.99f * GUARD_BAND)));

    const float margin = 0.05f + item->width; /* for snapping, and for wide lines and points */
    const rastra_rect area = drawn_area(pass);
    const pixel_range columns = to_pixels(x, margin, view->width, area.x, area.width);
    const pixel_range rows = to_pixels(y, margin, view->height, area.y, area.height);
    const vmask visible = mask_before(meshlets.begin, meshlets.end) & columns.any & rows.any &
                          v_at_most(near_plane, distance.high) & v_at_most(distance.low, far_plane);

    for (unsigned lanes = mask_bits(visible); lanes; lanes &= lanes - 1) {
        const int i = first_lane(lanes);
        bin->meshlets.items[bin->meshlets.count++] = (binned_meshlet){
            .item = item_number,
            .meshlet = &item->instance->part->meshlets[meshlets.begin + (size_t)i],
            .nearest = item->depth_bias > 0 ? bias_depth(view, nearest[i], item->depth_bias) : nearest[i],
            .left = (uint16_t)columns.first[i],
            .top = (uint16_t)rows.first[i],
            .right = (uint16_t)columns.last[i],
            .bottom = (uint16_t)rows.last[i],
            .may_clip = !(unclipped >> i & 1)};
    }
}

bool cull_meshlets(const render_pass *pass, vertex_stage *vertices, uint32_t item_number, range meshlets,
                   meshlet_bin *bin) {
    for (; meshlets.begin < meshlets.end; meshlets.begin += LANES) {
        const size_t first = bin->meshlets.count;
        if (!ARRAY_RESERVE(&bin->meshlets, first + LANES))
            return false;
        add_visible(pass, item_number, meshlets,
                    boxes_in_eye_space(&pass->items[item_number], meshlets.begin), bin);
        if (!assemble_wide_meshlets(pass, vertices, first, bin))
            return false;
    }
    return true;
}

void cull_by_vertices(const vertex_stage *vertices, uint32_t item_number, size_t meshlet, meshlet_bin *bin) {
    float center[3], half_size[3];
    for (int axis = 0; axis < 3; axis++) {
        float low = 1e30f, high = -1e30f;
        for (size_t i = 0; i < vertices->count; i++) {
            low = min_float(vertices->eye[axis][i], low);
            high = max_float(vertices->eye[axis][i], high);
        }
        center[axis] = (low + high) / 2;
        half_size[axis] = (high - low) / 2 + ROUNDING_SLACK / 2 * (fabsf(low) + fabsf(high));
    }
    add_visible(vertices->pass, item_number, (range){meshlet, meshlet + 1},
                (boxes){v3_splat(center), v3_splat(half_size)}, bin);
}
