/* Vertices or fragments of one surface, with an array for each component. Each step of shading is a loop over
 * those arrays. */
#ifndef PIPELINE_SHADING_BATCH_H
#define PIPELINE_SHADING_BATCH_H

#include "pipeline/batch_floats.h"
#include "pipeline/pass.h"

enum { TEXTURE_COORDINATE_SLOTS = SLOT_COLOR - SLOT_UV };

/* A bit for each vector of a batch. */
typedef uint64_t vector_set;
_Static_assert(BATCH_VECTORS <= 64, "a word has a bit for each vector");
#define ALL_VECTORS UINT64_MAX

INLINE size_t first_vector(vector_set vectors) {
    return (size_t)__builtin_ctzll(vectors);
}

/* The normals n at which an even light may have a highlight in a tile have n.axis > least_cosine. */
typedef struct highlight_cone {
    const eye_light *light;
    float negligible; /* of the shininess that it was found for */
    float axis[3], least_cosine;
} highlight_cone;

typedef struct shading_batch {
    batch_floats value[SLOT_COUNT];
    batch_floats result[4];
    batch_floats to_viewer[3], n_dot_v; /* while it is being lit */

    /* Fragments only. A derivative is the change for one pixel along x or y, as GLSL's dFdx and dFdy. */
    batch_floats x, y;
    const uint32_t *planes; /* the float4 at which the attribute planes of each start */
    batch_floats depth_derivative[2];
    batch_floats derivative[TEXTURE_COORDINATE_SLOTS][2];
    batch_floats texel[MAP_KINDS][4];
    batch_floats face_normal[3]; /* the primitive's own, if `shadowed` */
    batch_floats coat_normal[3], anisotropy_direction[3];
    batch_floats screen_visibility;  /* 1 less the screen-space occlusion, if `screen_occluded` */
    batch_floats ambient_visibility; /* that, times the occlusion map, if `occluded` */
    /* One triangle fills a square. The batch has its cells in rows of four, or just two vectors: its corners,
     * and then its middle. */
    bool is_square;
    bool has_level_normal;   /* it is a square, and has the same normal all over */
    rastra_rect square;      /* its pixels */
    bool may_have_highlight; /* as light_classic found */
    vector_set highlighted;  /* those that it gave a specular colour; that of the others is black */
    bool shadowed, occluded, screen_occluded;

    rastra_rect tile;
    highlight_cone cones[8]; /* those that were last needed, by the number of their light */

    size_t vectors;
    const shading_state *surface;
    const render_pass *pass;
    workspace *space; /* where missing textures are asked for */
} shading_batch;

/* A whole vector may be loaded from any of these floats, since other fields follow them in the batch. */
INLINE float *floats_of(vfloat *vectors) {
    return (float *)vectors;
}

INLINE vector_set vectors_of(const shading_batch *batch) {
    return batch->vectors < 64 ? ((vector_set)1 << batch->vectors) - 1 : ALL_VECTORS;
}

INLINE v3 batch_position(const shading_batch *batch, size_t i) {
    return get_v3(&batch->value[SLOT_POSITION], i);
}
INLINE v3 batch_normal(const shading_batch *batch, size_t i) {
    return get_v3(&batch->value[SLOT_NORMAL], i);
}
INLINE v3 batch_texel(const shading_batch *batch, map_kind kind, size_t i) {
    return get_v3(batch->texel[kind], i);
}
INLINE bool has_map(const shading_batch *batch, map_kind kind) {
    return uses_map(batch->surface, kind);
}

/* Lights that are all infinitely far away ask only which way the normal and the viewer lie. Then w, which
 * would just scale those, can be left at 1. */
INLINE bool needs_only_directions(const render_pass *pass, const shading_state *surface) {
    return pass->lighting->all_directional && !pass->settings->shadows && !pass->settings->occlusion &&
           surface->method != METHOD_SHADOW_ONLY && !surface->shader && !surface->lobes && !surface->fogged;
}

/* Whether even_light.h can light it, which needs no positions at all. */
INLINE bool has_even_lights(const render_pass *pass, const shading_state *surface) {
    return pass->lighting->all_even && surface->method == METHOD_CLASSIC_PER_PIXEL &&
           needs_only_directions(pass, surface) && !uses_map(surface, MAP_NORMAL) &&
           !uses_map(surface, MAP_BUMP);
}

/* In perspective, the point at a pixel where z is -1. */
INLINE v3 ray_through(const unprojection *view, vfloat pixel_x, vfloat pixel_y) {
    return (v3){(pixel_x - view->axis[0]) * view->per_pixel[0],
                (pixel_y - view->axis[1]) * view->per_pixel[1], v_splat(-1)};
}

/* The point of eye space at a pixel. */
INLINE v3 unproject(const unprojection *view, vfloat pixel_x, vfloat pixel_y, vfloat depth, vfloat w) {
    const v3 ray = ray_through(view, pixel_x, pixel_y);
    return view->perspective ? (v3){ray.x * w, ray.y * w, -w} : (v3){ray.x, ray.y, depth};
}

/* How the position changes for one pixel along x (axis 0) or y (axis 1). In perspective it is p = r / D, for
 * a ray r that moves sideways and the depth D, so by the quotient rule p' = (r' - p D') / D. And 1 / D is
 * -p.z. */
INLINE v3 position_derivative(const shading_batch *batch, size_t i, int axis) {
    const camera_view *view = &batch->pass->view;
    const vfloat pixel = v_splat(SUBPIXELS / view->scale[axis]), zero = v_splat(0);
    const v3 sideways = axis ? (v3){zero, pixel, zero} : (v3){pixel, zero, zero};
    const vfloat depth_derivative = batch->depth_derivative[axis][i];
    if (!view->perspective)
        return (v3){sideways.x, sideways.y, depth_derivative};
    const v3 position = batch_position(batch, i);
    return v3_scale(v3_madd(sideways, position, -depth_derivative), -position.z);
}

#endif
