/* The XML of 3MF's base materials, and of the colours and textures of its materials extension. */
#include "base/scalar.h"
#include "image/image.h"
#include "importer/three_mf/package.h"

paint paint_in(const package *archive, size_t group, double index) {
    const resource *from = group < archive->resources.count ? &archive->resources.items[group] : NULL;
    return from && index >= 0 && index < (double)from->paints.count ? from->paints.items[(size_t)index]
                                                                    : (paint){0};
}

/* Exporters write an alpha of 0 for opaque, and a printed thing is, so it is left out. */
uint32_t opaque_color(const char *text) {
    char digits[8];
    rastra_color color;
    snprintf(digits, sizeof digits, "%s", text);
    return rastra_color_parse(digits, &color) ? pack_color(color, 1) : 0;
}

/* Base materials mixed in proportion. If all shares are 0, they are equal. */
static paint composite_paint(const package *archive, const resource *group, const char *shares) {
    double sums[2][4] = {{0}}, index; /* by the shares, and equally; the last of each is the weight */
    for (const char *indices = group->base_indices; indices && next_value(&indices, &index);) {
        const uint32_t color = paint_in(archive, group->base_group, index).color | 0xff000000u;
        double share;
        share = next_value(&shares, &share) && share > 0 ? min_double(share, 1) : 0;
        for (size_t c = 0; c < 4; c++) {
            sums[0][c] += share * (color >> 8 * c & 255);
            sums[1][c] += color >> 8 * c & 255;
        }
    }
    const double *sum = sums[!(sums[0][3] > 0)];
    if (!(sum[3] > 0))
        return (paint){0};
    const rastra_color mixed = {(float)(sum[0] / sum[3]), (float)(sum[1] / sum[3]), (float)(sum[2] / sum[3])};
    return (paint){.color = pack_color(mixed, 1)};
}

static rastra_color linear_color(uint32_t packed) {
    return color_to_linear((rastra_color){(float)(packed & 255) / 255, (float)(packed >> 8 & 255) / 255,
                                          (float)(packed >> 16 & 255) / 255});
}

/* In linear light, as the specification asks. */
static uint32_t blend_colors(uint32_t under, const paint *layer, bool multiplies) {
    const rastra_color a = linear_color(under), b = linear_color(layer->color);
    const float t = layer->clearness;
    return pack_color(color_to_srgb(multiplies ? color_multiply(a, b)
                                               : (rastra_color){b.r + t * (a.r - b.r), b.g + t * (a.g - b.g),
                                                                b.b + t * (a.b - b.b)}),
                      1);
}

/* Colours are blended, and a texture keeps the colour that shows where it is clear. A missing index is 0. */
static paint layered_paint(package *archive, const resource *group, const char *indices) {
    paint top = {0};
    double id;
    const char *method = group->blend_methods ? group->blend_methods : "";
    for (const char *ids = group->layers; ids && next_value(&ids, &id);) {
        char name[NUMBER_TEXT_SIZE];
        double index;
        format_number(id, false, name);
        const paint layer =
            paint_in(archive, resource_named(archive, name), next_value(&indices, &index) ? index : 0);
        const bool is_first = !top.color && !top.texture;
        method += strspn(method, " \t\r\n");
        const bool multiplies = !is_first && !strncmp(method, "multiply", 8);
        method += is_first ? 0 : strcspn(method, " \t\r\n");
        const bool tints = multiplies && top.color != 0xffffffffu;
        if (layer.texture ? top.texture || tints : top.texture && (multiplies || layer.clearness > 0))
            name_omission(archive, OMITS_LAYERS);
        if (layer.texture)
            top = (paint){top.color, layer.texture, {layer.uv[0], layer.uv[1]}, 0};
        else if (layer.color && !(top.texture && (multiplies || layer.clearness > 0)))
            top = (paint){.color = top.color ? blend_colors(top.color, &layer, multiplies) : layer.color};
    }
    return top;
}

static paint plain_paint(const char *text) {
    const int alpha = strlen(text) == 9 ? 16 * hex_digit(text[7]) + hex_digit(text[8]) : 255;
    return (paint){.color = opaque_color(text), .clearness = 1 - (float)clamp_int(alpha, 0, 255) / 255};
}

static rastra_wrap wrap_named(const char *style) {
    return is_word(style, "wrap")     ? RASTRA_WRAP_REPEAT
           : is_word(style, "mirror") ? RASTRA_WRAP_MIRROR
                                      : RASTRA_WRAP_CLAMP;
}

static bool add_texture(package *archive, resource *made, const xml_element *element) {
    const char *path = text_or(element, "path", "");
    const rastra_filter filter =
        is_word(text_or(element, "filter", ""), "nearest") ? RASTRA_FILTER_NEAREST : RASTRA_FILTER_TRILINEAR;
    const texture_part texture = {.path = arena_copy_text(&archive->text, path, strlen(path)),
                                  .map = {.use = MAP_COLOR,
                                          .minify = filter,
                                          .magnify = filter,
                                          .wrap = {wrap_named(text_or(element, "tilestyleu", "wrap")),
                                                   wrap_named(text_or(element, "tilestylev", "wrap"))}},
                                  .ends = {is_word(text_or(element, "tilestyleu", ""), "none"),
                                           is_word(text_or(element, "tilestylev", ""), "none")}};
    made->texture = (uint32_t)archive->textures.count + 1;
    return texture.path && ARRAY_PUSH(&archive->textures, texture);
}

bool read_paint_element(package *archive, resource *last, const xml_element *element) {
    if (is_word(element->name, "color") || is_word(element->name, "base"))
        return ARRAY_PUSH(&last->paints,
                          plain_paint(text_or(element, "color", text_or(element, "displaycolor", ""))));
    if (is_word(element->name, "tex2coord"))
        return ARRAY_PUSH(&last->paints, (paint){.texture = last->texture,
                                                 .uv = {(float)number_or(element, "u", 0),
                                                        (float)number_or(element, "v", 0)}});
    if (is_word(element->name, "multi"))
        return ARRAY_PUSH(&last->paints, layered_paint(archive, last, text_or(element, "pindices", "")));
    if (is_word(element->name, "composite"))
        return ARRAY_PUSH(&last->paints, composite_paint(archive, last, text_or(element, "values", "")));
    if (is_word(element->name, "compositematerials")) {
        const char *indices = text_or(element, "matindices", "");
        last->base_group = resource_named(archive, text_or(element, "matid", ""));
        last->base_indices = arena_copy_text(&archive->text, indices, strlen(indices));
        return last->base_indices;
    }
    if (is_word(element->name, "texture2d"))
        return add_texture(archive, last, element);
    if (is_word(element->name, "texture2dgroup")) {
        const size_t texture = resource_named(archive, text_or(element, "texid", ""));
        last->texture = texture < archive->resources.count ? archive->resources.items[texture].texture : 0;
    }
    if (!is_word(element->name, "multiproperties"))
        return true;
    const char *ids = text_or(element, "pids", ""), *methods = text_or(element, "blendmethods", "");
    last->layers = arena_copy_text(&archive->text, ids, strlen(ids));
    last->blend_methods = arena_copy_text(&archive->text, methods, strlen(methods));
    return last->layers && last->blend_methods;
}
