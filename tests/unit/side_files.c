/* Side files as they are really shipped, and those of strangers. */
#include "support.h"

#include <sys/stat.h>
#include <unistd.h>

static const uint32_t texel = 0xff0000ff;

static const char *model_that_names(const char *texture) {
    char text[400];
    snprintf(text, sizeof text, "newmtl a\nmap_Kd %s\n", texture);
    write_text("pack/model.mtl", text);
    return write_text("pack/model.obj", "mtllib MODEL.MTL\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n");
}

TEST(a_texture_is_found_however_it_is_named) {
    static const char *const names[] = {".\\Textures\\OLD WOOD.PNG",
                                        "textures/old%20wood.png",
                                        "C:\\Users\\a\\Desktop\\old wood.png",
                                        "/home/a/pack/textures/old wood.png",
                                        "\"old wood.png\"",
                                        "file:///D:/textures/old%20wood.png",
                                        "caf\xe9.png",
                                        "CAFE\xcc\x81.png",
                                        "\xe4\xf3\xe1.png"};
    write_png("pack/textures/old wood.png", 1, 1, &texel);
    write_png("pack/caf\xc3\xa9.png", 1, 1, &texel);
    write_png("pack/\xd0\xb4\xd1\x83\xd0\xb1.png", 1, 1, &texel);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_equal(info_of(load_file(model_that_names(names[i]))).textures, 1);
}

static void count_warning(void *count, const char *message) {
    *(int *)count += strcasestr(message, "model.mtl:2: cannot open 'absent.png'") != NULL;
}

TEST(a_missing_texture_is_a_warning_unless_strict) {
    int warnings = 0;
    const rastra_scene *scene = keep_scene(
        rastra_scene_load(model_that_names("absent.png"),
                          &(rastra_load_options){.warn = count_warning, .context = &warnings}, NULL));
    assert_true(warnings == 1 && info_of(scene).triangles == 1);
    assert_refused(model_that_names("absent.png"), &(rastra_load_options){.strict = true}, "absent.png");
    write_text("pack/broken.png", "no image");
    assert_refused(model_that_names("broken.png"), &(rastra_load_options){.strict = true},
                   "broken.png: this is not a whole PNG");
}

TEST(a_side_file_must_be_a_regular_file) {
#ifdef _WIN32
    assert_true(folder_create(scratch_path("pack/pipe.png")));
#else
    assert_int_equal(mkfifo(scratch_path("pack/pipe.png"), 0666), 0);
#endif
    assert_refused(model_that_names("pipe.png"), &(rastra_load_options){.strict = true},
                   "not a regular file");
}

TEST(the_root_holds_against_dots_links_and_full_paths) {
    char outside[512], root[512];
    snprintf(outside, sizeof outside, "%s", write_png("pack-private/secret.png", 1, 1, &texel));
    snprintf(root, sizeof root, "%s", scratch_path("pack/"));
#ifdef _WIN32 /* where a link needs a privilege */
    const char *const names[] = {"../pack-private/secret.png", outside};
#else
    assert_int_equal(symlink(outside, scratch_path("pack/link.png")), 0);
    const char *const names[] = {"../pack-private/secret.png", "link.png", outside};
#endif
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_int_equal(info_of(load_file(model_that_names(names[i]))).textures, 1);
        assert_refused(model_that_names(names[i]), &(rastra_load_options){.root = root, .strict = true},
                       "under the root");
    }
    write_png("pack/inside.png", 1, 1, &texel);
    keep_scene(rastra_scene_load(model_that_names("../pack/inside.png"),
                                 &(rastra_load_options){.root = root, .strict = true}, NULL));
}

TEST(a_view_of_a_name_with_a_backslash_opens_again) {
    if (HAS_WINDOWS_PATHS)
        skip();
    assert_true(rastra_scene_save_view(load_text("a\\b.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
                                       scratch_path("slanted.yaml"), NULL));
    assert_int_equal(info_of(load_file(scratch_path("slanted.yaml"))).triangles, 1);
}

SUITE(side_files, CASE(a_texture_is_found_however_it_is_named),
      CASE(a_missing_texture_is_a_warning_unless_strict), CASE(a_side_file_must_be_a_regular_file),
      CASE(the_root_holds_against_dots_links_and_full_paths),
      CASE(a_view_of_a_name_with_a_backslash_opens_again))
