/* The usual lights of a classic material are all directional, and nothing dims them. A halfway vector h then
 * hardly turns from one side of a tile to the other. So the normals alone tell where its highlight may be,
 * and only there is the direction to the viewer needed. That follows from the pixel, without any position. */
#ifndef PIPELINE_SHADING_EVEN_LIGHT_H
#define PIPELINE_SHADING_EVEN_LIGHT_H

#include "pipeline/shading/light_culling.h"
#include "pipeline/shading/light_sums.h"

/* Forgets the cones of the last tile. */
void start_even_lights(shading_batch *batch, rastra_rect tile) PER_ISA(start_even_lights);

/* Adds its diffuse light to the sums, and lists its highlights. */
void add_even_diffuse(shading_batch *batch, const eye_light *light, light_effect effect, light_sums *sums,
                      highlight_list *highlights) PER_ISA(add_even_diffuse);

#endif
