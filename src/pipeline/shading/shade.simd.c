/* Stage 8: the colour of a batch of fragments, one step after another. */
#include "pipeline/programs/fragment_shading.h"
#include "pipeline/shading/occlusion.h"
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"
#include "pipeline/shading/tone_map.h"

static void prepare_shadows_and_occlusion(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    const occlusion_map *map = &batch->pass->lighting->occlusion;
    const bool lit = is_lit_per_pixel(surface->method);
    const bool mapped = has_map(batch, MAP_OCCLUSION);
    batch->shadowed = surface->method == METHOD_SHADOW_ONLY ? batch->pass->lighting->has_world_lights
                                                            : lit && batch->pass->settings->shadows;
    batch->screen_occluded = lit && map->visibility;
    batch->occluded = batch->screen_occluded || (lit && mapped);

    for (size_t i = 0; batch->shadowed && i < batch->vectors; i++) {
        const v3 normal = v3_cross(position_derivative(batch, i, 1), position_derivative(batch, i, 0));
        put_v3(batch->face_normal, i, v3_normalize_any(normal));
    }
    const vfloat strength = v_splat(surface->key.material->occlusion_strength);
    if (batch->screen_occluded)
        find_screen_visibility(map, batch);
    for (size_t i = 0; batch->occluded && i < batch->vectors; i++) {
        batch->ambient_visibility[i] = batch->screen_occluded ? batch->screen_visibility[i] : v_splat(1);
        if (mapped)
            batch->ambient_visibility[i] *= v_mix(v_splat(1), batch->texel[MAP_OCCLUSION][0][i], strength);
    }
}

/* The texture functions of table 3.22 of OpenGL 2.1. */
INLINE v3 apply_texture(const shading_batch *batch, size_t i, v3 color, rastra_texture_mode mode) {
    const rastra_material *material = batch->surface->key.material;
    const v3 texel = batch_texel(batch, MAP_COLOR, i);
    switch (mode) {
    case RASTRA_TEXTURE_REPLACE: return texel;
    case RASTRA_TEXTURE_DECAL: return v3_mix(color, texel, batch->texel[MAP_COLOR][3][i]);
    case RASTRA_TEXTURE_BLEND:
        return v3_add(color, v3_mul(v3_sub(v3_color(material->blend_color), color), texel));
    case RASTRA_TEXTURE_ADD: return v3_add(color, texel);
    case RASTRA_TEXTURE_OVERLAY:
        return v3_mul(color, v3_mix(v3_color(material->blend_color), texel, batch->texel[MAP_COLOR][3][i]));
    default: return v3_mul(color, texel);
    }
}

INLINE bool modulates(const shading_state *surface) {
    return surface->textured && surface->key.material->texture_mode == RASTRA_TEXTURE_MODULATE;
}

INLINE v3 v3_at_most(v3 a, vfloat most) {
    return (v3){v_min(a.x, most), v_min(a.y, most), v_min(a.z, most)};
}

/* The texture acts on the primary colour, and then the specular one is added in the vectors that have any.
 * Both are first kept to `most`. The usual case gets a loop of its own. */
static void combine(shading_batch *batch, vector_set highlighted, float most) {
    const shading_state *surface = batch->surface;
    const bool usual = modulates(surface), specular_mapped = has_map(batch, MAP_SPECULAR);
    const size_t count = batch->vectors;
    for (size_t i = 0; usual && i < count; i++) {
        const v3 color = v3_at_most(GET_V3(&batch->value[SLOT_PRIMARY], i), v_splat(most));
        put_v3(batch->result, i, apply_texture(batch, i, color, RASTRA_TEXTURE_MODULATE));
    }
    for (size_t i = 0; !usual && i < count; i++) {
        const v3 color = v3_at_most(GET_V3(&batch->value[SLOT_PRIMARY], i), v_splat(most));
        put_v3(batch->result, i,
               surface->textured ? apply_texture(batch, i, color, surface->key.material->texture_mode)
                                 : color);
    }

    for (; highlighted; highlighted &= highlighted - 1) {
        const size_t i = first_vector(highlighted);
        v3 specular = v3_at_most(GET_V3(&batch->value[SLOT_SPECULAR], i), v_splat(most));
        if (specular_mapped)
            specular = v3_mul(specular, batch_texel(batch, MAP_SPECULAR, i));
        put_v3(batch->result, i, v3_add(GET_V3(batch->result, i), specular));
    }
}

