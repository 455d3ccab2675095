/* Bayer's 8 x 8 matrix for ordered dither, from 0 to 63: the bits of x xor y and of y, interleaved and
 * reversed. It is a macro, so that it serves vectors too. */
#ifndef BASE_BAYER_H
#define BASE_BAYER_H

#define BAYER_DIGIT(x, y, bit) ((((x) ^ (y)) >> (bit)&1) * 2 + ((y) >> (bit)&1))
#define BAYER_RANK(x, y) (BAYER_DIGIT(x, y, 0) * 16 + BAYER_DIGIT(x, y, 1) * 4 + BAYER_DIGIT(x, y, 2))

#endif
