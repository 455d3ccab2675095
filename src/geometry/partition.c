/* Sorts primitives into submeshes, and cuts each into compact meshlets along a Morton curve. */
#include "base/simd.h"
#include "base/sort.h"
#include "geometry/build.h"

enum { PRIMITIVES_PER_JOB = 8192, MOST_ON_COARSE_CURVE = 4 << 20 };

/* The upper half of an item says which part its primitive belongs to, and later where it lies. */
enum { DEGENERATE_TRIANGLES = 3, KIND_MASK = 3, STRAY = 4, KIND_BITS = 3 };
#define NOT_FINITE UINT32_MAX

/* A vector holds one point here: x, y, z, and a lane that means nothing. */
_Static_assert(LANES == 4, "this file is built for the portable vectors");
typedef struct vector_box {
    vfloat low, high;
} vector_box;

typedef struct partitioner {
    build *work;
    uint64_t *items, *spare;
    /* The stretch being placed on the curve, and its box. */
    size_t first;
    vfloat low;
    float cells_per_unit;
    int axis_bits;
    vector_box *boxes; /* one for each worker */
} partitioner;

static void mark_flawed(void *context, range items, size_t worker) {
    (void)worker;
    const partitioner *state = context;
    for (size_t i = items.begin; i < items.end; i++) {
        const vec3 face = build_face(state->work, i);
        if (!vec3_is_finite(face))
            state->items[i] |= (uint64_t)NOT_FINITE << 32;
        else if (vec3_is_zero(face) && (state->items[i] >> 32 & KIND_MASK) == RASTRA_TRIANGLES)
            state->items[i] |= (uint64_t)DEGENERATE_TRIANGLES << 32;
        if (state->work->has_strays && is_stray(state->work, i))
            state->items[i] |= (uint64_t)STRAY << 32;
    }
}

static void sort_into_submeshes(partitioner *state) {
    const mesh_source *source = state->work->source;
    for (size_t r = 0; r < source->runs.count; r++) {
        const source_run *from = &source->runs.items[r];
        const uint64_t key = from->material << KIND_BITS | from->kind;
        for (size_t i = from->first, end = source_run_end(source, r); i < end; i++)
            state->items[i] = key << 32 | i;
    }
    pool_run_ranges(state->work->options->workers, source_primitive_count(source), PRIMITIVES_PER_JOB,
                    mark_flawed, state);
    sort_by_upper_half(state->items, state->spare, source_primitive_count(source));
}

/* Three times the centroid. */
static inline vfloat centroid_of(const point *points, const uint32_t *corners, uint64_t item) {
    corners += 3 * (size_t)(uint32_t)item;
    return v_load(&points[corners[0]].x) + v_load(&points[corners[1]].x) + v_load(&points[corners[2]].x);
}

static void bound_centroids(void *context, range items, size_t worker) {
    const partitioner *state = context;
    const uint64_t *stretch = state->items + state->first;
    vector_box box = state->boxes[worker];
    for (size_t i = items.begin; i < items.end; i++) {
        const vfloat centroid =
            centroid_of(state->work->points, state->work->source->corners.items, stretch[i]);
        box = (vector_box){v_min(box.low, centroid), v_max(box.high, centroid)};
    }
    state->boxes[worker] = box;
}

/* Puts two zeros between each of ten bits. */
static inline vint spread_bits(vint bits) {
    bits = (bits | bits << 16) & 0x030000ff;
    bits = (bits | bits << 8) & 0x0300f00f;
    bits = (bits | bits << 4) & 0x030c30c3;
    return (bits | bits << 2) & 0x09249249;
}

static void encode_morton(void *context, range items, size_t worker) {
    (void)worker;
    const partitioner state = *(const partitioner *)context;
    const point *points = state.work->points;
    const uint32_t *corners = state.work->source->corners.items;
    uint64_t *stretch = state.items + state.first;
    for (size_t i = items.begin; i < items.end; i++) {
        const vfloat cell = (centroid_of(points, corners, stretch[i]) - state.low) * state.cells_per_unit;
        const vint bits = spread_bits(vi_from_float((vfloat)((vint)cell & (vint){-1, -1, -1, 0})));
        const uint64_t code = (uint32_t)(bits[0] | bits[1] << 1 | bits[2] << 2);
        stretch[i] = code << (64 - 3 * state.axis_bits) | (uint32_t)stretch[i];
    }
}

