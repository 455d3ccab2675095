/* Assimp hands on a node's properties only if it knows their types, and Visibility has a type of its own. So
 * that type is renamed to Number, in as many bytes, before Assimp reads the file. */
#include "importer/importer.h"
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

/* A property is its name, its type and a label. In a binary file each is an S, its length and its letters. */
void expose_fbx_visibility(char *bytes, size_t size) {
    REPLACE_ALL(bytes, size, "VisibilityS\12\0\0\0VisibilityS\0\0\0\0",
                "VisibilityS\6\0\0\0NumberS\4\0\0\0none");
    REPLACE_ALL(bytes, size, "\"Visibility\", \"Visibility\"", "\"Visibility\", \"Number\"    ");
    REPLACE_ALL(bytes, size, "\"Visibility\",\"Visibility\"", "\"Visibility\",\"Number\"    ");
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
