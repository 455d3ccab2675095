/* Eye-dome lighting (Boucheny, 2009): a pixel is darkened by how far its neighbours stand in front of it.
 * That gives form to points that have no normals, and parts faces that are parallel.
 *
 * A surface that has a normal is lit for its slope already. So there two opposite neighbours are taken
 * together, which cancels the slope, and leaves the steps and the hollows. */
#include "pipeline/effects/effects.h"
#include "pipeline/effects/surface_band.h"

enum { RINGS = 3, DIRECTIONS = 4 };
/* How dark a pixel is with all its neighbours far in front of it. */
#define POINT_SHADE 1.5
#define SURFACE_SHADE 1.3

static int ring_radius(const render_pass *picture, int ring) {
    return max_int(
        (int)((double)min_int(picture->view.width, picture->view.height) * (1 << ring) / 256 + 0.5),
        ring + 1);
}

/* From the tangent of an elevation to a share of the sky, from 0 to 1. */
static double sky_hidden(double tangent) {
    return tangent > 0 ? tangent / (1 + tangent) : 0;
}

static double shade_at(const surface_band *band, int x, int y) {
    static const double directions[DIRECTIONS][2] = {{1, 0}, {0.7071, 0.7071}, {0, 1}, {-0.7071, 0.7071}};
    const size_t center = texel_number(band, x, y);
    const float *depth = band->planes.depth;
    const bool surface = !vec3_is_zero(vec3_from_floats(&band->planes.normals[3 * center]));
    double sum = 0;
    for (int ring = 0; ring < RINGS; ring++) {
        const int radius = ring_radius(band->picture, ring);
        const double run = radius * texel_width(band, depth[center]);
        for (int i = 0; i < DIRECTIONS; i++) {
            const int dx = (int)round(radius * directions[i][0]), dy = (int)round(radius * directions[i][1]);
            const size_t a = texel_number(band, x + dx, y + dy), b = texel_number(band, x - dx, y - dy);
            const double rise_a = is_covered(band, a) ? (depth[center] - depth[a]) / run : 0;
            const double rise_b = is_covered(band, b) ? (depth[center] - depth[b]) / run : 0;
            if (!surface)
                sum += POINT_SHADE * (sky_hidden(rise_a) + sky_hidden(rise_b));
            else if (is_covered(band, a) && is_covered(band, b))
                sum += SURFACE_SHADE * sky_hidden(rise_a + rise_b - 0.02);
        }
    }
    return sum / (2 * RINGS * DIRECTIONS);
}

static void darken_rows(void *context, range rows, size_t worker) {
    (void)worker;
    const surface_band *band = context;
    for (int y = band->pixels.y + (int)rows.begin; y < band->pixels.y + (int)rows.end; y++)
        for (int x = band->pixels.x; x < band->pixels.x + band->pixels.width; x++) {
            if (!is_covered(band, texel_number(band, x, y)))
                continue;
            const double left =
                clamp_double(1 - band->picture->settings->eye_dome * shade_at(band, x, y), 0.15, 1);
            uint8_t *pixel = pixel_in_target(band, x, y);
            for (size_t i = 0; i < 3; i++)
                pixel[i] = (uint8_t)(pixel[i] * left + 0.5);
        }
}

bool apply_eye_dome(pipeline *state, const render_pass *picture) {
    return apply_by_bands(state, picture,
                          &(band_effect){1, ring_radius(picture, RINGS - 1), NULL, darken_rows});
}
