/* How opaque fragments are, by their material alone. */
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"

static void multiply_alpha(shading_batch *batch, const vfloat *factor) {
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        batch->result[3][i] *= factor[i];
}

void find_alpha(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    const rastra_material *material = surface->key.material;
    const size_t count = batch->vectors;
    const vfloat opacity = v_splat(ignores_alpha(&surface->key) ? 1 : material->opacity);
    vfloat *alpha = batch->result[3];
    if (surface->texture_alpha)
        for (size_t i = 0; i < count; i++)
            alpha[i] = opacity * batch->texel[MAP_COLOR][3][i];
    else
        for (size_t i = 0; i < count; i++)
            alpha[i] = opacity;
    if (ignores_alpha(&surface->key))
        return;

    if (surface->vertex_alpha)
        multiply_alpha(batch, batch->value[SLOT_COLOR + 3]);
    if (has_map(batch, MAP_OPACITY))
        multiply_alpha(
            batch, batch->texel[MAP_OPACITY][surface->maps[MAP_OPACITY].channels == CHANNEL_ALPHA ? 3 : 0]);
    if (material->alpha_mode == RASTRA_ALPHA_MASK)
        for (size_t i = 0; i < count; i++)
            alpha[i] = v_or_zero(v_at_most(v_splat(material->alpha_cutoff), alpha[i]), v_splat(1));
}

void shade_alpha(shading_batch *batch) {
    sample_alpha_maps(batch);
    find_alpha(batch);
}
