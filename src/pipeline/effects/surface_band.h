/* The depth and normals of a band of the image, for an effect that works on the finished picture. A band has
 * a margin, and any region has the pixels of the whole image, so the effect does not depend on the region. */
#ifndef PIPELINE_EFFECTS_SURFACE_BAND_H
#define PIPELINE_EFFECTS_SURFACE_BAND_H

#include "image/image.h"
#include "pipeline/pass.h"

typedef struct surface_band {
    const render_pass *picture;
    rastra_rect pixels; /* of the image, which the band is for */
    rastra_rect texels; /* those that it has: the same, with the margin */
    rastra_image planes;
} surface_band;

/* Shares the rows out. The first stage gets those of the texels, and the second those of the
 * pixels. */
typedef struct band_effect {
    int margin;
    pool_range_job *on_texels, *on_pixels;
} band_effect;

/* The picture's frame as such effects see it: only its models, with no colours and no stencil. */
typedef struct surface_frame {
    pipeline_frame input;
    rastra_settings settings;
} surface_frame;

void make_surface_frame(const render_pass *picture, rastra_image *target, surface_frame *made);

/* False if it failed. */
bool apply_by_bands(pipeline *state, const render_pass *picture, const band_effect *effect);

/* Beyond the image, its last texel stands. */
static inline size_t texel_number(const surface_band *band, int x, int y) {
    return image_index(&band->planes, clamp_int(x - band->texels.x, 0, band->texels.width - 1),
                       clamp_int(y - band->texels.y, 0, band->texels.height - 1));
}

static inline bool is_covered(const surface_band *band, size_t texel) {
    return band->planes.ids[2 * texel] != 0;
}

/* The width of a texel at that distance, in the scene's units. */
static inline double texel_width(const surface_band *band, double distance) {
    const camera_view *view = &band->picture->view;
    return (view->perspective ? distance : 1 / view->unit) * SUBPIXELS / fabsf(view->scale[1]);
}

static inline uint8_t *pixel_in_target(const surface_band *band, int x, int y) {
    const render_pass *picture = band->picture;
    return image_pixel(picture->input->target, x - picture->region.x + picture->input->target_x,
                       y - picture->region.y + picture->input->target_y);
}

#endif
