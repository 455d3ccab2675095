#include "geometry/build.h"

#include "geometry/polygon/triangulate.h"
#include "geometry/rig/deformation.h"
#include "geometry/weld.h"

static bool bounds_in_use(const mesh_source *source, box3 *bounds) {
    bool *used = NEW_ZEROED(bool, source->positions.count);
    if (!used)
        return false;
    const uint32_t *corners = source->corners.items;
    for (size_t i = 0, count = source->corners.count; i < count; i++)
        used[corners[i]] = true;
    box3 box = box3_empty();
    for (size_t i = 0; i < source->positions.count; i++) {
        const vec3 p = source->positions.items[i];
        if (used[i] && fabs(p.x) + fabs(p.y) + fabs(p.z) < 1e300)
            box = box3_include(box, p);
    }
    *bounds = box;

    free(used);
    return true;
}

static bool store_points(build *work) {
    box3 bounds;
    work->point_count = work->source->positions.count;
    work->points = NEW(point, work->point_count);
    if (!work->points || !bounds_in_use(work->source, &bounds))
        return false;
    if (box3_is_empty(bounds))
        bounds = (box3){{0, 0, 0}, {0, 0, 0}};
    work->result->to_source = storage_for(bounds);
    const double scale = work->result->to_source.m[0][0];
    const vec3 origin = matrix_column(&work->result->to_source, 3);
    for (size_t i = 0; i < work->point_count; i++) {
        const vec3 p = vec3_scale(vec3_sub(work->source->positions.items[i], origin), 1 / scale);
        work->points[i] =
            vec3_largest(p) < 1e9 ? (point){(float)p.x, (float)p.y, (float)p.z} : (point){NAN, NAN, NAN};
    }
    if (work->options->finds_strays)
        find_strays(work, (box3){vec3_scale(vec3_sub(bounds.min, origin), 1 / scale),
                                 vec3_scale(vec3_sub(bounds.max, origin), 1 / scale)});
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
