/* Percentage-closer filtering (PCF; Reeves, Salesin and Cook, 1987): each texel around the fragment is
 * tested, and the answers are averaged under a tent.
 *
 * A texel is compared with the depth that the receiver's own plane has at that texel. This receiver-plane
 * depth bias keeps a wide filter free of acne, without pushing shadows away from their casters. */
#include "pipeline/shading/shadow_filter.h"

/* The steepest slope, as a tangent, at which the receiver's plane is believed: about 80 degrees. */
#define STEEPEST 6.0f

typedef struct cube_faces {
    vmask along_x, along_y;
    vfloat sign;
    vint number;
} cube_faces;

/* A point is seen by the face of its largest coordinate. */
static cube_faces choose_faces(v3 p) {
    const vfloat x = v_abs(p.x), y = v_abs(p.y), z = v_abs(p.z);
    const vmask along_x = v_at_most(y, x) & v_at_most(z, x);
    const vmask along_y = mask_not(along_x) & v_at_most(z, y);
    const vmask negative = v_less(v_select(along_x, p.x, v_select(along_y, p.y, p.z)), v_splat(0));
    const vint positive_face = vi_select(along_x, vi_splat(0), vi_select(along_y, vi_splat(2), vi_splat(4)));
    return (cube_faces){.along_x = along_x,
                        .along_y = along_y,
                        .sign = v_select(negative, v_splat(-1), v_splat(1)),
                        .number = vi_select(negative, positive_face + 1, positive_face)};
}

/* From the world's axes to those of the camera that rendered each lane's face. */
static v3 turn_to_face(cube_faces face, v3 p) {
    const vfloat s = face.sign;
    const v3 for_x = {s * p.z, p.y, -s * p.x};
    const v3 for_y = {s * p.x, p.z, -s * p.y};
    const v3 for_z = {-s * p.x, p.y, -s * p.z};
    return v3_select(face.along_x, for_x, v3_select(face.along_y, for_y, for_z));
}

/* Normal offset: a step along the shading normal keeps a coarse mesh's facets from shadowing each other. It
 * is a texel long, and longer under a wider filter. In perspective a texel grows with the distance. */
static v3 offset_along_normal(const shadow_map *map, v3 p, v3 normal) {
    vfloat distance = v_splat(1);
    if (map->perspective)
        distance = map->cube ? v_max(v_max(v_abs(p.x), v_abs(p.y)), v_abs(p.z)) : v_abs(p.z);
    const float texels = 1 + 0.3f * (float)map->radius;
    return v3_madd(p, v3_normalize_any(normal), distance * (texels / map->scale[0]));
}

/* The fragment in the map: where it is in texels, its depth, and how that changes from texel to texel. */
typedef struct shadow_receiver {
    vfloat x, y, depth, depth_per_x, depth_per_y;
    vint first_texel; /* of its face */
    vmask in_map;
} shadow_receiver;

static shadow_receiver place_receiver(const shadow_map *map, v3 position, v3 normal, v3 face_normal) {
    shadow_receiver receiver = {.first_texel = vi_splat(0)};
    v3 p = v3_transform(&map->from_eye, position);
    p = offset_along_normal(map, p, v3_transform_direction(&map->from_eye, normal));
    v3 plane = v3_transform_direction(&map->from_eye, face_normal);
    if (map->cube) {
        const cube_faces faces = choose_faces(p);
        receiver.first_texel = faces.number * (map->size * map->size);
        p = turn_to_face(faces, p);
        plane = turn_to_face(faces, plane);
    }

    const vfloat inverse_w = map->perspective ? 1 / v_at_least(-p.z, 1e-20f) : v_splat(1);
    receiver.x = p.x * inverse_w * map->scale[0] + map->shift[0] - 0.5f; /* from the first texel's centre */
    receiver.y = p.y * inverse_w * map->scale[1] + map->shift[1] - 0.5f;

    /* The plane's slopes are its normal's sideways parts, over its part along the ray from the light. One
     * texel's width, as a change of depth, turns them into steps; half of it is a constant bias. */
    const vfloat along_ray = map->perspective ? v3_dot(plane, p) * inverse_w : -plane.z;
    const vfloat texel_as_depth = inverse_w / map->scale[0];
    receiver.depth = (map->perspective ? inverse_w : p.z) + 0.5f * texel_as_depth;
    receiver.depth_per_x = v_clamp(plane.x / along_ray, -STEEPEST, STEEPEST) * texel_as_depth;
    receiver.depth_per_y = -v_clamp(plane.y / along_ray, -STEEPEST, STEEPEST) * texel_as_depth;

    const vfloat low = v_splat((float)(map->radius - 1));
    const vfloat high = v_splat((float)(map->size - map->radius));
    receiver.in_map = v_at_most(low, receiver.x) & v_less(receiver.x, high) & v_at_most(low, receiver.y) &
                      v_less(receiver.y, high);
    if (map->perspective)
        receiver.in_map &= v_positive(-p.z);
    return receiver;
}

vfloat shadow_visibility(const shadow_map *map, const shading_batch *batch, size_t i) {
    const shadow_receiver receiver =
        place_receiver(map, batch_position(batch, i), batch_normal(batch, i), get_v3(batch->face_normal, i));
    if (!mask_any(receiver.in_map))
        return v_splat(1);
    const float radius = (float)map->radius;
    const vfloat x = v_select(receiver.in_map, receiver.x, v_splat(radius));
    const vfloat y = v_select(receiver.in_map, receiver.y, v_splat(radius));
    const vint left = vi_from_float(x) + 1 - map->radius;
    const vint top = vi_from_float(y) + 1 - map->radius;
    const lane_indices corner = spill_indices(receiver.first_texel + top * map->size + left);

    vfloat depth_across[2 * MAX_FILTER_RADIUS], weight_across[2 * MAX_FILTER_RADIUS];
    const int taps = 2 * map->radius;
    for (int column = 0; column < taps; column++) {
        const vfloat across = v_from_int(left + column) - x;
        depth_across[column] = receiver.depth_per_x * across;
        weight_across[column] = radius - v_abs(across);
    }

    vfloat blocked = v_splat(0);
    for (int row = 0; row < taps; row++) {
        const uint32_t *texels = (const uint32_t *)(const void *)map->depths + (ptrdiff_t)row * map->size;
        const vfloat down = v_from_int(top + row) - y;
        const vfloat row_depth = receiver.depth + receiver.depth_per_y * down;
        vfloat row_blocked = v_splat(0);
        for (int column = 0; column < taps; column += 2) {
            vint casters[2];
            vi_gather_pairs(texels + column, corner.lane, &casters[0], &casters[1]);
            UNROLLED
            for (int k = 0; k < 2; k++) {
                const vmask caster_is_nearer =
                    v_less(row_depth + depth_across[column + k], (vfloat)casters[k]);
                row_blocked += v_or_zero(caster_is_nearer, weight_across[column + k]);
            }
        }
        blocked += row_blocked * (radius - v_abs(down));
    }
    /* The tent's weights add up to radius^2 along each axis. */
    return v_saturate(1 - v_or_zero(receiver.in_map, blocked) * (1 / (radius * radius * radius * radius)));
}
