#include "geometry/mesh.h"

#include "geometry/splats.h"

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
        if (!ARRAY_PUSH(&mesh->submeshes,
                        (submesh_instance){each, material, to_mesh, mesh->instance_count,
                                           mesh_primitive_count(mesh), false, false, false}))
            return false;
        box3 *bounds = each->stray ? &mesh->stray_bounds : &mesh->bounds;
        *bounds = box3_union(*bounds, matrix_apply_box(&to_mesh, each->bounds));
    }
    for (size_t kind = 0; kind < COUNT_OF(mesh->counts); kind++)
        mesh->counts[kind] += shape->counts[kind];
    mesh->instance_count++;
    return true;
}

const char *mesh_keep_text(rastra_mesh *mesh, const char *text) {
    return *text ? arena_copy_text(&mesh->traits.texts, text, strlen(text)) : "";
}

bool mesh_list_name(rastra_mesh *mesh, name_list *list, const char *name) {
    const char *kept = mesh_keep_text(mesh, name);
    return kept && ARRAY_PUSH(list, kept);
}

bool mesh_name_last_instance(rastra_mesh *mesh, const char *name) {
    name_list *names = &mesh->traits.part_names;
    if (!*name || names->count >= mesh->instance_count)
        return true;
    while (names->count + 1 < mesh->instance_count)
        if (!ARRAY_PUSH(names, ""))
            return false;
    return mesh_list_name(mesh, names, name);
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
    for (size_t i = 0; i < mesh->geometries.count; i++) {
        splats_free(mesh->geometries.items[i]->splats);
        geometry_free(mesh->geometries.items[i]);
    }
    for (size_t i = 0; i < mesh->materials.count; i++)
        free(mesh->materials.items[i]);
    for (size_t i = 0; i < mesh->textures.count; i++)
        rastra_texture_free(mesh->textures.items[i]);
    if (mesh->rig)
        mesh->free_rig(mesh->rig);
    vertex_map_free(mesh->vertex_map);
    free(mesh->solids);
    free(mesh->traits.scene_names.items);
    free(mesh->traits.scalar_names.items);
    free(mesh->traits.part_names.items);
    arena_free(&mesh->traits.texts);
    free(mesh->submeshes.items);
    free(mesh->geometries.items);
    free(mesh->materials.items);
    free(mesh->textures.items);
    free(mesh);
}
