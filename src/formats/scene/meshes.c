/* The meshes of a scene file: model files, shapes, and lists of vertices. Each is made once. */
#include "formats/io/words.h"
#include "formats/model/support.h"
#include "formats/read_model.h"
#include "formats/scene/reader.h"

#include <float.h>
#include <stdio.h>

/* Takes rows such as [[x, y, z], ...], or all their numbers in one list. `width` is that of a row. */
typedef struct rows {
    const tree *list;
    const char *name;
    size_t width, count;
    bool flat;
} rows;

static bool find_rows(scene_reader *reader, const tree *mesh, const char *name, size_t width, rows *found) {
    const tree *list = tree_find(mesh, name);
    *found = (rows){.list = list, .name = name, .width = width};
    if (!list || !expect_list(reader, list, name))
        return !list;
    found->flat = list->count && list->items[0]->kind == TREE_SCALAR;
    found->count = found->flat ? list->count / width : list->count;
    return !found->flat || list->count % width == 0 ||
           FAIL_NODE(reader, list, "'%s' needs %zu numbers for each entry", name, width);
}

static bool read_row(scene_reader *reader, const rows *from, size_t number, size_t most, double *values) {
    const tree stretch = {.kind = TREE_LIST,
                          .count = from->width,
                          .items = from->list->items + (from->flat ? number * from->width : 0)};
    return read_numbers(reader, from->flat ? &stretch : from->list->items[number], from->name, from->width,
                        most, values);
}

static bool read_vertices(scene_reader *reader, const tree *from, mesh_source *source) {
    static const char names[INDEXED_ATTRIBUTES][8] = {"normals", "uvs", "uvs2", "colors"};
    rows list;
    double v[4];
    if (!find_rows(reader, from, "positions", 3, &list))
        return false;
    if (!list.list)
        return FAIL_NODE(reader, from, "a mesh needs a file's name, a 'shape' or 'positions'");
    for (size_t i = 0; i < list.count; i++)
        if (!read_row(reader, &list, i, 3, v) ||
            !allocated(reader->load, ARRAY_PUSH(&source->positions, (vec3){v[0], v[1], v[2]})))
            return false;
    for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++) {
        if (!find_rows(reader, from, names[kind], min_size(attribute_width(kind), 3), &list))
            return false;
        if (!list.list)
            continue;
        if (list.count != source->positions.count)
            return FAIL_NODE(reader, list.list, "there are %zu %s for %zu positions", list.count, names[kind],
                             source->positions.count);
        for (size_t i = 0; i < list.count; i++) {
            v[2] = v[3] = 1;
            if (!read_row(reader, &list, i, attribute_width(kind), v) ||
                !allocated(reader->load,
                           source_set_vertex_value(
                               source, kind, i,
                               (const float[]){(float)v[0], (float)v[1], (float)v[2], (float)v[3]}, 0)))
                return false;
        }
    }
    return true;
}

static bool read_vertex_scalars(scene_reader *reader, const tree *from, mesh_source *source,
                                rastra_mesh *mesh) {
    const tree *list = tree_find(from, "scalars");
    if (!list || !expect_list(reader, list, "scalars"))
        return !list;
    if (list->count != source->positions.count || tree_find(from, "uvs"))
        return FAIL_NODE(reader, list, "'scalars' needs a number for each position, and goes without 'uvs'");

    for (size_t i = 0; i < list->count; i++) {
        double value = NAN;
        float uv[2];
        const bool is_nan =
            tree_is_null(list->items[i]) || word_number(list->items[i]->text, "nan|.nan") >= 0;
        if (!is_nan && !read_fixed_number(reader, list->items[i], "scalars", -1e300, 1e300, &value))
            return false;
        split_scalar(value, uv);
        if (!allocated(reader->load, source_set_vertex_value(source, ATTRIBUTE_UV, i, uv, 0)))
            return false;
    }
    mesh->traits.scalars.name =
        reader->load->options.scalars ? mesh_keep_text(mesh, reader->load->options.scalars) : "";
    settle_scalars(&mesh->traits.scalars, source);
    return allocated(reader->load, mesh->traits.scalars.name);
}

