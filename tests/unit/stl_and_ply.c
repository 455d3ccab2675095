/* STL and PLY, as they are really saved. */
#include "support.h"

static const float facet[12] = {0, 0, 0, -9, -9, 0, 9, -9, 0, 0, 9, 0};

static const char *write_stl(const char *header, uint32_t claimed, size_t facets, uint16_t color,
                             size_t more_bytes) {
    uint8_t file[84 + 200] = {0};
    memcpy(file, header, strlen(header) + 1);
    memcpy(file + 80, &claimed, 4);
    for (size_t i = 0; i < facets; i++) {
        memcpy(file + 84 + 50 * i, facet, sizeof facet);
        memcpy(file + 84 + 50 * i + 48, &color, 2);
    }
    return write_bytes("model.stl", file, 84 + 50 * facets + more_bytes);
}

static const rastra_image *unlit(const char *path) {
    return render_yaml(FLAT_VIEW "shading: unlit\nobjects: [{mesh: '%s'}]", path);
}

TEST(binary_stl_goes_by_its_size) {
    assert_int_equal(info_of(load_file(write_stl("solid facet", 2, 2, 0, 0))).triangles, 2);
    assert_int_equal(info_of(load_file(write_stl("", 0, 3, 0, 0))).triangles, 3);
    assert_int_equal(info_of(load_file(write_stl("solid", 2, 2, 0, 7))).triangles, 2);
    assert_int_equal(info_of(load_file(write_stl("", 2, 2, 0, 100))).triangles, 2);
    assert_refused(write_stl("", 4000000000u, 2, 0, 0), NULL,
                   "model.stl: the header promises 4000000000 facets");
}

TEST(stl_colours_in_both_conventions) {
    assert_color(unlit(write_stl("", 1, 1, 0x801f, 0)), 16, 16, 0, 0, 1);
    assert_color(unlit(write_stl("COLOR=\x33\x66\xff\xff", 1, 1, 0x001f, 0)), 16, 16, 1, 0, 0);
    assert_color(unlit(write_stl("COLOR=\x33\x66\xff\xff", 1, 1, 0x8000, 0)), 16, 16, 0.2, 0.4, 1);
    assert_grey(unlit(write_stl("", 1, 1, 0x2020, 0)), 16, 16, 0.8);
}

TEST(a_large_binary_stl_is_welded_across_its_stretches) {
    enum { SIDE = 190, FACETS = 2 * SIDE * SIDE };
    static uint8_t file[84 + 50 * FACETS];
    memcpy(file + 80, &(uint32_t){FACETS}, 4);
    for (size_t i = 0; i < 3 * (size_t)FACETS; i++) {
        const size_t cell = i / 6, row = cell / SIDE + (size_t)("001011"[i % 6] - '0'),
                     column = cell % SIDE + (size_t)("011010"[i % 6] - '0');
        const float x = 3.0f * (float)column / SIDE - 1.5f, y = 3.0f * (float)row / SIDE - 1.5f,
                    corner[3] = {x, y, -y * y / 2};
        memcpy(file + 84 + 50 * (i / 3) + 12 * (1 + i % 3), corner, sizeof corner);
    }
    const rastra_image *image = render_yaml("image: {width: 1, height: 900}\ncamera: {position: [0, 0, 5], "
                                            "ortho: [0, 0.01, -1, 1]}\nobjects: [{mesh: '%s'}]",
                                            write_bytes("sheet.stl", file, sizeof file));
    for (size_t row = 0; row < 900; row++)
        assert_near(image->normals[3 * row + 1] / image->normals[3 * row + 2], 1 - ((double)row + 0.5) / 450,
                    1e-3);
}

#define FACET \
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1,5 0 0\nvertex 0 2e+000 0\nendloop\nendfacet\n"

TEST(text_stl_in_any_case_and_layout) {
    const rastra_info info = info_of(
        load_text("a", "solid vertex 1\n" FACET "endsolid\nSOLID b FACET NORMAL 0 0 1 OUTER LOOP VERTEX 0 0 "
                       "0 VERTEX 1 0 0 VERTEX 0 0 -3 ENDLOOP ENDFACET ENDSOLID"));
    assert_int_equal(info.triangles, 2);
    assert_vector(vec3_sub(info.max, info.min), 1.5, 2, 3, 0);
    assert_refused(write_text("a.stl", "solid\n" FACET "facet\nouter loop\nvertex 0 0 0\n"), NULL,
                   "a.stl:11: the file ends in the middle of a facet");
}

TEST(a_long_text_stl_keeps_each_corner_with_its_facet) {
    static char text[300 * 100] = "solid\n";
    size_t length = strlen(text);
    for (int i = 0; i < 300; i++)
        length += (size_t)snprintf(text + length, sizeof text - length,
                                   "facet outer loop vertex %d 0 0 vertex %d 0 0 vertex %d 2 0 endloop\n", i,
                                   i + 1, i);
    snprintf(text + length, sizeof text - length, "endsolid");
    const rastra_image *image = render_yaml("image: {width: 300, height: 1}\ncamera: {position: [0, 0, 5], "
                                            "ortho: [0, 300, 0, 1]}\nobjects: [{mesh: '%s'}]",
                                            write_text("saw.stl", text));
    for (size_t i = 0; i < 300; i++)
        assert_int_equal(image->ids[2 * i + 1], i + 1);
}

