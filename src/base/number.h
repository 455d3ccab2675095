/* Numbers in text, whatever the locale. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <rastra.h>

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
/* -1 if it is none. */
int hex_digit(char c);

/* Reads a decimal number, "inf" or "nan", rounds it correctly and moves `*text` past it. The decimal mark is
 * a point or `other_mark`. The text must go on to some character that is no part of a number. */
bool parse_number(const char **text, char other_mark, double *value);

enum { NUMBER_TEXT_SIZE = 32 };
/* The shortest text that reads back as the same double, or as the same float. */
void format_number(double value, bool as_float, char text[NUMBER_TEXT_SIZE]);

#endif