/* Each row is one primitive, or with `kind` RASTRA_POINTS, so many points. */
static bool read_indices(scene_reader *reader, const rows *list, rastra_primitive kind, mesh_source *source) {
    if (!allocated(reader->load, source_start_run(source, kind, 0, SMOOTH_BY_ANGLE)))
        return false;
    for (size_t i = 0; i < list->count; i++) {
        double index[MOST_PATCH_SIZE] = {0};
        source_corner corners[MOST_PATCH_SIZE];
        if (!read_row(reader, list, i, list->width, index))
            return false;
        for (size_t k = 0; k < list->width; k++) {
            if (!(index[k] >= 0 && index[k] < (double)source->positions.count && index[k] == floor(index[k])))
                return FAIL_NODE(reader, list->list->items[list->flat ? i * list->width + k : i],
                                 "index %.10g is out of range: there are %zu positions, counted from 0",
                                 index[k], source->positions.count);
            corners[k] = corner_at((uint32_t)index[k]);
        }
        if (!allocated(reader->load, source_add_corners(source, corners, list->width)))
            return false;
    }
    return true;
}

/* The first row tells how many numbers each has. */
static bool find_any_rows(scene_reader *reader, const tree *list, const char *name, size_t widest,
                          rows *found) {
    if (!expect_list(reader, list, name))
        return false;
    const bool flat = !list->count || list->items[0]->kind == TREE_SCALAR;
    *found = (rows){.list = list,
                    .name = name,
                    .width = flat ? 1 : list->items[0]->count,
                    .count = list->count,
                    .flat = flat};
    return (found->width >= 1 && found->width <= widest) ||
           FAIL_NODE(reader, list, "each row of '%.100s' needs 1 to %zu numbers", name, widest);
}

static bool read_primitives(scene_reader *reader, const tree *from, mesh_source *source, size_t *patch_size) {
    static const char names[][12] = {"triangles", "lines", "points"};
    rows list;
    for (rastra_primitive kind = RASTRA_TRIANGLES; kind <= RASTRA_POINTS; kind++)
        if (!find_rows(reader, from, names[kind], 3 - (size_t)kind, &list) ||
            !read_indices(reader, &list, kind, source))
            return false;

    const tree *patches = tree_find(from, "patches");
    if (!patches)
        return tree_find(from, "triangles") || source->corners.count ||
               FAIL_NODE(reader, from, "a mesh needs 'triangles', 'lines', 'points' or 'patches'");
    if (source->corners.count)
        return FAIL_NODE(reader, patches, "a mesh with 'patches' can have no other primitives");
    if (!find_any_rows(reader, patches, "patches", MOST_PATCH_SIZE, &list))
        return false;
    *patch_size = list.width;
    return read_indices(reader, &list, RASTRA_POINTS, source);
}

static bool read_attribute(scene_reader *reader, const char *name, const tree *from, vertex_map *map) {
    rows list;
    if (!find_any_rows(reader, from, name, MOST_ATTRIBUTE_WIDTH, &list))
        return false;
    if (list.count != map->vertex_count)
        return FAIL_NODE(reader, from, "there are %zu rows of '%.100s' for %zu positions", list.count, name,
                         map->vertex_count);
    float *values = vertex_map_add(map, name, list.width);
    if (!allocated(reader->load, values))
        return false;

    for (size_t i = 0; i < list.count; i++) {
        double row[MOST_ATTRIBUTE_WIDTH] = {0};
        if (!read_row(reader, &list, i, list.width, row))
            return false;
        for (size_t k = 0; k < list.width; k++)
            *values++ = (float)clamp_double(row[k], -FLT_MAX, FLT_MAX);
    }
    return true;
}

static bool read_attributes(scene_reader *reader, const tree *from, vertex_map *map) {
    if (from && from->kind != TREE_MAPPING)
        return FAIL_NODE(reader, from, "'attributes' needs a name for each list");
    for (size_t i = 0; from && i < from->count; i += 2)
        if (!read_attribute(reader, from->items[i]->text, from->items[i + 1], map))
            return false;
    return true;
}

static rastra_mesh *read_inline(scene_reader *reader, const tree *from) {
    static const scene_key keys[] = {{.name = "positions"}, {.name = "normals"}, {.name = "uvs"},
                                     {.name = "uvs2"},      {.name = "colors"},  {.name = "attributes"},
                                     {.name = "triangles"}, {.name = "lines"},   {.name = "points"},
                                     {.name = "patches"},   {.name = "shape"},   {.name = "scalars"},
                                     {.name = NULL}};
    const build_options options = build_options_of(reader->load);
    mesh_source source = {0};
    size_t patch_size = 0;
    rastra_mesh *mesh = mesh_create_empty();
    const bool ok = allocated(reader->load, mesh) && check_keys(reader, from, "a mesh", keys) &&
                    read_vertices(reader, from, &source) &&
                    read_vertex_scalars(reader, from, &source, mesh) &&
                    read_primitives(reader, from, &source, &patch_size) &&
                    allocated(reader->load, mesh_keep_corners(mesh, &source, (vec3){0, 0, 0}, patch_size)) &&
                    read_attributes(reader, tree_find(from, "attributes"), mesh->vertex_map) &&
                    allocated(reader->load, mesh_add_source(mesh, &source, &options));
    source_free(&source);
    if (ok)
        return mesh;
    rastra_mesh_free(mesh);
    return NULL;
}

