/* The XML of one part of a 3MF package: its objects and its build. */
#include "importer/three_mf/package.h"

#define FAIL_PART(archive, element, problem) \
    FAIL_INPUT(&(archive)->work->model, "%s:%zu: %s", (archive)->part, (element)->line, problem)

static void make_key(const char *part, const char *id, char key[RESOURCE_KEY_SIZE]) {
    snprintf(key, RESOURCE_KEY_SIZE, "%.500s#%.90s", part, id);
}

static const char *keep(package *archive, const char *text) {
    return arena_copy_text(&archive->text, text, strlen(text));
}

size_t resource_named(const package *archive, const char *id) {
    char key[RESOURCE_KEY_SIZE];
    make_key(archive->plain_part.text, id, key);
    return name_table_find(&archive->resource_numbers, key);
}

static bool start_resource(package *archive, const xml_element *element) {
    char key[RESOURCE_KEY_SIZE];
    make_key(archive->plain_part.text, text_or(element, "id", ""), key);
    archive->object_group = resource_named(archive, text_or(element, "pid", ""));
    archive->object_paint = number_or(element, "pindex", 0);
    resource made = {.name = keep(archive, text_or(element, "name", ""))};
    if (is_word(any_text_or(element, "meshresolution", ""), "lowres"))
        name_omission(archive, OMITS_SLICES);
    const size_t settings = name_table_find(&archive->project.object_numbers, text_or(element, "id", ""));
    if (settings != NOT_FOUND && archive->part == archive->start_part)
        made.settings = &archive->project.objects.items[settings];
    return allocated(&archive->work->load,
                     made.name && name_table_set(&archive->resource_numbers, key, archive->resources.count) &&
                         ARRAY_PUSH(&archive->resources, made));
}

/* Paints the object's last triangle, and from the first paint on, keeps one for every corner. */
static bool paint_triangle(const package *archive, resource *object, const xml_element *element) {
    static const char names[3][3] = {"p1", "p2", "p3"};
    const char *own_group = text_or(element, "pid", NULL);
    const size_t group = own_group ? resource_named(archive, own_group) : archive->object_group;
    if (group == NOT_FOUND && !object->corner_paints.count)
        return true;
    while (object->corner_paints.count < 3 * object->triangles.count)
        if (!ARRAY_PUSH(&object->corner_paints, (paint){0}))
            return false;
    const double first = number_or(element, "p1", archive->object_paint);
    for (size_t k = 0; k < 3; k++)
        object->corner_paints.items[object->corner_paints.count - 3 + k] =
            paint_in(archive, group, number_or(element, names[k], first));
    return true;
}

static bool keep_slicer_paint(package *archive, resource *object, const xml_element *element) {
    const char *code = text_or(element, "paint_color", extension_text_or(element, "mmu_segmentation", ""));
    if (!*code)
        return true;
    while (object->slicer_paints.count + 1 < object->triangles.count)
        if (!ARRAY_PUSH(&object->slicer_paints, NULL))
            return false;
    code = keep(archive, code);
    return code && ARRAY_PUSH(&object->slicer_paints, code);
}

static bool add_triangle(package *archive, resource *object, const xml_element *element) {
    static const char names[3][3] = {"v1", "v2", "v3"};
    triangle made;
    for (size_t k = 0; k < 3; k++) {
        const double vertex = number_or(element, names[k], -1);
        if (!(vertex >= 0 && vertex < (double)object->vertices.count))
            return FAIL_PART(archive, element, "a triangle's index is out of range");
        made.vertex[k] = (uint32_t)vertex;
    }
    return allocated(&archive->work->load, ARRAY_PUSH(&object->triangles, made) &&
                                               paint_triangle(archive, object, element) &&
                                               keep_slicer_paint(archive, object, element));
}

