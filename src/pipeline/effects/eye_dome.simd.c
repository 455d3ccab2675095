/* Eye-dome lighting (Boucheny, 2009): a pixel is darkened by how far its neighbours stand in front of it.
 * That gives form to points that have no normals, and parts faces that are parallel.
 *
 * A surface that has a normal is lit for its slope already. So there two opposite neighbours are taken
 * together, which cancels the slope, and leaves the steps and the hollows. */
#include "pipeline/effects/eye_dome.h"

#include "base/simd_math.h"

enum { DIRECTIONS = 4 };
/* How dark a pixel is with all its neighbours far in front of it. */
#define POINT_SHADE 1.5f
#define SURFACE_SHADE 1.3f

/* The numbers of a vector of texels in a row. Beyond the band, its last texel stands. */
INLINE vint texel_numbers(const surface_band *band, int x, int y) {
    const vint columns = vi_max(vi_lane_numbers() + (x - band->texels.x), vi_splat(0));
    return vi_min(columns, vi_splat(band->texels.width - 1)) + (int32_t)texel_number(band, band->texels.x, y);
}

INLINE vfloat depths_at(const surface_band *band, int x, int y) {
    if (x >= band->texels.x && x + LANES <= band->texels.x + band->texels.width)
        return v_load(&band->planes.depth[texel_number(band, x, y)]);
    return v_gather(band->planes.depth, texel_numbers(band, x, y));
}

/* From the tangent of an elevation to a share of the sky, from 0 to 1. */
INLINE vfloat sky_hidden(vfloat tangent) {
    tangent = v_clamp(tangent, 0, 1e9f);
    return tangent / (1 + tangent);
}

static vfloat shade_at(const surface_band *band, int x, int y, vfloat depth) {
    const float *normals = band->planes.normals;
    const vint first = 3 * texel_numbers(band, x, y);
    const vmask surface = v_positive(v_abs(v_gather(normals, first)) + v_abs(v_gather(normals + 1, first)) +
                                     v_abs(v_gather(normals + 2, first)));
    const vfloat width = (band->picture->view.perspective ? depth : v_splat(1)) * (float)texel_width(band, 1);

    vfloat sum = v_splat(0);
    for (int ring = 0; ring < EYE_DOME_RINGS; ring++) {
        const int radius = ring_radius(band->picture, ring), slanted = (int)(radius * 0.7071 + 0.5);
        const int steps[DIRECTIONS][2] = {{radius, 0}, {slanted, slanted}, {0, radius}, {-slanted, slanted}};
        const vfloat per_run = 1 / ((float)radius * width);
        for (int i = 0; i < DIRECTIONS; i++) {
            const vfloat a = (depth - depths_at(band, x + steps[i][0], y + steps[i][1])) * per_run;
            const vfloat b = (depth - depths_at(band, x - steps[i][0], y - steps[i][1])) * per_run;
            sum += sky_hidden(v_select(surface, a + b - 0.02f, a)) +
                   sky_hidden(v_select(surface, v_splat(0), b));
        }
    }
    return sum * v_select(surface, v_splat(SURFACE_SHADE), v_splat(POINT_SHADE)) /
           (2 * EYE_DOME_RINGS * DIRECTIONS);
}

void darken_rows(void *context, range rows, size_t worker) {
    (void)worker;
    const surface_band *band = context;
    const int end = band->pixels.x + band->pixels.width;
    for (int y = band->pixels.y + (int)rows.begin; y < band->pixels.y + (int)rows.end; y++)
        for (int x = band->pixels.x; x < end; x += LANES) {
            const vfloat depth = depths_at(band, x, y);
            if (!mask_any(v_equal(depth, depth)))
                continue;
            const vfloat left =
                v_clamp(1 - band->picture->settings->eye_dome * shade_at(band, x, y, depth), 0.15f, 1);
            uint8_t *pixel = pixel_in_target(band, x, y);
            for (int lane = 0; lane < min_int(LANES, end - x); lane++, pixel += 4)
                for (size_t i = 0; i < 3; i++)
                    pixel[i] = (uint8_t)((float)pixel[i] * left[lane] + 0.5f);
        }
}
