/* A large triangle is shaded in squares. One test of the square can then tell that a light, or its
 * highlight, misses every point. A test that is in doubt says that it does not, so no pixel depends on it. */
#ifndef PIPELINE_SHADING_LIGHT_CULLING_H
#define PIPELINE_SHADING_LIGHT_CULLING_H

#include "pipeline/shading/batch.h"

/* The points, or the unit vectors, that lie within `radius` of the centre. */
typedef struct ball {
    vec3 center;
    double radius;
} ball;

typedef struct square_bounds {
    bool known;
    ball positions, normals, to_viewer;
} square_bounds;

void bound_square(const shading_batch *batch, bool local_viewer, square_bounds *square) PER_ISA(bound_square);

typedef enum light_effect { EFFECT_NONE, EFFECT_AMBIENT, EFFECT_DIFFUSE, EFFECT_HIGHLIGHT } light_effect;

/* The most that a light may do there. A highlight needs an n.h above the root of `least_cosine_squared`. */
light_effect effect_on_square(const square_bounds *square, const eye_light *light, float least_cosine_squared)
    PER_ISA(effect_on_square);

/* The directions to the viewer from all that is seen in a rectangle of the image, in perspective. */
ball bound_viewer(const unprojection *rays, rastra_rect area) PER_ISA(bound_viewer);

/* Those halfway between them and a directional light. */
ball bound_halfway(const eye_light *light, ball to_viewer) PER_ISA(bound_halfway);

#endif
