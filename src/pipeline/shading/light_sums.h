/* The sums of the classic lighting equation, while the lights are added to them.
 *
 * Where the material and the ambient light are the same all over, each light's colours are multiplied by the
 * material's beforehand. The sums are then `tinted`, and are the result as they stand. Otherwise they hold
 * light alone and the material is applied at the end, which lets a vertex colour stand in for any term. */
#ifndef PIPELINE_SHADING_LIGHT_SUMS_H
#define PIPELINE_SHADING_LIGHT_SUMS_H

#include "pipeline/shading/batch.h"

typedef struct light_sums {
    batch_floats ambient[3];
    batch_floats *diffuse, *specular; /* three rows each, in the batch; they may be the same three */
    bool has_ambient, has_diffuse;    /* if not, the sum is not filled in */
    vector_set has_specular;          /* the same, for each vector */

    bool tinted;
    rastra_color unlit; /* what the diffuse sum starts from */
    rastra_color diffuse_tint, specular_tint;
} light_sums;

/* The vectors in which one light may have a highlight. Most have none. */
typedef struct highlight_list {
    batch_floats cosine_squared; /* in the order of the list; negative where the light is behind */
    uint8_t vectors[BATCH_VECTORS];
    size_t count;
} highlight_list;

/* light_sums.simd.c */
void start_sums(shading_batch *batch, light_sums *sums) PER_ISA(start_sums);
/* Leaves the primary and specular colours in the batch, as light_classic promises. */
void apply_material(shading_batch *batch, light_sums *sums) PER_ISA(apply_material);

/* `sum` has three rows. Declared as an array, gcc takes a run of slots for one slot, and warns. */
INLINE void fill_sum(const shading_batch *batch, batch_floats *sum, rastra_color color) {
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        put_v3(sum, i, v3_color(color));
}

INLINE void add_to_sum(batch_floats *sum, size_t i, v3 color, vfloat factor) {
    put_v3(sum, i, v3_madd(GET_V3(sum, i), color, factor));
}

#endif
