#include "formats/glsl/shader_files.h"

#include "formats/glsl/stage_names.h"
#include "shader/program.h"

bool add_shader_file(shader_files *files, input *in, rastra_stage stage) {
    if (input_remaining(in) > MOST_SOURCE_BYTES)
        return FAIL_AT(in->load->error, RASTRA_ERROR_LIMIT, in->name, 0,
                       "this shader has too many bytes; the limit is %d", MOST_SOURCE_BYTES);
    if (!input_fetch_all(in))
        return false;

    /* Some programs save the NUL that ended their string. */
    size_t size = input_available(in);
    while (size && !in->at[size - 1])
        size--;
    if (memchr(in->at, '\0', size))
        return FAIL_INPUT(in, "this is not text, and so no shader; Rastra reads GLSL, not SPIR-V");

    if (stage == RASTRA_STAGES)
        stage = stage_of_file(in->name, in->at);
    if (stage == RASTRA_STAGES)
        return FAIL_INPUT(in,
                          "a shader's extension must tell its stage: .vert, .tesc, .tese, .geom or .frag");
    rastra_source *source = &files->desc.sources[stage];
    if (source->text)
        return FAIL_INPUT(in, "the program has a %s already, %s", stage_name(stage), source->name);

    source->text = arena_copy_text(&files->storage, in->at, size);
    source->name = arena_copy_text(&files->storage, in->name, strlen(in->name));
    return allocated(in->load, source->text && source->name);
}

rastra_program *compile_shader_files(shader_files *files, loader *load, bool fills_image) {
    files->desc.work_limit = load->options.limits.shader_work;
    rastra_program *program = create_program(&files->desc, fills_image, load->error);
    arena_free(&files->storage);
    return program;
}

rastra_program *read_program_files(loader *load, const char *const *paths, size_t count, bool only_checks) {
    shader_files files = {.desc.only_checks = only_checks};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        input in;
        ok = input_open(&in, load, paths[i]) && input_decode_text(&in) &&
             add_shader_file(&files, &in, RASTRA_STAGES);
        input_close(&in);
    }
    if (ok)
        return compile_shader_files(&files, load, false);
    arena_free(&files.storage);
    return NULL;
}

bool keep_program(rastra_scene *scene, rastra_program *program, loader *load) {
    if (!program || ARRAY_PUSH(&scene->programs, program))
        return program;
    rastra_program_free(program);
    return FAIL_MEMORY(load->error);
}

/* One triangle covers the image, so no seam runs through it. */
static bool add_screen(rastra_scene *scene, const rastra_program *program, loader *load) {
    const rastra_mesh_desc triangle = {.vertex_count = 3,
                                       .positions = (const float[]){-1, -1, 0, 3, -1, 0, -1, 3, 0},
                                       .uvs = (const float[]){0, 0, 2, 0, 0, 2}};
    rastra_object *object = rastra_scene_add_object(scene, NULL);
    rastra_material *material = rastra_scene_add_material(scene);
    if (!allocated(load, object && material && ARRAY_RESERVE(&scene->meshes, scene->meshes.count + 1)))
        return false;
    rastra_mesh *mesh = rastra_mesh_create(&triangle, load->error);
    if (!mesh)
        return false;

    object->mesh = scene->meshes.items[scene->meshes.count++] = mesh;
    object->style.material = material;
    material->program = program;
    scene->camera = (rastra_camera){.position = {0, 0, 2}, .near_plane = 1, .far_plane = 3};
    scene->format = "GLSL";
    return true;
}

bool present_shader(input *in, rastra_scene *scene) {
    shader_files files = {0};
    bool ok = add_shader_file(&files, in, RASTRA_STAGES);
    if (ok && !files.desc.sources[RASTRA_STAGE_FRAGMENT].text)
        ok = FAIL_INPUT(
            in, "only a fragment shader can be drawn by itself; give this one a model, with --shader");
    if (!ok) {
        arena_free(&files.storage);
        return false;
    }
    rastra_program *program = compile_shader_files(&files, in->load, true);
    return keep_program(scene, program, in->load) && add_screen(scene, program, in->load);
}
