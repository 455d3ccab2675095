#include "formats/image/huffman.h"

static void assign_codes(const uint8_t *lengths, size_t count, huffman_code *code) {
    uint16_t next[LONGEST_CODE + 1] = {0};
    memset(code->counts, 0, sizeof code->counts);
    for (size_t i = 0; i < count; i++)
        code->counts[lengths[i]]++;
    for (size_t length = 2; length <= LONGEST_CODE; length++)
        next[length] = (uint16_t)(next[length - 1] + code->counts[length - 1]);
    for (size_t i = 0; i < count; i++)
        if (lengths[i])
            code->symbols[next[lengths[i]]++] = (uint16_t)i;
}

/* The codes of one length are consecutive numbers. `rank` is how far the bits so far lie past the first of
 * them. */
uint32_t take_symbol(bit_reader *from, const huffman_code *code) {
    uint32_t bits = peek_bits(from, LONGEST_CODE), rank = 0, skipped = 0;
    for (unsigned length = 1; length <= LONGEST_CODE; length++, bits >>= 1) {
        rank = 2 * rank + (bits & 1);
        if (rank < code->counts[length]) {
            from->position += length;
            return code->symbols[skipped + rank];
        }
        rank -= code->counts[length];
        skipped += code->counts[length];
    }
    give_up_on(from);
    return 0;
}

/* The lengths are themselves coded. Past 16 come two kinds of run of zeros, and two of the length before. */
void read_huffman_code(bit_reader *from, huffman_code *code) {
    enum { LENGTH_SYMBOLS = 21, FIRST_RUN = 17, FIRST_REPEAT = 19 };
    static const uint8_t order[LENGTH_SYMBOLS] = {17, 18, 19, 20, 0,  8, 7,  9, 6,  10, 5,
                                                  11, 4,  12, 3,  13, 2, 14, 1, 15, 16};
    static const uint8_t run_bits[] = {3, 7, 2, 7}, shortest_runs[] = {3, 11, 3, 7};
    uint8_t lengths[MOST_SYMBOLS] = {0};

    const size_t count = take_bits(from, 14);
    const size_t given = count ? take_bits(from, 5) : 0;
    for (size_t i = 0; i < min_size(given, LENGTH_SYMBOLS); i++)
        lengths[order[i]] = (uint8_t)take_bits(from, 3);
    assign_codes(lengths, LENGTH_SYMBOLS, code);

    for (size_t i = 0; i < count && !has_overrun(from);) {
        const uint32_t symbol = take_symbol(from, code);
        if (symbol < FIRST_RUN) {
            lengths[i++] = (uint8_t)symbol;
            continue;
        }

        const size_t run = shortest_runs[symbol - FIRST_RUN] + take_bits(from, run_bits[symbol - FIRST_RUN]);
        if (run > count - i || (symbol >= FIRST_REPEAT && !i))
            give_up_on(from);
        else
            memset(lengths + i, symbol >= FIRST_REPEAT ? lengths[i - 1] : 0, run);
        i += run;
    }
    assign_codes(lengths, count, code);
}
