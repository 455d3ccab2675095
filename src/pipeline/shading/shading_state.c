#include "pipeline/shading/shading_state.h"

#include "base/exact_math.h"
#include "image/image.h"
#include "image/texture.h"
#include "pipeline/programs/program_planes.h"

static double or_one(float scale) {
    return scale != 0 ? scale : 1;
}

surface_map surface_map_of(const rastra_map *map, bool srgb) {
    surface_map made = {.sampler = sampler_of(map, srgb)};
    const int uv_set = map->uv_set >= 0 && map->uv_set < UV_SETS ? map->uv_set : 1;
    made.coordinates = map->texture->depth > 1 ? SLOT_SOLID : (varying_slot)(SLOT_UV + 2 * uv_set);

    const vec3 scale = {or_one(map->scale[0]), or_one(map->scale[1]), or_one(map->scale[2])};
    const vec3 offset = vec3_from_floats(map->offset);
    const bool rotated = map->rotate != 0;
    const double sine = rotated ? exact_sin(map->rotate) : 0;
    const double cosine = rotated ? exact_cos(map->rotate) : 1;
    const matrix placement =
        matrix_from_rows((vec3){cosine * scale.x, -sine * scale.y, 0},
                         (vec3){sine * scale.x, cosine * scale.y, 0}, (vec3){0, 0, scale.z}, offset);
    made.placement = transform_from_matrix(&placement);
    made.transformed = rotated || !vec3_is_zero(offset) || !vec3_is_zero(vec3_sub(scale, (vec3){1, 1, 1}));
    return made;
}

static shading_method choose_method(const material_key *key, const rastra_settings *settings,
                                    pass_purpose purpose) {
    const rastra_material *material = key->material;
    const bool cook_torrance = material->model == RASTRA_MODEL_COOK_TORRANCE;
    if (key->role == ROLE_GROUND)
        return METHOD_SHADOW_ONLY;
    const bool alpha_needs_color = material->shader && material->shader->fragment;
    if (purpose == PURPOSE_DEPTH || (purpose == PURPOSE_SURFACES && !alpha_needs_color) ||
        key->role == ROLE_OUTLINE ||
        (key->normals == NORMALS_NONE && !(cook_torrance && material->faces_viewer)) ||
        key->shading == RASTRA_SHADING_UNLIT)
        return METHOD_UNLIT;
    if (key->shading == RASTRA_SHADING_NORMALS)
        return METHOD_NORMALS;
    if (material->model == RASTRA_MODEL_UNLIT)
        return METHOD_UNLIT;
    if (key->shading == RASTRA_SHADING_TOON)
        return METHOD_CLASSIC_PER_PIXEL;
    if (material->model == RASTRA_MODEL_METALLIC_ROUGHNESS)
        return METHOD_METALLIC_ROUGHNESS;
    if (cook_torrance)
        return METHOD_COOK_TORRANCE;
    /* Shadows and occlusion vary within a triangle. */
    const bool per_pixel = key->shading == RASTRA_SHADING_PHONG || settings->shadows || settings->occlusion;
    return per_pixel ? METHOD_CLASSIC_PER_PIXEL : METHOD_CLASSIC_PER_VERTEX;
}

static rastra_vertex_color choose_vertex_color(const material_key *key, const rastra_overrides *overrides) {
    const rastra_material *material = key->material;
    const bool shader_may_paint = material->shader && material->shader->vertex;
    if (!(key->has_colors || shader_may_paint) || key->role == ROLE_OUTLINE || overrides->has_color)
        return RASTRA_VERTEX_COLOR_NONE;
    if (key->shading == RASTRA_SHADING_UNLIT && !material->vertex_color && key->has_colors)
        return RASTRA_VERTEX_COLOR_DIFFUSE;
    return material->vertex_color;
}

static bool looks_up_alpha(const material_key *key) {
    return key->opacity == OPACITY_CUT_OUT || key->opacity == OPACITY_VARYING;
}

