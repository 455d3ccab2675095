/* What posing adds to a frame: a tube of 100,000 triangles, with four of its 32 joints at each vertex. */
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    AROUND = 100,
    ALONG = 500,
    JOINTS = 32,
    VERTICES = (AROUND + 1) * (ALONG + 1),
    CORNERS = 6 * AROUND * ALONG
};

typedef struct tube {
    struct {
        float position[3], normal[3], weights[4];
        uint8_t joints[4];
    } vertices[VERTICES];
    uint32_t indices[CORNERS];
    float times[2], rotations[2][4];
} tube;

static void fill_tube(tube *made) {
    uint32_t *next = made->indices;
    for (uint32_t i = 0; i < VERTICES; i++) {
        const uint32_t row = i / (AROUND + 1), column = i % (AROUND + 1), above = i + AROUND + 1;
        const float angle = 6.2831853f * (float)column / AROUND, along = (float)row / ALONG;
        memcpy(made->vertices[i].position, (const float[]){0.4f * sinf(angle), 3 * along, 0.4f * cosf(angle)},
               12);
        memcpy(made->vertices[i].normal, (const float[]){sinf(angle), 0, cosf(angle)}, 12);
        const float place = along * (JOINTS - 4), first = floorf(place);
        for (int k = 0; k < 4; k++) {
            made->vertices[i].joints[k] = (uint8_t)(first + (float)k);
            made->vertices[i].weights[k] = 2 - fabsf(first + (float)k - place - 1);
        }
        if (row < ALONG && column < AROUND)
            next =
                (uint32_t *)memcpy(next, (const uint32_t[]){i, i + 1, above + 1, i, above + 1, above}, 24) +
                6;
    }
    made->times[1] = made->rotations[0][3] = made->rotations[1][3] = 1;
    made->rotations[1][2] = 0.005f;
}

static void write_json(FILE *to) {
    static const struct {
        size_t view, offset, count;
        int type;
        const char *shape;
    } accessors[] = {{0, 0, VERTICES, 5126, "VEC3"},
                     {0, 12, VERTICES, 5126, "VEC3"},
                     {0, 24, VERTICES, 5126, "VEC4"},
                     {0, 40, VERTICES, 5121, "VEC4"},
                     {1, 0, CORNERS, 5125, "SCALAR"},
                     {1, sizeof(uint32_t[CORNERS]), 2, 5126, "SCALAR"},
                     {1, sizeof(uint32_t[CORNERS + 2]), 2, 5126, "VEC4"}};
    fprintf(to,
            "{'asset': {'version': '2.0'}, 'buffers': [{}], 'bufferViews': [{'buffer': 0, 'byteLength': %zu, "
            "'byteStride': 44},"
            "{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu}], 'accessors': [",
            offsetof(tube, indices), offsetof(tube, indices), sizeof(tube) - offsetof(tube, indices));
    for (size_t i = 0; i < sizeof accessors / sizeof *accessors; i++)
        fprintf(to,
                "%s{'bufferView': %zu, 'byteOffset': %zu, 'count': %zu, 'componentType': %d, 'type': '%s'}",
                i ? "," : "", accessors[i].view, accessors[i].offset, accessors[i].count, accessors[i].type,
                accessors[i].shape);
    fputs("], 'meshes': [{'primitives': [{'indices': 4, 'attributes': {'POSITION': 0, 'NORMAL': 1, "
          "'WEIGHTS_0': 2, 'JOINTS_0': 3}}]}], 'nodes': [",
          to);
    for (int i = 1; i <= JOINTS; i++)
        fprintf(to, "{'children': [%d]},", i);
    fputs("{'mesh': 0, 'skin': 0}], 'skins': [{'joints': [0", to);
    for (int i = 1; i < JOINTS; i++)
        fprintf(to, ",%d", i);
    fputs("]}], 'animations': [{'samplers': [{'input': 5, 'output': 6}], 'channels': [", to);
    for (int i = 0; i < JOINTS; i++)
        fprintf(to, "%s{'sampler': 0, 'target': {'node': %d, 'path': 'rotation'}}", i ? "," : "", i);
    fputs("]}]}", to);
}

static rastra_scene *load_tube(int threads) {
    enum { JSON_SIZE = 8192, DATA_START = 20 + JSON_SIZE + 8 };
    char *file = must_have(calloc(1, DATA_START + sizeof(tube)));
    memcpy(file, (const uint32_t[]){0x46546c67, 2, DATA_START + sizeof(tube), JSON_SIZE, 0x4e4f534a}, 20);
    FILE *json = must_have(fmemopen(file + 20, JSON_SIZE, "w"));
    write_json(json);
    fclose(json);
    for (char *at = file + 20; (at = strchr(at, '\'')) != NULL;)
        *at = '"';
    memcpy(file + DATA_START - 8, (const uint32_t[]){sizeof(tube), 0x004e4942}, 8);
    fill_tube((tube *)(void *)(file + DATA_START));
    rastra_scene *scene = rastra_scene_load_memory(file, DATA_START + sizeof(tube), "tube.glb",
                                                   &(rastra_load_options){.threads = threads}, NULL);
    free(file);
    return must_have(scene);
}

static void time_posing(const stage *shared, rastra_scene *scene, int width, int height) {
    rastra_image *image = must_have(rastra_image_create(width, height, 0, NULL));
    rastra_camera camera;
    const rastra_render_options options = {.width = width, .height = height, .samples = 1, .camera = &camera};
    rastra_scene_resolve_camera(scene, &(rastra_render_options){.width = width, .height = height}, &camera,
                                NULL);
    double still[FRAMES], posed[FRAMES];
    for (int i = 0; i < FRAMES; i++) {
        const double start = now_ms();
        rastra_scene_set_time(scene, (double)i / FRAMES);
        rastra_render_into(shared->renderer, scene, &options, image, NULL);
        posed[i] = now_ms() - start;
        rastra_render_into(shared->renderer, scene, &options, image, NULL);
        still[i] = now_ms() - start - posed[i];
    }
    printf("| %d x %d | %.1f | %.1f | %.2f |\n", width, height, median_of(still), median_of(posed),
           median_of(posed) / median_of(still));
    rastra_image_free(image);
}

void print_posing(const stage *shared) {
    rastra_scene *scene = load_tube(rastra_renderer_statistics(shared->renderer).threads);
    rastra_scene_set_time(scene, 0);
    puts("\n| 100,000 skinned triangles | still ms | posed ms | ratio |\n| --- | --: | --: | --: |");
    time_posing(shared, scene, WIDTH, HEIGHT);
    time_posing(shared, scene, 512, 512);
    rastra_scene_free(scene);
}
