/* One palette for all the frames of a movie, so that its colours do not flicker. */
#ifndef CLI_MOVIE_PALETTE_H
#define CLI_MOVIE_PALETTE_H

#include <rastra.h>

/* GIF has one more, which is kept for what is transparent. */
enum { PALETTE_SIZE = 255 };

typedef struct palette {
    uint32_t *table; /* for each 24-bit colour: how often it was seen, and later how it is drawn */
    uint8_t colors[PALETTE_SIZE][3];
    size_t count;
} palette;

/* In this order. Those that return false ran out of memory. */
bool palette_start(palette *made);
void palette_count(palette *made, const uint8_t pixel[3]);
bool palette_choose(palette *made);
/* The number of the colour for a pixel at that place. */
uint8_t palette_dither(palette *made, const uint8_t pixel[3], int x, int y);
void palette_free(palette *made);

#endif
