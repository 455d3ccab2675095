#include "pipeline/effects/shadow_casters.h"

/* Over the range, and far more than any rounding. */
#define RANGE_MARGIN 1.01

bool measure_casters(shadow_casters *casters, const pipeline_frame *input) {
    const size_t count = input->frame.draw_count;
    if (!ARRAY_RESIZE(&casters->boxes, count) || !ARRAY_RESERVE(&casters->chosen, count))
        return false;

    for (size_t i = 0; i < count; i++) {
        const rastra_draw *draw = &input->frame.draws[i];
        casters->boxes.items[i] =
            draw->mesh ? matrix_apply_box(matrix_of_draw(draw), draw->mesh->bounds) : box3_empty();
    }
    return true;
}

static bool moves_vertices(const rastra_material *material) {
    return material && (material->program || (material->shader && material->shader->vertex));
}

/* A mesh's bounds leave out its strays, and a vertex shader may move a vertex anywhere. Only a draw's style
 * can give it a shader. */
static bool may_leave_box(const rastra_draw *draw, const rastra_settings *settings) {
    return !box3_is_empty(draw->mesh->stray_bounds) || settings->overrides.program ||
           moves_vertices(draw->style.material ? draw->style.material : settings->style.material);
}

static bool is_within(box3 box, vec3 center, double radius) {
    const vec3 nearest = {clamp_double(center.x, box.min.x, box.max.x),
                          clamp_double(center.y, box.min.y, box.max.y),
                          clamp_double(center.z, box.min.z, box.max.z)};
    const vec3 offset = vec3_sub(nearest, center);
    return vec3_dot(offset, offset) <= radius * radius;
}

static bool is_far_side(double low, double high, double scene_low, double scene_high, double size,
                        double light_side) {
    return high - low <= 1e-6 * size &&
           (light_side > 0 ? low <= scene_low + 1e-6 * size : high >= scene_high - 1e-6 * size);
}

/* A flat thing at the far side of the scene, such as a floor, can shade nothing, and is often vast. */
static bool is_floor(box3 box, box3 all, const rastra_light *light) {
    const double size = vec3_largest(box3_half_size(box));
    const vec3 side = light->type == RASTRA_LIGHT_DIRECTIONAL ? vec3_scale(light->direction, -1)
                                                              : vec3_sub(light->position, box3_center(box));
    return is_far_side(box.min.x, box.max.x, all.min.x, all.max.x, size, side.x) ||
           is_far_side(box.min.y, box.max.y, all.min.y, all.max.y, size, side.y) ||
           is_far_side(box.min.z, box.max.z, all.min.z, all.max.z, size, side.z);
}

box3 choose_casters(shadow_casters *casters, const rastra_light *light, pipeline_frame *frame) {
    const bool has_range = light->type != RASTRA_LIGHT_DIRECTIONAL && light->range > 0;
    box3 around = box3_empty();
    casters->chosen.count = 0;
    for (size_t i = 0; i < frame->frame.draw_count; i++) {
        const rastra_draw *draw = &frame->frame.draws[i];
        const box3 box = casters->boxes.items[i];
        if (!draw->mesh)
            continue;
        if (has_range && !is_within(box, light->position, RANGE_MARGIN * light->range) &&
            !may_leave_box(draw, frame->frame.settings))
            continue;

        if (has_range)
            casters->chosen.items[casters->chosen.count++] = *draw;
        if (!box3_is_empty(box) && !is_floor(box, frame->bounds, light))
            around = box3_union(around, box);
    }

    if (has_range) {
        frame->frame.draws = casters->chosen.items;
        frame->frame.draw_count = casters->chosen.count;
    }
    return box3_is_empty(around) ? frame->bounds : around;
}

/* By view.h, a side of the image is the plane where scale x + (shift - side) w is 0. */
bool reaches_view(const eye_light *light, const camera_view *view) {
    if (light->type == RASTRA_LIGHT_DIRECTIONAL || !(light->inverse_range > 0))
        return true;

    const double reach = RANGE_MARGIN / light->inverse_range;
    const double w = view->perspective ? -light->position[2] : 1;
    for (int axis = 0; axis < 2; axis++)
        for (int sign = -1; sign <= 1; sign += 2) {
            const double side = ((axis ? view->height : view->width) / 2.0 + 1) * SUBPIXELS;
            const double per_w = sign * (double)view->shift[axis] - side, scale = view->scale[axis];
            const double gradient = sqrt(scale * scale + (view->perspective ? per_w * per_w : 0));
            if (sign * scale * light->position[axis] + per_w * w > reach * gradient)
                return false;
        }
    return true;
}
