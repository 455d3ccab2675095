#include "geometry/splats.h"

splat_cloud *splats_create(size_t count, size_t degree) {
    const size_t blocks = divide_up(count, SPLATS_PER_BLOCK);
    splat_cloud *cloud = NEW(splat_cloud, 1);
    if (!cloud)
        return NULL;
    *cloud = (splat_cloud){.count = count,
                           .degree = degree,
                           .blocks = NEW_ZEROED(splat_block, blocks),
                           .harmonics = memory_allocate_zeroed(
                               blocks, harmonic_terms(degree) * 3 * SPLATS_PER_BLOCK * sizeof(int16_t) + 1)};
    if (cloud->blocks && cloud->harmonics)
        return cloud;
    splats_free(cloud);
    return NULL;
}

void splats_free(splat_cloud *cloud) {
    if (!cloud)
        return;
    free(cloud->blocks);
    free(cloud->harmonics);
    free(cloud);
}

/* The covariance is the sum of a a^T over the splat's three axes a, each as long as its standard deviation.
 */
static void find_covariance(const splat *given, double covariance[6]) {
    const double w = given->rotation[0], scales[3] = {given->scale.x, given->scale.y, given->scale.z};
    const vec3 v = {given->rotation[1], given->rotation[2], given->rotation[3]};
    const double square = w * w + vec3_dot(v, v), twice = square > 0 ? 2 / square : 0;
    memset(covariance, 0, 6 * sizeof *covariance);
    for (int i = 0; i < 3; i++) {
        const vec3 unit = {i == 0, i == 1, i == 2}, twist = vec3_scale(vec3_cross(v, unit), twice);
        const vec3 a = vec3_scale(vec3_add(vec3_madd(unit, twist, w), vec3_cross(v, twist)), scales[i]);
        const double products[6] = {a.x * a.x, a.y * a.y, a.z * a.z, a.x * a.y, a.x * a.z, a.y * a.z};
        for (int k = 0; k < 6; k++)
            covariance[k] += products[k];
    }
}

void splats_set(splat_cloud *cloud, size_t number, const splat *given) {
    double covariance[6];
    find_covariance(given, covariance);
    const double magnitude = covariance[0] + covariance[1] + covariance[2] + fabs(given->color[0]) +
                             fabs(given->color[1]) + fabs(given->color[2]);
    if (!(magnitude < 1e30 && given->opacity > 0 && vec3_is_finite(given->center) &&
          vec3_largest(given->center) < 1e30))
        return;
    if (!cloud->has_origin && vec3_largest(given->center) > 1e4) /* as in a survey's coordinates */
        cloud->origin = given->center;
    cloud->has_origin = true;

    splat_block *block = &cloud->blocks[number / SPLATS_PER_BLOCK];
    const size_t lane = number % SPLATS_PER_BLOCK;
    float center[3];
    vec3_to_floats(vec3_sub(given->center, cloud->origin), center);
    for (size_t k = 0; k < 3; k++) {
        block->center[k][lane] = center[k];
        block->color[k][lane] = (float)given->color[k];
    }
    for (size_t k = 0; k < 6; k++) /* without denormals, which are slow */
        block->covariance[k][lane] = fabs(covariance[k]) > 1e-30 ? (float)covariance[k] : 0;
    block->opacity[lane] = (float)min_double(given->opacity, 1);
}

void splats_set_harmonic(splat_cloud *cloud, size_t number, size_t term, size_t channel, double value) {
    const size_t terms = harmonic_terms(cloud->degree),
                 row = (number / SPLATS_PER_BLOCK * terms + term) * 3 + channel;
    const double steps = isnan(value) ? 0 : clamp_double(value / HARMONIC_STEP, -INT16_MAX, INT16_MAX);
    if (term < terms)
        cloud->harmonics[row * SPLATS_PER_BLOCK + number % SPLATS_PER_BLOCK] =
            (int16_t)(steps + (steps < 0 ? -0.5 : 0.5));
}