static rastra_mesh *read_shape(scene_reader *reader, const tree *from, rastra_shape_desc desc) {
    if (desc.shape > RASTRA_SHAPE_BEZIER) /* a file has no word for the parametric one, which comes between */
        desc.shape++;

    rows list;
    if (!find_rows(reader, from, "control_points", 3, &list))
        return NULL;
    vec3 *points = NEW(vec3, list.count);
    bool ok = allocated(reader->load, points);
    if (ok && (desc.shape == RASTRA_SHAPE_BEZIER) != (list.count && list.count % 16 == 0))
        ok = FAIL_NODE(reader, from,
                       "a 'bezier' shape, and no other, takes 16 'control_points' for each patch");
    for (size_t i = 0; ok && i < list.count; i++) {
        double v[3] = {0};
        ok = read_row(reader, &list, i, 3, v);
        points[i] = (vec3){v[0], v[1], v[2]};
    }
    desc.control_points = points;
    desc.patch_count = list.count / 16;
    if (ok &&
        2.0 * max_int(desc.slices, 1) *
                max_int(desc.shape == RASTRA_SHAPE_BOX ? max_int(desc.slices, desc.stacks) : desc.stacks, 1) *
                (double)max_size(desc.patch_count, 1) >
            (double)reader->load->options.limits.triangles)
        ok =
            FAIL_LIMIT(reader->load, reader->in->name, from->line, "there are too many triangles", triangles);
    rastra_mesh *mesh = ok ? rastra_mesh_shape(&desc, reader->load->error) : NULL;
    if (ok && !mesh)
        blame_node(reader, from);
    free(points);
    return mesh;
}

static rastra_mesh *read_file(scene_reader *reader, const tree *name) {
    file_path found;
    input in;
    format kind;
    rastra_mesh *mesh = open_named_file(reader, name, &found, &in) && unpack_and_detect(&in, &kind)
                            ? read_model(&in, &kind)
                            : NULL;
    input_close(&in);
    return mesh;
}

static bool count_primitives(scene_reader *reader, const tree *at, const rastra_mesh *mesh) {
    reader->primitives += mesh_primitive_count(mesh);
    return reader->primitives <= reader->load->options.limits.triangles ||
           FAIL_LIMIT(reader->load, reader->in->name, at->line, "there are too many triangles", triangles);
}

bool read_mesh_use(scene_reader *reader, const tree *from, const rastra_mesh **mesh) {
    rastra_scene *scene = reader->scene;
    if (!from)
        return true;
    const bool is_shape = tree_find(from, "shape");
    if (tree_find(from, "thickness") && tree_find(from, "thickness")->kind == TREE_MAPPING)
        return FAIL_NODE(reader, from, "a shape cannot be animated; animate its object");
    rastra_shape_desc desc = {0};
    if (is_shape && !read_keys(reader, from, "a shape", shape_keys, &desc))
        return false;
    /* No file's name starts with a line end. */
    char recipe[96];
    if (is_shape && !tree_find(from, "control_points"))
        snprintf(recipe, sizeof recipe, "\n%u %d %d %a", desc.shape, desc.slices, desc.stacks,
                 desc.thickness);
    else
        snprintf(recipe, sizeof recipe, "\n%p", (const void *)from);
    const char *key = from->kind == TREE_SCALAR ? from->text : recipe;

    size_t number = name_table_find(&reader->mesh_numbers, key);
    if (number == NOT_FOUND) {
        number = scene->meshes.count;
        if (!allocated(reader->load, ARRAY_RESERVE(&scene->meshes, number + 1) &&
                                         name_table_set(&reader->mesh_numbers, key, number)))
            return false;
        rastra_mesh *made = from->kind == TREE_SCALAR ? read_file(reader, from)
                            : is_shape                ? read_shape(reader, from, desc)
                                                      : read_inline(reader, from);
        if (!made)
            return false;
        scene->meshes.items[scene->meshes.count++] = made;
        if (reader->load->for_studio && !allocated(reader->load, studio_dress(scene, made)))
            return false;
    }
    *mesh = scene->meshes.items[number];
    return count_primitives(reader, from, *mesh);
}
