/* What dragging, the wheel and a double click do. */
#include "viewer/viewer.h"

#define ZOOM_PER_STEP 1.2

/* The type of the uniform that some program takes the mouse in, or NULL. */
static const char *mouse_type(const viewer *state) {
    rastra_variable each;
    for (size_t i = 0; state->scene && rastra_scene_program(state->scene, i); i++)
        for (size_t k = 0; rastra_program_list(rastra_scene_program(state->scene, i), k, &each); k++)
            if (each.kind == RASTRA_UNIFORM && each.binding && !strcmp(each.binding, "mouse"))
                return each.type;
    return NULL;
}

/* Shadertoy's mouse has four numbers, and moves only while the button is down. */
bool viewer_point(viewer *state, pixel at, button_state button) {
    const char *type = mouse_type(state);
    if (!type)
        return false;

    float *mouse = rastra_scene_settings(state->scene)->mouse;
    const bool follows = button != BUTTON_UP || strcmp(type, "vec4") != 0;
    const bool was_down = mouse[2] > 0;
    const float now[2] = {(float)(at.x / state->size.width), (float)(1 - at.y / state->size.height)};
    for (size_t i = 0; i < 2; i++) {
        mouse[i] = follows ? now[i] : mouse[i];
        mouse[2 + i] = button == BUTTON_PRESSED ? now[i]
                       : button == BUTTON_UP    ? -fabsf(mouse[2 + i])
                                                : mouse[2 + i];
    }
    return follows || was_down;
}

void viewer_press(viewer *state, drag_kind kind, pixel at) {
    if (kind == DRAG_LIGHT && state->light == NO_LIGHT)
        viewer_act(state, ACTION_NEXT_LIGHT);
    const bool possible = (kind != DRAG_LIGHT || state->light != NO_LIGHT) && viewer_hold_camera(state);
    state->drag = possible ? kind : DRAG_NONE;
    state->drag_start = at;
    state->camera_at_start = state->camera;
    if (state->drag == DRAG_LIGHT)
        state->light_at_start = *rastra_scene_light(state->scene, (size_t)state->light);
}

/* A dragged light leaves its parent, whose space may be stretched. */
static rastra_light without_parent(rastra_light light) {
    if (!light.parent)
        return light;
    const rastra_matrix to_world = rastra_object_matrix(light.parent);
    const vec3 ahead = rastra_matrix_apply(&to_world, vec3_add(light.position, light.direction));
    light.position = rastra_matrix_apply(&to_world, light.position);
    light.direction = vec3_sub(ahead, light.position);
    light.parent = NULL;
    return light;
}

/* It swings round the camera's target, and a spot goes on pointing where it did. */
static void drag_light(viewer *state, pixel to) {
    const rastra_camera *camera = &state->camera;
    const rastra_matrix turn = trackball_turn(state->size, state->drag_start, to);
    const rastra_matrix view = rastra_camera_view(camera);
    rastra_light light = without_parent(state->light_at_start);
    const bool in_world = light.space == RASTRA_SPACE_WORLD;
    const vec3 pivot = in_world ? camera->target : rastra_matrix_apply(&view, camera->target);
    const vec3 arm = vec3_sub(light.position, pivot);
    light.position =
        vec3_add(pivot, in_world ? turn_in_view(camera, &turn, arm) : rastra_matrix_apply(&turn, arm));
    light.direction =
        in_world ? turn_in_view(camera, &turn, light.direction) : rastra_matrix_apply(&turn, light.direction);
    *rastra_scene_light(state->scene, (size_t)state->light) = light;
}

void viewer_drag(viewer *state, pixel to) {
    if (state->drag == DRAG_NONE)
        return;
    state->camera = state->camera_at_start;
    if (state->drag == DRAG_LIGHT)
        drag_light(state, to);
    else
        (state->drag == DRAG_PAN ? drag_pan
         : state->turntable      ? drag_turntable
                                 : drag_trackball)(&state->camera, state->size, state->drag_start, to);
}

void viewer_zoom(viewer *state, pixel at, double steps) {
    if (state->drag != DRAG_NONE || !viewer_hold_camera(state))
        return;
    if (rastra_scene_settings(state->scene)->compare)
        at = (pixel){state->size.width / 2.0, state->size.height / 2.0};
    zoom_towards(&state->camera, state->size, at, pow(ZOOM_PER_STEP, steps));
}

void viewer_center(viewer *state, pixel at) {
    if (!viewer_hold_camera(state) || rastra_scene_settings(state->scene)->compare)
        return;
    uint8_t color[4];
    float depth = 0;
    rastra_image one = {.width = 1, .height = 1, .pixels = color, .depth = &depth};
    const rastra_render_options under_cursor = {.region = {(int)at.x, (int)at.y, 1, 1},
                                                .camera = &state->camera};
    if (!rastra_render_into(state->renderer, state->scene, &under_cursor, &one, NULL) || depth == 0)
        return;
    center_on(&state->camera, rastra_camera_unproject(&state->camera, state->size.width, state->size.height,
                                                      (vec3){(int)at.x + 0.5, (int)at.y + 0.5, depth}));
}
