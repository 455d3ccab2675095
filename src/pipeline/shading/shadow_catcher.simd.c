/* The ground, which shows nothing but the shadows and the ambient occlusion that fall on it. */
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/light_reach.h"
#include "pipeline/shading/shading.h"
#include "pipeline/shading/shadow_filter.h"

/* How dark each can make the ground. A real floor in shadow still gets the light of its surroundings. */
#define FULL_SHADOW 0.42f
#define FULL_OCCLUSION 0.4f

static vfloat contact_shadow(const shadow_map *map, v3 position) {
    if (!map->depths)
        return v_splat(0);
    const v3 p = v3_transform(&map->from_eye, position);
    const float middle = (float)map->size / 2 - 0.5f, last = (float)map->size - 1.001f;
    const vfloat x = v_clamp(p.x * map->scale[0] + middle, 0, last),
                 y = v_clamp(p.y * map->scale[1] + middle, 0, last);
    const vint first = vi_from_float(y) * map->size + vi_from_float(x);
    vint upper[2], lower[2];
    vi_gather_pairs((const uint32_t *)(const void *)map->depths, spill_indices(first).lane, &upper[0],
                    &upper[1]);
    vi_gather_pairs((const uint32_t *)(const void *)map->depths, spill_indices(first + map->size).lane,
                    &lower[0], &lower[1]);
    const vfloat across = x - v_floor(x);
    return v_mix(v_mix((vfloat)upper[0], (vfloat)upper[1], across),
                 v_mix((vfloat)lower[0], (vfloat)lower[1], across), y - v_floor(y));
}

/* A light that follows the camera is one of the studio's, which stand for a broad light from above. The
 * contact shadow is theirs.
 *
 * The shadow of the others is the share of the shadow-casting light that is lost, weighed by how much each
 * light gives. */
static void find_lost_light(shading_batch *batch, batch_floats share) {
    batch_floats unshadowed;
    for (size_t i = 0; i < batch->vectors; i++)
        share[i] = unshadowed[i] = v_splat(0);

    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk)) {
        if (!light->shadow.depths || light->source->space == RASTRA_SPACE_CAMERA)
            continue;
        incident_light incident;
        if (!find_incident_light(batch, light, ONLY_DIFFUSE, &incident))
            continue;
        const float brightness = light->diffuse.r + light->diffuse.g + light->diffuse.b;
        for (size_t i = 0; i < batch->vectors; i++) {
            const vfloat weight = incident.dimmed ? incident.weight[i] : v_splat(1);
            const vfloat irradiance = v_at_least(incident.n_dot_d[i], 0) * weight * brightness;
            unshadowed[i] += irradiance;
            share[i] += irradiance * (1 - shadow_visibility(&light->shadow, batch, i));
        }
    }
    for (size_t i = 0; i < batch->vectors; i++)
        share[i] /= unshadowed[i] + TINY;
}

/* A picture with no background will lie on a page, where a shadow must not end at its border. */
static vfloat fade_at_border(const shading_batch *batch, size_t i) {
    const camera_view *view = &batch->pass->view;
    const vfloat across = v_min(batch->x[i], (float)view->width - batch->x[i]);
    const vfloat down = v_min(batch->y[i], (float)view->height - batch->y[i]);
    const float rim = 0.1f * (float)min_int(view->width, view->height);
    return v_ease((across - 1) / rim) * v_ease((down - 1) / rim);
}

void shade_shadow_catcher(shading_batch *batch) {
    batch_floats lost;
    find_lost_light(batch, lost);
    for (size_t i = 0; i < batch->vectors; i++) {
        const vfloat lit = 1 - FULL_SHADOW * lost[i];
        const vfloat open =
            batch->occluded ? 1 - FULL_OCCLUSION * (1 - batch->ambient_visibility[i]) : v_splat(1);
        const vfloat contact = contact_shadow(&batch->pass->lighting->contact, batch_position(batch, i));
        put_v3(batch->result, i, v3_zero());
        batch->result[3][i] = 1 - lit * open * v_saturate(1 - contact);
        if (batch->pass->settings->transparent_background && !keeps(batch->pass, RASTRA_PLANE_COLOR))
            batch->result[3][i] *= fade_at_border(batch, i);
    }
}
