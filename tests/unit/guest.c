/* The library in a program that forks, or has its own floating-point and signal settings. */
#include "support.h"

#include <fenv.h>

#ifdef _WIN32
#define feenableexcept(traps) ((void)0)
#define fegetexcept() 0
#else
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

static const rastra_render_options small = {.width = 160, .height = 120};

static rastra_image *load_and_render(const char *path) {
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 3}, NULL);
    rastra_scene *scene = rastra_scene_load(path, NULL, NULL);
    rastra_image *image = rastra_render(renderer, scene, &small, NULL);
    rastra_scene_free(scene);
    rastra_renderer_free(renderer);
    return image;
}

TEST(a_child_can_use_and_free_its_parents_renderer) {
#ifdef _WIN32
    skip();
#else
    const rastra_scene *scene = load_file("scenes/light-spot.yaml");
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 3}, NULL);
    const rastra_image *expected = keep_image(rastra_render(renderer, scene, &small, NULL));
    for (int renders = 0; renders < 2; renders++) {
        const pid_t child = fork();
        if (child == 0) {
            alarm(60);
            const rastra_image *image = renders ? rastra_render(renderer, scene, &small, NULL) : expected;
            rastra_renderer_free(renderer);
            _exit(!image || count_differing(image, expected, 0));
        }
        int status = -1;
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_int_equal(status, 0);
    }
    assert_same_image(keep_image(rastra_render(renderer, scene, &small, NULL)), expected);
    rastra_renderer_free(renderer);
#endif
}

TEST(the_hosts_rounding_and_traps_change_nothing_and_are_kept) {
    static const char *const paths[] = {"scenes/environment.yaml", "scenes/assets/hut.obj",
                                        "scenes/model-animation.yaml"};
    static const int modes[] = {FE_UPWARD, FE_TOWARDZERO, FE_DOWNWARD};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        const rastra_image *expected = keep_image(load_and_render(paths[i]));
        fesetround(modes[i]);
        feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        const int traps = fegetexcept(); /* some processors have none */
        rastra_image *image = load_and_render(paths[i]);
        const int mode_after = fegetround(), traps_after = fegetexcept();
        fesetenv(FE_DFL_ENV);
        fesetround(FE_TONEAREST); /* which MinGW does not count as part of that */
        assert_same_image(keep_image(image), expected);
        assert_int_equal(mode_after, modes[i]);
        assert_int_equal(traps_after, traps);
    }
}

TEST(a_failed_load_is_passed_on_with_its_error) {
    rastra_error error;
    rastra_image *target = keep_image(rastra_image_create(4, 4, 0, NULL));
    assert_false(rastra_render_into(shared_renderer(), rastra_scene_load("absent.obj", NULL, &error), NULL,
                                    target, &error));
    assert_non_null(strstr(error.message, "absent.obj"));
    rastra_difference difference;
    assert_false(rastra_image_compare(target, rastra_image_load("absent.png", NULL, &error), 0, &difference,
                                      NULL, &error));
    assert_non_null(strstr(error.message, "absent.png"));
}

TEST(a_copy_of_an_object_has_its_matrix) {
    rastra_scene *scene = keep_scene(rastra_scene_create(NULL));
    rastra_object *parent = rastra_scene_add_object(scene, NULL),
                  *child = rastra_scene_add_object(scene, parent);
    parent->translate = (vec3){1, 0, 0};
    child->translate = (vec3){0, 2, 0};
    const rastra_object copy = *child;
    const matrix placed = rastra_object_matrix(&copy);
    assert_vector(rastra_matrix_apply(&placed, (vec3){0, 0, 0}), 1, 2, 0, 0);
}

TEST(the_importer_works_while_children_are_ignored) {
#ifdef _WIN32
    skip();
#else
    if (access(getenv("RASTRA_IMPORTER") ? getenv("RASTRA_IMPORTER") : "", X_OK))
        skip();
    void (*const before)(int) = signal(SIGCHLD, SIG_IGN);
    rastra_scene *scene = rastra_scene_load("tests/models/hinge.dae", NULL, NULL);
    signal(SIGCHLD, before);
    assert_true(info_of(keep_scene(scene)).triangles > 0);
#endif
}

SUITE(guest, CASE(a_child_can_use_and_free_its_parents_renderer),
      CASE(the_hosts_rounding_and_traps_change_nothing_and_are_kept),
      CASE(a_failed_load_is_passed_on_with_its_error), CASE(a_copy_of_an_object_has_its_matrix),
      CASE(the_importer_works_while_children_are_ignored))
