/* Bump and normal maps. The tangents come from how the position and the map's coordinates change across the
 * screen, so a mesh needs none, and mirrored coordinates come out right by themselves. */
#include "image/texture.h"
#include "pipeline/batch.h"

/* Unit vectors across the normal, along which u and v grow. */
typedef struct tangents {
    v3 u, v;
} tangents;

static v3 across_normal(v3 direction, v3 normal) {
    direction = v3_normalize_any(direction);
    return v3_normalize(v3_step(direction, normal, -v3_dot(direction, normal)));
}

static tangents find_tangents(const batch *of, size_t i, const footprint *area, v3 normal) {
    const v3 along_x = position_slope(of, i, 0), along_y = position_slope(of, i, 1), x = area->slope[0],
             y = area->slope[1];
    const vfloat sign = v_select(v_less(x.x * y.y, x.y * y.x), v_splat(-1), v_splat(1));
    return (tangents){across_normal(v3_step(v3_scale(along_x, sign * y.y), along_y, -sign * x.y), normal),
                      across_normal(v3_step(v3_scale(along_y, sign * x.x), along_x, -sign * y.x), normal)};
}

static v3 apply_normal_map(const batch *of, size_t i, v3 normal) {
    const sampler *how = &of->surface->maps[MAP_NORMAL];
    const footprint area = footprint_of(of, how, i);
    const tangents frame = find_tangents(of, i, &area, normal);
    const v3 texel = batch_texel(of, MAP_NORMAL, i);
    /* Seen from behind, the whole bent normal is reversed, and `normal` already is. */
    const float strength =
        of->surface->look.material->normal_strength * (of->surface->look.back ? -1.0f : 1.0f);
    return v3_normalize(
        v3_step(v3_step(v3_scale(normal, 2 * texel.z - 1), frame.u, (2 * texel.x - 1) * strength), frame.v,
                (2 * texel.y - 1) * strength));
}

/* The rise of the height for a unit of u (axis 0) or v, measured over a texel or a pixel, whichever is
 * larger. */
static vfloat height_slope(const sampler *how, footprint area, int axis) {
    vfloat *coordinate = axis ? &area.at.y : &area.at.x;
    const vfloat pixel = axis ? v_abs(area.slope[0].y) + v_abs(area.slope[1].y)
                              : v_abs(area.slope[0].x) + v_abs(area.slope[1].x);
    const vfloat step = v_at_least(pixel * 0.5f,
                                   1.0f / (float)(axis ? how->texture->height : how->texture->width)),
                 middle = *coordinate;
    *coordinate = middle + step;
    const vfloat after = sample_footprint(how, &area).rgb.x;
    *coordinate = middle - step;
    return (after - sample_footprint(how, &area).rgb.x) / (2 * step);
}

/* Blinn's bump mapping: the normal leans away from where the height rises. */
static v3 apply_bump_map(const batch *of, size_t i, v3 normal) {
    const sampler *how = &of->surface->maps[MAP_BUMP];
    const footprint area = footprint_of(of, how, i);
    const tangents frame = find_tangents(of, i, &area, normal);
    const float height = of->surface->look.material->bump_height,
                aspect = (float)how->texture->width / (float)how->texture->height;
    return v3_normalize(v3_step(v3_step(normal, frame.u, height_slope(how, area, 0) * -height), frame.v,
                                height_slope(how, area, 1) * (-height * aspect)));
}

void apply_relief(batch *of) {
    for (size_t i = 0; i < of->vectors; i++) {
        v3 normal = batch_normal(of, i);
        if (has_map(of, MAP_NORMAL))
            normal = apply_normal_map(of, i, normal);
        if (has_map(of, MAP_BUMP))
            normal = apply_bump_map(of, i, normal);
        put_v3(&of->value[SLOT_NORMAL], i, normal);
    }
}
