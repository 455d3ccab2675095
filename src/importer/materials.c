/* Assimp's materials and embedded images, as the library's. */
#include "base/exact_math.h"
#include "formats/io/side_file.h"
#include "image/image.h"
#include "importer/importer.h"

#include <assimp/material.h>

/* OpenGL's names for filters, which glTF uses. */
enum { NEAREST = 9728, LINEAR = 9729 };

static float number_or(const struct aiMaterial *material, const char *key, unsigned type, unsigned index,
                       float fallback) {
    float value;
    return aiGetMaterialFloatArray(material, key, type, index, &value, &(unsigned){1}) == aiReturn_SUCCESS
               ? value
               : fallback;
}

/* Enums and switches are stored as bytes, which only this reads rightly. */
static int integer_or_zero(const struct aiMaterial *material, const char *key, unsigned type,
                           unsigned index) {
    int value = 0;
    return aiGetMaterialIntegerArray(material, key, type, index, &value, &(unsigned){1}) == aiReturn_SUCCESS
               ? value
               : 0;
}

static struct aiColor4D color_or(const struct aiMaterial *material, const char *key, unsigned type,
                                 unsigned index, float fallback) {
    struct aiColor4D value;
    return aiGetMaterialColor(material, key, type, index, &value) == aiReturn_SUCCESS
               ? value
               : (struct aiColor4D){fallback, fallback, fallback, 1};
}

static rastra_color rgb(struct aiColor4D color) {
    return (rastra_color){color.r, color.g, color.b};
}

static bool text_is(const struct aiMaterial *material, const char *key, unsigned type, unsigned index,
                    const char *expected) {
    struct aiString value;
    return aiGetMaterialString(material, key, type, index, &value) == aiReturn_SUCCESS &&
           !strcmp(value.data, expected);
}

/* Pixels that are not in a file's format go as a TGA, whose order of channels they have. */
static void send_image(const importer *work, const struct aiTexture *image) {
    const size_t pixel_bytes = 4 * (size_t)image->mWidth * image->mHeight;
    if (!pixel_bytes) {
        send_message(work, MESSAGE_IMAGE, image->pcData, image->mWidth);
        return;
    }
    const uint8_t header[18] = {[2] = 2,
                                [12] = (uint8_t)image->mWidth,
                                (uint8_t)(image->mWidth >> 8),
                                (uint8_t)image->mHeight,
                                (uint8_t)(image->mHeight >> 8),
                                32,
                                0x28};
    begin_message(work, MESSAGE_IMAGE, sizeof header + pixel_bytes);
    send_part(work, header, sizeof header);
    send_part(work, image->pcData, pixel_bytes);
    end_message(work, sizeof header + pixel_bytes);
}

static const char *last_name(const char *path) {
    const char *backslash = strrchr(base_name(path), '\\');
    return backslash ? backslash + 1 : base_name(path);
}

static uint32_t embedded_number(const struct aiScene *scene, const char *name) {
    for (uint32_t i = 0; i < scene->mNumTextures; i++)
        if (name[0] == '*' ? strtoul(name + 1, NULL, 10) == i
                           : !strcmp(last_name(scene->mTextures[i]->mFilename.data), last_name(name)))
            return i;
    return NOT_EMBEDDED;
}

/* For glTF, Assimp folds a turn about the centre and its flip of v into the offset. This takes the file's own
 * offset back out, and flips v exactly. */
static void read_transform(const importer *work, const struct aiMaterial *material, unsigned type,
                           map_message *map) {
    float t[5];
    if (aiGetMaterialFloatArray(material, _AI_MATKEY_UVTRANSFORM_BASE, type, 0, t, &(unsigned){5}) !=
        aiReturn_SUCCESS)
        return;
    const double degrees = (work->is_gltf ? -t[4] : t[4]) * 180 / PI;
    const double sine = exact_sin(degrees);
    const double cosine = exact_cos(degrees);
    const double own_u = t[0] - 0.5 * t[2] * (1 - cosine + sine);
    const double own_v = 0.5 * t[3] * (sine + cosine - 1) + 1 - t[3] - t[1];
    map->scale[0] = t[2];
    map->scale[1] = t[3];
    map->rotate = (float)degrees;
    map->offset[0] = (float)(work->is_gltf ? own_u + sine * t[3] : t[0] + 0.5 * (1 - cosine + sine));
    map->offset[1] = (float)(work->is_gltf ? 1 - cosine * t[3] - own_v : t[1] + 0.5 * (1 - cosine - sine));
}

