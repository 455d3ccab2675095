/* What Assimp passes over in an FBX file: visibility, the weights of blend shapes, and scale that is not
 * inherited. */
#include "base/number.h"
#include "base/vec3.h"
#include "importer/assimp/reader.h"
#include "platform/libc.h"

#include <string.h>

static void replace_all(char *bytes, size_t size, const char *old, const char *new, size_t length) {
    for (char *at = bytes; (at = memmem(at, size - (size_t)(at - bytes), old, length)); at += length)
        memcpy(at, new, length);
}

#define REPLACE_ALL(bytes, size, old, new)                                         \
    do {                                                                           \
        _Static_assert(sizeof(old) == sizeof(new), "no offset in the file moves"); \
        replace_all(bytes, size, old, new, sizeof(old) - 1);                       \
    } while (0)

/* Assimp hands on a node's properties only if it knows their types, and Visibility has a type of its own. So
 * that type is renamed to Number, in as many bytes.
 *
 * A property is its name, its type and a label. In a binary file each is an S, its length and its letters. */
static void expose_visibility(char *bytes, size_t size) {
    REPLACE_ALL(bytes, size, "VisibilityS\12\0\0\0VisibilityS\0\0\0\0",
                "VisibilityS\6\0\0\0NumberS\4\0\0\0none");
    REPLACE_ALL(bytes, size, "\"Visibility\", \"Visibility\"", "\"Visibility\", \"Number\"    ");
    REPLACE_ALL(bytes, size, "\"Visibility\",\"Visibility\"", "\"Visibility\",\"Number\"    ");
}

/* A channel is often named "deformer.shape". */
static const char *shape_name(const char *name) {
    return strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
}

static bool note_percent(importer *work, const char *start, const char *end, double percent) {
    char name[256];
    snprintf(name, sizeof name, "%.*s", (int)(end - start), start);
    return name_table_set(&work->shape_percents, shape_name(name),
                          float_bits((float)clamp_double(percent, -1e6, 1e6)));
}

/* Where the text ends in the stretch of the file after `from`, or NULL. */
static const char *past(const input *model, const char *from, const char *text, size_t length) {
    enum { RECORD_SIZE = 1024 };
    const char *found = memmem(from, min_size((size_t)(model->end - from), RECORD_SIZE), text, length);
    return found ? found + length : NULL;
}

/* As text, a channel is: "SubDeformer::NAME", "BlendShapeChannel" { ... DeformPercent: NUMBER */
static bool note_text_channel(importer *work, const char *kind) {
    const char *end = kind - 2, *number = past(&work->model, kind, "DeformPercent:", 14);
    while (end > work->model.at && *end != '"')
        end--;
    const char *start = end;
    while (start > work->model.at && !strchr(":\"", start[-1]))
        start--;

    double percent;
    number = number ? number + strspn(number, " \t") : "";
    return !parse_number(&number, '.', &percent) || note_percent(work, start, end, percent);
}

/* In binary it is the name's length in four bytes, the name, and these. The record's own name has its length
 * in front. */
static bool note_binary_channel(importer *work, const char *kind) {
    static const char before_kind[] = "\0\1SubDeformerS\21\0\0\0";
    const char *end = kind - (sizeof before_kind - 1), *start = end;
    const char *number = past(&work->model, kind, "\15DeformPercentD", 15);
    double percent;
    if (!number || (size_t)(work->model.end - number) < sizeof percent)
        return true;
    while (start > work->model.at && start[-1])
        start--;
    memcpy(&percent, number, sizeof percent);
    return note_percent(work, start, end, percent);
}

bool prepare_fbx(importer *work) {
    enum { HEADER_SIZE = 27 };
    static const char kind[] = "BlendShapeChannel";
    const input *model = &work->model;
    expose_visibility(model->at, input_available(model));

    for (const char *at = model->at + min_size(HEADER_SIZE, input_available(model));; at++) {
        at = memmem(at, (size_t)(model->end - at), kind, sizeof kind - 1);
        if (!at)
            return true;
        if (!(at[-1] == '"' ? note_text_channel(work, at) : note_binary_channel(work, at)))
            return false;
    }
}

