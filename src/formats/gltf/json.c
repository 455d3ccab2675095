#include "formats/gltf/json.h"

#include "formats/io/words.h"

#include <math.h>
#include <stdio.h>

enum { JSON_PATH_SIZE = 200, DEEPEST_PATH = 16 };

/* A value does not know its place, so that is searched for when a message needs it. */
static bool find_path(json_t *from, const json_t *wanted, size_t depth, char path[JSON_PATH_SIZE]) {
    if (from == wanted)
        return true;
    const size_t length = strlen(path);
    for (size_t i = 0; depth < DEEPEST_PATH && i < json_array_size(from); i++) {
        snprintf(path + length, JSON_PATH_SIZE - length, "[%zu]", i);
        if (find_path(json_array_get(from, i), wanted, depth + 1, path))
            return true;
    }
    for (void *at = json_object_iter(from); depth < DEEPEST_PATH && at;
         at = json_object_iter_next(from, at)) {
        snprintf(path + length, JSON_PATH_SIZE - length, "%s%s", length ? "." : "", json_object_iter_key(at));
        if (find_path(json_object_iter_value(at), wanted, depth + 1, path))
            return true;
    }
    path[length] = '\0';
    return false;
}

PRINTF_LIKE(4, 0)
static void set_error(document *doc, const json_t *object, const char *key, const char *format,
                      va_list arguments) {
    char path[JSON_PATH_SIZE] = "", cause[600];
    find_path(doc->root, object, 0, path);
    vsnprintf(cause, sizeof cause, format, arguments);
    error_set(doc->in->load->error, RASTRA_ERROR_FORMAT, doc->in->name, 0, "%s%s%s%s%s", path,
              *path && key ? "." : "", key ? key : "", *path || key ? ": " : "", cause);
}

bool fail_value(document *doc, const json_t *object, const char *key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!doc->failed)
        set_error(doc, object, key, format, arguments);
    va_end(arguments);
    return went_well(doc, false);
}

bool warn_value(document *doc, const json_t *object, const char *key, const char *format, ...) {
    if (doc->failed)
        return false;
    va_list arguments;
    va_start(arguments, format);
    set_error(doc, object, key, format, arguments);
    va_end(arguments);
    return went_well(doc, loader_forgive(doc->in->load));
}

bool went_well(document *doc, bool ok) {
    doc->failed |= !ok;
    return !doc->failed;
}

bool had_memory(document *doc, bool ok) {
    return !doc->failed && went_well(doc, allocated(doc->in->load, ok));
}

bool has_key(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return value && !json_is_null(value);
}

bool require_key(document *doc, const json_t *object, const char *key) {
    return has_key(object, key) || fail_value(doc, object, key, "this is missing");
}

/* Every number was read as a real. */
static const json_t *get_typed(document *doc, const json_t *object, const char *key, json_type type,
                               const char *noun) {
    const json_t *value = json_object_get(object, key);
    if (!value || json_is_null(value))
        return NULL;
    if ((json_is_false(value) ? JSON_TRUE : json_typeof(value)) == type)
        return value;
    fail_value(doc, object, key, "this must be %s", noun);
    return NULL;
}

const json_t *get_object(document *doc, const json_t *object, const char *key) {
    return get_typed(doc, object, key, JSON_OBJECT, "an object");
}

const json_t *get_array(document *doc, const json_t *object, const char *key) {
    return get_typed(doc, object, key, JSON_ARRAY, "an array");
}

const json_t *get_objects(document *doc, const json_t *object, const char *key) {
    const json_t *array = get_array(doc, object, key);
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!json_is_object(json_array_get(array, i))) {
            fail_value(doc, object, key, "item %zu must be an object", i);
            return NULL;
        }
    return array;
}

const json_t *get_extension(document *doc, const json_t *object, const char *name) {
    return get_object(doc, get_object(doc, object, "extensions"), name);
}

const char *get_text(document *doc, const json_t *object, const char *key, const char *fallback) {
    const json_t *value = get_typed(doc, object, key, JSON_STRING, "a string");
    return value ? json_string_value(value) : fallback;
}

bool get_flag(document *doc, const json_t *object, const char *key, bool fallback) {
    const json_t *value = get_typed(doc, object, key, JSON_TRUE, "true or false");
    return value ? json_is_true(value) : fallback;
}

double get_number(document *doc, const json_t *object, const char *key, double fallback) {
    const json_t *value = get_typed(doc, object, key, JSON_REAL, "a number");
    return value ? json_real_value(value) : fallback;
}

static bool is_size(double value) {
    return value >= 0 && value <= 0x1p48 && value == floor(value);
}

uint64_t get_size(document *doc, const json_t *object, const char *key, uint64_t fallback) {
    const double value = get_number(doc, object, key, (double)fallback);
    if (is_size(value))
        return (uint64_t)value;
    fail_value(doc, object, key, "%.17g is not a count or an offset", value);
    return fallback;
}

bool get_numbers(document *doc, const json_t *object, const char *key, size_t count, double *values) {
    const json_t *array = get_array(doc, object, key);
    if (!array)
        return false;
    bool fits = json_array_size(array) == count;
    for (size_t i = 0; fits && i < count; i++)
        fits = json_is_real(json_array_get(array, i));
    for (size_t i = 0; fits && i < count; i++)
        values[i] = json_real_value(json_array_get(array, i));
    return fits || fail_value(doc, object, key, "this must be %zu numbers", count);
}

int get_choice(document *doc, const json_t *object, const char *key, const char *choices, int fallback) {
    const char *text = get_text(doc, object, key, NULL);
    const int place = text ? word_number(text, choices) : fallback;
    if (place < 0)
        fail_value(doc, object, key, "'%.60s' is not one of %s", text ? text : "", choices);
    return place < 0 ? 0 : place;
}

static size_t check_index(document *doc, const json_t *object, const char *key, double value,
                          const json_t *list) {
    if (is_size(value) && value < (double)json_array_size(list))
        return (size_t)value;
    fail_value(doc, object, key, "there is no number %.17g; the file has %zu of these", value,
               json_array_size(list));
    return NOT_FOUND;
}

/* Some exporters write -1 for none. */
size_t get_index(document *doc, const json_t *object, const char *key, const json_t *list) {
    const double value = get_number(doc, object, key, -1);
    return value == -1 ? NOT_FOUND : check_index(doc, object, key, value, list);
}

size_t require_index(document *doc, const json_t *object, const char *key, const json_t *list) {
    return require_key(doc, object, key)
               ? check_index(doc, object, key, get_number(doc, object, key, -1), list)
               : NOT_FOUND;
}

size_t index_at(document *doc, const json_t *array, size_t place, const json_t *list) {
    const json_t *value = json_array_get(array, place);
    if (json_is_real(value))
        return check_index(doc, value, NULL, json_real_value(value), list);
    fail_value(doc, array, NULL, "item %zu must be a number", place);
    return NOT_FOUND;
}
