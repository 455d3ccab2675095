/* Gives each meshlet its own copy of the vertices that it uses, with an array for each component. */
#include "geometry/packed_normal.h"
#include "geometry/shared_vertices.h"

#include <stdatomic.h>

enum { FEWEST_PER_JOB = 64, MOST_JOBS = 64 };

typedef ARRAY(float) float_list;

typedef struct packer {
    build *work;
    float_list *drafts; /* for each worker, since the size of a job's vertices is known only at its end */
    size_t meshlets_per_job;
    atomic_bool failed;
} packer;

/* A meshlet's primitives lie all over the source, but mostly in runs, so every other one stands
 * for the rest. */
static void prefetch_primitives(const build *work, const meshlet_range *stretch) {
    const attribute *attributes = work->source->attributes;
    for (size_t i = stretch->first; i < stretch->first + stretch->count; i += 2) {
        const size_t at = 3 * (size_t)work->order[i];
        __builtin_prefetch(&work->source->corners.items[at]);
        __builtin_prefetch(&work->origins[work->order[i]]);
        if (work->normals)
            __builtin_prefetch(&work->normals[at]);
        if (attributes[ATTRIBUTE_NORMAL].indices.count > at)
            __builtin_prefetch(&attributes[ATTRIBUTE_NORMAL].indices.items[at]);
        if (attributes[ATTRIBUTE_UV].indices.count > at)
            __builtin_prefetch(&attributes[ATTRIBUTE_UV].indices.items[at]);
    }
}

static void write_point(float *to, size_t stride, point p) {
    to[0] = p.x;
    to[stride] = p.y;
    to[2 * stride] = p.z;
}

static inline point normal_at(const build *work, size_t corner_number) {
    const normal_origin origin = (normal_origin)work->origins[corner_number / 3];
    if (origin == NORMAL_COMPUTED)
        return unpack_normal(work->normals[corner_number]);
    const uint32_t index = source_index(work->source, ATTRIBUTE_NORMAL, corner_number);
    if (index == NO_INDEX)
        return (point){0, 0, 0};
    const float *given = &work->source->attributes[ATTRIBUTE_NORMAL].values.items[3 * (size_t)index];
    return unit_normal(given, origin == NORMAL_REVERSED ? -1 : 1);
}

static void write_attribute(const mesh_source *source, attribute_kind kind, const meshlet_vertices *vertices,
                            float *to) {
    const size_t width = attribute_width(kind), count = vertices->count;
    const float *values = source->attributes[kind].values.items, absent = (float)(kind == ATTRIBUTE_COLOR);
    for (size_t vertex = 0; vertex < count; vertex++) {
        const size_t at = vertices->corners[vertex];
        const size_t index =
            kind < INDEXED_ATTRIBUTES ? source_index(source, kind, at) : source->corners.items[at];
        for (size_t i = 0; i < width; i++)
            to[i * count + vertex] = index == NO_INDEX ? absent : values[index * width + i];
    }
}

static void write_vertices(const build *work, const submesh *part, const meshlet_vertices *vertices,
                           float *to) {
    const size_t count = vertices->count;
    for (size_t i = 0; i < count; i++)
        write_point(to + i, count, build_corner(work, vertices->corners[i]));
    float *normals = to + part->component[ATTRIBUTE_NORMAL] * count;
    for (size_t i = 0; normals != to && i < count; i++)
        write_point(normals + i, count, normal_at(work, vertices->corners[i]));
    for (attribute_kind kind = ATTRIBUTE_UV; kind < ATTRIBUTE_KINDS; kind++)
        if (part->component[kind])
            write_attribute(work->source, kind, vertices, to + part->component[kind] * count);
}

static void measure_meshlet(const packer *state, size_t number, const float *vertices, size_t count) {
    for (size_t axis = 0; axis < 3; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (size_t i = axis * count; i < (axis + 1) * count; i++) {
            low = min_float(low, vertices[i]);
            high = max_float(high, vertices[i]);
        }
        geometry_set_box(state->work->result, number, axis, low, high);
    }
}

static float *keep_vertices(const build *work, range ranges, const float_list *draft) {
    float *kept = NEW(float, draft->count + VECTOR_SLACK);
    if (!kept)
        return NULL;
    memcpy(kept, draft->items, draft->count * sizeof *kept);
    memset(kept + draft->count, 0, VECTOR_SLACK * sizeof *kept);
    for (size_t number = ranges.begin, start = 0; number < ranges.end; number++) {
        packed_meshlet *each = &work->result->meshlets[number];
        each->vertices = kept + start;
        start += submesh_components(&work->result->parts.items[work->ranges.items[number].part]) *
                 each->vertex_count;
    }
    return kept;
}

