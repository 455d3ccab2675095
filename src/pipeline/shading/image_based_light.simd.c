/* Image-based light: a blurred panorama, or a studio that is only a formula and so costs nothing
 * to set up. */
#include "image/environment.h"
#include "pipeline/shading/shading.h"

INLINE vfloat with_sign_of(vfloat magnitude, vfloat sign) {
    return (vfloat)((vint)magnitude | ((vint)sign & INT32_MIN));
}

/* Between a texel and the next in its row. */
INLINE v3 between_texels(const rastra_environment *panorama, vint index, vfloat across) {
    vfloat pair[8];
    v_load_records(panorama->texels, index, 2, pair);
    return v3_mix((v3){pair[0], pair[1], pair[2]}, (v3){pair[4], pair[5], pair[6]}, across);
}

static v3 sample_level(const rastra_environment *panorama, vfloat u, vfloat v, vint level) {
    const vint size = vi_lookup16(panorama->level_size, level), pitch = size + 2;
    const vfloat x = u * v_from_int(size) + 0.5f, y = v * v_from_int(size) + 0.5f;
    const vint left = vi_from_float(x);
    const vint top = vi_from_float(y);
    const vint index = vi_lookup16(panorama->level_start, level) + top * pitch + left;
    const vfloat across = x - v_from_int(left);
    return v3_mix(between_texels(panorama, index, across), between_texels(panorama, index + pitch, across),
                  y - v_from_int(top));
}

/* The octahedral mapping: the direction is projected on to |x| + |y| + |z| = 1, and the lower half of that is
 * folded out over the corners of the square. */
static v3 panorama_light(const rastra_environment *panorama, v3 direction, vfloat roughness) {
    const vfloat shrink = 1 / (v_abs(direction.x) + v_abs(direction.y) + v_abs(direction.z));
    const vfloat x = direction.x * shrink;
    const vfloat z = direction.z * shrink;
    const vmask below = v_less(direction.y, v_splat(0));
    const vfloat u = v_saturate(v_select(below, with_sign_of(1 - v_abs(z), x), x) * 0.5f + 0.5f);
    const vfloat v = v_saturate(v_select(below, with_sign_of(1 - v_abs(x), z), z) * 0.5f + 0.5f);
    const vfloat lod = roughness * ROUGHEST_LEVEL;
    const vint level = vi_from_float(lod);
    const v3 sharper = sample_level(panorama, u, v, level);
    if (mask_all(v_equal(lod, v_from_int(level))))
        return sharper;
    return v3_mix(sharper, sample_level(panorama, u, v, vi_min(level + 1, vi_splat(ROUGHEST_LEVEL))),
                  lod - v_from_int(level));
}

/* A round softbox. Its size is 1 less the cosine of its radius. */
typedef struct softbox {
    float direction[3], size;
    rastra_color radiance;
} softbox;

/* A dark floor, light walls and three softboxes, fixed to the camera. Blurring widens an edge, and dims a
 * softbox to keep its energy. */
INLINE v3 studio_light(v3 direction, vfloat roughness) {
    static const softbox softboxes[] = {{{-0.512f, 0.683f, 0.521f}, 0.07f, {3.0f, 2.9f, 2.75f}},
                                        {{0.870f, 0.200f, 0.451f}, 0.05f, {1.7f, 1.8f, 2.0f}},
                                        {{0.280f, 0.620f, -0.733f}, 0.06f, {2.0f, 2.0f, 2.0f}}};
    const vfloat blur = 0.008f + 0.492f * roughness * roughness, horizon = 0.05f + 0.95f * roughness;
    const vfloat above = v_smoothstep(-horizon, horizon, direction.y + 0.2f * direction.z + 0.1f);
    v3 sum = v3_mix(v3_color((rastra_color){0.13f, 0.125f, 0.12f}),
                    v3_scale(v3_color((rastra_color){0.36f, 0.37f, 0.39f}), 1 + 0.35f * direction.z), above);
    const vfloat sharpness = 1 / blur;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(softboxes); i++) {
        const vfloat inside =
            v3_dot(direction, v3_splat(softboxes[i].direction)) - 1 + v_at_least(blur, softboxes[i].size);
        const vfloat dimming = v_min(softboxes[i].size * sharpness, v_splat(1));
        sum =
            v3_madd(sum, v3_color(softboxes[i].radiance), v_ease(0.5f + 0.5f * sharpness * inside) * dimming);
    }
    return sum;
}

INLINE v3 light_from(const render_pass *pass, v3 direction, vfloat roughness) {
    const rastra_settings *settings = pass->settings;
    if (!settings->environment && !settings->studio_environment)
        return v3_color(settings->ambient);
    const v3 light =
        settings->environment
            ? panorama_light(settings->environment,
                             v3_transform_direction(&pass->lighting->directions_to_panorama, direction),
                             roughness)
            : studio_light(direction, roughness);
    return v3_scale(light, v_splat(settings->environment_intensity));
}

v3 environment_light(const render_pass *pass, v3 direction, vfloat roughness) {
    return light_from(pass, direction, roughness);
}

v3 environment_irradiance(const render_pass *pass, v3 normal) {
    return light_from(pass, normal, v_splat(1));
}
