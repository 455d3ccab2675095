/* What becomes of each extension that a file uses. */
#include "formats/gltf/reader.h"

typedef struct known_extension {
    const char *name;      /* or the start of a family of names, which ends in a star */
    const char *shortfall; /* NULL if it is read, or has no effect on a picture */
} known_extension;

#define LEFT_OUT "is left out, so the picture may differ"

static const known_extension known[] = {
    {"KHR_mesh_quantization", NULL},
    {"KHR_draco_mesh_compression", NULL},
    {"KHR_meshopt_compression", NULL},
    {"EXT_meshopt_compression", NULL},
    {"KHR_animation_pointer", NULL},
    {"KHR_texture_basisu", NULL},
    {"EXT_mesh_gpu_instancing", NULL},
    {"EXT_texture_webp", NULL},
    {"KHR_texture_transform", NULL},
    {"KHR_lights_punctual", NULL},
    {"KHR_node_visibility", NULL},
    {"KHR_materials_variants", NULL},
    {"KHR_materials_unlit", NULL},
    {"KHR_gaussian_splatting", NULL},
    {"KHR_materials_emissive_strength", NULL},
    {"KHR_materials_pbrSpecularGlossiness", NULL},
    {"KHR_materials_ior", NULL},
    {"KHR_materials_specular", NULL},
    {"KHR_materials_clearcoat", NULL},
    {"KHR_materials_sheen", NULL},
    {"KHR_materials_anisotropy", NULL},
    {"KHR_materials_iridescence", NULL},
    {"KHR_materials_transmission", NULL},
    {"KHR_materials_volume", NULL},
    {"KHR_materials_*", LEFT_OUT},
    /* A texture says so itself if it has no other image. */
    {"EXT_texture_avif", NULL},
    {"MSFT_texture_dds", NULL},
    /* Data that is not drawn, and coarser levels of detail. */
    {"KHR_xmp*", NULL},
    {"KHR_audio*", NULL},
    {"KHR_physics*", NULL},
    {"KHR_implicit_shapes", NULL},
    {"KHR_node_selectability", NULL},
    {"KHR_node_hoverability", NULL},
    {"EXT_mesh_features", NULL},
    {"EXT_instance_features", NULL},
    {"EXT_structural_metadata", NULL},
    {"EXT_mesh_manifold", NULL},
    {"OMI_physics*", NULL},
    {"MSFT_lod", NULL},
};

static const known_extension *look_up(const char *name) {
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const size_t length = strcspn(known[i].name, "*");
        if (!strncmp(name, known[i].name, known[i].name[length] ? length : length + 1))
            return &known[i];
    }
    return NULL;
}

static bool note_extension(gltf_reader *reader, name_table *seen, const char *name, bool in_use) {
    const size_t was_in_use = name_table_find(seen, name);
    if (was_in_use == NOT_FOUND) {
        const char *kept = arena_copy_text(&reader->model->storage, name, strlen(name));
        if (!had_memory(reader->doc, kept && ARRAY_PUSH(&reader->model->extensions, kept)))
            return false;
    }
    if (was_in_use == true || !had_memory(reader->doc, name_table_set(seen, name, in_use)))
        return !reader->doc->failed;
    const known_extension *found = look_up(name);
    const char *shortfall = found ? found->shortfall : LEFT_OUT;
    return !in_use || !shortfall ||
           warn_value(reader->doc, reader->doc->root, NULL, "the extension %.100s %s", name, shortfall);
}

/* Files list extensions that they do not use, and use some that they do not list. */
static bool find_extensions(gltf_reader *reader, name_table *seen, json_t *within, size_t depth) {
    enum { DEEPEST = 10 };
    bool ok = true;
    json_t *extensions = json_object_get(within, "extensions");
    for (void *at = json_object_iter(extensions); ok && at; at = json_object_iter_next(extensions, at))
        ok = note_extension(reader, seen, json_object_iter_key(at), true);
    for (size_t i = 0; ok && depth < DEEPEST && json_is_object(json_array_get(within, i)); i++)
        ok = find_extensions(reader, seen, json_array_get(within, i), depth + 1);
    for (void *at = json_object_iter(within); ok && depth < DEEPEST && at;
         at = json_object_iter_next(within, at))
        if (strcmp(json_object_iter_key(at), "extras") != 0)
            ok = find_extensions(reader, seen, json_object_iter_value(at), depth + 1);
    return ok;
}

bool requires_extension(const gltf_reader *reader, const char *name) {
    const json_t *required = json_object_get(reader->doc->root, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++)
        if (json_is_string(item_of(required, i)) && !strcmp(json_string_value(item_of(required, i)), name))
            return true;
    return false;
}

bool check_extensions(gltf_reader *reader) {
    document *doc = reader->doc;
    const json_t *required = get_array(doc, doc->root, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(item_of(required, i));
        if (name && !look_up(name) && !doc->failed)
            return FAIL_AT(
                reader->load->error, RASTRA_ERROR_UNSUPPORTED, doc->in->name, 0,
                "the file requires the extension %.100s, which cannot be read; export it without that", name);
    }
    name_table seen = {0};
    const json_t *used = get_array(doc, doc->root, "extensionsUsed");
    bool ok = !doc->failed;
    for (size_t i = 0; ok && i < json_array_size(used); i++)
        ok = !json_is_string(item_of(used, i)) ||
             note_extension(reader, &seen, json_string_value(item_of(used, i)), false);
    for (size_t i = 0; ok && i < json_array_size(required); i++)
        ok = !json_is_string(item_of(required, i)) ||
             note_extension(reader, &seen, json_string_value(item_of(required, i)), true);
    ok = ok && find_extensions(reader, &seen, doc->root, 0);
    name_table_free(&seen);
    return ok;
}