/* The meshlets of one job share a block of words and a block of vertices. */
static void pack_range(void *context, range ranges, size_t worker) {
    packer *state = context;
    const build *work = state->work;
    geometry *result = work->result;
    const meshlet_range *first = &work->ranges.items[ranges.begin],
                        *last = &work->ranges.items[ranges.end - 1];
    const size_t primitives = last->first + last->count - first->first;
    const size_t job = ranges.begin / state->meshlets_per_job;
    uint32_t *words = NEW_ZEROED(uint32_t, 2 * primitives + VECTOR_SLACK);
    result->blocks.items[2 * job] = words;
    float_list vertices = state->drafts[worker];
    vertices.count = 0;
    meshlet_vertices shared;
    bool ok = words;
    for (size_t number = ranges.begin; ok && number < ranges.end; number++) {
        const meshlet_range *from = &work->ranges.items[number];
        const submesh *part = &result->parts.items[from->part];
        if (number + 1 < ranges.end)
            prefetch_primitives(work, from + 1);
        share_vertices(work, from, &shared, words);
        memcpy(words + from->count, work->order + from->first, from->count * sizeof *words);
        result->meshlets[number] = (packed_meshlet){
            .primitives = words, .vertex_count = (uint32_t)shared.count, .count = from->count};
        words += 2 * (size_t)from->count;
        const size_t start = vertices.count, size = submesh_components(part) * shared.count;
        ok = ARRAY_RESERVE(&vertices, start + size);
        if (!ok)
            break;
        write_vertices(work, part, &shared, vertices.items + start);
        measure_meshlet(state, number, vertices.items + start, shared.count);
        vertices.count += size;
    }
    state->drafts[worker] = vertices;
    result->blocks.items[2 * job + 1] = ok ? keep_vertices(work, ranges, &vertices) : NULL;
    if (!result->blocks.items[2 * job + 1])
        state->failed = true;
}

static bool run_jobs(packer *state) {
    pool *workers = state->work->options->workers;
    state->drafts = NEW_ZEROED(float_list, pool_size(workers));
    if (!state->drafts)
        return false;
    pool_run_ranges(workers, state->work->ranges.count, state->meshlets_per_job, pack_range, state);
    for (size_t i = 0; i < pool_size(workers); i++)
        free(state->drafts[i].items);
    free(state->drafts);
    return !state->failed;
}

/* A part has the attributes that any of its primitives has. */
static void choose_components(const build *work, submesh *part, const meshlet_range *ranges) {
    const size_t first = ranges[0].first;
    const size_t end = ranges[part->meshlet_count - 1].first + ranges[part->meshlet_count - 1].count;
    size_t next = 3;
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++) {
        bool present = kind == ATTRIBUTE_NORMAL && part->kind == RASTRA_TRIANGLES && !work->source->faceted;
        for (size_t i = first; !present && i < end && work->source->attributes[kind].values.count; i++) {
            const size_t at = 3 * (size_t)work->order[i];
            present = kind == ATTRIBUTE_NORMAL ? usable_normal(work, at) != NULL
                                               : source_index(work->source, kind, at) != NO_INDEX;
        }
        part->component[kind] = present ? (uint8_t)next : 0;
        next += present ? attribute_width(kind) : 0;
    }
}

static void summarise_part(submesh *part) {
    part->spacing = submesh_spacing(part);
    submesh_fit_bounds(part);
    for (size_t i = 0; part->component[ATTRIBUTE_COLOR] && i < part->meshlet_count; i++) {
        const float *alpha = meshlet_component(&part->meshlets[i], part->component[ATTRIBUTE_COLOR] + 3u);
        for (size_t v = 0; v < part->meshlets[i].vertex_count; v++)
            part->has_vertex_alpha |= alpha[v] < 1;
    }
}

bool pack_meshlets(build *work) {
    geometry *result = work->result;
    /* A large mesh gets large blocks, which can have huge pages. */
    packer state = {.work = work,
                    .meshlets_per_job = max_size(FEWEST_PER_JOB, divide_up(work->ranges.count, MOST_JOBS))};
    const size_t blocks = 2 * divide_up(work->ranges.count, state.meshlets_per_job);
    result->meshlet_count = work->ranges.count;
    result->meshlets = NEW(packed_meshlet, work->ranges.count);
    result->boxes = NEW_ZEROED(float, 6 * geometry_box_stride(result));
    if (!result->meshlets || !result->boxes || !ARRAY_RESIZE(&result->blocks, blocks))
        return false;
    for (size_t i = 0; i < blocks; i++)
        result->blocks.items[i] = NULL;
    for (size_t i = 0, first = 0; i < result->parts.count; first += result->parts.items[i++].meshlet_count) {
        submesh *part = &result->parts.items[i];
        geometry_link_part(result, part, first);
        choose_components(work, part, work->ranges.items + first);
    }
    if (!run_jobs(&state))
        return false;
    for (size_t i = 0; i < result->parts.count; i++)
        summarise_part(&result->parts.items[i]);
    return true;
}
