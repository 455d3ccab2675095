/* KHR_animation_pointer, for materials, cameras and lights. Those of a file's values that together give one
 * of Rastra's make up a property of the rig. */
#include "formats/gltf/material_reader.h"
#include "image/image.h"

#include <stdio.h>

#define DEGREES (180 / PI)

/* One value of the file, by its path from the object that has it. */
typedef struct member {
    const char *path;
    size_t width;
    float usual;
} member;

enum { MOST_MEMBERS = 6 };

typedef struct property_kind {
    property_setter *set;
    member members[MOST_MEMBERS];
    size_t offset; /* of the field in a material or its lobes */
    bool is_lobe;
} property_kind;

static rastra_color color_of(const float *values) {
    return (rastra_color){max_float(values[0], 0), max_float(values[1], 0), max_float(values[2], 0)};
}

static void set_share(rig *model, const rig_property *p) {
    (void)model;
    *(float *)p->field = (float)clamp_double(p->now[0], 0, 1);
}

static void set_number(rig *model, const rig_property *p) {
    (void)model;
    *(float *)p->field = (float)clamp_double(p->now[0], 0, 1e15);
}

static void set_angle(rig *model, const rig_property *p) {
    (void)model;
    *(float *)p->field = (float)clamp_double(p->now[0] * DEGREES, -1e9, 1e9);
}

static void set_color(rig *model, const rig_property *p) {
    (void)model;
    *(rastra_color *)p->field = color_of(p->now);
}

static void set_emission(rig *model, const rig_property *p) {
    (void)model;
    *(rastra_color *)p->field = color_scale(color_of(p->now), (float)clamp_double(p->now[3], 0, 1e9));
}

static void set_base_color(rig *model, const rig_property *p) {
    (void)model;
    rastra_material *material = p->field;
    material->ambient = material->diffuse = color_of(p->now);
    material->opacity = (float)clamp_double(p->now[3], 0, 1);
}

static void set_transform(rig *model, const rig_property *p) {
    (void)model;
    set_texture_transform(p->field, (const double[]){p->now[0], p->now[1]},
                          (const double[]){p->now[2], p->now[3]}, p->now[4]);
}

static void set_lights(rig *model, const rig_property *p) {
    const float *now = p->now;
    const light_values values = {{now[0], now[1], now[2]}, now[3], now[4], now[5], now[6]};
    for (size_t i = 0; i < model->lights.count; i++)
        if (model->lights.items[i].source == p->source)
            set_light_values(&model->lights.items[i].light, &values);
}

static void set_cameras(rig *model, const rig_property *p) {
    for (size_t i = 0; i < model->cameras.count; i++) {
        rastra_camera *lens = &model->cameras.items[i].lens;
        if (model->cameras.items[i].source != p->source)
            continue;

        const bool is_flat = lens->projection == RASTRA_ORTHOGRAPHIC;
        const float *own = is_flat ? &p->now[3] : p->now;
        lens->fov = is_flat ? 0 : own[0] * DEGREES;
        lens->top = is_flat ? fabsf(own[0]) : 0;
        lens->bottom = -lens->top;
        lens->near_plane = own[1] > 0 ? own[1] : lens->near_plane;
        lens->far_plane = own[2];
    }
}

/* clang-format off */
#define PBR "pbrMetallicRoughness/"
#define LOBE "extensions/KHR_materials_"
#define OWN(field) offsetof(rastra_material, field), false
#define OF_LOBES(field) offsetof(rastra_lobes, field), true

static const property_kind light_kind = {set_lights, .members = {{"color", 3, 1}, {"intensity", 1, 1}, {"range", 1, 0},
    {"spot/innerConeAngle", 1, 0}, {"spot/outerConeAngle", 1, (float)PI / 4}}};
static const property_kind camera_kind = {set_cameras, .members = {
    {"perspective/yfov", 1, 0}, {"perspective/znear", 1, 0}, {"perspective/zfar", 1, 0},
    {"orthographic/ymag", 1, 1}, {"orthographic/znear", 1, 0}, {"orthographic/zfar", 1, 0}}};