/* The twelve numbers of a transform are its columns. */
static bool add_placement(package *archive, placement_list *list, const xml_element *element) {
    const char *part = extension_text_or(element, "path", archive->part),
               *id = text_or(element, "objectid", "");
    const char *numbers = text_or(element, "transform", "1 0 0 0 1 0 0 0 1 0 0 0");
    char key[RESOURCE_KEY_SIZE];
    const file_path plain = plain_member_name(part);
    make_key(plain.text, id, key);
    placement made = {keep(archive, key), keep(archive, part), keep(archive, id), rastra_matrix_identity()};
    for (int i = 0; i < 12; i++)
        if (!next_value(&numbers, &made.transform.m[i % 3][i / 3]))
            return FAIL_PART(archive, element, "a transform needs twelve numbers");
    return allocated(&archive->work->load, made.object && made.part && made.id && ARRAY_PUSH(list, made));
}

static bool note_start_part(package *archive, const xml_element *element) {
    if (archive->start_part || !strstr(text_or(element, "Type", ""), "/3dmodel"))
        return true;
    archive->start_part = keep(archive, text_or(element, "Target", ""));
    return allocated(&archive->work->load, archive->start_part);
}

static void warn_if_left_out(package *archive, const xml_element *element) {
    const int kind =
        word_number(element->name, "beamlattice|displacementmesh|booleanshape|levelset|volumedata");
    if (kind >= 0)
        name_omission(archive, (omission)kind);
}

static void read_model_element(package *archive, const xml_element *element) {
    static const char *const symbols[] = {"\u00b5m", "mm", "cm", "in", "ft", "m"};
    const int unit =
        word_number(text_or(element, "unit", ""), "micron|millimeter|centimeter|inch|foot|meter");
    if (unit >= 0 && archive->part == archive->start_part)
        archive->unit = symbols[unit];

    for (const char *at = text_or(element, "requiredextensions", ""); *at; at += strspn(at, " ")) {
        char attribute[64], warning[400];
        snprintf(attribute, sizeof attribute, "xmlns:%.*s", (int)strcspn(at, " "), at);
        at += strcspn(at, " ");
        const char *uri = text_or(element, attribute, "");
        snprintf(warning, sizeof warning, "the file requires the extension %.300s, which is left out", uri);
        if (!is_known_namespace(uri))
            send_warning(archive->work, warning);
    }
}

static bool read_element(void *context, const xml_element *element) {
    package *archive = context;
    if (word_number(
            element->name,
            "object|colorgroup|basematerials|texture2d|texture2dgroup|multiproperties|compositematerials") >=
            0 &&
        !start_resource(archive, element))
        return false;
    resource *last =
        archive->resources.count ? &archive->resources.items[archive->resources.count - 1] : NULL;
    if (last && is_word(element->name, "vertex")) {
        const vec3 position = {number_or(element, "x", NAN), number_or(element, "y", NAN),
                               number_or(element, "z", NAN)};
        return allocated(&archive->work->load, ARRAY_PUSH(&last->vertices, position));
    }
    if (last && is_word(element->name, "triangle"))
        return add_triangle(archive, last, element);
    if (last && is_word(element->name, "component"))
        return add_placement(archive, &last->components, element);
    if (is_word(element->name, "item") && archive->part == archive->start_part)
        return add_placement(archive, &archive->build, element);
    if (is_word(element->name, "relationship"))
        return note_start_part(archive, element);
    if (element->depth == 1)
        read_model_element(archive, element);
    warn_if_left_out(archive, element);
    return !last || allocated(&archive->work->load, read_paint_element(archive, last, element));
}

bool read_part(package *into, const char *name) {
    into->part = name;
    into->plain_part = plain_member_name(name);
    return name_table_find(&into->parts_read, into->plain_part.text) != NOT_FOUND ||
           (allocated(&into->work->load, name_table_set(&into->parts_read, into->plain_part.text, 0)) &&
            read_xml(&into->zip, name, read_element, into));
}

void free_resource(resource *unwanted) {
    free(unwanted->vertices.items);
    free(unwanted->triangles.items);
    free(unwanted->corner_paints.items);
    free(unwanted->slicer_paints.items);
    free(unwanted->components.items);
    free(unwanted->forms.items);
    free(unwanted->paints.items);
}
