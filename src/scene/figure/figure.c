#include "scene/figure/figure.h"

#include "image/image.h"

static rastra_material cap_material(const rastra_section *section, size_t tone, bool is_linear) {
    static const rastra_color reds[CAP_TONES] = {
        {0.93f, 0.33f, 0.22f}, {0.98f, 0.62f, 0.26f}, {0.74f, 0.19f, 0.30f}};
    const rastra_color shown = section->has_color ? section->color : reds[tone];
    const rastra_color color = is_linear ? color_to_linear(shown) : shown;

    /* It glows a little, so that it is told from the outside in any light. */
    rastra_material material = rastra_material_default();
    material.ambient = material.diffuse = color;
    material.emission = color_scale(color, 0.15f);
    return material;
}

/* Such inputs go by the numbers of vertices, which a cut mesh no longer has. */
static bool has_inputs_of_programs(const rastra_mesh *mesh) {
    return mesh->vertex_map && (mesh->vertex_map->attributes.count || mesh->vertex_map->patch_size);
}

static bool cut_draws(figure *kept, const pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    plane_set planes = {.count = settings->section_count};
    for (size_t i = 0; i < planes.count; i++) {
        planes.planes[i] = (cutting_plane){settings->sections[i].normal, settings->sections[i].offset,
                                           kept->cap_materials[i]};
        for (size_t tone = 0; tone < CAP_TONES; tone++)
            kept->cap_materials[i][tone] = cap_material(&settings->sections[i], tone, settings->linear);
    }
    if (!kept->knife)
        kept->knife = cutter_create();
    if (!kept->knife)
        return false;

    cutter_empty(kept->knife);
    bool any_left_whole = false;
    for (rastra_draw *draw = kept->draws.items; draw < kept->draws.items + kept->draws.count; draw++) {
        any_left_whole |= draw->mesh && has_inputs_of_programs(draw->mesh);
        if (!draw->mesh || has_inputs_of_programs(draw->mesh))
            continue;
        draw->mesh = cut_mesh(kept->knife, draw->mesh, matrix_of_draw(draw), &planes);
        if (!draw->mesh)
            return false;
    }
    if (any_left_whole && input->warn)
        input->warn(input->warn_context,
                    "a section does not cut a mesh that has patches or named attributes");
    return true;
}

bool figure_prepare(figure *kept, pipeline_frame *input) {
    rastra_frame *frame = &input->frame;
    kept->scale.is_in_use = false;
    if (!frame->draw_count || (!frame->settings->section_count && !frame->settings->scalars.source))
        return true;
    if (!ARRAY_RESIZE(&kept->draws, frame->draw_count))
        return false;

    memcpy(kept->draws.items, frame->draws, frame->draw_count * sizeof *frame->draws);
    if (frame->settings->scalars.source && !paint_by_scalars(kept, input))
        return false;
    frame->draws = kept->draws.items;
    return !frame->settings->section_count || cut_draws(kept, input);
}

void figure_free(figure *kept) {
    free(kept->draws.items);
    free(kept->painters.items);
    cutter_free(kept->knife);
}
