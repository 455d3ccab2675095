#include "cli/options.h"

enum {
    RENDER = 1 << COMMAND_RENDER,
    VIEW = 1 << COMMAND_VIEW,
    INFO = 1 << COMMAND_INFO,
    DIFF = 1 << COMMAND_DIFF,
    BENCH = 1 << COMMAND_BENCH,
    DRAWING = RENDER | VIEW | BENCH,
    LOADING = DRAWING | INFO
};

#define ANY 1e300
#define MOST 1e9

const char *const command_names[COMMANDS] = {"render", "view", "info", "diff", "bench"};

/* clang-format off */
#define FLAG(name, commands, ...) {name, "", TAKES_NOTHING, commands, .help = __VA_ARGS__}
#define TEXT(name, shown, commands, ...) {name, shown, TAKES_TEXT, commands, .help = __VA_ARGS__}
#define CHOICE(name, shown, commands, ...) {name, shown, TAKES_CHOICE, commands, .help = __VA_ARGS__}
#define COLOR(name, ...) {name, "COLOR", TAKES_COLOR, DRAWING, .help = __VA_ARGS__}
#define REAL(name, shown, commands, low, high, ...) {name, shown, TAKES_NUMBERS, commands, low, high, .help = __VA_ARGS__}
#define WHOLE(name, shown, commands, low, high, ...) {name, shown, TAKES_WHOLE_NUMBERS, commands, low, high, .help = __VA_ARGS__}
/* clang-format on */

