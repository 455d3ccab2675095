/* Gives each cluster its own copy of the vertices that it uses, with an array for each component. */
#include "geometry/build.h"

#include <stdatomic.h>

enum { FEWEST_PER_JOB = 64, MOST_JOBS = 64, HASH_BITS = 10 };

/* Corners with equal keys share a vertex. A computed normal stands in the place of its index. */
typedef struct vertex_key {
    corner indices;
    normal_origin origin;
} vertex_key;

typedef struct vertex_set {
    vertex_key keys[CLUSTER_VERTICES];
    uint16_t slots[1 << HASH_BITS]; /* a vertex's number plus one */
    uint32_t count;
} vertex_set;

typedef ARRAY(float) float_list;

typedef struct packer {
    build *work;
    float_list *drafts; /* for each worker, since the size of a job's vertices is known only at its end */
    size_t box_stride, clusters_per_job;
    atomic_bool failed;
} packer;

/* Field by field, since a wider load of what was just stored would stall. */
static inline bool same_key(const vertex_key *a, const vertex_key *b) {
    const uint32_t *x = a->indices.attribute, *y = b->indices.attribute;
    return !((a->indices.position ^ b->indices.position) | (x[0] ^ y[0]) | (x[1] ^ y[1]) | (x[2] ^ y[2]) |
             (x[3] ^ y[3]) | (a->origin ^ b->origin));
}

static inline uint32_t find_or_add(vertex_set *set, vertex_key key, const point *points) {
    const uint32_t *attributes = key.indices.attribute;
    const uint32_t mixed = key.indices.position + 0x632be5ab * attributes[ATTRIBUTE_NORMAL] +
                           0x85157af5 * attributes[ATTRIBUTE_UV] + 0x2545f491 * attributes[ATTRIBUTE_COLOR];
    uint32_t slot = mixed * 0x9e3779b9 >> (32 - HASH_BITS);
    for (; set->slots[slot]; slot = (slot + 1) % (1 << HASH_BITS))
        if (same_key(&set->keys[set->slots[slot] - 1], &key))
            return set->slots[slot] - 1u;
    __builtin_prefetch(&points[key.indices.position]);
    set->keys[set->count] = key;
    set->slots[slot] = (uint16_t)++set->count;
    return set->count - 1;
}

static inline uint32_t index_in_part(const build *work, const part *in, attribute_kind kind,
                                     size_t corner_number) {
    return in->component[kind] ? source_index(work->source, kind, corner_number) : NO_INDEX;
}

static uint32_t pack_primitive(const build *work, const part *in, size_t primitive, vertex_set *set) {
    const mesh_source *source = work->source;
    uint32_t word = primitive < source->inner_edges.count
                        ? (uint32_t)source->inner_edges.items[primitive] << 3 * CORNER_BITS
                        : 0;
    const normal_origin origin = (normal_origin)work->origins[primitive];
    for (size_t i = 0, at = 3 * primitive; i < 3; i++, at++) {
        const corner indices = {
            source->corners.items[at],
            {origin == NORMAL_COMPUTED ? work->normals[at] : index_in_part(work, in, ATTRIBUTE_NORMAL, at),
             index_in_part(work, in, ATTRIBUTE_UV, at), index_in_part(work, in, ATTRIBUTE_UV2, at),
             index_in_part(work, in, ATTRIBUTE_COLOR, at)}};
        word |= find_or_add(set, (vertex_key){indices, origin}, work->points) << CORNER_BITS * i;
    }
    return word;
}

/* A cluster's primitives lie all over the source. */
static void prefetch_primitives(const build *work, const cut *of) {
    for (size_t i = of->first; i < of->first + of->count; i++) {
        __builtin_prefetch(&work->source->corners.items[3 * (size_t)work->order[i]]);
        __builtin_prefetch(&work->origins[work->order[i]]);
        if (work->normals)
            __builtin_prefetch(&work->normals[3 * (size_t)work->order[i]]);
        for (const attribute *each = work->source->attributes;
             each < work->source->attributes + ATTRIBUTE_COLOR; each++)
            if (each->indices.count > 3 * (size_t)work->order[i])
                __builtin_prefetch(&each->indices.items[3 * (size_t)work->order[i]]);
    }
}

