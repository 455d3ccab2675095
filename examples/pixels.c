/* Part of a texture replaced, and then text, a bitmap and a copy drawn over the picture: pixels OUTPUT */
#include <rastra.h>
#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 200 };

static const rastra_camera camera = {.position = {3, 2.5, 4.5}};

static bool draw_cube(rastra_image *target, rastra_error *error) {
    enum { PATCH = 128 };
    static uint8_t pixels[PATCH][PATCH][4];
    rastra_image patch = {.width = PATCH, .height = PATCH, .pixels = pixels[0][0]};
    rastra_fill_rect(&patch, (rastra_rect){0, 0, PATCH, PATCH}, (rastra_color){1, 0.4f, 0.2f}, 1);
    rastra_renderer *renderer = rastra_renderer_create(NULL, error);
    rastra_mesh *cube = rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_BOX}, error);
    rastra_texture *texture = rastra_texture_checker(4, (rastra_color){0.7f, 0.7f, 0.7f},
                                                     (rastra_color){0.3f, 0.4f, 0.6f}, false, error);
    rastra_material material = rastra_material_default();
    material.texture.texture = texture;
    const rastra_draw draw = {.mesh = cube,
                              .style = {.material = &material, .shading = RASTRA_SHADING_UNLIT}};
    const bool ok =
        renderer && cube && texture && rastra_texture_replace(texture, 64, 64, 0, &patch, error) &&
        rastra_render_frame(renderer, &(rastra_frame){.camera = camera, .draws = &draw, .draw_count = 1},
                            target, error);
    rastra_texture_free(texture);
    rastra_mesh_free(cube);
    rastra_renderer_free(renderer);
    return ok;
}

static void annotate(rastra_image *image) {
    static const uint8_t arrow[] = {0x10, 0x18, 0xfc, 0xfe, 0xfc, 0x18, 0x10};
    rastra_raster corner = rastra_raster_at_window(8, 8);
    corner.scale = 2;
    rastra_draw_bitmap(image, &corner, 8, sizeof arrow, arrow);
    rastra_draw_text(image, &corner, " a cube");
    /* This starts at a point behind the cube, which hides the first letters. */
    rastra_raster behind = rastra_raster_at_point(&camera, WIDTH, HEIGHT, NULL, (rastra_vec3){0, 0, -2});
    behind.scale = 2;
    rastra_draw_text(image, &behind, "from behind");
    rastra_copy_pixels(image, 8, 140, image, (rastra_rect){110, 60, 50, 50}, RASTRA_PLANE_COLOR);
}

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    rastra_error error;
    rastra_image *image = rastra_image_create(WIDTH, HEIGHT, RASTRA_PLANE_DEPTH, &error);
    const bool drawn = image && draw_cube(image, &error);
    if (drawn)
        annotate(image);
    const bool saved = drawn && rastra_image_save(image, argv[1], &error);
    if (!saved)
        fprintf(stderr, "%s\n", error.message);
    rastra_image_free(image);
    return !saved;
}
