/* Normals for the corners that have none. Around each vertex, triangles that meet along a gentle edge form a
 * fan with one normal. The winding may differ from one triangle to the next. */
#include "base/exact_math.h"
#include "base/simd_math.h"
#include "base/sort.h"
#include "geometry/packed_normal.h"

#include <stdatomic.h>

/* The crease angles, in degrees. A machined part must keep its 45-degree chamfers, and still round off a
 * cylinder of twelve sides (30). A scan has no true edges, only coarse ones. */
#define MACHINED_CREASE 33
#define ORGANIC_CREASE 75
/* cos^2 of two degrees. */
#define NEARLY_FLAT_COSINE_SQUARED 0.9988f
/* Two faces are coplanar within 0.08 degrees, which is the rounding of a file's numbers, and
 * sharp from 60. */
#define COPLANAR_COSINE 0.999999f
#define SHARP_COSINE 0.5f
enum {
    SURVEY_SIZE = 4096, /* a sample this large gives a share to within two per cent */
    VERTICES_PER_JOB = 8192,
    MOST_FLAT_WEDGES = 16,
    MOST_FACES_ON_EDGE = 4 /* bounds the pairs that are tried where a file piles faces on one edge */
};

/* One triangle's corner at the vertex in hand. */
typedef struct wedge {
    point normal; /* of unit length, or zero */
    float weight; /* area times angle */
    uint32_t corner, smoothing;
    uint32_t leader; /* leads, through others, to the wedge that stands for the fan */
    float sign;      /* -1 if wound against its leader */
    point sum;
} wedge;

typedef struct scratch {
    ARRAY(wedge) wedges;
    ARRAY(uint64_t) spokes; /* the neighbouring vertex above; the wedge and which of its two edges below */
} scratch;

typedef struct smoother {
    build *work;
    uint32_t *starts, *corners; /* the corners at each vertex */
    uint32_t *smoothing;        /* for each triangle; NULL if all go by angle */
    float cos_crease, cos_half_crease;
    atomic_bool failed;
} smoother;

static uint32_t vertex_of(const build *work, size_t corner_number) {
    const uint32_t position = work->source->corners.items[corner_number];
    return work->welded ? work->welded[position] : position;
}

static uint32_t corner_after(uint32_t corner_number, uint32_t steps) {
    return corner_number + steps - (corner_number % 3 + steps >= 3 ? 3 : 0);
}

/* Within 0.01 of atan2(sine, cosine), which is ample for a weight. t is tan(pi / 4 - angle), and the cubic is
 * one for -atan t that is exact at -1, 0 and 1. */
static float rough_angle(float sine, float cosine) {
    const float t = (fabsf(cosine) - sine) / (fabsf(cosine) + sine);
    const float acute = 0.7854f + t * (0.1963f * t * t - 0.9817f);
    return cosine < 0 ? 3.1416f - acute : acute;
}

static inline wedge wedge_at(const smoother *state, uint32_t corner_number, uint32_t own_number) {
    const point a = edge_between(state->work, corner_number, corner_after(corner_number, 1));
    const point b = edge_between(state->work, corner_number, corner_after(corner_number, 2));
    const point face = point_cross(a, b);
    const float area = sqrtf(point_dot(face, face));
    return (wedge){.normal = area > 0 ? point_scale(face, 1 / area) : (point){0, 0, 0},
                   .weight = area > 0 ? area * rough_angle(area, point_dot(a, b)) : 0,
                   .corner = corner_number,
                   .leader = own_number,
                   .sign = 1,
                   .smoothing = state->smoothing ? state->smoothing[corner_number / 3] : SMOOTH_BY_ANGLE};
}

_Static_assert(LANES == 4, "this file is built for the portable vectors");

static inline vfloat rotate_axes(vfloat a) {
    return (vfloat){a[1], a[2], a[0], a[3]};
}

/* The cross product of a triangle's edges, scaled as by edge_between. The fourth lane means nothing. */
static inline vfloat face_vector(const point *points, const uint32_t triangle[3]) {
    const vfloat origin = v_load(&points[triangle[0]].x);
    const vfloat a = (v_load(&points[triangle[1]].x) - origin) * 0x1p20f;
    const vfloat b = (v_load(&points[triangle[2]].x) - origin) * 0x1p20f;
    return rotate_axes(a * rotate_axes(b) - rotate_axes(a) * b);
}

