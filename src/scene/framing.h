/* Measures what a frame draws, and fits a camera to it. */
#ifndef SCENE_FRAMING_H
#define SCENE_FRAMING_H

#include "base/pool.h"
#include "base/vec3.h"

/* What is known of a frame's draws without looking at their vertices. */
typedef struct survey {
    box3 bounds;    /* may be loose */
    box3 strays;    /* what those leave out */
    bool displaced; /* a vertex function may leave them */
    bool has_programs;
} survey;

survey survey_draws(const rastra_frame *frame, pool *workers);

/* The visible ones are taken over the whole of a clip that is playing. */
typedef enum vertex_selection { ALL_VERTICES, VISIBLE_VERTICES } vertex_selection;
/* The greatest dot product of `direction` with a vertex less `origin`; -infinity if there is none. */
double frame_support(const rastra_frame *frame, vertex_selection which, vec3 origin, vec3 direction);
/* The unit of length that its models name, unless they differ or are scaled. May be NULL. */
const char *unit_of_frame(const rastra_frame *frame);
/* The exact box. */
box3 frame_bounds(const rastra_frame *frame, vertex_selection which, vec3 near_by);

/* The frame's camera, which is a fitted one, placed for an image of this size. */
rastra_camera fit_camera_to_draws(const rastra_frame *frame, const survey *drawn, int width, int height);
/* Fills in the planes that are 0. */
void fit_depth_planes(rastra_camera *camera, const rastra_frame *frame, const survey *drawn);

#endif
