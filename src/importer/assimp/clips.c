/* Assimp's animations. Their times are in ticks. */
#include "geometry/rig/clip.h"
#include "importer/assimp/reader.h"

/* What Assimp's own tools take where a file names no rate. */
#define USUAL_TICKS_PER_SECOND 25

static size_t begin_channel(const importer *work, channel_message message) {
    const size_t size = sizeof message + message.key_count * (1 + (size_t)message.width) * sizeof(float);
    begin_message(work, MESSAGE_CHANNEL, size);
    send_part(work, &message, sizeof message);
    return size;
}

static void send_float(const importer *work, double value) {
    send_part(work, &(float){(float)value}, sizeof(float));
}

static void send_vectors(const importer *work, channel_message message, const struct aiVectorKey *keys,
                         double rate) {
    if (!message.key_count)
        return;
    const size_t size = begin_channel(work, message);
    for (size_t i = 0; i < message.key_count; i++)
        send_float(work, keys[i].mTime / rate);
    for (size_t i = 0; i < message.key_count; i++)
        send_part(work, &keys[i].mValue, 3 * sizeof(float));
    end_message(work, size);
}

static void send_track(const importer *work, const struct aiNodeAnim *track, double rate) {
    const uint32_t node = node_named(work, track->mNodeName.data);
    if (node == NO_NODE)
        return;
    send_vectors(work, (channel_message){node, PATH_TRANSLATION, track->mNumPositionKeys, 3},
                 track->mPositionKeys, rate);
    send_vectors(work, (channel_message){node, PATH_SCALE, track->mNumScalingKeys, 3}, track->mScalingKeys,
                 rate);
    if (!track->mNumRotationKeys)
        return;
    const size_t size =
        begin_channel(work, (channel_message){node, PATH_ROTATION, track->mNumRotationKeys, 4});
    for (size_t i = 0; i < track->mNumRotationKeys; i++)
        send_float(work, track->mRotationKeys[i].mTime / rate);
    for (size_t i = 0; i < track->mNumRotationKeys; i++) {
        const struct aiQuaternion q = track->mRotationKeys[i].mValue;
        send_part(work, (const float[]){q.x, q.y, q.z, q.w}, 4 * sizeof(float));
    }
    end_message(work, size);
}

/* For FBX its name is that of the node, a star, and a number. A key lists only some of the targets. */
static void send_morph_track(const importer *work, const struct aiMeshMorphAnim *track, double rate) {
    struct aiString name = track->mName;
    if (node_named(work, name.data) == NO_NODE && strrchr(name.data, '*'))
        *strrchr(name.data, '*') = '\0';
    const uint32_t node = node_named(work, name.data);
    const struct aiNode *owner = node == NO_NODE ? NULL : work->nodes.items[node];
    if (!owner || !owner->mNumMeshes || owner->mMeshes[0] >= work->scene->mNumMeshes || !track->mNumKeys)
        return;
    const uint32_t width = work->scene->mMeshes[owner->mMeshes[0]]->mNumAnimMeshes;
    const size_t size = begin_channel(work, (channel_message){node, PATH_WEIGHTS, track->mNumKeys, width});
    for (size_t i = 0; i < track->mNumKeys; i++)
        send_float(work, track->mKeys[i].mTime / rate);
    for (const struct aiMeshMorphKey *key = track->mKeys; key < track->mKeys + track->mNumKeys; key++)
        for (uint32_t target = 0; target < width; target++) {
            double weight = 0;
            for (size_t k = 0; k < key->mNumValuesAndWeights; k++)
                weight = key->mValues[k] == target ? key->mWeights[k] : weight;
            send_float(work, weight);
        }
    end_message(work, size);
}

void send_clips(const importer *work) {
    for (uint32_t i = 0; i < work->scene->mNumAnimations; i++) {
        const struct aiAnimation *animation = work->scene->mAnimations[i];
        const double rate =
            animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : USUAL_TICKS_PER_SECOND;
        send_message(work, MESSAGE_CLIP, animation->mName.data, strlen(animation->mName.data) + 1);
        for (uint32_t k = 0; k < animation->mNumChannels; k++)
            send_track(work, animation->mChannels[k], rate);
        for (uint32_t k = 0; k < animation->mNumMorphMeshChannels; k++)
            send_morph_track(work, animation->mMorphMeshChannels[k], rate);
    }
}
