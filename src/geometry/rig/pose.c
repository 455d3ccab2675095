/* From a clip and an instant to the nodes, from those to the joints, and on to the vertices and instances. */
#include "base/isa.h"
#include "geometry/rig/rig.h"
#include "platform/float_environment.h"

static vec3 sample_vector(const channel *keys, key_span span) {
    return (vec3){channel_value(keys, span, 0), channel_value(keys, span, 1), channel_value(keys, span, 2)};
}

static quaternion sample_components(const channel *keys, key_span span) {
    const vec3 axis = sample_vector(keys, span);
    return quaternion_normalize((quaternion){axis.x, axis.y, axis.z, channel_value(keys, span, 3)});
}

static quaternion sample_rotation(const channel *keys, key_span span) {
    if (keys->between_keys != INTERPOLATE_LINEAR || span.before == span.after)
        return sample_components(keys, span);
    return quaternion_slerp(sample_components(keys, (key_span){span.before, span.before, 0}),
                            sample_components(keys, (key_span){span.after, span.after, 0}), span.t);
}

static void apply_channel(const channel *keys, double time, rig_node *target) {
    const key_span span = channel_span(keys, time);
    switch (keys->path) {
    case PATH_TRANSLATION: target->local.translation = sample_vector(keys, span); break;
    case PATH_ROTATION: target->local.rotation = sample_rotation(keys, span); break;
    case PATH_SCALE: target->local.scale = sample_vector(keys, span); break;
    case PATH_WEIGHTS:
        for (size_t i = 0; i < keys->width && keys->first + i < target->weight_count; i++)
            target->weights[keys->first + i] = (float)channel_value(keys, span, i);
        break;
    default: target->is_hidden = channel_value(keys, span, 0) == 0;
    }
    target->driven |= keys->path <= PATH_SCALE;
    target->moves = true;
}

static void pose_properties(rig *model, double time) {
    rig_property *properties = model->properties.items;
    for (size_t i = 0; i < model->properties.count; i++)
        memcpy(properties[i].now, properties[i].rest, sizeof properties[i].now);

    const clip *playing = model->clip == NONE ? NULL : &model->clips.items[model->clip];
    for (size_t i = 0; playing && i < playing->channels.count; i++) {
        const channel *keys = &playing->channels.items[i];
        if (keys->path != PATH_PROPERTY)
            continue;
        const key_span span = channel_span(keys, time_within_clip(playing, time));
        for (size_t k = 0; k < keys->width; k++)
            properties[keys->node].now[keys->first + k] =
                (float)clamp_double(channel_value(keys, span, k), -1e30, 1e30);
    }
    for (size_t i = 0; i < model->properties.count; i++)
        properties[i].set(model, &properties[i]);
}

static void pose_nodes(rig *model, double time) {
    rig_node *nodes = model->nodes.items;
    for (size_t i = 0; i < model->nodes.count; i++) {
        nodes[i].local = nodes[i].rest;
        nodes[i].driven = nodes[i].moves = false;
        nodes[i].is_hidden = nodes[i].rests_hidden;
        for (size_t k = 0; k < nodes[i].weight_count; k++)
            nodes[i].weights[k] = nodes[i].rest_weights[k];
    }
    const clip *playing = model->clip == NONE ? NULL : &model->clips.items[model->clip];
    for (size_t i = 0; playing && i < playing->channels.count; i++) {
        const channel *keys = &playing->channels.items[i];
        if (keys->path != PATH_PROPERTY)
            apply_channel(keys, time_within_clip(playing, time), &nodes[keys->node]);
    }
    for (size_t i = 0; i < model->nodes.count; i++) {
        nodes[i].to_mesh = nodes[i].driven ? matrix_from_trs(&nodes[i].local) : nodes[i].rest_matrix;
        if (nodes[i].parent == NONE)
            continue;
        nodes[i].to_mesh = matrix_compose(&nodes[nodes[i].parent].to_mesh, &nodes[i].to_mesh);
        nodes[i].moves |= nodes[nodes[i].parent].moves;
        nodes[i].is_hidden |= nodes[nodes[i].parent].is_hidden;
    }
}

/* By the number that the deformation's rows have for it. */
static const joint *joint_of(const rig *model, const deformer *shaped, uint32_t number) {
    return &model->skins.items[shaped->skin].joints[shaped->rest->deformation->joints.items[number - 1]];
}

/* From the stored vertices to the mesh. A skinned mesh follows its joints, whatever node it hangs from; only
 * vertices that have no joint, which are number 0, follow that. */
static matrix joint_matrix(const rig *model, const deformer *shaped, uint32_t number) {
    if (!number)
        return matrix_compose(&model->nodes.items[shaped->node].to_mesh, &shaped->rest->to_source);
    const joint *own = joint_of(model, shaped, number);
    const matrix bound = matrix_compose(&own->inverse_bind, &shaped->rest->to_source);
    return matrix_compose(&model->nodes.items[own->node].to_mesh, &bound);
}

static double linear_size(const matrix *m) {
    return sqrt(vec3_dot(matrix_row(m, 0), matrix_row(m, 0)) + vec3_dot(matrix_row(m, 1), matrix_row(m, 1)) +
                vec3_dot(matrix_row(m, 2), matrix_row(m, 2)));
}

/* Floats serve well near the origin and near unit size. So the posed vertices get a space of their own, at
 * the largest joint. It is mirrored if that joint is, which tells the pipeline which faces are the front. */
