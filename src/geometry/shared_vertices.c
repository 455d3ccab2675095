#include "geometry/shared_vertices.h"

enum { HASH_BITS = 13 };

/* Corners share a vertex if their keys are equal. An attribute that goes by the vertex needs no place in one,
 * and a computed normal stands in the place of its index. */
typedef struct corner_key {
    uint64_t position_and_normal, uvs, color_and_origin;
} corner_key;

_Static_assert(INDEXED_ATTRIBUTES == 4, "a key names each attribute");

typedef struct corner_list {
    corner_key keys[MESHLET_VERTICES];
    uint16_t hashes[MESHLET_VERTICES];
} corner_list;

static inline uint64_t own_index(const attribute *from, size_t corner_number) {
    return corner_number < from->indices.count ? from->indices.items[corner_number] : NO_INDEX;
}

/* Any odd multipliers will do. The last is 2^64 over the golden ratio: Fibonacci hashing. */
static inline uint16_t hash_of(corner_key key) {
    const uint64_t mixed =
        key.position_and_normal + key.uvs * 0xc2b2ae3d27d4eb4f + key.color_and_origin * 0xd6e8feb86659fd93;
    return (uint16_t)(mixed * 0x9e3779b97f4a7c15 >> (64 - HASH_BITS));
}

static inline bool same_key(const corner_key *a, const corner_key *b) {
    return !((a->position_and_normal ^ b->position_and_normal) | (a->uvs ^ b->uvs) |
             (a->color_and_origin ^ b->color_and_origin));
}

__attribute__((always_inline)) static inline void
list_corners(const build *work, const meshlet_range *primitives, bool normals_alone, corner_list *list) {
    const attribute *attributes = work->source->attributes, given = attributes[ATTRIBUTE_NORMAL];
    const uint32_t *order = work->order + primitives->first, *positions = work->source->corners.items;
    for (size_t i = 0, count = primitives->count; i < count; i++) {
        const uint64_t origin = work->origins[order[i]];
#pragma GCC unroll 3
        for (size_t k = 0; k < 3; k++) {
            const size_t at = 3 * (size_t)order[i] + k;
            const uint64_t normal = origin == NORMAL_COMPUTED ? work->normals[at] : own_index(&given, at);
            __builtin_prefetch(&work->points[positions[at]]);
            corner_key key = {positions[at] | normal << 32, 0, origin};
            if (!normals_alone) {
                key.uvs = own_index(&attributes[ATTRIBUTE_UV], at) | own_index(&attributes[ATTRIBUTE_UV2], at)
                                                                         << 32;
                key.color_and_origin |= own_index(&attributes[ATTRIBUTE_COLOR], at) << 32;
            }
            list->keys[3 * i + k] = key;
            list->hashes[3 * i + k] = hash_of(key);
        }
    }
}

/* Whether a corner is new cannot be predicted, so no branch depends on that. The table is filled backwards,
 * which leaves it with the first corner for each hash. Only where that has another key, which is rare, is
 * there a search. */
static void number_vertices(const corner_list *list, const uint32_t *order, size_t count,
                            meshlet_vertices *vertices, uint32_t *words) {
    uint16_t first_with_hash[1 << HASH_BITS];
    for (size_t i = 3 * count; i-- > 0;)
        first_with_hash[list->hashes[i]] = (uint16_t)i;

    uint32_t numbers[MESHLET_VERTICES] = {0}, next = 0;
    for (size_t primitive = 0; primitive < count; primitive++) {
        uint32_t word = 0;
#pragma GCC unroll 3
        for (uint32_t k = 0; k < 3; k++) {
            const size_t i = 3 * primitive + k;
            size_t twin = first_with_hash[list->hashes[i]];
            while (__builtin_expect(!same_key(&list->keys[twin], &list->keys[i]), 0))
                twin++;
            numbers[i] = next;
            vertices->corners[next] = 3 * order[primitive] + k;
            next += twin == i;
            word |= numbers[twin] << CORNER_BITS * k;
        }
        words[primitive] = word;
    }
    vertices->count = next;
}

void share_vertices(const build *work, const meshlet_range *primitives, meshlet_vertices *vertices,
                    uint32_t *words) {
    const mesh_source *source = work->source;
    const attribute *attributes = source->attributes;
    corner_list list;
    if (attributes[ATTRIBUTE_UV].indices.count || attributes[ATTRIBUTE_UV2].indices.count ||
        attributes[ATTRIBUTE_COLOR].indices.count)
        list_corners(work, primitives, false, &list);
    else
        list_corners(work, primitives, true, &list);

    const uint32_t *order = work->order + primitives->first;
    number_vertices(&list, order, primitives->count, vertices, words);
    for (size_t i = 0; source->inner_edges.count && i < primitives->count; i++)
        if (order[i] < source->inner_edges.count)
            words[i] |= (uint32_t)source->inner_edges.items[order[i]] << 3 * CORNER_BITS;
}
