/* Looks a fragment up in a shadow map, through a tent filter. Each texel is compared with the receiver's own
 * plane at that texel, which keeps a wide filter free of acne without pushing shadows away from their
 * casters. */
#include "pipeline/incidence.h"

/* The steepest slope, as a tangent, that the receiver's plane is believed at. */
#define STEEPEST 6.0f
#define GROUND_SHADOW 0.42f
#define GROUND_OCCLUSION 0.75f

typedef struct cube_faces {
    vmask along_x, along_y;
    vfloat sign;
} cube_faces;

static cube_faces choose_faces(v3 p, vint *number) {
    const vfloat x = v_abs(p.x), y = v_abs(p.y), z = v_abs(p.z);
    const vmask along_x = v_at_most(y, x) & v_at_most(z, x), along_y = mask_not(along_x) & v_at_most(z, y);
    const vmask negative = v_less(v_select(along_x, p.x, v_select(along_y, p.y, p.z)), v_splat(0));
    *number = vi_select(along_x, vi_splat(0), vi_select(along_y, vi_splat(2), vi_splat(4))) +
              vi_select(negative, vi_splat(1), vi_splat(0));
    return (cube_faces){along_x, along_y, v_select(negative, v_splat(-1), v_splat(1))};
}

/* From the world's axes to those of the camera that rendered each lane's face. */
static v3 turn_to_face(cube_faces face, v3 p) {
    const vfloat s = face.sign;
    return v3_select(face.along_x, (v3){s * p.z, p.y, -s * p.x},
                     v3_select(face.along_y, (v3){s * p.x, p.z, -s * p.y}, (v3){-s * p.x, p.y, -s * p.z}));
}

/* The receiver in the map: where it is in texels, its key, and how that changes from one texel to the next.
 */
typedef struct receiver {
    vfloat x, y, key, per_x, per_y;
    vint first_texel;
    vmask in_map;
} receiver;

static receiver place_receiver(const shadow_map *map, v3 position, v3 normal, v3 face) {
    receiver at = {.first_texel = vi_splat(0)};
    v3 p = v3_transform(&map->from_eye, position);
    face = v3_turn(&map->from_eye, face);
    /* A step along the shading normal hides the facets of a coarse mesh. */
    const vfloat distance = !map->perspective ? v_splat(1)
                            : map->cube       ? v_max(v_max(v_abs(p.x), v_abs(p.y)), v_abs(p.z))
                                              : v_abs(p.z);
    p = v3_step(p, v3_normalize_any(v3_turn(&map->from_eye, normal)),
                distance * ((1 + 0.3f * (float)map->radius) / map->scale[0]));
    if (map->cube) {
        const cube_faces chosen = choose_faces(p, &at.first_texel);
        at.first_texel *= map->size * map->size;
        p = turn_to_face(chosen, p);
        face = turn_to_face(chosen, face);
    }
    const vfloat inverse_w = map->perspective ? 1 / v_at_least(-p.z, 1e-20f) : v_splat(1);
    const vfloat lean = map->perspective ? v3_dot(face, p) * inverse_w : -face.z,
                 texel_depth = inverse_w / map->scale[0];
    at.x = p.x * inverse_w * map->scale[0] + map->shift[0] - 0.5f;
    at.y = p.y * inverse_w * map->scale[1] + map->shift[1] - 0.5f;
    at.key = (map->perspective ? inverse_w : p.z) + 0.5f * texel_depth;
    at.per_x = v_clamp(face.x / lean, -STEEPEST, STEEPEST) * texel_depth;
    at.per_y = -v_clamp(face.y / lean, -STEEPEST, STEEPEST) * texel_depth;
    const vfloat low = v_splat((float)(map->radius - 1)), high = v_splat((float)(map->size - map->radius));
    at.in_map = v_at_most(low, at.x) & v_less(at.x, high) & v_at_most(low, at.y) & v_less(at.y, high) &
                (map->perspective ? v_positive(-p.z) : mask_from_bits(ALL_LANES));
    return at;
}

vfloat shadow_visibility(const shadow_map *map, const batch *of, size_t i) {
    const receiver at = place_receiver(map, batch_position(of, i), batch_normal(of, i), get_v3(of->face, i));
    if (!mask_any(at.in_map))
        return v_splat(1);
    const float radius = (float)map->radius;
    const vfloat x = v_select(at.in_map, at.x, v_splat(radius)),
                 y = v_select(at.in_map, at.y, v_splat(radius));
    const vint left = vi_from_float(x) + 1 - map->radius, top = vi_from_float(y) + 1 - map->radius;
    const lane_indices corner_texel = indices_of(at.first_texel + top * map->size + left);
    vfloat dark = v_splat(0);
    for (int row = 0; row < 2 * map->radius; row++) {
        const vfloat down = v_from_int(top + row) - y, row_key = at.key + at.per_y * down;
        vfloat row_dark = v_splat(0);
        for (int step = 0; step < 2 * map->radius; step += 2) {
            vint keys[2];
            vi_gather_pairs((const uint32_t *)(const void *)map->keys + (ptrdiff_t)row * map->size + step,
                            corner_texel.of, &keys[0], &keys[1]);
            for (int k = 0; k < 2; k++) {
                const vfloat across = v_from_int(left + step + k) - x;
                row_dark +=
                    v_or_zero(v_less(row_key + at.per_x * across, (vfloat)keys[k]), radius - v_abs(across));
            }
        }
        dark += row_dark * (radius - v_abs(down));
    }
    return v_saturate(1 - v_or_zero(at.in_map, dark) * (1 / (radius * radius * radius * radius)));
}

/* The share of the shadow-casting light that is lost, weighed by how much each light would give. */
void find_ground_darkness(batch *of) {
    const lighting *lit = of->run->lit;
    column whole = {{0}}, lost = {{0}};
    for (size_t number = 0; number < lit->lights.count; number++) {
        const eye_light *light = &lit->lights.items[number];
        incidence rays;
        if (!light->shadow.keys || !find_incidence(of, light, &rays))
            continue;
        for (size_t i = 0; i < of->vectors; i++) {
            const vfloat gain = v_saturate(v3_dot(batch_normal(of, i), GET_V3(rays.towards, i))) *
                                rays.strength[i] * (light->diffuse.r + light->diffuse.g + light->diffuse.b);
            whole[i] += gain;
            lost[i] += gain * (1 - shadow_visibility(&light->shadow, of, i));
        }
    }
    for (size_t i = 0; i < of->vectors; i++) {
        const vfloat open = of->occluded ? 1 - GROUND_OCCLUSION * (1 - of->openness[i]) : v_splat(1);
        put_v3(of->result, i, v3_zero());
        of->result[3][i] = 1 - (1 - GROUND_SHADOW * lost[i] / (whole[i] + TINY)) * open;
    }
}
