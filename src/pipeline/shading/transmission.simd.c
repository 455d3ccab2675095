/* What is seen through glass: the backdrop, which is the finished picture without the glass. */
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"
#include "pipeline/shading/tone_map.h"

/* Snell's law, into a medium of that index. An index of 0 stands for an endless one. */
static v3 refract(v3 to_viewer, v3 normal, float ior) {
    const float ratio = ior >= 1 ? 1 / ior : 0;
    const vfloat cosine = v3_dot(normal, to_viewer);
    const vfloat inner_cosine = v_sqrt(v_at_least(1 - ratio * ratio * (1 - cosine * cosine), 0));
    return v3_normalize(v3_madd(v3_scale(to_viewer, v_splat(-ratio)), normal, ratio * cosine - inner_cosine));
}

/* The projection of view.h, to texture coordinates. */
static v3 place_in_image(const camera_view *view, v3 position) {
    const vfloat inverse_w = view->perspective ? 1 / v_at_least(-position.z, 1e-20f) : v_splat(1);
    const vfloat x = position.x * inverse_w * view->scale[0] + view->shift[0];
    const vfloat y = position.y * inverse_w * view->scale[1] + view->shift[1];
    return (v3){0.5f + x / (float)(view->width * SUBPIXELS), 0.5f - y / (float)(view->height * SUBPIXELS),
                v_splat(0)};
}

/* The ray bends once, and leaves after the thickness. Each tenth of roughness doubles the blur, up to the
 * whole image. Where the backdrop is transparent, the surroundings show. */
v3 light_from_behind(const shading_batch *batch, size_t i, v3 to_viewer, vfloat thickness, vfloat roughness) {
    const render_pass *pass = batch->pass;
    const v3 ray = refract(to_viewer, batch_normal(batch, i), batch->surface->lobes->ior);
    const vfloat blur = (v_exp2(10 * roughness) - 1) * (1.0f / 1024);
    const pixel_footprint footprint = {
        place_in_image(&pass->view, v3_madd(batch_position(batch, i), ray, thickness)),
        {{blur, v_splat(0), v_splat(0)}, {v_splat(0), blur, v_splat(0)}}};
    const v4 behind =
        pass->backdrop ? sample_footprint(batch, pass->backdrop, &footprint) : (v4){v3_zero(), v_splat(0)};

    const v3 exposed = batch->surface->tone_mapped ? undo_tone_map(behind.rgb) : behind.rgb;
    const v3 radiance = v3_scale(exposed, v_splat(1 / max_float(pass->settings->exposure, 1e-12f)));
    const vmask open = v_less(behind.a, v_splat(0.999f));
    if (!mask_any(open))
        return radiance;
    const v3 onwards = v3_select(v_positive(thickness), ray, v3_scale(to_viewer, v_splat(-1)));
    return v3_select(open, v3_madd(radiance, environment_light(pass, onwards, roughness), 1 - behind.a),
                     radiance);
}
