#include "formats/ply/splats.h"

#include "base/exact_math.h"
#include "base/scalar.h"

/* The constant spherical harmonic, 1 / (2 sqrt(pi)). */
#define HARMONIC_0 0.28209479177387814
#define LOG2_E 1.4426950408889634

splat_chunk read_splat_chunk(const ply_element *chunks, const double *row) {
    splat_chunk chunk;
    for (ply_role i = 0; i < 6; i++) {
        chunk.least[i] = row[PLY_CHUNK_BOUNDS + i];
        /* Early files have no bounds for the colours. */
        chunk.greatest[i] = ply_has(chunks, PLY_CHUNK_BOUNDS + 6 + i) ? row[PLY_CHUNK_BOUNDS + 6 + i] : 1;
    }
    return chunk;
}

/* The opacity is stored before its sigmoid. */
void decode_splat(const ply_element *vertices, double *row) {
    for (int i = 0; i < 3; i++)
        row[PLY_RED + i] = clamp_double(0.5 + HARMONIC_0 * row[PLY_SPLAT_RED + i], 0, 1);
    const double logit = clamp_double(row[PLY_SPLAT_OPACITY], -40, 40);
    row[PLY_ALPHA] = ply_has(vertices, PLY_SPLAT_OPACITY) ? 1 / (1 + exact_exp2(-LOG2_E * logit)) : 1;
}

static double fraction_in(double word, int shift, int bits) {
    const uint32_t full = (1u << bits) - 1;
    return (double)((uint32_t)(int64_t)clamp_double(word, INT32_MIN, UINT32_MAX) >> shift & full) / full;
}

static double within_chunk(const splat_chunk *chunk, int value, double fraction) {
    return chunk->least[value] + fraction * (chunk->greatest[value] - chunk->least[value]);
}

/* From the top of its word, a position has 11, 10 and 11 bits, and a colour four times 8. */
void decode_packed_splat(const splat_chunk *chunk, double *row) {
    static const int shifts[3] = {21, 11, 0}, widths[3] = {11, 10, 11};
    for (int i = 0; i < 3; i++) {
        row[PLY_X + i] = within_chunk(chunk, i, fraction_in(row[PLY_PACKED_POSITION], shifts[i], widths[i]));
        row[PLY_RED + i] =
            clamp_double(within_chunk(chunk, 3 + i, fraction_in(row[PLY_PACKED_COLOR], 24 - 8 * i, 8)), 0, 1);
    }
    row[PLY_ALPHA] = fraction_in(row[PLY_PACKED_COLOR], 0, 8);
}
