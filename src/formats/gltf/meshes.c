/* Meshes. Each primitive becomes a geometry, with the materials that it may wear. */
#include "base/name_table.h"
#include "formats/gltf/primitive.h"
#include "formats/model/support.h"
#include "geometry/build_queue.h"

#include <stdio.h>

/* What a primitive's geometry was made from. */
typedef struct recipe {
    const json_t *json;
    uv_plan coordinates;
    bool wants_tangents;
    const gltf_primitive *made;
} recipe;

typedef struct mesh_builder {
    build_queue queue;
    uint64_t primitive_count;
    ARRAY(recipe) recipes;
    name_table latest_recipe; /* by the accessors of the positions and the indices */
} mesh_builder;

/* The vertices must serve every one of them. */
static const rastra_material *wear(primitive_reader *work, size_t number) {
    const gltf_material *material = read_material(work->file, number);
    if (!material)
        return NULL;
    work->wants_tangents |= material->uses_tangents;
    for (size_t slot = 0; slot < UV_SETS; slot++) {
        const uint64_t wanted = material->coordinates.sets[slot];
        uint64_t *planned = &work->coordinates.sets[slot];
        if (wanted && *planned && *planned != wanted)
            warn_value(work->doc, work->json, NULL,
                       "its variants use more sets of coordinates than can be kept");
        else if (wanted)
            *planned = wanted;
    }
    return material->made;
}

static bool read_variants(primitive_reader *work, gltf_primitive *to) {
    document *doc = work->doc;
    const json_t *mappings =
        get_objects(doc, get_extension(doc, work->json, "KHR_materials_variants"), "mappings");
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(mappings); i++)
        count += json_array_size(get_array(doc, item_of(mappings, i), "variants"));
    if (!count)
        return !doc->failed;
    to->variants = arena_allocate(&work->file->model->storage, count * sizeof *to->variants);
    for (size_t i = 0; had_memory(doc, to->variants) && i < json_array_size(mappings); i++) {
        const json_t *mapping = item_of(mappings, i), *variants = get_array(doc, mapping, "variants");
        const rastra_material *material =
            wear(work, require_index(doc, mapping, "material", work->file->all.materials));
        for (size_t k = 0; k < json_array_size(variants); k++)
            to->variants[to->variant_count++] =
                (variant_material){(uint32_t)index_at(doc, variants, k, work->file->all.variants), material};
    }
    return !doc->failed;
}

static bool are_alike(const recipe *a, const recipe *b) {
    static const char *const keys[] = {"attributes", "indices", "mode", "targets"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const json_t *first = json_object_get(a->json, keys[i]), *second = json_object_get(b->json, keys[i]);
        if (first != second && !json_equal(first, second))
            return false;
    }
    return a->wants_tangents == b->wants_tangents &&
           !memcmp(&a->coordinates, &b->coordinates, sizeof a->coordinates);
}

/* A material belongs to a primitive, so an exporter repeats a mesh for each material that its objects wear.
 * Such twins share one geometry. False if memory ran out. */
static bool find_twin(mesh_builder *builder, const primitive_reader *work, gltf_primitive *to) {
    if (get_extension(work->doc, work->json, "KHR_draco_mesh_compression"))
        return true;
    char key[64];
    snprintf(key, sizeof key, "%g %g", json_number_value(json_object_get(work->attributes, "POSITION")),
             json_number_value(json_object_get(work->json, "indices")));

    const recipe own = {work->json, work->coordinates, work->wants_tangents, to};
    const size_t latest = name_table_find(&builder->latest_recipe, key);
    if (latest < builder->recipes.count && are_alike(&builder->recipes.items[latest], &own)) {
        to->twin = builder->recipes.items[latest].made;
        return true;
    }
    return name_table_set(&builder->latest_recipe, key, builder->recipes.count) &&
           ARRAY_PUSH(&builder->recipes, own);
}

static bool build_primitive(gltf_reader *reader, const json_t *json, gltf_primitive *to,
                            mesh_builder *builder) {
    document *doc = reader->doc;
    primitive_reader work = {.file = reader,
                             .doc = doc,
                             .json = json,
                             .attributes = get_object(doc, json, "attributes"),
                             .draco = to->draco};
    if (!has_key(work.attributes, "POSITION"))
        return warn_value(doc, json, NULL, "this is left out, as it has no POSITION");
    if (get_extension(doc, json, "KHR_gaussian_splatting")) {
        to->shape = read_splat_primitive(&work);
        return to->shape;
    }

    const size_t material = get_index(doc, json, "material", reader->all.materials);
    const uint32_t slot = (uint32_t)min_size(material, json_array_size(reader->all.materials));
    to->material = wear(&work, material);
    if (!to->material || !read_variants(&work, to) || !had_memory(doc, find_twin(builder, &work, to)))
        return false;
    if (to->twin)
        return true;

    accessor positions;
    const bool ok = open_attribute(&work, "POSITION", 3, 4, &positions) &&
                    read_topology(&work, positions.count, slot) && read_vertices(&work, &positions);
    builder->primitive_count += source_primitive_count(&work.source);
    if (ok && work.source.corners.count &&
        went_well(doc, within_triangle_limit(doc->in, builder->primitive_count)))
        had_memory(doc, build_queue_add(&builder->queue, &work.source, &to->shape));
    source_free(&work.source);
    free(work.vertex_numbers);
    return ok && !doc->failed;
}

bool want_mesh(gltf_reader *reader, size_t number) {
    gltf_mesh *mesh = &reader->meshes[number];
    if (mesh->wanted)
        return true;
    const json_t *primitives = get_objects(reader->doc, item_of(reader->all.meshes, number), "primitives");
    mesh->wanted = true;
    mesh->primitives =
        arena_allocate(&reader->scratch, json_array_size(primitives) * sizeof *mesh->primitives);
    mesh->primitive_count = json_array_size(primitives);
    for (size_t i = 0; i < mesh->primitive_count; i++)
        mesh->target_count = max_size(
            mesh->target_count, json_array_size(get_array(reader->doc, item_of(primitives, i), "targets")));
    return had_memory(reader->doc, mesh->primitives);
}

bool build_wanted_meshes(gltf_reader *reader) {
    mesh_builder builder = {.queue = {.mesh = reader->mesh, .options = build_options_of(reader->load)}};
    bool ok = true;
    for (size_t number = 0; ok && number < json_array_size(reader->all.meshes); number++) {
        gltf_mesh *mesh = &reader->meshes[number];
        const json_t *primitives = json_object_get(item_of(reader->all.meshes, number), "primitives");
        for (size_t i = 0; ok && i < mesh->primitive_count; i++)
            ok = build_primitive(reader, item_of(primitives, i), &mesh->primitives[i], &builder);
    }
    const bool built = build_queue_finish(&builder.queue);
    free(builder.recipes.items);
    name_table_free(&builder.latest_recipe);
    return ok && had_memory(reader->doc, built);
}
