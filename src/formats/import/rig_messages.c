#include "formats/import/rig_messages.h"

#include "formats/import/protocol.h"
#include "formats/model/support.h"
#include "geometry/rig/rig.h"

static matrix matrix_of(const placement_message *message) {
    matrix placement = rastra_matrix_identity();
    memcpy(placement.m, message->rows, sizeof message->rows);
    return placement;
}

static bool is_finite(const placement_message *message) {
    bool finite = true;
    for (size_t i = 0; i < 12; i++)
        finite &= isfinite(message->rows[i / 4][i % 4]) != 0;
    return finite;
}

static bool warn_not_finite(const input *in) {
    return loader_warn(in->load, in->name, 0, "a node whose transform is not finite is left out");
}

static bool has_node(const rastra_mesh *mesh, uint64_t number) {
    return mesh->rig && number < mesh->rig->nodes.count;
}

bool import_node(const input *in, span body, rastra_mesh *mesh) {
    placement_message message;
    if (!take_bytes(&body, &message, sizeof message) ||
        (message.node != NO_NODE && !has_node(mesh, message.node)) || (!mesh->rig && mesh->submeshes.count))
        return fail_garbled(in);
    const matrix to_parent = matrix_of(&message);
    return (is_finite(&message) || warn_not_finite(in)) &&
           allocated(in->load, (mesh->rig || mesh_add_rig(mesh)) &&
                                   rig_add_node(mesh->rig, (uint32_t)message.node, &to_parent));
}

bool import_skin(const input *in, span body, rastra_mesh *mesh) {
    const size_t count = body.size / sizeof(placement_message);
    if (!mesh->rig)
        return fail_garbled(in);
    joint *joints = arena_allocate(&mesh->rig->storage, count * sizeof *joints);
    for (size_t i = 0; joints && i < count; i++) {
        placement_message message;
        if (!take_bytes(&body, &message, sizeof message) || !has_node(mesh, message.node))
            return fail_garbled(in);
        joints[i] = (joint){(uint32_t)message.node, matrix_of(&message)};
    }
    return allocated(in->load, joints && ARRAY_PUSH(&mesh->rig->skins, (skin){joints, count}));
}

bool import_clip(const input *in, span body, rastra_mesh *mesh) {
    if (!mesh->rig || !text_of(body))
        return fail_garbled(in);
    const char *name = arena_copy_text(&mesh->rig->storage, text_of(body), body.size - 1);
    return allocated(in->load, name && ARRAY_PUSH(&mesh->rig->clips, (clip){.name = name}));
}

bool import_channel(const input *in, span body, rastra_mesh *mesh) {
    channel_message message;
    if (!take_bytes(&body, &message, sizeof message) || !has_node(mesh, message.node) ||
        !mesh->rig->clips.count || message.path > PATH_WEIGHTS || !message.key_count ||
        (message.path != PATH_WEIGHTS && message.width != (message.path == PATH_ROTATION ? 4 : 3)) ||
        body.size % sizeof(float) ||
        body.size / sizeof(float) != message.key_count * (message.width + UINT64_C(1)))
        return fail_garbled(in);
    float *keys = arena_allocate(&mesh->rig->storage, body.size);
    if (!allocated(in->load, keys))
        return false;
    memcpy(keys, body.at, body.size);
    for (size_t i = 0; i < body.size / sizeof *keys; i++)
        if (!isfinite(keys[i]) || (i > 0 && i < message.key_count && keys[i] < keys[i - 1]))
            return loader_warn(in->load, in->name, 0,
                               "a track whose keys are not finite, or not in order, is left out");
    clip *to = &mesh->rig->clips.items[mesh->rig->clips.count - 1];
    to->duration = max_double(keys[message.key_count - 1], to->duration);
    const channel made = {
        message.node, (channel_path)message.path, 0, INTERPOLATE_LINEAR, message.key_count, message.width,
        keys,         keys + message.key_count};
    return allocated(in->load, ARRAY_PUSH(&to->channels, made));
}

static bool attach_to_node(const input *in, const instance_message *message, attachment what,
                           rastra_mesh *mesh) {
    rig *model = mesh->rig;
    const deformation *rows = what.shape->deformation;
    if (!has_node(mesh, message->placement.node) ||
        (what.skin != NONE && (what.skin >= model->skins.count ||
                               (rows && rows->joint_count > model->skins.items[what.skin].joint_count))))
        return fail_garbled(in);
    const bool needs_weights = rows && rows->target_count > model->nodes.items[what.node].weight_count;
    return allocated(in->load, (!needs_weights || rig_give_weights(model, what.node, rows->target_count)) &&
                                   mesh_attach(mesh, what));
}

bool import_instance(const input *in, span body, rastra_mesh *mesh) {
    instance_message message;
    if (!take_bytes(&body, &message, sizeof message) || message.mesh >= mesh->geometries.count)
        return fail_garbled(in);
    if (!is_finite(&message.placement))
        return warn_not_finite(in);
    const attachment what = {.shape = mesh->geometries.items[message.mesh],
                             .node = (uint32_t)message.placement.node,
                             .skin = message.skin,
                             .offset = matrix_of(&message.placement)};
    return (mesh->rig ? attach_to_node(in, &message, what, mesh)
                      : allocated(in->load, mesh_add_instance(mesh, what.shape, &what.offset))) &&
           within_triangle_limit(in, mesh_primitive_count(mesh));
}

bool import_weights(const input *in, span body, rastra_mesh *mesh) {
    if (!mesh->rig || !mesh->rig->attachments.count)
        return fail_garbled(in);
    const rig_node *owner =
        &mesh->rig->nodes.items[mesh->rig->attachments.items[mesh->rig->attachments.count - 1].node];
    float weight;
    for (size_t i = 0; i < owner->weight_count && take_bytes(&body, &weight, sizeof weight); i++)
        owner->rest_weights[i] = isfinite(weight) ? weight : 0;
    return true;
}