static bool send_map(const importer *work, const struct aiMaterial *material, map_kind use,
                     enum aiTextureType type) {
    struct aiString name;
    if (aiGetMaterialString(material, _AI_MATKEY_TEXTURE_BASE, type, 0, &name) != aiReturn_SUCCESS ||
        !name.data[0])
        return false;
    const int minify = integer_or_zero(material, "$tex.mappingfiltermin", type, 0);
    const int magnify = integer_or_zero(material, "$tex.mappingfiltermag", type, 0);
    map_message map = {.use = use,
                       .image = embedded_number(work->scene, name.data),
                       .uv_set = integer_or_zero(material, _AI_MATKEY_UVWSRC_BASE, type, 0) > 0,
                       .minify = minify == NEAREST  ? RASTRA_FILTER_NEAREST
                                 : minify == LINEAR ? RASTRA_FILTER_LINEAR
                                                    : RASTRA_FILTER_TRILINEAR,
                       .magnify = magnify == NEAREST ? RASTRA_FILTER_NEAREST : RASTRA_FILTER_LINEAR};
    for (size_t axis = 0; axis < 2; axis++) {
        const int mode = integer_or_zero(
            material, axis ? _AI_MATKEY_MAPPINGMODE_V_BASE : _AI_MATKEY_MAPPINGMODE_U_BASE, type, 0);
        map.wrap[axis] = mode == aiTextureMapMode_Wrap     ? RASTRA_WRAP_REPEAT
                         : mode == aiTextureMapMode_Mirror ? RASTRA_WRAP_MIRROR
                                                           : RASTRA_WRAP_CLAMP;
    }
    read_transform(work, material, type, &map);
    send_map_message(work, &map, name.data);
    return true;
}

static bool has_map(const struct aiMaterial *material, enum aiTextureType type) {
    return aiGetMaterialTextureCount(material, type) > 0;
}

static void send_gltf_material(const importer *work, const struct aiMaterial *from) {
    const struct aiColor4D base = color_or(from, AI_MATKEY_COLOR_DIFFUSE, 1);
    const float glossiness = number_or(from, AI_MATKEY_GLOSSINESS_FACTOR, -1);
    const float transmission = number_or(from, AI_MATKEY_TRANSMISSION_FACTOR, 0);
    const bool unlit = integer_or_zero(from, AI_MATKEY_SHADING_MODEL) == aiShadingMode_Unlit;
    const bool blended = text_is(from, "$mat.gltf.alphaMode", 0, 0, "BLEND") || transmission > 0;
    const material_message message = {
        .model = unlit ? RASTRA_MODEL_UNLIT : RASTRA_MODEL_METALLIC_ROUGHNESS,
        .vertex_color = RASTRA_VERTEX_COLOR_MULTIPLY,
        .alpha_mode = blended                                              ? RASTRA_ALPHA_BLEND
                      : text_is(from, "$mat.gltf.alphaMode", 0, 0, "MASK") ? RASTRA_ALPHA_MASK
                                                                           : RASTRA_ALPHA_OPAQUE,
        .single_sided = !integer_or_zero(from, AI_MATKEY_TWOSIDED),
        .sheen = rgb(color_or(from, AI_MATKEY_SHEEN_COLOR_FACTOR, 0)),
        .diffuse = rgb(base),
        .emission = rgb(color_or(from, AI_MATKEY_COLOR_EMISSIVE, 0)),
        .metallic = glossiness < 0 ? number_or(from, AI_MATKEY_METALLIC_FACTOR, 1) : 0,
        .roughness = glossiness < 0 ? number_or(from, AI_MATKEY_ROUGHNESS_FACTOR, 1) : 1 - glossiness,
        .opacity = base.a * (1 - 0.7f * transmission), /* glass, without its refraction */
        .alpha_cutoff = number_or(from, "$mat.gltf.alphaCutoff", 0, 0, 0.5f),
        .normal_strength = number_or(from, "$tex.scale", aiTextureType_NORMALS, 0, 1),
        .occlusion_strength = number_or(from, "$tex.file.strength", aiTextureType_LIGHTMAP, 0,
                                        number_or(from, "$tex.strength", aiTextureType_LIGHTMAP, 0, 1))};
    send_message(work, MESSAGE_MATERIAL, &message, sizeof message);
    send_map(work, from, MAP_COLOR, aiTextureType_DIFFUSE);
    send_map(work, from, MAP_EMISSION, aiTextureType_EMISSIVE);
    send_map(work, from, MAP_NORMAL, aiTextureType_NORMALS);
    send_map(work, from, MAP_OCCLUSION, aiTextureType_LIGHTMAP);
    if (!send_map(work, from, MAP_METAL_ROUGH, aiTextureType_UNKNOWN))
        send_map(work, from, MAP_METAL_ROUGH, aiTextureType_METALNESS);
}

