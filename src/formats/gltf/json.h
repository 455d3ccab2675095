/* Typed values from the JSON of a glTF file.
 *
 * The first fault is kept, with the path of the value at fault. After it every getter still returns something
 * harmless, so a run of them needs one check of `failed` at its end. A null counts as absent. */
#ifndef FORMATS_GLTF_JSON_H
#define FORMATS_GLTF_JSON_H

#include "base/name_table.h"
#include "formats/io/input.h"

#include <jansson.h>

typedef struct document {
    input *in;
    json_t *root;
    bool failed;
} document;

/* These are false, unless a warning may pass. `key` may be NULL. */
PRINTF_LIKE(4, 5)
bool fail_value(document *doc, const json_t *object, const char *key, const char *format, ...);
PRINTF_LIKE(4, 5)
bool warn_value(document *doc, const json_t *object, const char *key, const char *format, ...);
/* Passes on the result of a step that has set the error itself. */
bool went_well(document *doc, bool ok);
/* Passes `ok` on, and reports false as a lack of memory. */
bool had_memory(document *doc, bool ok);

bool has_key(const json_t *object, const char *key);
bool require_key(document *doc, const json_t *object, const char *key);

/* The object may be NULL. These give the fallback, or NULL, if the key is absent. */
const json_t *get_object(document *doc, const json_t *object, const char *key);
const json_t *get_array(document *doc, const json_t *object, const char *key);
/* An array of nothing but objects. */
const json_t *get_objects(document *doc, const json_t *object, const char *key);
const json_t *get_extension(document *doc, const json_t *object, const char *name);
const char *get_text(document *doc, const json_t *object, const char *key, const char *fallback);
bool get_flag(document *doc, const json_t *object, const char *key, bool fallback);
double get_number(document *doc, const json_t *object, const char *key, double fallback);
/* A whole number from 0 to 2^48. */
uint64_t get_size(document *doc, const json_t *object, const char *key, uint64_t fallback);
/* False, with the values untouched, if there are none. */
bool get_numbers(document *doc, const json_t *object, const char *key, size_t count, double *values);
/* The place of a text among choices such as "a|b". */
int get_choice(document *doc, const json_t *object, const char *key, const char *choices, int fallback);

/* An index into `list`, or NOT_FOUND. The second is for an array of indices. */
size_t get_index(document *doc, const json_t *object, const char *key, const json_t *list);
size_t index_at(document *doc, const json_t *array, size_t place, const json_t *list);
/* The same, and its absence is a fault. */
size_t require_index(document *doc, const json_t *object, const char *key, const json_t *list);

#endif
