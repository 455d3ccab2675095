/* Reads bits from the lowest of each byte. Past the end they are 0. */
#ifndef FORMATS_IMAGE_BIT_READER_H
#define FORMATS_IMAGE_BIT_READER_H

#include "base/scalar.h"

#include <stdbool.h>

typedef struct bit_reader {
    const uint8_t *bytes;
    size_t size;
    uint64_t position; /* in bits */
} bit_reader;

/* Up to 24. */
static inline uint32_t peek_bits(const bit_reader *from, unsigned count) {
    const uint64_t at = from->position / 8;
    const uint32_t word = at + 4 <= from->size ? little_endian(from->bytes + at, 4)
                          : at < from->size    ? little_endian(from->bytes + at, from->size - (size_t)at)
                                               : 0;
    return word >> from->position % 8 & ((1u << count) - 1);
}

static inline uint32_t take_bits(bit_reader *from, unsigned count) {
    const uint32_t bits = peek_bits(from, count);
    from->position += count;
    return bits;
}

static inline bool has_overrun(const bit_reader *from) {
    return from->position > 8 * (uint64_t)from->size;
}

#endif
