/* OBJ and MTL, as they are really saved. */
#include "support.h"

#include "scene/scene.h"

#define CORNERS "v 0 0 0\nv 1.5 0 0\nv 0 2 0\n"

static void assert_is_the_triangle(const rastra_scene *scene) {
    const rastra_info info = info_of(scene);
    assert_int_equal(info.triangles, 1);
    assert_vector(info.max, 1.5, 2, 0, 0);
}

TEST(every_spelling_of_one_triangle) {
    static const char *const files[] = {CORNERS "f 1 2 3",
                                        CORNERS "f -3 -2 -1\nv 9 9 9\n",
                                        "f 1 2 3\n" CORNERS,
                                        CORNERS "f 1// 2// 3//\n",
                                        CORNERS "f 1/1/1 2/2/2 3/3/3 # no such values\n",
                                        CORNERS "vt 0 0\nvn 0 0 1\nf 1/1/1 2//1 +3/-1\n",
                                        "\xef\xbb\xbfV 0 0 0\rV 1,5 0 0\rV 0 2,0 0 1\rF 1 2 3\r",
                                        "v 0, 0, 0\r\nv 15e-1,0.0,0\r\nv 0,2,0\r\nf\t1 \\\r\n 2 \\ \n3\r\n",
                                        "# C:\\models\\\n" CORNERS
                                        "g a\no b\ns off\nt crease 1\nf 000000001 2 3\n\x1a"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_is_the_triangle(load_text(i % 2 ? "no-extension" : "wrong.STL", files[i]));
}

TEST(wide_encodings_with_and_without_a_mark) {
    static const char text[] = CORNERS "f 1 2 3\n";
    for (size_t form = 0; form < 8; form++) {
        const size_t unit = form & 1 ? 4 : 2, low = form & 2 ? unit - 1 : 0, marked = form >> 2;
        uint8_t bytes[4 * sizeof text] = {0};
        bytes[low] = 0xff;
        bytes[low ? low - 1 : 1] = 0xfe;
        for (size_t i = 0; text[i]; i++)
            bytes[(i + 1) * unit + low] = (uint8_t)text[i];
        assert_is_the_triangle(
            load_file(write_bytes("wide.obj", bytes + (marked ? 0 : unit), (strlen(text) + marked) * unit)));
    }
}

TEST(a_line_may_span_the_readers_window) {
    static char text[140000];
    for (size_t padding = 65490; padding < 65540; padding++) {
        snprintf(text, sizeof text, "#%*s\r\nv 0 0 0\r\nv 1.5 \\\r\n0 0\r\nv 0 2 0%*s\r\nf 1 2 3\r\nf 1 2 4",
                 (int)padding, "", 70000, "");
        assert_refused(write_text("long.obj", text), NULL,
                       "long.obj:7: index 4 is out of range: the file has 3 vertices");
    }
}

TEST(faults_name_their_line) {
    assert_refused(write_text("a.obj", CORNERS "f 0 1 2\n"), NULL, "a.obj:4: '0' is not a vertex index");
    assert_refused(write_text("a.obj", CORNERS "f 1 2 -4\n"), NULL, "a.obj:4: index -4");
    assert_refused(write_text("a.obj", CORNERS "f 1 2 99999999999999999999\n"), NULL, "a.obj:4: index");
    assert_refused(write_text("a.obj", CORNERS "v 1 x 3\n"), NULL, "a.obj:4: a vertex needs three numbers");
    assert_refused(write_text("a.obj", "# nothing\n"), NULL, "a.obj: there is nothing to draw");
    assert_refused(write_text("a.obj", "<!DOCTYPE html><html>"), NULL, "a web page");
    assert_refused(write_text("a.obj", ""), NULL, "empty");
    assert_refused(write_text("a.obj", CORNERS "f 1 2 2"), &(rastra_load_options){.strict = true},
                   "no face has any area");
}

TEST(a_concave_polygon_keeps_its_notch) {
    write_text("u.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv 0.5 1 0\nv 0.5 -0.5 0\nv -0.5 -0.5 0\nv -0.5 1 0\nv "
                        "-1 1 0\nf 1 2 3 4 5 6 7 8\n");
    const rastra_image *image = render_yaml(FLAT_VIEW "objects: [{mesh: u.obj}]");
    size_t covered = 0;
    for (size_t i = 0; i < (size_t)33 * 33; i++)
        covered += image->depth[i] > 0;
    assert_int_equal(covered, 32 * 32 - 16 * 24);
}

TEST(smoothing_groups_overrule_the_angle) {
    static const char *const groups[][2] = {{"1", "1"}, {"1", "2"}, {"off", "off"}};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        char text[200];
        snprintf(text, sizeof text, "v 0 -1 0\nv 0 1 0\nv -1 0 -1\nv 1 0 -1\ns %s\nf 1 2 3\ns %s\nf 2 1 4\n",
                 groups[i][0], groups[i][1]);
        write_text("fold.obj", text);
        assert_near(render_yaml(FLAT_VIEW "objects: [{mesh: fold.obj}]")->normals[(size_t)3 * (16 * 33 + 17)],
                    i ? sqrt(0.5) : 0.045, 0.01);
    }
}

