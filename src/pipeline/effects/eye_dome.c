#include "pipeline/effects/eye_dome.h"

#include "pipeline/effects/effects.h"

/* Every comparison with an empty texel is then false, which is to say that it hides nothing. */
static void mark_empty_texels(void *context, range rows, size_t worker) {
    (void)worker;
    const surface_band *band = context;
    const size_t width = (size_t)band->texels.width;
    for (size_t texel = rows.begin * width; texel < rows.end * width; texel++)
        if (!is_covered(band, texel))
            band->planes.depth[texel] = NAN;
}

bool apply_eye_dome(pipeline *state, const render_pass *picture) {
    const band_effect effect = {.margin = ring_radius(picture, EYE_DOME_RINGS - 1),
                                .on_texels = mark_empty_texels,
                                .on_pixels = state->kernels->darken_rows};
    return apply_by_bands(state, picture, &effect);
}
