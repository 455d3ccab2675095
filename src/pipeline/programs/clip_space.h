/* Where a program's vertices lie.
 *
 * A program gives OpenGL's clip position. The pipeline turns that into (x, y, w, q), where x / w and y / w
 * are subpixels from the image's centre, and q / w is the depth of view.h. So what a program draws meets all
 * else in one z-buffer. */
#ifndef PIPELINE_PROGRAMS_CLIP_SPACE_H
#define PIPELINE_PROGRAMS_CLIP_SPACE_H

#include "pipeline/view.h"

typedef struct clip_space {
    camera_view view;    /* the pass's own, for vertices of this kind */
    float pixel_size[2]; /* of the pass, in pixels of the picture */

    /* Of the picture's camera. It is the one that programs are told of, in every pass. */
    float near_depth, far_depth;
    bool perspective;
    float z_per_w, z_at_camera, usual_q; /* as its own projection gives them */

    /* Another camera, such as a light's, sees the vertices where they stand in the world. */
    bool is_other_camera;
    float to_pass[4][4];
} clip_space;

clip_space clip_space_for(const rastra_frame *frame, const camera_view *pass_view);

/* For any matrix, unlike matrix_inverse. */
matrix projective_inverse(const matrix *m);

#endif