/* In these formats a texture takes the place of the colour. */
static void send_classic_material(const importer *work, const struct aiMaterial *from) {
    const bool textured = has_map(from, aiTextureType_DIFFUSE) || has_map(from, aiTextureType_BASE_COLOR);
    const struct aiColor4D diffuse = color_or(from, AI_MATKEY_COLOR_DIFFUSE, 0.8f);
    const float opacity = number_or(from, AI_MATKEY_OPACITY, diffuse.a);
    const material_message message = {
        .vertex_color = textured ? RASTRA_VERTEX_COLOR_NONE : RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE,
        .diffuse = textured ? grey(0.9f) : rgb(diffuse),
        .specular = color_scale(rgb(color_or(from, AI_MATKEY_COLOR_SPECULAR, 0)),
                                number_or(from, AI_MATKEY_SHININESS_STRENGTH, 1)),
        .emission = rgb(color_or(from, AI_MATKEY_COLOR_EMISSIVE, 0)),
        .shininess = number_or(from, AI_MATKEY_SHININESS, 0),
        .opacity = opacity > 0 ? opacity : 1,
        .normal_strength = 1,
        .occlusion_strength = 1};
    send_message(work, MESSAGE_MATERIAL, &message, sizeof message);
    if (!send_map(work, from, MAP_COLOR, aiTextureType_DIFFUSE))
        send_map(work, from, MAP_COLOR, aiTextureType_BASE_COLOR);
    send_map(work, from, MAP_SPECULAR, aiTextureType_SPECULAR);
    send_map(work, from, MAP_EMISSION, aiTextureType_EMISSIVE);
    send_map(work, from, MAP_OPACITY, aiTextureType_OPACITY);
    if (!send_map(work, from, MAP_NORMAL, aiTextureType_NORMALS))
        send_map(work, from, MAP_BUMP, aiTextureType_HEIGHT);
}

/* Assimp makes a material up where the file has none. For glTF it is the last. */
static bool is_made_up(const importer *work, uint32_t number) {
    const struct aiMaterial *material = work->scene->mMaterials[number];
    if (work->is_gltf)
        return number + 1 == work->scene->mNumMaterials;
    return !has_map(material, aiTextureType_DIFFUSE) &&
           (text_is(material, AI_MATKEY_NAME, AI_DEFAULT_MATERIAL_NAME) ||
            text_is(material, AI_MATKEY_NAME, "%%%DEFAULT") || !strcmp(work->extension, "off"));
}

bool send_materials(importer *work) {
    const struct aiScene *scene = work->scene;
    work->is_gltf = scene->mNumMaterials && text_is(scene->mMaterials[scene->mNumMaterials - 1],
                                                    "$mat.gltf.alphaMode", 0, 0, "OPAQUE");
    if (!allocated(&work->load, ARRAY_RESIZE(&work->material_numbers, scene->mNumMaterials)))
        return false;
    for (uint32_t i = 0; i < scene->mNumTextures; i++)
        send_image(work, scene->mTextures[i]);
    for (uint32_t i = 0; i < scene->mNumMaterials; i++)
        work->material_numbers.items[i] = NO_MATERIAL;
    for (uint32_t i = 0, sent = 0; i < scene->mNumMeshes; i++) {
        const uint32_t number = scene->mMeshes[i]->mMaterialIndex;
        if (number >= scene->mNumMaterials || work->material_numbers.items[number] != NO_MATERIAL ||
            is_made_up(work, number))
            continue;
        work->material_numbers.items[number] = sent++;
        (work->is_gltf ? send_gltf_material : send_classic_material)(work, scene->mMaterials[number]);
    }
    return true;
}
