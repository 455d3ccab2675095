/* Colours by values. A white material is lit as usual, and a fragment function multiplies it by the colour
 * map. */
#include "image/image.h"
#include "scene/figure/figure.h"
#include "scene/framing.h"

const rastra_color *color_of_value(const value_scale *scale, double value) {
    if (scale->has_classes)
        return &scale->table[(int64_t)floor(clamp_double(value, -1e15, 1e15) + 0.5) & (COLORMAP_SIZE - 1)];
    const double share = scale->high != scale->low ? (value - scale->low) / (scale->high - scale->low) : 0.5;
    return &scale->table[(int)clamp_double(share * COLORMAP_SIZE, 0, COLORMAP_SIZE - 1)];
}

static void paint_fragments(const rastra_fragment_batch *batch) {
    const painter *own = batch->uniforms;
    const float *source = own->axis < 0 ? batch->uv[0] : batch->position[own->axis];
    for (size_t i = 0; i < batch->count; i++) {
        const bool is_nan = own->axis < 0 && batch->uv[1][i] > 1e-3f;
        const rastra_color *color =
            is_nan ? &own->scale->nan_color : color_of_value(own->scale, own->base + own->slope * source[i]);
        const float parts[3] = {color->r, color->g, color->b};
        for (size_t k = 0; k < 3; k++)
            batch->color[k][i] = own->is_lit ? min_float(batch->color[k][i], 1) * parts[k] : parts[k];
    }
}

static void find_range(value_scale *scale, const rastra_frame *frame, box3 loose) {
    static const char *const axis_names[] = {"x", "y", "z"};
    const int axis = (int)frame->settings->scalars.source - RASTRA_SCALARS_X;
    scale->low = INFINITY;
    scale->high = -INFINITY;
    if (axis >= 0 && !box3_is_empty(loose)) {
        const vec3 along = {axis == 0, axis == 1, axis == 2}, center = box3_center(loose);
        scale->low =
            vec3_dot(along, center) - frame_support(frame, VISIBLE_VERTICES, center, vec3_scale(along, -1));
        scale->high = vec3_dot(along, center) + frame_support(frame, VISIBLE_VERTICES, center, along);
        scale->title = axis_names[axis];
    }
    for (size_t i = 0; axis < 0 && i < frame->draw_count; i++) {
        const scalar_field *field = frame->draws[i].mesh ? &frame->draws[i].mesh->traits.scalars : NULL;
        if (!field || !field->name)
            continue;
        scale->low = min_double(field->low, scale->low);
        scale->high = max_double(field->high, scale->high);
        scale->title = field->name;
    }
}

static void choose_scale(value_scale *scale, const pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    const rastra_scalars *asked = &settings->scalars;
    find_range(scale, &input->frame, input->bounds);
    scale->is_in_use = scale->low <= scale->high;
    if (asked->low != asked->high) {
        scale->low = asked->low;
        scale->high = asked->high;
    }
    scale->title = asked->title ? asked->title : scale->title;
    scale->has_classes = asked->colormap == RASTRA_COLORMAP_CLASSES;
    scale->nan_color = asked->has_nan_color                         ? asked->nan_color
                       : asked->colormap == RASTRA_COLORMAP_VIRIDIS ? grey(0.72f)
                                                                    : (rastra_color){0.85f, 0.2f, 0.8f};

    fill_colormap(asked->colormap, scale->table);
    for (size_t i = 0; settings->linear && i <= COLORMAP_SIZE; i++) {
        rastra_color *color = i < COLORMAP_SIZE ? &scale->table[i] : &scale->nan_color;
        *color = color_to_linear(*color);
    }
}

bool paint_by_scalars(figure *kept, const pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    const int axis = (int)settings->scalars.source - RASTRA_SCALARS_X;
    choose_scale(&kept->scale, input);
    if (!ARRAY_RESIZE(&kept->painters, kept->draws.count))
        return false;

    for (size_t i = 0; i < kept->draws.count; i++) {
        rastra_draw *draw = &kept->draws.items[i];
        if (!draw->mesh || (axis < 0 && !draw->mesh->traits.scalars.name))
            continue;
        const scalar_field *field = &draw->mesh->traits.scalars;
        const rastra_style style = inherit_style(draw->style, &settings->style);
        painter *own = &kept->painters.items[i];
        *own = (painter){.material = rastra_material_default(),
                         .shader = {.fragment = paint_fragments, .uniforms = own},
                         .scale = &kept->scale,
                         .axis = axis,
                         .base = axis < 0 ? field->low : 0,
                         .slope = axis < 0 ? field->high - field->low : 1,
                         .is_lit = (settings->overrides.shading ? settings->overrides.shading
                                                                : style.shading) != RASTRA_SHADING_UNLIT};
        own->material.ambient = own->material.diffuse = grey(1);
        own->material.opacity = style.material ? style.material->opacity : 1;
        own->material.shader = &own->shader;
        draw->style.material = &own->material;
    }
    return true;
}
