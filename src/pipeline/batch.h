/* Vertices or fragments of one surface, with an array for each component, and the steps that shade them. */
#ifndef PIPELINE_BATCH_H
#define PIPELINE_BATCH_H

#include "base/simd_math.h"
#include "pipeline/pass.h"

enum { BATCH_SIZE = 256, BATCH_VECTORS = BATCH_SIZE / LANES, SLOPED_SLOTS = SLOT_COLOR - SLOT_UV };

typedef vfloat column[BATCH_VECTORS];

typedef struct batch {
    column value[SLOT_COUNT];
    column result[4];

    /* Fragments only. A slope is the change for one pixel along x or y. */
    column x, y;
    column key_slope[2];
    column slope[SLOPED_SLOTS][2]; /* of the texture coordinates */
    column texel[MAP_KINDS][4];
    column face[3];  /* the primitive's own normal, if there are shadows */
    column openness; /* 1 less the ambient occlusion, if `occluded` */
    bool shadowed, occluded;

    size_t vectors;
    const surface *surface;
    const pass *run;
} batch;

INLINE v3 get_v3(const column *from, size_t i) {
    return (v3){from[0][i], from[1][i], from[2][i]};
}

INLINE void put_v3(column *to, size_t i, v3 a) {
    to[0][i] = a.x;
    to[1][i] = a.y;
    to[2][i] = a.z;
}

/* For a batch that is not const, whose arrays C11 will not convert. */
#define GET_V3(columns, i) get_v3((const column *)(columns), i)

INLINE v3 batch_position(const batch *of, size_t i) {
    return get_v3(&of->value[SLOT_POSITION], i);
}
INLINE v3 batch_normal(const batch *of, size_t i) {
    return get_v3(&of->value[SLOT_NORMAL], i);
}
INLINE v3 batch_texel(const batch *of, map_kind kind, size_t i) {
    return get_v3(of->texel[kind], i);
}
INLINE bool has_map(const batch *of, map_kind kind) {
    return of->surface->maps[kind].texture != NULL;
}

/* The point of eye space at a pixel with a depth key; `w` is 1 / key in perspective. */
INLINE v3 unproject(const view *seen, vfloat x, vfloat y, vfloat key, vfloat w) {
    const vfloat across =
        (x - ((float)seen->width / 2 + seen->shift[0] / SUBPIXELS)) * (SUBPIXELS / seen->scale[0]);
    const vfloat up =
        (y - ((float)seen->height / 2 + seen->shift[1] / SUBPIXELS)) * (SUBPIXELS / seen->scale[1]);
    return seen->perspective ? (v3){across * w, up * w, -w} : (v3){across, up, key};
}

/* How the position changes for one pixel along x (axis 0) or y (axis 1). */
INLINE v3 position_slope(const batch *of, size_t i, int axis) {
    const view *seen = &of->run->seen;
    const vfloat step = v_splat(SUBPIXELS / seen->scale[axis]), zero = v_splat(0),
                 key_slope = of->key_slope[axis][i];
    const v3 sideways = axis ? (v3){zero, step, zero} : (v3){step, zero, zero},
             position = batch_position(of, i);
    if (!seen->perspective)
        return (v3){sideways.x, sideways.y, key_slope};
    return v3_scale(v3_step(sideways, position, -key_slope), -position.z);
}

/* interpolate.c: fills a batch from the records of `ids` at `places`, which are subpixels of the tile. */
void interpolate(batch *into, const quad *records, const uint32_t *ids, const uint32_t *places, int tile_x,
                 int tile_y) PER_ISA(interpolate);

/* texturing.c */
typedef struct footprint {
    v3 at, slope[2];
} footprint;
footprint footprint_of(const batch *from, const sampler *how, size_t i) PER_ISA(footprint_of);
v4 sample_footprint(const sampler *how, const footprint *area) PER_ISA(sample_footprint);
void sample_map(batch *into, map_kind kind) PER_ISA(sample_map);

/* relief.c: bends unit normals by the bump and normal maps. */
void apply_relief(batch *of) PER_ISA(apply_relief);

/* lighting.c: from position, unit normal and colour to base and shine. */
void light_classic(batch *of) PER_ISA(light_classic);
/* metallic_roughness.c: from those and the texels to the result's colour. */
void light_metallic_roughness(batch *of) PER_ISA(light_metallic_roughness);
/* surroundings.c: the light from a direction in eye space, blurred for a roughness. */
v3 surrounding_light(const pass *run, v3 direction, vfloat roughness) PER_ISA(surrounding_light);

/* shadows.c: the share of a light that arrives, and how dark the ground is. */
vfloat shadow_visibility(const shadow_map *map, const batch *of, size_t i) PER_ISA(shadow_visibility);
void find_ground_darkness(batch *of) PER_ISA(find_ground_darkness);

/* occlusion.c */
void measure_occlusion(const occlusion_map *map, int row) PER_ISA(measure_occlusion);
void blur_occlusion(const occlusion_map *map, int row) PER_ISA(blur_occlusion);
vfloat openness_at(const occlusion_map *map, const batch *of, size_t i) PER_ISA(openness_at);

/* shade.c: from the interpolated values to the result. */
void shade(batch *of) PER_ISA(shade);
/* user_shader.c */
void run_fragment_shader(batch *of) PER_ISA(run_fragment_shader);

#endif
