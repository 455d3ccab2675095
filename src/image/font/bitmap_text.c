/* Text without antialiasing. ASCII is in the font of stb_easy_font, whose letters are lists of rectangles. */
#include "base/unicode.h"
#include "image/font/glyphs.h"
#include "image/font/truetype.h"
#include "image/image.h"
#include "platform/libc.h"

#include <stb_easy_font.h>

enum { LINE_HEIGHT = 12, MOST_RECTANGLES = 32, SMALL_LETTER_TOP = 2, BASELINE = 7 };

typedef struct pen {
    rastra_image *target; /* NULL: it only measures */
    const rastra_raster *at;
    int x, y;
} pen;

/* The drawing functions return how far the letter moves the pen, and where its top is. */
typedef struct letter_size {
    int advance, top;
} letter_size;

static letter_size draw_ascii(pen to, char code) {
    char letter[2] = {code};
    float corners[MOST_RECTANGLES][4][4];
    const int count = stb_easy_font_print(0, 0, letter, NULL, corners, sizeof corners);
    letter_size size = {stb_easy_font_width(letter), SMALL_LETTER_TOP};
    for (int i = 0; i < count; i++) {
        const float *low = corners[i][0], *high = corners[i][2];
        size.top = min_int(size.top, (int)low[1]);
        if (to.target)
            fill_bits(to.target, to.at,
                      (rastra_rect){to.x + (int)low[0], to.y + (int)low[1], (int)(high[0] - low[0]),
                                    (int)(high[1] - low[1])});
    }
    return size;
}

static int width_of(const glyph *shape) {
    return (int)strcspn(shape->rows, " ");
}

static letter_size draw_glyph(pen to, const glyph *shape) {
    const int stride = width_of(shape) + 1;
    for (int i = 0; to.target && shape->rows[i]; i++)
        if (shape->rows[i] == '#')
            fill_bits(to.target, to.at,
                      (rastra_rect){to.x + i % stride, to.y + shape->top + i / stride, 1, 1});
    return (letter_size){stride, min_int(shape->top, SMALL_LETTER_TOP)};
}

static int draw_letter(pen to, letter_parts parts) {
    const glyph *accent = glyph_of(parts.accent);
    const bool above = accent && accent->top < BASELINE;
    const glyph *shape = glyph_of(above && parts.letter == 'i' ? U'ı' : parts.letter);
    const letter_size size =
        shape ? draw_glyph(to, shape)
              : draw_ascii(to, (char)(parts.letter >= ' ' && parts.letter <= '~' ? parts.letter : '?'));
    if (accent) {
        to.x += (size.advance - width_of(accent)) / 2;
        to.y += above ? size.top - SMALL_LETTER_TOP : 0;
        draw_glyph(to, accent);
    }
    return size.advance;
}

static uint32_t next_character(const char **text) {
    uint32_t code = 0;
    const size_t length = utf8_decode(*text, strnlen(*text, 4), &code);
    *text += length ? length : 1;
    return length ? code : '?';
}

/* macOS writes a letter and its accent as two characters, and the second is from U+0300 to U+036F. */
static letter_parts next_letter(const char **text) {
    letter_parts parts = parts_of_letter(next_character(text));
    for (const char *after = *text; *after; *text = after) {
        const uint32_t code = next_character(&after);
        if (code < 0x300 || code > 0x36f)
            break;
        parts.accent = code;
    }
    return parts;
}

/* Draws unless `target` is NULL. Returns the size. */
static rastra_rect lay_out(rastra_image *target, const rastra_raster *at, const char *text) {
    pen to = {target, at, 0, 0};
    int width = 0;
    while (*text && max_int(to.x, to.y) < INT32_MAX / 2) {
        if (*text == '\n') {
            to = (pen){target, at, 0, to.y + LINE_HEIGHT};
            text++;
            continue;
        }
        to.x += draw_letter(to, next_letter(&text));
        width = max_int(width, to.x);
    }
    return (rastra_rect){0, 0, width, to.y + LINE_HEIGHT};
}

void rastra_draw_text(rastra_image *target, rastra_raster *at, const char *text) {
    if (at->font_size > 0)
        draw_truetype(target, at, text, NULL);
    else
        advance_raster(at, lay_out(target, at, text).width);
}

rastra_rect rastra_text_extent(const char *text) {
    return lay_out(NULL, NULL, text);
}
