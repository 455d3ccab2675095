/* The XML of one part of a 3MF package: its objects and its build. */
#include "importer/three_mf.h"
#include "importer/xml_attributes.h"

#define FAIL_PART(archive, problem)                                    \
    FAIL_INPUT(&(archive)->work->model, "%s:%lu: %s", (archive)->part, \
               XML_GetCurrentLineNumber((archive)->parser), problem)

static void make_key(const char *part, const char *id, char key[RESOURCE_KEY_SIZE]) {
    snprintf(key, RESOURCE_KEY_SIZE, "%s#%s", part + (part[0] == '/'), id);
    for (; *key; key++)
        *key = ascii_lower(*key);
}

size_t resource_named(const package *archive, const char *id) {
    char key[RESOURCE_KEY_SIZE];
    make_key(archive->part, id, key);
    return name_table_find(&archive->resource_numbers, key);
}

static bool start_resource(package *archive, const char **attributes) {
    char key[RESOURCE_KEY_SIZE];
    make_key(archive->part, text_or(attributes, "id", ""), key);
    archive->object_group = resource_named(archive, text_or(attributes, "pid", ""));
    archive->object_paint = number_or(attributes, "pindex", 0);
    return allocated(&archive->work->load,
                     name_table_set(&archive->resource_numbers, key, archive->resources.count) &&
                         ARRAY_PUSH(&archive->resources, (resource){.texture = 0}));
}

/* Paints the object's last triangle, and from the first paint on, keeps one for every corner. */
static bool paint_triangle(const package *archive, resource *object, const char **attributes) {
    static const char names[3][3] = {"p1", "p2", "p3"};
    const char *own_group = text_or(attributes, "pid", NULL);
    const size_t group = own_group ? resource_named(archive, own_group) : archive->object_group;
    if (group == NOT_FOUND && !object->corner_paints.count)
        return true;
    while (object->corner_paints.count < 3 * object->triangles.count)
        if (!ARRAY_PUSH(&object->corner_paints, (paint){0}))
            return false;
    const double first = number_or(attributes, "p1", archive->object_paint);
    for (size_t k = 0; k < 3; k++)
        object->corner_paints.items[object->corner_paints.count - 3 + k] =
            paint_in(archive, group, number_or(attributes, names[k], first));
    return true;
}

static bool add_triangle(package *archive, resource *object, const char **attributes) {
    static const char names[3][3] = {"v1", "v2", "v3"};
    triangle made;
    for (size_t k = 0; k < 3; k++) {
        const double vertex = number_or(attributes, names[k], -1);
        if (!(vertex >= 0 && vertex < (double)object->vertices.count))
            return FAIL_PART(archive, "a triangle's index is out of range");
        made.vertex[k] = (uint32_t)vertex;
    }
    return allocated(&archive->work->load,
                     ARRAY_PUSH(&object->triangles, made) && paint_triangle(archive, object, attributes));
}

/* The twelve numbers of a transform are its columns. */
static bool add_placement(package *archive, placement_list *list, const char **attributes) {
    const char *part = text_or(attributes, "path", archive->part);
    const char *numbers = text_or(attributes, "transform", "1 0 0 0 1 0 0 0 1 0 0 0");
    char key[RESOURCE_KEY_SIZE];
    make_key(part, text_or(attributes, "objectid", ""), key);
    placement made = {arena_copy_text(&archive->text, key, strlen(key)),
                      arena_copy_text(&archive->text, part, strlen(part)), rastra_matrix_identity()};
    for (int i = 0; i < 12; i++)
        if (!next_value(&numbers, &made.transform.m[i % 3][i / 3]))
            return FAIL_PART(archive, "a transform needs twelve numbers");
    return allocated(&archive->work->load, made.object && made.part && ARRAY_PUSH(list, made));
}

static bool note_start_part(package *archive, const char **attributes) {
    if (archive->start_part || !strstr(text_or(attributes, "Type", ""), "/3dmodel"))
        return true;
    const char *target = text_or(attributes, "Target", "");
    archive->start_part = arena_copy_text(&archive->text, target, strlen(target));
    return allocated(&archive->work->load, archive->start_part);
}

static bool read_element(package *archive, const char *name, const char **attributes) {
    if (word_number(name, "object|colorgroup|basematerials|texture2d|texture2dgroup|multiproperties") >= 0 &&
        !start_resource(archive, attributes))
        return false;
    resource *last =
        archive->resources.count ? &archive->resources.items[archive->resources.count - 1] : NULL;
    if (last && is_word(name, "vertex")) {
        const vec3 position = {number_or(attributes, "x", NAN), number_or(attributes, "y", NAN),
                               number_or(attributes, "z", NAN)};
        return allocated(&archive->work->load, ARRAY_PUSH(&last->vertices, position));
    }
    if (last && is_word(name, "triangle"))
        return add_triangle(archive, last, attributes);
    if (last && is_word(name, "component"))
        return add_placement(archive, &last->components, attributes);
    if (is_word(name, "item") && archive->part == archive->start_part)
        return add_placement(archive, &archive->build, attributes);
    if (is_word(name, "relationship"))
        return note_start_part(archive, attributes);
    return !last || allocated(&archive->work->load, read_paint_element(archive, last, name, attributes));
}

static void on_element(void *context, const char *name, const char **attributes) {
    package *archive = context;
    if (!read_element(archive, without_prefix(name), attributes))
        XML_StopParser(archive->parser, XML_FALSE);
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