static void write_point(float *to, size_t stride, point p) {
    to[0] = p.x;
    to[stride] = p.y;
    to[2 * stride] = p.z;
}

static point normal_of(const build *work, const vertex_key *key) {
    const uint32_t index = key->indices.attribute[ATTRIBUTE_NORMAL];
    if (key->origin == NORMAL_COMPUTED)
        return unpack_normal(index);
    if (index == NO_INDEX)
        return (point){0, 0, 0};
    const vec3 n =
        vec3_from_floats(&work->source->attributes[ATTRIBUTE_NORMAL].values.items[3 * (size_t)index]);
    const double length = vec3_length(n),
                 scale = length > 0 ? (key->origin == NORMAL_REVERSED ? -1 : 1) / length : 0;
    return (point){(float)(n.x * scale), (float)(n.y * scale), (float)(n.z * scale)};
}

static void write_vertex(const build *work, const part *in, const vertex_key *key, float *to, size_t stride) {
    write_point(to, stride, work->points[key->indices.position]);
    if (in->component[ATTRIBUTE_NORMAL])
        write_point(to + in->component[ATTRIBUTE_NORMAL] * stride, stride, normal_of(work, key));
    for (attribute_kind kind = ATTRIBUTE_UV; kind < ATTRIBUTE_KINDS; kind++) {
        const size_t width = attribute_width(kind), index = key->indices.attribute[kind];
        for (size_t i = 0; in->component[kind] && i < width; i++)
            to[(in->component[kind] + i) * stride] =
                index == NO_INDEX ? (float)(kind == ATTRIBUTE_COLOR)
                                  : work->source->attributes[kind].values.items[index * width + i];
    }
}

static size_t component_count(const part *in) {
    size_t count = 3;
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++)
        count += in->component[kind] ? attribute_width(kind) : 0;
    return count;
}

static void measure_cluster(const packer *state, size_t number, const float *vertices, size_t count) {
    float *boxes = state->work->result->boxes + number;
    for (size_t axis = 0; axis < 3; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (size_t i = axis * count; i < (axis + 1) * count; i++) {
            low = min_float(low, vertices[i]);
            high = max_float(high, vertices[i]);
        }
        const float center = (low + high) / 2;
        boxes[axis * state->box_stride] = center;
        boxes[(3 + axis) * state->box_stride] = max_float(high - center, center - low) * 1.000001f;
    }
}

static float *keep_vertices(const build *work, range cuts, const float_list *draft) {
    float *kept = NEW(float, draft->count + VECTOR_SLACK);
    if (!kept)
        return NULL;
    memcpy(kept, draft->items, draft->count * sizeof *kept);
    memset(kept + draft->count, 0, VECTOR_SLACK * sizeof *kept);
    for (size_t number = cuts.begin, start = 0; number < cuts.end; number++) {
        cluster *each = &work->result->clusters[number];
        each->vertices = kept + start;
        start +=
            component_count(&work->result->parts.items[work->cuts.items[number].part]) * each->vertex_count;
    }
    return kept;
}

/* The clusters of one job share a block of words and a block of vertices. */
static void pack_range(void *context, range cuts, size_t worker) {
    packer *state = context;
    const build *work = state->work;
    geometry *result = work->result;
    const cut *first = &work->cuts.items[cuts.begin], *last = &work->cuts.items[cuts.end - 1];
    const size_t primitives = last->first + last->count - first->first,
                 job = cuts.begin / state->clusters_per_job;
    uint32_t *words = NEW_ZEROED(uint32_t, 2 * primitives + VECTOR_SLACK);
    result->blocks.items[2 * job] = words;
    float_list vertices = state->drafts[worker];
    vertices.count = 0;
    vertex_set set;
    bool ok = words;
    for (size_t number = cuts.begin; ok && number < cuts.end; number++) {
        const cut *from = &work->cuts.items[number];
        const part *in = &result->parts.items[from->part];
        if (number + 1 < cuts.end)
            prefetch_primitives(work, from + 1);
        memset(set.slots, 0, sizeof set.slots);
        set.count = 0;
        for (size_t i = 0; i < from->count; i++) {
            words[from->count + i] = work->order[from->first + i];
            words[i] = pack_primitive(work, in, words[from->count + i], &set);
        }
        result->clusters[number] =
            (cluster){.primitives = words, .vertex_count = set.count, .count = from->count};
        words += 2 * (size_t)from->count;
        const size_t start = vertices.count, size = component_count(in) * set.count;
        ok = ARRAY_RESERVE(&vertices, start + size);
        if (!ok)
            break;
        for (size_t i = 0; i < set.count; i++)
            write_vertex(work, in, &set.keys[i], vertices.items + start + i, set.count);
        measure_cluster(state, number, vertices.items + start, set.count);
        vertices.count += size;
    }
    state->drafts[worker] = vertices;
    result->blocks.items[2 * job + 1] = ok ? keep_vertices(work, cuts, &vertices) : NULL;
    if (!result->blocks.items[2 * job + 1])
        state->failed = true;
}

