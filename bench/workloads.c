#include "workloads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TURN 6.283185307179586
#define WALL_REACH 13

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

/* One mesh of many copies, each turned and moved at random. It frees the original. */
static rastra_mesh_desc scatter(rastra_mesh_desc one, uint32_t copies, double spread) {
    const size_t vertices = one.vertex_count * copies;
    float *values = must_have(calloc(vertices, 8 * sizeof *values));
    uint32_t *indices = must_have(calloc(one.index_count * copies, sizeof *indices));
    for (uint32_t copy = 0, seed = 1; copy < copies; copy++) {
        const rastra_vec3 axis = random_vector(&seed, 1), place = random_vector(&seed, spread);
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

/* The texture is bricks, whose alpha is a disc. */
assets make_assets(void) {
    assets made = {.shapes = {tessellate(lumpy_ball, 264, 132, 2), tessellate(ring, 48, 24, 1),
                              tessellate(pillar, 16, 1, 1), tessellate(flat, 1, 1, 16),
                              scatter(tessellate(leaf, 1, 1, 1), 20000, 2),
                              scatter(tessellate(pipe, 24, 1, 1), 1000, 1.5), tessellate(ball, 64, 32, 1),
                              tessellate(wall, 1, 1, 8)},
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

static void add_object(workload *to, shape_name shape, rastra_vec3 place, double degrees) {
    static const rastra_color colors[] = {{0.8f, 0.3f, 0.2f}, {0.2f, 0.4f, 0.8f}, {0.7f, 0.7f, 0.7f}};
    const rastra_object placement = {
        .translate = place, .scale = {1, 1, 1}, .angle = degrees, .axis = {1, 0.5, 0.2}};
    const rastra_matrix move = rastra_matrix_translation(place),
                        turn = rastra_matrix_rotation(degrees, placement.axis);
    to->objects[to->object_count] =
        (placed_shape){shape, placement, rastra_matrix_multiply(&move, &turn),
                       colors[shape == SHAPE_PILLAR || shape == SHAPE_FLOOR ? 2 : to->object_count % 3]};
    to->object_count++;
}

static void add_light(workload *to, rastra_light_type type, rastra_vec3 place, rastra_color color) {
    rastra_light *light = &to->lights[to->light_count++];
    *light = rastra_light_default(type);
    light->position = place;
    light->direction = (rastra_vec3){-place.x, -place.y, -place.z};
    light->diffuse = light->specular = color;
    light->attenuation[2] = type == RASTRA_LIGHT_POINT ? 0.03 : 0;
    light->cutoff = 30;
    light->exponent = 8;
    light->casts_shadow = type == RASTRA_LIGHT_DIRECTIONAL;
}

/* Eight rows of eight. */
static void add_crowd(workload *to, shape_name even, shape_name odd, double spacing, double tumble) {
    for (int row = 0; row < 8; row++)
        for (int column = 0; column < 8; column++)
            add_object(to, (row + column) % 2 ? odd : even,
                       (rastra_vec3){(column - 3.5) * spacing, 0, (row - 3.5) * spacing},
                       tumble * (8 * row + column));
    add_object(to, SHAPE_FLOOR, (rastra_vec3){0, 0, 0}, 0);
}

static void add_turned(workload *to, shape_name shape, rastra_vec3 place, double degrees, rastra_vec3 axis) {
    add_object(to, shape, place, 0);
    placed_shape *added = &to->objects[to->object_count - 1];
    const rastra_matrix turn = rastra_matrix_rotation(degrees, axis);
    added->placement.angle = degrees;
    added->placement.axis = axis;
    added->matrix = rastra_matrix_multiply(&added->matrix, &turn);
}

/* Of six walls, which face outwards if `side` is 1, and inwards if it is -1. */
static void add_box(workload *to, rastra_vec3 center, double side) {
    static const struct {
        rastra_vec3 normal, axis;
        double degrees;
    } walls[] = {{{0, 0, 1}, {0, 1, 0}, 0},    {{1, 0, 0}, {0, 1, 0}, 90},  {{0, 0, -1}, {0, 1, 0}, 180},
                 {{-1, 0, 0}, {0, 1, 0}, 270}, {{0, 1, 0}, {1, 0, 0}, -90}, {{0, -1, 0}, {1, 0, 0}, 90}};
    for (size_t i = 0; i < 6; i++) {
        const rastra_vec3 n = walls[i].normal;
        const double reach = side * WALL_REACH;
        add_turned(to, SHAPE_WALL,
                   (rastra_vec3){center.x + reach * n.x, center.y + reach * n.y, center.z + reach * n.z},
                   walls[i].degrees, walls[i].axis);
    }
}

static void add_objects(workload *to, size_t number) {
    switch (number) {
    case CROWD: add_crowd(to, SHAPE_SCAN, SHAPE_SCAN, 2.3, 37); break;
    case EIGHT_LIGHTS: add_crowd(to, SHAPE_RING, SHAPE_RING, 1.3, 37); break;
    case HALL: add_crowd(to, SHAPE_PILLAR, SHAPE_RING, 3, 0); break;
    case FOLIAGE: add_object(to, SHAPE_LEAVES, (rastra_vec3){0, 0, 0}, 0); break;
    case SMALL_FRAME: add_object(to, SHAPE_RING, (rastra_vec3){0, 0, 0}, 0); break;
    case PIPES: add_object(to, SHAPE_PIPES, (rastra_vec3){0, 0, 0}, 0); break;
    case BIG_FACES: add_box(to, (rastra_vec3){0, 0, 0}, 1); break;
    case INTERIOR:
        add_box(to, (rastra_vec3){0, WALL_REACH - 1.5, 0}, -1);
        add_crowd(to, SHAPE_PILLAR, SHAPE_BALL, 3, 0);
        break;
    case PANES:
        for (int i = 0; i < 8; i++)
            add_object(to, SHAPE_WALL, (rastra_vec3){i - 3.5, 0, 2 * i - 14}, 15);
        break;
    case GLASS:
        for (int i = 0; i < 12; i++)
            add_object(to, SHAPE_BALL, (rastra_vec3){2 * sin(2.4 * i), cos(1.7 * i), 2.1 * (i - 9)}, 0);
        break;
    default: add_object(to, SHAPE_SCAN, (rastra_vec3){0, 0, 0}, 30);
    }
}

bool make_workload(size_t number, workload *made) {
    static const workload outlines[WORKLOADS] = {
        [GOURAUD] = {.name = "scan, Gouraud", .gouraud = true, .camera.position = {1, 1.5, 3.6}},
        [PHONG] = {.name = "scan, Phong", .camera.position = {1, 1.5, 3.6}},
        [MULTISAMPLED] = {.name = "scan, 4 samples", .samples = 4, .camera.position = {1, 1.5, 3.6}},
        [CROWD] = {.name = "crowd", .camera.position = {3, 7, 15}},
        [EIGHT_LIGHTS] = {.name = "eight lights", .camera.position = {2, 6, 6}},
        [HALL] = {.name = "textured hall", .textured = true, .camera.position = {0.3, 2.4, 16}},
        [FOLIAGE] = {.name = "foliage", .textured = true, .cut_out = true, .camera.position = {1, 1, 6.5}},
        [PIPES] = {.name = "pipes", .camera.position = {1, 1, 7}},
        [GLASS] = {.name = "glass", .opacity = 0.4f, .camera.position = {-1, 0.5, 10}},
        [PANES] = {.name = "panes, 4 samples", .samples = 4, .opacity = 0.2f, .camera.position = {2, 3, 40}},
        [BIG_FACES] = {.name = "big faces", .camera.position = {24, 20, 34}},
        [SMALL_FRAME] = {.name = "small frame",
                         .width = 224,
                         .height = 224,
                         .textured = true,
                         .camera.position = {0.6, 1.6, 2.2}},
        [INTERIOR] = {.name = "interior", .textured = true, .camera.position = {0.4, 1.2, 9}}};
    if (number >= WORKLOADS)
        return false;
    *made = outlines[number];
    made->width = made->width ? made->width : WIDTH;
    made->height = made->height ? made->height : HEIGHT;
    made->samples = made->samples ? made->samples : 1;
    made->opacity = made->opacity > 0 ? made->opacity : 1;
    made->camera =
        (rastra_camera){.position = made->camera.position, .fov = 40, .near_plane = 0.5, .far_plane = 120};
    add_objects(made, number);
    for (int i = 0; number == EIGHT_LIGHTS && i < MOST_LIGHTS; i++)
        add_light(made, RASTRA_LIGHT_POINT, (rastra_vec3){5 * sin(i), 3, 5 * cos(i)},
                  (rastra_color){0.1f + 0.05f * (float)i, 0.3f, 0.45f - 0.05f * (float)i});
    if (number == EIGHT_LIGHTS)
        return true;
    add_light(made, RASTRA_LIGHT_DIRECTIONAL, (rastra_vec3){1, 1.2, 0.8}, (rastra_color){0.7f, 0.65f, 0.6f});
    add_light(made, RASTRA_LIGHT_POINT, (rastra_vec3){-3, 2, 3}, (rastra_color){0.3f, 0.4f, 0.7f});
    add_light(made, RASTRA_LIGHT_SPOT, (rastra_vec3){0, 6, 1}, (rastra_color){0.6f, 0.4f, 0.2f});
    return true;
}
