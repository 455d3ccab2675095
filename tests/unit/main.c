#include "support.h"

#define SUITES(DO)                                                                             \
    DO(base)                                                                                   \
    DO(coverage)                                                                               \
    DO(lighting) DO(effects) DO(textures) DO(geometry) DO(data) DO(library) DO(pixels) DO(obj) \
        DO(stl_and_ply) DO(scene_file) DO(side_files) DO(sameness) DO(viewer)
#define DECLARE(name) int name##_tests(void);
#define RUN(name) failed += name##_tests();
SUITES(DECLARE)

/* An argument picks tests by a pattern, such as 'spot*'. */
int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failed = 0;
    SUITES(RUN)
    release_kept();
    return failed != 0;
}
