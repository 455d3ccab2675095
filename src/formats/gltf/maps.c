/* Textures, with their images, samplers and transforms. glTF's v runs down an image and Rastra's up, so the
 * meshes' coordinates are flipped, and the transforms to match. */
#include "base/exact_math.h"
#include "formats/gltf/reader.h"

#include <stdio.h>

/* OpenGL's names. */
enum {
    GL_NEAREST = 9728,
    GL_LINEAR = 9729,
    GL_NEAREST_MIPMAP_NEAREST = 9984,
    GL_CLAMP_TO_EDGE = 33071,
    GL_MIRRORED_REPEAT = 33648
};

static void read_sampler(document *doc, const json_t *sampler, rastra_map *map) {
    const uint64_t minify = get_size(doc, sampler, "minFilter", 0);
    static const rastra_filter mipmapped[] = {RASTRA_FILTER_NEAREST_MIPMAP_NEAREST,
                                              RASTRA_FILTER_LINEAR_MIPMAP_NEAREST,
                                              RASTRA_FILTER_NEAREST_MIPMAP_LINEAR};
    if (minify == GL_NEAREST || minify == GL_LINEAR)
        map->minify = minify == GL_NEAREST ? RASTRA_FILTER_NEAREST : RASTRA_FILTER_LINEAR;
    else if (minify - GL_NEAREST_MIPMAP_NEAREST < COUNT_OF(mipmapped))
        map->minify = mipmapped[minify - GL_NEAREST_MIPMAP_NEAREST];

    map->magnify =
        get_size(doc, sampler, "magFilter", 0) == GL_NEAREST ? RASTRA_FILTER_NEAREST : RASTRA_FILTER_LINEAR;
    for (size_t axis = 0; axis < 2; axis++) {
        const uint64_t wrap = get_size(doc, sampler, axis ? "wrapT" : "wrapS", 0);
        map->wrap[axis] = wrap == GL_CLAMP_TO_EDGE     ? RASTRA_WRAP_CLAMP
                          : wrap == GL_MIRRORED_REPEAT ? RASTRA_WRAP_MIRROR
                                                       : RASTRA_WRAP_REPEAT;
    }
}

static float bounded(double value) {
    return (float)clamp_double(value, -1e9, 1e9);
}

/* With c and s the cosine and sine, and the scale taken first, the file means u' = c u + s v + x and
 * v' = -s u + c v + y. Putting 1 - v for each v reverses the turn, and moves the offset. */
void set_texture_transform(rastra_map *map, const double offset[2], const double scale[2], double rotation) {
    map->rotate = bounded(rotation * (180 / PI));
    map->offset[0] = bounded(offset[0] + exact_sin(map->rotate) * scale[1]);
    map->offset[1] = bounded(1 - offset[1] - exact_cos(map->rotate) * scale[1]);
    for (size_t axis = 0; axis < 2; axis++) /* to a map, 0 would mean 1 */
        map->scale[axis] = fabs(scale[axis]) > 1e-20 ? bounded(scale[axis]) : 1e-20f;
}

static void read_transform(document *doc, const json_t *json, rastra_map *map) {
    double offset[2] = {0, 0}, scale[2] = {1, 1};
    get_numbers(doc, json, "offset", 2, offset);
    get_numbers(doc, json, "scale", 2, scale);
    set_texture_transform(map, offset, scale, get_number(doc, json, "rotation", 0));
}

/* A set keeps its own number if it can, so that the variants of a primitive agree. */
static int plan_coordinates(document *doc, const json_t *info, uint64_t set, uv_plan *plan) {
    for (size_t i = 0; i < UV_SETS; i++) {
        const size_t slot = (size_t)((set + i) % UV_SETS);
        if (plan->sets[slot] && plan->sets[slot] != set + 1)
            continue;
        plan->sets[slot] = set + 1;
        return (int)slot;
    }
    warn_value(doc, info, "texCoord", "a material can use only %d sets of coordinates", UV_SETS);
    return 0;
}

/* The best of its images comes first. */
static size_t choose_image(gltf_reader *reader, const json_t *texture) {
    document *doc = reader->doc;
    const json_t *const owners[] = {get_extension(doc, texture, "EXT_texture_webp"), texture,
                                    get_extension(doc, texture, "KHR_texture_basisu"),
                                    get_extension(doc, texture, "MSFT_texture_dds")};
    for (size_t i = 0; i < COUNT_OF(owners); i++)
        if (has_key(owners[i], "source"))
            return get_index(doc, owners[i], "source", reader->all.images);

    if (get_extension(doc, texture, "EXT_texture_avif"))
        warn_value(doc, texture, NULL,
                   "this is left out, as EXT_texture_avif cannot be decoded; convert the images to PNG, as "
                   "'gltf-transform png --formats \"*\" IN OUT' does");
    else
        warn_value(doc, texture, NULL, "this is left out, as it has no image");
    return NOT_FOUND;
}

/* False if there is none to be had, which may have been forgiven. */
static bool request_image(gltf_reader *reader, size_t number, bool srgb, rastra_map *map) {
    document *doc = reader->doc;
    const json_t *image = item_of(reader->all.images, number);
    const char *uri = get_text(doc, image, "uri", "");
    if (doc->failed || !image)
        return false;
    if (*uri && !is_data_uri(uri)) {
        const bool found = texture_batch_add_file(&reader->textures, doc->in, uri, srgb, map);
        return went_well(doc, found || loader_forgive(reader->load)) && found;
    }
    bytes *content = &reader->images[number];
    if (!content->at &&
        !(*uri ? read_data_uri(reader, image, content)
               : read_view(reader, require_index(doc, image, "bufferView", reader->all.views), content)))
        return false;
    char name[700];
    snprintf(name, sizeof name, "%.600s: images[%zu]", doc->in->name, number);
    return went_well(doc, texture_batch_add_bytes(&reader->textures, reader->load, name, content->at,
                                                  content->size, srgb, map));
}

const json_t *read_map(gltf_reader *reader, const json_t *owner, const char *key, bool srgb,
                       uv_plan *coordinates, rastra_map *map) {
    document *doc = reader->doc;
    const json_t *info = get_object(doc, owner, key);
    const json_t *texture =
        item_of(reader->all.textures, get_index(doc, info, "index", reader->all.textures));
    if (!texture)
        return NULL;
    const json_t *transform_json = get_extension(doc, info, "KHR_texture_transform");
    const uint64_t set = get_size(doc, transform_json, "texCoord", get_size(doc, info, "texCoord", 0));
    *map = (rastra_map){.uv_set = plan_coordinates(doc, info, set, coordinates)};
    read_sampler(doc, item_of(reader->all.samplers, get_index(doc, texture, "sampler", reader->all.samplers)),
                 map);
    if (transform_json)
        read_transform(doc, transform_json, map);
    had_memory(doc, name_table_set(&reader->map_numbers, address_text(info).text, reader->maps.count) &&
                        ARRAY_PUSH(&reader->maps, map));
    request_image(reader, choose_image(reader, texture), srgb, map);
    return info;
}
