/* The measurements are Martin Newell's (University of Utah, 1975), at the height and with the bottom that
 * GLUT has made usual. Frank Crow published them in "The Origins of the Teapot", IEEE Computer Graphics and
 * Applications, January 1987. */
#include "geometry/teapot.h"

#include "base/memory.h"

#define HEIGHT 3.15
#define SPOUT_REACH 3.435

/* Curves of radius and height, from the top down, that are turned about the axis. */
/* clang-format off */
static const double profiles[][4][2] = {
    {{0, 3.15},   {0.8, 3.15},       {0, 2.85},         {0.2, 2.7}},  /* knob */
    {{0.2, 2.7},  {0.4, 2.55},       {1.3, 2.55},       {1.3, 2.4}},  /* lid */
    {{1.4, 2.4},  {1.3375, 2.53125}, {1.4375, 2.53125}, {1.5, 2.4}},  /* rim */
    {{1.5, 2.4},  {1.75, 1.875},     {2, 1.35},         {2, 0.9}},    /* body */
    {{2, 0.9},    {2, 0.45},         {1.5, 0.225},      {1.5, 0.15}},
    {{1.5, 0.15}, {1.5, 0.075},      {1.425, 0},        {0, 0}}};     /* bottom */

/* A tube's section runs between two points of the middle plane, and bulges to each side. */
typedef struct tube_section {
    double from[2], to[2], bulge;
} tube_section;

static const tube_section tubes[][7] = {
    {{{-1.6, 2.025}, {-1.5, 2.25},     0.3},  /* handle */
     {{-2.3, 2.025}, {-2.5, 2.25},     0.3},
     {{-2.7, 2.025}, {-3, 2.25},       0.3},
     {{-2.7, 1.8},   {-3, 1.8},        0.3},
     {{-2.7, 1.575}, {-3, 1.35},       0.3},
     {{-2.5, 1.125}, {-2.65, 0.9375},  0.3},
     {{-2, 0.9},     {-1.9, 0.6},      0.3}},
    {{{1.7, 1.425},  {1.7, 0.6},       0.66}, /* spout */
     {{2.6, 1.425},  {3.1, 0.825},     0.66},
     {{2.3, 2.1},    {2.4, 2.025},     0.25},
     {{2.7, 2.4},    {3.3, 2.4},       0.25},
     {{2.8, 2.475},  {3.525, 2.49375}, 0.25},
     {{2.9, 2.475},  {3.45, 2.5125},   0.15},
     {{2.8, 2.4},    {3.2, 2.4},       0.15}}};
/* clang-format on */

static vec3 placed(double x, double height, double z) {
    return vec3_scale((vec3){x, height - HEIGHT / 2, z}, 1 / SPOUT_REACH);
}

static void turn_profile(const double profile[4][2], size_t quarter, vec3 patch[16]) {
    static const double arc[4][2] = {{1, 0}, {1, 0.56}, {0.56, 1}, {0, 1}};
    static const double cosines[4] = {1, 0, -1, 0};
    const double cosine = cosines[quarter];
    const double sine = cosines[(quarter + 3) % 4];

    for (size_t i = 0; i < 16; i++) {
        const double radius = profile[i / 4][0], *along = arc[i % 4];
        patch[i] = placed(radius * (along[0] * cosine - along[1] * sine), profile[i / 4][1],
                          radius * (along[0] * sine + along[1] * cosine));
    }
}

/* The far half runs the other way round, so that it too faces outward. */
static void sweep_tube(const tube_section sections[4], bool is_far, vec3 patch[16]) {
    for (size_t i = 0; i < 16; i++) {
        const tube_section *section = &sections[i / 4];
        const size_t column = is_far ? 3 - i % 4 : i % 4;
        const double *point = column < 2 ? section->from : section->to;
        const double bulge = column == 1 || column == 2 ? section->bulge : 0;
        patch[i] = placed(point[0], point[1], is_far ? -bulge : bulge);
    }
}

void teapot_control_points(vec3 points[16 * TEAPOT_PATCHES]) {
    vec3 *patch = points;
    for (size_t i = 0; i < 4 * COUNT_OF(profiles); i++, patch += 16)
        turn_profile(profiles[i / 4], i % 4, patch);
    for (size_t i = 0; i < 4 * COUNT_OF(tubes); i++, patch += 16)
        sweep_tube(&tubes[i / 4][i / 2 % 2 * 3], i % 2, patch);
}