float stored_weight(const importer *work, const struct aiAnimMesh *target) {
    if (strcmp(work->extension, "fbx") != 0)
        return 0;
    const size_t bits = name_table_find(&work->shape_percents, shape_name(target->mName.data));
    return bits == NOT_FOUND ? 0 : float_from_bits((uint32_t)bits) / 100;
}

bool is_hidden_in_fbx(const struct aiNode *node) {
    const struct aiMetadata *facts = node->mMetaData;
    for (uint32_t i = 0; facts && i < facts->mNumProperties; i++) {
        const struct aiMetadataEntry *value = &facts->mValues[i];
        if (!strcmp(facts->mKeys[i].data, "Visibility") && value->mType == AI_FLOAT &&
            *(const float *)value->mData == 0)
            return true;
        if (!strcmp(facts->mKeys[i].data, "Show") && value->mType == AI_BOOL && !*(const bool *)value->mData)
            return true;
    }
    return false;
}

static bool ignores_parent_scale(const struct aiNode *node) {
    enum { INHERIT_ROTATION_ONLY = 2 };
    const struct aiMetadata *facts = node->mMetaData;
    for (uint32_t i = 0; facts && i < facts->mNumProperties; i++)
        if (!strcmp(facts->mKeys[i].data, "InheritType") && facts->mValues[i].mType == AI_INT32)
            return *(const int32_t *)facts->mValues[i].mData == INHERIT_ROTATION_ONLY;
    return false;
}

static void divide_scale_keys(const struct aiScene *scene, const struct aiNode *node, const float scale[3]) {
    for (uint32_t i = 0; i < scene->mNumAnimations; i++)
        for (uint32_t k = 0; k < scene->mAnimations[i]->mNumChannels; k++) {
            struct aiNodeAnim *track = scene->mAnimations[i]->mChannels[k];
            const uint32_t keys =
                strcmp(track->mNodeName.data, node->mName.data) ? 0 : track->mNumScalingKeys;
            for (uint32_t key = 0; key < keys; key++) {
                struct aiVector3D *value = &track->mScalingKeys[key].mValue;
                *value = (struct aiVector3D){value->x / scale[0], value->y / scale[1], value->z / scale[2]};
            }
        }
}

/* A node's own scale is spread over it and the helper nodes for its pivots, which come before it. */
static void compensate_under(const struct aiScene *scene, struct aiNode *node, vec3 parent_scale,
                             vec3 own_scale, uint64_t depth_left) {
    float(*rows)[4] = (float(*)[4])(void *)&node->mTransformation;
    own_scale.x *= vec3_length((vec3){rows[0][0], rows[1][0], rows[2][0]});
    own_scale.y *= vec3_length((vec3){rows[0][1], rows[1][1], rows[2][1]});
    own_scale.z *= vec3_length((vec3){rows[0][2], rows[1][2], rows[2][2]});

    float divisors[3];
    vec3_to_floats(parent_scale, divisors);
    const bool is_scaled = vec3_largest(vec3_sub(parent_scale, (vec3){1, 1, 1})) > 1e-5;
    if (is_scaled && divisors[0] * divisors[1] * divisors[2] > 0 && ignores_parent_scale(node)) {
        for (int i = 0; i < 9; i++)
            rows[i / 3][i % 3] /= divisors[i / 3];
        divide_scale_keys(scene, node, divisors);
    }

    const bool is_helper = strstr(node->mName.data, "$AssimpFbx$");
    for (uint32_t i = 0; depth_left && i < node->mNumChildren; i++)
        compensate_under(scene, node->mChildren[i], is_helper ? parent_scale : own_scale,
                         is_helper ? own_scale : (vec3){1, 1, 1}, depth_left - !is_helper);
}

void compensate_scales(const importer *work) {
    const struct aiNode *root = work->scene->mRootNode;
    for (uint32_t i = 0; i < root->mNumChildren; i++)
        compensate_under(work->scene, root->mChildren[i], (vec3){1, 1, 1}, (vec3){1, 1, 1},
                         work->load.options.limits.nesting);
}
