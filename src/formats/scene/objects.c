/* The objects and the lights of a scene file. */
#include "base/exact_math.h"
#include "formats/io/words.h"
#include "formats/scene/reader.h"

/* By its number or its name. */
static bool read_parent(scene_reader *reader, const tree *from, const rastra_object **parent) {
    int number = 0;
    if (!from)
        return true;
    for (size_t i = 0; (*parent = rastra_scene_object(reader->scene, i)); i++)
        if ((*parent)->name && !strcmp((*parent)->name, from->text) && !is_digit(*from->text))
            return true;
    if (*from->text && !is_digit(*from->text) && !strchr("+-.", *from->text))
        return FAIL_NODE(reader, from, "no object has the name '%.100s'", from->text);
    if (!read_value(reader, from,
                    &(scene_key){"parent", VALUE_INT, 0, 0, (double)reader->scene->nodes.count - 1, NULL},
                    &number))
        return false;
    *parent = rastra_scene_object(reader->scene, (size_t)number);
    return true;
}

static bool read_light(scene_reader *reader, const tree *from, const rastra_object *parent) {
    rastra_light *light = rastra_scene_add_light(reader->scene, RASTRA_LIGHT_POINT);
    if (!allocated(reader->load, light) || !check_keys(reader, from, "a light", light_keys))
        return false;
    const tree *attenuation = tree_find(from, "attenuation");
    const double *k = light->attenuation;
    light->parent = parent;
    light->has_intensity = tree_find(from, "intensity");
    if (!tree_find(from, "type") && tree_find(from, "direction"))
        light->type = tree_find(from, "position") ? RASTRA_LIGHT_SPOT : RASTRA_LIGHT_DIRECTIONAL;
    reader->colors_are_linear = reader->scene->settings.linear;
    const bool ok = read_keys(reader, from, "a light", light_keys, light);
    reader->colors_are_linear = false;
    if (!ok || !read_numbers(reader, attenuation, "attenuation", 3, 3, light->attenuation) ||
        !read_parent(reader, tree_find(from, "parent"), &light->parent))
        return false;
    if (fourth_number(tree_find(from, "position")) == 0) { /* OpenGL's light at infinity */
        light->type = RASTRA_LIGHT_DIRECTIONAL;
        light->direction = vec3_scale(light->position, -1);
    }
    if (attenuation && (k[0] < 0 || k[1] < 0 || k[2] < 0 || k[0] + k[1] + k[2] == 0))
        return FAIL_NODE(reader, attenuation, "'attenuation' needs one number above 0, and none below");
    if (light->type != RASTRA_LIGHT_POINT && vec3_is_zero(light->direction))
        return FAIL_NODE(reader, from, "a light's 'direction' cannot be zero");
    return true;
}

bool read_lights(scene_reader *reader, const tree *from, const rastra_object *parent) {
    bool ok = !from || expect_list(reader, from, "lights");
    for (size_t i = 0; ok && from && i < from->count; i++)
        ok = read_light(reader, from->items[i], parent);
    return ok;
}

static bool read_rotation(scene_reader *reader, const tree *from, rastra_object *object) {
    if (!from)
        return true;
    if (from->kind != TREE_LIST || from->count != 4)
        return FAIL_NODE(reader, from, "'rotate' needs [degrees, x, y, z]");
    double *const fields[4] = {&object->angle, &object->axis.x, &object->axis.y, &object->axis.z};
    for (size_t i = 0; i < 4; i++)
        if (!read_value(reader, from->items[i], &(scene_key){"rotate", VALUE_DOUBLE, 0, -1e30, 1e30, NULL},
                        fields[i]))
            return false;
    return object->angle == 0 || !vec3_is_zero(object->axis) ||
           FAIL_NODE(reader, from, "the axis of 'rotate' cannot be zero");
}

/* A unit quaternion is (axis sin(angle / 2), cos(angle / 2)). */
static bool read_quaternion(scene_reader *reader, const tree *from, const tree *rotate,
                            rastra_object *object) {
    double q[4] = {0, 0, 0, 1};
    if (!from)
        return true;
    if (rotate)
        return FAIL_NODE(reader, from, "an object takes 'rotate' or 'quaternion', not both");
    if (!read_numbers(reader, from, "quaternion", 4, 4, q))
        return false;
    const vec3 axis = {q[0], q[1], q[2]};
    if (vec3_is_zero(axis))
        return q[3] != 0 ||
               FAIL_NODE(reader, from, "'quaternion' cannot be zero; [0, 0, 0, 1] is no rotation");
    object->axis = axis;
    object->angle = 2 * exact_atan2(vec3_length(axis), q[3]);
    return true;
}

static bool read_matrix(scene_reader *reader, const tree *from, rastra_object *object) {
    if (!from)
        return true;
    rastra_matrix *made = arena_allocate(&reader->scene->storage, sizeof *made);
    object->matrix = made;
    return allocated(reader->load, made) && read_affine_matrix(reader, from, "matrix", made);
}

static bool read_name(scene_reader *reader, const tree *from, rastra_object *object) {
    if (from && from->kind != TREE_SCALAR)
        return FAIL_NODE(reader, from, "'name' needs a text");
    object->name = from ? arena_copy_text(&reader->scene->storage, from->text, strlen(from->text)) : NULL;
    return !from || allocated(reader->load, object->name);
}

static bool check_for_empty_mesh(scene_reader *reader, const tree *object) {
    for (size_t i = 0; i < object->count; i += 2)
        if (is_word(object->items[i]->text, "mesh") && tree_is_null(object->items[i + 1]))
            return loader_warn(reader->load, reader->in->name, object->items[i]->line,
                               "'mesh' has no value, so this object shows nothing");
    return true;
}

static bool read_object(scene_reader *reader, const tree *from, const rastra_object *parent) {
    rastra_object *object = rastra_scene_add_object(reader->scene, parent);
    return allocated(reader->load, object) && read_keys(reader, from, "an object", object_keys, object) &&
           check_for_empty_mesh(reader, from) && read_rotation(reader, tree_find(from, "rotate"), object) &&
           read_quaternion(reader, tree_find(from, "quaternion"), tree_find(from, "rotate"), object) &&
           read_matrix(reader, tree_find(from, "matrix"), object) &&
           read_name(reader, tree_find(from, "name"), object) &&
           read_value(reader, tree_find(from, "scale"), &(scene_key){.name = "scale", .type = VALUE_VECTOR},
                      &object->scale) &&
           read_material_use(reader, tree_find(from, "material"), &object->style.material) &&
           read_mesh_use(reader, tree_find(from, "mesh"), &object->mesh) &&
           read_lights(reader, tree_find(from, "lights"), object) &&
           read_objects(reader, tree_find(from, "children"), object);
}

bool read_objects(scene_reader *reader, const tree *from, const rastra_object *parent) {
    bool ok = !from || expect_list(reader, from, parent ? "children" : "objects");
    for (size_t i = 0; ok && from && i < from->count; i++)
        ok = read_object(reader, from->items[i], parent);
    return ok;
}
