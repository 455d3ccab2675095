/* Text, in the font of stb_easy_font, whose letters are lists of rectangles. */
#include "image/image.h"

#include <stb_easy_font.h>

enum { LINE_HEIGHT = 12, MOST_RECTANGLES = 32 };

/* Draws unless `target` is NULL. Returns the size. */
static rastra_rect lay_out(rastra_image *target, const rastra_raster *at, const char *text) {
    rastra_rect pen = {.height = LINE_HEIGHT};
    for (; *text && max_int(pen.x, pen.height) < INT32_MAX / 2; text++) {
        if (*text == '\n') {
            pen = (rastra_rect){0, pen.y + LINE_HEIGHT, pen.width, pen.height + LINE_HEIGHT};
            continue;
        }
        if ((*text & 0xc0) == 0x80)
            continue; /* the rest of a character that is not ASCII */
        char letter[2] = {(char)(*text >= ' ' && *text <= '~' ? *text : '?')};
        float corners[MOST_RECTANGLES][4][4];
        const int count = target ? stb_easy_font_print(0, 0, letter, NULL, corners, sizeof corners) : 0;
        for (int i = 0; i < count; i++) {
            const float *low = corners[i][0], *high = corners[i][2];
            fill_bits(target, at,
                      (rastra_rect){pen.x + (int)low[0], pen.y + (int)low[1], (int)(high[0] - low[0]),
                                    (int)(high[1] - low[1])});
        }
        pen.x += stb_easy_font_width(letter);
        pen.width = max_int(pen.width, pen.x);
    }
    return pen;
}

void rastra_draw_text(rastra_image *target, rastra_raster *at, const char *text) {
    advance_raster(at, lay_out(target, at, text).width);
}

rastra_rect rastra_text_extent(const char *text) {
    const rastra_rect size = lay_out(NULL, NULL, text);
    return (rastra_rect){0, 0, size.width, size.height};
}
