/* Stage 8: the colour of a batch of fragments, one step after another. */
#include "image/texture.h"
#include "pipeline/effects/occlusion.h"
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"

static void prepare_shadows_and_occlusion(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    const occlusion_map *map = &batch->pass->lighting->occlusion;
    const bool lit = is_lit_per_pixel(surface->method), mapped = has_map(batch, MAP_OCCLUSION);
    batch->shadowed = surface->method == METHOD_SHADOW_ONLY || (lit && batch->pass->settings->shadows);
    batch->occluded = lit && (map->visibility || mapped);
    for (size_t i = 0; batch->shadowed && i < batch->vectors; i++)
        put_v3(
            batch->face_normal, i,
            v3_normalize_any(v3_cross(position_derivative(batch, i, 1), position_derivative(batch, i, 0))));
    for (size_t i = 0; batch->occluded && i < batch->vectors; i++) {
        batch->ambient_visibility[i] = map->visibility ? ambient_visibility(map, batch, i) : v_splat(1);
        if (mapped)
            batch->ambient_visibility[i] *= v_mix(v_splat(1), batch->texel[MAP_OCCLUSION][0][i],
                                                  v_splat(surface->key.material->occlusion_strength));
    }
}

/* Table 3.22 of OpenGL 2.1. */
INLINE v3 apply_texture(const rastra_material *material, v3 color, v3 texel, vfloat texel_alpha) {
    switch (material->texture_mode) {
    case RASTRA_TEXTURE_REPLACE: return texel;
    case RASTRA_TEXTURE_DECAL: return v3_mix(color, texel, texel_alpha);
    case RASTRA_TEXTURE_BLEND:
        return v3_add(color, v3_mul(v3_sub(v3_color(material->blend_color), color), texel));
    case RASTRA_TEXTURE_ADD: return v3_add(color, texel);
    default: return v3_mul(color, texel);
    }
}

/* The texture acts on the primary colour, and then the specular one is added. */
static void combine(shading_batch *batch, bool with_specular) {
    const rastra_material *material = batch->surface->key.material;
    const bool textured = has_map(batch, MAP_COLOR) && !batch->pass->settings->overrides.has_color;
    const bool gloss_mapped = has_map(batch, MAP_SPECULAR);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        v3 color = GET_V3(&batch->value[SLOT_PRIMARY], i);
        if (textured)
            color = apply_texture(material, color, batch_texel(batch, MAP_COLOR, i),
                                  batch->texel[MAP_COLOR][3][i]);
        if (with_specular) {
            const v3 specular = GET_V3(&batch->value[SLOT_SPECULAR], i);
            color = v3_add(color,
                           gloss_mapped ? v3_mul(specular, batch_texel(batch, MAP_SPECULAR, i)) : specular);
        }
        put_v3(batch->result, i, color);
    }
}

static void color_unlit(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    for (size_t i = 0; i < batch->vectors; i++) {
        v3 color = surface->vertex_color ? GET_V3(&batch->value[SLOT_COLOR], i) : v3_color(surface->diffuse);
        if (surface->vertex_color == RASTRA_VERTEX_COLOR_MULTIPLY)
            color = v3_mul(color, v3_color(surface->diffuse));
        put_v3(&batch->value[SLOT_PRIMARY], i, color);
    }
    combine(batch, false);
}

static void find_color(shading_batch *batch) {
    switch (batch->surface->method) {
    case METHOD_UNLIT: color_unlit(batch); break;
    case METHOD_CLASSIC_PER_PIXEL:
        light_classic(batch);
        combine(batch, true);
        break;
    case METHOD_CLASSIC_PER_VERTEX: combine(batch, batch->surface->separate_specular); break;
    case METHOD_METALLIC_ROUGHNESS: light_metallic_roughness(batch); break;
    case METHOD_NORMALS:
        for (size_t i = 0; i < batch->vectors; i++)
            put_v3(batch->result, i, v3_madd(v3_grey(v_splat(0.5f)), batch_normal(batch, i), v_splat(0.5f)));
        break;
    case METHOD_SHADOW_ONLY: shade_shadow_catcher(batch); break;
    }
    for (size_t i = 0; has_map(batch, MAP_EMISSION) && i < batch->vectors; i++)
        put_v3(batch->result, i,
               v3_add(GET_V3(batch->result, i),
                      v3_mul(v3_color(batch->surface->emission), batch_texel(batch, MAP_EMISSION, i))));
}

