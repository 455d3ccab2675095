/* A triangle of a meshlet in each lane, as the vertex stage left it. */
#ifndef PIPELINE_PRIMITIVES_TRIANGLE_VECTOR_H
#define PIPELINE_PRIMITIVES_TRIANGLE_VECTOR_H

#include "pipeline/primitives/primitive_vector.h"

typedef struct triangle_vector {
    vint x[3], y[3], outcode[3];
    vfloat depth[3];
} triangle_vector;

INLINE triangle_vector load_triangles(const vertex_stage *vertices, const corner_places *places) {
    triangle_vector triangles;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        vfloat fields[4];
        v_load_float4s((const float4 *)vertices->screen, &places->corner[i], fields);
        triangles.x[i] = (vint)fields[0];
        triangles.y[i] = (vint)fields[1];
        triangles.depth[i] = fields[2];
        triangles.outcode[i] = (vint)fields[3];
    }
    return triangles;
}

/* Only their x and y. */
INLINE triangle_vector load_triangle_corners(const vertex_stage *vertices, const corner_places *places) {
    triangle_vector triangles = {0};
    UNROLLED
    for (int i = 0; i < 3; i++)
        gather_pairs(vertices->screen, places->corner[i].bytes.lane, 1, &triangles.x[i], &triangles.y[i]);
    return triangles;
}

INLINE vmask needs_clipping(const triangle_vector *t) {
    return vi_nonzero((t->outcode[0] | t->outcode[1] | t->outcode[2]) & OUT_UNPROJECTED);
}

INLINE vmask is_outside_one_plane(const triangle_vector *t) {
    return vi_nonzero(t->outcode[0] & t->outcode[1] & t->outcode[2] & OUT_ANY_PLANE);
}

/* Counter-clockwise is the front, unless the transform mirrors. */
INLINE vmask is_back_face(const draw_item *item, vint area) {
    return vi_less(vi_splat(0), item->mirrored ? (vint) - (vuint)area : area);
}

/* The triangles that are shown have an area below the first bound or above the second. */
typedef struct face_culling {
    int32_t below, above;
} face_culling;

INLINE face_culling culling_of(const draw_item *item) {
    const rastra_cull clockwise = item->mirrored ? RASTRA_CULL_FRONT : RASTRA_CULL_BACK;
    const rastra_cull counter_clockwise = item->mirrored ? RASTRA_CULL_BACK : RASTRA_CULL_FRONT;
    return (face_culling){item->cull == counter_clockwise ? INT32_MIN : 0,
                          item->cull == clockwise ? INT32_MAX : 0};
}

/* It also drops what has no area. */
INLINE vmask is_shown_face(face_culling culling, vint area) {
    return vi_less(area, vi_splat(culling.below)) | vi_less(vi_splat(culling.above), area);
}

/* The face_side that each is shaded as. */
INLINE vint sides_of(const vertex_stage *vertices, vint area) {
    const face_side back = vertices->item->has_sides ? SIDE_BACK : SIDE_FRONT;
    return vi_select(is_back_face(vertices->item, area), vi_splat((int32_t)back), vi_splat(SIDE_FRONT));
}

/* The same for one triangle. False if it is culled. */
INLINE bool choose_side(const vertex_stage *vertices, bool clockwise, face_side *side) {
    const bool back = clockwise != vertices->item->mirrored;
    *side = back && vertices->item->has_sides ? SIDE_BACK : SIDE_FRONT;
    return vertices->item->cull != (back ? RASTRA_CULL_BACK : RASTRA_CULL_FRONT);
}

INLINE transformed_vertex vertex_at(const vertex_stage *vertices, uint32_t number) {
    if (vertices->item->program) {
        const float *x = shaded_component(vertices->meshlet, SHADED_X) + number;
        const size_t stride = shaded_stride(vertices->count);
        return (transformed_vertex){
            {x[0], x[stride], x[SHADED_W * stride]}, x[SHADED_Q * stride], vertices->screen[number]};
    }
    const vec3 eye = {vertices->eye[0][number], vertices->eye[1][number], vertices->eye[2][number]};
    return (transformed_vertex){eye, 0, vertices->screen[number]};
}

INLINE void corners_of(const vertex_stage *vertices, uint32_t word, transformed_vertex corners[3]) {
    for (int i = 0; i < 3; i++)
        corners[i] = vertex_at(vertices, primitive_corner(word, i));
}

/* The gradient of a value that rises by these amounts from the first corner to the others. It solves
 * gradient . edge = rise for the two edges by Cramer's rule, whose determinant is twice the area. */
