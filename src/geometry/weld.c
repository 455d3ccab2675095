#include "geometry/weld.h"

static uint32_t hash_of(vec3 position) {
    const double values[3] = {position.x + 0, position.y + 0, position.z + 0}; /* -0 becomes 0 */
    uint64_t bits[3];
    memcpy(bits, values, sizeof bits);
    const uint64_t sum = (bits[0] ^ bits[0] >> 29) * 0x9e3779b97f4a7c15 +
                         (bits[1] ^ bits[1] >> 29) * 0xc2b2ae3d27d4eb4f +
                         (bits[2] ^ bits[2] >> 29) * 0xd6e8feb86659fd93;
    return (uint32_t)((sum ^ sum >> 32) * 0x9e3779b97f4a7c15 >> 32);
}

static size_t home_slot(const welder *table, uint64_t hash) {
    return (size_t)(hash * table->capacity >> 32);
}
static size_t next_slot(const welder *table, size_t slot) {
    return slot + 1 < table->capacity ? slot + 1 : 0;
}

bool welder_reserve(welder *table, size_t count) {
    if (3 * count < 2 * table->capacity)
        return true;
    welder grown = {.capacity = min_size(2 * count + 64, UINT32_MAX), .count = table->count};
    grown.slots = count < UINT32_MAX / 2 ? NEW_ZEROED(uint64_t, grown.capacity) : NULL;
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++) {
        if (!table->slots[i])
            continue;
        size_t slot = home_slot(&grown, table->slots[i] >> 32);
        while (grown.slots[slot])
            slot = next_slot(&grown, slot);
        grown.slots[slot] = table->slots[i];
    }
    free(table->slots);
    *table = grown;
    return true;
}

/* Returns the index of an equal position, or notes this one as `index`. */
static inline uint32_t find_or_note(welder *table, const vec3 *positions, const vec3 *position, uint64_t hash,
                                    uint32_t index) {
    size_t slot = home_slot(table, hash);
    for (; table->slots[slot]; slot = next_slot(table, slot)) {
        const uint32_t other = (uint32_t)table->slots[slot] - 1;
        if (table->slots[slot] >> 32 == hash && vec3_is_zero(vec3_sub(positions[other], *position)))
            return other;
    }
    if (!vec3_is_finite(*position))
        return index;
    table->slots[slot] = hash << 32 | (index + 1);
    table->count++;
    return index;
}

/* A slot is seldom in the cache, so a batch of them is asked for before any is read. */
static void hash_batch(const welder *table, const vec3 *positions, size_t count,
                       uint32_t hashes[WELD_BATCH]) {
    for (size_t i = 0; i < count; i++) {
        hashes[i] = hash_of(positions[i]);
        __builtin_prefetch(&table->slots[home_slot(table, hashes[i])]);
    }
}

bool welder_add(welder *table, mesh_source *source, const vec3 *positions, size_t count, uint32_t *indices) {
    if ((3 * (table->count + count) >= 2 * table->capacity &&
         !welder_reserve(table, 2 * table->count + count)) ||
        !ARRAY_RESERVE(&source->positions, source->positions.count + count))
        return false;
    uint32_t hashes[WELD_BATCH], fresh = (uint32_t)source->positions.count;
    vec3 *kept = source->positions.items;
    for (size_t i = 0; i < count; i++) {
        if (i % WELD_BATCH == 0)
            hash_batch(table, positions + i, min_size(WELD_BATCH, count - i), hashes);
        kept[fresh] = positions[i];
        indices[i] = find_or_note(table, kept, &positions[i], hashes[i % WELD_BATCH], fresh);
        fresh += indices[i] == fresh;
    }
    source->positions.count = fresh;
    return true;
}

void welder_free(welder *table) {
    free(table->slots);
    *table = (welder){0};
}

uint32_t *weld_positions(const mesh_source *source) {
    welder table = {0};
    const vec3 *positions = source->positions.items;
    uint32_t *first =
        welder_reserve(&table, source->positions.count) ? NEW(uint32_t, source->positions.count) : NULL;
    for (size_t start = 0; first && start < source->positions.count; start += WELD_BATCH) {
        uint32_t hashes[WELD_BATCH];
        const size_t count = min_size(WELD_BATCH, source->positions.count - start);
        hash_batch(&table, positions + start, count, hashes);
        for (size_t i = 0; i < count; i++)
            first[start + i] =
                find_or_note(&table, positions, &positions[start + i], hashes[i], (uint32_t)(start + i));
    }
    welder_free(&table);
    return first;
}
