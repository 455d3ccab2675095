#include "scene/distortion.h"

enum { K1, K2, P1, P2, K3 };

bool has_distortion(const rastra_camera *camera) {
    const double *k = camera->distortion;
    return camera->projection != RASTRA_ORTHOGRAPHIC &&
           (k[K1] != 0 || k[K2] != 0 || k[P1] != 0 || k[P2] != 0 || k[K3] != 0);
}

static double radial_factor(const double k[5], double r2) {
    return 1 + r2 * (k[K1] + r2 * (k[K2] + r2 * k[K3]));
}

vec3 distort(const double k[5], vec3 ideal) {
    const double x = ideal.x, y = ideal.y, r2 = x * x + y * y, radial = radial_factor(k, r2);
    return (vec3){x * radial + 2 * k[P1] * x * y + k[P2] * (r2 + 2 * x * x),
                  y * radial + k[P1] * (r2 + 2 * y * y) + 2 * k[P2] * x * y, 0};
}

/* One step of Newton's method. The Jacobian is symmetric. NaN where the model has folded. */
static vec3 improve(const double k[5], vec3 guess, vec3 seen) {
    const double x = guess.x, y = guess.y, r2 = x * x + y * y, radial = radial_factor(k, r2);
    const double growth = 2 * (k[K1] + r2 * (2 * k[K2] + 3 * r2 * k[K3]));
    const double xx = radial + growth * x * x + 2 * k[P1] * y + 6 * k[P2] * x;
    const double yy = radial + growth * y * y + 6 * k[P1] * y + 2 * k[P2] * x;
    const double xy = growth * x * y + 2 * k[P1] * x + 2 * k[P2] * y;
    const double determinant = xx > 0 && xx * yy > xy * xy ? xx * yy - xy * xy : NAN;
    const vec3 miss = vec3_sub(distort(k, guess), seen);
    return (vec3){x - (yy * miss.x - xy * miss.y) / determinant,
                  y - (xx * miss.y - xy * miss.x) / determinant, 0};
}

/* It works outwards from the centre, so that it stays on the branch that a real lens has. */
vec3 undistort(const double k[5], vec3 seen) {
    enum { STAGES = 4, MOST_STEPS = 16 };
    vec3 guess = {0, 0, 0};
    seen.z = 0;
    for (int stage = 1; stage < STAGES; stage++)
        guess = improve(k, guess, vec3_scale(seen, (double)stage / STAGES));
    for (int step = 0; step < MOST_STEPS && vec3_is_finite(guess); step++) {
        const vec3 better = improve(k, guess, seen);
        if (vec3_is_finite(better) && vec3_largest(vec3_sub(better, guess)) < 1e-11)
            return better;
        guess = better;
    }
    return (vec3){NAN, NAN, 0};
}