/* False if they all lie at one place. */
static bool sort_along_curve(partitioner *state, size_t first, size_t count) {
    pool *workers = state->work->options->workers;
    state->first = first;
    vector_box box = {v_splat(INFINITY), v_splat(-INFINITY)};
    for (size_t i = 0; i < pool_size(workers); i++)
        state->boxes[i] = box;
    pool_run_ranges(workers, count, PRIMITIVES_PER_JOB, bound_centroids, state);
    for (size_t i = 0; i < pool_size(workers); i++)
        box = (vector_box){v_min(box.low, state->boxes[i].low), v_max(box.high, state->boxes[i].high)};
    const vfloat sides = box.high - box.low;
    const float size = max_float(max_float(sides[0], sides[1]), sides[2]);
    if (!(size > 1e-30f))
        return false;
    state->low = box.low;
    state->axis_bits = count > MOST_ON_COARSE_CURVE ? 10 : 8; /* eight save the sort a pass */
    state->cells_per_unit = ((float)(1 << state->axis_bits) - 0.5f) / size;
    pool_run_ranges(workers, count, PRIMITIVES_PER_JOB, encode_morton, state);
    sort_in_parallel(workers, state->items + first, state->spare, count);
    return true;
}

static bool split_evenly(build *work, size_t first, size_t count) {
    const size_t pieces = divide_up(count, MESHLET_SIZE);
    for (size_t i = 0; i < pieces; i++) {
        const range piece = range_of_job(count, pieces, i);
        if (!ARRAY_PUSH(&work->ranges,
                        (meshlet_range){(uint32_t)(first + piece.begin), (uint32_t)(piece.end - piece.begin),
                                        (uint32_t)work->result->parts.count}))
            return false;
    }
    return true;
}

/* Splits where the curve makes its longest jump. A stretch that is all in one cell, as a whole part is at
 * first, gets a finer curve of its own. */
static bool split_along_curve(partitioner *state, size_t first, size_t count) {
    const uint64_t *items = state->items + first;
    if (count <= MESHLET_SIZE ||
        ((items[0] ^ items[count - 1]) >> 32 == 0 && !sort_along_curve(state, first, count)) ||
        count <= 2 * (size_t)MESHLET_SIZE)
        return split_evenly(state->work, first, count);
    const int bit = 63 - __builtin_clzll(items[0] ^ items[count - 1]);
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (items[middle] >> bit & 1)
            high = middle;
        else
            low = middle + 1;
    }
    return split_along_curve(state, first, low) && split_along_curve(state, first + low, count - low);
}

static bool split_submeshes(partitioner *state) {
    build *work = state->work;
    const size_t total = source_primitive_count(work->source);
    for (size_t first = 0, end = 0; first < total && state->items[first] >> 32 != NOT_FINITE; first = end) {
        const uint32_t key = (uint32_t)(state->items[first] >> 32), kind = key & KIND_MASK;
        while (end < total && state->items[end] >> 32 == key)
            end++;
        const size_t ranges_before = work->ranges.count;
        if (!split_along_curve(state, first, end - first))
            return false;
        const submesh made = {.kind =
                                  kind == DEGENERATE_TRIANGLES ? RASTRA_TRIANGLES : (rastra_primitive)kind,
                              .material = key >> KIND_BITS,
                              .degenerate = kind == DEGENERATE_TRIANGLES,
                              .stray = key & STRAY,
                              .unit = work->result->to_source.m[0][0],
                              .meshlet_count = work->ranges.count - ranges_before};
        if (!ARRAY_PUSH(&work->result->parts, made))
            return false;
    }
    return true;
}

bool partition_into_meshlets(build *work) {
    const size_t total = source_primitive_count(work->source);
    partitioner state = {.work = work,
                         .items = NEW(uint64_t, total),
                         .spare = NEW(uint64_t, total),
                         .boxes = NEW(vector_box, pool_size(work->options->workers))};
    bool ok = state.items && state.spare && state.boxes;
    if (ok)
        sort_into_submeshes(&state);
    ok = ok && split_submeshes(&state);
    free(state.spare);
    work->order = ok ? NEW(uint32_t, total) : NULL;
    for (size_t i = 0; work->order && i < total; i++)
        work->order[i] = (uint32_t)state.items[i];
    free(state.items);
    free(state.boxes);
    return work->order;
}