static bool run_jobs(packer *state) {
    pool *workers = state->work->options->workers;
    state->drafts = NEW_ZEROED(float_list, pool_size(workers));
    if (!state->drafts)
        return false;
    pool_run_ranges(workers, state->work->cuts.count, state->clusters_per_job, pack_range, state);
    for (size_t i = 0; i < pool_size(workers); i++)
        free(state->drafts[i].items);
    free(state->drafts);
    return !state->failed;
}

/* A part has the attributes that any of its primitives has. */
static void choose_components(const build *work, part *in, const cut *cuts) {
    const size_t first = cuts[0].first,
                 end = cuts[in->cluster_count - 1].first + cuts[in->cluster_count - 1].count;
    size_t next = 3;
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++) {
        bool present = kind == ATTRIBUTE_NORMAL && in->kind == RASTRA_TRIANGLES;
        for (size_t i = first; !present && i < end && work->source->attributes[kind].values.count; i++) {
            const size_t at = 3 * (size_t)work->order[i];
            present = kind == ATTRIBUTE_NORMAL ? usable_normal(work, at) != NULL
                                               : source_index(work->source, kind, at) != NO_INDEX;
        }
        in->component[kind] = present ? (uint8_t)next : 0;
        next += present ? attribute_width(kind) : 0;
    }
}

static void summarise_part(part *in) {
    in->bounds = box3_empty();
    for (size_t i = 0; i < in->cluster_count; i++) {
        const vec3 center = {in->center[0][i], in->center[1][i], in->center[2][i]};
        const vec3 half_size = {in->half_size[0][i], in->half_size[1][i], in->half_size[2][i]};
        in->bounds = box3_union(in->bounds, (box3){vec3_sub(center, half_size), vec3_add(center, half_size)});
        if (!in->component[ATTRIBUTE_COLOR])
            continue;
        const float *alpha = cluster_component(&in->clusters[i], in->component[ATTRIBUTE_COLOR] + 3u);
        for (size_t v = 0; v < in->clusters[i].vertex_count; v++)
            in->has_vertex_alpha |= alpha[v] < 1;
    }
}

bool pack_clusters(build *work) {
    geometry *result = work->result;
    /* A large mesh gets large blocks, which can have huge pages. */
    packer state = {.work = work,
                    .box_stride = work->cuts.count + VECTOR_SLACK,
                    .clusters_per_job = max_size(FEWEST_PER_JOB, divide_up(work->cuts.count, MOST_JOBS))};
    const size_t blocks = 2 * divide_up(work->cuts.count, state.clusters_per_job);
    result->clusters = NEW(cluster, work->cuts.count);
    result->boxes = NEW_ZEROED(float, 6 * state.box_stride);
    if (!result->clusters || !result->boxes || !ARRAY_RESIZE(&result->blocks, blocks))
        return false;
    for (size_t i = 0; i < blocks; i++)
        result->blocks.items[i] = NULL;
    for (size_t i = 0, first = 0; i < result->parts.count; first += result->parts.items[i++].cluster_count) {
        part *in = &result->parts.items[i];
        in->clusters = result->clusters + first;
        for (size_t axis = 0; axis < 3; axis++) {
            in->center[axis] = result->boxes + axis * state.box_stride + first;
            in->half_size[axis] = result->boxes + (3 + axis) * state.box_stride + first;
        }
        choose_components(work, in, work->cuts.items + first);
    }
    if (!run_jobs(&state))
        return false;
    for (size_t i = 0; i < result->parts.count; i++)
        summarise_part(&result->parts.items[i]);
    return true;
}
