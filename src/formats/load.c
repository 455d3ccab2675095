/* The public loaders. Each opens its input, and hands it to a reader. */
#include "formats/glsl/shader_files.h"
#include "formats/image/read.h"
#include "formats/read_model.h"
#include "formats/scene/reader.h"
#include "platform/files.h"
#include "platform/float_environment.h"

typedef struct source_bytes {
    const void *bytes;
    size_t size;
} source_bytes;

typedef struct job {
    loader load;
    input in;
} job;

/* Reads the file of that name, unless `memory` is given. Call `finish` even if this fails. */
static bool start(job *work, const char *name, const source_bytes *memory, const rastra_load_options *options,
                  rastra_error *error) {
    work->in = (input){0};
    if (!loader_start(&work->load, options, error))
        return false;
    if (memory ? !memory->bytes && memory->size : !name)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "there is nothing to load");
    return memory ? input_open_memory(&work->in, &work->load, memory->bytes, memory->size, name)
                  : input_open(&work->in, &work->load, name);
}

static void *finish(job *work, void *result) {
    rastra_error *error = work->load.error;
    if (!result && work->in.name && !strcmp(error->message, "out of memory"))
        error_set(error, RASTRA_ERROR_MEMORY, work->in.name, 0, "out of memory");
    input_close(&work->in);
    loader_finish(&work->load);
    return result;
}

static bool record_files(const loader *load, rastra_scene *scene) {
    for (size_t i = 0; i < load->files.count; i++) {
        const char *name = load->files.items[i];
        const char *copy = arena_copy_text(&scene->storage, name, strlen(name));
        if (!copy || !ARRAY_PUSH(&scene->files, copy))
            return false;
    }
    return true;
}

static bool record_origin(const job *work, const char *origin, rastra_scene *scene) {
    scene->crease_angle = work->load.options.crease_angle;
    file_path full;
    if (!origin || !resolve_path(origin, full.text))
        return true;
    scene->origin = arena_copy_text(&scene->storage, full.text, strlen(full.text));
    return scene->origin;
}

static rastra_scene *load_scene(const char *name, const source_bytes *memory,
                                const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    job work;
    rastra_scene *scene =
        start(&work, name, memory, options, error) ? rastra_scene_create(work.load.error) : NULL;
    if (scene)
        scene->threads = work.load.options.threads;
    if (scene && read_into_scene(&work.in, scene, 0) && choose_scalars(&work.in, scene) &&
        allocated(&work.load, record_files(&work.load, scene) &&
                                  record_origin(&work, memory || !strcmp(name, "-") ? NULL : name, scene)))
        return finish(&work, scene);
    rastra_scene_free(scene);
    return finish(&work, NULL);
}

static rastra_mesh *load_mesh(const char *name, const source_bytes *memory,
                              const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    job work;
    format kind;
    const bool ok = start(&work, name, memory, options, error) && unpack_and_detect(&work.in, &kind);
    return finish(&work, ok ? read_model(&work.in, &kind) : NULL);
}

static rastra_texture *load_texture(const char *name, const source_bytes *memory,
                                    const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    job work;
    const bool ok = start(&work, name, memory, options, error);
    return finish(&work, ok ? read_texture(&work.in, false) : NULL);
}

rastra_scene *rastra_scene_load(const char *path, const rastra_load_options *options, rastra_error *error) {
    return load_scene(path, NULL, options, error);
}

rastra_scene *rastra_scene_load_memory(const void *bytes, size_t size, const char *name,
                                       const rastra_load_options *options, rastra_error *error) {
    return load_scene(name, &(source_bytes){bytes, size}, options, error);
}

rastra_object *rastra_scene_add_model(rastra_scene *scene, const char *path,
                                      const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!scene)
        return NULL;
    job work;
    format kind;
    rastra_object *added = start(&work, path, NULL, options, error) && unpack_and_detect(&work.in, &kind)
                               ? add_model(&work.in, &kind, scene)
                               : NULL;
    scene->origin = NULL; /* no one file holds it now */
    return finish(&work, added && allocated(&work.load, record_files(&work.load, scene)) ? added : NULL);
}

bool rastra_scene_load_camera(rastra_scene *scene, const char *path, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!scene)
        return false;
    job work;
    const bool ok = start(&work, path, NULL, &(rastra_load_options){.threads = 1}, error) &&
                    read_camera_file(&work.in, scene, false) &&
                    allocated(&work.load, record_files(&work.load, scene));
    return finish(&work, ok ? scene : NULL);
}

rastra_mesh *rastra_mesh_load(const char *path, const rastra_load_options *options, rastra_error *error) {
    return load_mesh(path, NULL, options, error);
}

rastra_mesh *rastra_mesh_load_memory(const void *bytes, size_t size, const char *name,
                                     const rastra_load_options *options, rastra_error *error) {
    return load_mesh(name, &(source_bytes){bytes, size}, options, error);
}

rastra_texture *rastra_texture_load(const char *path, const rastra_load_options *options,
                                    rastra_error *error) {
    return load_texture(path, NULL, options, error);
}

rastra_texture *rastra_texture_load_memory(const void *bytes, size_t size, const rastra_load_options *options,
                                           rastra_error *error) {
    return load_texture(NULL, &(source_bytes){bytes, size}, options, error);
}

rastra_image *rastra_image_load(const char *path, const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    job work;
    const bool ok = start(&work, path, NULL, options, error);
    return finish(&work, ok ? read_image(&work.in, USE_AS_IMAGE) : NULL);
}

rastra_environment *rastra_environment_load(const char *path, const rastra_load_options *options,
                                            rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    job work;
    const bool ok = start(&work, path, NULL, options, error);
    return finish(&work, ok ? read_environment(&work.in) : NULL);
}

rastra_program *rastra_program_load(const char *const *paths, size_t count, bool only_checks,
                                    const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    job work = {.in = {0}};
    const bool ok = loader_start(&work.load, options, error);
    return finish(&work, ok ? read_program_files(&work.load, paths, count, only_checks) : NULL);
}

bool rastra_scene_load_program(rastra_scene *scene, const char *const *paths, size_t count,
                               const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!scene)
        return false;
    job work = {.in = {0}};
    rastra_program *program =
        loader_start(&work.load, options, error) ? read_program_files(&work.load, paths, count, false) : NULL;
    const bool ok =
        keep_program(scene, program, &work.load) && allocated(&work.load, record_files(&work.load, scene));
    if (ok)
        scene->settings.overrides.program = program;
    return finish(&work, ok ? scene : NULL);
}

bool rastra_scene_set_uniform(rastra_scene *scene, const char *name, const char *text,
                              const rastra_load_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!scene)
        return false;
    job work = {.in = {0}};
    const bool ok = loader_start(&work.load, options, error) &&
                    set_uniform_from_text(scene, &work.load, name, text) &&
                    allocated(&work.load, record_files(&work.load, scene));
    return finish(&work, ok ? scene : NULL);
}
