/* A point or a vector in each lane, as two signed 16-bit numbers of subpixels: x below and y above. One
 * instruction then gives a dot product, which is all that an edge function needs. */
#ifndef PIPELINE_RASTER_PACKED_XY_H
#define PIPELINE_RASTER_PACKED_XY_H

#include "base/simd.h"

typedef struct packed_xy {
    vint word;
} packed_xy;

INLINE packed_xy pack_xy(vint x, vint y) {
    return (packed_xy){(x & 0xffff) | vi_shift_left(y, 16)};
}

/* For coordinates from 0 to 32767. */
INLINE packed_xy packed_splat(int x, int y) {
    return (packed_xy){vi_splat(x | y << 16)};
}

INLINE vint packed_dot(packed_xy a, packed_xy b) {
    return vi_dot16(a.word, b.word);
}

INLINE packed_xy packed_add(packed_xy a, packed_xy b) {
    return (packed_xy){(vint)((vushort)a.word + (vushort)b.word)};
}

INLINE vint packed_x(packed_xy a) {
    return vi_dot16(a.word, vi_splat(1));
}

INLINE vint packed_y(packed_xy a) {
    return a.word >> 16;
}

#endif
