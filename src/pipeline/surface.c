#include "pipeline/surface.h"

#include "base/exact_math.h"
#include "image/image.h"
#include "image/texture.h"

sampler sampler_of(const rastra_map *map, bool srgb) {
    sampler made = {.texture = map->texture, .map = map, .srgb = srgb};
    made.coordinates = map->texture->depth > 1 ? SLOT_SOLID : map->uv_set ? SLOT_UV2 : SLOT_UV;
    const vec3 scale = {map->scale[0] != 0 ? map->scale[0] : 1, map->scale[1] != 0 ? map->scale[1] : 1,
                        map->scale[2] != 0 ? map->scale[2] : 1};
    const vec3 offset = vec3_from_floats(map->offset);
    const double sine = map->rotate != 0 ? exact_sin(map->rotate) : 0,
                 cosine = map->rotate != 0 ? exact_cos(map->rotate) : 1;
    const matrix placement =
        matrix_from_rows((vec3){cosine * scale.x, -sine * scale.y, 0},
                         (vec3){sine * scale.x, cosine * scale.y, 0}, (vec3){0, 0, scale.z}, offset);
    made.placement = transform_from_matrix(&placement);
    made.transformed =
        map->rotate != 0 || !vec3_is_zero(offset) || !vec3_is_zero(vec3_sub(scale, (vec3){1, 1, 1}));
    return made;
}

static bool has_relief(const rastra_material *material) {
    return material->bump_map.texture || material->normal_map.texture;
}

bool look_has_own_back(const look *of) {
    return of->material->back || of->material->normal_map.texture;
}

static method choose_method(const look *from, const rastra_settings *settings, purpose wanted) {
    const rastra_material *material = from->material;
    if (from->role == ROLE_GROUND)
        return METHOD_SHADOW_ONLY;
    if (wanted == PURPOSE_DEPTH || from->role == ROLE_OUTLINE || !from->has_normals ||
        from->shading == RASTRA_SHADING_UNLIT)
        return METHOD_UNLIT;
    if (from->shading == RASTRA_SHADING_NORMALS)
        return METHOD_NORMALS;
    if (material->model == RASTRA_MODEL_UNLIT)
        return METHOD_UNLIT;
    if (from->shading == RASTRA_SHADING_TOON)
        return METHOD_LIT;
    if (material->model == RASTRA_MODEL_METALLIC_ROUGHNESS)
        return METHOD_METALLIC_ROUGHNESS;
    /* Shadows and occlusion vary within a triangle. */
    return from->shading == RASTRA_SHADING_PHONG || settings->shadows || settings->occlusion
               ? METHOD_LIT
               : METHOD_LIT_EARLY;
}

static void choose_colors(surface *made, const rastra_overrides *overrides) {
    const rastra_material *material = made->look.material,
                          *side = made->look.back && material->back ? material->back : material;
    made->ambient = side->ambient;
    made->diffuse = made->look.role == ROLE_OUTLINE ? material->outline_color : side->diffuse;
    made->specular = side->specular;
    made->emission = side->emission;
    made->opacity = material->opacity;
    made->highlight = power_of((overrides->has_shininess ? overrides->shininess : side->shininess) / 2);

    made->vertex_color = material->vertex_color;
    if (made->look.shading == RASTRA_SHADING_UNLIT && !made->vertex_color && made->look.has_colors)
        made->vertex_color = RASTRA_VERTEX_COLOR_DIFFUSE;
    if (!made->look.has_colors && made->vertex_color == RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE)
        made->ambient = made->diffuse;
    if (!(made->look.has_colors || (material->shader && material->shader->vertex)) ||
        made->look.role == ROLE_OUTLINE || overrides->has_color)
        made->vertex_color = RASTRA_VERTEX_COLOR_NONE;
    if (overrides->has_color)
        made->ambient = made->diffuse = made->linear ? color_to_linear(overrides->color) : overrides->color;
}