static void choose_colors(shading_state *surface, const rastra_overrides *overrides) {
    const material_key *key = &surface->key;
    const rastra_material *material = key->material;
    const rastra_material *side = key->back && material->back ? material->back : material;
    surface->ambient = side->ambient;
    surface->diffuse = key->role == ROLE_OUTLINE ? material->outline_color : side->diffuse;
    surface->specular = side->specular;
    surface->emission = side->emission;
    surface->shininess =
        prepare_power((overrides->has_shininess ? overrides->shininess : side->shininess) / 2);
    surface->vertex_color = choose_vertex_color(key, overrides);
    surface->shiny = !color_is_black(side->specular) || surface->vertex_color == RASTRA_VERTEX_COLOR_SPECULAR;
    surface->vertex_alpha =
        surface->vertex_color && looks_up_alpha(key) && (key->has_vertex_alpha || material->shader);

    if (!key->has_colors && material->vertex_color == RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE)
        surface->ambient = surface->diffuse;
    if (overrides->has_color)
        surface->ambient = surface->diffuse =
            surface->linear ? color_to_linear(overrides->color) : overrides->color;
    if (overrides->no_textures && material->emission_map.texture)
        surface->emission = grey(0); /* or all of it would glow */
}

static unsigned lobe_readers(const shading_state *surface) {
    const rastra_material *material = surface->key.material;
    const rastra_lobes *lobes = lobes_of(material);
    if (surface->method != METHOD_METALLIC_ROUGHNESS || (!material->lobes && color_is_black(material->sheen)))
        return 0;
    unsigned readers = READ_FOR_LOBES;
    if (lobes->clearcoat > 0)
        readers |= READ_FOR_CLEARCOAT;
    if (!color_is_black(material->sheen))
        readers |= READ_FOR_SHEEN;
    if (lobes->anisotropy > 0 && surface->key.filled)
        readers |= READ_FOR_ANISOTROPY;
    if (lobes->iridescence > 0)
        readers |= READ_FOR_IRIDESCENCE;
    if (lobes->transmission > 0)
        readers |= READ_FOR_TRANSMISSION;
    return readers;
}

static unsigned readers_of(const shading_state *surface, const rastra_overrides *overrides) {
    const shading_method method = surface->method;
    if (surface->key.role == ROLE_OUTLINE)
        return 0;
    unsigned readers = lobe_readers(surface);
    if (method != METHOD_NORMALS && !overrides->has_color)
        readers |= READ_FOR_COLOR;
    if (looks_up_alpha(&surface->key))
        readers |= READ_FOR_ALPHA;
    if (method == METHOD_CLASSIC_PER_VERTEX || method == METHOD_CLASSIC_PER_PIXEL)
        readers |= READ_BY_CLASSIC_LIGHTING;
    if (method == METHOD_METALLIC_ROUGHNESS || method == METHOD_COOK_TORRANCE)
        readers |= READ_BY_PHYSICAL_LIGHTING;
    if (is_lit_per_pixel(method))
        readers |= READ_BY_PIXEL_LIGHTING;
    if (surface->key.filled && (is_lit_per_pixel(method) || method == METHOD_NORMALS))
        readers |= READ_FOR_NORMALS;
    return readers;
}

/* A decal's alpha says where the texture shows, not where the surface does. The alpha test has dealt with a
 * cut-out's. */
static void choose_alpha_channels(shading_state *surface) {
    const material_key *key = &surface->key;
    surface_map *color = &surface->maps[MAP_COLOR], *opacity = &surface->maps[MAP_OPACITY];
    const bool is_decal = !texture_gives_alpha(key->material);
    surface->shades_alpha =
        surface->shader || key->opacity == OPACITY_UNIFORM || key->opacity == OPACITY_VARYING;
    surface->texture_alpha = uses_map(surface, MAP_COLOR) && !is_decal && !ignores_alpha(key) &&
                             alpha_counts(color->sampler.texture, color->sampler.chain);

    if (!surface->textured)
        color->channels = CHANNEL_ALPHA;
    else if (is_decal || (surface->texture_alpha && surface->shades_alpha))
        color->channels = CHANNELS_RGBA;
    if (uses_map(surface, MAP_OPACITY))
        opacity->channels = opacity->sampler.chain->has_alpha ? CHANNEL_ALPHA : CHANNEL_RED;
}

