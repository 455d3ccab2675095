/* The ground, which shows nothing but the shadows and the ambient occlusion that fall on it. */
#include "pipeline/effects/shadow_filter.h"
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/shading.h"

/* How dark each can make the ground. A real floor in shadow still gets the light of its surroundings. */
#define FULL_SHADOW 0.42f
#define FULL_OCCLUSION 0.75f

/* The shadow is the share of the shadow-casting light that is lost, weighed by how much each light gives. */
void shade_shadow_catcher(shading_batch *batch) {
    const frame_lighting *lighting = batch->pass->lighting;
    batch_floats unshadowed = {{0}}, lost = {{0}};
    for (size_t number = 0; number < lighting->lights.count; number++) {
        const eye_light *light = &lighting->lights.items[number];
        const float brightness = light->diffuse.r + light->diffuse.g + light->diffuse.b;
        incident_light incident;
        if (!light->shadow.depths || !find_incident_light(batch, light, &incident))
            continue;
        for (size_t i = 0; i < batch->vectors; i++) {
            const vfloat n_dot_l = v_saturate(v3_dot(batch_normal(batch, i), GET_V3(incident.to_light, i)));
            const vfloat irradiance = n_dot_l * incident.strength[i] * brightness;
            unshadowed[i] += irradiance;
            lost[i] += irradiance * (1 - shadow_visibility(&light->shadow, batch, i));
        }
    }
    for (size_t i = 0; i < batch->vectors; i++) {
        const vfloat lit = 1 - FULL_SHADOW * lost[i] / (unshadowed[i] + TINY);
        const vfloat open =
            batch->occluded ? 1 - FULL_OCCLUSION * (1 - batch->ambient_visibility[i]) : v_splat(1);
        put_v3(batch->result, i, v3_zero());
        batch->result[3][i] = 1 - lit * open;
    }
}
