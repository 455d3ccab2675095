/* The textures of a scene file, and how they are sampled. */
#include "formats/image/read.h"
#include "formats/scene/reader.h"

static bool keep_texture(scene_reader *reader, const tree *at, rastra_texture *made, rastra_map *map) {
    if (!made)
        return blame_node(reader, at);
    map->texture = made;
    if (ARRAY_PUSH(&reader->scene->textures, made))
        return true;
    rastra_texture_free(made);
    return FAIL_MEMORY(reader->load->error);
}

static bool read_checker(scene_reader *reader, const tree *from, rastra_map *map) {
    typedef struct checker {
        int squares;
        bool solid;
    } checker;
    static const scene_key keys[] = {
        {"squares", VALUE_INT, offsetof(checker, squares), 1, 256, NULL},
        {.name = "solid", .type = VALUE_BOOL, .offset = offsetof(checker, solid)},
        {.name = "colors"},
        {.name = NULL}};
    checker asked = {.squares = 8};
    rastra_color first = {1, 1, 1}, second = {0.2f, 0.2f, 0.2f};
    const tree *colors = tree_find(from, "colors");
    if (!(from->kind == TREE_SCALAR ? read_value(reader, from, keys, &asked.squares)
                                    : read_keys(reader, from, "'checker'", keys, &asked)))
        return false;
    if (colors && (colors->kind != TREE_LIST || colors->count != 2))
        return FAIL_NODE(reader, colors, "'colors' needs a list of two colours");
    return (!colors || (read_fixed_color(reader, colors->items[0], "colors", &first) &&
                        read_fixed_color(reader, colors->items[1], "colors", &second))) &&
           keep_texture(
               reader, from,
               rastra_texture_checker(asked.squares, first, second, asked.solid, reader->load->error), map);
}

static rastra_image *read_slice(scene_reader *reader, const tree *name) {
    file_path found;
    input in;
    rastra_image *image = open_named_file(reader, name, &found, &in) ? read_image(&in, USE_AS_TEXTURE) : NULL;
    input_close(&in);
    return image;
}

static bool read_slices(scene_reader *reader, const tree *list, bool srgb, rastra_map *map) {
    if (list->kind != TREE_LIST || !list->count)
        return FAIL_NODE(reader, list, "'slices' needs a list of image files");
    const uint64_t longest = reader->load->options.limits.texture_size;
    rastra_texture_desc desc = {.depth = (int)list->count, .srgb = srgb};
    uint8_t *pixels = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < list->count; i++) {
        rastra_image *slice = read_slice(reader, list->items[i]);
        const size_t size = slice ? slice->stride * (size_t)slice->height : 0;
        ok = slice && ((list->count <= longest && list->count * size / 4 <= longest * longest) ||
                       FAIL_LIMIT(reader->load, reader->in->name, list->line, "the texture is too large",
                                  texture_size));
        if (ok && !pixels) {
            desc.width = slice->width;
            desc.height = slice->height;
            ok = allocated(reader->load, (desc.pixels = pixels = memory_allocate(list->count, size)));
        }
        ok = ok && ((slice->width == desc.width && slice->height == desc.height) ||
                    FAIL_NODE(reader, list->items[i], "the slices must all have one size"));
        if (ok)
            memcpy(pixels + i * size, slice->pixels, size);
        rastra_image_free(slice);
    }
    ok = ok && keep_texture(reader, list, rastra_texture_create(&desc, reader->load->error), map);
    free(pixels);
    return ok;
}

/* One value for every axis, or a list with one for each. */
static bool read_per_axis(scene_reader *reader, const tree *map, scene_key key, void *fields,
                          size_t field_size) {
    const tree *from = tree_find(map, key.name);
    if (!from)
        return true;
    if (from->kind == TREE_LIST && (from->count < 2 || from->count > 3))
        return FAIL_NODE(reader, from, "'%s' needs one value, or a list of 2 or 3", key.name);
    for (size_t i = 0; i < (from->kind == TREE_LIST ? from->count : 3); i++)
        if (!read_value(reader, from->kind == TREE_LIST ? from->items[i] : from, &key,
                        (char *)fields + i * field_size))
            return false;
    return true;
}

static bool read_sampling(scene_reader *reader, const tree *from, rastra_material *material,
                          rastra_map *map) {
    const tree *mode = tree_find(from, "mode"), *blend_color = tree_find(from, "blend_color");
    if ((mode || blend_color) && !material)
        return FAIL_NODE(reader, from, "only 'texture' has a 'mode' and a 'blend_color'");
    if (!read_value(reader, tree_find(from, "filter"),
                    &(scene_key){.name = "filter", .type = VALUE_CHOICE, .choices = FILTERS}, &map->minify))
        return false;
    map->magnify = map->minify;
    const bool ok =
        read_keys(reader, from, "a texture", map_keys, map) &&
        read_per_axis(reader, from, (scene_key){.name = "wrap", .type = VALUE_CHOICE, .choices = WRAPS},
                      map->wrap, sizeof *map->wrap) &&
        read_per_axis(reader, from, (scene_key){"scale", VALUE_FLOAT, 0, -1e30, 1e30, NULL}, map->scale,
                      sizeof *map->scale) &&
        read_per_axis(reader, from, (scene_key){"offset", VALUE_FLOAT, 0, -1e30, 1e30, NULL}, map->offset,
                      sizeof *map->offset);
    if (!ok || !material)
        return ok;
    return read_value(reader, mode,
                      &(scene_key){.name = "mode",
                                   .type = VALUE_CHOICE,
                                   .choices = "modulate|replace|decal|blend|add|overlay"},
                      &material->texture_mode) &&
           read_value(reader, blend_color, &(scene_key){.name = "blend_color", .type = VALUE_COLOR},
                      &material->blend_color);
}

bool read_scene_map(scene_reader *reader, const tree *from, bool srgb, rastra_material *material,
                    rastra_map *map) {
    const tree *file = from->kind == TREE_SCALAR ? from : tree_find(from, "file");
    const tree *checker = tree_find(from, "checker");
    const tree *slices = tree_find(from, "slices");
    if (file != from && !read_sampling(reader, from, material, map))
        return false;
    if (!!file + !!checker + !!slices != 1)
        return FAIL_NODE(reader, from, "a texture needs one of 'file', 'checker' and 'slices'");
    if (!file)
        return checker ? read_checker(reader, checker, map) : read_slices(reader, slices, srgb, map);
    reader->in->line = file->line;
    return texture_batch_add_file(&reader->textures, reader->in, file->text, srgb, map);
}
