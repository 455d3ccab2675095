/* Iridescence: the interference of light in a thin film, as KHR_materials_iridescence simplifies Belcour and
 * Barla, "A practical extension to microfacet theory for the modeling of varying iridescence" (2017).
 *
 * The reflectance is a Fourier series over the wave number. So its integral against the eye's sensitivities
 * needs only the Fourier transforms of those, which the paper fits with Gaussians. */
#include "pipeline/shading/brdf.h"
#include "pipeline/shading/shading.h"

typedef struct gaussian {
    int channel;                  /* of CIE XYZ */
    float area, center, variance; /* over wave numbers, in cycles for a micrometre */
} gaussian;

static const gaussian sensitivities[] = {{0, 0.84659f, 1.6810f, 0.0043278f},
                                         {0, 0.15387f, 2.2399f, 0.0045282f},
                                         {1, 1.00022f, 1.7953f, 0.0093046f},
                                         {2, 1.00112f, 2.2084f, 0.0066121f}};

/* Of the angle 2 pi turns, to within 0.002: a parabola, and a second one to correct it. */
INLINE vfloat cosine_of_turns(vfloat turns) {
    const vfloat x = turns - v_floor(turns + 0.75f) + 0.25f, rough = 8 * x * (1 - 2 * v_abs(x));
    return rough * (0.775f + 0.225f * v_abs(rough));
}

/* What the eye makes of one term, for a difference in path of so many micrometres. */
static v3 sensed_color(vfloat path, v3 signs) {
    vfloat xyz[3] = {v_splat(0), v_splat(0), v_splat(0)};
    for (size_t i = 0; i < COUNT_OF(sensitivities); i++) {
        const gaussian *each = &sensitivities[i];
        const float decay = (float)(4 * PI * PI * 1.442695) * each->variance; /* with log2 e */
        xyz[each->channel] +=
            each->area * cosine_of_turns(each->center * path) * v_exp2(-decay * path * path);
    }
    const v3 c = v3_mul((v3){xyz[0], xyz[1], xyz[2]}, signs);
    return (v3){3.2404542f * c.x - 1.5371385f * c.y - 0.4985314f * c.z,
                -0.9692660f * c.x + 1.8760108f * c.y + 0.0415560f * c.z,
                0.0556434f * c.x - 0.2040259f * c.y + 1.0572252f * c.z};
}

typedef struct film_terms {
    vfloat mean, amplitude, ratio; /* each further term is `ratio` times the one before */
    vfloat sign;                   /* -1 if just one of the two reflections is turned by half a wave */
} film_terms;

/* Airy's sum over the bounces within the film. `top` is the reflectance of its outer face. */
static film_terms sum_bounces(vfloat top, float film_ior, vfloat base_f0, vfloat inner_weight) {
    const vfloat root = v_sqrt(v_clamp(base_f0, 0, 0.9999f)), base_ior = (1 + root) / (1 - root);
    const vfloat contrast = (base_ior - film_ior) / (base_ior + film_ior);
    const vfloat bottom = v_mix(contrast * contrast, v_splat(1), inner_weight);
    const vfloat round_trip = v_clamp(top * bottom, 1e-5f, 0.9999f);
    const vfloat returned = (1 - top) * (1 - top) * bottom / (1 - round_trip);
    return (film_terms){top + returned, returned - (1 - top), v_sqrt(round_trip),
                        v_select(v_less(contrast, v_splat(0)), v_splat(1), v_splat(-1))};
}

v3 thin_film_reflectance(float ior, vfloat nanometres, vfloat cosine, v3 base_f0) {
    ior = max_float(ior, 1);
    const float contrast = (ior - 1) / (ior + 1);
    const vfloat top = v_mix(v_splat(contrast * contrast), v_splat(1), schlick_weight(cosine));
    const vfloat inner_cosine = v_sqrt(1 - (1 - cosine * cosine) * (1 / (ior * ior))); /* Snell's law */
    const vfloat path = v_clamp(2e-3f * ior * nanometres * inner_cosine, 0, 1000),
                 weight = schlick_weight(inner_cosine);
    const film_terms r = sum_bounces(top, ior, base_f0.x, weight),
                     g = sum_bounces(top, ior, base_f0.y, weight),
                     b = sum_bounces(top, ior, base_f0.z, weight);

    const v3 ratio = {r.ratio, g.ratio, b.ratio};
    const v3 first = v3_mul((v3){2 * r.amplitude, 2 * g.amplitude, 2 * b.amplitude}, ratio);
    const v3 waves = v3_add(v3_mul(first, sensed_color(path, (v3){r.sign, g.sign, b.sign})),
                            v3_mul(v3_mul(first, ratio), sensed_color(2 * path, v3_grey(v_splat(1)))));
    return (v3){v_at_least(r.mean + waves.x, 0), v_at_least(g.mean + waves.y, 0),
                v_at_least(b.mean + waves.z, 0)};
}
