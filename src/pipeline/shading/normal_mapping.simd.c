/* Bump and normal maps. Unless the mesh supplies tangents, they come from how the position and the map's
 * coordinates change across the screen, so that mirrored coordinates come out right by themselves. */
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"

/* Unit vectors across the normal, along which u and v grow. */
typedef struct tangent_frame {
    v3 tangent, bitangent;
} tangent_frame;

/* Gram-Schmidt. */
INLINE v3 orthonormalize(v3 direction, v3 normal) {
    direction = v3_rescale(direction);
    return v3_normalize(v3_madd(direction, normal, -v3_dot(direction, normal)));
}

/* By the chain rule dp/dx = T du/dx + B dv/dx, and likewise for y. Cramer's rule solves those for T and B.
 * Only their directions matter, so of the determinant only its sign does. */
INLINE tangent_frame find_tangents(const shading_batch *batch, size_t i, const texture_lookup *lookup,
                                   v3 normal) {
    const v3 dp_dx = position_derivative(batch, i, 0);
    const v3 dp_dy = position_derivative(batch, i, 1);
    const vfloat du_dx = lookup->derivative[0][0][i], dv_dx = lookup->derivative[1][0][i];
    const vfloat du_dy = lookup->derivative[0][1][i], dv_dy = lookup->derivative[1][1][i];
    const vfloat sign = v_select(v_less(du_dx * dv_dy, dv_dx * du_dy), v_splat(-1), v_splat(1));

    const v3 tangent = v3_madd(v3_scale(dp_dx, sign * dv_dy), dp_dy, -sign * dv_dx);
    const v3 bitangent = v3_madd(v3_scale(dp_dy, sign * du_dx), dp_dx, -sign * du_dy);
    return (tangent_frame){orthonormalize(tangent, normal), orthonormalize(bitangent, normal)};
}

/* Section 3.7.2.1 of glTF 2.0. */
INLINE tangent_frame supplied_tangents(const shading_batch *batch, size_t i, v3 normal) {
    const v3 tangent = orthonormalize(get_v3(&batch->value[SLOT_TANGENT], i), normal);
    const vfloat sign =
        v_select(v_less(batch->value[SLOT_TANGENT + 3][i], v_splat(0)), v_splat(-1), v_splat(1));
    return (tangent_frame){tangent, v3_scale(v3_cross(normal, tangent), sign)};
}

INLINE v3 lean_normal(v3 normal, tangent_frame frame, vfloat along_u, vfloat along_v) {
    return v3_normalize(v3_madd(v3_madd(normal, frame.tangent, along_u), frame.bitangent, along_v));
}

/* For a map that the surface lacks, the tangents follow the first set of coordinates. */
static void find_lookup_for_tangents(const shading_batch *batch, map_kind kind, map_lookup *found) {
    if (has_map(batch, kind) && !has_slot(batch->surface, SLOT_TANGENT))
        find_map_lookup(batch, &batch->surface->maps[kind], found);
    else
        found->lookup = lookup_of_slot(batch, SLOT_UV);
}

INLINE tangent_frame frame_at(const shading_batch *batch, size_t i, const texture_lookup *lookup, v3 normal) {
    return has_slot(batch->surface, SLOT_TANGENT) ? supplied_tangents(batch, i, normal)
                                                  : find_tangents(batch, i, lookup, normal);
}

static void apply_normal_map(const shading_batch *batch, map_kind kind, float strength, batch_floats *bent) {
    map_lookup found;
    find_lookup_for_tangents(batch, kind, &found);

    /* Seen from behind, the whole bent normal is reversed, and the batch's already is. */
    strength *= batch->surface->key.back ? -1.0f : 1.0f;
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 normal = batch_normal(batch, i), texel = batch_texel(batch, kind, i);
        const v3 mapped = {2 * texel.x - 1, 2 * texel.y - 1, 2 * texel.z - 1};
        const tangent_frame frame = frame_at(batch, i, &found.lookup, normal);
        put_v3(bent, i,
               lean_normal(v3_scale(normal, mapped.z), frame, mapped.x * strength, mapped.y * strength));
    }
}

