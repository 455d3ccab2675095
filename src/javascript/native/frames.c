#include "javascript/native/binding.h"

#include <math.h>

static rastra_vec3 vector_at(const double *numbers) {
    return (rastra_vec3){numbers[0], numbers[1], numbers[2]};
}

/* A way up or a field of view of zero is the scene's own. */
static rastra_camera camera_of_view(const double *view, const rastra_camera *own) {
    const bool has_up = view[6] != 0 || view[7] != 0 || view[8] != 0;
    return (rastra_camera){.position = vector_at(view),
                           .target = vector_at(view + 3),
                           .up = has_up ? vector_at(view + 6) : own->up,
                           .fov = view[9] > 0 ? view[9] : own->fov};
}

static void note_view(const rastra_camera *camera, const rastra_image *image, double used[VIEW_NUMBERS + 2]) {
    const rastra_vec3 vectors[] = {camera->position, camera->target, camera->up};
    memcpy(used, vectors, sizeof vectors);
    used[9] = camera->fov > 0 ? camera->fov : 45;
    used[VIEW_NUMBERS] = image->width;
    used[VIEW_NUMBERS + 1] = image->height;
}

static rastra_image *render_as_asked(rastra_renderer *renderer, rastra_scene *scene, const options *asked,
                                     unsigned planes, double *used, rastra_error *error) {
    rastra_section sections[RASTRA_MAX_SECTIONS];
    rastra_camera chosen, resolved;
    const double *region = asked->values[OPTION_REGION].numbers;
    rastra_render_options wanted = {
        .region = {(int)region[0], (int)region[1], (int)region[2], (int)region[3]},
        .camera = &chosen,
        .planes = planes};
    if (!apply_settings(asked, NULL, NAN, scene, error) || !apply_figure(asked, sections, scene, error) ||
        !choose_camera(asked, scene, &chosen, error) ||
        !rastra_scene_resolve_camera(scene, &wanted, &resolved, error))
        return NULL;

    wanted.camera = &resolved;
    rastra_image *image = rastra_render(renderer, scene, &wanted, error);
    if (image)
        note_view(&resolved, image, used);
    return image;
}

/* Only the time outlasts the call. */
rastra_image *render_model(rastra_renderer *renderer, model *held, char *row, unsigned planes,
                           const double *view, double used[VIEW_NUMBERS + 2]) {
    options asked;
    if (!read_arguments(row, &asked))
        return NULL;
    rastra_scene *scene = held->scene;
    if (given(&asked, OPTION_TIME))
        rastra_scene_set_time(scene, number_or(&asked, OPTION_TIME, 0));

    const rastra_settings settings = *rastra_scene_settings(scene);
    const rastra_camera camera = *rastra_scene_camera(scene);
    if (view)
        *rastra_scene_camera(scene) = camera_of_view(view, &camera);
    rastra_error error;
    rastra_image *image = render_as_asked(renderer, scene, &asked, planes, used, &error);
    *rastra_scene_settings(scene) = settings;
    *rastra_scene_camera(scene) = camera;
    if (!image)
        report(&error);
    return image;
}

const void *plane_of(const rastra_image *image, rastra_plane plane) {
    switch (plane) {
    case RASTRA_PLANE_DEPTH: return image->depth;
    case RASTRA_PLANE_NORMALS: return image->normals;
    case RASTRA_PLANE_IDS: return image->ids;
    case RASTRA_PLANE_POSITIONS: return image->positions;
    case RASTRA_PLANE_BARYCENTRICS: return image->barycentrics;
    case RASTRA_PLANE_OBJECTS: return image->objects;
    default: return image->pixels;
    }
}

void free_image(rastra_image *image) {
    rastra_image_free(image);
}

bool print_png(uint8_t *pixels, int width, int height) {
    rastra_error error;
    const rastra_image image = {.width = width, .height = height, .pixels = pixels};
    return rastra_image_save_as(&image, "-", &(rastra_save_options){.format = "png"}, &error) ||
           report(&error);
}
