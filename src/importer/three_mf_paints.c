/* The XML of 3MF's base materials, and of the colours and textures of its materials extension. */
#include "image/image.h"
#include "importer/three_mf.h"
#include "importer/xml_attributes.h"

paint paint_in(const package *archive, size_t group, double index) {
    const resource *from = group < archive->resources.count ? &archive->resources.items[group] : NULL;
    return from && index >= 0 && index < (double)from->paints.count ? from->paints.items[(size_t)index]
                                                                    : (paint){0};
}

/* Exporters write an alpha of 0 for opaque, and a printed thing is, so it is left out. */
static paint color_paint(const char *text) {
    char digits[8];
    rastra_color color;
    snprintf(digits, sizeof digits, "%s", text);
    return (paint){.color = rastra_color_parse(digits, &color) ? pack_color(color, 1) : 0};
}

/* Of several layers, the topmost stands for all, but a texture keeps the colour that shows where it is clear.
 * A missing index is 0. */
static paint layered_paint(const package *archive, const resource *group, const char *indices) {
    paint top = {0};
    double id;
    for (const char *ids = group->layers; ids && next_value(&ids, &id);) {
        char name[NUMBER_TEXT_SIZE];
        double index;
        format_number(id, false, name);
        const paint layer =
            paint_in(archive, resource_named(archive, name), next_value(&indices, &index) ? index : 0);
        const uint32_t under = top.color;
        if (layer.color || layer.texture)
            top = layer;
        if (!top.color)
            top.color = under;
    }
    return top;
}

static rastra_wrap wrap_named(const char *style) {
    return is_word(style, "wrap")     ? RASTRA_WRAP_REPEAT
           : is_word(style, "mirror") ? RASTRA_WRAP_MIRROR
                                      : RASTRA_WRAP_CLAMP;
}

static bool add_texture(package *archive, resource *made, const char **attributes) {
    const char *path = text_or(attributes, "path", "");
    const rastra_filter filter = is_word(text_or(attributes, "filter", ""), "nearest")
                                     ? RASTRA_FILTER_NEAREST
                                     : RASTRA_FILTER_TRILINEAR;
    const texture_part texture = {.path = arena_copy_text(&archive->text, path, strlen(path)),
                                  .map = {.use = MAP_COLOR,
                                          .minify = filter,
                                          .magnify = filter,
                                          .wrap = {wrap_named(text_or(attributes, "tilestyleu", "wrap")),
                                                   wrap_named(text_or(attributes, "tilestylev", "wrap"))}}};
    made->texture = (uint32_t)archive->textures.count + 1;
    return texture.path && ARRAY_PUSH(&archive->textures, texture);
}

bool read_paint_element(package *archive, resource *last, const char *name, const char **attributes) {
    if (is_word(name, "color") || is_word(name, "base"))
        return ARRAY_PUSH(&last->paints,
                          color_paint(text_or(attributes, "color", text_or(attributes, "displaycolor", ""))));
    if (is_word(name, "tex2coord"))
        return ARRAY_PUSH(&last->paints, (paint){.texture = last->texture,
                                                 .uv = {(float)number_or(attributes, "u", 0),
                                                        (float)number_or(attributes, "v", 0)}});
    if (is_word(name, "multi"))
        return ARRAY_PUSH(&last->paints, layered_paint(archive, last, text_or(attributes, "pindices", "")));
    if (is_word(name, "texture2d"))
        return add_texture(archive, last, attributes);
    if (is_word(name, "texture2dgroup")) {
        const size_t texture = resource_named(archive, text_or(attributes, "texid", ""));
        last->texture = texture < archive->resources.count ? archive->resources.items[texture].texture : 0;
    }
    if (!is_word(name, "multiproperties"))
        return true;
    const char *ids = text_or(attributes, "pids", "");
    last->layers = arena_copy_text(&archive->text, ids, strlen(ids));
    return last->layers;
}
