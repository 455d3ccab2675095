#include "base/name_table.h"

#include <string.h>

struct name_slot {
    const char *name;
    size_t number;
};

/* The name's slot, or the empty one where it belongs. The hash is FNV-1a. */
static struct name_slot *slot_for(const name_table *table, const char *name) {
    uint64_t hash = 0xcbf29ce484222325;
    for (const char *at = name; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 0x100000001b3;
    size_t index = (size_t)(hash ^ hash >> 32) & (table->capacity - 1);
    while (table->slots[index].name && strcmp(table->slots[index].name, name) != 0)
        index = (index + 1) & (table->capacity - 1);
    return &table->slots[index];
}

size_t name_table_find(const name_table *table, const char *name) {
    const struct name_slot *slot = table->capacity ? slot_for(table, name) : NULL;
    return slot && slot->name ? slot->number : NOT_FOUND;
}

static bool grow(name_table *table) {
    name_table grown = *table;
    grown.capacity = table->capacity ? 2 * table->capacity : 16;
    grown.slots = NEW_ZEROED(struct name_slot, grown.capacity);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].name)
            *slot_for(&grown, table->slots[i].name) = table->slots[i];
    free(table->slots);
    *table = grown;
    return true;
}

bool name_table_set(name_table *table, const char *name, size_t number) {
    if (2 * table->count >= table->capacity && !grow(table))
        return false;
    struct name_slot *slot = slot_for(table, name);
    if (!slot->name) {
        slot->name = arena_copy_text(&table->names, name, strlen(name));
        table->count++;
    }
    slot->number = number;
    return slot->name;
}

void name_table_free(name_table *table) {
    free(table->slots);
    arena_free(&table->names);
    *table = (name_table){0};
}
