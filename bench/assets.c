/* The meshes and the texture that the workloads are made of. */
#include "workloads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TURN 6.283185307179586

void *must_have(void *result) {
    if (result)
        return result;
    fputs("bench: out of memory\n", stderr);
    exit(1);
}

typedef rastra_vec3 surface_function(double u, double v);

static rastra_vec3 lumpy_ball(double u, double v) {
    const double ring = sin(TURN * v / 2),
                 radius = 1 + ring * (0.12 * sin(5 * TURN * u) * sin(3 * TURN * v) +
                                      0.02 * sin(17 * TURN * u) * cos(11 * TURN * v));
    return (rastra_vec3){radius * ring * sin(TURN * u), -radius * cos(TURN * v / 2),
                         radius * ring * cos(TURN * u)};
}

static rastra_vec3 ring(double u, double v) {
    const double radius = 0.7 + 0.3 * cos(TURN * v);
    return (rastra_vec3){radius * sin(TURN * u), 0.3 * sin(TURN * v), radius * cos(TURN * u)};
}

static rastra_vec3 pillar(double u, double v) {
    return (rastra_vec3){0.6 * sin(TURN * u), 6 * v - 1, 0.6 * cos(TURN * u)};
}

static rastra_vec3 flat(double u, double v) {
    return (rastra_vec3){80 * u - 40, -1.2, 40 - 80 * v};
}

static rastra_vec3 ball(double u, double v) {
    return (rastra_vec3){sin(TURN * v / 2) * sin(TURN * u), -cos(TURN * v / 2),
                         sin(TURN * v / 2) * cos(TURN * u)};
}

static rastra_vec3 wall(double u, double v) {
    return (rastra_vec3){WALL_REACH * (2 * u - 1), WALL_REACH * (2 * v - 1), 0};
}

static rastra_vec3 leaf(double u, double v) {
    return (rastra_vec3){0.24 * u - 0.12, 0.24 * v - 0.12, 0};
}

static rastra_vec3 puff(double u, double v) {
    return (rastra_vec3){0.5 * u - 0.25, 0.5 * v - 0.25, 0};
}

static rastra_vec3 pipe(double u, double v) {
    return (rastra_vec3){0.02 * sin(TURN * u), 5 * v - 2.5, 0.02 * cos(TURN * u)};
}

static void fill_vertex(surface_function *at, double u, double v, float *position, float *normal) {
    const double h = 1e-4, inner = fmin(fmax(v, 1e-3), 1 - 1e-3);
    const rastra_vec3 p = at(u, v), o = at(u, inner), a = at(u + h, inner), b = at(u, inner + h);
    const double s[3] = {a.x - o.x, a.y - o.y, a.z - o.z}, t[3] = {b.x - o.x, b.y - o.y, b.z - o.z};
    const double n[3] = {s[1] * t[2] - s[2] * t[1], s[2] * t[0] - s[0] * t[2], s[0] * t[1] - s[1] * t[0]},
                 place[3] = {p.x, p.y, p.z};
    for (int i = 0; i < 3; i++) {
        position[i] = (float)place[i];
        normal[i] = (float)(n[i] / sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]));
    }
}

static rastra_mesh_desc tessellate(surface_function *at, uint32_t across, uint32_t up, double repeats) {
    const size_t vertices = (size_t)(across + 1) * (up + 1), corners = 6 * (size_t)across * up;
    float *values = must_have(calloc(vertices, 8 * sizeof *values)), *uvs = values + 6 * vertices;
    uint32_t *indices = must_have(calloc(corners, sizeof *indices)), *next = indices;
    for (uint32_t i = 0; i < vertices; i++) {
        const uint32_t column = i % (across + 1), row = i / (across + 1), above = i + across + 1;
        fill_vertex(at, (double)column / across, (double)row / up, &values[3 * (size_t)i],
                    &values[3 * (vertices + i)]);
        uvs[2 * (size_t)i] = (float)(repeats * column / across);
        uvs[2 * (size_t)i + 1] = (float)(repeats * row / up);
        if (column == across || row == up)
            continue;
        memcpy(next, (const uint32_t[]){i, i + 1, above + 1, i, above + 1, above}, 6 * sizeof *next);
        next += 6;
    }
    return (rastra_mesh_desc){.vertex_count = vertices,
                              .positions = values,
                              .normals = values + 3 * vertices,
                              .uvs = uvs,
                              .index_count = corners,
                              .indices = indices};
}

/* From -1 to 1. */
static double next_random(uint32_t *seed) {
    *seed = *seed * 1664525 + 1013904223;
    return *seed / 2147483648.0 - 1;
}

static rastra_vec3 random_vector(uint32_t *seed, double size) {
    const double x = next_random(seed), y = next_random(seed), z = next_random(seed);
    return (rastra_vec3){size * x, size * y, size * z};
}

