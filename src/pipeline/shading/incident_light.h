/* How one light arrives at the points of a batch. Both lighting models start here. */
#ifndef PIPELINE_SHADING_INCIDENT_LIGHT_H
#define PIPELINE_SHADING_INCIDENT_LIGHT_H

#include "image/image.h"
#include "pipeline/shading/batch.h"

typedef struct incident_light {
    batch_floats to_light[3]; /* l, of unit length */
    batch_floats strength;    /* the attenuation times the spot factor */
} incident_light;

/* False if the light reaches none of the points. */
bool find_incident_light(const shading_batch *batch, const eye_light *light, incident_light *incident)
    PER_ISA(find_incident_light);
/* Lowers the strength by shadows and occlusion. */
void apply_shadows(const shading_batch *batch, const eye_light *light, incident_light *incident)
    PER_ISA(apply_shadows);
/* Raises values of up to 1 to a power. A negative one gives 0, even to the power 0. */
void raise_to_power(batch_floats values, size_t count, fixed_power power) PER_ISA(raise_to_power);

/* v, of unit length. A viewer who is not local is infinitely far along +Z. */
INLINE v3 to_viewer(const shading_batch *batch, size_t i, bool local) {
    if (!local)
        return (v3){v_splat(0), v_splat(0), v_splat(1)};
    const v3 position = batch_position(batch, i);
    return v3_scale(position, -v_inverse_sqrt(v3_dot(position, position)));
}

#endif
