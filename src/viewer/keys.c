#include "viewer/viewer.h"

#include <string.h>

const binding bindings[ACTIONS] = {
    [ACTION_SHADING] = {"M", "flat, Gouraud, Phong, normal colours"},
    [ACTION_HIGHLIGHTS] = {"B", "Blinn or Phong highlights"},
    [ACTION_COMPARE] = {"C", "flat, Gouraud and Phong side by side"},
    [ACTION_EDGES] = {"E", "edges"},
    [ACTION_OUTLINES] = {"Z", "outlines"},
    [ACTION_POLYGONS] = {"W", "fill, wireframe, points"},
    [ACTION_TEXTURES] = {"T", "textures"},
    [ACTION_GRID] = {"G", "grid"},
    [ACTION_AXES] = {"A", "axes"},
    [ACTION_DIMENSIONS] = {"J", "dimensions"},
    [ACTION_SHADOWS] = {"D", "shadows"},
    [ACTION_OCCLUSION] = {"O", "ambient occlusion"},
    [ACTION_GROUND] = {"F", "floor"},
    [ACTION_DULLER] = {"-", "shininess"},
    [ACTION_SHINIER] = {"=", NULL},
    [ACTION_SMALLER_POINTS] = {";", "point size"},
    [ACTION_LARGER_POINTS] = {"'", NULL},
    [ACTION_NEXT_LIGHT] = {"L", "select the next light"},
    [ACTION_SWITCH_LIGHT] = {"K", "switch that light"},
    [ACTION_NARROWER] = {"[", "a spot's cone"},
    [ACTION_WIDER] = {"]", NULL},
    [ACTION_LESS_FOCUS] = {",", "a spot's exponent"},
    [ACTION_MORE_FOCUS] = {".", NULL},
    [ACTION_SECTION] = {"Y", "a section across x, y or z, or none"},
    [ACTION_SLIDE_BACK] = {"PageDown", "slide the section"},
    [ACTION_SLIDE_ON] = {"PageUp", NULL},
    [ACTION_PROJECTION] = {"P", "perspective or orthographic"},
    [ACTION_FRONT] = {"1", "front, right, top, isometric"},
    [ACTION_RIGHT] = {"3", NULL},
    [ACTION_TOP] = {"7", NULL},
    [ACTION_ISOMETRIC] = {"9", NULL},
    [ACTION_BACK] = {"2", "back, left, bottom"},
    [ACTION_LEFT] = {"4", NULL},
    [ACTION_BOTTOM] = {"8", NULL},
    [ACTION_UP_AXIS] = {"U", "the next axis is up"},
    [ACTION_RESET] = {"Return", "reset the camera"},
    [ACTION_TURNTABLE] = {"R", "trackball or turntable"},
    [ACTION_PLAY] = {"Space", "play or pause"},
    [ACTION_REWIND] = {"Home", "back to time 0"},
    [ACTION_NEXT_CLIP] = {"N", "the model's next animation"},
    [ACTION_NEXT_CAMERA] = {"X", "its next camera"},
    [ACTION_NEXT_VARIANT] = {"V", "its next material variant"},
    [ACTION_PREVIOUS_FILE] = {"Left", "the file before or after"},
    [ACTION_NEXT_FILE] = {"Right", NULL},
    [ACTION_SAVE_SCENE] = {"S", "save the view as a scene file"},
    [ACTION_SCREENSHOT] = {"F12", "save a screenshot"},
    [ACTION_OVERLAY] = {"I", "the overlay"},
    [ACTION_HELP] = {"H", "this list"},
    [ACTION_QUIT] = {"Q", "quit"},
};

action action_of_key(const char *key) {
    static const char *const aliases[][2] = {{"Enter", "Return"}, {"Up", "Left"}, {"Down", "Right"},
                                             {"+", "="},          {"5", "P"},     {"F1", "H"},
                                             {"Escape", "Q"}};
    if (!strncmp(key, "Keypad ", 7))
        key += 7;
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (!strcmp(key, aliases[i][0]))
            key = aliases[i][1];
    action what = 0;
    while (what < ACTIONS && strcmp(key, bindings[what].key) != 0)
        what++;
    return what;
}
