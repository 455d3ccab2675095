/* Choosing a section plane, and sliding it. */
#include "viewer/viewer.h"

#include <math.h>
#include <string.h>

void viewer_adopt_sections(viewer *state, rastra_scene *scene, bool same_file) {
    rastra_settings *settings = rastra_scene_settings(scene);
    state->own_sections &= same_file;
    if (state->own_sections) {
        settings->section_count = rastra_scene_settings(state->scene)->section_count;
        settings->sections = state->sections;
    } else if (settings->sections != NULL && state->asked->section_count) {
        settings->sections =
            memcpy(state->sections, settings->sections, settings->section_count * sizeof *state->sections);
    }
}

/* Makes the scene's sections the viewer's own, so that they can change. Returns the last, or NULL. */
static rastra_section *take_sections(viewer *state) {
    rastra_settings *settings = rastra_scene_settings(state->scene);
    if (settings->section_count)
        memmove(state->sections, settings->sections, settings->section_count * sizeof *state->sections);
    settings->sections = state->sections;
    state->own_sections = true;
    return settings->section_count ? &state->sections[settings->section_count - 1] : NULL;
}

static void describe(viewer *state, const rastra_section *section) {
    const rastra_vec3 n = section->normal;
    const double largest = vec3_largest(n), along = fabs(n.x) == largest   ? n.x
                                                    : fabs(n.y) == largest ? n.y
                                                                           : n.z;
    if (largest == vec3_length(n))
        NOTE(state, "section at %c = %.5g %s",
             n.x != 0   ? 'x'
             : n.y != 0 ? 'y'
                        : 'z',
             section->offset / along + 0, state->info.unit ? state->info.unit : "");
    else
        NOTE(state, "section at an offset of %.5g", section->offset);
}

/* The half that is cut away is the one towards the camera. */
void viewer_next_section(viewer *state) {
    rastra_settings *settings = rastra_scene_settings(state->scene);
    rastra_section *last = take_sections(state);
    const int axis = !last ? 0 : last->normal.x != 0 ? 1 : last->normal.y != 0 ? 2 : 3;
    if (axis == 3) {
        settings->section_count--;
        NOTE(state, "%s", settings->section_count ? "one section fewer" : "no section");
        return;
    }
    if (!last)
        last = &state->sections[settings->section_count++];

    const rastra_camera *camera = &state->camera;
    const vec3 to_camera = camera->fitted
                               ? rastra_camera_bearing(camera->up, camera->azimuth, camera->elevation)
                               : vec3_sub(camera->position, camera->target);
    const vec3 along = {axis == 0, axis == 1, axis == 2};
    *last = (rastra_section){.normal = vec3_scale(along, vec3_dot(along, to_camera) < 0 ? -1 : 1)};
    last->offset = middle_along(&state->info, last->normal);
    describe(state, last);
}

void viewer_slide_section(viewer *state, double steps) {
    rastra_section *last = take_sections(state);
    if (!last) {
        viewer_next_section(state);
        return;
    }
    const double extent = vec3_dot(vec3_abs(last->normal), vec3_sub(state->info.max, state->info.min));
    const double middle = middle_along(&state->info, last->normal);
    last->offset =
        clamp_double(last->offset + steps * extent / 50, middle - 0.51 * extent, middle + 0.51 * extent);
    describe(state, last);
}
