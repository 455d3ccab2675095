/* A mesh from a program's own arrays. */
#include "base/error.h"
#include "geometry/mesh.h"
#include "platform/float_environment.h"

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
        ok =
            ARRAY_PUSH(&source->positions, vec3_add(desc->origin, vec3_from_floats(&desc->positions[3 * i])));
        for (attribute_kind kind = 0; ok && kind < INDEXED_ATTRIBUTES; kind++)
            ok = !values[kind] ||
                 source_set_vertex_value(source, kind, i, &values[kind][i * attribute_width(kind)], 0);
    }
    for (size_t i = 0; ok && desc->scalars && i < desc->vertex_count; i++) {
        float uv[2];
        split_scalar(desc->scalars[i], uv);
        ok = source_set_vertex_value(source, ATTRIBUTE_UV, i, uv, 0);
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

static bool check_program_inputs(const rastra_mesh_desc *desc, size_t index_count, rastra_error *error) {
    if (desc->patch_size > MOST_PATCH_SIZE || (desc->patch_size && index_count % desc->patch_size))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "%zu corners cannot be patches of %zu; a patch has 1 to %d",
                    index_count, desc->patch_size, MOST_PATCH_SIZE);
    for (size_t i = 0; i < desc->attribute_count; i++) {
        const rastra_attribute *each = &desc->attributes[i];
        if (!each->name || !each->values || each->width < 1 || each->width > MOST_ATTRIBUTE_WIDTH)
            return FAIL(error, RASTRA_ERROR_ARGUMENT,
                        "attribute %zu needs a name, and 1 to %d numbers for each vertex", i,
                        MOST_ATTRIBUTE_WIDTH);
    }
    return true;
}

static bool copy_attributes(const rastra_mesh_desc *desc, vertex_map *map) {
    for (size_t i = 0; i < desc->attribute_count; i++) {
        const rastra_attribute *each = &desc->attributes[i];
        float *values = vertex_map_add(map, each->name, each->width);
        if (!values)
            return false;
        memcpy(values, each->values, desc->vertex_count * each->width * sizeof *values);
    }
    return true;
}

rastra_mesh *rastra_mesh_create(const rastra_mesh_desc *desc, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    rastra_mesh_desc stored = *desc;
    if (stored.patch_size)
        stored.primitive = RASTRA_POINTS;
    if (stored.scalars)
        stored.uvs = NULL;
    desc = &stored;
    const size_t index_count = desc->indices ? desc->index_count : desc->vertex_count;
    if (!check_desc(desc, index_count, error) || !check_program_inputs(desc, index_count, error))
        return NULL;
    enum { CORNERS_PER_THREAD = 100000 }; /* fewer are done before a thread has started */
    pool *workers =
        index_count < 2 * (size_t)CORNERS_PER_THREAD
            ? NULL
            : pool_create_at_most(0, (int)min_size(index_count / CORNERS_PER_THREAD, POOL_MAX_THREADS));
    mesh_source source = {0};
    rastra_mesh *mesh = mesh_create_empty();
    bool ok = mesh && copy_desc(desc, index_count, &source);
    if (ok && desc->scalars) {
        mesh->traits.scalars.name = "";
        settle_scalars(&mesh->traits.scalars, &source);
    }
    ok = ok && mesh_keep_corners(mesh, &source, desc->origin, desc->patch_size) &&
         copy_attributes(desc, mesh->vertex_map) &&
         mesh_add_source(mesh, &source, &(build_options){.workers = workers});
    source_free(&source);
    pool_free(workers);
    if (ok)
        return mesh;
    rastra_mesh_free(mesh);
    return or_out_of_memory(NULL, error);
}