static const property_kind material_kinds[] = {
    {set_base_color, {{PBR "baseColorFactor", 4, 1}}, 0, false},
    {set_emission, {{"emissiveFactor", 3, 0}, {LOBE "emissive_strength/emissiveStrength", 1, 1}}, OWN(emission)},
    {set_share,  {{PBR "metallicFactor", 1, 1}},                          OWN(metallic)},
    {set_share,  {{PBR "roughnessFactor", 1, 1}},                         OWN(roughness)},
    {set_number, {{"alphaCutoff", 1, 0.5f}},                              OWN(alpha_cutoff)},
    {set_number, {{"normalTexture/scale", 1, 1}},                         OWN(normal_strength)},
    {set_share,  {{"occlusionTexture/strength", 1, 1}},                   OWN(occlusion_strength)},
    {set_color,  {{LOBE "sheen/sheenColorFactor", 3, 0}},                 OWN(sheen)},
    {set_share,  {{LOBE "sheen/sheenRoughnessFactor", 1, 0}},             OF_LOBES(sheen_roughness)},
    {set_number, {{LOBE "ior/ior", 1, 1.5f}},                             OF_LOBES(ior)},
    {set_share,  {{LOBE "specular/specularFactor", 1, 1}},                OF_LOBES(specular_strength)},
    {set_color,  {{LOBE "specular/specularColorFactor", 3, 1}},           OF_LOBES(specular_color)},
    {set_share,  {{LOBE "clearcoat/clearcoatFactor", 1, 0}},              OF_LOBES(clearcoat)},
    {set_share,  {{LOBE "clearcoat/clearcoatRoughnessFactor", 1, 0}},     OF_LOBES(clearcoat_roughness)},
    {set_number, {{LOBE "clearcoat/clearcoatNormalTexture/scale", 1, 1}}, OF_LOBES(clearcoat_normal_strength)},
    {set_share,  {{LOBE "anisotropy/anisotropyStrength", 1, 0}},          OF_LOBES(anisotropy)},
    {set_angle,  {{LOBE "anisotropy/anisotropyRotation", 1, 0}},          OF_LOBES(anisotropy_rotation)},
    {set_share,  {{LOBE "iridescence/iridescenceFactor", 1, 0}},          OF_LOBES(iridescence)},
    {set_number, {{LOBE "iridescence/iridescenceIor", 1, 1.3f}},          OF_LOBES(iridescence_ior)},
    {set_number, {{LOBE "iridescence/iridescenceThicknessMinimum", 1, 100}}, OF_LOBES(iridescence_thinnest)},
    {set_number, {{LOBE "iridescence/iridescenceThicknessMaximum", 1, 400}}, OF_LOBES(iridescence_thickest)},
    {set_share,  {{LOBE "transmission/transmissionFactor", 1, 0}},        OF_LOBES(transmission)},
    {set_number, {{LOBE "volume/thicknessFactor", 1, 0}},                 OF_LOBES(thickness)},
    {set_number, {{LOBE "volume/attenuationDistance", 1, 0}},             OF_LOBES(attenuation_distance)},
    {set_color,  {{LOBE "volume/attenuationColor", 3, 1}},                OF_LOBES(attenuation_color)}};

#define TRANSFORM "extensions/KHR_texture_transform/"
static const property_kind transform_kind = {set_transform, .members = {
    {TRANSFORM "offset", 2, 0}, {TRANSFORM "scale", 2, 1}, {TRANSFORM "rotation", 1, 0}}};
/* clang-format on */

size_t take_pointer_index(const char **pointer, const char *list_path, const json_t *list) {
    if (strncmp(*pointer, list_path, strlen(list_path)) != 0)
        return NOT_FOUND;
    char *end;
    const unsigned long long number = strtoull(*pointer + strlen(list_path), &end, 10);
    if (*end != '/' || number >= json_array_size(list))
        return NOT_FOUND;
    *pointer = end + 1;
    return (size_t)number;
}

/* Follows the first `length` bytes of a path. */
static const json_t *follow(const json_t *from, const char *path, size_t length) {
    for (size_t at = 0; from && at < length;) {
        const size_t step = strcspn(path + at, "/");
        from = json_object_getn(from, path + at, step);
        at += step + 1;
    }
    return from;
}