static void take_color(shading_batch *batch, varying_slot slot) {
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        put_v3(batch->result, i, GET_V3(&batch->value[slot], i));
}

static void color_unlit(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    const v3 diffuse = v3_color(surface->diffuse);
    const size_t count = batch->vectors;
    if (!surface->vertex_color && modulates(surface)) {
        for (size_t i = 0; i < count; i++)
            put_v3(batch->result, i, apply_texture(batch, i, diffuse, RASTRA_TEXTURE_MODULATE));
        return;
    }

    if (surface->vertex_color == RASTRA_VERTEX_COLOR_MULTIPLY)
        for (size_t i = 0; i < count; i++)
            put_v3(batch->result, i, v3_mul(GET_V3(&batch->value[SLOT_COLOR], i), diffuse));
    else if (surface->vertex_color)
        take_color(batch, SLOT_COLOR);
    else
        for (size_t i = 0; i < count; i++)
            put_v3(batch->result, i, diffuse);

    for (size_t i = 0; surface->textured && i < count; i++)
        put_v3(batch->result, i,
               apply_texture(batch, i, GET_V3(batch->result, i), surface->key.material->texture_mode));
}

static void color_by_normal(shading_batch *batch) {
    const vfloat half = v_splat(0.5f);
    for (size_t i = 0; i < batch->vectors; i++)
        put_v3(batch->result, i, v3_madd(v3_grey(half), batch_normal(batch, i), half));
}

static void find_color(shading_batch *batch) {
    switch (batch->surface->method) {
    case METHOD_UNLIT: color_unlit(batch); break;
    case METHOD_NORMALS: color_by_normal(batch); break;
    case METHOD_CLASSIC_PER_VERTEX:
        if (batch->surface->separate_specular)
            combine(batch, vectors_of(batch), INFINITY);
        else
            take_color(batch, SLOT_PRIMARY);
        break;
    case METHOD_CLASSIC_PER_PIXEL:
        light_classic(batch);
        if (batch->surface->separate_specular)
            combine(batch, batch->highlighted, batch->surface->linear ? INFINITY : 1);
        break;
    case METHOD_METALLIC_ROUGHNESS:
        if (batch->surface->lobes) {
            light_layered_material(batch);
            return; /* with its emission, which lies under a coat */
        }
        light_metallic_roughness(batch);
        break;
    case METHOD_COOK_TORRANCE: light_cook_torrance(batch); return;
    case METHOD_SHADOW_ONLY: shade_shadow_catcher(batch); break;
    case METHOD_PROGRAM: shade_with_program(batch); break;
    }
    for (size_t i = 0; batch->surface->adds_emission && i < batch->vectors; i++)
        put_v3(batch->result, i, v3_add(GET_V3(batch->result, i), v3_color(batch->surface->emission)));
    for (size_t i = 0; has_map(batch, MAP_EMISSION) && i < batch->vectors; i++) {
        const v3 emission = v3_mul(v3_color(batch->surface->emission), batch_texel(batch, MAP_EMISSION, i));
        put_v3(batch->result, i, v3_add(GET_V3(batch->result, i), emission));
    }
}

/* From radiance to what a display can show. */
static void expose(shading_batch *batch, color_encoding encoding) {
    const vfloat exposure = v_splat(batch->pass->settings->exposure);
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 exposed = v3_scale(GET_V3(batch->result, i), exposure);
        const v3 color = v3_saturate(batch->surface->tone_mapped ? tone_map(exposed) : exposed);
        put_v3(batch->result, i, encoding == COLOR_ENCODED ? v3_linear_to_srgb(color) : color);
    }
}

