#include "image/strips.h"

#include <string.h>

/* A band of this many rows is moved at a time, so that both sides stay in the cache. */
enum { BAND_HEIGHT = 32 };

#define TEXEL_BYTES sizeof(uint32_t)

typedef struct level_shape {
    int width, height, depth, strips;
} level_shape;

static level_shape shape_of(const rastra_texture *texture, int level) {
    const int width = size_at_level(texture->width, level);
    return (level_shape){width, size_at_level(texture->height, level), size_at_level(texture->depth, level),
                         (int)divide_up((size_t)width, STRIP_WIDTH)};
}

uint64_t level_texels(const rastra_texture *texture, int level) {
    const level_shape shape = shape_of(texture, level);
    return (uint64_t)shape.depth * (uint64_t)shape.strips * (uint64_t)(shape.height + 1) * STRIP_PITCH;
}

/* Some rows of one strip, on both sides. */
typedef struct strip_piece {
    uint32_t *texels;
    uint8_t *row; /* the start of the first whole row */
    ptrdiff_t row_pitch;
    size_t x, width; /* of the strip's own columns */
    size_t next_x;   /* of the column that follows them */
    int rows;
} strip_piece;

static inline void store_piece(strip_piece piece) {
    for (int y = 0; y < piece.rows; y++) {
        const uint8_t *row = piece.row + y * piece.row_pitch;
        uint32_t *texels = piece.texels + (ptrdiff_t)y * STRIP_PITCH;
        if (piece.width == STRIP_WIDTH) /* a copy of a known size needs no call */
            memcpy(texels, row + piece.x * TEXEL_BYTES, STRIP_WIDTH * TEXEL_BYTES);
        else
            memcpy(texels, row + piece.x * TEXEL_BYTES, piece.width * TEXEL_BYTES);
        memcpy(texels + piece.width, row + piece.next_x * TEXEL_BYTES, TEXEL_BYTES);
    }
}

static inline void load_piece(strip_piece piece) {
    for (int y = 0; y < piece.rows; y++)
        memcpy(piece.row + y * piece.row_pitch + piece.x * TEXEL_BYTES,
               piece.texels + (ptrdiff_t)y * STRIP_PITCH, piece.width * TEXEL_BYTES);
}

/* Of the band that starts at row y. The row after the last is the first again. */
static inline strip_piece piece_at(level_shape shape, uint32_t *texels, plain_rows rows, int slice, int strip,
                                   int y) {
    const int x = strip * STRIP_WIDTH, width = min_int(STRIP_WIDTH, shape.width - x);
    const ptrdiff_t strips_before = (ptrdiff_t)slice * shape.strips + strip;
    return (strip_piece){.texels = texels + (strips_before * (shape.height + 1) + y) * STRIP_PITCH,
                         .row = rows.first + slice * rows.slice_pitch +
                                (y < shape.height ? y : 0) * rows.row_pitch,
                         .row_pitch = rows.row_pitch,
                         .x = (size_t)x,
                         .width = (size_t)width,
                         .next_x = x + width < shape.width ? (size_t)(x + width) : 0,
                         .rows = clamp_int(shape.height - y, 1, BAND_HEIGHT)};
}

/* The pieces of a level that are to be stored. */
typedef struct piece_filter {
    const level_parts *parts; /* NULL for all of them */
    level_share share;
    int shift;
} piece_filter;

/* A sample reaches one row and one column past its first texel. */
static bool passes(const piece_filter *filter, size_t first_texel, int rows) {
    if (!filter->parts)
        return true;
    const size_t first_sample = first_texel - min_size(first_texel, STRIP_PITCH + 1);
    const size_t last_sample = first_texel + (size_t)rows * STRIP_PITCH - 1;
    bool is_sampled = false;
    for (size_t part = first_sample >> filter->shift; part <= last_sample >> filter->shift; part++)
        is_sampled |= is_marked(filter->parts, part);
    return is_sampled == (filter->share == SAMPLED_PARTS);
}

static void store_band(level_shape shape, uint32_t *texels, plain_rows from, int slice, int y,
                       const piece_filter *filter) {
    for (int strip = 0; strip < shape.strips; strip++) {
        const strip_piece piece = piece_at(shape, texels, from, slice, strip, y);
        if (passes(filter, (size_t)(piece.texels - texels), piece.rows))
            store_piece(piece);
    }
}

static void store_pieces(level_shape shape, uint32_t *texels, plain_rows from, const piece_filter *filter) {
    for (int slice = 0; slice < shape.depth; slice++) {
        for (int y = 0; y < shape.height; y += BAND_HEIGHT)
            store_band(shape, texels, from, slice, y, filter);
        store_band(shape, texels, from, slice, shape.height, filter);
    }
}

void store_level(const rastra_texture *texture, mip_chain *chain, int level, plain_rows from) {
    store_pieces(shape_of(texture, level), chain->texels + chain->level_start[level], from,
                 &(piece_filter){0});
}

void store_share(const rastra_texture *texture, mip_chain *chain, level_share share, plain_rows from) {
    const piece_filter filter = {&chain->parts, share, part_shift(level_texels(texture, chain->first_level))};
    store_pieces(shape_of(texture, chain->first_level), chain->texels, from, &filter);
}

void load_level(const rastra_texture *texture, const mip_chain *chain, int level, plain_rows to) {
    const level_shape shape = shape_of(texture, level);
    uint32_t *texels = chain->texels + chain->level_start[level];
    for (int slice = 0; slice < shape.depth; slice++)
        for (int y = 0; y < shape.height; y += BAND_HEIGHT)
            for (int strip = 0; strip < shape.strips; strip++)
                load_piece(piece_at(shape, texels, to, slice, strip, y));
}
