/* Animation clips, as glTF has them: keyframes for nodes, and for the properties of materials, cameras and
 * lights. */
#ifndef GEOMETRY_RIG_CLIP_H
#define GEOMETRY_RIG_CLIP_H

#include "base/memory.h"

typedef enum channel_path {
    PATH_TRANSLATION,
    PATH_ROTATION,
    PATH_SCALE,
    PATH_WEIGHTS,
    PATH_VISIBILITY,
    PATH_PROPERTY
} channel_path;
typedef enum interpolation { INTERPOLATE_LINEAR, INTERPOLATE_STEP, INTERPOLATE_CUBIC } interpolation;

typedef struct channel {
    uint32_t node; /* or the property */
    channel_path path;
    size_t first; /* of the weights, or of the property's values, that it moves */
    interpolation between_keys;
    size_t key_count, width; /* a value has `width` floats */
    const float *times;      /* in seconds, never falling */
    const float *values;     /* a cubic key has three: its slope on the way in, its value, its slope out */
} channel;

typedef struct clip {
    const char *name;
    double duration;
    ARRAY(channel) channels;
} clip;

/* Where an instant falls among a channel's keys. */
typedef struct key_span {
    size_t before, after;
    double t; /* from 0 to 1 */
} key_span;

key_span channel_span(const channel *keys, double time);
double channel_value(const channel *keys, key_span span, size_t component);
/* A clip starts over once it has ended. Its very end still shows its last keys. */
double time_within_clip(const clip *playing, double time);

#endif
