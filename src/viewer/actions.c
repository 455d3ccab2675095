/* What the keys do. */
#include "viewer/viewer.h"

#define USUAL_SHININESS 32
#define SHININESS_STEP 1.25

static void toggle(viewer *state, bool *flag, const char *name) {
    *flag = !*flag;
    NOTE(state, "%s %s", name, *flag ? "on" : "off");
}

static rastra_shading next_shading(const rastra_settings *settings) {
    const rastra_shading now =
        settings->overrides.shading ? settings->overrides.shading : settings->style.shading;
    if (now == RASTRA_SHADING_INHERIT || now == RASTRA_SHADING_PHONG)
        return RASTRA_SHADING_NORMALS;
    return now == RASTRA_SHADING_FLAT      ? RASTRA_SHADING_GOURAUD
           : now == RASTRA_SHADING_GOURAUD ? RASTRA_SHADING_PHONG
                                           : RASTRA_SHADING_FLAT;
}

static void change_shininess(viewer *state, rastra_overrides *overrides, double factor) {
    overrides->shininess = (float)clamp_double(
        (overrides->has_shininess ? overrides->shininess : USUAL_SHININESS) * factor, 1, 1024);
    overrides->has_shininess = true;
    NOTE(state, "shininess %.0f", (double)overrides->shininess);
}

static void change_look(viewer *state, action what) {
    rastra_settings *settings = rastra_scene_settings(state->scene);
    rastra_polygon_mode *polygons = &settings->style.polygon_mode;
    switch (what) {
    case ACTION_SHADING: settings->overrides.shading = next_shading(settings); break;
    case ACTION_HIGHLIGHTS:
        settings->specular =
            settings->specular == RASTRA_SPECULAR_BLINN ? RASTRA_SPECULAR_PHONG : RASTRA_SPECULAR_BLINN;
        break;
    case ACTION_POLYGONS:
        *polygons = *polygons == RASTRA_POLYGON_WIREFRAME ? RASTRA_POLYGON_POINTS
                    : *polygons == RASTRA_POLYGON_POINTS  ? RASTRA_POLYGON_FILL
                                                          : RASTRA_POLYGON_WIREFRAME;
        break;
    case ACTION_COMPARE: toggle(state, &settings->compare, "comparison"); break;
    case ACTION_EDGES: toggle(state, &settings->edges, "edges"); break;
    case ACTION_TEXTURES: toggle(state, &settings->overrides.no_textures, "plain colours"); break;
    case ACTION_GRID: toggle(state, &settings->grid, "grid"); break;
    case ACTION_AXES: toggle(state, &settings->axes, "axes"); break;
    case ACTION_SHADOWS: toggle(state, &settings->shadows, "shadows"); break;
    case ACTION_OCCLUSION: toggle(state, &settings->occlusion, "occlusion"); break;
    case ACTION_GROUND: toggle(state, &settings->ground, "floor"); break;
    default:
        change_shininess(state, &settings->overrides,
                         what == ACTION_SHINIER ? SHININESS_STEP : 1 / SHININESS_STEP);
    }
}

void viewer_replay(viewer *state) {
    for (size_t i = 0; i < state->replayed_count; i++)
        change_look(state, (action)state->replayed[i]);
}

/* After the last light comes none. */
static void select_next_light(viewer *state) {
    state->light = rastra_scene_light(state->scene, (size_t)state->light + 1) ? state->light + 1 : NO_LIGHT;
    for (size_t i = 0; rastra_scene_light(state->scene, i); i++)
        rastra_scene_light(state->scene, i)->marker = state->light != NO_LIGHT;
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

static void change_camera(viewer *state, action what) {
    static const named_view views[] = {VIEW_FRONT, VIEW_RIGHT, VIEW_TOP, VIEW_ISOMETRIC};
    state->drag = DRAG_NONE;
    if (what == ACTION_RESET) {
        viewer_follow_scene_camera(state);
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
        if (state->replayed_count < MOST_REPLAYED)
            state->replayed[state->replayed_count++] = (uint8_t)what;
    } else if (what <= ACTION_MORE_FOCUS) {
        change_light(state, what);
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
