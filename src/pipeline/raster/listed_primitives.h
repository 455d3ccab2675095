/* What is kept of the primitives whose coverage goes to the list. */
#ifndef PIPELINE_RASTER_LISTED_PRIMITIVES_H
#define PIPELINE_RASTER_LISTED_PRIMITIVES_H

#include "pipeline/primitives/primitive_vector.h"
#include "pipeline/tile.h"

/* A plane is at its greatest and least in the corners of a triangle. The margin is for the rounding of
 * depth_at, and of this. Lines and points are given no bounds, and nor is what is not a number. */
INLINE void bound_depths(meshlet_visit *visit, const primitive_vector *outline, vmask drawn) {
    const vfloat *plane = outline->plane, bound = v_splat(visit->binned->nearest);
    vfloat nearest = plane[0], farthest = plane[0], size = v_abs(plane[0]);
    UNROLLED
    for (size_t i = 1; i < 3; i++) {
        const vfloat along_x = plane[1] * v_from_int(outline->x[i] - outline->x[0]);
        const vfloat along_y = plane[2] * v_from_int(outline->y[i] - outline->y[0]);
        nearest = v_max(plane[0] + (along_x + along_y), nearest);
        farthest = v_min(plane[0] + (along_x + along_y), farthest);
        size += v_abs(along_x) + v_abs(along_y);
    }

    const vfloat margin = visit->item->key.filled ? size * 0x1p-21f : v_splat(INFINITY);
    nearest = v_min(nearest + margin, bound);
    farthest = v_min(v_at_least(farthest - margin, -INFINITY), bound);
    visit->listed_nearest = v_select(drawn, v_max(nearest, visit->listed_nearest), visit->listed_nearest);
    visit->listed_farthest = v_select(drawn, v_min(farthest, visit->listed_farthest), visit->listed_farthest);
}

/* Returns their numbers among the listed. */
INLINE vint list_primitives(tile_state *tile, const primitive_vector *outline, vmask drawn, vint ids,
                            vint surfaces) {
    workspace *space = tile->space;
    const vint places = vi_select(drawn, vi_count_before(drawn), vi_splat(LANES));
    const vfloat zero = v_splat(0);
    const vfloat fields[LISTED_FLOAT4S][4] = {
        {outline->plane[0], outline->plane[1], outline->plane[2], v_splat(tile->visit.binned->nearest)},
        {v_from_int(tile->x * SUBPIXELS - outline->x[0]), v_from_int(tile->y * SUBPIXELS - outline->y[0]),
         (vfloat)outline->rank, (vfloat)ids},
        {(vfloat)surfaces, (vfloat)vi_splat((int32_t)tile->visit.way), zero, zero}};

    if (tile->visit.seeks_slabs)
        bound_depths(&tile->visit, outline, drawn);

    const size_t first = space->listed.count;
    INVARIANT(first + LANES < space->listed.capacity);
    v_store_records((float4 *)&space->listed.items[first], places * LISTED_FLOAT4S, LISTED_FLOAT4S,
                    (const vfloat *)fields);
    space->listed.count += mask_count(drawn);
    return places + (int32_t)first;
}

#endif
