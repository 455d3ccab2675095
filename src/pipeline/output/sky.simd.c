/* The surroundings as the background of a tile. */
#include "image/environment.h"
#include "pipeline/output/output.h"
#include "pipeline/shading/shading.h"
#include "pipeline/shading/tone_map.h"

/* In turns, from -0.5 to 0.5. Within the first octant it is Hastings's polynomial, good to 1e-5 radians. */
static vfloat angle_of(vfloat y, vfloat x) {
    const vfloat t = v_min(v_abs(x), v_abs(y)) / v_at_least(v_max(v_abs(x), v_abs(y)), TINY), s = t * t;
    vfloat turns = t *
                   (0.9998660f + s * (-0.3302995f + s * (0.1801410f + s * (-0.0851330f + s * 0.0208351f)))) *
                   (float)(0.5 / PI);
    turns = v_select(v_less(v_abs(x), v_abs(y)), 0.25f - turns, turns);
    turns = v_select(v_less(x, v_splat(0)), 0.5f - turns, turns);
    return v_select(v_less(y, v_splat(0)), -turns, turns);
}

static v3 pixel_of(const rastra_environment *panorama, vint x, vint y) {
    const vint column = vi_select(vi_less(x, vi_splat(0)), x + panorama->width,
                                  vi_select(vi_less(x, vi_splat(panorama->width)), x, vi_splat(0)));
    const vint first =
        3 * (vi_min(vi_max(y, vi_splat(0)), vi_splat(panorama->height - 1)) * panorama->width + column);
    return (v3){v_gather(panorama->pixels, first), v_gather(panorama->pixels, first + 1),
                v_gather(panorama->pixels, first + 2)};
}

static v3 sharp_panorama(const render_pass *pass, v3 direction) {
    const rastra_environment *panorama = pass->settings->environment;
    const v3 d = v3_transform_direction(&pass->lighting->directions_to_panorama, direction);
    const vfloat x = v_saturate(0.5f + angle_of(d.x, -d.z)) * (float)panorama->width - 0.5f;
    const vfloat y =
        v_saturate(2 * angle_of(v_sqrt(d.x * d.x + d.z * d.z), d.y)) * (float)panorama->height - 0.5f;
    const vint left = vi_from_float(v_floor(x)), top = vi_from_float(v_floor(y));
    const v3 above = v3_mix(pixel_of(panorama, left, top), pixel_of(panorama, left + 1, top), x - v_floor(x));
    const v3 below =
        v3_mix(pixel_of(panorama, left, top + 1), pixel_of(panorama, left + 1, top + 1), x - v_floor(x));
    return v3_scale(v3_mix(above, below, y - v_floor(y)), v_splat(pass->settings->environment_intensity));
}

void paint_sky(tile_state *tile) {
    const render_pass *pass = tile->pass;
    const rastra_settings *settings = pass->settings;
    const float blur = (float)clamp_double(settings->background_blur, 0, 1);
    const unprojection view = pass->rays;
    for (int cell = 0; cell < tile->columns * tile->rows; cell++) {
        const vfloat x = v_from_int(lane_x() + tile->x + cell % tile->columns * CELL_WIDTH) + 0.5f;
        const vfloat y = v_from_int(lane_y() + tile->y + cell / tile->columns * CELL_HEIGHT) + 0.5f;
        const v3 direction = pass->view.perspective
                                 ? v3_normalize(unproject(&view, x, y, v_splat(1), v_splat(1)))
                                 : (v3){v_splat(0), v_splat(0), v_splat(-1)};
        const v3 radiance = settings->environment && blur == 0
                                ? sharp_panorama(pass, direction)
                                : environment_light(pass, direction, v_splat(blur));
        const v3 exposed = v3_scale(radiance, v_splat(settings->exposure));
        tile->sky[cell] = v3_pack_opaque(v3_linear_to_srgb(
            v3_saturate(settings->tone_map == RASTRA_TONE_MAP_NONE ? exposed : tone_map(exposed))));
    }
}
