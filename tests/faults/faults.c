/* Fails each allocation in turn, fails threads, and cuts each kind of input at every length. The linker sends
 * the library's calls here. Leaks show when these run under AddressSanitizer. */
#include "../unit/support.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

static atomic_long allocations, doomed = -1, threads_left = 1000000;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names */
#define WRAP(name, parameters, arguments)                                                  \
    void *__real_##name parameters, *__wrap_##name parameters;                             \
    void *__wrap_##name parameters {                                                       \
        return allocations++ == doomed ? (errno = ENOMEM, NULL) : __real_##name arguments; \
    }
WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *block, size_t size), (block, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))

typedef int create_function(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                            void *argument);
create_function __real_pthread_create, __wrap_pthread_create;
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument) {
    return threads_left-- > 0 ? __real_pthread_create(thread, attributes, run, argument) : EAGAIN;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static const rastra_render_options small = {.width = 40, .height = 30, .planes = RASTRA_PLANE_DEPTH};

static rastra_image *whole_run(const char *path, int threads, rastra_error *error) {
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = threads}, error);
    rastra_scene *scene =
        renderer ? rastra_scene_load(path, &(rastra_load_options){.threads = threads, .strict = true}, error)
                 : NULL;
    if (scene)
        rastra_scene_settings(scene)->shadow_size = 64;
    rastra_image *image = rastra_render(renderer, scene, &small, error);
    rastra_scene_free(scene);
    rastra_renderer_free(renderer);
    if (rastra_image_save(image, scratch_path("out.png"), error))
        return image;
    rastra_image_free(image);
    return NULL;
}

static void fail_each_allocation(const char *path) {
    const rastra_image *right = keep_image(whole_run(path, 1, NULL));
    for (long turn = 0, made = 1; turn < made; turn++) {
        rastra_error error = {0};
        remove(scratch_path("out.png"));
        allocations = 0;
        doomed = turn;
        rastra_image *image = whole_run(path, 1, &error);
        doomed = -1;
        made = image ? allocations : turn + 2;
        if (image)
            assert_same_image(image, right);
        else if (error.status != RASTRA_ERROR_MEMORY)
            fail_msg("allocation %ld of %s gave '%s'", turn, path, error.message);
        assert_int_equal(access(scratch_path("out.png"), F_OK) == 0, image != NULL);
        rastra_image_free(image);
    }
}

TEST(each_allocation_may_fail) {
    static const char *const paths[] = {"tests/compatibility/version-1-base.yaml",
                                        "scenes/assets/hut.obj",
                                        "scenes/model-stl.yaml",
                                        "scenes/assets/cloud.ply",
                                        "tests/fuzz/seeds/text.stl",
                                        "tests/fuzz/seeds/binary.ply",
                                        "tests/fuzz/seeds/forms.obj",
                                        "scenes/transparency.yaml",
                                        "scenes/animation.yaml",
                                        "scenes/polygon-modes.yaml",
                                        "scenes/texture-compressed.yaml",
                                        "scenes/vertex-colors.yaml",
                                        "scenes/assets/panels.gltf",
                                        "scenes/texture-modes.yaml",
                                        "scenes/model-animation.yaml",
                                        "scenes/glsl-stages.yaml",
                                        "scenes/figure.yaml",
                                        "scenes/splats.yaml",
                                        "tests/compatibility/version-1-figures.yaml",
                                        "scenes/shaders/ripples.frag",
                                        "tests/models/tentacle-meshopt.glb",
                                        "tests/models/slide.fbx"};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        fail_each_allocation(paths[i]);
}

/* These are slow to make, and are made again for each later allocation. So their scenes have little else. */
TEST(each_allocation_of_a_panorama_a_solid_texture_and_glass_may_fail) {
    static const char *const scenes[] = {
        "image: {background: environment}\nlighting: {environment: sky.hdr}\nobjects: []",
        CARD "  material: {texture: {checker: {squares: 2, solid: true}}}",
        CARD "  material: {roughness: 0.3, transmission: 1, clearcoat: 1}"};
    write_text("sky.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\nabc\x80"
                          "def\x80");
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        char path[400];
        snprintf(path, sizeof path, "%s", write_text("slow.yaml", scenes[i]));
        fail_each_allocation(path);
    }
}

TEST(each_allocation_of_a_late_decoding_may_fail) {
    static const uint32_t clear[300 * 300];
    write_png("large.png", 300, 300, clear);
    char path[400];
    snprintf(path, sizeof path, "%s",
             write_text("large.yaml", FLAT_VIEW CARD "  material: {texture: large.png}\n"));
    fail_each_allocation(path);
}

