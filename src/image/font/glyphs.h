/* The letters of the Latin, Greek and Cyrillic alphabets that lie beyond ASCII. */
#ifndef IMAGE_FONT_GLYPHS_H
#define IMAGE_FONT_GLYPHS_H

#include <rastra.h>

/* Capitals stand on rows 0 to 6, and small letters on rows 2 to 6. An accent is placed as for
 * a small letter. */
typedef struct glyph {
    uint32_t code;
    int top;
    char rows[64]; /* with a # for each dot, and a space after each row */
} glyph;

/* NULL if there is none. */
const glyph *glyph_of(uint32_t code);

typedef struct letter_parts {
    uint32_t letter, accent; /* the second is 0 or a combining mark */
} letter_parts;

/* Takes an accent off, and puts a letter that looks the same in place of one that has no glyph. */
letter_parts parts_of_letter(uint32_t code);

#endif
