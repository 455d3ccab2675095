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
INLINE tangent_frame find_tangents(const shading_batch *batch, size_t i, const pixel_footprint *footprint,
                                   v3 normal) {
    const v3 dp_dx = position_derivative(batch, i, 0);
    const v3 dp_dy = position_derivative(batch, i, 1);
    const vfloat du_dx = footprint->derivative[0].x, dv_dx = footprint->derivative[0].y;
    const vfloat du_dy = footprint->derivative[1].x, dv_dy = footprint->derivative[1].y;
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

/* For a map that the surface lacks, it follows the first set of coordinates. */
INLINE tangent_frame frame_of_map(const shading_batch *batch, size_t i, map_kind kind, v3 normal) {
    static const texture_sampler plain = {.coordinates = SLOT_UV};
    if (has_slot(batch->surface, SLOT_TANGENT))
        return supplied_tangents(batch, i, normal);
    const pixel_footprint footprint =
        footprint_of(batch, has_map(batch, kind) ? &batch->surface->maps[kind] : &plain, i);
    return find_tangents(batch, i, &footprint, normal);
}

INLINE v3 apply_normal_map(const shading_batch *batch, size_t i, map_kind kind, float strength, v3 normal) {
    const v3 texel = batch_texel(batch, kind, i);
    const v3 mapped = {2 * texel.x - 1, 2 * texel.y - 1, 2 * texel.z - 1};

    /* Seen from behind, the whole bent normal is reversed, and `normal` already is. */
    strength *= batch->surface->key.back ? -1.0f : 1.0f;
    return lean_normal(v3_scale(normal, mapped.z), frame_of_map(batch, i, kind, normal), mapped.x * strength,
                       mapped.y * strength);
}

static v3 find_anisotropy_direction(const shading_batch *batch, size_t i, v3 normal) {
    const bool mapped = has_map(batch, MAP_ANISOTROPY);
    const vfloat x = mapped ? 2 * batch->texel[MAP_ANISOTROPY][0][i] - 1 : v_splat(1);
    const vfloat y = mapped ? 2 * batch->texel[MAP_ANISOTROPY][1][i] - 1 : v_splat(0);
    const float *turn = batch->surface->anisotropy_turn;
    return lean_normal(v3_zero(), frame_of_map(batch, i, mapped ? MAP_ANISOTROPY : MAP_NORMAL, normal),
                       turn[0] * x - turn[1] * y, turn[1] * x + turn[0] * y);
}

void find_lobe_directions(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    const bool coat_mapped = has_map(batch, MAP_CLEARCOAT_NORMAL) && surface->key.filled;
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 normal = batch_normal(batch, i);
        put_v3(batch->coat_normal, i,
               coat_mapped ? apply_normal_map(batch, i, MAP_CLEARCOAT_NORMAL,
                                              surface->lobes->clearcoat_normal_strength, normal)
                           : normal);
        if (surface->readers & READ_FOR_ANISOTROPY)
            put_v3(batch->anisotropy_direction, i, find_anisotropy_direction(batch, i, normal));
    }
}

/* dH/du (axis 0) or dH/dv, as a central difference. It reaches a texel or half a pixel,
 * whichever is larger. */
static vfloat height_slope(const shading_batch *batch, const texture_sampler *sampler,
                           pixel_footprint footprint, int axis) {
    const v3 *derivative = footprint.derivative;
    const vfloat pixel = axis ? v_abs(derivative[0].y) + v_abs(derivative[1].y)
                              : v_abs(derivative[0].x) + v_abs(derivative[1].x);
    const float texel = 1.0f / (float)(axis ? sampler->height : sampler->width);
    const vfloat step = v_at_least(pixel * 0.5f, texel);

    vfloat *coordinate = axis ? &footprint.center.y : &footprint.center.x;
    const vfloat middle = *coordinate;
    *coordinate = middle + step;
    const vfloat after = sample_footprint(batch, sampler, &footprint).rgb.x;
    *coordinate = middle - step;
    const vfloat before = sample_footprint(batch, sampler, &footprint).rgb.x;
    return (after - before) / (2 * step);
}

/* Blinn's bump mapping (1978): the normal leans away from where the height rises. */
static v3 apply_bump_map(const shading_batch *batch, size_t i, v3 normal) {
    const texture_sampler *sampler = &batch->surface->maps[MAP_BUMP];
    const pixel_footprint footprint = footprint_of(batch, sampler, i);
    const tangent_frame frame = find_tangents(batch, i, &footprint, normal);
    const float height = batch->surface->key.material->bump_height; /* as a share of the map's width */
    const float aspect = (float)sampler->width / (float)sampler->height;
    return lean_normal(normal, frame, height_slope(batch, sampler, footprint, 0) * -height,
                       height_slope(batch, sampler, footprint, 1) * (-height * aspect));
}

void perturb_normals(shading_batch *batch) {
    for (size_t i = 0; i < batch->vectors; i++) {
        v3 normal = batch_normal(batch, i);
        if (has_map(batch, MAP_NORMAL))
            normal = apply_normal_map(batch, i, MAP_NORMAL, batch->surface->normal_strength, normal);
        if (has_map(batch, MAP_BUMP))
            normal = apply_bump_map(batch, i, normal);
        put_v3(&batch->value[SLOT_NORMAL], i, normal);
    }
}