static matrix choose_posed_space(const rig *model, const deformer *shaped) {
    matrix largest = joint_matrix(model, shaped, 1);
    for (uint32_t number = 2; number <= shaped->rest->deformation->joints.count; number++) {
        const matrix other = joint_matrix(model, shaped, number);
        if (linear_size(&other) > 2 * linear_size(&largest))
            largest = other;
    }
    const double scale = power_of_two_near(linear_size(&largest));
    return matrix_from_rows((vec3){matrix_determinant(&largest) < 0 ? -scale : scale, 0, 0},
                            (vec3){0, scale, 0}, (vec3){0, 0, scale}, matrix_column(&largest, 3));
}

/* Each is brought to one size, so that no joint has more say in a normal than its weight. */
static transform transform_for_normals(const matrix *m) {
    matrix for_normals = matrix_for_normals(m);
    const double size = linear_size(&for_normals);
    for (size_t i = 0; i < 12; i++)
        for_normals.m[i / 4][i % 4] = size > 0 ? for_normals.m[i / 4][i % 4] / size : 0;
    return transform_from_matrix(&for_normals);
}

static void pose_joints(void *context, size_t index, size_t worker) {
    (void)worker;
    const rig *model = context;
    deformer *shaped = &model->deformers.items[index];
    shaped->moves = model->nodes.items[shaped->node].moves;
    if (shaped->skin == NONE)
        return;
    shaped->to_mesh = choose_posed_space(model, shaped);
    const matrix from_mesh = matrix_inverse(&shaped->to_mesh);
    for (uint32_t number = 0; number <= shaped->rest->deformation->joints.count; number++) {
        const matrix to_mesh = joint_matrix(model, shaped, number),
                     to_posed = matrix_compose(&from_mesh, &to_mesh);
        shaped->joints[number] =
            (joint_transform){transform_from_matrix(&to_posed), transform_for_normals(&to_posed)};
        shaped->moves |= number && model->nodes.items[joint_of(model, shaped, number)->node].moves;
    }
}

meshlet_deformer deform_meshlets_portable, deform_meshlets_avx2, deform_meshlets_avx512, deform_meshlets_neon;

static void pose_vertices(void *context, size_t index, size_t worker) {
    (void)worker;
    const rig *model = context;
    const deforming_job *job = &model->jobs.items[index];
    const deformer *shaped = &model->deformers.items[job->deformer];
    const rig_node *owner = &model->nodes.items[shaped->node];
    const deformation_pose pose = {owner->weights, owner->weight_count,
                                   shaped->skin == NONE ? NULL : shaped->joints};
    static meshlet_deformer *const copies[] = COPIES_OF(deform_meshlets);
    copies[best_isa()](shaped->rest, job->part, job->meshlets, &pose, shaped->posed);
}

static void place_instances(rastra_mesh *mesh, const attachment *each) {
    const rig_node *owner = &mesh->rig->nodes.items[each->node];
    const deformer *shaped = each->deformer == NONE ? NULL : &mesh->rig->deformers.items[each->deformer];
    const matrix to_node = matrix_compose(&each->offset, &each->shape->to_source);
    matrix to_mesh = each->skin == NONE || !shaped ? matrix_compose(&owner->to_mesh, &to_node)
                                                   : matrix_compose(&each->offset, &shaped->to_mesh);
    if (!isfinite(linear_size(&to_mesh)) || !vec3_is_finite(matrix_column(&to_mesh, 3)))
        to_mesh = (matrix){.m[3][3] = 1};
    for (size_t i = 0; owner->is_hidden && i < 9; i++)
        to_mesh.m[i / 3][i % 3] = 0;
    for (size_t i = 0; i < each->shape->parts.count; i++) {
        submesh_instance *instance = &mesh->submeshes.items[each->first_instance + i];
        instance->to_mesh = to_mesh;
        instance->moves = shaped && each->skin != NONE ? shaped->moves : owner->moves;
        instance->is_hidden = owner->is_hidden;
        mesh->bounds = box3_union(mesh->bounds, matrix_apply_box(&to_mesh, instance->part->bounds));
    }
}

void mesh_pose(rastra_mesh *mesh, uint32_t clip_number, double time, pool *workers) {
    rig *model = mesh->rig;
    if (clip_number != model->clip)
        mesh->sweep_count = 0;
    model->clip = clip_number;
    pose_nodes(model, time);
    pose_properties(model, time);
    pool_run(workers, model->deformers.count, pose_joints, model);
    pool_run(workers, model->jobs.count, pose_vertices, model);
    for (size_t i = 0; i < model->deformers.count; i++)
        for (size_t part = 0; part < model->deformers.items[i].posed->parts.count; part++)
            submesh_fit_bounds(&model->deformers.items[i].posed->parts.items[part]);

    mesh->bounds = box3_empty();
    for (size_t i = 0; i < model->attachments.count; i++)
        place_instances(mesh, &model->attachments.items[i]);
    for (size_t i = 0; i < mesh->sweep_count; i++)
        mesh->bounds = box3_include(mesh->bounds, mesh->sweep[i]);
}

void rastra_mesh_pose(rastra_mesh *mesh, size_t clip_number, double time) {
    WITH_DEFAULT_FLOATS;
    if (mesh->rig)
        mesh_pose(mesh, clip_number < mesh->rig->clips.count ? (uint32_t)clip_number : NONE, time, NULL);
}
