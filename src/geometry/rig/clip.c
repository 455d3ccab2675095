/* The interpolations are those of appendix C of glTF 2.0. */
#include "geometry/rig/clip.h"

#include <math.h>

/* Keys are floats, so the instant is rounded as they were. Else a step at 0.1 s would come a frame late. */
key_span channel_span(const channel *keys, double time) {
    const float instant = (float)time;
    size_t low = 0;
    for (size_t high = keys->key_count; low + 1 < high;) {
        const size_t middle = (low + high) / 2;
        if (keys->times[middle] <= instant)
            low = middle;
        else
            high = middle;
    }
    if (low + 1 == keys->key_count || instant <= keys->times[low] || keys->between_keys == INTERPOLATE_STEP)
        return (key_span){low, low, 0};
    return (key_span){low, low + 1,
                      (time - keys->times[low]) / ((double)keys->times[low + 1] - keys->times[low])};
}

double channel_value(const channel *keys, key_span span, size_t component) {
    const float *values = keys->values + component;
    const size_t width = keys->width;
    const double t = span.t;
    if (keys->between_keys != INTERPOLATE_CUBIC)
        return (1 - t) * values[span.before * width] + t * values[span.after * width];

    /* A Hermite spline. Its slopes are given for a second, and so are scaled to the span. */
    const float *before = &values[3 * span.before * width], *after = &values[3 * span.after * width];
    const double seconds = (double)keys->times[span.after] - keys->times[span.before];
    const double ease = t * t * (3 - 2 * t);
    return (1 - ease) * before[width] + ease * after[width] +
           seconds * t * (1 - t) * ((1 - t) * before[2 * width] - t * after[0]);
}

double time_within_clip(const clip *playing, double time) {
    const double length = playing->duration;
    if (!(length > 0) || !isfinite(time))
        return 0;
    return time >= 0 && time <= length * (1 + 1e-6) ? time : time - length * floor(time / length);
}
