/* The canonical Huffman codes of BasisLZ, by the appendix on its bitstream in the KTX 2.0 specification. */
#ifndef FORMATS_IMAGE_HUFFMAN_H
#define FORMATS_IMAGE_HUFFMAN_H

#include "formats/image/bit_reader.h"

enum { LONGEST_CODE = 16, MOST_SYMBOLS = 1 << 14 };

typedef struct huffman_code {
    uint16_t counts[LONGEST_CODE + 1]; /* of the codes of each length */
    uint16_t symbols[MOST_SYMBOLS];    /* in the order of their codes */
} huffman_code;

/* Where they meet a fault, these two move the reader past its end. */
void read_huffman_code(bit_reader *from, huffman_code *code);
uint32_t take_symbol(bit_reader *from, const huffman_code *code);

static inline void give_up_on(bit_reader *from) {
    from->position = 8 * (uint64_t)from->size + 1;
}

#endif
