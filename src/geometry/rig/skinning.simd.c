/* Poses meshlets: morph targets first, and then linear blend skinning, as in section 3.7.3 of glTF 2.0. */
#include "base/simd_math.h"
#include "geometry/rig/deformation.h"

/* A meshlet's components lie end to end, so a whole vector cannot be stored in place. */
typedef struct vertex_rows {
    float row[MOST_COMPONENTS][MESHLET_VERTICES + VECTOR_SLACK];
    size_t count;
} vertex_rows;

static void apply_targets(const deformation *rows, range which, const deformation_pose *pose,
                          vertex_rows *to) {
    for (size_t number = which.begin; number < which.end; number++) {
        const deformation_row *row = &rows->rows.items[number];
        const float weight = row->number < pose->target_count ? pose->target_weights[row->number] : 0;
        const float *offsets = &rows->values.items[row->start];
        float *sums = to->row[row->component];
        for (size_t i = 0; weight != 0 && i < to->count; i += LANES)
            v_store(sums + i, v_load(sums + i) + weight * v_load(offsets + i));
    }
}

typedef enum triple_kind { POINTS, NORMALS, TANGENTS } triple_kind;

INLINE void skin_triple(const deformation *rows, range which, const joint_transform *joints, triple_kind kind,
                        size_t component, vertex_rows *vertices) {
    float *const triple[3] = {vertices->row[component], vertices->row[component + 1],
                              vertices->row[component + 2]};
    for (size_t i = 0; i < vertices->count; i += LANES) {
        const v3 rest = {v_load(triple[0] + i), v_load(triple[1] + i), v_load(triple[2] + i)};
        v3 sum = v3_zero();
        for (size_t number = which.begin; number < which.end; number++) {
            const deformation_row *row = &rows->rows.items[number];
            const joint_transform *joint = &joints[row->number];
            const v3 moved =
                kind == POINTS
                    ? v3_transform(&joint->points, rest)
                    : v3_transform_direction(kind == NORMALS ? &joint->normals : &joint->points, rest);
            sum = v3_madd(sum, moved, v_load(&rows->values.items[row->start + i]));
        }
        v3_store(triple, i, sum);
    }
}

static void apply_joints(const deformation *rows, range which, const joint_transform *joints,
                         const submesh *part, vertex_rows *vertices) {
    skin_triple(rows, which, joints, POINTS, 0, vertices);
    if (part->component[ATTRIBUTE_NORMAL])
        skin_triple(rows, which, joints, NORMALS, part->component[ATTRIBUTE_NORMAL], vertices);
    if (part->component[ATTRIBUTE_TANGENT])
        skin_triple(rows, which, joints, TANGENTS, part->component[ATTRIBUTE_TANGENT], vertices);
}

/* It also brings a position that has overflowed back within bounds. */
static void refit_box(geometry *posed, size_t meshlet, vertex_rows *vertices) {
    for (size_t axis = 0; axis < 3; axis++) {
        vfloat low = v_splat(INFINITY), high = v_splat(-INFINITY);
        for (size_t i = 0; i < vertices->count; i += LANES) {
            const vfloat value = v_clamp(v_load(&vertices->row[axis][i]), -1e9f, 1e9f);
            const vmask used = mask_before(i, vertices->count);
            v_store(&vertices->row[axis][i], value);
            low = v_select(used, v_min(value, low), low);
            high = v_select(used, v_max(value, high), high);
        }
        /* Adding 0 settles the sign of a zero, which would depend on the number of lanes. */
        geometry_set_box(posed, meshlet, axis, v_least_lane(low) + 0.0f, 0.0f - v_least_lane(-high));
    }
}

meshlet_deformer deform_meshlets PER_ISA(deform_meshlets);
void deform_meshlets(const geometry *rest, size_t part_number, range meshlets, const deformation_pose *pose,
                     geometry *posed) {
    const submesh *part = &rest->parts.items[part_number];
    const size_t components = submesh_components(part), first = (size_t)(part->meshlets - rest->meshlets);
    vertex_rows vertices;
    for (size_t number = first + meshlets.begin; number < first + meshlets.end; number++) {
        const row_range *rows = &rest->deformation->ranges.items[number];
        const size_t count = vertices.count = rest->meshlets[number].vertex_count;
        for (size_t i = 0; i < components; i++)
            memcpy(vertices.row[i], meshlet_component(&rest->meshlets[number], i),
                   (count + LANES) * sizeof(float));

        apply_targets(rest->deformation, (range){rows->targets, rows->joints}, pose, &vertices);
        if (pose->joints)
            apply_joints(rest->deformation, (range){rows->joints, rows[1].targets}, pose->joints, part,
                         &vertices);
        refit_box(posed, number, &vertices);

        for (size_t i = 0; i < components; i++) /* the copy owns its vertices */
            memcpy((float *)meshlet_component(&posed->meshlets[number], i), vertices.row[i],
                   count * sizeof(float));
    }
}
