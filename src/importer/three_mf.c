/* Sends the items of a 3MF package's build. */
#include "importer/three_mf.h"

#include "geometry/source.h"

/* Components of components can multiply without end. */
enum { MOST_PLACEMENTS = 10000000 };

/* Colours belong to corners, so a coloured mesh shares no vertex. */
static void send_object(const importer *work, const resource *object) {
    const triangle *triangles = object->triangles.items;
    const size_t corners = 3 * object->triangles.count,
                 count = object->colored ? corners : object->vertices.count;
    const mesh_message said = {.vertex_count = (uint32_t)count,
                               .material = NO_MATERIAL,
                               .attributes = (uint32_t)object->colored << ATTRIBUTE_COLOR};
    const size_t size = sizeof said + count * (sizeof(vec3) + (object->colored ? 4 * sizeof(float) : 0)) +
                        object->triangles.count * 4 * sizeof(uint32_t);
    begin_message(work, MESSAGE_MESH, size);
    send_part(work, &said, sizeof said);
    for (size_t i = 0; i < count; i++)
        send_part(work, &object->vertices.items[object->colored ? triangles[i / 3].vertex[i % 3] : i],
                  sizeof(vec3));
    for (size_t i = 0; object->colored && i < 4 * count; i++) {
        const uint32_t color = triangles[i / 12].color[i / 4 % 3];
        send_part(work, &(float){(float)((color ? color : 0xffcccccc) >> 8 * (i % 4) & 255) / 255},
                  sizeof(float));
    }
    for (uint32_t i = 0; i < object->triangles.count; i++) {
        send_part(work, &(uint32_t){3}, sizeof(uint32_t));
        send_part(work,
                  object->colored ? (const uint32_t[]){3 * i, 3 * i + 1, 3 * i + 2} : triangles[i].vertex,
                  3 * sizeof(uint32_t));
    }
    end_message(work, size);
}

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
    if (object->triangles.count && !object->sent) {
        send_object(work, object);
        object->sent = ++from->meshes_sent;
    }
    if (object->sent)
        send_placement(work, object->sent - 1, &to_world);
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
        free(each->colors.items);
    }
    free(all->resources.items);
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
