/* Hangs meshes on their nodes, with their skins, morph weights and instances. */
#include "formats/gltf/accessors.h"
#include "formats/model/support.h"

/* A joint with no inverse bind matrix has the identity. */
static bool add_skin(gltf_reader *reader, const json_t *json) {
    document *doc = reader->doc;
    const json_t *nodes = get_array(doc, json, "joints");
    const size_t count = json_array_size(nodes);
    joint *joints = arena_allocate(&reader->model->storage, count * sizeof *joints);
    float *columns = NULL;
    accessor from;
    if (has_key(json, "inverseBindMatrices") &&
        open_accessor(reader, json, "inverseBindMatrices", 16, 16, &from))
        columns = read_floats(reader, &from, (selection){.count = count}, 16, 0);
    for (size_t i = 0; had_memory(doc, joints) && i < count; i++) {
        const size_t number = index_at(doc, nodes, i, reader->all.nodes);
        joints[i] =
            (joint){number == NOT_FOUND ? NONE : reader->nodes[number].number, rastra_matrix_identity()};
        for (size_t k = 0; columns && k < 12; k++)
            joints[i].inverse_bind.m[k / 4][k % 4] = columns[16 * i + k % 4 * 4 + k / 4];
    }
    free(columns);
    return had_memory(doc, ARRAY_PUSH(&reader->model->skins, (skin){joints, count}));
}

static uint32_t skin_of(gltf_reader *reader, const json_t *node) {
    const size_t number = get_index(reader->doc, node, "skin", reader->all.skins);
    if (number == NOT_FOUND)
        return NONE;
    if (!reader->skins[number] && add_skin(reader, item_of(reader->all.skins, number)))
        reader->skins[number] = (uint32_t)reader->model->skins.count;
    return reader->skins[number] ? reader->skins[number] - 1 : NONE;
}

/* The node's own, or else the mesh's. */
static bool read_weights(gltf_reader *reader, const json_t *node, size_t mesh, uint32_t node_number) {
    const size_t count = reader->meshes[mesh].target_count;
    const json_t *weights = get_array(
        reader->doc, has_key(node, "weights") ? node : item_of(reader->all.meshes, mesh), "weights");
    if (!count || !claim(reader, node, count, 2 * sizeof(float)) ||
        !had_memory(reader->doc, rig_give_weights(reader->model, node_number, count)))
        return !reader->doc->failed;
    for (size_t i = 0; i < count; i++)
        reader->model->nodes.items[node_number].rest_weights[i] =
            (float)clamp_double(json_number_value(item_of(weights, i)), -1e9, 1e9);
    return true;
}

/* EXT_mesh_gpu_instancing. An array that is NULL stands for the identity. */
typedef struct instances {
    size_t count;
    float *translations, *rotations, *scales;
} instances;

static float *read_instance_array(gltf_reader *reader, const json_t *attributes, const char *name,
                                  size_t width, size_t count) {
    accessor from;
    if (!has_key(attributes, name) || !open_accessor(reader, attributes, name, width, width, &from))
        return NULL;
    return read_floats(reader, &from, (selection){.count = count}, width, 0);
}

static instances read_instances(gltf_reader *reader, const json_t *node) {
    document *doc = reader->doc;
    const json_t *attributes =
        get_object(doc, get_extension(doc, node, "EXT_mesh_gpu_instancing"), "attributes");
    void *any = json_object_iter((json_t *)attributes);
    accessor first;
    if (!any || !open_accessor(reader, attributes, json_object_iter_key(any), 1, 16, &first))
        return (instances){.count = 1};
    instances all = {.count = first.count};
    all.translations = read_instance_array(reader, attributes, "TRANSLATION", 3, all.count);
    all.rotations = read_instance_array(reader, attributes, "ROTATION", 4, all.count);
    all.scales = read_instance_array(reader, attributes, "SCALE", 3, all.count);
    return all;
}

static matrix instance_matrix(const instances *all, size_t i) {
    trs parts = trs_identity();
    if (all->translations)
        parts.translation = vec3_from_floats(&all->translations[3 * i]);
    if (all->rotations) {
        const float *q = &all->rotations[4 * i];
        parts.rotation = (quaternion){q[0], q[1], q[2], q[3]};
    }
    if (all->scales)
        parts.scale = vec3_from_floats(&all->scales[3 * i]);
    return matrix_from_trs(&parts);
}

