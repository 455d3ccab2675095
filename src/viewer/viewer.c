#include "viewer/viewer.h"

/* A frame slower than this makes dragging feel heavy. */
#define SMOOTH_MS 33.0
/* A program's time goes with the pixels, and so keeps falling. It may be slow, so it starts out rough. */
enum { ROUGHEST = 4, ROUGHEST_WITH_PROGRAMS = 32, UNTRIED_PROGRAM_MS = 2000 };

static bool show_problem(viewer *state, const rastra_error *error) {
    snprintf(state->problem, sizeof state->problem, "%s", error->message);
    return false;
}

void viewer_follow_scene_camera(viewer *state) {
    rastra_error error;
    state->own_camera = false;
    if (!choose_camera(state->asked, state->scene, &state->camera, &error))
        show_problem(state, &error);
    if (!vec3_is_zero(state->up))
        state->camera.up = state->up;
}

void viewer_resize(viewer *state, viewport size) {
    rastra_camera *camera = &state->camera;
    if (state->own_camera && !camera->fitted && state->size.width) {
        const double middle = (camera->left + camera->right) / 2;
        const double half =
            (camera->right - middle) * size.width / size.height * state->size.height / state->size.width;
        camera->left = middle - half;
        camera->right = middle + half;
    }
    state->size = size;
    if (!state->scene)
        return;
    rastra_scene_settings(state->scene)->width = size.width;
    rastra_scene_settings(state->scene)->height = size.height;
    if (!state->own_camera)
        viewer_follow_scene_camera(state);
}

size_t chosen_number(const rastra_scene *scene, rastra_listing kind) {
    rastra_entry entry;
    for (size_t i = 0; rastra_scene_list(scene, kind, i, &entry); i++)
        if (entry.chosen)
            return i;
    return NOT_CHOSEN;
}

void choose_number(rastra_scene *scene, rastra_listing kind, size_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", number);
    rastra_scene_choose(scene, kind, number == NOT_CHOSEN ? NULL : digits, NULL);
}

/* A file that is loaded again keeps what was chosen of it. The command line's choices need not suit every
 * file. */
static void carry_choices(const viewer *state, rastra_scene *scene, bool same_file) {
    rastra_error error;
    if (!apply_choices(state->asked, scene, &error) && !given(state->asked, OPTION_QUIET))
        say_warning(NULL, error.message);
    for (rastra_listing kind = RASTRA_CLIPS; same_file && kind <= RASTRA_VARIANTS; kind++)
        if (kind != RASTRA_CAMERAS || chosen_number(state->scene, kind) != NOT_CHOSEN)
            choose_number(scene, kind, chosen_number(state->scene, kind));
}

bool viewer_show(viewer *state, rastra_scene *scene, const char *file) {
    const bool same_file = state->scene && !strcmp(file, state->file);
    rastra_error error;
    rastra_info info;
    carry_choices(state, scene, same_file);
    rastra_section sections[RASTRA_MAX_SECTIONS];
    if (!apply_shaders(state->asked, scene, &error) || !apply_figure(state->asked, sections, scene, &error) ||
        !apply_settings(state->asked, state->panorama,
                        same_file ? state->time : number_or(state->asked, OPTION_TIME, NAN), scene, &error) ||
        !rastra_scene_info(scene, &info, &error)) {
        rastra_scene_free(scene);
        return show_problem(state, &error);
    }

    const bool goes_on = same_file && state->info.animated;
    if (same_file)
        memcpy(rastra_scene_settings(scene)->mouse, rastra_scene_settings(state->scene)->mouse,
               sizeof state->look.mouse);
    viewer_adopt_sections(state, scene, same_file);
    rastra_scene_free(state->scene);
    state->scene = scene;
    state->info = info;
    state->time = info.time;
    state->own_camera &= same_file;
    state->playing = info.animated && (goes_on ? state->playing : has_programs(state));
    if (has_programs(state))
        state->full_frame_ms = UNTRIED_PROGRAM_MS;
    state->light = NO_LIGHT;
    state->drag = DRAG_NONE;
    snprintf(state->file, sizeof state->file, "%s", file);
    carry_look(state);
    state->problem[0] = state->notice[0] = '\0';
    if (!state->size.width)
        state->size = (viewport){rastra_scene_settings(scene)->width, rastra_scene_settings(scene)->height};
    viewer_resize(state, state->size);
    return true;
}

