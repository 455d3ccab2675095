#include "geometry/rig/deformation.h"

#include "base/search.h"

typedef struct row_builder {
    const mesh_source *source;
    deformation *made;
    float position_scale;
    size_t *row_of_target; /* for each component of each, as the next */
    uint32_t *first_moves; /* for each vertex, among `moves`, plus one */
    ARRAY(struct sparse_move) moves;
    size_t *row_of_joint;                /* the start of its latest row, plus one */
    uint32_t vertices[MESHLET_VERTICES]; /* the meshlet's, as the source numbers them */
    size_t count, first_value;
    ARRAY(uint32_t) dense_targets;
} row_builder;

/* One of the offsets that sparse targets give to a vertex. */
typedef struct sparse_move {
    uint32_t target, entry, next;
} sparse_move;

static void find_vertices(row_builder *work, const packed_meshlet *meshlet) {
    work->count = meshlet->vertex_count;
    for (size_t i = 0; i < meshlet->count; i++)
        for (int k = 0; k < 3; k++)
            work->vertices[primitive_corner(meshlet->primitives[i], k)] =
                work->source->corners.items[3 * (size_t)meshlet_source_numbers(meshlet)[i] + (size_t)k];
}

/* All zero, as is the slack behind it. NULL if memory ran out. */
static float *add_row(row_builder *work, uint32_t number, size_t component) {
    deformation *made = work->made;
    const size_t start = made->values.count;
    if (!ARRAY_RESERVE(&made->values, start + work->count + VECTOR_SLACK) ||
        !ARRAY_PUSH(&made->rows, (deformation_row){number, (uint32_t)component, start}))
        return NULL;
    made->values.count += work->count;
    return memset(&made->values.items[start], 0, (work->count + VECTOR_SLACK) * sizeof(float));
}

/* `latest` is the start of that row, plus one. It may still be of an earlier meshlet. NULL if memory ran out.
 */
static float *find_row(row_builder *work, size_t *latest, uint32_t number, size_t component) {
    if (*latest > work->first_value)
        return &work->made->values.items[*latest - 1];
    *latest = work->made->values.count + 1;
    return add_row(work, number, component);
}

static bool add_offsets(row_builder *work, const submesh *part, size_t number, size_t entry, size_t vertex) {
    const morph_offsets *target = &work->source->targets.items[number];
    const bool positions = target->kind == MORPH_POSITIONS;
    const size_t width = positions ? 3 : attribute_width(target->kind);
    const size_t first = positions ? 0 : part->component[target->kind];
    for (size_t axis = 0; axis < width && (positions || first); axis++) {
        const float offset = target->values[entry * width + axis];
        if (offset == 0 || !isfinite(offset))
            continue;
        float *row = find_row(work, &work->row_of_target[4 * number + axis], target->number, first + axis);
        if (!row)
            return false;
        row[vertex] = positions ? offset * work->position_scale : offset;
    }
    return true;
}

static int compare_rows(const void *first, const void *second) {
    const deformation_row *a = first, *b = second;
    return a->number != b->number ? (a->number < b->number ? -1 : 1) : a->component < b->component ? -1 : 1;
}

/* The rows are sorted, so that a vertex that two meshlets share gets the same sum in both. */
static bool add_target_rows(row_builder *work, const submesh *part) {
    const size_t first_row = work->made->rows.count;
    bool ok = true;
    for (size_t k = 0; k < work->dense_targets.count; k++)
        for (size_t i = 0; ok && i < work->count; i++)
            ok = add_offsets(work, part, work->dense_targets.items[k], work->vertices[i], i);
    for (size_t i = 0; work->moves.count && i < work->count; i++)
        for (uint32_t at = work->first_moves[work->vertices[i]]; ok && at;
             at = work->moves.items[at - 1].next)
            ok =
                add_offsets(work, part, work->moves.items[at - 1].target, work->moves.items[at - 1].entry, i);

    if (work->made->rows.count > first_row)
        qsort(&work->made->rows.items[first_row], work->made->rows.count - first_row, sizeof(deformation_row),
              compare_rows);
    return ok;
}

static bool list_moves(row_builder *work) {
    const mesh_source *source = work->source;
    bool ok = true;
    for (uint32_t number = 0; ok && number < source->targets.count; number++) {
        const morph_offsets *target = &source->targets.items[number];
        if (!target->vertices)
            ok = ARRAY_PUSH(&work->dense_targets, number);
        for (uint32_t i = 0; ok && target->vertices && i < target->count; i++) {
            uint32_t *first = &work->first_moves[target->vertices[i]];
            ok = ARRAY_PUSH(&work->moves, (sparse_move){number, i, *first});
            *first = (uint32_t)work->moves.count;
        }
    }
    return ok;
}