static void turn_and_move(const rastra_matrix *turn, rastra_vec3 move, const float *from, float *to) {
    const rastra_vec3 p = rastra_matrix_apply(turn, (rastra_vec3){from[0], from[1], from[2]});
    memcpy(to, (const float[]){(float)(p.x + move.x), (float)(p.y + move.y), (float)(p.z + move.z)},
           3 * sizeof *to);
}

typedef enum scattering { TUMBLED, FAR_TO_NEAR } scattering;

/* One mesh of many copies, each turned and moved at random. It frees the original. */
static rastra_mesh_desc scatter(rastra_mesh_desc one, uint32_t copies, double spread, scattering how) {
    const size_t vertices = one.vertex_count * copies;
    float *values = must_have(calloc(vertices, 8 * sizeof *values));
    uint32_t *indices = must_have(calloc(one.index_count * copies, sizeof *indices));
    for (uint32_t copy = 0, seed = 1; copy < copies; copy++) {
        rastra_vec3 axis = random_vector(&seed, 1), place = random_vector(&seed, spread);
        if (how == FAR_TO_NEAR) {
            axis = (rastra_vec3){0, 0, 1};
            place.z = spread * (2.0 * copy / copies - 1);
        }
        const rastra_matrix turn = rastra_matrix_rotation(180 * next_random(&seed), axis);
        const size_t first = copy * one.vertex_count;
        for (size_t i = 0; i < one.vertex_count; i++) {
            turn_and_move(&turn, place, &one.positions[3 * i], &values[3 * (first + i)]);
            turn_and_move(&turn, (rastra_vec3){0}, &one.normals[3 * i], &values[3 * (vertices + first + i)]);
        }
        memcpy(&values[6 * vertices + 2 * first], one.uvs, 2 * sizeof *values * one.vertex_count);
        for (size_t i = 0; i < one.index_count; i++)
            indices[copy * one.index_count + i] = (uint32_t)first + one.indices[i];
    }
    free((void *)one.positions);
    free((void *)one.indices);
    return (rastra_mesh_desc){.vertex_count = vertices,
                              .positions = values,
                              .normals = values + 3 * vertices,
                              .uvs = values + 6 * vertices,
                              .index_count = one.index_count * copies,
                              .indices = indices};
}

/* That many lines each way, from one side of the floor to the other. */
static rastra_mesh_desc floor_grid(uint32_t lines) {
    const size_t vertices = 4 * (size_t)lines;
    float *values = must_have(calloc(vertices, 8 * sizeof *values));
    uint32_t *indices = must_have(calloc(vertices, sizeof *indices));
    for (uint32_t i = 0; i < vertices; i++) {
        const uint32_t line = i / 4;
        const double across = (line + 0.5) / lines, along = i % 2;
        const bool turned = i & 2;
        fill_vertex(flat, turned ? along : across, turned ? across : along, &values[3 * (size_t)i],
                    &values[3 * (vertices + i)]);
        indices[i] = i;
    }
    return (rastra_mesh_desc){.primitive = RASTRA_LINES,
                              .vertex_count = vertices,
                              .positions = values,
                              .normals = values + 3 * vertices,
                              .index_count = vertices,
                              .indices = indices};
}

/* The texture is bricks, whose alpha is a disc. */
assets make_assets(void) {
    assets made = {.shapes = {tessellate(lumpy_ball, 264, 132, 2), tessellate(ring, 48, 24, 1),
                              tessellate(pillar, 16, 1, 1), tessellate(flat, 1, 1, 16),
                              scatter(tessellate(leaf, 1, 1, 1), 20000, 2, TUMBLED),
                              scatter(tessellate(pipe, 24, 1, 1), 1000, 1.5, TUMBLED),
                              tessellate(ball, 64, 32, 1), tessellate(wall, 1, 1, 8),
                              scatter(tessellate(puff, 1, 1, 1), 3000, 2, FAR_TO_NEAR), floor_grid(200)},
                   .texels = must_have(malloc(4 * (size_t)TEXTURE_SIZE * TEXTURE_SIZE))};
    for (uint32_t i = 0; i < TEXTURE_SIZE * TEXTURE_SIZE; i++) {
        const uint32_t y = i / TEXTURE_SIZE, x = i % TEXTURE_SIZE + y / 64 % 2 * 64,
                       grain = i * 2654435761u >> 27;
        const bool in_disc =
            hypot(i % TEXTURE_SIZE - TEXTURE_SIZE / 2.0, y - TEXTURE_SIZE / 2.0) < 0.4 * TEXTURE_SIZE;
        const bool joint = x % 128 < 6 || y % 64 < 6;
        memcpy(&made.texels[4 * (size_t)i],
               (const uint8_t[]){(uint8_t)(200 + grain), (uint8_t)(joint ? 210 : 120 + grain),
                                 (uint8_t)(joint ? 200 : 90), in_disc ? 255 : 0},
               4);
    }
    return made;
}
