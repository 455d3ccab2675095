/* The steps of reading a glTF file. Section numbers in this folder are those of its specification, 2.0. */
#include "formats/gltf/gltf.h"

#include "formats/gltf/reader.h"
#include "formats/import/import.h"
#include "formats/model/support.h"
#include "image/image.h"

/* What even the smallest file may make. */
#define BASIC_ALLOWANCE ((uint64_t)64 << 20)

static void find_lists(gltf_reader *reader) {
    document *doc = reader->doc;
    const json_t *root = doc->root;
    reader->all.buffers = get_objects(doc, root, "buffers");
    reader->all.views = get_objects(doc, root, "bufferViews");
    reader->all.accessors = get_objects(doc, root, "accessors");
    reader->all.images = get_objects(doc, root, "images");
    reader->all.samplers = get_objects(doc, root, "samplers");
    reader->all.textures = get_objects(doc, root, "textures");
    reader->all.materials = get_objects(doc, root, "materials");
    reader->all.meshes = get_objects(doc, root, "meshes");
    reader->all.skins = get_objects(doc, root, "skins");
    reader->all.cameras = get_objects(doc, root, "cameras");
    reader->all.nodes = get_objects(doc, root, "nodes");
    reader->all.scenes = get_objects(doc, root, "scenes");
    reader->all.animations = get_objects(doc, root, "animations");
    reader->all.lights = get_objects(doc, get_extension(doc, root, "KHR_lights_punctual"), "lights");
    reader->all.variants = get_objects(doc, get_extension(doc, root, "KHR_materials_variants"), "variants");
}

/* With an entry to spare, all zero. */
static void *table_for(gltf_reader *reader, const json_t *list, size_t size) {
    void *table = arena_allocate(&reader->scratch, (json_array_size(list) + 1) * size);
    had_memory(reader->doc, table);
    return table;
}

static bool make_tables(gltf_reader *reader) {
    reader->buffers = table_for(reader, reader->all.buffers, sizeof *reader->buffers);
    reader->views = table_for(reader, reader->all.views, sizeof *reader->views);
    reader->images = table_for(reader, reader->all.images, sizeof *reader->images);
    reader->materials = table_for(reader, reader->all.materials, sizeof *reader->materials);
    reader->meshes = table_for(reader, reader->all.meshes, sizeof *reader->meshes);
    reader->nodes = table_for(reader, reader->all.nodes, sizeof *reader->nodes);
    reader->skins = table_for(reader, reader->all.skins, sizeof *reader->skins);
    reader->keys = table_for(reader, reader->all.accessors, sizeof *reader->keys);
    reader->model = mesh_add_rig(reader->mesh);
    return had_memory(reader->doc, reader->model);
}

static bool list_names(gltf_reader *reader, const json_t *list, name_list *names) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *name = keep_name(reader, item_of(list, i));
        if (!had_memory(reader->doc, ARRAY_PUSH(names, name)))
            return false;
    }
    return true;
}

/* A material whose map of emission was lost must not glow all over. */
static bool load_textures(gltf_reader *reader) {
    if (!texture_batch_load(&reader->textures, reader->load, &reader->mesh->textures))
        return false;
    for (size_t i = 0; i < json_array_size(reader->all.materials); i++) {
        rastra_material *material =
            mesh_has_material(reader->mesh, i) ? reader->mesh->materials.items[i] : NULL;
        if (material && !material->emission_map.texture &&
            has_key(item_of(reader->all.materials, i), "emissiveTexture"))
            material->emission = grey(0);
    }
    return true;
}

static bool read_document(gltf_reader *reader) {
    reader->allowance = BASIC_ALLOWANCE;
    allow_for(reader, reader->doc->in->size);
    find_lists(reader);
    if (!make_tables(reader) || !check_extensions(reader) ||
        !list_names(reader, reader->all.variants, &reader->model->variants) ||
        !list_names(reader, reader->all.materials, &reader->model->material_names) ||
        !list_names(reader, reader->all.scenes, &reader->mesh->traits.scene_names) ||
        !find_animated(reader) || !read_nodes(reader) || !place_meshes(reader) ||
        !read_cameras_and_lights(reader) || !read_animations(reader) || !load_textures(reader))
        return false;
    mesh_pose(reader->mesh, NONE, 0, reader->load->workers);
    return true;
}

/* Version 1 is another format altogether, which the importer knows. */
static bool read_by_version(gltf_reader *reader) {
    document *doc = reader->doc;
    const json_t *version = json_object_get(json_object_get(doc->root, "asset"), "version");
    const char *text = json_string_value(version);
    const double major = text      ? (double)strtol(text, NULL, 10)
                         : version ? floor(json_number_value(version))
                                   : 2;
    if (major == 1 || json_is_object(json_object_get(doc->root, "meshes")))
        return read_imported(doc->in, "gltf", reader->mesh);
    if (major > 2)
        return FAIL_AT(reader->load->error, RASTRA_ERROR_UNSUPPORTED, doc->in->name, 0,
                       "this is glTF of version %.0f, and only version 2 can be read", major);

    const char *least = json_string_value(json_object_get(json_object_get(doc->root, "asset"), "minVersion"));
    if (least && least[0] >= '2' && least[1 + strspn(least + 1, ".0")])
        return FAIL_AT(reader->load->error, RASTRA_ERROR_UNSUPPORTED, doc->in->name, 0,
                       "asset.minVersion: the file needs glTF %.20s, and only 2.0 can be read", least);
    return read_document(reader);
}

bool read_gltf(input *in, rastra_mesh *mesh) {
    document doc = {.in = in};
    gltf_reader reader = {.doc = &doc, .load = in->load, .mesh = mesh};
    const bool ok = open_document(&doc, &reader.binary_chunk) && read_by_version(&reader);
    for (size_t i = 0; i < reader.blocks.count; i++)
        free(reader.blocks.items[i]);
    free(reader.blocks.items);
    free(reader.node_order.items);
    name_table_free(&reader.properties);
    name_table_free(&reader.map_numbers);
    free(reader.maps.items);
    free(reader.draco_answer.items);
    texture_batch_free(&reader.textures);
    arena_free(&reader.scratch);
    json_decref(doc.root);
    return ok;
}