static vfloat opacity_at(const shading_batch *batch, size_t i) {
    const shading_state *surface = batch->surface;
    const rastra_material *material = surface->key.material;
    if (surface->method == METHOD_SHADOW_ONLY)
        return batch->result[3][i];
    vfloat alpha = v_splat(surface->opacity);
    if (surface->vertex_color)
        alpha *= batch->value[SLOT_COLOR + 3][i];
    if (has_map(batch, MAP_COLOR) && material->texture_mode != RASTRA_TEXTURE_DECAL)
        alpha *= batch->texel[MAP_COLOR][3][i];
    if (has_map(batch, MAP_OPACITY))
        alpha *= batch->texel[MAP_OPACITY][surface->maps[MAP_OPACITY].texture->has_alpha ? 3 : 0][i];
    if (material->alpha_mode == RASTRA_ALPHA_MASK)
        return v_or_zero(v_at_most(v_splat(material->alpha_cutoff), alpha), v_splat(1));
    return material->alpha_mode == RASTRA_ALPHA_OPAQUE ? v_splat(1) : alpha;
}

/* Leaves colours alone up to a knee. Above it the brightest channel nears 1, and the others follow it to
 * white. */
INLINE v3 tone_map(v3 color) {
    const float knee = 0.8f, room = 1 - knee;
    const vfloat peak = v_at_least(v_max(v_max(color.x, color.y), color.z), knee);
    const vfloat mapped = 1 - room * room / (peak + room - knee);
    const v3 compressed =
        v3_mix(v3_grey(mapped), v3_scale(color, mapped / peak), 1 / (1 + 0.15f * (peak - mapped)));
    return v3_select(v_less(v_splat(knee), peak), compressed, color);
}

static void encode(shading_batch *batch) {
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 exposed = v3_scale(GET_V3(batch->result, i), v_splat(batch->pass->settings->exposure));
        put_v3(batch->result, i,
               v3_linear_to_srgb(v3_saturate(batch->surface->tone_mapped ? tone_map(exposed) : exposed)));
    }
}

/* Each side draws its half of the line, and fades over a pixel. */
static void draw_edges(shading_batch *batch) {
    const rastra_settings *settings = batch->pass->settings;
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 distance = GET_V3(&batch->value[SLOT_EDGE], i);
        const vfloat nearest = v_min(v_min(v_abs(distance.x), v_abs(distance.y)), v_abs(distance.z));
        const vfloat ink =
            v_clamp(settings->edge_width / 2 + 0.5f - nearest, 0, min_float(settings->edge_width, 1));
        put_v3(batch->result, i,
               v3_mix(v3_saturate(GET_V3(batch->result, i)), v3_color(settings->edge_color), ink));
    }
}

void shade(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    for (map_kind kind = 0; kind < MAP_KINDS; kind++)
        if (has_map(batch, kind) && kind != MAP_BUMP)
            sample_map(batch, kind);
    for (size_t i = 0, count = surface->needs_normal ? batch->vectors : 0; i < count; i++)
        put_v3(&batch->value[SLOT_NORMAL], i, v3_normalize(batch_normal(batch, i)));
    if (has_map(batch, MAP_BUMP) || has_map(batch, MAP_NORMAL))
        perturb_normals(batch);
    prepare_shadows_and_occlusion(batch);
    find_color(batch);
    const bool layered = surface->key.layered;
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        batch->result[3][i] = layered ? opacity_at(batch, i) : v_splat(1);
    if (surface->shader)
        run_fragment_shader(batch);
    if (surface->linear)
        encode(batch);
    if (surface->edges)
        draw_edges(batch);
}
