/* Point clouds as tables, as PCD and as splats, and OFF. */
#include "support.h"

#define TWIN "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
#define COLORS "property uchar red\nproperty uchar green\nproperty uchar blue\n"
#define NORMALS "property float nx\nproperty float ny\nproperty float nz\n"

static const char *const plain = TWIN "end_header\n0.5 0 0\n2 1 0\n0 3 -1\n";
static const char *const colored =
    TWIN COLORS "end_header\n0.5 0 0 255 0 0\n2 1 0 0 255 0\n0 3 -1 10 20 255\n";
static const char *const with_normals =
    TWIN NORMALS "end_header\n0.5 0 0 0 0 1\n2 1 0 0.6 0.8 0\n0 3 -1 -1 0 0\n";

static const rastra_image *picture_of(const char *path) {
    return keep_image(rastra_render(shared_renderer(), load_file(path),
                                    &(rastra_render_options){.width = 48, .height = 48}, NULL));
}

static void assert_like(const char *path, const char *twin) {
    if (count_differing(picture_of(path), picture_of(write_text("twin.ply", twin)), 0))
        fail_msg("%s is not like its twin", path);
}

TEST(tables_are_read_however_they_were_saved) {
    const struct {
        const char *name, *text, *twin;
    } cases[] = {
        {"a.xyz", "0.5 0 0\n2 1 0\n0 3 -1", plain},
        {"b.xyz", "0,5 0 0\r\n2,0\t1 0\r\n\r\n0 3 -1\r\nnan nan nan\r\n", plain},
        {"c.csv", "0.5, 0, 0,\n2, 1, 0,\n0, 3, -1,\n", plain},
        {"d.csv", "sep=;\nZ;Name;X (m);Y (m)\n0;oak tree;0,5;0\n0;;2;1\n-1;elm;0;3\n", plain},
        {"e.csv", "\"x\",\"y\",\"z\"\n\"0,5\",\"0\",\"0\"\n\"2\",\"1\",\"0\"\n\"0\",\"3\",\"-1\"\n", plain},
        {"f.csv", ",x,y,z\n0,0.5,0,0\n1,2,1,0\n2,0,3,-1\n", plain},
        {"g.txt", "P1,0.5,0,0\nP2,2,1,0\nP3,0,3,-1\n", plain},
        {"h.pts", "3\n0.5 0 0 -900\n2 1 0 12\n0 3 -1 7\n", plain},
        {"i.pts", "2\n0.5 0 0 9 255 0 0\n2 1 0 12 0 255 0\n1\n0 3 -1 7 10 20 255\n", colored},
        {"j.xyz", "0.5 0 0 255 0 0 255\n2 1 0 0 255 0 255\n0 3 -1 10 20 255 255\n", colored},
        {"k.asc", "//X Y Z B G R\n0.5 0 0 0 0 255\n2 1 0 0 255 0\n0 3 -1 255 20 10\n", colored},
        {"l", "0.5 0 0 0 0 1\n2 1 0 0.6 0.8 0\n0 3 -1 -1 0 0\n", with_normals},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_like(write_text(cases[i].name, cases[i].text), cases[i].twin);
}

TEST(a_faulty_table_is_refused_at_its_line) {
    assert_refused(write_text("cut.xyz", "0 0 0\n1 1 1\n2 2"), NULL,
                   "cut.xyz:3: a point needs a number for z");
    assert_refused(write_text("water.xyz", "3\nwater\nO 0 0 0\nH 1 0 0\nH 0 1 0\n"), NULL, "a molecule");
    assert_refused(write_text("list.csv", "name,price\nnut,3\n"), NULL, "no line has the three numbers");
}

#define PCD "# .PCD v0.7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F F\nWIDTH 2\nHEIGHT 2\nDATA "

static const char *write_pcd(const char *encoding, const void *body, size_t size) {
    char file[256];
    const size_t start = (size_t)snprintf(file, sizeof file, PCD "%s\n", encoding);
    memcpy(file + start, body, size);
    return write_bytes("cloud.pcd", file, start + size);
}

TEST(pcd_is_read_in_its_three_encodings) {
    const float rows[4][4] = {{0.5f, 0, 0, float_from_bits(0xff0000)},
                              {2, 1, 0, float_from_bits(0xff00)},
                              {NAN, NAN, NAN, 0},
                              {0, 3, -1, float_from_bits(0xff0a14ff)}};
    assert_like(write_text("text.pcd", PCD
                           "ascii\n0.5 0 0 2.3418052e-38\n2 1 0 65280\nnan nan nan 0\n0 3 -1 4278850815\n"),
                colored);
    assert_like(write_pcd("binary", rows, sizeof rows), colored);
    assert_refused(write_pcd("binary", rows, sizeof rows - 1), NULL, "after 3 of 4 points");

    /* Two literal runs of 32 bytes, each of which holds two columns. */
    uint8_t packed[8 + 66] = {66, [4] = 64, [8] = 31, [41] = 31};
    for (size_t i = 0; i < 16; i++)
        memcpy(&packed[9 + 4 * i + i / 8], &rows[i % 4][i / 4], sizeof(float));
    assert_like(write_pcd("binary_compressed", packed, sizeof packed), colored);
    packed[8] = 32;
    assert_refused(write_pcd("binary_compressed", packed, sizeof packed), NULL, "damaged");
    assert_vector(info_of(load_file("tests/fuzz/seeds/compressed.pcd")).max, 1, 1, 0.0078125, 1e-6);
}

TEST(the_centres_of_splats_keep_their_opacity) {
    write_text(
        "splats.ply",
        TWIN "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\n"
             "property float opacity\nend_header\n-0.5 0 0 9 -9 -9 9\n0.5 0 0 9 -9 -9 0\n0 0.5 0 9 9 9 -7\n");
    const rastra_image *image =
        render_yaml(FLAT_VIEW "shading: unlit\npolygon_mode: points\npoint_size: 3\nobjects: [{mesh: '%s'}]",
                    scratch_path("splats.ply"));
    assert_color(image, 8, 16, 1, 0, 0);
    assert_color(image, 24, 16, 0.5, 0, 0);
    assert_int_equal(info_of(load_file(scratch_path("splats.ply"))).points, 2);
    assert_vector(info_of(load_file("tests/fuzz/seeds/splats.ply")).max, 1, 2, 3, 1e-6);
}

TEST(off_has_the_colours_of_faces_and_of_vertices) {
    const char *const files[] = {
        "OFF4 2 0\n-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n3 0 1 2 255 0 0\n3 0 2 3 0 0 255 255\n",
        "COFF\n# note\n4 2 0\n-1 -1 0 1 0 0 1\n1 -1 0 1 0 0 1\n1 1 0 1 0 0 1\n-1 1 0 0 1 0 1\n3 0 1 2\n3 0 2 "
        "3 0.0 0.0 1.0\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const rastra_image *image =
            render_yaml(FLAT_VIEW "shading: unlit\nobjects: [{mesh: '%s'}]", write_text("a.off", files[i]));
        assert_color(image, 26, 26, 1, 0, 0);
        assert_color(image, 6, 6, 0, 0, 1);
    }
    assert_refused(write_text("b.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n"), NULL,
                   "b.off:6: a face has the index 3");
}

SUITE(clouds, CASE(tables_are_read_however_they_were_saved), CASE(a_faulty_table_is_refused_at_its_line),
      CASE(pcd_is_read_in_its_three_encodings), CASE(the_centres_of_splats_keep_their_opacity),
      CASE(off_has_the_colours_of_faces_and_of_vertices))