TEST(threads_may_fail_to_start) {
    const rastra_image *right = keep_image(whole_run("scenes/bump.yaml", 1, NULL));
    threads_left = 1000;
    keep_image(whole_run("scenes/bump.yaml", 4, NULL));
    const long wanted = 1000 - threads_left;
    assert_true(wanted >= 3);
    for (long allowed = 0; allowed < wanted; allowed++) {
        threads_left = allowed;
        assert_same_image(keep_image(whole_run("scenes/bump.yaml", 4, NULL)), right);
        assert_true(threads_left < 0);
    }
    threads_left = 1000000;
}

TEST(a_steady_frame_allocates_nothing) {
    const rastra_scene *scene = load_file("tests/compatibility/version-1.yaml");
    rastra_image *image = render_scene(scene);
    allocations = 0;
    for (int frame = 0; frame < 5; frame++)
        assert_true(rastra_render_into(shared_renderer(), scene, NULL, image, NULL));
    assert_int_equal(allocations, 0);
}

static size_t read_whole(const char *path, uint8_t *bytes, size_t room) {
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    const size_t size = fread(bytes, 1, room, file);
    fclose(file);
    assert_true(size < room);
    return size;
}

/* A cut text can be a shorter file that is right in itself. A binary one has its size in its header. */
static void cut_model(const char *path, bool binary) {
    static uint8_t bytes[16000];
    const size_t size = read_whole(path, bytes, sizeof bytes);
    const uint64_t triangles = info_of(keep_scene(rastra_scene_load(path, NULL, NULL))).triangles;
    for (size_t length = 0; length < size; length++) {
        rastra_error error = {0};
        rastra_scene *scene =
            rastra_scene_load_memory(bytes, length, path, &(rastra_load_options){.threads = 1}, &error);
        if (scene && binary)
            fail_msg("%zu bytes of %s were accepted", length, path);
        if (!scene)
            assert_non_null(strstr(error.message, path));
        if (scene)
            assert_true(info_of(scene).triangles <= triangles || strstr(path, "yaml"));
        rastra_image_free(rastra_render(shared_renderer(), scene, &small, NULL));
        rastra_scene_free(scene);
    }
}

TEST(a_model_or_a_scene_may_be_cut_anywhere) {
    static const char *const texts[] = {"tests/fuzz/seeds/forms.obj", "tests/fuzz/seeds/text.stl",
                                        "tests/fuzz/seeds/elements.ply", "scenes/hierarchy.yaml"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cut_model(texts[i], false);
    cut_model("tests/fuzz/seeds/binary.ply", true);
    cut_model("tests/models/tentacle-meshopt.glb", true);
    cut_model(write_bytes("two.stl", (const uint8_t[184]){[80] = 2, [99] = 0x3f, [115] = 0x3f}, 184), true);
}

TEST(a_material_file_may_be_cut_anywhere) {
    uint8_t bytes[1000];
    const size_t size = read_whole("tests/fuzz/seeds/forms.mtl", bytes, sizeof bytes);
    for (size_t length = 0; length < size; length++) {
        write_bytes("cut.mtl", bytes, length);
        rastra_scene *scene = rastra_scene_load(
            write_text("cut.obj", "mtllib cut.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl wall\nf 1 2 3"), NULL,
            NULL);
        assert_true(scene && info_of(scene).triangles == 1);
        rastra_scene_free(scene);
    }
}

TEST(a_cut_image_is_refused_or_whole) {
    static const char *const names[] = {"cut.png", "cut.jpg", "cut.bmp", "cut.tga", NULL};
    static uint8_t bytes[16000];
    const rastra_image *letter = keep_image(rastra_image_load("scenes/assets/letter.png", NULL, NULL));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *path = names[i] ? scratch_path(names[i]) : "scenes/assets/letter-bc1.dds";
        assert_true(!names[i] || rastra_image_save(letter, path, NULL));
        const rastra_image *whole = keep_image(rastra_image_load(path, NULL, NULL));
        for (size_t length = read_whole(path, bytes, sizeof bytes); length-- > 0;) {
            rastra_image *image = rastra_image_load(write_bytes("cut", bytes, length), NULL, NULL);
            if (image && count_differing(image, whole, 0))
                fail_msg("%zu bytes of image %zu were misread", length, i);
            rastra_image_free(image);
        }
    }
    for (size_t length = read_whole("scenes/assets/sunset.hdr", bytes, sizeof bytes); length-- > 0;
         length -= length > 400 ? 40 : 0)
        assert_null(rastra_environment_load(write_bytes("cut", bytes, length), NULL, NULL));
}

SUITE(faults, CASE(each_allocation_of_a_late_decoding_may_fail), CASE(each_allocation_may_fail),
      CASE(each_allocation_of_a_panorama_a_solid_texture_and_glass_may_fail), CASE(threads_may_fail_to_start),
      CASE(a_steady_frame_allocates_nothing), CASE(a_model_or_a_scene_may_be_cut_anywhere),
      CASE(a_material_file_may_be_cut_anywhere), CASE(a_cut_image_is_refused_or_whole))

int main(void) {
    const int failed = faults_tests();
    release_kept();
    return failed != 0;
}
