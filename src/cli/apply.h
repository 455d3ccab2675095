/* What the options do to a load, a renderer and a scene. */
#ifndef CLI_APPLY_H
#define CLI_APPLY_H

#include "cli/options.h"

rastra_load_options load_options_of(const options *asked);
/* These say why they fail. `threads` of 0 means as many as were asked for. */
rastra_renderer *create_renderer(const options *asked, int threads);
bool load_environment(const options *asked, rastra_environment **panorama);

/* Takes the shaders, and the clip, the variant, the camera and the lights that were asked of the scene's
 * models. */
bool apply_choices(const options *asked, rastra_scene *scene, rastra_error *error);
bool apply_shaders(const options *asked, rastra_scene *scene, rastra_error *error);
/* Sections, labels and colour maps. The scene borrows `sections`, and the options' labels. */
bool apply_figure(const options *asked, rastra_section sections[RASTRA_MAX_SECTIONS], rastra_scene *scene,
                  rastra_error *error);
/* The offset of the plane with that normal through the middle of the bounds. */
double middle_along(const rastra_info *info, rastra_vec3 normal);
/* Moves the scene to an instant, unless that is NAN, and overrides its settings. */
bool apply_settings(const options *asked, const rastra_environment *panorama, double time,
                    rastra_scene *scene, rastra_error *error);
/* The scene's camera as the options change it. It may still be one to fit. */
bool choose_camera(const options *asked, rastra_scene *scene, rastra_camera *camera, rastra_error *error);
/* Fixes a fitted camera where it stands. Planes that were to be fitted stay so, as it may move on. */
bool place_camera(const rastra_scene *scene, rastra_camera *camera, rastra_error *error);
typedef enum named_view {
    VIEW_FRONT,
    VIEW_RIGHT,
    VIEW_BACK,
    VIEW_LEFT,
    VIEW_TOP,
    VIEW_BOTTOM,
    VIEW_ISOMETRIC
} named_view;
/* Makes it a fitted camera. */
void look_from(named_view which, rastra_camera *camera);
/* The window that shows what a perspective camera does at its target. */
void make_orthographic(rastra_camera *camera, double aspect);

#endif
