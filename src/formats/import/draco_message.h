/* The body of a MESSAGE_DRACO_MESH: this; the indices; and for each attribute its header and
 * then its floats. */
#ifndef FORMATS_IMPORT_DRACO_MESSAGE_H
#define FORMATS_IMPORT_DRACO_MESSAGE_H

#include <stdint.h>

typedef struct draco_message {
    uint32_t vertex_count, index_count;
} draco_message;

typedef struct draco_attribute {
    uint32_t id, width;
    uint32_t whole_numbers; /* it was stored as integers */
} draco_attribute;

#endif
