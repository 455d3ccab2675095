/* Accessors: typed arrays in buffer views, by section 3.6.2. */
#ifndef FORMATS_GLTF_ACCESSORS_H
#define FORMATS_GLTF_ACCESSORS_H

#include "formats/gltf/reader.h"

typedef enum component_type {
    TYPE_INT8 = 5120,
    TYPE_UINT8,
    TYPE_INT16,
    TYPE_UINT16,
    TYPE_INT32, /* not allowed, but written */
    TYPE_UINT32,
    TYPE_FLOAT
} component_type;

/* One that has been checked to lie within its views. */
typedef struct accessor {
    const json_t *json;
    size_t count, width, stride;
    component_type type;
    float unit;          /* the value that stands for 1 if it is normalized; else 0 */
    const uint8_t *data; /* NULL: all zero */
    size_t sparse_count;
    component_type sparse_type;
    const uint8_t *sparse_indices, *sparse_values;
} accessor;

/* Some elements of an accessor. */
typedef struct selection {
    size_t count;
    const uint32_t *numbers; /* rising; NULL for the first `count` */
} selection;

/* The accessor whose number is at that key. Its elements must have from `narrowest`
 * to `widest` components. */
bool open_accessor(gltf_reader *reader, const json_t *object, const char *key, size_t narrowest,
                   size_t widest, accessor *opened);
/* `width` floats for each element, with `fill` for components that it lacks. Free what these return. */
float *read_floats(gltf_reader *reader, const accessor *from, selection which, size_t width, float fill);
/* Of an accessor that is zero but for its sparse elements: just those, with their places in the selection. */
float *read_sparse_floats(gltf_reader *reader, const accessor *from, selection which, size_t width,
                          uint32_t **places, size_t *count);
uint32_t *read_indices(gltf_reader *reader, const accessor *from);

/* draco.c: points the accessor of an attribute, or with no name that of the indices, at
 * its decoded values. */
bool redirect_to_draco(gltf_reader *reader, const json_t *primitive, bytes answer, const char *attribute_name,
                       accessor *opened);

#endif