#define XYZ "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
#define FACE "element face 1\nproperty list uchar int vertex_indices\n"
#define TEXT_PLY "ply\nformat ascii 1.0\n"

TEST(binary_ply_in_both_orders_with_every_type) {
    static const char big[] =
        "ply\r\nformat binary_big_endian 1.0\r\nelement junk 1\r\nproperty list uchar short a\r\nelement "
        "vertex 3\r\nproperty int8 x\r\nproperty short y\r\nproperty double z\r\n"
        "element face 1\r\nproperty list ushort uint vertex_index\r\nend_header\r\n\1\0\0"
        "\xff\0\0\0\0\0\0\0\0\0\0"
        "\0\xff\xfe\0\0\0\0\0\0\0\0"
        "\0\1\0\x40\x08\0\0\0\0\0\0"
        "\0\3\0\0\0\0\0\0\0\1\0\0\0\2";
    static const char little[] =
        "ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty uchar x\nproperty float "
        "y\nproperty int z\nend_header\n\n\0\0\x40\x40\xff\xff\xff\xff";
    const rastra_info info = info_of(load_file(write_bytes("a.ply", big, sizeof big - 1)));
    assert_vector(info.min, -1, -2, 0, 0);
    assert_vector(info.max, 0, 256, 3, 0);
    assert_vector(info_of(load_file(write_bytes("a.ply", little, sizeof little - 1))).max, 10, 3, -1, 0);
}

TEST(ply_colours_and_textures) {
    assert_color(
        unlit(write_text(
            "a.ply", TEXT_PLY XYZ
            "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n" FACE
            "end_header\n"
            "-9 -9 0 255 51 0 0\n9 -9 0 255 51 0 0\n0 9 0 255 51 0 0\n3 0 1 2\n")),
        16, 16, 1, 0.2, 0);
    assert_color(unlit(write_text("a.ply", TEXT_PLY XYZ FACE
                                  "property float red\nproperty float green\nproperty float "
                                  "blue\nend_header\n-9 -9 0\n9 -9 0\n0 9 0\n3 0 1 2 0 0.2 1\n")),
                 16, 16, 0, 0.2, 1);
    write_png("skin.png", 2, 1, (const uint32_t[]){0xff0000ff, 0xff00ff00});
    assert_color(unlit(write_text("a.ply", TEXT_PLY "comment TextureFile skin.png\n" XYZ FACE
                                                    "property list uchar float texcoord\nend_header\n-9 -9 "
                                                    "0\n9 -9 0\n0 9 0\n3 0 1 2 6 .75 0 .75 0 .75 0\n")),
                 16, 16, 0, 1, 0);
}

TEST(ply_strips_edges_and_clouds) {
    assert_vector(
        info_of(load_text("a.ply", TEXT_PLY XYZ "property float absent\nend_header\n0 0 0\n1 0 0\n0 2 3\n"))
            .max,
        1, 2, 3, 0);
    const rastra_info info = info_of(
        load_text("a.ply", TEXT_PLY "made by hand\n" XYZ
                                    "element tristrips 1\nproperty list int int vertex_indices\nelement edge "
                                    "1\nproperty int vertex1\nproperty int vertex2\n"
                                    "end_header\n0 0 0\n1 0 0\n0 1 0\n8 0 1 2 0 -1 2 1 0\n0 2\n"));
    assert_true(info.triangles == 3 && info.lines == 1);
    assert_int_equal(info_of(load_text("a.ply", TEXT_PLY XYZ "element\xc2\xa0"
                                                             "face 0\nend_header\n0 0\xc2\xa0"
                                                             "0\n1 0 0\nnan 1 0\n"))
                         .points,
                     3);
}

TEST(ply_faults_are_named) {
    assert_refused(write_text("a.ply", TEXT_PLY XYZ "*property float w\nend_header\n"), NULL,
                   "a.ply:7: '*property' is not a PLY keyword");
    assert_refused(write_text("a.ply", TEXT_PLY XYZ FACE "end_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n"), NULL,
                   "a.ply:13: face 1 has the index 3, but there are 3 vertices");
    assert_refused(write_text("a.ply", TEXT_PLY XYZ FACE "end_header\n0 0 0\n1 0 0\n0 1"), NULL,
                   "the file ends in vertex 3 of 3");
    assert_refused(write_text("a.ply", TEXT_PLY
                              "element vertex 4000000000\nproperty float x\nproperty float y\nend_header\n"),
                   NULL, "the header promises");
}

SUITE(stl_and_ply, CASE(binary_stl_goes_by_its_size), CASE(stl_colours_in_both_conventions),
      CASE(a_large_binary_stl_is_welded_across_its_stretches), CASE(text_stl_in_any_case_and_layout),
      CASE(a_long_text_stl_keeps_each_corner_with_its_facet), CASE(binary_ply_in_both_orders_with_every_type),
      CASE(ply_colours_and_textures), CASE(ply_strips_edges_and_clouds), CASE(ply_faults_are_named))
