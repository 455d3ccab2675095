/* One libFuzzer program for every reader; FUZZ_FORMAT picks which. What loads is also rendered. */
#include "cli/diff/comparison.h"
#include "formats/obj/mtl.h"
#include "platform/process.h"
#include "three_mf.h"

#include <stdio.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const rastra_load_options options = {.root = "scenes",
                                            .threads = 1,
                                            .limits = {.file_bytes = 1 << 20,
                                                       .triangles = 20000,
                                                       .texture_size = 256,
                                                       .alias_expansion = 10000,
                                                       .shader_work = 2000}};

static void read_as_mtl(const uint8_t *bytes, size_t size) {
    loader load;
    input in = {0};
    material_library library = {0};
    uint32_t slot;
    rastra_mesh *mesh = mesh_create_empty();
    if (loader_start(&load, &options, NULL) &&
        input_open_memory(&in, &load, bytes, size, "scenes/assets/fuzz.mtl") &&
        library_use(&library, &in, "wall", &slot) && library_use(&library, &in, "roof", &slot) &&
        input_decode_text(&in) && read_mtl(&in, &library, mesh) &&
        texture_batch_load(&library.textures, &load, &mesh->textures))
        mend_materials(mesh);
    library_free(&library);
    rastra_mesh_free(mesh);
    input_close(&in);
    loader_finish(&load);
}

/* The reader of `rastra diff` takes only a path. */
static void read_as_array(const uint8_t *bytes, size_t size) {
    char path[PATH_SIZE];
    const int file = file_create_temporary(true, path);
    value_array array = {0};
    if (write(file, bytes, size) != (ssize_t)size)
        abort();
    read_npy(path, &array, &(rastra_error){0});
    free(array.values);
    close(file);
}

/* NULL, with the error set, if it fails. */
static rastra_image *load_and_render(const uint8_t *bytes, size_t size, const char *extension, int threads,
                                     rastra_error *error) {
    static rastra_renderer *renderer;
    if (!renderer)
        renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 1}, NULL);
    char name[64];
    snprintf(name, sizeof name, "scenes/%sfuzz.%s", strcmp(extension, "yaml") ? "assets/" : "", extension);
    rastra_load_options on_threads = options;
    on_threads.threads = threads;
    rastra_scene *scene = rastra_scene_load_memory(bytes, size, name, &on_threads, error);
    if (!scene)
        return NULL;
    rastra_scene_settings(scene)->shadow_size = 64;
    if (size / 4 % 4) { /* each of these may fail */
        rastra_scene_choose(scene, (rastra_listing)(size % 3), size % 5 ? "0" : "1", NULL);
        rastra_scene_use_model_lights(scene, NULL);
        rastra_scene_set_time(scene, 0.3 * (double)(size % 11));
    }
    rastra_scene_info(scene, &(rastra_info){0}, NULL);
    rastra_image *image = rastra_render(
        renderer, scene, &(rastra_render_options){.width = 21, .height = 14, .planes = size % 16}, error);
    rastra_scene_free(scene);
    return image;
}

/* Two threads read these formats ahead, which must change neither the picture nor the error. A limit may be
 * noticed some lines later. */
static void load_both_ways(const uint8_t *bytes, size_t size, const char *extension) {
    rastra_error in_order = {0}, ahead = {0};
    rastra_image *a = load_and_render(bytes, size, extension, 1, &in_order);
    rastra_image *b = load_and_render(bytes, size, extension, 2, &ahead);
    const bool same =
        a && b
            ? !memcmp(a->pixels, b->pixels, 4 * (size_t)a->width * (size_t)a->height)
            : !a && !b && (in_order.status == RASTRA_ERROR_LIMIT || !strcmp(in_order.message, ahead.message));
    if (!same)
        abort();
    rastra_image_free(a);
    rastra_image_free(b);
}

/* The bytes are the stages of a program, in order, with a form feed after each. */
static void draw_with_program(const uint8_t *bytes, size_t size) {
    char *text = calloc(size + 1, 1), *rest = memcpy(text, bytes, size);
    rastra_program_desc desc = {.work_limit = options.limits.shader_work};
    for (rastra_stage stage = 0; stage < RASTRA_STAGES && rest; stage++) {
        const char *source = strsep(&rest, "\f");
        desc.sources[stage].text = *source ? source : NULL;
    }
    rastra_program *program = rastra_program_create(&desc, NULL);
    free(text);
    if (!program)
        return;

    static const char card[] = "objects: [{mesh: {shape: plane}, material: {texture: {checker: 2}}}]";
    rastra_scene *scene = rastra_scene_load_memory(card, strlen(card), "card.yaml", NULL, NULL);
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 1}, NULL);
    rastra_scene_settings(scene)->overrides.program = program;
    rastra_image_free(rastra_render(
        renderer, scene, &(rastra_render_options){.width = 21, .height = 14, .planes = size % 16}, NULL));
    rastra_renderer_free(renderer);
    rastra_scene_free(scene);
    rastra_program_free(program);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const char *extension = getenv("FUZZ_FORMAT");
    if (!extension)
        abort();
    if (!strcmp(extension, "mtl"))
        read_as_mtl(bytes, size);
    else if (!strcmp(extension, "vert"))
        draw_with_program(bytes, size);
    else if (!strcmp(extension, "3mf"))
        read_as_three_mf(bytes, size);
    else if (strstr("dds tif bmp ktx2", extension))
        rastra_texture_free(rastra_texture_load_memory(bytes, size, &options, NULL));
    else if (!strcmp(extension, "points"))
        rastra_image_free(load_and_render(bytes, size, "npy", 1, NULL));
    else if (!strcmp(extension, "npy"))
        read_as_array(bytes, size);
    else if (strstr("obj stl ply xyz pcd", extension))
        load_both_ways(bytes, size, extension);
    else
        rastra_image_free(load_and_render(bytes, size, extension, 1, NULL));
    return 0;
}
