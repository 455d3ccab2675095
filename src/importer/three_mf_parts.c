/* The XML of one part of a 3MF package: its core, and the colours of the materials extension. */
#include "formats/words.h"
#include "image/image.h"
#include "importer/three_mf.h"

#define FAIL_PART(in, problem) \
    FAIL_INPUT(&(in)->work->model, "%s:%lu: %s", (in)->part, XML_GetCurrentLineNumber((in)->parser), problem)

static const char *without_prefix(const char *name) {
    return strchr(name, ':') ? strchr(name, ':') + 1 : name;
}

static const char *text_or(const char **attributes, const char *name, const char *fallback) {
    for (; *attributes; attributes += 2)
        if (!strcmp(without_prefix(*attributes), name))
            return attributes[1];
    return fallback;
}

static bool next_value(const char **text, double *value) {
    *text += strspn(*text, " \t\r\n");
    return parse_number(text, ',', value);
}

static double number_or(const char **attributes, const char *name, double fallback) {
    const char *text = text_or(attributes, name, "");
    double value;
    return next_value(&text, &value) ? value : fallback;
}

static void make_key(const char *part, const char *id, char key[RESOURCE_KEY_SIZE]) {
    snprintf(key, RESOURCE_KEY_SIZE, "%s#%s", part + (part[0] == '/'), id);
    for (; *key; key++)
        *key = ascii_lower(*key);
}

static size_t group_named(const package *in, const char *id, size_t fallback) {
    char key[RESOURCE_KEY_SIZE];
    if (!id)
        return fallback;
    make_key(in->part, id, key);
    return name_table_find(&in->resource_numbers, key);
}

static bool start_resource(package *in, const char **attributes) {
    char key[RESOURCE_KEY_SIZE];
    make_key(in->part, text_or(attributes, "id", ""), key);
    in->object_group = group_named(in, text_or(attributes, "pid", NULL), NOT_FOUND);
    in->object_color = number_or(attributes, "pindex", 0);
    return allocated(&in->work->load, name_table_set(&in->resource_numbers, key, in->resources.count) &&
                                          ARRAY_PUSH(&in->resources, (resource){.sent = 0}));
}

/* Exporters write an alpha of 0 for opaque, and a printed thing is, so it is left out. */
static bool add_color(package *in, resource *group, const char *text) {
    char digits[8];
    rastra_color color;
    snprintf(digits, sizeof digits, "%s", text);
    return allocated(
        &in->work->load,
        ARRAY_PUSH(&group->colors, rastra_color_parse(digits, &color) ? pack_color(color, 1) : 0));
}

static bool add_triangle(package *in, resource *object, const char **attributes) {
    static const char vertex_names[3][3] = {"v1", "v2", "v3"}, color_names[3][3] = {"p1", "p2", "p3"};
    const size_t number = group_named(in, text_or(attributes, "pid", NULL), in->object_group);
    const resource *group = number < in->resources.count ? &in->resources.items[number] : NULL;
    const double first_color = number_or(attributes, "p1", in->object_color);
    triangle made;
    for (size_t k = 0; k < 3; k++) {
        const double vertex = number_or(attributes, vertex_names[k], -1),
                     color = number_or(attributes, color_names[k], first_color);
        if (!(vertex >= 0 && vertex < (double)object->vertices.count))
            return FAIL_PART(in, "a triangle's index is out of range");
        made.vertex[k] = (uint32_t)vertex;
        made.color[k] = group && color >= 0 && color < (double)group->colors.count
                            ? group->colors.items[(size_t)color]
                            : 0;
        object->colored |= made.color[k] != 0;
    }
    return allocated(&in->work->load, ARRAY_PUSH(&object->triangles, made));
}

/* The twelve numbers of a transform are its columns. */
static bool add_placement(package *in, placement_list *list, const char **attributes) {
    const char *part = text_or(attributes, "path", in->part),
               *numbers = text_or(attributes, "transform", "1 0 0 0 1 0 0 0 1 0 0 0");
    char key[RESOURCE_KEY_SIZE];
    make_key(part, text_or(attributes, "objectid", ""), key);
    placement made = {arena_copy_text(&in->text, key, strlen(key)),
                      arena_copy_text(&in->text, part, strlen(part)), rastra_matrix_identity()};
    for (int i = 0; i < 12; i++)
        if (!next_value(&numbers, &made.transform.m[i % 3][i / 3]))
            return FAIL_PART(in, "a transform needs twelve numbers");
    return allocated(&in->work->load, made.object && made.part && ARRAY_PUSH(list, made));
}

static bool read_element(package *in, const char *name, const char **attributes) {
    resource *last = in->resources.count ? &in->resources.items[in->resources.count - 1] : NULL;
    if (last && is_word(name, "vertex")) {
        const vec3 position = {number_or(attributes, "x", NAN), number_or(attributes, "y", NAN),
                               number_or(attributes, "z", NAN)};
        return allocated(&in->work->load, ARRAY_PUSH(&last->vertices, position));
    }
    if (last && is_word(name, "triangle"))
        return add_triangle(in, last, attributes);
    if (last && is_word(name, "component"))
        return add_placement(in, &last->components, attributes);
    if (last && (is_word(name, "color") || is_word(name, "base")))
        return add_color(in, last, text_or(attributes, "color", text_or(attributes, "displaycolor", "")));
    if (word_number(name, "object|colorgroup|basematerials") >= 0)
        return start_resource(in, attributes);
    if (is_word(name, "item") && in->part == in->start_part)
        return add_placement(in, &in->build, attributes);
    if (!is_word(name, "relationship") || !strstr(text_or(attributes, "Type", ""), "/3dmodel") ||
        in->start_part)
        return true;
    const char *target = text_or(attributes, "Target", "");
    in->start_part = arena_copy_text(&in->text, target, strlen(target));
    return allocated(&in->work->load, in->start_part);
}

static void on_element(void *context, const char *name, const char **attributes) {
    package *in = context;
    if (!read_element(in, without_prefix(name), attributes))
        XML_StopParser(in->parser, XML_FALSE);
}

bool read_part(package *into, const char *name) {
    if (name_table_find(&into->parts_read, name) != NOT_FOUND)
        return true;
    into->part = name;
    into->parser = XML_ParserCreate(NULL);
    if (!allocated(&into->work->load, into->parser))
        return false;
    XML_SetUserData(into->parser, into);
    XML_SetStartElementHandler(into->parser, on_element);
    const bool ok = allocated(&into->work->load, name_table_set(&into->parts_read, name, 0)) &&
                    parse_member(into->work, name, into->parser);
    XML_ParserFree(into->parser);
    return ok;
}
