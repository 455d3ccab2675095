#include "workloads.h"

#include <math.h>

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

static void add_row(workload *to, shape_name shape, int count, rastra_vec3 step) {
    for (int i = 0; i < count; i++) {
        const double steps = i - (count - 1) / 2.0;
        add_object(to, shape, (rastra_vec3){steps * step.x, steps * step.y, steps * step.z}, 0);
    }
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
    case SMOKE: add_object(to, SHAPE_SMOKE, (rastra_vec3){0, 0, 0}, 0); break;
    case GRID: add_object(to, SHAPE_GRID, (rastra_vec3){0, 0, 0}, 0); break;
    case GLSL_TESSELLATED: add_row(to, SHAPE_BALL, 3, (rastra_vec3){2.1, 0, 0}); break;
    case GLSL_SCREEN:
    case PHOTOGRAPH: add_object(to, SHAPE_WALL, (rastra_vec3){0, 0, 0}, 0); break;
    case OVERLAYS: add_row(to, SHAPE_WALL, 40, (rastra_vec3){0.2, 0.1, 0.05}); break;
    case COPLANAR: add_row(to, SHAPE_WALL, 40, (rastra_vec3){0.2, 0.1, 0}); break;
    case FENCES: add_row(to, SHAPE_WALL, 12, (rastra_vec3){0.7, 0.3, 2}); break;
    case CROSSING_RINGS:
        for (int i = 0; i < 12; i++)
            add_object(to, SHAPE_RING, (rastra_vec3){0.5 * sin(2.4 * i), 0.2 * cos(1.7 * i), 0}, 47 * i);
        break;
    case WIREFRAME:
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
    [INTERIOR] = {.name = "interior", .textured = true, .camera.position = {0.4, 1.2, 9}},
    [SMOKE] = {.name = "smoke",
               .unlit = true,
               .textured = true,
               .opacity = 0.15f,
               .camera.position = {0.5, 0.5, 7}},
    [FENCES] = {.name = "fences", .textured = true, .opacity = 0.9f, .camera.position = {2, 3, 44}},
    [OVERLAYS] = {.name = "overlays", .unlit = true, .opacity = 0.1f, .camera.position = {2, 3, 40}},
    [COPLANAR] = {.name = "overlays in one plane",
                  .unlit = true,
                  .unsorted = true,
                  .opacity = 0.1f,
                  .camera.position = {2, 3, 40}},
    [XRAY] = {.name = "X-ray", .unsorted = true, .opacity = 0.3f, .camera.position = {1, 1.5, 3.6}},
    [CROSSING_RINGS] = {.name = "crossing rings",
                        .unsorted = true,
                        .opacity = 0.3f,
                        .camera.position = {0.5, 1, 3.4}},
    [WIREFRAME] = {.name = "wireframe", .unlit = true, .wireframe = true, .camera.position = {1, 1, 7}},
    [GRID] = {.name = "floor grid", .unlit = true, .camera.position = {3, 7, 15}},
    [PHOTOGRAPH] = {.name = "photograph",
                    .unlit = true,
                    .textured = true,
                    .nearest = true,
                    .camera.position = {0.2, 0.1, 3}},
    [GLSL_SCREEN] = {.name = "GLSL, full screen", .program = marching_program, .camera.position = {0, 0, 3}},
    [GLSL_LIT] = {.name = "GLSL, lit scan", .program = lit_program, .camera.position = {1, 1.5, 3.6}},
    [GLSL_TESSELLATED] = {
        .name = "GLSL, tessellated", .program = tessellating_program, .camera.position = {1, 1.5, 5}}};

bool make_workload(size_t number, workload *made) {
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
