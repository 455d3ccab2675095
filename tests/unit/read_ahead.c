/* Files that are large enough to be read in chunks. Each has rows here and there that a chunk cannot take. */
#include "support.h"

enum { SIDE = 240, VERTICES = SIDE * SIDE, SQUARES = (SIDE - 1) * (SIDE - 1), FAULTY_ROW = 40000 };

/* `fault` is written after FAULTY_ROW rows. */
typedef void model_writer(FILE *file, const char *fault);

static const char *write_model(const char *name, model_writer *write, const char *fault) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    write(file, fault);
    fclose(file);
    return path;
}

static void assert_read_alike(const char *name, model_writer *write, uint64_t triangles, uint64_t lines,
                              uint64_t points) {
    const char *path = write_model(name, write, "");
    const rastra_image *images[2];
    for (int i = 0; i < 2; i++) {
        rastra_scene *scene =
            keep_scene(rastra_scene_load(path, &(rastra_load_options){.threads = 1 + 3 * i}, NULL));
        const rastra_info info = info_of(scene);
        assert_int_equal(info.triangles, triangles);
        assert_int_equal(info.lines, lines);
        assert_int_equal(info.points, points);
        images[i] = render_scene(scene);
    }
    assert_same_image(images[0], images[1]);
    assert_memory_equal(images[0]->ids, images[1]->ids, 8 * image_index(images[0], 0, images[0]->height));
}

static void assert_fault(const char *name, model_writer *write, const char *fault, const char *message) {
    const char *path = write_model(name, write, fault);
    for (int threads = 1; threads <= 4; threads += 3)
        assert_refused(path, &(rastra_load_options){.threads = threads}, message);
}

static vec3 vertex_at(int number) {
    const int x = number % SIDE, y = number / SIDE;
    return (vec3){x, y, (x * 7 + y * 3) % 5};
}

static int corner_of(int square, int corner) {
    static const int steps[] = {0, 1, SIDE + 1, SIDE};
    return square / (SIDE - 1) * SIDE + square % (SIDE - 1) + steps[corner];
}

static void write_obj(FILE *file, const char *fault) {
    for (int i = 0; i < 24000; i++) {
        fprintf(file, "v %d 0 %d%s\nv %d 9000 0 \\\n\nvt %d 0\n", i, i % 7 * 3,
                i > 9000 && i < 15000 ? " 1 0.5 0" : "", i, i);
        if (i % 7000 == 1)
            fputs("s off\nf -1 -2 -3\nl 1 2\n", file);
        if (i)
            fprintf(file, "f %d/%d %d/%d %d %d\n", 2 * i - 1, i, 2 * i + 1, i + 1, 2 * i + 2, 2 * i);
        if (2 * i == FAULTY_ROW)
            fputs(fault, file);
    }
}

TEST(chunks_of_obj) {
    assert_read_alike("large.obj", write_obj, 2 * 23999 + 4, 4, 0);
    assert_fault("large.obj", write_obj, "f 1 2 50000\n", "large.obj:100014: index 50000");
    assert_fault("large.obj", write_obj, "v 1 2\n", "large.obj:100014: a vertex needs");
}

static void write_stl(FILE *file, const char *fault) {
    fputs("solid a\n", file);
    for (int i = 0; i < SQUARES; i++) {
        fprintf(file, "%sfacet normal 0 0 1 outer loop", i == FAULTY_ROW ? fault : "");
        for (int corner = 0; corner < (i % 5 ? 3 : 4); corner++) {
            const vec3 v = vertex_at(corner_of(i, corner));
            fprintf(file, " vertex %g %g %g", v.x, v.y, v.z);
        }
        fputs(i == 50000 ? " endloop endfacet endsolid a\nsolid b\n" : " endloop EndFacet\r\n", file);
    }
    fputs("endsolid b\n", file);
}

TEST(chunks_of_text_stl) {
    assert_read_alike("large.stl", write_stl, SQUARES + (SQUARES + 4) / 5, 0, 0);
    assert_fault("large.stl", write_stl, "vertex 1 2\n", "large.stl:40002: a vertex needs three numbers");
}

