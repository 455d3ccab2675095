/* How one light arrives at the points of a batch. Every lighting model starts here.
 *
 * n is a point's normal and v its direction to the viewer, both of unit length. d is the offset from the
 * point to the light, so the direction to the light is l = d / |d|. That division is left to the models,
 * which can share it with others or do without it. For a light that is infinitely far away, d is l. */
#ifndef PIPELINE_SHADING_INCIDENT_LIGHT_H
#define PIPELINE_SHADING_INCIDENT_LIGHT_H

#include "pipeline/shading/batch.h"

typedef struct incident_light {
    const eye_light *source;
    batch_floats n_dot_d, v_dot_d;
    batch_floats distance; /* |d|, if the light has a position */
    /* If `dimmed`: what the distance, its cone and the shadows leave of the light, over |d|. */
    batch_floats weight;
    bool has_position, dimmed;
} incident_light;

/* Fills the batch's v and n.v. A viewer who is not local is infinitely far along +Z. */
void find_viewer(shading_batch *batch, bool local) PER_ISA(find_viewer);

/* What a model wants to know of a light. */
typedef enum light_interest {
    ONLY_DIFFUSE = 0,
    WITH_VIEWER = 1, /* v.d, for which the batch must have its v */
    FROM_BEHIND = 2  /* it counts even where it is behind the surface */
} light_interest;

/* False if the light reaches none of the points. */
bool find_incident_light(const shading_batch *batch, const eye_light *light, unsigned interest,
                         incident_light *incident) PER_ISA(find_incident_light);
/* Lowers the weight. */
void apply_shadows(const shading_batch *batch, incident_light *incident) PER_ISA(apply_shadows);

/* Raises values of up to 1 to a power. A negative one gives 0, even to the power 0. */
void raise_to_power(batch_floats values, size_t count, fixed_power power) PER_ISA(raise_to_power);

INLINE vfloat strength_of(const incident_light *incident, size_t i) {
    if (incident->has_position)
        return incident->weight[i] * incident->distance[i];
    return incident->dimmed ? incident->weight[i] : v_splat(1);
}

INLINE v3 direction_to_light(const shading_batch *batch, const incident_light *incident, size_t i) {
    if (!incident->has_position)
        return v3_splat(incident->source->backwards);
    const v3 offset = v3_sub(v3_splat(incident->source->position), batch_position(batch, i));
    return v3_scale(offset, 1 / incident->distance[i]);
}

#endif