/* Of four faces: whether each is within two degrees of the direction. */
static inline bool lie_along(const vfloat faces[4], point direction) {
    const vfloat x = {faces[0][0], faces[1][0], faces[2][0], faces[3][0]};
    const vfloat y = {faces[0][1], faces[1][1], faces[2][1], faces[3][1]};
    const vfloat z = {faces[0][2], faces[1][2], faces[2][2], faces[3][2]};
    const vfloat along = direction.x * x + direction.y * y + direction.z * z;
    const float least = NEARLY_FLAT_COSINE_SQUARED * point_dot(direction, direction);
    return mask_all(v_less(least * (x * x + y * y + z * z), along * v_abs(along)));
}

/* In a dense mesh the triangles lie within two degrees of their mean, so weighing them by area alone is as
 * good, and needs no root. */
static bool smooth_as_flat(const smoother *state, size_t vertex) {
    const uint32_t *corners = state->corners + state->starts[vertex];
    const uint32_t count = state->starts[vertex + 1] - state->starts[vertex];
    if (count == 0 || count > MOST_FLAT_WEDGES)
        return count == 0;

    const uint32_t *triangles = state->work->source->corners.items;
    vfloat faces[MOST_FLAT_WEDGES + LANES], total = v_splat(0);
    for (size_t i = 0; i < count; i++) {
        faces[i] = face_vector(state->work->points, &triangles[(size_t)(corners[i] / 3) * 3]);
        total += faces[i] * 0x1p-20f; /* shrunk again, so that the squares in lie_along fit a float */
    }
    for (size_t i = 0; i < LANES - 1; i++)
        faces[count + i] = faces[0];

    const point sum = {total[0], total[1], total[2]};
    for (size_t i = 0; i < count; i += LANES)
        if (!lie_along(&faces[i], sum))
            return false;
    const uint32_t packed = pack_normal(sum);
    for (size_t i = 0; i < count; i++)
        state->work->normals[corners[i]] = packed;
    return true;
}

/* The usual case: every triangle is so near the mean that no two can make a crease. */
static bool smooth_as_one(const smoother *state, const wedge *wedges, size_t count) {
    point sum = {0, 0, 0};
    for (size_t i = 0; i < count; i++)
        sum = point_madd(sum, wedges[i].normal, wedges[i].weight);
    const float least = state->cos_half_crease * sqrtf(point_dot(sum, sum));
    for (size_t i = 0; i < count; i++)
        if (!(point_dot(sum, wedges[i].normal) > least) || wedges[i].smoothing != wedges[0].smoothing ||
            wedges[i].smoothing == SMOOTH_NEVER)
            return false;
    const uint32_t packed = pack_normal(sum);
    for (size_t i = 0; i < count; i++)
        state->work->normals[wedges[i].corner] = packed;
    return true;
}

/* Makes the wedge point straight at the head of its fan, and returns that. */
static wedge *find_leader(wedge *wedges, wedge *from) {
    wedge *head = from;
    float sign = 1;
    for (; head != &wedges[head->leader]; head = &wedges[head->leader])
        sign *= head->sign;
    while (from != head) {
        wedge *next = &wedges[from->leader];
        const float next_sign = sign * from->sign;
        from->leader = head->leader;
        from->sign = sign;
        from = next;
        sign = next_sign;
    }
    return head;
}

static void join_across_edge(const smoother *state, wedge *wedges, uint32_t spoke_a, uint32_t spoke_b) {
    wedge *a = &wedges[spoke_a / 2], *b = &wedges[spoke_b / 2];
    if (a->smoothing != b->smoothing || a->smoothing == SMOOTH_NEVER)
        return;
    /* Triangles that are wound alike run along their shared edge in opposite directions. */
    const float sign = (spoke_a ^ spoke_b) & 1 ? 1 : -1;
    if (a->smoothing == SMOOTH_BY_ANGLE && sign * point_dot(a->normal, b->normal) < state->cos_crease)
        return;
    const wedge *head_a = find_leader(wedges, a);
    wedge *head_b = find_leader(wedges, b);
    if (head_a == head_b)
        return;
    head_b->sign = sign * a->sign * b->sign;
    head_b->leader = head_a->leader;
}

