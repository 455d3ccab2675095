/* Assimp's meshes, with their bones and morph targets. */
#include "base/scalar.h"
#include "geometry/source.h"
#include "importer/assimp/reader.h"

typedef struct influence_table {
    size_t per_vertex;
    joint_weight *all;
} influence_table;

/* Assimp lists vertices for each bone, and the library wants bones for each vertex. A bone with no node has
 * none. */
static bool list_influences(const importer *work, const struct aiMesh *mesh, influence_table *table) {
    uint32_t *counts = NEW_ZEROED(uint32_t, mesh->mNumVertices);
    for (int pass = 0; counts && pass < 2; pass++) {
        for (uint32_t b = 0; b < mesh->mNumBones; b++) {
            const struct aiBone *bone = mesh->mBones[b];
            const bool placed = bone->mWeights && node_named(work, bone->mName.data) != NO_NODE;
            for (uint32_t i = 0; placed && i < bone->mNumWeights; i++) {
                const size_t vertex = bone->mWeights[i].mVertexId;
                if (vertex >= mesh->mNumVertices || !(bone->mWeights[i].mWeight > 0))
                    continue;
                if (table->all)
                    table->all[vertex * table->per_vertex + --counts[vertex]] =
                        (joint_weight){b, bone->mWeights[i].mWeight};
                else
                    table->per_vertex = max_size(table->per_vertex, ++counts[vertex]);
            }
        }
        if (!table->all)
            table->all = NEW_ZEROED(joint_weight, table->per_vertex * mesh->mNumVertices);
        if (!table->all)
            break;
    }
    free(counts);
    return table->all;
}

/* Assimp gives a target's own values, not their offsets. */
static void send_offsets(const importer *work, const struct aiVector3D *base, const struct aiVector3D *target,
                         size_t count) {
    for (size_t i = 0; base && i < count; i++) {
        const struct aiVector3D to = target ? target[i] : base[i];
        send_part(work, (const float[]){to.x - base[i].x, to.y - base[i].y, to.z - base[i].z},
                  3 * sizeof(float));
    }
}

/* Assimp gives transparent black to what has no colour in an AMF file. */
static bool is_unset(const struct aiColor4D *color) {
    return color->r == 0 && color->g == 0 && color->b == 0 && color->a == 0;
}

static uint32_t material_of(const importer *work, const struct aiMesh *mesh) {
    return mesh->mMaterialIndex < work->material_numbers.count
               ? work->material_numbers.items[mesh->mMaterialIndex]
               : NO_MATERIAL;
}

/* A layer that is white all over was never painted, and must not hide the material's colour. */
static bool has_colors(const importer *work, const struct aiMesh *mesh) {
    const bool has_material = material_of(work, mesh) != NO_MATERIAL;
    for (size_t i = 0; mesh->mColors[0] && i < mesh->mNumVertices; i++) {
        const struct aiColor4D *color = &mesh->mColors[0][i];
        const bool is_white = color->r == 1 && color->g == 1 && color->b == 1 && color->a == 1;
        if (!is_unset(color) && !(is_white && has_material))
            return true;
    }
    return false;
}

static void send_vertices(const importer *work, const struct aiMesh *mesh,
                          const influence_table *influences) {
    const size_t count = mesh->mNumVertices;
    for (size_t i = 0; i < count; i++)
        send_part(work, &(vec3){mesh->mVertices[i].x, mesh->mVertices[i].y, mesh->mVertices[i].z},
                  sizeof(vec3));
    if (mesh->mNormals)
        send_part(work, mesh->mNormals, count * 3 * sizeof(float));
    for (size_t set = 0; set < 2; set++)
        for (size_t i = 0; mesh->mTextureCoords[set] && i < count; i++)
            send_part(work, &mesh->mTextureCoords[set][i], 2 * sizeof(float));
    for (size_t i = 0, colors = has_colors(work, mesh) ? count : 0; i < colors; i++)
        send_part(work,
                  is_unset(&mesh->mColors[0][i]) ? &(struct aiColor4D){0.8f, 0.8f, 0.8f, 1}
                                                 : &mesh->mColors[0][i],
                  4 * sizeof(float));
    send_part(work, influences->all, count * influences->per_vertex * sizeof(joint_weight));
    for (uint32_t i = 0; i < mesh->mNumAnimMeshes; i++) {
        const struct aiAnimMesh *target = mesh->mAnimMeshes[i];
        const bool fits = target->mNumVertices == count;
        send_offsets(work, mesh->mVertices, fits ? target->mVertices : NULL, count);
        send_offsets(work, mesh->mNormals, fits ? target->mNormals : NULL, count);
    }
}

bool send_assimp_mesh(const importer *work, const struct aiMesh *mesh) {
    const void *const present[INDEXED_ATTRIBUTES] = {mesh->mNormals, mesh->mTextureCoords[0],
                                                     mesh->mTextureCoords[1],
                                                     has_colors(work, mesh) ? mesh->mColors[0] : NULL};
    influence_table influences = {0};
    face_list faces = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < mesh->mNumFaces; i++)
        ok = list_face(work, mesh, &mesh->mFaces[i], &faces);
    if (!ok || !list_influences(work, mesh, &influences)) {
        free(faces.items);
        return false;
    }

    mesh_message message = {.vertex_count = mesh->mNumVertices,
                            .material = material_of(work, mesh),
                            .influences_per_vertex = (uint32_t)influences.per_vertex,
                            .target_count = mesh->mNumAnimMeshes};
    size_t vertex_size = sizeof(vec3) + influences.per_vertex * sizeof(joint_weight) +
                         (size_t)mesh->mNumAnimMeshes * (mesh->mNormals ? 6 : 3) * sizeof(float);
    for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++) {
        message.attributes |= (uint32_t)(present[kind] != NULL) << kind;
        vertex_size += present[kind] ? attribute_width(kind) * sizeof(float) : 0;
    }
    const size_t size = sizeof message + mesh->mNumVertices * vertex_size + faces.count * sizeof(uint32_t);

    begin_message(work, MESSAGE_MESH, size);
    send_part(work, &message, sizeof message);
    send_vertices(work, mesh, &influences);
    send_part(work, faces.items, faces.count * sizeof(uint32_t));
    end_message(work, size);
    free(faces.items);
    free(influences.all);
    return true;
}
