/* Decides, for each triangle, whether the source's own normals will do. */
#include "geometry/build.h"

/* A normal within 17 degrees of its triangle's plane is no normal of that triangle. */
#define SIDEWAYS_COSINE 0.3
enum {
    SURVEY_SIZE = 1024, /* a sample this large gives a share to within three per cent */
    TRIANGLES_PER_JOB = 8192
};

/* True if over a fifth of the source's normals lie almost in their triangles, as when all are the same. */
static bool normals_make_no_sense(const build *work) {
    const size_t count = source_primitive_count(work->source), step = count / SURVEY_SIZE + 1;
    size_t sampled = 0, sideways = 0;
    for (size_t triangle = 0; triangle < count; triangle += step) {
        const float *normal = usable_normal(work, 3 * triangle);
        const vec3 face = vec3_normalize(build_face(work, triangle));
        if (!normal || vec3_is_zero(face))
            continue;
        sampled++;
        sideways += fabs(vec3_dot(face, vec3_normalize(vec3_from_floats(normal)))) < SIDEWAYS_COSINE;
    }
    return 5 * sideways > sampled;
}

static inline normal_origin origin_of_normals(const build *work, const uint32_t *indices, size_t triangle) {
    const float *values = work->source->attributes[ATTRIBUTE_NORMAL].values.items;
    const size_t value_count = source_value_count(work->source, ATTRIBUTE_NORMAL), first = 3 * triangle;
    point sum = {0, 0, 0};
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++) {
        const size_t index = indices[first + k];
        if (index >= value_count || !is_usable(&values[3 * index]))
            return NORMAL_COMPUTED;
        sum =
            (point){sum.x + values[3 * index], sum.y + values[3 * index + 1], sum.z + values[3 * index + 2]};
    }
    if (!work->options->repair_normals)
        return NORMAL_GIVEN;
    const point face =
        point_cross(edge_between(work, first, first + 1), edge_between(work, first, first + 2));
    return point_dot(sum, face) < 0 ? NORMAL_REVERSED : NORMAL_GIVEN;
}

static void choose_origins(void *context, range primitives, size_t worker) {
    (void)worker;
    const build *work = context;
    const attribute *normals = &work->source->attributes[ATTRIBUTE_NORMAL];
    const uint32_t *indices = normals->per_vertex ? work->source->corners.items : normals->indices.items;
    const size_t indexed = normals->per_vertex ? primitives.end : normals->indices.count / 3;
    uint8_t *restrict origins = work->origins;
    for (size_t i = primitives.begin; i < primitives.end; i++)
        origins[i] =
            (uint8_t)(i < indexed && !work->ignore_source_normals ? origin_of_normals(work, indices, i)
                                                                  : NORMAL_COMPUTED);
}

bool choose_normals(build *work) {
    const mesh_source *source = work->source;
    work->ignore_source_normals = work->options->repair_normals && normals_make_no_sense(work);
    work->origins = NEW(uint8_t, source_primitive_count(source));
    if (!work->origins)
        return false;
    if (source_value_count(source, ATTRIBUTE_NORMAL))
        pool_run_ranges(work->options->workers, source_primitive_count(source), TRIANGLES_PER_JOB,
                        choose_origins, work);
    else
        memset(work->origins, source->faceted ? NORMAL_GIVEN : NORMAL_COMPUTED,
               source_primitive_count(source));
    for (size_t r = 0; r < source->runs.count; r++) {
        const source_run *run = &source->runs.items[r];
        if (run->kind != RASTRA_TRIANGLES)
            memset(work->origins + run->first, NORMAL_GIVEN, source_run_end(source, r) - run->first);
    }
    return true;
}
