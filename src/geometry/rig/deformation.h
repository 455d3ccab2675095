/* Morph targets and skinning, laid out for the meshlets of a geometry.
 *
 * A meshlet is small, so few joints and few targets reach it. It has a row of floats for each of those, with
 * an entry for every vertex. Posing is then a sum of whole rows, with nothing to gather. */
#ifndef GEOMETRY_RIG_DEFORMATION_H
#define GEOMETRY_RIG_DEFORMATION_H

#include "geometry/geometry.h"

/* A joint's weights, or a target's offsets for one component of the vertices. */
typedef struct deformation_row {
    uint32_t number; /* of the target; or the joint's place in `joints` plus one, with 0 for the vertices that
                        have no joint */
    uint32_t component;
    size_t start; /* in `values` */
} deformation_row;

/* A meshlet's rows: those of its targets, then those of its joints, up to the next meshlet's. */
typedef struct row_range {
    size_t targets, joints;
} row_range;

typedef struct deformation {
    ARRAY(row_range) ranges; /* for each meshlet, and one more */
    ARRAY(deformation_row) rows;
    ARRAY(float) values;
    ARRAY(uint32_t) joints;             /* those of the skin that it uses, in order */
    uint32_t joint_count, target_count; /* the highest that is used, plus one */
} deformation;

/* deformation.c: for a geometry that has just been built from that source. False if memory ran out. */
bool deformation_build(geometry *shape, const mesh_source *source);
void deformation_free(deformation *rows);

typedef struct joint_transform {
    transform points, normals;
} joint_transform;

typedef struct deformation_pose {
    const float *target_weights;
    size_t target_count;
    const joint_transform *joints; /* by a row's number; NULL: no skin */
} deformation_pose;

/* skinning.simd.c: poses some meshlets of a part of `rest` into a copy of it, and refits their boxes. */
typedef void meshlet_deformer(const geometry *rest, size_t part, range meshlets, const deformation_pose *pose,
                              geometry *posed);

#endif
