/* Sends the items of a 3MF package's build. */
#include "importer/three_mf.h"

/* Components of components can multiply without end. */
enum { MOST_PLACEMENTS = 10000000 };

static bool place(package *from, placement what, const matrix *outer, size_t depth) {
    importer *work = from->work;
    if (depth > work->load.options.limits.nesting)
        return FAIL_LIMIT(&work->load, work->model.name, 0, "the components are nested too deep", nesting);
    if (++from->placements > MOST_PLACEMENTS)
        return FAIL_AT(work->load.error, RASTRA_ERROR_LIMIT, work->model.name, 0,
                       "a 3MF file may place at most %d objects", MOST_PLACEMENTS);
    if (!read_part(from, what.part))
        return false;
    const size_t number = name_table_find(&from->resource_numbers, what.object);
    if (number >= from->resources.count)
        return FAIL_INPUT(&work->model, "there is no object %s", what.object);
    const matrix to_world = matrix_compose(outer, &what.transform);
    resource *object = &from->resources.items[number];
    if (object->triangles.count && !object->meshes.end && !send_object(from, object))
        return false;
    for (size_t mesh = object->meshes.begin; mesh < object->meshes.end; mesh++)
        send_placement(work, mesh, &to_world);
    /* Reading another part moves the resources, but not their components. */
    const placement_list components = object->components;
    for (size_t i = 0; i < components.count; i++)
        if (!place(from, components.items[i], &to_world, depth + 1))
            return false;
    return true;
}

static void free_package(package *all) {
    for (size_t i = 0; i < all->resources.count; i++) {
        resource *each = &all->resources.items[i];
        free(each->vertices.items);
        free(each->triangles.items);
        free(each->components.items);
        free(each->corner_paints.items);
        free(each->paints.items);
    }
    free(all->resources.items);
    free(all->textures.items);
    free(all->build.items);
    name_table_free(&all->resource_numbers);
    name_table_free(&all->parts_read);
    arena_free(&all->text);
}

bool send_three_mf(importer *work) {
    const matrix identity = rastra_matrix_identity();
    package all = {.work = work};
    bool ok = read_part(&all, "_rels/.rels") &&
              (all.start_part || FAIL_INPUT(&work->model, "the archive holds no 3MF model")) &&
              read_part(&all, all.start_part);
    for (size_t i = 0; ok && i < all.build.count; i++)
        ok = place(&all, all.build.items[i], &identity, 0);
    free_package(&all);
    return ok;
}
