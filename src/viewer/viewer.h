/* Everything that the viewer is, apart from its window. */
#ifndef VIEWER_VIEWER_H
#define VIEWER_VIEWER_H

#include "cli/apply.h"
#include "viewer/navigation.h"

typedef enum action {
    ACTION_SHADING,
    ACTION_HIGHLIGHTS,
    ACTION_COMPARE,
    ACTION_EDGES,
    ACTION_OUTLINES,
    ACTION_POLYGONS,
    ACTION_TEXTURES,
    ACTION_GRID,
    ACTION_AXES,
    ACTION_DIMENSIONS,
    ACTION_SHADOWS,
    ACTION_OCCLUSION,
    ACTION_GROUND,
    ACTION_DULLER,
    ACTION_SHINIER,
    ACTION_SMALLER_POINTS,
    ACTION_LARGER_POINTS,
    LOOK_ACTIONS, /* what those above chose holds for each file that is opened */
    ACTION_NEXT_LIGHT = LOOK_ACTIONS,
    ACTION_SWITCH_LIGHT,
    ACTION_NARROWER,
    ACTION_WIDER,
    ACTION_LESS_FOCUS,
    ACTION_MORE_FOCUS,
    ACTION_SECTION,
    ACTION_SLIDE_BACK,
    ACTION_SLIDE_ON,
    ACTION_PROJECTION,
    ACTION_FRONT,
    ACTION_RIGHT,
    ACTION_TOP,
    ACTION_ISOMETRIC,
    ACTION_BACK,
    ACTION_LEFT,
    ACTION_BOTTOM,
    ACTION_UP_AXIS,
    ACTION_RESET,
    ACTION_TURNTABLE,
    ACTION_PLAY,
    ACTION_REWIND,
    ACTION_NEXT_CLIP,
    ACTION_NEXT_CAMERA,
    ACTION_NEXT_VARIANT,
    ACTION_PREVIOUS_FILE,
    ACTION_NEXT_FILE,
    ACTION_SAVE_SCENE,
    ACTION_SCREENSHOT,
    ACTION_OVERLAY,
    ACTION_HELP,
    ACTION_QUIT,
    ACTIONS
} action;

/* keys.c. A key is named as SDL names it. */
typedef struct binding {
    const char *key;
    const char *help; /* NULL if the binding before it speaks for both */
} binding;
extern const binding bindings[ACTIONS];
/* ACTIONS if the key does nothing. */
action action_of_key(const char *key);

typedef enum drag_kind { DRAG_NONE, DRAG_TURN, DRAG_PAN, DRAG_LIGHT } drag_kind;

enum { NO_LIGHT = -1 };

typedef struct viewer {
    const options *asked;
    rastra_renderer *renderer;
    const rastra_environment *panorama;
    viewport size;
    bool (*is_wanted_elsewhere)(void); /* whether input is waiting; may be NULL */

    rastra_scene *scene; /* NULL until a file has loaded */
    char file[PATH_SIZE];
    rastra_info info;
    rastra_section sections[RASTRA_MAX_SECTIONS]; /* the scene may borrow them */
    bool own_sections;                            /* they were changed by hand */
    rastra_camera camera;
    bool own_camera; /* it was moved, and no longer follows the scene's */
    int light;
    double time, frame_ms, full_frame_ms;
    bool turntable, playing, hides_overlay, shows_help;
    uint32_t looks_chosen;          /* a bit for each action that was used */
    rastra_settings look;           /* as they left it */
    rastra_vec3 up;                 /* zero until one is chosen */
    size_t file_number, file_count; /* among those that the arrows step through */

    drag_kind drag;
    pixel drag_start;
    rastra_camera camera_at_start;
    rastra_light light_at_start;

    char notice[1200], problem[1200];
} viewer;

static inline bool has_programs(const viewer *state) {
    return state->scene && rastra_scene_program(state->scene, 0);
}

/* viewer.c */
/* Takes the scene over. The view is kept if it is of the same file. */
bool viewer_show(viewer *state, rastra_scene *scene, const char *file);
void viewer_resize(viewer *state, viewport size);
void viewer_set_time(viewer *state, double time);
/* Makes the camera one that can be moved. */
bool viewer_hold_camera(viewer *state);
void viewer_follow_scene_camera(viewer *state);
/* Into an image of the window's size, or for a `rough` picture, of any smaller one. False if it failed, which
 * sets the problem, or if it gave way to input. */
bool viewer_render(viewer *state, rastra_image *target, bool rough);
/* The pixels to a side of one of a rough picture; 0 if the full picture is quick enough. */
int viewer_roughness(const viewer *state);

/* The clip, camera or variant of the scene's models that is in use. Choosing one that is not there does
 * nothing. */
#define NOT_CHOSEN SIZE_MAX
size_t chosen_number(const rastra_scene *scene, rastra_listing kind);
void choose_number(rastra_scene *scene, rastra_listing kind, size_t number);

/* mouse.c */
typedef enum button_state { BUTTON_UP, BUTTON_PRESSED, BUTTON_HELD } button_state;
/* Tells the programs where the mouse is. True if the picture may change. */
bool viewer_point(viewer *state, pixel at, button_state button);
void viewer_press(viewer *state, drag_kind kind, pixel at);
void viewer_drag(viewer *state, pixel to);
void viewer_zoom(viewer *state, pixel at, double steps);
void viewer_center(viewer *state, pixel at);

/* actions.c: all but changing the file and quitting, which are the window's. */
void viewer_act(viewer *state, action what);
/* sections.c */
/* Gives a scene that is about to be shown copies of its own, or of those that were chosen for the same file.
 */
void viewer_adopt_sections(viewer *state, rastra_scene *scene, bool same_file);
/* These act on the last of the scene's. A step is a fiftieth of the model. */
void viewer_next_section(viewer *state);
void viewer_slide_section(viewer *state, double steps);

/* look.c */
void change_look(viewer *state, action what);
void carry_look(const viewer *state);
void toggle(viewer *state, bool *flag, const char *name);
/* saving.c. They pick a new name in the current folder. */
void viewer_save_scene(viewer *state);
void viewer_save_screenshot(viewer *state);
/* overlay.c. `progress` is below 0 when nothing is loading. */
void draw_overlay(const viewer *state, rastra_image *screen, int scale, double progress);

#define NOTE(state, ...) snprintf((state)->notice, sizeof(state)->notice, __VA_ARGS__)

#endif
