/* Assimp's meshes in their pose, and the nodes that place them. */
#include "base/matrix.h"
#include "base/name_table.h"
#include "geometry/source.h"
#include "importer/importer.h"

typedef struct placed_node {
    const struct aiNode *node;
    matrix to_world;
} placed_node;

typedef struct hierarchy {
    importer *work;
    ARRAY(placed_node) nodes;
    name_table numbers;
} hierarchy;

typedef struct posed_vertex {
    vec3 position, normal;
    double weight;
} posed_vertex;

static matrix matrix_of(const struct aiMatrix4x4 *m) {
    return (matrix){{{m->a1, m->a2, m->a3, m->a4},
                     {m->b1, m->b2, m->b3, m->b4},
                     {m->c1, m->c2, m->c3, m->c4},
                     {0, 0, 0, 1}}};
}

static vec3 vector_at(const struct aiVector3D *array, size_t i) {
    return array ? (vec3){array[i].x, array[i].y, array[i].z} : (vec3){0, 0, 0};
}

static bool place_nodes(hierarchy *all, const struct aiNode *node, const matrix *outer, size_t depth) {
    loader *load = &all->work->load;
    if (depth > load->options.limits.nesting)
        return FAIL_LIMIT(load, all->work->model.name, 0, "the nodes are nested too deep", nesting);
    const matrix own = matrix_of(&node->mTransformation), to_world = matrix_compose(outer, &own);
    const bool named_before = name_table_find(&all->numbers, node->mName.data) != NOT_FOUND;
    bool ok =
        allocated(load, (named_before || name_table_set(&all->numbers, node->mName.data, all->nodes.count)) &&
                            ARRAY_PUSH(&all->nodes, (placed_node){node, to_world}));
    /* FBX pivots become helper nodes, which are no nesting of the file's. */
    for (uint32_t i = 0; ok && i < node->mNumChildren; i++)
        ok =
            place_nodes(all, node->mChildren[i], &to_world, depth + !strstr(node->mName.data, "$AssimpFbx$"));
    return ok;
}

/* With the weights that the file gives its morph targets. */
static posed_vertex morphed(const importer *work, const struct aiMesh *mesh, size_t i) {
    const posed_vertex base = {vector_at(mesh->mVertices, i), vector_at(mesh->mNormals, i), 0};
    posed_vertex sum = base;
    for (uint32_t k = 0; work->is_gltf && k < mesh->mNumAnimMeshes; k++) {
        const struct aiAnimMesh *target = mesh->mAnimMeshes[k];
        if (target->mNumVertices != mesh->mNumVertices)
            continue;
        if (target->mVertices)
            sum.position = vec3_madd(sum.position, vec3_sub(vector_at(target->mVertices, i), base.position),
                                     target->mWeight);
        if (target->mNormals)
            sum.normal =
                vec3_madd(sum.normal, vec3_sub(vector_at(target->mNormals, i), base.normal), target->mWeight);
    }
    return sum;
}

static void add_influence(posed_vertex *to, posed_vertex from, const matrix *points, const matrix *normals,
                          double weight) {
    *to = (posed_vertex){
        vec3_madd(to->position, rastra_matrix_apply(points, from.position), weight),
        vec3_madd(to->normal, vec3_normalize(matrix_apply_direction(normals, from.normal)), weight),
        to->weight + weight};
}

/* A skinned mesh follows its bones into the world, whatever node it hangs from. */
static void pose(const hierarchy *all, const struct aiMesh *mesh, const matrix *placement,
                 posed_vertex *vertices) {
    for (uint32_t b = 0; b < mesh->mNumBones; b++) {
        const struct aiBone *bone = mesh->mBones[b];
        const size_t number = name_table_find(&all->numbers, bone->mName.data);
        if (number >= all->nodes.count)
            continue;
        const matrix offset = matrix_of(&bone->mOffsetMatrix);
        const matrix points = matrix_compose(&all->nodes.items[number].to_world, &offset);
        const matrix normals = matrix_for_normals(&points);
        for (const struct aiVertexWeight *each = bone->mWeights;
             each && each < bone->mWeights + bone->mNumWeights; each++)
            if (each->mVertexId < mesh->mNumVertices)
                add_influence(&vertices[each->mVertexId], morphed(all->work, mesh, each->mVertexId), &points,
                              &normals, each->mWeight);
    }
    const matrix normals = matrix_for_normals(placement);
    for (size_t i = 0; i < mesh->mNumVertices; i++) {
        if (!mesh->mNumBones)
            vertices[i] = morphed(all->work, mesh, i);
        else if (!(vertices[i].weight > 0))
            add_influence(&vertices[i], morphed(all->work, mesh, i), placement, &normals, 1);
        if (mesh->mNumBones)
            vertices[i].position = vec3_scale(vertices[i].position, 1 / vertices[i].weight);
    }
}

