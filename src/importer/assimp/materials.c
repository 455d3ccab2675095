/* Assimp's materials and embedded images, as the library's. */
#include "base/exact_math.h"
#include "formats/io/side_file.h"
#include "formats/io/words.h"
#include "image/image.h"
#include "importer/assimp/reader.h"

#include <assimp/material.h>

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

/* Assimp turns about the middle of the texture, and the library about its corner. */
static void read_transform(const struct aiMaterial *material, unsigned type, map_message *map) {
    float t[5];
    if (aiGetMaterialFloatArray(material, _AI_MATKEY_UVTRANSFORM_BASE, type, 0, t, &(unsigned){5}) !=
        aiReturn_SUCCESS)
        return;
    const double degrees = t[4] * 180 / PI, sine = exact_sin(degrees), cosine = exact_cos(degrees);
    map->scale[0] = t[2];
    map->scale[1] = t[3];
    map->rotate = (float)degrees;
    map->offset[0] = (float)(t[0] + 0.5 * (1 - cosine + sine));
    map->offset[1] = (float)(t[1] + 0.5 * (1 - cosine - sine));
}

/* COLLADA's sets of coordinates have numbers, which 3ds Max starts at 1. Assimp keeps those numbers in the
 * materials, but packs each mesh's sets from 0. */
static int lowest_uv_set(const importer *work) {
    long lowest = LONG_MAX;
    const char *text = strcmp(work->extension, "dae") ? "" : work->model.at;
    for (const char *tag = strstr(text, "<input"); tag; tag = strstr(tag + 1, "<input")) {
        char attributes[512];
        snprintf(attributes, sizeof attributes, "%.*s", (int)strcspn(tag, ">"), tag);
        const char *set = strstr(attributes, "set=");
        while (set && !is_blank(set[-1])) /* "offset=" */
            set = strstr(set + 1, "set=");
        const long number = set && set[4] ? strtol(set + 5, NULL, 10) : 0;
        if (strstr(attributes, "TEXCOORD") && number < lowest)
            lowest = number;
    }
    return lowest >= 0 && lowest < AI_MAX_NUMBER_OF_TEXTURECOORDS ? (int)lowest : 0;
}

/* A set that the mesh lacks stands for its first. */
static uint32_t uv_set_of(const importer *work, const struct aiMaterial *material, enum aiTextureType type) {
    const int set = integer_or_zero(material, _AI_MATKEY_UVWSRC_BASE, type, 0);
    if (set <= work->lowest_uv_set || set - work->lowest_uv_set >= AI_MAX_NUMBER_OF_TEXTURECOORDS ||
        !work->mesh_in_hand->mTextureCoords[set - work->lowest_uv_set])
        return 0;
    if (set - work->lowest_uv_set > 1)
        send_warning(work, "a texture uses a third set of coordinates, and is drawn with the second");
    return 1;
}

static bool send_map(const importer *work, const struct aiMaterial *material, map_kind use,
                     enum aiTextureType type) {
    struct aiString name;
    if (aiGetMaterialString(material, _AI_MATKEY_TEXTURE_BASE, type, 0, &name) != aiReturn_SUCCESS ||
        !name.data[0])
        return false;
    map_message map = {.use = use,
                       .image = embedded_number(work->scene, name.data),
                       .uv_set = uv_set_of(work, material, type)};
    for (size_t axis = 0; axis < 2; axis++) {
        const int mode = integer_or_zero(
            material, axis ? _AI_MATKEY_MAPPINGMODE_V_BASE : _AI_MATKEY_MAPPINGMODE_U_BASE, type, 0);
        map.wrap[axis] = mode == aiTextureMapMode_Wrap     ? RASTRA_WRAP_REPEAT
                         : mode == aiTextureMapMode_Mirror ? RASTRA_WRAP_MIRROR
                                                           : RASTRA_WRAP_CLAMP;
    }
    read_transform(material, type, &map);
    send_map_message(work, &map, name.data);
    return true;
}