/* A classic colour is encoded already, so it is taken back to light to be exposed. */
static void expose_encoded(shading_batch *batch) {
    const vfloat exposure = v_splat(batch->pass->settings->exposure);
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 light = v3_srgb_to_linear(v3_saturate(GET_V3(batch->result, i)));
        put_v3(batch->result, i, v3_linear_to_srgb(v3_saturate(v3_scale(light, exposure))));
    }
}

/* A colour that is to be seen as it was given. */
static v3 display_color(const shading_batch *batch, rastra_color color, color_encoding encoding) {
    const bool is_light = batch->surface->linear && encoding == COLOR_AS_LIT;
    return is_light ? v3_srgb_to_linear(v3_color(color)) : v3_color(color);
}

/* The share of its colour that a surface keeps: equations 3.31 to 3.33 of OpenGL 2.1. */
INLINE vfloat fog_factor(const rastra_fog *fog, vfloat distance) {
    const float log2_e = 1.442695f;
    if (fog->mode == RASTRA_FOG_LINEAR)
        return v_saturate((fog->end - distance) / (fog->end - fog->start));

    const vfloat thickness = fog->density * distance;
    const vfloat exponent = fog->mode == RASTRA_FOG_EXP2 ? thickness * thickness : thickness;
    return v_exp2(-log2_e * v_clamp(exponent, 0, 80));
}

static void apply_fog(shading_batch *batch, color_encoding encoding) {
    const rastra_fog *fog = &batch->pass->settings->fog;
    const v3 haze = display_color(batch, fog->color, encoding);
    const float to_scene = (float)(1 / batch->pass->view.unit);
    for (size_t i = 0; i < batch->vectors; i++) {
        const vfloat kept = fog_factor(fog, v_abs(batch_position(batch, i).z) * to_scene);
        put_v3(batch->result, i, v3_mix(haze, v3_saturate(GET_V3(batch->result, i)), kept));
    }
}

/* Each of two neighbours draws its half of the line, and fades it over a pixel. */
static void draw_edges(shading_batch *batch, color_encoding encoding) {
    const rastra_settings *settings = batch->pass->settings;
    const v3 ink = display_color(batch, settings->edge_color, encoding);
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 distances = GET_V3(&batch->value[SLOT_EDGE], i);
        const vfloat distance = v_min(v_min(v_abs(distances.x), v_abs(distances.y)), v_abs(distances.z));
        const vfloat coverage =
            v_clamp(settings->edge_width / 2 + 0.5f - distance, 0, min_float(settings->edge_width, 1));
        put_v3(batch->result, i, v3_mix(v3_saturate(GET_V3(batch->result, i)), ink, coverage));
    }
}

void shade(shading_batch *batch, color_encoding encoding) {
    const shading_state *surface = batch->surface;
    if (surface->map_set)
        sample_maps(batch);
    if (surface->shades_alpha)
        find_alpha(batch);
    if (surface->readers & (READ_FOR_CLEARCOAT | READ_FOR_ANISOTROPY))
        find_lobe_directions(batch);
    if (has_map(batch, MAP_BUMP) || has_map(batch, MAP_NORMAL))
        perturb_normals(batch);
    if (batch->space->lacks_texture && !surface->shader)
        return; /* the tile will be drawn again, and all that it lacks has been asked for */

    prepare_shadows_and_occlusion(batch);
    find_color(batch);
    if (surface->shader)
        run_fragment_shader(batch);
    if (surface->linear)
        expose(batch, encoding);
    else if (batch->pass->settings->exposure != 1 && is_of_model(surface->key.role) &&
             surface->method != METHOD_NORMALS && surface->method != METHOD_PROGRAM)
        expose_encoded(batch);
    if (surface->edges)
        draw_edges(batch, encoding);
    if (surface->fogged)
        apply_fog(batch, encoding);
}
