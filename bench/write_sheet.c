/* A rippled sheet of 2 * SIDE * SIDE triangles on standard output: write-sheet FORMAT SIDE */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void corner_of(uint32_t side, uint32_t index, float out[3]) {
    const uint32_t row = index / (side + 1);
    out[0] = (float)(index % (side + 1)) / (float)side;
    out[1] = (float)row / (float)side;
    out[2] = 0.05f * sinf(20 * out[0]) * cosf(17 * out[1]);
}

static void write_facet(uint32_t side, const uint32_t index[3], int binary) {
    float v[4][3] = {{0}};
    for (int k = 0; k < 3; k++)
        corner_of(side, index[k], v[k + 1]);
    if (binary) {
        fwrite(v, sizeof v, 1, stdout);
        fwrite("\0", 2, 1, stdout);
        return;
    }
    puts("facet normal 0 0 0\nouter loop");
    for (int k = 1; k < 4; k++)
        printf("vertex %.6f %.6f %.6f\n", v[k][0], v[k][1], v[k][2]);
    puts("endloop\nendfacet");
}

static void write_glb_header(uint32_t vertices, uint32_t triangles) {
    enum { JSON_SIZE = 600 };
    const uint32_t size = 12 * (vertices + triangles);
    fwrite((const uint32_t[]){0x46546c67, 2, 28 + JSON_SIZE + size, JSON_SIZE, 0x4e4f534a}, 4, 5, stdout);
    const int length = printf(
        "{\"asset\":{\"version\":\"2.0\"},\"buffers\":[{\"byteLength\":%u}],\"bufferViews\":[{\"buffer\":0,"
        "\"byteLength\":%u}],"
        "\"accessors\":[{\"bufferView\":0,\"componentType\":5126,\"type\":\"VEC3\",\"count\":%u},"
        "{\"bufferView\":0,\"byteOffset\":%u,\"componentType\":5125,\"type\":\"SCALAR\",\"count\":%u}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0},\"indices\":1}]}]}",
        size, size, vertices, 12 * vertices, 3 * triangles);
    printf("%*s", JSON_SIZE - length, "");
    fwrite((const uint32_t[]){size, 0x004e4942}, 4, 2, stdout);
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    const uint32_t side = (uint32_t)strtoul(argv[2], NULL, 10), vertices = (side + 1) * (side + 1),
                   triangles = 2 * side * side;
    const int obj = argv[1][0] == 'o', stl = argv[1][0] == 's', binary = strstr(argv[1], "binary") != NULL;
    if (stl)
        printf(binary ? "%80s" : "solid%s\n", "");
    if (stl && binary)
        fwrite(&triangles, 4, 1, stdout);
    const int glb = argv[1][0] == 'g';
    if (glb)
        write_glb_header(vertices, triangles);
    if (!stl && !obj && !glb)
        printf("ply\nformat %s 1.0\nelement vertex %u\nproperty float x\nproperty float y\nproperty float "
               "z\nelement face %u\nproperty list uchar uint vertex_indices\nend_header\n",
               binary ? "binary_little_endian" : "ascii", vertices, triangles);
    for (uint32_t i = 0; !stl && i < vertices; i++) {
        float v[3];
        corner_of(side, i, v);
        if (binary)
            fwrite(v, sizeof v, 1, stdout);
        else
            printf("%s%.6f %.6f %.6f\n", obj ? "v " : "", v[0], v[1], v[2]);
    }
    for (uint32_t i = 0; i < triangles; i++) {
        const uint32_t a = i / 2 + i / 2 / side + (uint32_t)obj,
                       index[3] = {a, i % 2 ? a + side + 2 : a + 1, i % 2 ? a + side + 1 : a + side + 2};
        if (stl)
            write_facet(side, index, binary);
        else if (glb)
            fwrite(index, sizeof index, 1, stdout);
        else if (binary)
            putchar(3), fwrite(index, sizeof index, 1, stdout);
        else
            printf("%s %u %u %u\n", obj ? "f" : "3", index[0], index[1], index[2]);
    }
    if (stl && !binary)
        puts("endsolid");
    return fflush(stdout) != 0;
}
