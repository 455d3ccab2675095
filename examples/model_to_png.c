/* A model to a PNG: model_to_png MODEL OUTPUT */
#include <rastra.h>
#include <stdio.h>

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    rastra_error error;
    rastra_renderer *renderer = rastra_renderer_create(NULL, &error);
    rastra_scene *scene = rastra_scene_load(argv[1], NULL, &error);
    const rastra_render_options options = {.width = 256, .height = 256};
    rastra_image *image = rastra_render(renderer, scene, &options, &error);
    const bool saved = rastra_image_save(image, argv[2], &error);
    if (!saved)
        fprintf(stderr, "%s\n", error.message);
    rastra_image_free(image);
    rastra_scene_free(scene);
    rastra_renderer_free(renderer);
    return !saved;
}