static void find_anisotropy_directions(shading_batch *batch) {
    const bool mapped = has_map(batch, MAP_ANISOTROPY);
    const float *turn = batch->surface->anisotropy_turn;
    map_lookup found;
    find_lookup_for_tangents(batch, mapped ? MAP_ANISOTROPY : MAP_NORMAL, &found);

    for (size_t i = 0; i < batch->vectors; i++) {
        const vfloat x = mapped ? 2 * batch->texel[MAP_ANISOTROPY][0][i] - 1 : v_splat(1);
        const vfloat y = mapped ? 2 * batch->texel[MAP_ANISOTROPY][1][i] - 1 : v_splat(0);
        const tangent_frame frame = frame_at(batch, i, &found.lookup, batch_normal(batch, i));
        put_v3(batch->anisotropy_direction, i,
               lean_normal(v3_zero(), frame, turn[0] * x - turn[1] * y, turn[1] * x + turn[0] * y));
    }
}

void find_lobe_directions(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    if (has_map(batch, MAP_CLEARCOAT_NORMAL) && surface->key.filled)
        apply_normal_map(batch, MAP_CLEARCOAT_NORMAL, surface->lobes->clearcoat_normal_strength,
                         batch->coat_normal);
    else
        for (size_t i = 0; i < batch->vectors; i++)
            put_v3(batch->coat_normal, i, batch_normal(batch, i));
    if (surface->readers & READ_FOR_ANISOTROPY)
        find_anisotropy_directions(batch);
}

/* dH/du (axis 0) or dH/dv, as a central difference. It reaches a texel or half a pixel, whichever is larger.
 */
static void find_height_slopes(const shading_batch *batch, const texture_sampler *sampler,
                               texture_lookup lookup, int axis, batch_floats slopes) {
    const float texel = 1.0f / (float)(axis ? sampler->height : sampler->width);
    batch_floats step, places[2], heights[2][4];
    for (size_t i = 0; i < batch->vectors; i++) {
        const vfloat pixel = v_abs(lookup.derivative[axis][0][i]) + v_abs(lookup.derivative[axis][1][i]);
        step[i] = v_at_least(pixel * 0.5f, texel);
        places[0][i] = lookup.coordinate[axis][i] - step[i];
        places[1][i] = lookup.coordinate[axis][i] + step[i];
    }

    for (size_t side = 0; side < 2; side++) {
        lookup.coordinate[axis] = places[side];
        sample_at(batch, sampler, &lookup, CHANNEL_RED, heights[side]);
    }
    for (size_t i = 0; i < batch->vectors; i++)
        slopes[i] = (heights[1][0][i] - heights[0][0][i]) / (2 * step[i]);
}

/* Blinn's bump mapping (1978): the normal leans away from where the height rises. */
static void apply_bump_map(shading_batch *batch) {
    const surface_map *map = &batch->surface->maps[MAP_BUMP];
    map_lookup found;
    batch_floats slopes[2];
    find_map_lookup(batch, map, &found);
    for (int axis = 0; axis < 2; axis++)
        find_height_slopes(batch, &map->sampler, found.lookup, axis, slopes[axis]);

    const float height = batch->surface->key.material->bump_height; /* as a share of the map's width */
    const float aspect = (float)map->sampler.width / (float)map->sampler.height;
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 normal = batch_normal(batch, i);
        const tangent_frame frame = find_tangents(batch, i, &found.lookup, normal);
        put_v3(&batch->value[SLOT_NORMAL], i,
               lean_normal(normal, frame, slopes[0][i] * -height, slopes[1][i] * (-height * aspect)));
    }
}

void perturb_normals(shading_batch *batch) {
    if (has_map(batch, MAP_NORMAL))
        apply_normal_map(batch, MAP_NORMAL, batch->surface->normal_strength, &batch->value[SLOT_NORMAL]);
    if (has_map(batch, MAP_BUMP))
        apply_bump_map(batch);
}
