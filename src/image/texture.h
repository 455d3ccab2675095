#ifndef IMAGE_TEXTURE_H
#define IMAGE_TEXTURE_H

#include "base/scalar.h"

#include <rastra.h>

enum { MAX_TEXTURE_LEVELS = 16 };

/* Each mip level is a stack of slices, with rows from v = 0 upwards. A slice repeats its first column and its
 * first row at the far end, so that the four texels of a bilinear sample are always two adjacent pairs. */
struct rastra_texture {
    int width, height, depth, levels;
    bool srgb, has_alpha;
    int32_t level_start[MAX_TEXTURE_LEVELS];
    uint32_t *texels;
};

static inline int size_at_level(int size, int level) {
    return max_int(size >> level, 1);
}

#endif