TEST(lines_points_and_vertex_colours) {
    const rastra_info info = info_of(load_text("mixed.obj", CORNERS "l 1 2 3\np 1 3\n"));
    assert_true(info.triangles == 0 && info.lines == 2 && info.points == 2);
    assert_int_equal(info_of(load_text("cloud.obj", CORNERS)).points, 3);
    static const char *const colored[] = {
        "v -9 -9 0 1 0.2 0\nv 9 -9 0 1 0.2 0\nv 0 9 0 1 0.2 0\nf 1 2 3",
        "v -9 -9 0 255 51 0\nv 9 -9 0 255 51 0\nv 0 9 0 255 51 0\nf 1 2 3",
        "v -9 -9 0\nv 9 -9 0\nv 0 9 0\n#MRGB ffff3300ffff3300ffff3300\nf 1 2 3"};
    for (size_t i = 0; i < COUNT_OF(colored); i++) {
        write_text("colored.obj", colored[i]);
        assert_color(render_yaml(FLAT_VIEW "shading: unlit\nobjects: [{mesh: colored.obj}]"), 16, 16, 1, 0.2,
                     0);
    }
}

static const rastra_material *material_of(const char *statements) {
    char text[512];
    snprintf(text, sizeof text, "newmtl other\nmap_Kd absent.png\nNEWMTL caf\xe9 Noir \n%s", statements);
    write_text("my materials.mtl", text);
    rastra_error error;
    rastra_mesh *mesh = rastra_mesh_load(
        write_text("a.obj", "mtllib my materials.mtl\n" CORNERS "usemtl Caf\xc3\xa9 noir\nf 1 2 3"),
        &(rastra_load_options){.strict = true}, &error);
    if (!mesh)
        fail_msg("%s", error.message);
    return keep_mesh(mesh)->submeshes.items[0].material;
}

TEST(mtl_statements_fill_the_material) {
    const rastra_material *read =
        material_of("Ka 0,25\nKd 0.5 0.25 1\nKs 1 1 0\nKe 0 0 2\nNs 40\nd 0.75\nTr 0.5\n");
    assert_true(read->ambient.g == 0.25f && read->diffuse.g == 0.25f && read->specular.g == 1 &&
                read->emission.b == 2 && read->shininess == 40 && read->opacity == 0.75f);
    assert_true(material_of("Tr 0.25")->opacity == 0.75f && material_of("Tr 1")->opacity == 1 &&
                material_of("d 0")->opacity == 1);
    assert_true(color_is_black(material_of("Ks 1 1 1\nillum 1")->specular));
    assert_int_equal(material_of("Pr 0.2")->model, RASTRA_MODEL_METALLIC_ROUGHNESS);
}

TEST(mtl_maps_take_their_options) {
    write_png("a map.png", 1, 1, (const uint32_t[]){0xff808080});
    write_png("blue.png", 1, 1, (const uint32_t[]){0xffff8080});
    const rastra_material *read =
        material_of("Kd 0 0 0\nmap_Kd -s 2 3 -o 0.5 0 0 -mm 0 1 -clamp on a map.png\nmap_Ks a "
                    "map.png\nmap_Ke a map.png\nmap_d blue.png\nbump a map.png -bm 2\n");
    assert_true(read->texture.texture && read->diffuse.r == 1 && read->texture.scale[1] == 3 &&
                read->texture.offset[0] == 0.5f && read->texture.wrap[1] == RASTRA_WRAP_CLAMP);
    assert_true(read->specular_map.texture && read->emission_map.texture && read->opacity_map.texture &&
                read->bump_map.texture && read->bump_height == 0.02f);
    assert_true(material_of("map_Ke blue.png")->emission.r == 1);
    write_text("my materials.mtl", "newmtl caf\xe9 noir\nmap_Ke absent.png\nKe 1 1 1\n");
    assert_true(color_is_black(keep_mesh(rastra_mesh_load(scratch_path("a.obj"), NULL, NULL))
                                   ->submeshes.items[0]
                                   .material->emission));
}

static const rastra_image *triangle_with(const char *statement, const char *shading) {
    write_text("slip.mtl", statement);
    write_text(
        "slip.obj",
        "mtllib slip.mtl\nusemtl a\nv -2 -2 0\nv 6 -2 0\nv -2 6 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3");
    return render_yaml(FLAT_VIEW "shading: %s\nobjects: [{mesh: slip.obj}]\n", shading);
}

TEST(a_misfiled_normal_map_and_an_unset_alpha_are_put_right) {
    write_png("lean.png", 1, 1, (const uint32_t[]){0xfff680b1}); /* (5, 0, 12) / 13 */
    assert_color(triangle_with("newmtl a\nmap_Bump lean.png", "normals"), 16, 16, 18.0 / 26, 0.5, 25.0 / 26);
    write_png("clear.png", 1, 1, (const uint32_t[]){0x00666666});
    assert_grey(triangle_with("newmtl a\nKd 1 1 1\nmap_Kd clear.png", "unlit"), 16, 16, 0.4);
}

SUITE(obj, CASE(a_misfiled_normal_map_and_an_unset_alpha_are_put_right), CASE(every_spelling_of_one_triangle),
      CASE(wide_encodings_with_and_without_a_mark), CASE(a_line_may_span_the_readers_window),
      CASE(faults_name_their_line), CASE(a_concave_polygon_keeps_its_notch),
      CASE(smoothing_groups_overrule_the_angle), CASE(lines_points_and_vertex_colours),
      CASE(mtl_statements_fill_the_material), CASE(mtl_maps_take_their_options))