const option_spec option_specs[OPTIONS] = {
    [OPTION_OUTPUT] =
        TEXT("output", "PATH", RENDER,
             "an image, a movie or a folder; - is standard output; default {name}.png", "Output"),
    [OPTION_FORMAT] = CHOICE("format", "png|jpg|bmp|tga|ppm|npy|exr|webp|gif|mp4|webm", RENDER,
                             "of the image, in place of its extension's"),
    [OPTION_REGION] = WHOLE("region", "X,Y,W,H", RENDER, 0, 32768, "only that rectangle of the image"),
    [OPTION_DEPTH] =
        TEXT("depth", "FILE", RENDER, "distance along the view axis: .npy or .exr exact, .png to look at"),
    [OPTION_NORMALS] = TEXT("normals", "FILE", RENDER, "normals in the camera's space, likewise"),
    [OPTION_IDS] = TEXT("ids", "FILE", RENDER, "object and triangle numbers, likewise"),
    [OPTION_POSITIONS] = TEXT("positions", "FILE", RENDER, "positions in the world, likewise"),
    [OPTION_BARYCENTRICS] =
        TEXT("barycentrics", "FILE", RENDER, "the weights of each triangle's corners, likewise"),
    [OPTION_OBJECTS] =
        TEXT("objects", "FILE", RENDER, "the scene's objects, by numbers that never shift, likewise"),
    [OPTION_DEPTH_SCALE] =
        REAL("depth-scale", "N", RENDER, 1e-9, MOST, "the depth times N, as a PNG of 16 bits"),
    [OPTION_CAMERA_JSON] = TEXT("camera-json", "FILE", RENDER, "the camera's matrices and intrinsics"),

    [OPTION_TURNTABLE] = WHOLE("turntable", "N", RENDER, 1, MOST, "N frames round the model", "Batches"),
    [OPTION_FRAMES] = WHOLE("frames", "A-B", RENDER, 0, MOST, "frames A to B of the animation"),
    [OPTION_FPS] = REAL("fps", "N", RENDER, 1e-6, MOST, "frames in a second; default 30"),
    [OPTION_SHEET] = FLAG("sheet", RENDER, "all on one labelled sheet; of one model, eight views"),
    [OPTION_SHARD] =
        WHOLE("shard", "I/N", RENDER, 1, MOST, "only share I, from 1 to N, of the files or frames"),
    [OPTION_SKIP_EXISTING] = FLAG("skip-existing", RENDER, "leave out what has its outputs already"),
    [OPTION_UPDATE] = FLAG("update", RENDER, "the same, unless a file that it reads is newer"),
    [OPTION_TOGETHER] = FLAG("together", RENDER, "all the inputs in one picture, where their files put them"),
    [OPTION_BATCH_REPORT] = TEXT("report", "FILE", RENDER, "what became of each image, as JSON"),

    [OPTION_BENCH_FRAMES] = WHOLE("frames", "N", BENCH, 1, 1e7, "how many to time; default 20", "Timing"),
    [OPTION_LAST_FRAME] = TEXT("output", "PATH", BENCH, "save the last frame"),
    [OPTION_TOLERANCE] =
        REAL("tolerance", "N", DIFF, 0, 255, "how far a channel may be off; default 0", "Comparing"),
    [OPTION_MAX_PERCENT] =
        REAL("max-percent", "P", DIFF, 0, 100, "how many pixels may be further off; default 0"),
    [OPTION_HEAT_MAP] =
        TEXT("output", "PATH", DIFF, "a heat map; for folders, a folder with one for each failure"),
    [OPTION_REPORT] = TEXT("report", "FILE", DIFF, "one HTML page that shows each failure"),
    [OPTION_JSON] = FLAG("json", INFO | DIFF | BENCH, "print JSON"),

    [OPTION_SIZE] = WHOLE("size", "WxH", DRAWING, 1, MOST,
                          "in pixels, or one number for a square; default 1024x768", "Look"),
    [OPTION_QUALITY] =
        CHOICE("quality", "draft|normal|best", DRAWING, "1 sample; 4 samples; 8 with shadows and occlusion"),
    [OPTION_SAMPLES] = CHOICE("samples", "1|4|8", DRAWING, "default 1 for a scene, 4 for a model"),
    [OPTION_SHADING] =
        CHOICE("shading", "flat|gouraud|phong|unlit|normals|toon", DRAWING, "for every object"),
    [OPTION_BACKGROUND] = COLOR("background", "#rrggbb, r,g,b, a name, or transparent"),
    [OPTION_COLOR] = COLOR("color", "paint everything this colour"),
    [OPTION_NO_TEXTURES] = FLAG("no-textures", DRAWING, "leave the textures off"),
    [OPTION_EDGES] = FLAG("edges", DRAWING, "draw the edges of polygons over them"),
    [OPTION_OUTLINES] = FLAG("outlines", DRAWING, "lines on silhouettes, creases and borders"),
    [OPTION_EYE_DOME] = REAL("eye-dome", "N", DRAWING, 0, 100, "darken steps in depth; 1 is normal, 0 none"),
    [OPTION_POLYGON_MODE] =
        CHOICE("polygon-mode", "fill|wireframe|points", DRAWING, "how polygons are drawn"),
    [OPTION_LINE_WIDTH] = REAL("line-width", "N", DRAWING, 0.01, 1024, "of lines and edges, in pixels"),
    [OPTION_POINT_SIZE] = REAL("point-size", "N", DRAWING, 0.01, 1024, "in pixels"),
    [OPTION_SHADOWS] = FLAG("shadows", DRAWING, "soft shadows"),
    [OPTION_GROUND] = FLAG("ground", DRAWING, "a floor that shows only its shadow"),
    [OPTION_OCCLUSION] = FLAG("occlusion", DRAWING, "ambient occlusion"),
    [OPTION_ENVIRONMENT] =
        TEXT("environment", "FILE", DRAWING, "an .hdr panorama, studio or none, for glTF materials"),
    [OPTION_ENVIRONMENT_ROTATION] =
        REAL("environment-rotation", "DEGREES", DRAWING, -MOST, MOST, "turn the panorama"),
    [OPTION_SKY] = REAL("sky", "BLUR", DRAWING, 0, 1, "show the surroundings as the background; 0 is sharp"),
    [OPTION_EXPOSURE] = REAL("exposure", "N", DRAWING, 0, MOST, "multiplies linear light"),
    [OPTION_TONE_MAP] = CHOICE("tone-map", "auto|none|neutral", DRAWING, "how bright linear light rolls off"),
    [OPTION_LINEAR] = FLAG("linear", DRAWING, "classic materials in linear light, with sRGB output"),
    [OPTION_GRID] = FLAG("grid", DRAWING, "a grid under the model"),
    [OPTION_AXES] = FLAG("axes", DRAWING, "X, Y and Z in red, green and blue"),
    [OPTION_COMPARE] = FLAG("compare", DRAWING, "flat, Gouraud and Phong side by side"),
    [OPTION_TIME] = REAL("time", "SECONDS", LOADING, -MOST, MOST, "the instant of an animated scene"),

    [OPTION_SECTION] = {"section", "AXIS[=N]", TAKES_MANY, DRAWING,
                        .help = "cut away beyond x=0.5, before -x=0.5, or at x's middle; may be repeated",
                        .heading = "Figures"},
    [OPTION_DIMENSIONS] = FLAG("dimensions", DRAWING, "the overall sizes, in the file's unit"),
    [OPTION_LABEL] = {"label", "X,Y,Z=TEXT", TAKES_MANY, DRAWING,
                      .help = "text that points at a place; may be repeated"},
    [OPTION_SCALARS] =
        TEXT("scalars", "NAME", DRAWING, "colour by a property that 'info' lists, or by x, y or z"),
    [OPTION_COLORMAP] = CHOICE("colormap", "viridis|coolwarm|grey|classes", DRAWING, "the colours for that"),
    [OPTION_RANGE] =
        REAL("range", "LOW,HIGH", DRAWING, -ANY, ANY, "the values at its ends; default the data's"),
    [OPTION_NO_LEGEND] = FLAG("no-legend", DRAWING, "leave its legend out"),

    [OPTION_SHADER] = {"shader", "FILE", TAKES_MANY, DRAWING,
                       .help = "GLSL for every object; once for each stage", .heading = "Shaders"},
    [OPTION_UNIFORM] = {"uniform", "NAME=VALUE", TAKES_MANY, DRAWING,
                        .help = "numbers, a colour, a quantity or an image; may be repeated"},
    [OPTION_MOUSE] =
        REAL("mouse", "X,Y", RENDER | BENCH, -MOST, MOST, "the pixel where a shader finds the mouse"),
    [OPTION_DEBUG_PIXEL] =
        WHOLE("debug-pixel", "X,Y", RENDER, 0, 32767, "print what the fragment shader does at that pixel"),

    [OPTION_ANIMATION] = TEXT("animation", "N|NAME", LOADING,
                              "the clip that the time plays; default the first", "What a model brings"),
    [OPTION_VARIANT] = TEXT("variant", "N|NAME", DRAWING, "another set of its materials"),
    [OPTION_SCENE] = TEXT("scene", "N|NAME", LOADING, "another of its scenes, or of a project's plates"),
    [OPTION_LIGHTS] = CHOICE("lights", "file", DRAWING, "its own lights, in place of the studio's"),
    [OPTION_CAMERA] =
        TEXT("camera", "N|NAME", DRAWING, "one of its own cameras; or a .json file as --camera-json writes"),

    [OPTION_VIEW] = CHOICE("view", "front|right|back|left|top|bottom|iso", DRAWING,
                           "a named direction, or several with commas", "Camera"),
    [OPTION_AZIMUTH] =
        REAL("azimuth", "DEGREES", DRAWING, -MOST, MOST, "0 is the front, 90 the right; default 35"),
    [OPTION_ELEVATION] = REAL("elevation", "DEGREES", DRAWING, -90, 90, "above the horizon; default 22"),
    [OPTION_UP] = CHOICE("up", "x|y|z|-x|-y|-z", DRAWING, "default z for STL, 3MF and terrain, else y"),
    [OPTION_ZOOM] = REAL("zoom", "N", DRAWING, 1e-6, 1e6, "magnify the picture"),
    [OPTION_FOV] = REAL("fov", "DEGREES", DRAWING, 0.001, 179, "the vertical field of view"),
    [OPTION_ORTHO] = FLAG("ortho", DRAWING, "an orthographic projection"),
    [OPTION_POSITION] = REAL("position", "X,Y,Z", DRAWING, -ANY, ANY, "where the camera is"),
    [OPTION_TARGET] = REAL("target", "X,Y,Z", DRAWING, -ANY, ANY, "what it looks at"),
    [OPTION_DISTORTION] = REAL("distortion", "K1,K2,P1,P2,K3", DRAWING, -1e5, 1e5, "OpenCV's lens model"),

    [OPTION_CREASE_ANGLE] = REAL("crease-angle", "DEGREES", LOADING, 0, 180,
                                 "computed normals break at sharper edges", "Reading"),
    [OPTION_ROOT] = TEXT("root", "DIR", LOADING, "read side files only from under this folder"),
    [OPTION_STRICT] = FLAG("strict", LOADING, "fail on a warning"),
    [OPTION_LIMIT] = {"limit", "NAME=N", TAKES_LIMIT, LOADING | DIFF,
                      .help = "change a limit on the input; the refusal names it"},

    [OPTION_THREADS] =
        WHOLE("threads", "N", LOADING, 1, 1024, "default: every core that the process may use", "General"),
    [OPTION_ISA] =
        CHOICE("isa", "auto|portable|avx2|avx512|neon", DRAWING, "the instruction set; it changes no pixel"),
    [OPTION_QUIET] = FLAG("quiet", LOADING | DIFF, "no warnings, progress or summary"),
    [OPTION_HELP] = FLAG("help", LOADING | DIFF, "show this"),
};