static void send_mesh(const importer *work, const struct aiMesh *mesh, const posed_vertex *vertices) {
    const void *const present[ATTRIBUTE_KINDS] = {mesh->mNormals, mesh->mTextureCoords[0],
                                                  mesh->mTextureCoords[1], mesh->mColors[0]};
    const size_t count = mesh->mNumVertices;
    mesh_message message = {.vertex_count = mesh->mNumVertices,
                            .material = mesh->mMaterialIndex < work->material_numbers.count
                                            ? work->material_numbers.items[mesh->mMaterialIndex]
                                            : NO_MATERIAL};
    size_t size = sizeof message + count * sizeof(vec3);
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++) {
        message.attributes |= (uint32_t)(present[kind] != NULL) << kind;
        size += present[kind] ? count * attribute_width(kind) * sizeof(float) : 0;
    }
    for (uint32_t i = 0; i < mesh->mNumFaces; i++)
        size += (1 + (size_t)mesh->mFaces[i].mNumIndices) * sizeof(uint32_t);

    begin_message(work, MESSAGE_MESH, size);
    send_part(work, &message, sizeof message);
    for (size_t i = 0; i < count; i++)
        send_part(work, &vertices[i].position, sizeof(vec3));
    for (size_t i = 0; mesh->mNormals && i < count; i++) {
        float normal[3];
        vec3_to_floats(vertices[i].normal, normal);
        send_part(work, normal, sizeof normal);
    }
    for (size_t set = 0; set < 2; set++)
        for (size_t i = 0; mesh->mTextureCoords[set] && i < count; i++)
            send_part(work, &mesh->mTextureCoords[set][i], 2 * sizeof(float));
    if (mesh->mColors[0])
        send_part(work, mesh->mColors[0], count * 4 * sizeof(float));
    for (uint32_t i = 0; i < mesh->mNumFaces; i++) {
        send_part(work, &mesh->mFaces[i].mNumIndices, sizeof(uint32_t));
        send_part(work, mesh->mFaces[i].mIndices, mesh->mFaces[i].mNumIndices * sizeof(uint32_t));
    }
    end_message(work, size);
}

/* A mesh is sent when it is first placed. `numbers` has each one's number as sent, plus one. */
static bool send_instance(const hierarchy *all, const placed_node *at, uint32_t mesh_number,
                          uint64_t *numbers, uint64_t *sent) {
    const struct aiMesh *mesh = all->work->scene->mMeshes[mesh_number];
    if (!mesh->mNumVertices)
        return true;
    if (!numbers[mesh_number]) {
        posed_vertex *vertices = NEW_ZEROED(posed_vertex, mesh->mNumVertices);
        if (!vertices)
            return false;
        pose(all, mesh, &at->to_world, vertices);
        send_mesh(all->work, mesh, vertices);
        free(vertices);
        numbers[mesh_number] = ++*sent;
    }
    const matrix placement = mesh->mNumBones ? rastra_matrix_identity() : at->to_world;
    send_placement(all->work, numbers[mesh_number] - 1, &placement);
    return true;
}

/* Assimp turns other formats to have +Y up, but only reports what an FBX file has. */
static matrix upright(const struct aiScene *scene) {
    const struct aiMetadata *facts = scene->mMetaData;
    for (uint32_t i = 0; facts && i < facts->mNumProperties; i++)
        if (!strcmp(facts->mKeys[i].data, "UpAxis") && facts->mValues[i].mType == AI_INT32 &&
            *(const int32_t *)facts->mValues[i].mData == 2)
            return rastra_matrix_rotation(-90, (vec3){1, 0, 0});
    return rastra_matrix_identity();
}

bool send_meshes(importer *work) {
    const struct aiScene *scene = work->scene;
    const matrix world = upright(scene);
    hierarchy all = {.work = work};
    uint64_t *numbers = NEW_ZEROED(uint64_t, scene->mNumMeshes), sent = 0;
    bool ok = allocated(&work->load, numbers) && place_nodes(&all, scene->mRootNode, &world, 0);
    for (size_t i = 0; ok && i < all.nodes.count; i++) {
        const placed_node *at = &all.nodes.items[i];
        for (uint32_t k = 0; ok && k < at->node->mNumMeshes; k++)
            ok = at->node->mMeshes[k] >= scene->mNumMeshes ||
                 allocated(&work->load, send_instance(&all, at, at->node->mMeshes[k], numbers, &sent));
    }
    free(numbers);
    free(all.nodes.items);
    name_table_free(&all.numbers);
    return ok;
}