static bool attach_primitive(gltf_reader *reader, const json_t *node, attachment what, const instances *all) {
    document *doc = reader->doc;
    const deformation *rows = what.shape->deformation;
    const size_t joint_count =
        what.skin == NONE ? SIZE_MAX : reader->model->skins.items[what.skin].joint_count;
    if (rows && rows->joint_count > joint_count)
        return fail_value(doc, node, "skin", "the mesh uses joint %u, but this skin has %zu",
                          rows->joint_count - 1, joint_count);
    if (!claim(reader, node, !what.like, attachment_bytes(what.shape)) ||
        !claim(reader, node, all->count, sizeof what + sizeof(submesh_instance)))
        return false;
    const char *name = json_string_value(json_object_get(node, "name"));
    for (size_t i = 0; i < all->count; i++) {
        what.offset = instance_matrix(all, i);
        if (!had_memory(doc, mesh_attach(reader->mesh, what) &&
                                 mesh_name_last_instance(reader->mesh, name ? name : "")) ||
            !went_well(doc, within_triangle_limit(doc->in, mesh_primitive_count(reader->mesh))))
            return false;
    }
    return true;
}

static bool attach_mesh(gltf_reader *reader, const json_t *node, size_t number, uint32_t node_number) {
    const gltf_mesh *mesh = &reader->meshes[number];
    const uint32_t skin_number = skin_of(reader, node);
    const instances all = read_instances(reader, node);
    bool ok = !reader->doc->failed && read_weights(reader, node, number, node_number);
    const bool is_still = skin_number == NONE && !has_key(node, "weights") && reader->node_order.count &&
                          !reader->nodes[reader->node_order.items[node_number]].has_moving_weights;
    for (size_t i = 0; ok && i < mesh->primitive_count; i++) {
        gltf_primitive *each = &mesh->primitives[i];
        const attachment what = {.shape = each->twin ? each->twin->shape : each->shape,
                                 .material = each->material,
                                 .node = node_number,
                                 .skin = skin_number,
                                 .variants = each->variants,
                                 .variant_count = each->variant_count,
                                 .like = is_still ? each->still_attachment : 0};
        if (is_still && all.count && !each->still_attachment)
            each->still_attachment = reader->model->attachments.count + 1;
        ok = !what.shape || attach_primitive(reader, node, what, &all);
    }
    free(all.translations);
    free(all.rotations);
    free(all.scales);
    return ok;
}

static size_t mesh_shown_at(gltf_reader *reader, size_t node_number) {
    const uint32_t number = reader->node_order.items[node_number];
    return reader->nodes[number].shown
               ? get_index(reader->doc, item_of(reader->all.nodes, number), "mesh", reader->all.meshes)
               : NOT_FOUND;
}

/* A file with no nodes is a library of meshes, and all of them show. */
static bool place_bare_meshes(gltf_reader *reader) {
    const matrix identity = rastra_matrix_identity();
    const size_t count = json_array_size(reader->all.meshes);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = want_mesh(reader, i) && had_memory(reader->doc, rig_add_node(reader->model, NONE, &identity));
    ok = ok && decode_draco(reader) && build_wanted_meshes(reader);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = attach_mesh(reader, item_of(reader->all.meshes, i), i, i);
    return ok;
}

bool place_meshes(gltf_reader *reader) {
    if (!reader->node_order.count)
        return place_bare_meshes(reader);
    bool ok = true;
    for (size_t i = 0; ok && i < reader->node_order.count; i++)
        ok = mesh_shown_at(reader, i) == NOT_FOUND || want_mesh(reader, mesh_shown_at(reader, i));
    ok = ok && decode_draco(reader) && build_wanted_meshes(reader);
    for (uint32_t i = 0; ok && i < reader->node_order.count; i++)
        if (mesh_shown_at(reader, i) != NOT_FOUND)
            ok = attach_mesh(reader, item_of(reader->all.nodes, reader->node_order.items[i]),
                             mesh_shown_at(reader, i), i);
    return ok;
}
