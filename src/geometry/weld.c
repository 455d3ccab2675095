#include "geometry/weld.h"

static uint32_t hash_of(vec3 position) {
    const double values[3] = {position.x + 0, position.y + 0, position.z + 0}; /* -0 becomes 0 */
    uint64_t bits[3], hash = 0;
    memcpy(bits, values, sizeof bits);
    for (int i = 0; i < 3; i++)
        hash = (hash ^ hash >> 29 ^ bits[i] ^ bits[i] >> 32) * 0x9e3779b97f4a7c15;
    return (uint32_t)(hash >> 32);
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
static uint32_t find_or_note(welder *table, const vec3 *positions, vec3 position, uint32_t index) {
    if (!vec3_is_finite(position))
        return index;
    const uint64_t hash = hash_of(position);
    size_t slot = home_slot(table, hash);
    for (; table->slots[slot]; slot = next_slot(table, slot)) {
        const uint32_t other = (uint32_t)table->slots[slot] - 1;
        if (table->slots[slot] >> 32 == hash && vec3_is_zero(vec3_sub(positions[other], position)))
            return other;
    }
    table->slots[slot] = hash << 32 | (index + 1);
    table->count++;
    return index;
}

uint32_t welder_add(welder *table, mesh_source *source, vec3 position) {
    if (3 * (table->count + 1) >= 2 * table->capacity && !welder_reserve(table, 2 * table->count + 1))
        return NO_INDEX;
    const uint32_t fresh = (uint32_t)source->positions.count;
    const uint32_t index = find_or_note(table, source->positions.items, position, fresh);
    return index != fresh || ARRAY_PUSH(&source->positions, position) ? index : NO_INDEX;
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
    for (uint32_t i = 0; first && i < source->positions.count; i++)
        first[i] = find_or_note(&table, positions, positions[i], i);
    welder_free(&table);
    return first;
}
