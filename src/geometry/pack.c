/* Gives each meshlet its own copy of the vertices that it uses, with an array for each component. */
#include "geometry/build.h"

#include <stdatomic.h>

enum { FEWEST_PER_JOB = 64, MOST_JOBS = 64, HASH_BITS = 10 };
_Static_assert(1 << HASH_BITS >= 2 * MESHLET_VERTICES, "a vertex set must stay under half full");

/* Corners with equal keys share a vertex. A computed normal stands in the place of its index. */
typedef struct vertex_key {
    source_corner indices;
    normal_origin origin;
} vertex_key;

typedef struct vertex_set {
    vertex_key keys[MESHLET_VERTICES];
    uint16_t slots[1 << HASH_BITS]; /* a vertex's number plus one */
    uint32_t count;
} vertex_set;

typedef ARRAY(float) float_list;

typedef struct packer {
    build *work;
    float_list *drafts; /* for each worker, since the size of a job's vertices is known only at its end */
    size_t meshlets_per_job;
    atomic_bool failed;
} packer;

/* Field by field, since a wider load of what was just stored would stall. */
_Static_assert(INDEXED_ATTRIBUTES == 4, "same_key and pack_primitive name each attribute");
static inline bool same_key(const vertex_key *a, const vertex_key *b) {
    const uint32_t *x = a->indices.attribute, *y = b->indices.attribute;
    return !((a->indices.position ^ b->indices.position) | (x[0] ^ y[0]) | (x[1] ^ y[1]) | (x[2] ^ y[2]) |
             (x[3] ^ y[3]) | (a->origin ^ b->origin));
}

static inline uint32_t find_or_add(vertex_set *set, vertex_key key, const point *points) {
    const uint32_t *attributes = key.indices.attribute;
    /* Any odd multipliers will do. The last is 2^32 over the golden ratio: Fibonacci hashing. */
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

static inline uint32_t index_in_part(const build *work, const submesh *part, attribute_kind kind,
                                     size_t corner_number) {
    return part->component[kind] ? source_index(work->source, kind, corner_number) : NO_INDEX;
}

static uint32_t pack_primitive(const build *work, const submesh *part, size_t primitive, vertex_set *set) {
    const mesh_source *source = work->source;
    uint32_t word = primitive < source->inner_edges.count
                        ? (uint32_t)source->inner_edges.items[primitive] << 3 * CORNER_BITS
                        : 0;
    const normal_origin origin = (normal_origin)work->origins[primitive];
    for (size_t i = 0, at = 3 * primitive; i < 3; i++, at++) {
        const source_corner indices = {
            source->corners.items[at],
            {origin == NORMAL_COMPUTED ? work->normals[at] : index_in_part(work, part, ATTRIBUTE_NORMAL, at),
             index_in_part(work, part, ATTRIBUTE_UV, at), index_in_part(work, part, ATTRIBUTE_UV2, at),
             index_in_part(work, part, ATTRIBUTE_COLOR, at)}};
        word |= find_or_add(set, (vertex_key){indices, origin}, work->points) << CORNER_BITS * i;
    }
    return word;
}

/* A meshlet's primitives lie all over the source. */
static void prefetch_primitives(const build *work, const meshlet_range *stretch) {
    for (size_t i = stretch->first; i < stretch->first + stretch->count; i++) {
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
    const double length = vec3_length(n);
    const double scale = length > 0 ? (key->origin == NORMAL_REVERSED ? -1 : 1) / length : 0;
    return (point){(float)(n.x * scale), (float)(n.y * scale), (float)(n.z * scale)};
}

static void write_vertex(const build *work, const submesh *part, const vertex_key *key, float *to,
                         size_t stride) {
    write_point(to, stride, work->points[key->indices.position]);
    if (part->component[ATTRIBUTE_NORMAL])
        write_point(to + part->component[ATTRIBUTE_NORMAL] * stride, stride, normal_of(work, key));
    for (attribute_kind kind = ATTRIBUTE_UV; kind < ATTRIBUTE_KINDS; kind++) {
        const size_t width = attribute_width(kind);
        const size_t index = kind < INDEXED_ATTRIBUTES ? key->indices.attribute[kind] : key->indices.position;
        for (size_t i = 0; part->component[kind] && i < width; i++)
            to[(part->component[kind] + i) * stride] =
                index == NO_INDEX ? (float)(kind == ATTRIBUTE_COLOR)
                                  : work->source->attributes[kind].values.items[index * width + i];
    }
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
    vertex_set set;
    bool ok = words;
    for (size_t number = ranges.begin; ok && number < ranges.end; number++) {
        const meshlet_range *from = &work->ranges.items[number];
        const submesh *part = &result->parts.items[from->part];
        if (number + 1 < ranges.end)
            prefetch_primitives(work, from + 1);
        memset(set.slots, 0, sizeof set.slots);
        set.count = 0;
        for (size_t i = 0; i < from->count; i++) {
            words[from->count + i] = work->order[from->first + i];
            words[i] = pack_primitive(work, part, words[from->count + i], &set);
        }
        result->meshlets[number] =
            (packed_meshlet){.primitives = words, .vertex_count = set.count, .count = from->count};
        words += 2 * (size_t)from->count;
        const size_t start = vertices.count, size = submesh_components(part) * set.count;
        ok = ARRAY_RESERVE(&vertices, start + size);
        if (!ok)
            break;
        for (size_t i = 0; i < set.count; i++)
            write_vertex(work, part, &set.keys[i], vertices.items + start + i, set.count);
        measure_meshlet(state, number, vertices.items + start, set.count);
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
