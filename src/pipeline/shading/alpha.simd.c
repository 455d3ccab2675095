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
    const bool opaque = surface->key.opacity == OPACITY_SOLID || material->alpha_mode == RASTRA_ALPHA_OPAQUE;
    vfloat *alpha = batch->result[3];
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        alpha[i] = v_splat(opaque ? 1 : material->opacity);
    if (opaque)
        return;

    if (surface->vertex_alpha)
        multiply_alpha(batch, batch->value[SLOT_COLOR + 3]);
    /* A decal's alpha says where the texture shows, not where the surface does. */
    const texture_sampler *color = &surface->maps[MAP_COLOR];
    if (has_map(batch, MAP_COLOR) && alpha_counts(color->texture, color->chain) &&
        texture_gives_alpha(material)) {
        sample_map(batch, MAP_COLOR, CHANNEL_ALPHA);
        multiply_alpha(batch, batch->texel[MAP_COLOR][3]);
    }
    if (has_map(batch, MAP_OPACITY)) {
        const bool in_alpha = surface->maps[MAP_OPACITY].chain->has_alpha;
        sample_map(batch, MAP_OPACITY, in_alpha ? CHANNEL_ALPHA : CHANNEL_RED);
        multiply_alpha(batch, batch->texel[MAP_OPACITY][in_alpha ? 3 : 0]);
    }
    if (material->alpha_mode == RASTRA_ALPHA_MASK)
        for (size_t i = 0, count = batch->vectors; i < count; i++)
            alpha[i] = v_or_zero(v_at_most(v_splat(material->alpha_cutoff), alpha[i]), v_splat(1));
}
