/* Stage 8: the colour of a batch of fragments, one step after another. */
#include "image/texture.h"
#include "pipeline/batch.h"

static void find_blockers(batch *of) {
    const surface *look_of = of->surface;
    const occlusion_map *map = &of->run->lit->occlusion;
    const bool lit = look_of->method >= METHOD_LIT, mapped = has_map(of, MAP_OCCLUSION);
    of->shadowed = look_of->method == METHOD_SHADOW_ONLY || (lit && of->run->settings->shadows);
    of->occluded = lit && (map->openness || mapped);
    for (size_t i = 0; of->shadowed && i < of->vectors; i++)
        put_v3(of->face, i, v3_normalize_any(v3_cross(position_slope(of, i, 1), position_slope(of, i, 0))));
    for (size_t i = 0; of->occluded && i < of->vectors; i++) {
        of->openness[i] = map->openness ? openness_at(map, of, i) : v_splat(1);
        if (mapped)
            of->openness[i] *= v_mix(v_splat(1), of->texel[MAP_OCCLUSION][0][i],
                                     v_splat(look_of->look.material->occlusion_strength));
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

/* The texture acts on `base`, and then `shine` is added. */
static void combine(batch *of, bool with_shine) {
    const rastra_material *material = of->surface->look.material;
    const bool textured = has_map(of, MAP_COLOR) && !of->run->settings->overrides.has_color,
               gloss_mapped = has_map(of, MAP_SPECULAR);
    for (size_t i = 0, count = of->vectors; i < count; i++) {
        v3 color = GET_V3(&of->value[SLOT_BASE], i);
        if (textured)
            color = apply_texture(material, color, batch_texel(of, MAP_COLOR, i), of->texel[MAP_COLOR][3][i]);
        if (with_shine) {
            const v3 shine = GET_V3(&of->value[SLOT_SHINE], i);
            color = v3_add(color, gloss_mapped ? v3_mul(shine, batch_texel(of, MAP_SPECULAR, i)) : shine);
        }
        put_v3(of->result, i, color);
    }
}

static void color_unlit(batch *of) {
    const surface *look_of = of->surface;
    for (size_t i = 0; i < of->vectors; i++) {
        v3 color = look_of->vertex_color ? GET_V3(&of->value[SLOT_COLOR], i) : v3_color(look_of->diffuse);
        if (look_of->vertex_color == RASTRA_VERTEX_COLOR_MULTIPLY)
            color = v3_mul(color, v3_color(look_of->diffuse));
        put_v3(&of->value[SLOT_BASE], i, color);
    }
    combine(of, false);
}

static void find_color(batch *of) {
    switch (of->surface->method) {
    case METHOD_UNLIT: color_unlit(of); break;
    case METHOD_LIT:
        light_classic(of);
        combine(of, true);
        break;
    case METHOD_LIT_EARLY: combine(of, of->surface->separate_shine); break;
    case METHOD_METALLIC_ROUGHNESS: light_metallic_roughness(of); break;
    case METHOD_NORMALS:
        for (size_t i = 0; i < of->vectors; i++)
            put_v3(of->result, i, v3_step(v3_grey(v_splat(0.5f)), batch_normal(of, i), v_splat(0.5f)));
        break;
    case METHOD_SHADOW_ONLY: find_ground_darkness(of); break;
    }
    for (size_t i = 0; has_map(of, MAP_EMISSION) && i < of->vectors; i++)
        put_v3(of->result, i,
               v3_add(GET_V3(of->result, i),
                      v3_mul(v3_color(of->surface->emission), batch_texel(of, MAP_EMISSION, i))));
}

static vfloat opacity_at(const batch *of, size_t i) {
    const surface *look_of = of->surface;
    const rastra_material *material = look_of->look.material;
    if (look_of->method == METHOD_SHADOW_ONLY)
        return of->result[3][i];
    vfloat alpha = v_splat(look_of->opacity);
    if (look_of->vertex_color)
        alpha *= of->value[SLOT_COLOR + 3][i];
    if (has_map(of, MAP_COLOR) && material->texture_mode != RASTRA_TEXTURE_DECAL)
        alpha *= of->texel[MAP_COLOR][3][i];
    if (has_map(of, MAP_OPACITY))
        alpha *= of->texel[MAP_OPACITY][look_of->maps[MAP_OPACITY].texture->has_alpha ? 3 : 0][i];
    if (material->alpha_mode == RASTRA_ALPHA_MASK)
        return v_or_zero(v_at_most(v_splat(material->alpha_cutoff), alpha), v_splat(1));
    return material->alpha_mode == RASTRA_ALPHA_OPAQUE ? v_splat(1) : alpha;
}

/* Leaves colours alone up to a knee. Above it the brightest channel nears 1, and the others follow it to
 * white. */
INLINE v3 tone_map(v3 color) {
    const float knee = 0.8f, room = 1 - knee;
    const vfloat peak = v_at_least(v_max(v_max(color.x, color.y), color.z), knee),
                 mapped = 1 - room * room / (peak + room - knee);
    const v3 compressed =
        v3_mix(v3_grey(mapped), v3_scale(color, mapped / peak), 1 / (1 + 0.15f * (peak - mapped)));
    return v3_select(v_less(v_splat(knee), peak), compressed, color);
}

static void encode(batch *of) {
    for (size_t i = 0; i < of->vectors; i++) {
        const v3 exposed = v3_scale(GET_V3(of->result, i), v_splat(of->run->settings->exposure));
        put_v3(of->result, i,
               v3_linear_to_srgb(v3_saturate(of->surface->tone_mapped ? tone_map(exposed) : exposed)));
    }
}

/* Each side draws its half of the line, and fades over a pixel. */
static void draw_edges(batch *of) {
    const rastra_settings *settings = of->run->settings;
    for (size_t i = 0; i < of->vectors; i++) {
        const v3 distance = GET_V3(&of->value[SLOT_EDGE], i);
        const vfloat nearest = v_min(v_min(v_abs(distance.x), v_abs(distance.y)), v_abs(distance.z));
        const vfloat ink =
            v_clamp(settings->edge_width / 2 + 0.5f - nearest, 0, min_float(settings->edge_width, 1));
        put_v3(of->result, i,
               v3_mix(v3_saturate(GET_V3(of->result, i)), v3_color(settings->edge_color), ink));
    }
}

void shade(batch *of) {
    const surface *look_of = of->surface;
    for (map_kind kind = 0; kind < MAP_KINDS; kind++)
        if (has_map(of, kind) && kind != MAP_BUMP)
            sample_map(of, kind);
    for (size_t i = 0, count = look_of->needs_normal ? of->vectors : 0; i < count; i++)
        put_v3(&of->value[SLOT_NORMAL], i, v3_normalize(batch_normal(of, i)));
    if (has_map(of, MAP_BUMP) || has_map(of, MAP_NORMAL))
        apply_relief(of);
    find_blockers(of);
    find_color(of);
    const bool layered = look_of->look.layered;
    for (size_t i = 0, count = of->vectors; i < count; i++)
        of->result[3][i] = layered ? opacity_at(of, i) : v_splat(1);
    if (look_of->shader)
        run_fragment_shader(of);
    if (look_of->linear)
        encode(of);
    if (look_of->edges)
        draw_edges(of);
}
