/* The command line. One table gives the parser and the help their options. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/text.h"

typedef enum command {
    COMMAND_RENDER,
    COMMAND_VIEW,
    COMMAND_INFO,
    COMMAND_DIFF,
    COMMAND_BENCH,
    COMMANDS
} command;

typedef enum option {
    OPTION_OUTPUT,
    OPTION_FORMAT,
    OPTION_REGION,
    OPTION_DEPTH,
    OPTION_NORMALS,
    OPTION_IDS,
    OPTION_POSITIONS,
    OPTION_BARYCENTRICS,
    OPTION_OBJECTS,
    OPTION_DEPTH_SCALE,
    OPTION_CAMERA_JSON,
    OPTION_TURNTABLE,
    OPTION_FRAMES,
    OPTION_FPS,
    OPTION_SHEET,
    OPTION_SHARD,
    OPTION_SKIP_EXISTING,
    OPTION_UPDATE,
    OPTION_TOGETHER,
    OPTION_BATCH_REPORT,
    OPTION_BENCH_FRAMES,
    OPTION_LAST_FRAME,
    OPTION_TOLERANCE,
    OPTION_MAX_PERCENT,
    OPTION_HEAT_MAP,
    OPTION_REPORT,
    OPTION_JSON,
    OPTION_SIZE,
    OPTION_QUALITY,
    OPTION_SAMPLES,
    OPTION_SHADING,
    OPTION_BACKGROUND,
    OPTION_COLOR,
    OPTION_NO_TEXTURES,
    OPTION_EDGES,
    OPTION_OUTLINES,
    OPTION_EYE_DOME,
    OPTION_POLYGON_MODE,
    OPTION_LINE_WIDTH,
    OPTION_POINT_SIZE,
    OPTION_SHADOWS,
    OPTION_GROUND,
    OPTION_OCCLUSION,
    OPTION_ENVIRONMENT,
    OPTION_ENVIRONMENT_ROTATION,
    OPTION_SKY,
    OPTION_EXPOSURE,
    OPTION_TONE_MAP,
    OPTION_LINEAR,
    OPTION_GRID,
    OPTION_AXES,
    OPTION_COMPARE,
    OPTION_TIME,
    OPTION_SECTION,
    OPTION_DIMENSIONS,
    OPTION_LABEL,
    OPTION_SCALARS,
    OPTION_COLORMAP,
    OPTION_RANGE,
    OPTION_NO_LEGEND,
    OPTION_SHADER,
    OPTION_UNIFORM,
    OPTION_MOUSE,
    OPTION_DEBUG_PIXEL,
    OPTION_ANIMATION,
    OPTION_VARIANT,
    OPTION_SCENE,
    OPTION_LIGHTS,
    OPTION_CAMERA,
    OPTION_VIEW,
    OPTION_AZIMUTH,
    OPTION_ELEVATION,
    OPTION_UP,
    OPTION_ZOOM,
    OPTION_FOV,
    OPTION_ORTHO,
    OPTION_POSITION,
    OPTION_TARGET,
    OPTION_DISTORTION,
    OPTION_CREASE_ANGLE,
    OPTION_ROOT,
    OPTION_STRICT,
    OPTION_LIMIT,
    OPTION_THREADS,
    OPTION_ISA,
    OPTION_QUIET,
    OPTION_HELP,
    OPTIONS
} option;

typedef enum option_kind {
    TAKES_NOTHING,
    TAKES_TEXT,
    TAKES_CHOICE,
    TAKES_COLOR,
    TAKES_NUMBERS,
    TAKES_WHOLE_NUMBERS,
    TAKES_LIMIT,
    TAKES_MANY /* text, each time that it is given */
} option_kind;

typedef struct option_spec {
    const char *name;
    /* As the help shows it. It also lists the choices, or has the marks that go between the numbers. */
    const char *argument;
    option_kind kind;
    unsigned commands; /* a bit for each */
    double low, high;
    const char *help;
    const char *heading; /* of the group that it starts */
} option_spec;

extern const option_spec option_specs[OPTIONS];
extern const char *const command_names[COMMANDS];

typedef struct option_value {
    const char *text;  /* NULL if it was not given */
    double numbers[5]; /* the first is also the place of a choice */
    rastra_color color;
} option_value;

enum { MOST_REPEATS = 256, MOST_VIEWS = 16 };

typedef struct text_list {
    const char *items[MOST_REPEATS];
    size_t count;
} text_list;

typedef struct options {
    option_value values[OPTIONS];
    rastra_limits limits;
    text_list shaders, uniforms;
    rastra_section sections[RASTRA_MAX_SECTIONS]; /* an offset of NAN is through the middle */
    rastra_label labels[MOST_REPEATS];
    uint32_t section_count, label_count;
    unsigned views[MOST_VIEWS]; /* the places of those that --view names */
    size_t view_count;
    char **inputs;
    size_t input_count;
} options;

/* Takes the arguments after the command, and moves the inputs to their front. False if the program should
 * exit with `status`, having shown the help or what is wrong. */
bool parse_options(command which, int count, char **arguments, options *asked, int *status);
/* suggest.c: what an unknown option may have been meant to be, or NULL. */
const char *suggest_option(command which, const char *word);
/* help.c */
void print_help(command which);
void print_overview(FILE *to);

static inline bool given(const options *asked, option which) {
    return asked->values[which].text != NULL;
}
static inline double number_or(const options *asked, option which, double fallback) {
    return given(asked, which) ? asked->values[which].numbers[0] : fallback;
}

#endif
