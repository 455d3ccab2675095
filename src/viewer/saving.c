#include "viewer/viewer.h"

static void choose_name(const viewer *state, const char *extension, char name[PATH_SIZE]) {
    int number = 0;
    do
        snprintf(name, PATH_SIZE, "%.200s.view-%d.%s",
                 strcmp(state->file, "-") ? base_name(state->file) : "stdin", ++number, extension);
    while (status_of_link(name).kind != NO_FILE);
}

static void tell(viewer *state, bool saved, const char *name, const rastra_error *error) {
    NOTE(state, "%s%.1020s", saved ? "saved " : "", saved ? name : error->message);
    if (!saved || !given(state->asked, OPTION_QUIET))
        say("%s", state->notice);
}

void viewer_save_scene(viewer *state) {
    char name[PATH_SIZE];
    rastra_error error;
    rastra_camera *camera = rastra_scene_camera(state->scene), own = *camera;
    choose_name(state, "yaml", name);
    *camera = state->camera;
    tell(state, rastra_scene_save_view(state->scene, name, &error), name, &error);
    *camera = own;
}

void viewer_save_screenshot(viewer *state) {
    char name[PATH_SIZE];
    rastra_error error;
    choose_name(state, "png", name);
    rastra_image *image = rastra_render(state->renderer, state->scene,
                                        &(rastra_render_options){.camera = &state->camera}, &error);
    tell(state, rastra_image_save(image, name, &error), name, &error);
    rastra_image_free(image);
}