static bool has_map(const struct aiMaterial *material, enum aiTextureType type) {
    return aiGetMaterialTextureCount(material, type) > 0;
}

/* The physical materials of Maya and 3ds Max keep their colours under names of their own. */
static struct aiColor4D diffuse_of(const struct aiMaterial *material) {
    static const char keys[][48] = {"$clr.diffuse",
                                    "$raw.Maya|base_color",
                                    "$raw.Maya|baseColor",
                                    "$raw.3dsMax|Parameters|base_color",
                                    "$raw.3dsMax|main|basecolor",
                                    "$clr.base"};
    struct aiColor4D value;
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (aiGetMaterialColor(material, keys[i], 0, 0, &value) == aiReturn_SUCCESS)
            return value;
    return (struct aiColor4D){0.8f, 0.8f, 0.8f, 1};
}

/* In these formats a texture takes the place of the colour. */
static void send_classic_material(const importer *work, const struct aiMaterial *from) {
    const bool textured = has_map(from, aiTextureType_DIFFUSE) || has_map(from, aiTextureType_BASE_COLOR);
    const struct aiColor4D diffuse = diffuse_of(from);
    const float opacity = number_or(from, AI_MATKEY_OPACITY, diffuse.a);
    material_message message = {.vertex_color = textured ? RASTRA_VERTEX_COLOR_NONE
                                                         : RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE,
                                .diffuse = textured ? grey(0.9f) : rgb(diffuse),
                                .specular = color_scale(rgb(color_or(from, AI_MATKEY_COLOR_SPECULAR, 0)),
                                                        number_or(from, AI_MATKEY_SHININESS_STRENGTH, 1)),
                                .emission = rgb(color_or(from, AI_MATKEY_COLOR_EMISSIVE, 0)),
                                .shininess = number_or(from, AI_MATKEY_SHININESS, 0),
                                .opacity = opacity > 0 ? opacity : 1,
                                .normal_strength = 1,
                                .occlusion_strength = 1};
    /* COLLADA's constant effect is its emission alone. */
    if (!strcmp(work->extension, "dae") && !textured &&
        integer_or_zero(from, AI_MATKEY_SHADING_MODEL) == aiShadingMode_NoShading)
        message.diffuse = message.specular = grey(0);
    send_message(work, MESSAGE_MATERIAL, &message, sizeof message);
    if (!send_map(work, from, MAP_COLOR, aiTextureType_DIFFUSE))
        send_map(work, from, MAP_COLOR, aiTextureType_BASE_COLOR);
    send_map(work, from, MAP_SPECULAR, aiTextureType_SPECULAR);
    send_map(work, from, MAP_EMISSION, aiTextureType_EMISSIVE);
    send_map(work, from, MAP_OPACITY, aiTextureType_OPACITY);
    if (!send_map(work, from, MAP_NORMAL, aiTextureType_NORMALS))
        send_map(work, from, MAP_BUMP, aiTextureType_HEIGHT);
}

/* Assimp makes a material up where the file has none. */
static bool is_made_up(const importer *work, uint32_t number) {
    const struct aiMaterial *material = work->scene->mMaterials[number];
    return !has_map(material, aiTextureType_DIFFUSE) &&
           (text_is(material, AI_MATKEY_NAME, AI_DEFAULT_MATERIAL_NAME) ||
            text_is(material, AI_MATKEY_NAME, "%%%DEFAULT"));
}

bool send_materials(importer *work) {
    const struct aiScene *scene = work->scene;
    if (!allocated(&work->load, ARRAY_RESIZE(&work->material_numbers, scene->mNumMaterials)))
        return false;
    work->lowest_uv_set = lowest_uv_set(work);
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
        work->mesh_in_hand = scene->mMeshes[i];
        send_classic_material(work, scene->mMaterials[number]);
    }
    return true;
}
