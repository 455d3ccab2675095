/* A shader that slides a cube with time and colours it by position, drawn into the program's own pixels:
 * shader world|screen SECONDS OUTPUT */
#include <rastra.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 320, HEIGHT = 200 };

typedef struct uniforms {
    float speed;
    bool by_screen;
} uniforms;

static void slide(const rastra_vertex_batch *batch) {
    const uniforms *given = batch->uniforms;
    const float offset = given->speed * (float)batch->time;
    for (size_t i = 0; i < batch->count; i++)
        batch->position[0][i] += offset;
}

static void paint(const rastra_fragment_batch *batch) {
    const uniforms *given = batch->uniforms;
    if (given->by_screen) {
        for (size_t i = 0; i < batch->count; i++) {
            batch->color[0][i] *= batch->window[0][i] / WIDTH;
            batch->color[1][i] *= batch->window[1][i] / HEIGHT;
        }
        return;
    }
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < batch->count; i++)
            batch->color[axis][i] *= 0.5f + 0.4f * batch->position[axis][i];
}

int main(int argc, char **argv) {
    if (argc != 4)
        return 2;
    static uint8_t pixels[HEIGHT][WIDTH][4];
    rastra_image target = {.width = WIDTH, .height = HEIGHT, .pixels = pixels[0][0]};
    rastra_error error;
    rastra_renderer *renderer = rastra_renderer_create(NULL, &error);
    rastra_mesh *cube = rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_BOX}, &error);

    const uniforms values = {.speed = 0.5f, .by_screen = !strcmp(argv[1], "screen")};
    const rastra_shader shader = {.vertex = slide, .fragment = paint, .uniforms = &values};
    rastra_material material = rastra_material_default();
    material.diffuse = material.ambient = (rastra_color){1, 1, 1};
    material.shader = &shader;
    rastra_light light = rastra_light_default(RASTRA_LIGHT_DIRECTIONAL);
    light.direction = (rastra_vec3){-0.4, -0.7, -1};

    const rastra_draw draw = {.mesh = cube, .style.material = &material};
    const rastra_frame frame = {.camera = {.position = {3, 2.5, 4.5}},
                                .lights = &light,
                                .light_count = 1,
                                .draws = &draw,
                                .draw_count = 1,
                                .time = strtod(argv[2], NULL)};
    const bool saved = renderer && cube && rastra_render_frame(renderer, &frame, &target, &error) &&
                       rastra_image_save(&target, argv[3], &error);
    if (!saved)
        fprintf(stderr, "%s\n", error.message);
    rastra_mesh_free(cube);
    rastra_renderer_free(renderer);
    return !saved;
}
