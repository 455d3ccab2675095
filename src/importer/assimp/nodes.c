/* Assimp's nodes, and the meshes and skins on them. It ties bones and tracks to nodes by name. */
#include "base/matrix.h"
#include "importer/assimp/reader.h"

static matrix matrix_of(const struct aiMatrix4x4 *m) {
    return (matrix){{{m->a1, m->a2, m->a3, m->a4},
                     {m->b1, m->b2, m->b3, m->b4},
                     {m->c1, m->c2, m->c3, m->c4},
                     {0, 0, 0, 1}}};
}

/* Number 0 is a node of the importer's own, which turns the model upright. */
static bool send_tree(importer *work, const struct aiNode *node, uint32_t parent, size_t depth) {
    loader *load = &work->load;
    if (depth > load->options.limits.nesting)
        return FAIL_LIMIT(load, work->model.name, 0, "the nodes are nested too deep", nesting);
    const uint32_t number = (uint32_t)work->nodes.count;
    const matrix to_parent = matrix_of(&node->mTransformation);
    const placement_message message = placement_of(&to_parent, parent);
    send_message(work, MESSAGE_NODE, &message, sizeof message);
    bool ok = allocated(load, (node_named(work, node->mName.data) != NO_NODE ||
                               name_table_set(&work->node_numbers, node->mName.data, number)) &&
                                  ARRAY_PUSH(&work->nodes, node));
    /* FBX pivots become helper nodes, which are no nesting of the file's. */
    for (uint32_t i = 0; ok && i < node->mNumChildren; i++)
        ok = send_tree(work, node->mChildren[i], number, depth + !strstr(node->mName.data, "$AssimpFbx$"));
    return ok;
}

static void send_skin(const importer *work, const struct aiMesh *mesh) {
    const size_t size = mesh->mNumBones * sizeof(placement_message);
    begin_message(work, MESSAGE_SKIN, size);
    for (uint32_t i = 0; i < mesh->mNumBones; i++) {
        const matrix inverse_bind = matrix_of(&mesh->mBones[i]->mOffsetMatrix);
        const uint32_t node = node_named(work, mesh->mBones[i]->mName.data);
        const placement_message message = placement_of(&inverse_bind, node == NO_NODE ? 0 : node);
        send_part(work, &message, sizeof message);
    }
    end_message(work, size);
}

static void send_weights(const importer *work, const struct aiMesh *mesh) {
    const size_t size = mesh->mNumAnimMeshes * sizeof(float);
    begin_message(work, MESSAGE_WEIGHTS, size);
    for (uint32_t i = 0; i < mesh->mNumAnimMeshes; i++)
        send_part(work, &(float){stored_weight(work, mesh->mAnimMeshes[i])}, sizeof(float));
    end_message(work, size);
}

/* A mesh is sent when it is first placed, with a skin of the same number. `numbers` has those, plus one. */
static bool send_instance(const importer *work, uint32_t node, uint32_t mesh_number, uint32_t *numbers,
                          uint32_t *sent) {
    const struct aiMesh *mesh = work->scene->mMeshes[mesh_number];
    if (!mesh->mNumVertices || !mesh->mVertices)
        return true;
    if (!numbers[mesh_number]) {
        if (!send_assimp_mesh(work, mesh))
            return false;
        send_skin(work, mesh);
        numbers[mesh_number] = ++*sent;
    }
    const matrix identity = rastra_matrix_identity();
    const instance_message message = {placement_of(&identity, node), numbers[mesh_number] - 1,
                                      numbers[mesh_number] - 1};
    send_message(work, MESSAGE_INSTANCE, &message, sizeof message);
    send_text(work, MESSAGE_PART_NAME, work->nodes.items[node]->mName.data);
    send_weights(work, mesh);
    return true;
}

/* What is under a hidden node is hidden too. */
static bool is_shown(const struct aiNode *node) {
    while (node && !is_hidden_in_fbx(node))
        node = node->mParent;
    return !node;
}

/* Assimp turns other formats to have +Y up. Before release 5.4 it only reported what an FBX file has. */
static matrix upright(const struct aiScene *scene) {
    const struct aiMetadata *facts = scene->mMetaData;
    const bool turned_already =
        fabsf(scene->mRootNode->mTransformation.b3) > fabsf(scene->mRootNode->mTransformation.b2);
    for (uint32_t i = 0; facts && !turned_already && i < facts->mNumProperties; i++)
        if (!strcmp(facts->mKeys[i].data, "UpAxis") && facts->mValues[i].mType == AI_INT32 &&
            *(const int32_t *)facts->mValues[i].mData == 2)
            return rastra_matrix_rotation(-90, (vec3){1, 0, 0});
    return rastra_matrix_identity();
}

bool send_nodes(importer *work) {
    const struct aiScene *scene = work->scene;
    const matrix world = upright(scene);
    const placement_message top = placement_of(&world, NO_NODE);
    send_message(work, MESSAGE_NODE, &top, sizeof top);
    uint32_t *numbers = NEW_ZEROED(uint32_t, scene->mNumMeshes), sent = 0;
    bool ok = allocated(&work->load, numbers && ARRAY_PUSH(&work->nodes, NULL)) &&
              send_tree(work, scene->mRootNode, 0, 0);
    for (uint32_t i = 1; ok && i < work->nodes.count; i++) {
        const struct aiNode *node = work->nodes.items[i];
        for (uint32_t k = 0; ok && k < node->mNumMeshes && is_shown(node); k++)
            ok = node->mMeshes[k] >= scene->mNumMeshes ||
                 allocated(&work->load, send_instance(work, i, node->mMeshes[k], numbers, &sent));
    }
    free(numbers);
    return ok;
}