static void choose_maps(shading_state *surface, const rastra_overrides *overrides) {
    surface->map_set = 0;
    surface->readers = readers_of(surface, overrides);
    surface->lobes = surface->readers & READ_FOR_LOBES ? lobes_of(surface->key.material) : NULL;
    if (surface->readers & READ_FOR_ANISOTROPY) {
        surface->anisotropy_turn[0] = (float)exact_cos(surface->lobes->anisotropy_rotation);
        surface->anisotropy_turn[1] = (float)exact_sin(surface->lobes->anisotropy_rotation);
    }
    const unsigned readers = overrides->no_textures ? 0 : surface->readers;
    for (map_kind kind = 0; kind < (surface->lobes ? MAP_KINDS : FIRST_LOBE_MAP); kind++) {
        const rastra_map *map = material_map(surface->key.material, kind);
        if (!usable_texture(map) || !(map_table[kind].readers & readers))
            continue;
        surface->maps[kind] = surface_map_of(map, surface->linear && map_table[kind].content == HOLDS_COLOR);
        surface->maps[kind].channels = map_table[kind].channels;
        surface->map_set |= 1u << kind;
    }

    surface->textured = uses_map(surface, MAP_COLOR) && readers & READ_FOR_COLOR;
    choose_alpha_channels(surface);

    const rastra_material *material = surface->key.material;
    const texture_sampler *bump = &surface->maps[MAP_BUMP].sampler;
    surface->normal_strength = material->normal_strength;
    if (uses_map(surface, MAP_BUMP) && bump->texture->may_be_normals && bump->chain->looks_like_normals) {
        surface->maps[MAP_NORMAL] = surface->maps[MAP_BUMP];
        surface->normal_strength = material->bump_height / default_material.bump_height;
        surface->map_set = (surface->map_set | 1u << MAP_NORMAL) & ~(1u << MAP_BUMP);
    }
}

static void choose_varyings(shading_state *surface, pass_purpose purpose) {
    const bool lit_per_vertex = surface->method == METHOD_CLASSIC_PER_VERTEX;
    slot_set slots = 0;
    const bool shades_normal = surface->needs_position || surface->method == METHOD_NORMALS;
    if (shades_normal || purpose == PURPOSE_PICTURE_AND_NORMALS || purpose == PURPOSE_SURFACES)
        slots |= SLOTS(SLOT_NORMAL, 3);
    for (uint32_t left = surface->map_set; left; left &= left - 1) {
        const varying_slot coordinates = surface->maps[__builtin_ctz(left)].coordinates;
        slots |= SLOTS(coordinates, coordinates == SLOT_SOLID ? 3 : 2);
    }
    if (surface->readers & READ_FOR_ANISOTROPY)
        slots |= SLOTS(SLOT_UV, 2);
    const bool needs_tangents = uses_map(surface, MAP_NORMAL) || uses_map(surface, MAP_CLEARCOAT_NORMAL) ||
                                surface->readers & READ_FOR_ANISOTROPY;
    if (needs_tangents && surface->key.normals == NORMALS_AND_TANGENTS && !surface->faceted)
        slots |= SLOTS(SLOT_TANGENT, 4);
    if (surface->readers & READ_FOR_TRANSMISSION && surface->lobes->thickness > 0)
        slots |= SLOTS(SLOT_SCALE, 1);
    if (surface->vertex_color && !lit_per_vertex)
        slots |= SLOTS(SLOT_COLOR, 3);
    if (surface->vertex_alpha)
        slots |= SLOTS(SLOT_COLOR + 3, 1);
    if (surface->shader)
        slots |= SLOTS(SLOT_UV, 2) |
                 SLOTS(SLOT_CUSTOM, clamp_int(surface->shader->varyings, 0, RASTRA_MAX_VARYINGS));
    if (lit_per_vertex)
        slots |= SLOTS(SLOT_PRIMARY, 3) | (surface->separate_specular ? SLOTS(SLOT_SPECULAR, 3) : 0);
    if (surface->edges)
        slots |= SLOTS(SLOT_EDGE, 3);

    surface->varyings = slots;
    surface->slot_count = 0;
    for (; slots; slots &= slots - 1)
        surface->slots[surface->slot_count++] = (uint8_t)first_slot(slots);
    surface->plane_float4s = surface->program_planes =
        divide_up(PLANES_VARYINGS + 3 * surface->slot_count, 4);
}

static bool shows_edges(const material_key *key, const rastra_settings *settings, pass_purpose purpose) {
    return settings->edges && key->filled && is_of_model(key->role) && purpose < PURPOSE_SURFACES;
}

