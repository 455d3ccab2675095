#include "geometry/rig/deformation.h"

typedef struct row_builder {
    const mesh_source *source;
    deformation *made;
    float position_scale;
    size_t *row_of_joint;                /* the start of its latest row, plus one */
    uint32_t vertices[MESHLET_VERTICES]; /* the meshlet's, as the source numbers them */
    size_t count;
} row_builder;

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

static bool add_target_rows(row_builder *work, const submesh *part, const morph_offsets *target) {
    const bool positions = target->kind == MORPH_POSITIONS;
    const size_t width = positions ? 3 : attribute_width(target->kind);
    if (!positions && !part->component[target->kind])
        return true;
    for (size_t axis = 0; axis < width; axis++) {
        float *row = NULL;
        for (size_t i = 0; i < work->count; i++) {
            const float offset = target->values[work->vertices[i] * width + axis];
            if (offset == 0 || !isfinite(offset))
                continue;
            if (!row)
                row = add_row(work, target->number, axis + (positions ? 0 : part->component[target->kind]));
            if (!row)
                return false;
            row[i] = positions ? offset * work->position_scale : offset;
        }
    }
    return true;
}

static bool add_weight(row_builder *work, size_t first_value, uint32_t number, size_t vertex, float weight) {
    size_t *latest = &work->row_of_joint[number];
    if (*latest <= first_value) {
        *latest = work->made->values.count + 1;
        if (!add_row(work, number, 0))
            return false;
    }
    work->made->values.items[*latest - 1 + vertex] += weight;
    return true;
}

static bool counts(joint_weight influence) {
    return influence.weight > 0 && influence.weight < 1e30f;
}

/* Weights that were rounded, or never normalized, are made to add up to 1. */
static bool add_joint_rows(row_builder *work) {
    const size_t each = work->source->influences_per_vertex, first_value = work->made->values.count;
    for (size_t i = 0; each && i < work->count; i++) {
        const joint_weight *own = &work->source->influences.items[work->vertices[i] * each];
        double sum = 0;
        for (size_t k = 0; k < each; k++)
            sum += counts(own[k]) ? own[k].weight : 0;
        if (sum == 0 && !add_weight(work, first_value, 0, i, 1))
            return false;
        for (size_t k = 0; k < each; k++)
            if (counts(own[k]) &&
                !add_weight(work, first_value, own[k].joint + 1, i, (float)(own[k].weight / sum)))
                return false;
    }
    return true;
}

static bool add_meshlet(row_builder *work, const submesh *part, const packed_meshlet *meshlet) {
    row_range rows = {.targets = work->made->rows.count};
    find_vertices(work, meshlet);
    for (size_t i = 0; i < work->source->targets.count; i++)
        if (!add_target_rows(work, part, &work->source->targets.items[i]))
            return false;
    rows.joints = work->made->rows.count;
    return add_joint_rows(work) && ARRAY_PUSH(&work->made->ranges, rows);
}

bool deformation_build(geometry *shape, const mesh_source *source) {
    deformation *made = shape->deformation = NEW_ZEROED(deformation, 1);
    if (!made)
        return false;
    for (size_t i = 0; i < source->influences.count; i++)
        if (counts(source->influences.items[i]))
            made->joint_count = (uint32_t)max_size(made->joint_count, source->influences.items[i].joint + 1u);
    for (size_t i = 0; i < source->targets.count; i++)
        made->target_count = (uint32_t)max_size(made->target_count, source->targets.items[i].number + 1u);

    row_builder work = {.source = source,
                        .made = made,
                        .position_scale = (float)(1 / shape->to_source.m[0][0]),
                        .row_of_joint = NEW_ZEROED(size_t, made->joint_count + 1u)};
    bool ok = work.row_of_joint;
    for (size_t i = 0; i < shape->parts.count; i++) {
        const submesh *part = &shape->parts.items[i];
        for (size_t k = 0; ok && k < part->meshlet_count; k++)
            ok = add_meshlet(&work, part, &part->meshlets[k]);
    }
    free(work.row_of_joint);
    return ok && ARRAY_PUSH(&made->ranges, (row_range){made->rows.count, made->rows.count});
}

void deformation_free(deformation *rows) {
    if (!rows)
        return;
    free(rows->ranges.items);
    free(rows->rows.items);
    free(rows->values.items);
    free(rows);
}