typedef struct property_place {
    const json_t *owner;
    const char *path; /* from there */
    rig_property start;
} property_place;

static bool add_property(gltf_reader *reader, const property_kind *kind, const property_place *place) {
    rig_property added = place->start;
    added.set = kind->set;
    float *next = added.rest;
    for (const member *each = kind->members; each < kind->members + MOST_MEMBERS && each->path; each++) {
        const json_t *given = follow(place->owner, each->path, strlen(each->path));
        for (size_t i = 0; i < each->width; i++) {
            const json_t *number = each->width > 1 ? item_of(given, i) : given;
            *next++ = json_is_number(number) ? (float)clamp_double(json_number_value(number), -1e30, 1e30)
                                             : each->usual;
        }
    }
    return ARRAY_PUSH(&reader->model->properties, added);
}

/* True if the path is that of one of the kind's members. */
static bool aim_within(gltf_reader *reader, const property_kind *kind, const property_place *place,
                       channel *aimed) {
    size_t first = 0;
    const member *found = kind->members;
    for (; found < kind->members + MOST_MEMBERS && found->path && strcmp(found->path, place->path) != 0;
         found++)
        first += found->width;
    if (found == kind->members + MOST_MEMBERS || !found->path)
        return false;

    char key[2 * sizeof(address_key)];
    snprintf(key, sizeof key, "%s %s", address_text(place->owner).text, address_text(kind).text);
    const size_t count = reader->model->properties.count;
    if (name_table_find(&reader->properties, key) == NOT_FOUND)
        had_memory(reader->doc,
                   add_property(reader, kind, place) && name_table_set(&reader->properties, key, count));
    *aimed = (channel){.node = (uint32_t)name_table_find(&reader->properties, key),
                       .path = PATH_PROPERTY,
                       .first = first,
                       .width = found->width};
    return true;
}

static bool aim_at_material(gltf_reader *reader, size_t number, const char *path, channel *aimed) {
    const gltf_material *material = &reader->materials[number];
    const json_t *json = item_of(reader->all.materials, number);
    const char *transform_path = strstr(path, TRANSFORM);
    if (!material->made)
        return true;

    if (transform_path) {
        const json_t *info = follow(json, path, (size_t)(transform_path - path));
        const size_t map = name_table_find(&reader->map_numbers, address_text(info).text);
        return map == NOT_FOUND ||
               aim_within(reader, &transform_kind,
                          &(property_place){info, transform_path, {.field = reader->maps.items[map]}}, aimed);
    }

    for (const property_kind *kind = material_kinds; kind < material_kinds + COUNT_OF(material_kinds);
         kind++) {
        char *holder = kind->is_lobe ? (char *)material->made->lobes : (char *)material->made;
        if (holder &&
            aim_within(reader, kind, &(property_place){json, path, {.field = holder + kind->offset}}, aimed))
            return true;
    }
    return false;
}

bool aim_at_property(gltf_reader *reader, const json_t *target, const char *pointer, channel *aimed) {
    const char *path = pointer;
    const size_t material = take_pointer_index(&path, "/materials/", reader->all.materials);
    const size_t camera = take_pointer_index(&path, "/cameras/", reader->all.cameras);
    const size_t light =
        take_pointer_index(&path, "/extensions/KHR_lights_punctual/lights/", reader->all.lights);

    /* The picture's proportions win over a camera's. */
    bool is_known = camera != NOT_FOUND && (strstr(path, "/aspectRatio") || strstr(path, "/xmag"));
    if (material != NOT_FOUND)
        is_known = aim_at_material(reader, material, path, aimed);
    else if (camera != NOT_FOUND)
        is_known |= aim_within(
            reader, &camera_kind,
            &(property_place){item_of(reader->all.cameras, camera), path, {.source = (uint32_t)camera}},
            aimed);
    else if (light != NOT_FOUND)
        is_known = aim_within(
            reader, &light_kind,
            &(property_place){item_of(reader->all.lights, light), path, {.source = (uint32_t)light}}, aimed);
    return is_known ? !reader->doc->failed
                    : warn_value(reader->doc, target, NULL, "the animation of %.200s is left out", pointer);
}