/* Fills `spokes` with the two edges of every wedge, equal edges side by side. It has room for
 * as many again. */
static void sort_spokes(const smoother *state, const wedge *wedges, uint32_t count, uint64_t *spokes) {
    for (uint32_t i = 0; i < 2 * count; i++)
        spokes[i] = (uint64_t)vertex_of(state->work, corner_after(wedges[i / 2].corner, 1 + i % 2)) << 32 | i;
    sort_by_upper_half(spokes, spokes + 2 * (size_t)count, 2 * (size_t)count);
}

static void smooth_in_fans(const smoother *state, wedge *wedges, uint32_t count, uint64_t *spokes) {
    sort_spokes(state, wedges, count, spokes);
    for (size_t i = 0; i < 2 * (size_t)count; i++)
        for (size_t j = i + 1;
             j < min_size(2 * (size_t)count, i + MOST_FACES_ON_EDGE) && spokes[i] >> 32 == spokes[j] >> 32;
             j++)
            join_across_edge(state, wedges, (uint32_t)spokes[i], (uint32_t)spokes[j]);
    for (wedge *w = wedges; w < wedges + count; w++) {
        wedge *head = find_leader(wedges, w);
        head->sum = point_madd(head->sum, w->normal, w->sign * w->weight);
    }
    for (const wedge *w = wedges; w < wedges + count; w++) {
        const point mean = point_scale(wedges[w->leader].sum, w->sign);
        /* At the tip of a cone every edge is gentle, yet the mean suits no triangle. */
        const float least =
            w->smoothing == SMOOTH_BY_ANGLE ? state->cos_crease * sqrtf(point_dot(mean, mean)) : 0;
        state->work->normals[w->corner] = pack_normal(point_dot(mean, w->normal) > least ? mean : w->normal);
    }
}

/* Returns the number of wedges at the vertex, or 0 if memory ran out. */
static uint32_t load_wedges(smoother *state, scratch *buffers, size_t vertex) {
    const uint32_t first = state->starts[vertex], count = state->starts[vertex + 1] - first;
    if (!ARRAY_RESERVE(&buffers->wedges, count) || !ARRAY_RESERVE(&buffers->spokes, 4 * (size_t)count)) {
        state->failed = true;
        return 0;
    }
    for (uint32_t i = 0; i < count; i++)
        buffers->wedges.items[i] = wedge_at(state, state->corners[first + i], i);
    return count;
}

static void free_scratch(scratch *buffers) {
    free(buffers->wedges.items);
    free(buffers->spokes.items);
}

static void smooth_vertices(void *context, range vertices, size_t worker) {
    (void)worker;
    smoother *state = context;
    scratch buffers = {0};
    /* Unless the crease is under five degrees, faces within two of their mean cannot make one. */
    const bool flat_is_smooth = !state->smoothing && state->cos_half_crease < 0.999f;
    for (size_t vertex = vertices.begin; vertex < vertices.end; vertex++) {
        if (flat_is_smooth && smooth_as_flat(state, vertex))
            continue;
        const uint32_t count = load_wedges(state, &buffers, vertex);
        if (count && !smooth_as_one(state, buffers.wedges.items, count))
            smooth_in_fans(state, buffers.wedges.items, count, buffers.spokes.items);
    }
    free_scratch(&buffers);
}