void viewer_set_time(viewer *state, double time) {
    const rastra_camera before = *rastra_scene_camera(state->scene);
    rastra_scene_set_time(state->scene, state->time = time);
    const bool camera_moves =
        memcmp((const char *)&before, (const char *)rastra_scene_camera(state->scene), sizeof before) != 0;
    if (!state->own_camera && camera_moves)
        viewer_follow_scene_camera(state);
    /* A camera that went on fitting would swim with the model. */
    if (!camera_moves)
        place_camera(state->scene, &state->camera, NULL);
}

bool viewer_hold_camera(viewer *state) {
    rastra_error error;
    if (!state->scene)
        return false;
    if (!place_camera(state->scene, &state->camera, &error))
        return show_problem(state, &error);
    /* The scene's own planes suit only its own view. A frustum's near plane is part of its shape. */
    if (state->camera.projection != RASTRA_FRUSTUM)
        state->camera.near_plane = 0;
    state->camera.far_plane = 0;
    state->own_camera = true;
    return true;
}

int viewer_roughness(const viewer *state) {
    if (state->full_frame_ms <= SMOOTH_MS)
        return 0;
    return clamp_int((int)ceil(sqrt(state->full_frame_ms / (2 * SMOOTH_MS))), 1,
                     has_programs(state) ? ROUGHEST_WITH_PROGRAMS : ROUGHEST);
}

/* While a light is selected, all are marked. That is overlay, so the scene keeps its own
 * markers for saving. */
static uint64_t show_markers(const viewer *state) {
    uint64_t added = 0;
    rastra_light *light;
    for (size_t i = 0; state->light != NO_LIGHT && !state->hides_overlay && i < 64 &&
                       (light = rastra_scene_light(state->scene, i));
         i++) {
        added |= (uint64_t)!light->marker << i;
        light->marker = true;
    }
    return added;
}

static void hide_markers(const viewer *state, uint64_t added) {
    for (size_t i = 0; i < 64; i++)
        if (added >> i & 1)
            rastra_scene_light(state->scene, i)->marker = false;
}

/* Under a slow program it goes strip by strip, so that it can give way. */
static bool render_strips(viewer *state, const rastra_image *target, bool rough, rastra_error *error) {
    const bool is_slow = !rough && has_programs(state) && state->is_wanted_elsewhere;
    const int strips =
        is_slow ? clamp_int((int)(state->full_frame_ms / (2 * SMOOTH_MS)), 1, target->height) : 1;
    double total_ms = 0;
    for (int i = 0; i < strips; i++) {
        if (i && state->is_wanted_elsewhere())
            return false;

        const int top = target->height * i / strips;
        rastra_image strip = *target;
        strip.height = target->height * (i + 1) / strips - top;
        strip.pixels += (size_t)top * target->stride;
        const rastra_render_options part = {.width = target->width,
                                            .height = target->height,
                                            .camera = &state->camera,
                                            .region = {0, top, strip.width, strip.height}};
        if (!rastra_render_into(state->renderer, state->scene, &part, &strip, error))
            return false;
        total_ms += rastra_renderer_statistics(state->renderer).total_ms;
    }

    state->frame_ms = total_ms;
    if (!rough || has_programs(state))
        state->full_frame_ms =
            total_ms * state->size.width * state->size.height / target->width / target->height;
    return true;
}

bool viewer_render(viewer *state, rastra_image *target, bool rough) {
    rastra_settings *settings = rastra_scene_settings(state->scene), full = *settings;
    rastra_error error = {0};
    if (rough) {
        settings->samples = 1;
        settings->shadows = settings->occlusion = settings->ground = false;
    }
    const uint64_t markers = show_markers(state);
    const bool ok = render_strips(state, target, rough, &error);
    hide_markers(state, markers);
    *settings = full;
    if (error.status) {
        state->playing = false;
        show_problem(state, &error);
    }
    return ok;
}
