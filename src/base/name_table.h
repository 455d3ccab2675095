/* A hash table from names to numbers. All zero is an empty one. */
#ifndef BASE_NAME_TABLE_H
#define BASE_NAME_TABLE_H

#include "base/memory.h"

#define NOT_FOUND SIZE_MAX

typedef struct name_table {
    struct name_slot *slots;
    size_t capacity, count;
    arena names;
} name_table;

size_t name_table_find(const name_table *table, const char *name);
/* Copies the name, or gives one that is there its new number. False if memory ran out. */
bool name_table_set(name_table *table, const char *name, size_t number);
void name_table_free(name_table *table);

#endif