static void write_xyz(FILE *file, const char *fault) {
    for (int i = 0; i < VERTICES; i++) {
        const vec3 v = vertex_at(i);
        fprintf(file, "%s%g,5;%g;%g;%d;%d;9\n", i == FAULTY_ROW ? fault : "", v.x, v.y, v.z, i % 256,
                i % 199);
        if (i == 50000)
            fputs("# a second scan\n7121\n", file);
    }
}

static void write_pcd_header(FILE *file, const char *encoding) {
    fprintf(file, "FIELDS x y z rgb\nSIZE 8 8 8 4\nTYPE F F F U\nPOINTS %d\nDATA %s\n", VERTICES - 9000,
            encoding);
}

/* Both have more rows than their header counts. */
static void write_text_pcd(FILE *file, const char *fault) {
    write_pcd_header(file, "ascii");
    for (int i = 0; i < VERTICES; i++) {
        const vec3 v = vertex_at(i);
        fprintf(file, "%s%f %f %f %d\n", i == FAULTY_ROW ? fault : "", v.x, v.y, v.z, i * 251);
    }
}

static void write_binary_pcd(FILE *file, const char *fault) {
    (void)fault;
    write_pcd_header(file, "binary");
    for (int32_t i = 0; i < VERTICES; i++) {
        const vec3 v = vertex_at(i);
        fwrite(&v, sizeof v, 1, file);
        fwrite(&(int32_t){i * 251}, sizeof i, 1, file);
    }
}

TEST(chunks_of_points) {
    assert_read_alike("large.xyz", write_xyz, 0, 0, VERTICES);
    assert_refused(write_model("large.xyz", write_xyz, "the end\n"),
                   &(rastra_load_options){.threads = 4, .strict = true},
                   "large.xyz:40001: this line is no point");
    assert_read_alike("large.pcd", write_text_pcd, 0, 0, VERTICES - 9000);
    assert_fault("large.pcd", write_text_pcd, "1 2 x 0\n", "large.pcd:40006: field 3 needs a number");
    assert_read_alike("large.pcd", write_binary_pcd, 0, 0, VERTICES - 9000);
}

static void write_ply_header(FILE *file, const char *encoding) {
    fprintf(file,
            "ply\nformat %s 1.0\nelement vertex %d\nproperty double x\nproperty double y\nproperty double z\n"
            "element face %d\nproperty list uchar int vertex_indices\n"
            "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n",
            encoding, VERTICES, SQUARES);
}

/* The last faces run over two lines each. */
static void write_text_ply(FILE *file, const char *fault) {
    write_ply_header(file, "ascii");
    for (int i = 0; i < VERTICES; i++)
        fprintf(file, "%f %f %f\n", vertex_at(i).x, vertex_at(i).y, vertex_at(i).z);
    for (int i = 0; i < SQUARES; i++)
        fprintf(file, "%s3 %d %d %d%c%d %d 9\n", i == FAULTY_ROW ? fault : "", corner_of(i, 0),
                corner_of(i, 1), corner_of(i, 2), i > FAULTY_ROW ? '\n' : ' ', i / 256, i % 256);
}

/* A few are quads, which shift the rows after them. */
static void write_binary_ply(FILE *file, const char *fault) {
    (void)fault;
    write_ply_header(file, "binary_little_endian");
    for (int i = 0; i < VERTICES; i++) {
        const vec3 v = vertex_at(i);
        fwrite(&v, sizeof v, 1, file);
    }
    for (int i = 0; i < SQUARES; i++) {
        const int corners = i % 20000 == 19999 ? 4 : 3;
        fputc(corners, file);
        for (int corner = 0; corner < corners; corner++)
            fwrite(&(int32_t){corner_of(i, corner)}, sizeof(int32_t), 1, file);
        fwrite((const uint8_t[]){(uint8_t)(i / 256), (uint8_t)i, 9}, 3, 1, file);
    }
}

TEST(chunks_of_ply) {
    assert_read_alike("large.ply", write_text_ply, SQUARES, 0, 0);
    assert_fault("large.ply", write_text_ply, "3 0 1 60000 0 0 0\n",
                 "large.ply:97613: face 40001 has the index 60000");
    assert_read_alike("large.ply", write_binary_ply, SQUARES + 2, 0, 0);
}

SUITE(read_ahead, CASE(chunks_of_obj), CASE(chunks_of_text_stl), CASE(chunks_of_points), CASE(chunks_of_ply))
