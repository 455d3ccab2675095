#include "pipeline/shading/light_sums.h"

#include "image/image.h"

/* An emission map is added after the lighting. */
static rastra_color even_emission(const shading_batch *batch) {
    return has_map(batch, MAP_EMISSION) ? grey(0) : batch->surface->emission;
}

static bool may_be_tinted(const shading_batch *batch) {
    return batch->surface->tints_lights && batch->pass->lighting->may_be_tinted && !batch->occluded;
}

/* OpenGL clamps the primary and the specular colour, and then their sum. If neither is negative, clamping
 * the sum does it all, and that happens when the colour is written. So tinted sums can share their rows. */
void start_sums(shading_batch *batch, light_sums *sums) {
    const shading_state *surface = batch->surface;
    const bool is_result = surface->method == METHOD_CLASSIC_PER_PIXEL && !surface->separate_specular;
    sums->tinted = may_be_tinted(batch);
    const bool merged = sums->tinted && is_result;

    sums->diffuse = is_result ? batch->result : &batch->value[SLOT_PRIMARY];
    sums->specular = merged ? sums->diffuse : &batch->value[SLOT_SPECULAR];
    sums->has_ambient = sums->has_diffuse = false;
    sums->has_specular = merged ? ALL_VECTORS : 0;

    const rastra_color ambient = color_multiply(batch->pass->settings->ambient, surface->ambient);
    sums->unlit = sums->tinted ? color_add(even_emission(batch), ambient) : grey(0);
    sums->diffuse_tint = sums->tinted ? surface->diffuse : grey(1);
    sums->specular_tint = sums->tinted ? surface->specular : grey(1);
    batch->may_have_highlight = false;
}

typedef struct material_terms {
    v3 ambient, diffuse, specular, emission;
} material_terms;

/* As glColorMaterial. */
INLINE material_terms with_vertex_color(material_terms material, rastra_vertex_color use, v3 color) {
    if (use == RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE || use == RASTRA_VERTEX_COLOR_AMBIENT)
        material.ambient = color;
    if (use == RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE || use == RASTRA_VERTEX_COLOR_DIFFUSE)
        material.diffuse = color;
    if (use == RASTRA_VERTEX_COLOR_SPECULAR)
        material.specular = color;
    if (use == RASTRA_VERTEX_COLOR_EMISSION)
        material.emission = color;
    if (use == RASTRA_VERTEX_COLOR_MULTIPLY) {
        material.ambient = v3_mul(material.ambient, color);
        material.diffuse = v3_mul(material.diffuse, color);
    }
    return material;
}

/* `plain` promises that the ambient light and the material are the same everywhere. */
INLINE material_terms material_at(const shading_batch *batch, const material_terms *own, size_t i,
                                  bool plain) {
    const rastra_vertex_color use = plain ? RASTRA_VERTEX_COLOR_NONE : batch->surface->vertex_color;
    return use ? with_vertex_color(*own, use, get_v3(&batch->value[SLOT_COLOR], i)) : *own;
}

/* Radiance has no upper bound, and so is not `clamped`. */
INLINE void apply_material_with(shading_batch *batch, const light_sums *sums, bool plain, bool clamped) {
    const shading_state *surface = batch->surface;
    const material_terms own = {.ambient = v3_color(surface->ambient),
                                .diffuse = v3_color(surface->diffuse),
                                .specular = v3_color(surface->specular),
                                .emission = v3_color(even_emission(batch))};
    const v3 even_ambient = v3_color(batch->pass->settings->ambient);
    batch_floats *const primaries = sums->diffuse, *const speculars = sums->specular;

    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const material_terms material = material_at(batch, &own, i, plain);
        v3 ambient = !plain && sums->has_ambient ? get_v3(sums->ambient, i) : even_ambient;
        if (!plain && batch->occluded)
            ambient = v3_scale(ambient, batch->ambient_visibility[i]);
        const v3 unlit = v3_add(material.emission, v3_mul(ambient, material.ambient));
        const v3 primary = v3_add(unlit, v3_mul(GET_V3(primaries, i), material.diffuse));
        put_v3(primaries, i, clamped ? v3_saturate(primary) : primary);
    }

    for (vector_set left = sums->has_specular; left; left &= left - 1) {
        const size_t i = first_vector(left);
        v3 specular = v3_mul(GET_V3(speculars, i), material_at(batch, &own, i, plain).specular);
        if (clamped)
            specular = v3_saturate(specular);
        if (surface->separate_specular)
            put_v3(speculars, i, specular);
        else
            put_v3(primaries, i, v3_add(GET_V3(primaries, i), specular));
    }
}

/* Toon shading rounds the light to one of its bands. It takes all the lights together, since bands of
 * their own would cross. */
static v3 round_to_band(v3 light, float bands) {
    const vfloat level = v_ceil((light.x + light.y + light.z) * (bands / 3) - 0.25f);
    return v3_scale(light,
                    v_at_least(level, 0) * (3 / bands) / v_at_least(light.x + light.y + light.z, TINY));
}

/* The specular colours of vertices are interpolated, so none can be left out. */
static void fill_out_specular(shading_batch *batch) {
    for (vector_set left = vectors_of(batch) & ~batch->highlighted; left; left &= left - 1)
        put_v3(&batch->value[SLOT_SPECULAR], first_vector(left), v3_zero());
}

void apply_material(shading_batch *batch, light_sums *sums) {
    const shading_state *surface = batch->surface;
    batch->highlighted = sums->has_specular;
    if (!sums->has_diffuse)
        fill_sum(batch, sums->diffuse, sums->unlit);
    if (sums->tinted)
        return;

    for (size_t i = 0; surface->toon_bands && i < batch->vectors; i++)
        put_v3(sums->diffuse, i, round_to_band(GET_V3(sums->diffuse, i), (float)surface->toon_bands));

    if (surface->vertex_color || sums->has_ambient || batch->occluded || surface->linear)
        apply_material_with(batch, sums, false, !surface->linear);
    else
        apply_material_with(batch, sums, true, true);
    if (surface->method == METHOD_CLASSIC_PER_VERTEX && surface->separate_specular)
        fill_out_specular(batch);
}