static bool is_fogged(const shading_state *surface, const rastra_settings *settings, pass_purpose purpose) {
    const bool is_in_scene = is_of_model(surface->key.role) || surface->key.role == ROLE_OUTLINE;
    return settings->fog.mode && is_in_scene && surface->method != METHOD_NORMALS &&
           purpose < PURPOSE_SURFACES;
}

/* Tinted sums are not clamped, so neither vertices nor a shader can take them. */
static bool tints_lights(const shading_state *surface) {
    return surface->method == METHOD_CLASSIC_PER_PIXEL && !surface->shader && !surface->vertex_color &&
           !surface->toon_bands && is_ordinary_color(surface->ambient) &&
           is_ordinary_color(surface->diffuse) && is_ordinary_color(surface->specular) &&
           is_ordinary_color(surface->emission);
}

static void prepare_for_program(shading_state *surface, const material_key *key,
                                const rastra_settings *settings, pass_purpose purpose) {
    memset(surface, 0, offsetof(shading_state, maps));
    surface->key = *key;
    surface->method = METHOD_PROGRAM;
    surface->edges = shows_edges(key, settings, purpose);
    choose_varyings(surface, purpose);
    surface->plane_float4s +=
        PROGRAM_FLOAT4S + 3 * divide_up(key->program_item->program->linked->varying_words, 4);
}

void shading_state_prepare(shading_state *surface, const material_key *key, const rastra_settings *settings,
                           pass_purpose purpose) {
    if (key->program_item) {
        prepare_for_program(surface, key, settings, purpose);
        return;
    }

    static const rastra_overrides no_overrides = {0};
    const bool is_model = is_of_model(key->role);
    const rastra_overrides *overrides = key->role == ROLE_MODEL ? &settings->overrides : &no_overrides;
    const rastra_material *material = key->material;
    const shading_method method = choose_method(key, settings, purpose);

    surface->key = *key;
    surface->method = method;
    surface->faceted =
        key->filled && (key->shading == RASTRA_SHADING_FLAT || key->normals == NORMALS_OF_FACES);
    surface->linear = is_model && method != METHOD_NORMALS && material->model != RASTRA_MODEL_COOK_TORRANCE &&
                      (settings->linear || material->model != RASTRA_MODEL_CLASSIC);
    surface->tone_mapped =
        settings->tone_map == RASTRA_TONE_MAP_NEUTRAL ||
        (settings->tone_map == RASTRA_TONE_MAP_AUTO && method == METHOD_METALLIC_ROUGHNESS);
    surface->edges = shows_edges(key, settings, purpose);
    surface->toon_bands = key->shading == RASTRA_SHADING_TOON ? max_int(material->toon_bands, 1) : 0;
    const bool has_fragment_shader = material->shader && material->shader->fragment;
    surface->shader = has_fragment_shader && key->role != ROLE_OUTLINE ? material->shader : NULL;
    choose_colors(surface, overrides);
    choose_maps(surface, overrides);

    surface->separate_specular = surface->textured || uses_map(surface, MAP_SPECULAR);
    surface->tints_lights = tints_lights(surface);
    surface->needs_position = surface->shader || is_lit_per_pixel(method) || uses_map(surface, MAP_BUMP) ||
                              uses_map(surface, MAP_NORMAL);
    surface->needs_derivatives = surface->needs_position;
    for (uint32_t left = surface->map_set; left; left &= left - 1)
        surface->needs_derivatives |= depends_on_size(&surface->maps[__builtin_ctz(left)].sampler);
    choose_varyings(surface, purpose);

    /* glTF's lines and points without normals take no light, but still glow. */
    surface->adds_emission =
        method == METHOD_UNLIT && key->normals == NORMALS_NONE && key->shading != RASTRA_SHADING_UNLIT &&
        material->model == RASTRA_MODEL_METALLIC_ROUGHNESS && !material->emission_map.texture;
    surface->fogged = is_fogged(surface, settings, purpose);
    surface->needs_position |= surface->fogged;
    surface->is_plain =
        method == METHOD_UNLIT && !surface->fogged && !(surface->varyings & ~SLOTS(SLOT_NORMAL, 3));
}
