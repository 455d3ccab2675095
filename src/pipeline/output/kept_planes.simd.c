/* Drawing over what the target holds: its depth and its colours come into the tile. */
#include "image/image.h"
#include "pipeline/output/output.h"

/* A distance does not turn back into quite the depth that it came from. So it is put this much farther, and a
 * surface that is drawn twice shows the second time. */
#define ROUNDING_SLACK 0x1p-20f

static float kept_depth(const render_pass *pass, float distance) {
    if (distance == 0 || isnan(distance))
        return NO_DEPTH;
    const float in_eye_space = (float)(distance * pass->view.unit);
    const float depth = pass->view.perspective ? 1 / in_eye_space : -in_eye_space;
    return (float)clamp_double(depth - fabsf(depth) * ROUNDING_SLACK, NO_DEPTH, -NO_DEPTH);
}

/* Past the tile's edge, its last pixel stands. */
INLINE size_t pixel_of_lane(const tile_state *tile, int cell, int lane, int *x, int *y) {
    *x = target_x(tile) + min_int(cell % tile->columns * CELL_WIDTH + lane % CELL_WIDTH, tile->width - 1);
    *y = target_y(tile) + min_int(cell / tile->columns * CELL_HEIGHT + lane / CELL_WIDTH, tile->height - 1);
    return image_index(tile->pass->input->target, *x, *y);
}

void load_kept_depth(tile_state *tile) {
    const render_pass *pass = tile->pass;
    const float *distances = keeps(pass, RASTRA_PLANE_DEPTH) ? pass->input->target->depth : NULL;
    if (!distances)
        return;

    for (int cell = 0; cell < tile->columns * tile->rows; cell++) {
        float depths[LANES];
        for (int lane = 0, x, y; lane < LANES; lane++)
            depths[lane] = kept_depth(pass, distances[pixel_of_lane(tile, cell, lane, &x, &y)]);
        for (int sample = 0; sample < pass->samples; sample++)
            block_at(tile, (size_t)cell, sample)->nearest =
                (depth_and_rank){v_load(depths), vi_splat(INT32_MIN)};
    }
    tile->has_depth = true;
}

/* A sample is opaque or clear. So any other pixel counts as clear here, and the resolve blends over it. */
void load_kept_colors(tile_state *tile) {
    for (int cell = 0; cell < tile->columns * tile->rows; cell++) {
        uint32_t colors[LANES] = {0};
        for (int lane = 0, x, y; lane < LANES; lane++) {
            pixel_of_lane(tile, cell, lane, &x, &y);
            const uint8_t *pixel = image_pixel(tile->pass->input->target, x, y);
            if (pixel[3] == UINT8_MAX)
                memcpy(&colors[lane], pixel, sizeof colors[lane]);
        }
        tile->sky[cell] = vi_load(colors);
    }
}
