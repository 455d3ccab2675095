/* Makes a scene of a file: one that describes a scene, or a model in the studio. */
#include "formats/glsl/shader_files.h"
#include "formats/io/words.h"
#include "formats/read_model.h"
#include "formats/scene/reader.h"

enum { FORMAT_VERSION = 1, MOST_EXTENDS = 32 };

static bool read_version(scene_reader *reader, const tree *from) {
    double version = FORMAT_VERSION;
    if (!read_fixed_number(reader, from, "version", 1, 1e9, &version))
        return false;
    return version == FORMAT_VERSION ||
           FAIL_NODE(reader, from,
                     "this release reads scenes of version %d, not %.20s; it needs a newer Rastra",
                     FORMAT_VERSION, from->text);
}

static bool read_base(scene_reader *reader, const tree *name, size_t depth) {
    if (!name)
        return true;
    if (depth >= MOST_EXTENDS)
        return FAIL_NODE(reader, name, "'extends' goes through more than %d files; does one extend itself?",
                         MOST_EXTENDS);
    file_path found;
    input in;
    const bool ok =
        open_named_file(reader, name, &found, &in) && read_into_scene(&in, reader->scene, depth + 1);
    input_close(&in);
    reader->scene->format = "scene";
    return ok;
}

/* What the file says itself of the view stands. */
static bool present_objects(scene_reader *reader, const tree *root) {
    rastra_scene *scene = reader->scene;
    const tree *camera = tree_find(root, "camera");
    const rastra_camera stated = scene->camera;
    const float eye_dome = scene->settings.eye_dome;
    rastra_scene_present(scene);
    if (camera) {
        const vec3 up = stated.fitted && !tree_find(camera, "up") ? scene->camera.up : stated.up;
        scene->camera = stated;
        scene->camera.up = up;
    }
    if (tree_find(root, "eye_dome"))
        scene->settings.eye_dome = eye_dome;
    return true;
}

static bool read_sections(scene_reader *reader, const tree *root, size_t depth) {
    rastra_scene *scene = reader->scene;
    double *crease_angle = &reader->load->options.crease_angle, asked = 0;
    if (!read_version(reader, tree_find(root, "version")) || !check_keys(reader, root, "a scene", top_keys) ||
        !read_fixed_number(reader, tree_find(root, "crease_angle"), "crease_angle", 0, 180, &asked))
        return false;
    if (*crease_angle == 0)
        *crease_angle = asked;
    bool is_studio = false;
    if (!read_name_of_scalars(reader, root) || !read_base(reader, tree_find(root, "extends"), depth) ||
        !read_value(reader, tree_find(root, "studio"), &(scene_key){.name = "studio", .type = VALUE_BOOL},
                    &is_studio))
        return false;
    if (is_studio && !tree_find(root, "extends"))
        scene->settings = rastra_settings_studio();
    reader->load->for_studio = is_studio;
    if (tree_find(root, "lights"))
        rastra_scene_clear_lights(scene);
    if (!read_fixed_number(reader, tree_find(root, "time"), "time", -1e30, 1e30, &scene->time))
        return false;
    scene_follow_time(scene);
    return read_keys(reader, root, "a scene", top_keys, &scene->settings) &&
           read_image_section(reader, root) &&
           read_camera(reader, tree_find(root, "camera"),
                       tree_find(tree_find(root, "image"), "width") ||
                           tree_find(tree_find(root, "image"), "height")) &&
           read_materials(reader, tree_find(root, "materials")) &&
           read_objects(reader, tree_find(root, "objects"), NULL) &&
           (!is_studio || present_objects(reader, root)) &&
           (takes_model_lights(tree_find(root, "lights")) ||
            read_lights(reader, tree_find(root, "lights"), NULL)) &&
           read_model_choices(reader, root) && read_effect_sections(reader, root) &&
           read_figure_keys(reader, root) &&
           texture_batch_load(&reader->textures, reader->load, &scene->textures);
}

static bool read_scene_file(input *in, rastra_scene *scene, size_t depth) {
    arena storage = {0};
    scene_reader reader = {.in = in, .load = in->load, .scene = scene, .textures.required = true};
    const tree *root = read_tree(in, &storage);
    const bool ok = root && read_sections(&reader, root, depth);
    in->load->for_studio = false;
    free(reader.materials.items);
    name_table_free(&reader.material_numbers);
    name_table_free(&reader.mesh_numbers);
    name_table_free(&reader.program_numbers);
    for (size_t i = 0; i < reader.compiled.count; i++)
        rastra_program_free(reader.compiled.items[i]);
    free(reader.compiled.items);
    texture_batch_free(&reader.textures);
    arena_free(&storage);
    return ok;
}

rastra_object *add_model(input *in, const format *kind, rastra_scene *scene) {
    char *name = arena_copy_text(&scene->storage, kind->extension, strlen(kind->extension));
    if (!allocated(in->load, name && ARRAY_RESERVE(&scene->meshes, scene->meshes.count + 1)))
        return NULL;
    for (char *at = name; *at; at++)
        *at = (char)(*at >= 'a' && *at <= 'z' ? *at + 'A' - 'a' : *at);

    in->load->for_studio = true;
    rastra_mesh *model = read_model(in, kind);
    in->load->for_studio = false;
    if (!model)
        return NULL;
    scene->format = scene->nodes.count ? "scene" : name;
    scene->meshes.items[scene->meshes.count++] = model;

    const char *file = base_name(in->name);
    rastra_object *object = studio_dress(scene, model) ? rastra_scene_add_object(scene, NULL) : NULL;
    if (object) {
        object->mesh = model;
        object->name = arena_copy_text(&scene->storage, file, strlen(file));
    }
    return allocated(in->load, object && object->name) ? object : NULL;
}

static bool present_model(input *in, const format *kind, rastra_scene *scene) {
    if (!add_model(in, kind, scene))
        return false;
    scene->settings = rastra_settings_studio();
    rastra_scene_present(scene);
    return true;
}

bool read_into_scene(input *in, rastra_scene *scene, size_t depth) {
    format kind;
    if (!unpack_and_detect(in, &kind))
        return false;
    if (kind.kind == FORMAT_SHADER)
        return present_shader(in, scene);
    return kind.kind == FORMAT_SCENE ? read_scene_file(in, scene, depth) : present_model(in, &kind, scene);
}
