/* A screen_primitive in each lane. */
#ifndef PIPELINE_PRIMITIVES_PRIMITIVE_VECTOR_H
#define PIPELINE_PRIMITIVES_PRIMITIVE_VECTOR_H

#include "pipeline/primitives/vertex_stage.h"

/* A small primitive's box is under this many subpixels each way. Its edges, and its distance to any sample in
 * the cells of that box, then fit 16 bits, and their dot products fit 31. */
enum { SMALL_SIZE = 64 * SUBPIXELS };

/* All but the barycentrics, field for field. */
typedef struct primitive_vector {
    vint x[4], y[4];
    vfloat plane[3];
    vint rank;
    vint vertices, number, side, unused;
} primitive_vector;

_Static_assert(sizeof(primitive_vector) == 4 * sizeof(vfloat) * OUTLINE_FLOAT4S,
               "it is moved as an array of vectors");

INLINE void load_primitives(const screen_primitive *list, vint numbers, primitive_vector *loaded) {
    v_load_records((const float4 *)list, numbers * PRIMITIVE_FLOAT4S, OUTLINE_FLOAT4S, (vfloat *)loaded);
}

INLINE void load_barycentrics(const screen_primitive *list, vint numbers, vfloat barycentrics[BARY_FIELDS]) {
    v_load_records((const float4 *)list + OUTLINE_FLOAT4S, numbers * PRIMITIVE_FLOAT4S, BARY_FIELDS / 4,
                   barycentrics);
}

/* Adds the chosen lanes to the list. False if memory ran out. */
INLINE bool add_primitives(primitive_list *list, vmask chosen, const primitive_vector *primitives,
                           const vfloat barycentrics[BARY_FIELDS]) {
    if (!ARRAY_RESERVE(list, list->count + LANES + 1))
        return false;

    /* The other lanes all go to a spare place. */
    const vint places = vi_select(chosen, vi_count_before(chosen), vi_splat(LANES));
    float4 *end = (float4 *)&list->items[list->count];
    v_store_records(end, places * PRIMITIVE_FLOAT4S, OUTLINE_FLOAT4S, (const vfloat *)primitives);
    v_store_records(end + OUTLINE_FLOAT4S, places * PRIMITIVE_FLOAT4S, BARY_FIELDS / 4, barycentrics);
    list->count += mask_count(chosen);
    return true;
}

typedef struct box_vector {
    vint left, top, right, bottom;
} box_vector;

/* In subpixels from the corner of the area. */
INLINE box_vector box_of(const vint *x, const vint *y, int corners, rastra_rect area) {
    box_vector box = {x[0], y[0], x[0], y[0]};
    UNROLLED
    for (int i = 1; i < corners; i++) {
        box.left = vi_min(box.left, x[i]);
        box.top = vi_min(box.top, y[i]);
        box.right = vi_max(box.right, x[i]);
        box.bottom = vi_max(box.bottom, y[i]);
    }
    const int left = area.x * SUBPIXELS, top = area.y * SUBPIXELS;
    return (box_vector){box.left - left, box.top - top, box.right - left, box.bottom - top};
}

INLINE vint longer_side(box_vector box) {
    return vi_max(box.right - box.left, box.bottom - box.top);
}

INLINE vmask box_meets_area(box_vector box, rastra_rect area) {
    return vi_less(box.left, vi_splat(area.width * SUBPIXELS)) & vi_less(vi_splat(0), box.right) &
           vi_less(box.top, vi_splat(area.height * SUBPIXELS)) & vi_less(vi_splat(0), box.bottom);
}

/* Many tiny primitives fall between the samples. Samples repeat at every pixel, so the distance from the
 * box's side to the next one is a remainder. */
INLINE vmask holds_a_sample(const render_pass *pass, box_vector box) {
    vmask any = mask_from_bits(0);
    for (int i = 0; i < pass->samples; i++) {
        const vint to_next_column = (pass->sample_x[i] - box.left) & (SUBPIXELS - 1);
        const vint to_next_row = (pass->sample_y[i] - box.top) & (SUBPIXELS - 1);
        any |= vi_less(to_next_column, box.right - box.left) & vi_less(to_next_row, box.bottom - box.top);
    }
    return any;
}

/* The cross product of the edges from the first corner to the next two, which is positive if clockwise. The
 * products may wrap, but the difference is right wherever it fits. */
INLINE vint twice_areas(const vint x[3], const vint y[3]) {
    return (vint)((vuint)(x[1] - x[0]) * (vuint)(y[2] - y[0]) - (vuint)(x[2] - x[0]) * (vuint)(y[1] - y[0]));
}

/* The same at any size, as a float, and how far that may be from the truth. */
INLINE vfloat rough_twice_areas(const vint x[3], const vint y[3], vfloat *error) {
    const vfloat along = v_from_int(x[1] - x[0]) * v_from_int(y[2] - y[0]);
    const vfloat against = v_from_int(x[2] - x[0]) * v_from_int(y[1] - y[0]);
    *error = (v_abs(along) + v_abs(against)) * 0x1p-22f;
    return along - against;
}

#endif
