/* What the keys do. */
#include "viewer/viewer.h"

/* After the last light comes none. */
static void select_next_light(viewer *state) {
    state->light = rastra_scene_light(state->scene, (size_t)state->light + 1) ? state->light + 1 : NO_LIGHT;
    if (state->drag == DRAG_LIGHT)
        state->drag = DRAG_NONE;
}

static void change_light(viewer *state, action what) {
    if (what == ACTION_NEXT_LIGHT || state->light == NO_LIGHT)
        select_next_light(state);
    if (what == ACTION_NEXT_LIGHT || state->light == NO_LIGHT)
        return;
    rastra_light *light = rastra_scene_light(state->scene, (size_t)state->light);
    if (what == ACTION_SWITCH_LIGHT)
        light->enabled = !light->enabled;
    else if (light->type != RASTRA_LIGHT_SPOT)
        NOTE(state, "this light is not a spot");
    else if (what == ACTION_NARROWER || what == ACTION_WIDER)
        light->cutoff = clamp_double(light->cutoff + (what == ACTION_WIDER ? 2 : -2), 1, 90);
    else
        light->exponent = clamp_double(light->exponent + (what == ACTION_MORE_FOCUS ? 2 : -2), 0, 128);
}

/* Y, Z and X, and then each upside down. */
static void choose_next_up(viewer *state) {
    const vec3 now = state->camera.up;
    const double sign = now.x + now.y + now.z < 0 ? -1 : 1;
    state->up = fabs(now.x) > 0.8   ? (vec3){0, -sign, 0}
                : fabs(now.z) > 0.8 ? (vec3){sign, 0, 0}
                                    : (vec3){0, 0, sign};
    NOTE(state, "up is %s%s", state->up.x + state->up.y + state->up.z < 0 ? "-" : "",
         state->up.x != 0   ? "X"
         : state->up.y != 0 ? "Y"
                            : "Z");
    viewer_follow_scene_camera(state);
}

static void change_camera(viewer *state, action what) {
    static const named_view views[] = {VIEW_FRONT, VIEW_RIGHT, VIEW_TOP,   VIEW_ISOMETRIC,
                                       VIEW_BACK,  VIEW_LEFT,  VIEW_BOTTOM};
    state->drag = DRAG_NONE;
    if (what == ACTION_RESET) {
        viewer_follow_scene_camera(state);
    } else if (what == ACTION_UP_AXIS) {
        choose_next_up(state);
    } else if (what != ACTION_PROJECTION) {
        look_from(views[what - ACTION_FRONT], &state->camera);
        state->own_camera = true;
    } else if (viewer_hold_camera(state)) {
        switch_projection(&state->camera, state->size);
    }
}

/* After the last comes none. */
static void choose_next(viewer *state, rastra_listing kind) {
    static const char *const nouns[] = {
        [RASTRA_CLIPS] = "animation", [RASTRA_CAMERAS] = "camera", [RASTRA_VARIANTS] = "variant"};
    const size_t next = chosen_number(state->scene, kind) + 1;
    rastra_entry entry;
    if (!rastra_scene_list(state->scene, kind, 0, &entry)) {
        NOTE(state, "this file has no %s", nouns[kind]);
        return;
    }
    const bool exists = rastra_scene_list(state->scene, kind, next, &entry);
    choose_number(state->scene, kind, exists ? next : NOT_CHOSEN);
    if (exists)
        NOTE(state, "%s %zu %.200s", nouns[kind], next, entry.name);
    else
        NOTE(state, "no %s", nouns[kind]);
    if (kind == RASTRA_CLIPS) {
        state->playing = exists;
        viewer_set_time(state, 0);
    }
    if (kind == RASTRA_CAMERAS || (kind == RASTRA_CLIPS && !state->own_camera)) {
        state->drag = DRAG_NONE;
        viewer_follow_scene_camera(state);
    }
}

static void change_scene(viewer *state, action what) {
    if (what < LOOK_ACTIONS) {
        change_look(state, what);
    } else if (what <= ACTION_MORE_FOCUS) {
        change_light(state, what);
    } else if (what == ACTION_SECTION) {
        viewer_next_section(state);
    } else if (what <= ACTION_SLIDE_ON) {
        viewer_slide_section(state, what == ACTION_SLIDE_ON ? 1 : -1);
    } else if (what <= ACTION_RESET) {
        change_camera(state, what);
    } else if (what == ACTION_PLAY) {
        state->playing = !state->playing && state->info.animated;
        if (state->playing && chosen_number(state->scene, RASTRA_CLIPS) == NOT_CHOSEN)
            choose_number(state->scene, RASTRA_CLIPS, 0);
        if (!state->info.animated)
            NOTE(state, "nothing in this file moves");
    } else if (what == ACTION_REWIND) {
        viewer_set_time(state, 0);
    } else if (what >= ACTION_NEXT_CLIP && what <= ACTION_NEXT_VARIANT) {
        choose_next(state, what == ACTION_NEXT_CLIP     ? RASTRA_CLIPS
                           : what == ACTION_NEXT_CAMERA ? RASTRA_CAMERAS
                                                        : RASTRA_VARIANTS);
    } else if (what == ACTION_SAVE_SCENE) {
        viewer_save_scene(state);
    } else if (what == ACTION_SCREENSHOT) {
        viewer_save_screenshot(state);
    }
}

void viewer_act(viewer *state, action what) {
    state->notice[0] = '\0';
    if (what == ACTION_HELP)
        state->shows_help = !state->shows_help;
    else if (what == ACTION_OVERLAY)
        state->hides_overlay = !state->hides_overlay;
    else if (what == ACTION_TURNTABLE)
        toggle(state, &state->turntable, "turntable");
    else if (state->scene)
        change_scene(state, what);
}
