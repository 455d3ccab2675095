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

/* Each tenth of roughness doubles the blur, up to the whole image. */
static void sample_backdrop(const shading_batch *batch, const batch_floats rays[3], const vfloat *thickness,
                            const vfloat *roughness, batch_floats behind[4]) {
    batch_floats place[3], blur, zero;
    for (size_t i = 0; i < batch->vectors; i++) {
        put_v3(place, i,
               place_in_image(&batch->pass->view,
                              v3_madd(batch_position(batch, i), get_v3(rays, i), thickness[i])));
        blur[i] = (v_exp2(10 * roughness[i]) - 1) * (1.0f / 1024);
        zero[i] = behind[0][i] = behind[1][i] = behind[2][i] = behind[3][i] = v_splat(0);
    }
    const texture_lookup lookup = {{place[0], place[1]}, {{blur, zero}, {zero, blur}}, batch->vectors};
    if (batch->pass->backdrop)
        sample_at(batch, batch->pass->backdrop, &lookup, CHANNELS_RGBA, behind);
}

/* The ray bends once, and leaves after the thickness. Where the backdrop is transparent, the surroundings
 * show. */
void find_light_from_behind(const shading_batch *batch, const vfloat *thickness, const vfloat *roughness,
                            batch_floats radiance[3]) {
    const render_pass *pass = batch->pass;
    batch_floats rays[3], behind[4];
    for (size_t i = 0; i < batch->vectors; i++)
        put_v3(rays, i,
               refract(get_v3(batch->to_viewer, i), batch_normal(batch, i), batch->surface->lobes->ior));
    sample_backdrop(batch, (const batch_floats *)rays, thickness, roughness, behind);

    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 exposed = batch->surface->tone_mapped ? undo_tone_map(GET_V3(behind, i)) : GET_V3(behind, i);
        v3 light = v3_scale(exposed, v_splat(1 / max_float(pass->settings->exposure, 1e-12f)));
        const vmask open = v_less(behind[3][i], v_splat(0.999f));
        if (mask_any(open)) {
            const v3 straight_on = v3_scale(get_v3(batch->to_viewer, i), v_splat(-1));
            const v3 onwards = v3_select(v_positive(thickness[i]), GET_V3(rays, i), straight_on);
            light = v3_select(
                open, v3_madd(light, environment_light(pass, onwards, roughness[i]), 1 - behind[3][i]),
                light);
        }
        put_v3(radiance, i, light);
    }
}
