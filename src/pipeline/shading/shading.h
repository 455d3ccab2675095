/* Stage 8: the steps that shade a batch. */
#ifndef PIPELINE_SHADING_SHADING_H
#define PIPELINE_SHADING_SHADING_H

#include "pipeline/shading/batch.h"

/* A surface that is lit in linear light can leave its colours in it, to be blended there. */
typedef enum color_encoding { COLOR_ENCODED, COLOR_AS_LIT } color_encoding;

/* shade.simd.c: all of them, from the interpolated values to the result's colour. A surface that is
 * blended, or has a shader, gets its alpha too. */
void shade(shading_batch *batch, color_encoding encoding) PER_ISA(shade);

/* alpha.simd.c: from the texture coordinates and the vertex colour to the result's alpha alone. */
void shade_alpha(shading_batch *batch) PER_ISA(shade_alpha);
/* The same, once the maps have been sampled. */
void find_alpha(shading_batch *batch) PER_ISA(find_alpha);

/* normal_mapping.simd.c: bends unit normals by the bump and normal maps. */
void perturb_normals(shading_batch *batch) PER_ISA(perturb_normals);
/* Before that: the normal of a clear coat, and the direction of anisotropy. */
void find_lobe_directions(shading_batch *batch) PER_ISA(find_lobe_directions);

/* classic_lighting.simd.c: from position, unit normal and colour to the primary and specular colours. At a
 * pixel where no texture comes between those, their sum goes straight to the result. At a pixel, either may
 * still exceed 1. */
void light_classic(shading_batch *batch) PER_ISA(light_classic);
/* metallic_roughness.simd.c: from those and the texels to the result's colour. */
void light_metallic_roughness(shading_batch *batch) PER_ISA(light_metallic_roughness);
/* cook_torrance.simd.c: the same for the simpler model, with the emission, and already encoded. */
void light_cook_torrance(shading_batch *batch) PER_ISA(light_cook_torrance);
/* layered_material.simd.c: the same with further lobes, and with the emission. */
void light_layered_material(shading_batch *batch) PER_ISA(light_layered_material);
/* thin_film.simd.c: the Fresnel term of a film over a base, seen at that cosine. */
v3 thin_film_reflectance(float ior, vfloat nanometres, vfloat cosine, v3 base_f0)
    PER_ISA(thin_film_reflectance);
/* transmission.simd.c: the radiance that comes through glass of that thickness and roughness, after
 * find_viewer. */
void find_light_from_behind(const shading_batch *batch, const vfloat *thickness, const vfloat *roughness,
                            batch_floats radiance[3]) PER_ISA(find_light_from_behind);
/* image_based_light.simd.c: the light from a direction in eye space, blurred for a roughness. */
v3 environment_light(const render_pass *pass, v3 direction, vfloat roughness) PER_ISA(environment_light);
/* The same at the greatest roughness, which is what a matt surface gets. */
v3 environment_irradiance(const render_pass *pass, v3 normal) PER_ISA(environment_irradiance);
/* shadow_catcher.simd.c: black, with an alpha that says how dark the ground is. */
void shade_shadow_catcher(shading_batch *batch) PER_ISA(shade_shadow_catcher);

/* fragment_shader.simd.c */
void run_fragment_shader(shading_batch *batch) PER_ISA(run_fragment_shader);

#endif
