/* A cone that holds all of a triangle's normals. Outlines compare those of two neighbours, and mostly need
 * look no closer. Directions are points on the unit sphere, and the angle between two is measured by their
 * chord. */
#ifndef PIPELINE_RASTER_NORMAL_CONE_H
#define PIPELINE_RASTER_NORMAL_CONE_H

#include "pipeline/raster/packed_xy.h"
#include "pipeline/tile.h"

/* Of 30 degrees, a little under the angle at which computed normals break. */
#define CREASE_COSINE 0.866f
/* Of 29 degrees, which leaves a margin for rounding. */
#define SMOOTH_CHORD 0.5f

/* The lengths are 16-bit numbers, of which this many are 1. */
enum { CONE_UNIT = 8192 };

typedef struct normal_cones {
    packed_xy axis_xy;
    vint axis_z;
    vint room; /* half the smooth chord, less that from the axis to the farthest normal */
    vint object;
} normal_cones;

/* For a primitive that must always be looked at. */
INLINE normal_cones unknown_cones(uint32_t object) {
    return (normal_cones){.room = vi_splat(-CONE_UNIT), .object = vi_splat((int32_t)object)};
}

INLINE vint in_cone_units(vfloat length) {
    return vi_from_float(v_clamp(length, -1, 1) * CONE_UNIT);
}

/* The normals are of unit length, or 0. */
INLINE normal_cones cones_around(const v3 normals[3], uint32_t object) {
    const v3 axis = v3_normalize(v3_add(v3_add(normals[0], normals[1]), normals[2]));
    vfloat widest = v_splat(0);
    UNROLLED
    for (size_t i = 0; i < 3; i++) {
        const v3 chord = v3_sub(normals[i], axis);
        widest = v_max(widest, v3_dot(chord, chord));
    }
    return (normal_cones){pack_xy(in_cone_units(axis.x), in_cone_units(axis.y)), in_cone_units(axis.z),
                          in_cone_units(SMOOTH_CHORD / 2 - v_sqrt(widest)), vi_splat((int32_t)object)};
}

/* Whether they are of one object, with no crease between any two of their normals. By the triangle
 * inequality, those are no farther apart than the axes and the widths of both cones together. */
INLINE vmask are_smooth(normal_cones a, normal_cones b) {
    const vint xy = (vint)((vshort)a.axis_xy.word - (vshort)b.axis_xy.word),
               z = (a.axis_z - b.axis_z) & 0xffff;
    const vint room = vi_max(a.room + b.room, vi_splat(0));
    return vi_less(vi_dot16(xy, xy) + vi_dot16(z, z), vi_dot16(room, room)) & vi_equal(a.object, b.object);
}

/* A primitive's cone has the same place among the cones as its attribute planes have among those. */
INLINE void store_cones(const tile_state *tile, vint planes, normal_cones cones) {
    const vfloat words[4] = {(vfloat)cones.axis_xy.word, (vfloat)cones.axis_z, (vfloat)cones.room,
                             (vfloat)cones.object};
    v_store_records(tile->space->normal_cones.items, planes, 1, words);
}

INLINE normal_cones load_cones(const tile_state *tile, const float4_places *places) {
    vfloat words[4];
    v_load_float4s(tile->space->normal_cones.items, places, words);
    return (normal_cones){{(vint)words[0]}, (vint)words[1], (vint)words[2], (vint)words[3]};
}

#endif
