/* A frame's lights, shadow maps and ambient occlusion, in eye space. */
#ifndef PIPELINE_SHADING_LIGHTS_H
#define PIPELINE_SHADING_LIGHTS_H

#include "base/memory.h"
#include "pipeline/view.h"

/* x to a fixed power, for x from 0 to 1. */
typedef struct fixed_power {
    float exponent;
    float negligible; /* up to here the result counts as 0, being far less than a step of colour */
    uint32_t whole;   /* the exponent, if it is a small whole number above 0 */
} fixed_power;

fixed_power prepare_power(double exponent);

/* Whether it is not negative, nor so large that a product of two could overflow. */
bool is_ordinary_color(rastra_color color);

/* Depth as the light sees it. A cube has six faces in a row, looking along +X, -X, +Y, -Y, +Z, -Z. */
typedef struct shadow_map {
    const float *depths;
    transform from_eye;
    int size, radius; /* in texels; the radius is that of the filter */
    bool perspective, cube;
    float scale[2], shift[2]; /* as a view's, but in texels from the corner */
} shadow_map;

typedef struct eye_light {
    rastra_light_type type;
    float position[3];
    float backwards[3]; /* the unit vector against its direction */
    rastra_color ambient, diffuse, specular;
    bool has_ambient, has_specular;
    float attenuation[3];
    float inverse_range; /* 0 if it has no range */
    float cos_cutoff;
    float penumbra_scale; /* 1 over the fall in the cosine across the penumbra; 0 if it has none */
    fixed_power spot_exponent;
    shadow_map shadow; /* without depths if it casts none */
    const rastra_light *source;
} eye_light;

/* The share of the ambient light that reaches each place, on a grid over the whole image. */
typedef struct occlusion_map {
    float *distances;          /* depths at first, as a depth pass writes them */
    float *noisy, *visibility; /* before and after the blur; NULL without occlusion */
    camera_view view;
    float radius, strength; /* the radius is in texels */
} occlusion_map;

enum { CONTACT_MAP_SIZE = 256, MAX_FILTER_RADIUS = 6 };

/* How far some lights in a row reach, laid out for the widest vectors. */
enum { SPHERES_IN_A_GROUP = 16 };
typedef struct light_spheres {
    float center[3][SPHERES_IN_A_GROUP], radius_squared[SPHERES_IN_A_GROUP];
} light_spheres;

typedef struct frame_lighting {
    ARRAY(eye_light) lights;
    ARRAY(light_spheres) spheres;
    bool all_directional, has_ranges;
    bool all_even;      /* as even_light.h describes, if nothing dims them */
    bool may_be_tinted; /* no light has an ambient colour, and all the colours are ordinary */
    occlusion_map occlusion;
    bool has_world_lights; /* which cast their own shadows on the ground */
    shadow_map contact;    /* of the ground; its texels are how dark that is */
    transform eye_to_world;
    transform directions_to_world, directions_to_panorama;
} frame_lighting;

/* False if memory ran out. */
bool lighting_prepare(frame_lighting *lighting, const rastra_frame *frame, const camera_view *view);
/* The same light, in the world. */
rastra_light light_in_world(const rastra_light *light, const rastra_camera *camera);

#endif
