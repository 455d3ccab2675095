/* A picture of a whole model often samples only a few spots of its finest mip level. So a large level counts
 * as equal runs of memory, its parts, and the first picture keeps only those that it samples. */
#ifndef IMAGE_LEVEL_PARTS_H
#define IMAGE_LEVEL_PARTS_H

#include "base/scalar.h"

#include <stdbool.h>
#include <string.h>

enum { MAX_PARTS = 2048, PART_WORDS = MAX_PARTS / 32 };
enum { SMALLEST_IN_PARTS = 1 << 21 }; /* in texels */

/* A sample belongs to the part in which its first texel lies. */
typedef struct level_parts {
    uint32_t bits[PART_WORDS];
} level_parts;

/* What a picture needs of a texture: those parts of that level, and all of the coarser ones. */
typedef struct level_request {
    int level;
    level_parts parts;
} level_request;

static inline level_request whole_level(int level) {
    level_request request = {.level = level};
    memset(&request.parts, 0xff, sizeof request.parts);
    return request;
}

static inline void merge_request(level_request *sum, const level_request *more) {
    if (more->level < sum->level)
        *sum = *more;
    for (size_t i = 0; more->level == sum->level && i < PART_WORDS; i++)
        sum->parts.bits[i] |= more->parts.bits[i];
}

/* The shift from the number of a texel to that of its part, in a level of so many texels. */
static inline int part_shift(uint64_t texels) {
    return 64 - __builtin_clzll(texels / MAX_PARTS | 1);
}

static inline bool is_marked(const level_parts *parts, size_t number) {
    return parts->bits[number / 32] >> number % 32 & 1;
}

static inline void mark_part(level_parts *parts, size_t number) {
    parts->bits[number / 32] |= 1u << number % 32;
}

static inline size_t count_parts(const level_parts *parts) {
    size_t count = 0;
    for (size_t i = 0; i < PART_WORDS; i++)
        count += (size_t)__builtin_popcount(parts->bits[i]);
    return count;
}

#endif