static bool add_weight(row_builder *work, uint32_t number, size_t vertex, float weight) {
    float *row = find_row(work, &work->row_of_joint[number], number, 0);
    if (row)
        row[vertex] += weight;
    return row;
}

static bool counts(joint_weight influence) {
    return influence.weight > 0 && influence.weight < 1e30f;
}

/* Weights that were rounded, or never normalized, are made to add up to 1. */
static bool add_joint_rows(row_builder *work) {
    const size_t each = work->source->influences_per_vertex;
    const deformation *made = work->made;
    for (size_t i = 0; each && i < work->count; i++) {
        const joint_weight *own = &work->source->influences.items[work->vertices[i] * each];
        double sum = 0;
        for (size_t k = 0; k < each; k++)
            sum += counts(own[k]) ? own[k].weight : 0;
        if (sum == 0 && !add_weight(work, 0, i, 1))
            return false;
        for (size_t k = 0; k < each; k++) {
            if (!counts(own[k]))
                continue;
            const size_t place = count_below(made->joints.items, made->joints.count, own[k].joint);
            if (!add_weight(work, (uint32_t)place + 1, i, (float)(own[k].weight / sum)))
                return false;
        }
    }
    return true;
}

static bool add_meshlet(row_builder *work, const submesh *part, const packed_meshlet *meshlet) {
    row_range rows = {.targets = work->made->rows.count};
    find_vertices(work, meshlet);
    work->first_value = work->made->values.count;
    if (!add_target_rows(work, part))
        return false;
    rows.joints = work->made->rows.count;
    return add_joint_rows(work) && ARRAY_PUSH(&work->made->ranges, rows);
}

/* A skin may have far more joints than one mesh uses. */
static bool list_joints(deformation *made, const mesh_source *source) {
    for (size_t i = 0; i < source->influences.count; i++) {
        const uint32_t used = source->influences.items[i].joint;
        const size_t count = made->joints.count, place = count_below(made->joints.items, count, used);
        if (!counts(source->influences.items[i]) || (place < count && made->joints.items[place] == used))
            continue;
        if (!ARRAY_PUSH(&made->joints, used))
            return false;

        memmove(&made->joints.items[place + 1], &made->joints.items[place], (count - place) * sizeof used);
        made->joints.items[place] = used;
        made->joint_count = made->joints.items[count] + 1;
    }
    return true;
}

/* The positions are gone by now. */
static size_t vertex_count(const mesh_source *source) {
    size_t count = 0;
    for (size_t i = 0; i < source->corners.count; i++)
        count = max_size(count, source->corners.items[i] + (size_t)1);
    for (const morph_offsets *each = source->targets.items;
         each < source->targets.items + source->targets.count; each++)
        for (size_t i = 0; each->vertices && i < each->count; i++)
            count = max_size(count, each->vertices[i] + (size_t)1);
    return count;
}

bool deformation_build(geometry *shape, const mesh_source *source) {
    deformation *made = shape->deformation = NEW_ZEROED(deformation, 1);
    if (!made || !list_joints(made, source))
        return false;
    for (size_t i = 0; i < source->targets.count; i++)
        made->target_count = (uint32_t)max_size(made->target_count, source->targets.items[i].number + 1u);

    row_builder work = {.source = source,
                        .made = made,
                        .position_scale = (float)(1 / shape->to_source.m[0][0]),
                        .row_of_joint = NEW_ZEROED(size_t, made->joints.count + 1),
                        .row_of_target = NEW_ZEROED(size_t, 4 * source->targets.count),
                        .first_moves =
                            NEW_ZEROED(uint32_t, source->targets.count ? vertex_count(source) : 0)};
    bool ok = work.row_of_joint && work.row_of_target && work.first_moves && list_moves(&work);
    for (size_t i = 0; i < shape->parts.count; i++) {
        const submesh *part = &shape->parts.items[i];
        for (size_t k = 0; ok && k < part->meshlet_count; k++)
            ok = add_meshlet(&work, part, &part->meshlets[k]);
    }
    free(work.row_of_joint);
    free(work.row_of_target);
    free(work.first_moves);
    free(work.moves.items);
    free(work.dense_targets.items);
    return ok && ARRAY_PUSH(&made->ranges, (row_range){made->rows.count, made->rows.count});
}

void deformation_free(deformation *rows) {
    if (!rows)
        return;
    free(rows->ranges.items);
    free(rows->rows.items);
    free(rows->values.items);
    free(rows->joints.items);
    free(rows);
}
