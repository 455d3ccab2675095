/* The keys that change how a scene is drawn. What they chose stays when another file is opened. */
#include "viewer/viewer.h"

#define USUAL_SHININESS 32
#define SHININESS_STEP 1.25
#define USUAL_POINT_SIZE 2
#define POINT_SIZE_STEP 1.25

void toggle(viewer *state, bool *flag, const char *name) {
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

static void change_point_size(viewer *state, rastra_style *style, double factor) {
    style->point_size =
        (float)clamp_double((style->point_size > 0 ? style->point_size : USUAL_POINT_SIZE) * factor, 1, 64);
    NOTE(state, "point size %.1f", (double)style->point_size);
}

void change_look(viewer *state, action what) {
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
    case ACTION_OUTLINES: toggle(state, &settings->outlines, "outlines"); break;
    case ACTION_SMALLER_POINTS: change_point_size(state, &settings->style, 1 / POINT_SIZE_STEP); break;
    case ACTION_LARGER_POINTS: change_point_size(state, &settings->style, POINT_SIZE_STEP); break;
    case ACTION_TEXTURES: toggle(state, &settings->overrides.no_textures, "plain colours"); break;
    case ACTION_GRID: toggle(state, &settings->grid, "grid"); break;
    case ACTION_AXES: toggle(state, &settings->axes, "axes"); break;
    case ACTION_DIMENSIONS: toggle(state, &settings->dimensions, "dimensions"); break;
    case ACTION_SHADOWS: toggle(state, &settings->shadows, "shadows"); break;
    case ACTION_OCCLUSION: toggle(state, &settings->occlusion, "occlusion"); break;
    case ACTION_GROUND: toggle(state, &settings->ground, "floor"); break;
    default:
        change_shininess(state, &settings->overrides,
                         what == ACTION_SHINIER ? SHININESS_STEP : 1 / SHININESS_STEP);
    }
    state->looks_chosen |= 1u << what;
    state->look = *settings;
}

/* clang-format off */
#define SETTING(field) {offsetof(rastra_settings, field), sizeof(((rastra_settings *)NULL)->field)}
/* clang-format on */

void carry_look(const viewer *state) {
    static const struct {
        size_t offset, size;
    } changed_by[LOOK_ACTIONS] = {[ACTION_SHADING] = SETTING(overrides.shading),
                                  [ACTION_HIGHLIGHTS] = SETTING(specular),
                                  [ACTION_COMPARE] = SETTING(compare),
                                  [ACTION_EDGES] = SETTING(edges),
                                  [ACTION_OUTLINES] = SETTING(outlines),
                                  [ACTION_POLYGONS] = SETTING(style.polygon_mode),
                                  [ACTION_TEXTURES] = SETTING(overrides.no_textures),
                                  [ACTION_GRID] = SETTING(grid),
                                  [ACTION_AXES] = SETTING(axes),
                                  [ACTION_DIMENSIONS] = SETTING(dimensions),
                                  [ACTION_SHADOWS] = SETTING(shadows),
                                  [ACTION_OCCLUSION] = SETTING(occlusion),
                                  [ACTION_GROUND] = SETTING(ground),
                                  [ACTION_DULLER] = SETTING(overrides.shininess),
                                  [ACTION_SHINIER] = SETTING(overrides.shininess),
                                  [ACTION_SMALLER_POINTS] = SETTING(style.point_size),
                                  [ACTION_LARGER_POINTS] = SETTING(style.point_size)};
    rastra_settings *settings = rastra_scene_settings(state->scene);
    for (action what = 0; what < LOOK_ACTIONS; what++)
        if (state->looks_chosen >> what & 1)
            memcpy((char *)settings + changed_by[what].offset,
                   (const char *)&state->look + changed_by[what].offset, changed_by[what].size);
    if (state->looks_chosen & (1u << ACTION_DULLER | 1u << ACTION_SHINIER))
        settings->overrides.has_shininess = true;
}
