/* The materials of a scene file. */
#include "formats/io/words.h"
#include "formats/scene/reader.h"
#include "material/material.h"
#include "shader/program.h"

static bool fail_unknown(scene_reader *reader, const tree *name, const char *what) {
    nearest_word nearest = {.word = name->text};
    for (size_t i = 0; reader->definitions && !is_word(what, "preset") && i < reader->definitions->count;
         i += 2)
        consider_word(&nearest, reader->definitions->items[i]->text);
    for (size_t i = 0; rastra_material_preset_name(i); i++)
        consider_word(&nearest, rastra_material_preset_name(i));
    return FAIL_NODE(reader, name, "there is no %s '%.100s'; did you mean '%.100s'?", what, name->text,
                     nearest.best);
}

static rastra_material *add_material(scene_reader *reader) {
    material_with_lobes *made = arena_allocate(&reader->scene->storage, sizeof *made);
    if (!made)
        return NULL;
    *made = (material_with_lobes){default_material, default_lobes};
    reader->scene->material_count++;
    return &made->material;
}

/* Their keys end the table. */
static bool has_lobe_keys(const tree *from) {
    bool any = false, among_lobes = false;
    for (const scene_key *key = material_keys; key->name; key++) {
        among_lobes |= key->offset >= offsetof(material_with_lobes, lobes);
        any |= among_lobes && tree_find(from, key->name);
    }
    return any;
}

static bool check_program_depth(scene_reader *reader, const tree *at, const rastra_material *material) {
    const bool writes_depth = material->program && material->program->linked->writes_depth;
    return !writes_depth || material->alpha_mode != RASTRA_ALPHA_BLEND ||
           loader_warn(
               reader->load, reader->in->name, at->line,
               "gl_FragDepth is left out, since a blended surface lies at the depth of its primitive");
}

static bool fill_material(scene_reader *reader, const tree *from, rastra_material *material) {
    const tree *preset = tree_find(from, "preset");
    if (preset && !rastra_material_preset(preset->text, material))
        return fail_unknown(reader, preset, "preset");
    if (has_lobe_keys(from))
        material->lobes = &((material_with_lobes *)material)->lobes;
    if (tree_find(from, "metallic") || tree_find(from, "roughness") || material->lobes)
        material->model = RASTRA_MODEL_METALLIC_ROUGHNESS;
    const tree *model = tree_find(from, "model");
    const bool classic = model ? is_word(model->text, "classic") : material->model == RASTRA_MODEL_CLASSIC;
    reader->colors_are_linear = reader->scene->settings.linear || !classic;
    material->opacity *= (float)clamp_double(fourth_number(tree_find(from, "diffuse")), 0, 1);
    const bool ok = read_keys(reader, from, "a material", material_keys, material);
    reader->colors_are_linear = false;
    if (!ok)
        return false;
    for (map_kind kind = 0; kind < MAP_KINDS; kind++) {
        const tree *map = tree_find(from, map_table[kind].name);
        const bool srgb = map_table[kind].content == HOLDS_COLOR &&
                          (reader->scene->settings.linear || material->model != RASTRA_MODEL_CLASSIC);
        if (map && !read_scene_map(reader, map, srgb, kind == MAP_COLOR ? material : NULL,
                                   material_map_to_fill(material, kind)))
            return false;
    }
    return read_program(reader, tree_find(from, "program"), &material->program) &&
           check_program_depth(reader, from, material) &&
           read_material_use(reader, tree_find(from, "back"), &material->back);
}

static rastra_material *add_named(scene_reader *reader, const char *name) {
    rastra_material *made = add_material(reader);
    return allocated(reader->load,
                     made && name_table_set(&reader->material_numbers, name, reader->materials.count) &&
                         ARRAY_PUSH(&reader->materials, made))
               ? made
               : NULL;
}

bool read_material_use(scene_reader *reader, const tree *from, const rastra_material **material) {
    if (!from)
        return true;
    if (from->kind != TREE_SCALAR) {
        rastra_material *made = add_material(reader);
        *material = made;
        return allocated(reader->load, made) && fill_material(reader, from, made);
    }
    const size_t number = name_table_find(&reader->material_numbers, from->text);
    rastra_material *named =
        number < reader->materials.count ? reader->materials.items[number] : add_named(reader, from->text);
    *material = named;
    return named && (number != NOT_FOUND || rastra_material_preset(from->text, named) ||
                     fail_unknown(reader, from, "material"));
}

bool read_materials(scene_reader *reader, const tree *from) {
    if (!from || (from->kind == TREE_LIST && !from->count))
        return true;
    if (from->kind != TREE_MAPPING)
        return FAIL_NODE(reader, from, "'materials' needs a name for each material");
    reader->definitions = from;
    /* All are named first, since `back` may point to a later one. */
    for (size_t i = 0; i < from->count; i += 2) {
        const tree *name = from->items[i];
        if (name_table_find(&reader->material_numbers, name->text) != NOT_FOUND)
            return FAIL_NODE(reader, name, "the material '%.100s' is defined twice", name->text);
        if (!add_named(reader, name->text))
            return false;
    }
    for (size_t i = 0; i < from->count; i += 2)
        if (!fill_material(reader, from->items[i + 1], reader->materials.items[i / 2]))
            return false;
    return true;
}
