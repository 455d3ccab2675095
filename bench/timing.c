#include "timing.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

double median_of(double *values) {
    for (size_t i = 1; i < FRAMES; i++)
        for (size_t k = i; k > 0 && values[k] < values[k - 1]; k--) {
            const double larger = values[k - 1];
            values[k - 1] = values[k];
            values[k] = larger;
        }
    return values[FRAMES / 2];
}

static rastra_style style_of(const workload *work) {
    const rastra_shading lit = work->gouraud ? RASTRA_SHADING_GOURAUD : RASTRA_SHADING_PHONG;
    return (rastra_style){.shading = work->unlit ? RASTRA_SHADING_UNLIT : lit,
                          .cull = shows_both_sides(work) ? RASTRA_CULL_NONE : RASTRA_CULL_BACK,
                          .polygon_mode = work->wireframe ? RASTRA_POLYGON_WIREFRAME : RASTRA_POLYGON_FILL};
}

rastra_scene *scene_of(const stage *shared, const workload *work) {
    rastra_scene *scene = must_have(rastra_scene_create(NULL));
    rastra_settings *settings = rastra_scene_settings(scene);
    settings->samples = work->samples;
    settings->two_sided = false;
    settings->background = (rastra_color){BACKGROUND, BACKGROUND, BACKGROUND};
    settings->style = style_of(work);
    *rastra_scene_camera(scene) = work->camera;
    for (size_t i = 0; i < work->light_count; i++)
        *(rastra_light *)must_have(rastra_scene_add_light(scene, RASTRA_LIGHT_POINT)) = work->lights[i];
    for (const placed_shape *each = work->objects; each < work->objects + work->object_count; each++) {
        rastra_object *object = must_have(rastra_scene_add_object(scene, NULL));
        rastra_material *material = must_have(rastra_scene_add_material(scene));
        *object = each->placement;
        object->mesh = shared->meshes[each->shape];
        object->style.material = material;
        material->ambient = material->diffuse = each->color;
        material->specular = (rastra_color){SPECULAR, SPECULAR, SPECULAR};
        material->shininess = SHININESS;
        material->program = work->program ? program_of(work->program, each->color) : NULL;
        material->opacity = work->opacity;
        material->alpha_mode = work->cut_out       ? RASTRA_ALPHA_MASK
                               : work->opacity < 1 ? RASTRA_ALPHA_BLEND
                                                   : RASTRA_ALPHA_OPAQUE;
        material->texture.texture = work->textured ? shared->texture : NULL;
        if (work->nearest)
            material->texture.minify = material->texture.magnify = RASTRA_FILTER_NEAREST;
    }
    return scene;
}

rastra_statistics time_frame(rastra_renderer *renderer, rastra_scene *scene, int degrees,
                             rastra_image *image) {
    rastra_camera camera = *rastra_scene_camera(scene);
    rastra_error error;
    rastra_camera_orbit(&camera, degrees);
    if (!rastra_render_into(
            renderer, scene,
            &(rastra_render_options){.width = image->width, .height = image->height, .camera = &camera},
            image, &error)) {
        fprintf(stderr, "bench: %s\n", error.message);
        exit(1);
    }
    return rastra_renderer_statistics(renderer);
}
