#include "support.h"

typedef int suite(void);
suite base_tests, coverage_tests, lighting_tests, effects_tests, textures_tests, geometry_tests, data_tests,
    library_tests, pixels_tests, obj_tests, stl_and_ply_tests, read_ahead_tests, scene_file_tests,
    side_files_tests, sameness_tests, large_pictures_tests, viewer_tests, see_through_tests, polygons_tests,
    texture_files_tests, gltf_tests, clips_tests, lobes_tests, studio_tests, clouds_tests, cameras_tests,
    passes_tests, guest_tests, random_frames_tests, glsl_language_tests, glsl_refusals_tests,
    glsl_drawing_tests, figures_tests, splats_tests;

/* An argument picks tests by a pattern, such as 'spot*'. */
int main(int argc, char **argv) {
    suite *const suites[] = {
        base_tests,           coverage_tests,     lighting_tests,    effects_tests,       textures_tests,
        geometry_tests,       data_tests,         library_tests,     pixels_tests,        obj_tests,
        stl_and_ply_tests,    read_ahead_tests,   scene_file_tests,  side_files_tests,    sameness_tests,
        large_pictures_tests, viewer_tests,       see_through_tests, polygons_tests,      texture_files_tests,
        gltf_tests,           clips_tests,        lobes_tests,       studio_tests,        clouds_tests,
        cameras_tests,        passes_tests,       guest_tests,       random_frames_tests, glsl_language_tests,
        glsl_refusals_tests,  glsl_drawing_tests, figures_tests,     splats_tests};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failed = 0;
    for (size_t i = 0; i < COUNT_OF(suites); i++)
        failed += suites[i]();
    release_kept();
    return failed != 0;
}
