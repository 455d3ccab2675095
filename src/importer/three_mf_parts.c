/* The XML of one part of a 3MF package: its objects and its build. */
#include "importer/three_mf.h"
#include "importer/xml_attributes.h"

#define FAIL_PART(in, problem) \
    FAIL_INPUT(&(in)->work->model, "%s:%lu: %s", (in)->part, XML_GetCurrentLineNumber((in)->parser), problem)

static void make_key(const char *part, const char *id, char key[RESOURCE_KEY_SIZE]) {
    snprintf(key, RESOURCE_KEY_SIZE, "%s#%s", part + (part[0] == '/'), id);
    for (; *key; key++)
        *key = ascii_lower(*key);
}

size_t resource_named(const package *in, const char *id) {
    char key[RESOURCE_KEY_SIZE];
    make_key(in->part, id, key);
    return name_table_find(&in->resource_numbers, key);
}

static bool start_resource(package *in, const char **attributes) {
    char key[RESOURCE_KEY_SIZE];
    make_key(in->part, text_or(attributes, "id", ""), key);
    in->object_group = resource_named(in, text_or(attributes, "pid", ""));
    in->object_paint = number_or(attributes, "pindex", 0);
    return allocated(&in->work->load, name_table_set(&in->resource_numbers, key, in->resources.count) &&
                                          ARRAY_PUSH(&in->resources, (resource){.texture = 0}));
}

/* Paints the object's last triangle, and from the first paint on, keeps one for every corner. */
static bool paint_triangle(const package *in, resource *object, const char **attributes) {
    static const char names[3][3] = {"p1", "p2", "p3"};
    const char *own_group = text_or(attributes, "pid", NULL);
    const size_t group = own_group ? resource_named(in, own_group) : in->object_group;
    if (group == NOT_FOUND && !object->corner_paints.count)
        return true;
    while (object->corner_paints.count < 3 * object->triangles.count)
        if (!ARRAY_PUSH(&object->corner_paints, (paint){0}))
            return false;
    const double first = number_or(attributes, "p1", in->object_paint);
    for (size_t k = 0; k < 3; k++)
        object->corner_paints.items[object->corner_paints.count - 3 + k] =
            paint_in(in, group, number_or(attributes, names[k], first));
    return true;
}

static bool add_triangle(package *in, resource *object, const char **attributes) {
    static const char names[3][3] = {"v1", "v2", "v3"};
    triangle made;
    for (size_t k = 0; k < 3; k++) {
        const double vertex = number_or(attributes, names[k], -1);
        if (!(vertex >= 0 && vertex < (double)object->vertices.count))
            return FAIL_PART(in, "a triangle's index is out of range");
        made.vertex[k] = (uint32_t)vertex;
    }
    return allocated(&in->work->load,
                     ARRAY_PUSH(&object->triangles, made) && paint_triangle(in, object, attributes));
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

static bool note_start_part(package *in, const char **attributes) {
    if (in->start_part || !strstr(text_or(attributes, "Type", ""), "/3dmodel"))
        return true;
    const char *target = text_or(attributes, "Target", "");
    in->start_part = arena_copy_text(&in->text, target, strlen(target));
    return allocated(&in->work->load, in->start_part);
}

static bool read_element(package *in, const char *name, const char **attributes) {
    if (word_number(name, "object|colorgroup|basematerials|texture2d|texture2dgroup|multiproperties") >= 0 &&
        !start_resource(in, attributes))
        return false;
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
    if (is_word(name, "item") && in->part == in->start_part)
        return add_placement(in, &in->build, attributes);
    if (is_word(name, "relationship"))
        return note_start_part(in, attributes);
    return !last || allocated(&in->work->load, read_paint_element(in, last, name, attributes));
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
