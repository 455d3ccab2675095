/* The vertices of one meshlet, on their way to one area of the screen. */
#ifndef PIPELINE_PRIMITIVES_VERTEX_STAGE_H
#define PIPELINE_PRIMITIVES_VERTEX_STAGE_H

#include "base/simd_math.h"
#include "pipeline/pass.h"

enum { VERTEX_ROOM = MESHLET_VERTICES + VECTOR_SLACK, MESHLET_VECTORS = MESHLET_SIZE / LANES };

/* What a vertex function may change: the position, the normal, the coordinates, the colour and the varyings.
 */
enum { FUNCTION_COMPONENTS = 3 + 3 + 2 + 4 + RASTRA_MAX_VARYINGS };

typedef struct vertex_stage {
    _Alignas(64) float eye[3][VERTEX_ROOM]; /* unless a program made them */
    screen_vertex screen[VERTEX_ROOM];
    _Alignas(64) float shaded[FUNCTION_COMPONENTS * VERTEX_ROOM];
    /* Each component in the mesh, or as a vertex function left it; NULL where there is none. */
    const float *component[SLOT_COUNT];
    size_t count;

    float width; /* of the widest line or point */
    const render_pass *pass;
    const camera_view *view;
    workspace *space;
    const draw_item *item;
    const packed_meshlet *meshlet;
    rastra_rect area; /* in pixels: a tile, or the whole region */
} vertex_stage;

/* A mesh with no colours is white, and whatever else it lacks is 0. */
INLINE vfloat absent_component(size_t slot) {
    return v_splat(slot >= SLOT_COLOR && slot < SLOT_CUSTOM ? 1.0f : 0.0f);
}

/* The vertex at one corner of each lane's primitive. */
INLINE vint corner_vertices(vint corners, int corner_number) {
    return corners >> CORNER_BITS * corner_number & CORNER_MASK;
}

/* Where the corners of a vector of primitives lie, in any table that has a float4 for each vertex. */
typedef struct corner_places {
    float4_places corner[3];
} corner_places;

INLINE void place_corners(vint corners, corner_places *places) {
    UNROLLED
    for (int i = 0; i < 3; i++)
        vi_store(places->corner[i].bytes.lane, corner_vertices(corners, i) * (int32_t)sizeof(float4));
    __asm__("" : "+m"(*places)); /* as in spill_indices */
}

/* For that many primitives, filled out to a whole vector. */
INLINE void place_all_corners(const uint32_t *words, size_t count, corner_places *places) {
    for (size_t first = 0; first < count; first += LANES)
        place_corners(vi_load(&words[first]), &places[first / LANES]);
}

/* The w of a program's vertices there. */
INLINE vfloat gather_w(const vertex_stage *vertices, vint corners, int corner_number) {
    return v_gather(shaded_component(vertices->meshlet, SHADED_W), corner_vertices(corners, corner_number));
}

/* The words of the meshlet's primitives from `first` on, with 0 past the last. */
INLINE vint load_primitive_words(const packed_meshlet *meshlet, size_t first) {
    return vi_select(mask_before(first, meshlet->count), vi_load(meshlet->primitives + first), vi_splat(0));
}

/* From the numbers of primitives in their source to their ranks. The sum may wrap. */
INLINE vint ranks_of(const draw_item *item, vint source_numbers) {
    return (vint)(((vuint)source_numbers << item->rank_shift) + item->first_rank);
}

#endif
