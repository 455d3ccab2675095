/* A frame's lights, shadows and surroundings, in eye space. */
#ifndef PIPELINE_LIGHTS_H
#define PIPELINE_LIGHTS_H

#include "base/memory.h"
#include "pipeline/view.h"

/* x to a fixed power, for x from 0 to 1. Up to `floor` it counts as 0, being far less than a step of colour.
 */
typedef struct power {
    float exponent, floor;
    uint32_t whole; /* the exponent, if it is a small whole number above 0 */
} power;

power power_of(double exponent);

/* Depth keys as the light sees them. A cube has six faces in a row, looking along +X, -X, +Y, -Y, +Z, -Z. */
typedef struct shadow_map {
    const float *keys;
    transform from_eye;
    int size, radius; /* in texels; the radius is that of the filter */
    bool perspective, cube;
    float scale[2], shift[2]; /* as a view's, but in texels from the corner */
} shadow_map;

typedef struct eye_light {
    rastra_light_type type;
    float position[3];
    float towards[3]; /* the unit vector against its direction */
    rastra_color ambient, diffuse, specular;
    bool has_ambient, attenuated;
    float attenuation[3];
    float cos_cutoff;
    power falloff;
    shadow_map shadow; /* without keys if it casts none */
    const rastra_light *source;
} eye_light;

/* How open each place is to its surroundings, on a grid over the whole image. */
typedef struct occlusion_map {
    const float *keys;
    float *raw, *openness; /* before and after the blur; NULL without occlusion */
    view seen;
    float radius, strength; /* the radius is in texels */
} occlusion_map;

typedef struct lighting {
    ARRAY(eye_light) lights;
    occlusion_map occlusion;
    transform eye_to_world;
    transform directions_to_world, directions_to_panorama;
} lighting;

bool lighting_prepare(lighting *lit, const rastra_frame *frame, const view *seen);
/* The same light, in the world. */
rastra_light light_in_world(const rastra_light *light, const rastra_camera *camera);

#endif