/* A machined part is made of flat faces and strips, so many of its edges do not bend at all. */
static double choose_crease_angle(smoother *state) {
    scratch buffers = {0};
    size_t edges = 0, flat = 0, sharp = 0;
    const size_t vertices = state->work->point_count;
    for (size_t vertex = 0; vertex < vertices; vertex += vertices / SURVEY_SIZE + 1) {
        const uint32_t count = load_wedges(state, &buffers, vertex);
        if (!count)
            continue;

        const uint64_t *spokes = buffers.spokes.items;
        sort_spokes(state, buffers.wedges.items, count, buffers.spokes.items);
        for (size_t i = 1; i < 2 * (size_t)count; i++) {
            if (spokes[i] >> 32 != spokes[i - 1] >> 32)
                continue;
            const float bend = fabsf(point_dot(buffers.wedges.items[(uint32_t)spokes[i] / 2].normal,
                                               buffers.wedges.items[(uint32_t)spokes[i - 1] / 2].normal));
            edges++;
            flat += bend > COPLANAR_COSINE;
            sharp += bend < SHARP_COSINE;
        }
    }
    free_scratch(&buffers);
    /* Splitting planar quads makes one edge in three flat, so under one in twelve rules that out. A mesh with
     * few edges, or with one in eight sharp, is meant to look faceted. */
    const bool organic = edges > 1000 && 12 * flat < edges && 8 * sharp < edges;
    return organic ? ORGANIC_CREASE : MACHINED_CREASE;
}

/* Counts the corners at each vertex, or once there is room for them, lists them. Every job reads them all and
 * takes those of its own vertices, so that none needs a lock. */
static inline void visit_corners(const smoother *state, range vertices, bool listing) {
    const mesh_source *source = state->work->source;
    const uint32_t *positions = source->corners.items, *welded = state->work->welded;
    uint32_t *starts = state->starts, *corners = state->corners;
    for (size_t r = source->runs.count; r-- > 0;) {
        if (source->runs.items[r].kind != RASTRA_TRIANGLES)
            continue;
        const size_t first = 3 * (size_t)source->runs.items[r].first;
#pragma GCC unroll 3
        for (size_t i = 3 * source_run_end(source, r); i-- > first;) {
            const size_t vertex = welded ? welded[positions[i]] : positions[i];
            if (vertex - vertices.begin >= vertices.end - vertices.begin)
                continue;
            if (listing)
                corners[--starts[vertex]] = (uint32_t)i;
            else
                starts[vertex]++;
        }
    }
}

static void count_own_corners(void *context, range vertices, size_t worker) {
    (void)worker;
    visit_corners(context, vertices, false);
}

static void list_own_corners(void *context, range vertices, size_t worker) {
    (void)worker;
    visit_corners(context, vertices, true);
}

static bool list_corners(smoother *state) {
    pool *workers = state->work->options->workers;
    const size_t vertices = state->work->point_count;
    const size_t share =
        max_size(divide_up(vertices, min_size(pool_size(workers), 4)), 8 * (size_t)VERTICES_PER_JOB);
    state->starts = NEW_ZEROED(uint32_t, vertices + 1);
    if (!state->starts)
        return false;
    pool_run_ranges(workers, vertices, share, count_own_corners, state);
    for (size_t vertex = 0; vertex < vertices; vertex++)
        state->starts[vertex + 1] += state->starts[vertex];
    state->corners = NEW(uint32_t, state->work->source->corners.count);
    if (state->corners)
        pool_run_ranges(workers, vertices, share, list_own_corners, state);
    return state->corners;
}

static bool list_smoothing(smoother *state) {
    const mesh_source *source = state->work->source;
    bool grouped = false;
    for (size_t r = 0; r < source->runs.count; r++)
        grouped |= source->runs.items[r].smoothing != SMOOTH_BY_ANGLE;
    if (!grouped)
        return true;
    state->smoothing = NEW(uint32_t, source_primitive_count(source));
    for (size_t r = 0; state->smoothing && r < source->runs.count; r++)
        for (size_t i = source->runs.items[r].first; i < source_run_end(source, r); i++)
            state->smoothing[i] = source->runs.items[r].smoothing;
    return state->smoothing;
}

bool compute_normals(build *work) {
    smoother state = {.work = work};
    work->normals = NEW(uint32_t, work->source->corners.count);
    const bool ready = work->normals && list_corners(&state) && list_smoothing(&state);
    if (ready) {
        const double crease =
            work->options->crease_angle > 0 ? work->options->crease_angle : choose_crease_angle(&state);
        state.cos_crease = (float)exact_cos(crease);
        state.cos_half_crease = (float)exact_cos(crease / 2);
        pool_run_ranges(work->options->workers, work->point_count, VERTICES_PER_JOB, smooth_vertices, &state);
    }
    free(state.starts);
    free(state.corners);
    free(state.smoothing);
    return ready && !state.failed;
}
