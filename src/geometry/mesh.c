#include "geometry/mesh.h"

#include "base/error.h"

rastra_mesh *mesh_create_empty(void) {
    rastra_mesh *mesh = NEW_ZEROED(rastra_mesh, 1);
    if (mesh)
        mesh->bounds = mesh->stray_bounds = box3_empty();
    return mesh;
}

rastra_material *mesh_add_material(rastra_mesh *mesh, size_t slot, rastra_material start) {
    while (mesh->materials.count <= slot)
        if (!ARRAY_PUSH(&mesh->materials, NULL))
            return NULL;
    rastra_material **kept = &mesh->materials.items[slot];
    if (!*kept)
        *kept = malloc(sizeof **kept);
    if (*kept)
        **kept = start;
    return *kept;
}

const geometry *mesh_add_geometry(rastra_mesh *mesh, mesh_source *source, const build_options *options) {
    geometry *shape = geometry_build(source, options);
    if (shape && ARRAY_PUSH(&mesh->geometries, shape))
        return shape;
    geometry_free(shape);
    return NULL;
}

bool mesh_add_instance(rastra_mesh *mesh, const geometry *shape, const matrix *placement) {
    const matrix to_mesh = matrix_compose(placement, &shape->to_source);
    for (size_t i = 0; i < shape->parts.count; i++) {
        const submesh *each = &shape->parts.items[i];
        const rastra_material *material =
            each->material < mesh->materials.count ? mesh->materials.items[each->material] : NULL;
        if (!ARRAY_PUSH(&mesh->submeshes, (submesh_instance){each, material, to_mesh, mesh->instance_count,
                                                             mesh_primitive_count(mesh), false}))
            return false;
        box3 *bounds = each->stray ? &mesh->stray_bounds : &mesh->bounds;
        *bounds = box3_union(*bounds, matrix_apply_box(&to_mesh, each->bounds));
    }
    for (size_t kind = 0; kind < COUNT_OF(mesh->counts); kind++)
        mesh->counts[kind] += shape->counts[kind];
    mesh->instance_count++;
    return true;
}

bool mesh_add_source(rastra_mesh *mesh, mesh_source *source, const build_options *options) {
    const geometry *shape = mesh_add_geometry(mesh, source, options);
    const matrix identity = rastra_matrix_identity();
    return shape && mesh_add_instance(mesh, shape, &identity);
}

rastra_mesh *mesh_from_source(mesh_source *source, const build_options *options) {
    rastra_mesh *mesh = mesh_create_empty();
    if (mesh && mesh_add_source(mesh, source, options))
        return mesh;
    source_free(source);
    rastra_mesh_free(mesh);
    return NULL;
}

void rastra_mesh_free(rastra_mesh *mesh) {
    if (!mesh)
        return;
    for (size_t i = 0; i < mesh->geometries.count; i++)
        geometry_free(mesh->geometries.items[i]);
    for (size_t i = 0; i < mesh->materials.count; i++)
        free(mesh->materials.items[i]);
    for (size_t i = 0; i < mesh->textures.count; i++)
        rastra_texture_free(mesh->textures.items[i]);
    if (mesh->rig)
        mesh->free_rig(mesh->rig);
    free(mesh->submeshes.items);
    free(mesh->geometries.items);
    free(mesh->materials.items);
    free(mesh->textures.items);
    free(mesh);
}

static size_t corners_of(rastra_primitive kind) {
    return 3 - (size_t)kind;
}

static bool check_desc(const rastra_mesh_desc *desc, size_t index_count, rastra_error *error) {
    if (desc->primitive > RASTRA_POINTS || (desc->vertex_count && !desc->positions))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "a mesh needs a kind of primitive and positions");
    if (desc->vertex_count >= NO_INDEX || index_count / corners_of(desc->primitive) > MAX_PRIMITIVES)
        return FAIL(error, RASTRA_ERROR_LIMIT, "a mesh holds at most %u primitives", MAX_PRIMITIVES);
    if (index_count % corners_of(desc->primitive))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "%zu corners are not a whole number of primitives",
                    index_count);
    for (size_t i = 0; desc->indices && i < index_count; i++)
        if (desc->indices[i] >= desc->vertex_count)
            return FAIL(error, RASTRA_ERROR_ARGUMENT, "index %zu is %u, but there are %zu vertices", i,
                        desc->indices[i], desc->vertex_count);
    return true;
}

static bool copy_desc(const rastra_mesh_desc *desc, size_t index_count, mesh_source *source) {
    const float *const values[INDEXED_ATTRIBUTES] = {
        [ATTRIBUTE_NORMAL] = desc->normals, [ATTRIBUTE_UV] = desc->uvs, [ATTRIBUTE_COLOR] = desc->colors};
    bool ok = source_start_run(source, desc->primitive, 0, SMOOTH_BY_ANGLE);
    for (size_t i = 0; ok && i < desc->vertex_count; i++) {
        ok = ARRAY_PUSH(&source->positions, vec3_from_floats(&desc->positions[3 * i]));
        for (attribute_kind kind = 0; ok && kind < INDEXED_ATTRIBUTES; kind++)
            ok = !values[kind] ||
                 source_set_vertex_value(source, kind, i, &values[kind][i * attribute_width(kind)], 0);
    }
    const size_t step = corners_of(desc->primitive);
    for (size_t i = 0; ok && i < index_count; i += step) {
        uint32_t index[3];
        for (size_t k = 0; k < 3; k++) {
            const size_t at = i + min_size(k, step - 1);
            index[k] = desc->indices ? desc->indices[at] : (uint32_t)at;
        }
        ok = source_add_primitive(source, index[0], index[1], index[2]);
    }
    return ok;
}

rastra_mesh *rastra_mesh_create(const rastra_mesh_desc *desc, rastra_error *error) {
    const size_t index_count = desc->indices ? desc->index_count : desc->vertex_count;
    if (!check_desc(desc, index_count, error))
        return NULL;
    mesh_source source = {0};
    rastra_mesh *mesh =
        copy_desc(desc, index_count, &source) ? mesh_from_source(&source, &(build_options){0}) : NULL;
    source_free(&source);
    return or_out_of_memory(mesh, error);
}