INLINE void find_gradient(const triangle_vector *t, vfloat rise1, vfloat rise2, vfloat inverse_area,
                          vfloat gradient[2]) {
    const vfloat dx1 = v_from_int(t->x[1] - t->x[0]), dy1 = v_from_int(t->y[1] - t->y[0]);
    const vfloat dx2 = v_from_int(t->x[2] - t->x[0]), dy2 = v_from_int(t->y[2] - t->y[0]);
    gradient[0] = (rise1 * dy2 - rise2 * dy1) * inverse_area;
    gradient[1] = (rise2 * dx1 - rise1 * dx2) * inverse_area;
}

/* Some programs write each face twice, back to back. So a back face is pushed away by as much as two copies
 * can differ: by the slope over the snapping of their vertices, and by the rounding of their depths. */
#define BACK_FACE_SUBPIXELS 2.0f
#define BACK_FACE_ROUNDING 0x1p-20f

INLINE void find_depth_planes(const draw_item *item, const triangle_vector *t, vint area, vfloat plane[3]) {
    plane[0] = t->depth[0];
    find_gradient(t, t->depth[1] - t->depth[0], t->depth[2] - t->depth[0], 1 / v_from_int(area), &plane[1]);
    if (!item->backs_yield)
        return;

    const vfloat push =
        BACK_FACE_SUBPIXELS * (v_abs(plane[1]) + v_abs(plane[2])) + BACK_FACE_ROUNDING * v_abs(plane[0]);
    plane[0] -= v_or_zero(is_back_face(item, area), push);
}

/* What barycentrics.c does, for triangles that were not clipped and whose area fits 31 bits. Their origin is
 * the first corner. b1 / w is 1 / w at the second corner and 0 at the other two, and likewise b2 / w. */
INLINE void find_barycentrics(const triangle_vector *t, bool perspective, vfloat planes[BARY_FIELDS]) {
    const vfloat zero = v_splat(0), one = v_splat(1);
    const vfloat area = v_from_int(twice_areas(t->x, t->y));
    const vfloat per_pixel = SUBPIXELS / area;
    const vint length = longer_side(box_of(t->x, t->y, 3, (rastra_rect){0}));

    planes[BARY_X] = v_from_int(t->x[0]) * (1.0f / SUBPIXELS);
    planes[BARY_Y] = v_from_int(t->y[0]) * (1.0f / SUBPIXELS);
    planes[BARY_THIN] = v_or_zero(v_less(v_abs(area), v_from_int(length) * SUBPIXELS), one);
    planes[BARY_LARGE] = v_select(vi_less(length, vi_splat(SMALL_SIZE)), zero, one);

    planes[BARY_DEPTH] = t->depth[0];
    find_gradient(t, t->depth[1] - t->depth[0], t->depth[2] - t->depth[0], per_pixel,
                  &planes[BARY_DEPTH + 1]);
    planes[BARY_INVERSE_W] = perspective ? planes[BARY_DEPTH] : one;
    planes[BARY_INVERSE_W + 1] = perspective ? planes[BARY_DEPTH + 1] : zero;
    planes[BARY_INVERSE_W + 2] = perspective ? planes[BARY_DEPTH + 2] : zero;

    planes[BARY_SECOND] = planes[BARY_THIRD] = zero;
    find_gradient(t, perspective ? t->depth[1] : one, zero, per_pixel, &planes[BARY_SECOND + 1]);
    find_gradient(t, zero, perspective ? t->depth[2] : one, per_pixel, &planes[BARY_THIRD + 1]);
}

/* A program's w need have nothing to do with its depth. */
INLINE void find_program_barycentrics(const vertex_stage *vertices, const triangle_vector *t, vint corners,
                                      vfloat planes[BARY_FIELDS]) {
    vfloat inverse_w[3];
    for (int i = 0; i < 3; i++)
        inverse_w[i] = 1 / gather_w(vertices, corners, i);

    find_barycentrics(t, false, planes);
    planes[BARY_INVERSE_W] = inverse_w[0];
    for (int axis = 1; axis < 3; axis++) {
        planes[BARY_INVERSE_W + axis] = planes[BARY_SECOND + axis] * (inverse_w[1] - inverse_w[0]) +
                                        planes[BARY_THIRD + axis] * (inverse_w[2] - inverse_w[0]);
        planes[BARY_SECOND + axis] *= inverse_w[1];
        planes[BARY_THIRD + axis] *= inverse_w[2];
    }
}

#endif
