#include "geometry/build.h"

#include "geometry/polygon/triangulate.h"
#include "geometry/rig/deformation.h"
#include "geometry/weld.h"

enum { POINTS_PER_JOB = 1 << 15 };

typedef struct point_storer {
    build *work;
    bool *used;  /* by some corner */
    box3 *boxes; /* one for each worker */
    vec3 origin;
    double scale;
} point_storer;

static void bound_used_points(void *context, range points, size_t worker) {
    const point_storer *state = context;
    const vec3 *positions = state->work->source->positions.items;
    box3 box = state->boxes[worker];
    for (size_t i = points.begin; i < points.end; i++) {
        const vec3 p = positions[i];
        if ((!state->used || state->used[i]) && fabs(p.x) + fabs(p.y) + fabs(p.z) < 1e300)
            box = box3_include(box, p);
    }
    state->boxes[worker] = box;
}

static bool bounds_in_use(point_storer *state, box3 *bounds) {
    const mesh_source *source = state->work->source;
    pool *workers = state->work->options->workers;
    state->used = source->all_in_use ? NULL : NEW_ZEROED(bool, source->positions.count);
    state->boxes = NEW(box3, pool_size(workers));
    const bool ok = state->boxes && (state->used || source->all_in_use);
    if (ok) {
        bool *const used = state->used;
        const uint32_t *corners = source->corners.items;
        for (size_t i = 0, count = used ? source->corners.count : 0; i < count; i++)
            used[corners[i]] = true;
        for (size_t i = 0; i < pool_size(workers); i++)
            state->boxes[i] = box3_empty();
        pool_run_ranges(workers, source->positions.count, POINTS_PER_JOB, bound_used_points, state);
        *bounds = box3_empty();
        for (size_t i = 0; i < pool_size(workers); i++)
            *bounds = box3_union(*bounds, state->boxes[i]);
    }
    free(state->used);
    free(state->boxes);
    return ok;
}

static inline vec3 to_stored(const point_storer *state, vec3 position) {
    return vec3_scale(vec3_sub(position, state->origin), state->scale);
}

static void narrow_points(void *context, range points, size_t worker) {
    (void)worker;
    const point_storer state = *(const point_storer *)context;
    const vec3 *from = state.work->source->positions.items;
    point *to = state.work->points;
    for (size_t i = points.begin; i < points.end; i++) {
        const vec3 p = to_stored(&state, from[i]);
        to[i] = vec3_largest(p) < 1e9 ? (point){(float)p.x, (float)p.y, (float)p.z} : (point){NAN, NAN, NAN};
    }
}

static bool store_points(build *work) {
    point_storer state = {.work = work};
    box3 bounds;
    work->point_count = work->source->positions.count;
    work->points = NEW(point, work->point_count + 1);
    if (!work->points || !bounds_in_use(&state, &bounds))
        return false;
    if (box3_is_empty(bounds))
        bounds = (box3){{0, 0, 0}, {0, 0, 0}};
    work->result->to_source = storage_for(bounds);
    state.scale = 1 / work->result->to_source.m[0][0];
    state.origin = matrix_column(&work->result->to_source, 3);
    pool_run_ranges(work->options->workers, work->point_count, POINTS_PER_JOB, narrow_points, &state);
    work->points[work->point_count] = (point){0, 0, 0};
    if (work->options->finds_strays)
        find_strays(work, (box3){to_stored(&state, bounds.min), to_stored(&state, bounds.max)});
    return true;
}

static bool run_steps(build *work, mesh_source *source) {
    if (!triangulate_concave_polygons(source) || !store_points(work) || !choose_normals(work))
        return false;
    const bool computing = memchr(work->origins, NORMAL_COMPUTED, source_primitive_count(source));
    if (computing && !source->welded) {
        work->welded = weld_positions(source);
        if (!work->welded)
            return false;
    }
    ARRAY_FREE(&source->positions);
    const bool deformed = source->influences.count || source->targets.count;
    return (!computing || compute_normals(work)) && partition_into_meshlets(work) && pack_meshlets(work) &&
           (!deformed || deformation_build(work->result, source));
}

geometry *geometry_build(mesh_source *source, const build_options *options) {
    build work = {.source = source, .options = options, .result = NEW_ZEROED(geometry, 1)};
    for (size_t i = 0; work.result && i < source->runs.count; i++)
        work.result->counts[source->runs.items[i].kind] +=
            source_run_end(source, i) - source->runs.items[i].first;
    if (work.result && !run_steps(&work, source)) {
        geometry_free(work.result);
        work.result = NULL;
    }
    free(work.points);
    free(work.welded);
    free(work.normals);
    free(work.origins);
    free(work.order);
    free(work.ranges.items);
    source_free(source);
    return work.result;
}

void geometry_free(geometry *shape) {
    if (!shape)
        return;
    for (size_t i = 0; i < shape->blocks.count; i++)
        free(shape->blocks.items[i]);
    free(shape->blocks.items);
    free(shape->parts.items);
    free(shape->meshlets);
    free(shape->boxes);
    deformation_free(shape->deformation);
    free(shape);
}
