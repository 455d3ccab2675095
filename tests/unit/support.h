/* What the tests share. They run from the project's root. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/matrix.h"
#include "base/memory.h"
#include "image/image.h"
#include "platform/files.h"

#include <stdio.h>

#define TEST(name) static void name(void **unused __attribute__((unused)))
#define CASE(name) cmocka_unit_test(name)
/* Ends a file of tests, and defines the function that runs them. */
#define SUITE(name, ...)                                              \
    int name##_tests(void);                                           \
    int name##_tests(void) {                                          \
        const struct CMUnitTest tests[] = {__VA_ARGS__};              \
        return cmocka_run_group_tests_name(#name, tests, NULL, NULL); \
    }

#define assert_near(value, expected, tolerance) check_near(value, expected, tolerance, __FILE__, __LINE__)
#define assert_vector(value, x, y, z, tolerance) \
    assert_near(vec3_length(vec3_sub(value, (vec3){x, y, z})), 0, tolerance)
/* Red, green and blue from 0 to 1, to within a step. */
#define assert_color(image, x, y, r, g, b) check_color(image, x, y, (vec3){r, g, b}, __FILE__, __LINE__)
#define assert_grey(image, x, y, level) assert_color(image, x, y, level, level, level)
#define assert_same_image(a, b) assert_int_equal(count_differing(a, b, 0), 0)
void check_near(double value, double expected, double tolerance, const char *file, int line);
void check_color(const rastra_image *image, int x, int y, vec3 expected, const char *file, int line);
uint64_t count_differing(const rastra_image *a, const rastra_image *b, int tolerance);

/* What these make lasts until release_kept, which main calls. They fail the test if they fail. */
rastra_renderer *shared_renderer(void);
rastra_image *keep_image(rastra_image *image);
rastra_scene *keep_scene(rastra_scene *scene);
rastra_mesh *keep_mesh(rastra_mesh *mesh);
void release_kept(void);

/* One for each instruction set that this processor has, each with its own number of threads. Returns how
 * many. */
enum { MOST_RENDERERS = RASTRA_ISA_NEON + 1 };
size_t create_renderers(rastra_renderer *renderers[MOST_RENDERERS]);

/* A file of that name in a folder of the run's own. The path lasts for the next seven calls. */
const char *scratch_path(const char *name);
const char *write_bytes(const char *name, const void *bytes, size_t size);
const char *write_text(const char *name, const char *text);
const char *write_png(const char *name, int width, int height, const uint32_t *pixels);

rastra_scene *load_file(const char *path);
rastra_scene *load_text(const char *name, const char *text);
rastra_info info_of(const rastra_scene *scene);
/* With every plane. */
rastra_image *render_scene(const rastra_scene *scene);
__attribute__((format(printf, 1, 2))) rastra_image *render_yaml(const char *format, ...);
/* The load must fail with a message that holds `expected`. */
void assert_refused(const char *path, const rastra_load_options *options, const char *expected);

/* Of its first submesh. `lean` is the least cosine between a triangle and its normals. */
double volume_of(const rastra_mesh *mesh, double *area, double *lean);

/* A 33 x 33 picture of the square from -1.03125 to 1.03125, so that pixel (16 + 16 x, 16 - 16 y) shows (x,
 * y). */
#define FLAT_VIEW                      \
    "image: {width: 33, height: 33}\n" \
    "camera: {position: [0, 0, 5], ortho: [-1.03125, 1.03125, -1.03125, 1.03125]}\n"
/* A square that faces that camera, in an object that is left open for more keys. */
#define CARD "objects:\n- mesh: {shape: plane}\n  rotate: [90, 1, 0, 0]\n"

/* Seeded, from 0 up to 1. */
double next_random(uint64_t *seed);

#endif