static void choose_maps(surface *made, const rastra_overrides *overrides) {
    const rastra_material *material = made->look.material;
    const method how = made->method;
    const bool physical = how == METHOD_METALLIC_ROUGHNESS,
               lit = physical || how == METHOD_LIT || how == METHOD_LIT_EARLY;
    const bool per_pixel = made->look.filled && (physical || how == METHOD_LIT || how == METHOD_NORMALS);
    const rastra_map *const maps[MAP_KINDS] = {
        [MAP_COLOR] = (how != METHOD_NORMALS && !overrides->has_color) || made->look.layered
                          ? &material->texture
                          : NULL,
        [MAP_SPECULAR] = lit && !physical ? &material->specular_map : NULL,
        [MAP_EMISSION] = lit ? &material->emission_map : NULL,
        [MAP_OPACITY] = made->look.layered ? &material->opacity_map : NULL,
        [MAP_BUMP] = per_pixel ? &material->bump_map : NULL,
        [MAP_NORMAL] = per_pixel ? &material->normal_map : NULL,
        [MAP_METAL_ROUGH] = physical ? &material->metallic_roughness_map : NULL,
        [MAP_OCCLUSION] = physical || how == METHOD_LIT ? &material->occlusion_map : NULL};
    for (map_kind kind = 0; kind < MAP_KINDS; kind++) {
        made->maps[kind].texture = NULL;
        if (maps[kind] && maps[kind]->texture && !overrides->no_textures && made->look.role != ROLE_OUTLINE)
            made->maps[kind] = sampler_of(maps[kind], made->linear && kind <= MAP_EMISSION);
    }
    if (overrides->no_textures && material->emission_map.texture)
        made->emission = grey(0);
}

static uint32_t slot_run(slot first, int count) {
    return ((1u << count) - 1) << first;
}

static void choose_slots(surface *made, purpose wanted) {
    const bool early = made->method == METHOD_LIT_EARLY;
    uint32_t set = made->needs_normal || wanted == PURPOSE_PICTURE_AND_NORMALS ? slot_run(SLOT_NORMAL, 3) : 0;
    for (const sampler *map = made->maps; map < made->maps + MAP_KINDS; map++)
        if (map->texture)
            set |= slot_run(map->coordinates, map->coordinates == SLOT_SOLID ? 3 : 2);
    if (made->vertex_color && !early)
        set |= slot_run(SLOT_COLOR, 3);
    if (made->vertex_color && made->look.layered)
        set |= slot_run(SLOT_COLOR + 3, 1);
    if (made->shader)
        set |= slot_run(SLOT_UV, 2) |
               slot_run(SLOT_CUSTOM, clamp_int(made->shader->varyings, 0, RASTRA_MAX_VARYINGS));
    if (early)
        set |= slot_run(SLOT_BASE, made->separate_shine ? 6 : 3);
    if (made->edges)
        set |= slot_run(SLOT_EDGE, 3);

    made->slot_set = set;
    made->slot_count = 0;
    for (; set; set &= set - 1)
        made->slots[made->slot_count++] = (uint8_t)__builtin_ctz(set);
    made->record_quads = divide_up(RECORD_VARYINGS + 3 * made->slot_count, 4);
}

void surface_prepare(surface *made, const look *from, const rastra_settings *settings, purpose wanted) {
    static const rastra_overrides none = {0};
    const rastra_overrides *overrides = from->role == ROLE_MODEL ? &settings->overrides : &none;
    const rastra_material *material = from->material;
    const method how = made->method = choose_method(from, settings, wanted);
    made->look = *from;
    made->faceted = from->filled && from->shading == RASTRA_SHADING_FLAT;
    made->linear = from->role == ROLE_MODEL && how != METHOD_NORMALS &&
                   (settings->linear || material->model != RASTRA_MODEL_CLASSIC);
    made->tone_mapped = settings->tone_map == RASTRA_TONE_MAP_AUTO
                            ? how == METHOD_METALLIC_ROUGHNESS
                            : settings->tone_map == RASTRA_TONE_MAP_NEUTRAL;
    made->edges = settings->edges && from->filled && from->role == ROLE_MODEL && wanted != PURPOSE_DEPTH;
    made->bands = from->shading == RASTRA_SHADING_TOON ? max_int(material->toon_bands, 1) : 0;
    made->shader = material->shader && material->shader->fragment && from->role != ROLE_OUTLINE
                       ? material->shader
                       : NULL;
    choose_colors(made, overrides);
    choose_maps(made, overrides);
    made->separate_shine =
        how != METHOD_LIT_EARLY || made->maps[MAP_COLOR].texture || made->maps[MAP_SPECULAR].texture;
    made->needs_normal = made->shader || (how != METHOD_UNLIT && how != METHOD_LIT_EARLY);
    made->needs_position =
        made->needs_normal && (how != METHOD_NORMALS || made->shader || has_relief(material));
    choose_slots(made, wanted);
}
