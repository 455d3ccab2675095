/* Takes a line of text apart. Each function moves the pointer past what it read. */
#ifndef FORMATS_IO_WORDS_H
#define FORMATS_IO_WORDS_H

#include "base/number.h"
#include "base/unicode.h"

#include <string.h>

static inline bool is_blank(char c) {
    return (uint8_t)(c - 1) < ' ';
}

static inline char *skip_blanks(char *text) {
    while (is_blank(*text))
        text++;
    return text;
}

/* Ends the word with a NUL. It is empty at the end of the line. */
static inline char *next_word(char **text) {
    char *word = skip_blanks(*text), *end = word;
    while ((uint8_t)*end > ' ')
        end++;
    *text = end + (*end != '\0');
    *end = '\0';
    return word;
}

static inline char *trimmed(char *text) {
    text = skip_blanks(text);
    size_t length = strlen(text);
    while (length && is_blank(text[length - 1]))
        length--;
    text[length] = '\0';
    return text;
}

/* A number that is a word of its own. A comma after it is skipped too. */
static inline bool next_number_marked(char **text, char decimal_mark, double *value) {
    char *start = skip_blanks(*text);
    const char *end = start;
    if (!parse_number(&end, decimal_mark, value) || ((uint8_t)*end > ' ' && *end != ',' && *end != '#'))
        return false;
    *text = start + (end - start) + (*end == ',');
    return true;
}

static inline bool next_number(char **text, double *value) {
    return next_number_marked(text, ',', value);
}

/* Reads up to `most`, and returns how many. Commas are decimal marks, unless that gives under `least`. */
static inline size_t next_numbers(char **text, double *values, size_t least, size_t most) {
    char *start = *text;
    size_t count = 0;
    while (count < most && next_number(text, &values[count]))
        count++;
    if (count >= least)
        return count;
    for (*text = start, count = 0; count < most && next_number_marked(text, '.', &values[count]);)
        count++;
    return count;
}

/* `keyword` is in lower case. */
static inline bool is_word(const char *word, const char *keyword) {
    for (; *keyword; word++, keyword++)
        if (ascii_lower(*word) != *keyword)
            return false;
    return !*word;
}

/* The place of a word in a list such as "flat|gouraud", or -1. */
static inline int word_number(const char *word, const char *list) {
    for (int number = 0;; number++) {
        size_t i = 0;
        while (word[i] && word[i] != '|' && ascii_lower(word[i]) == list[i])
            i++;
        if (i && !word[i] && (list[i] == '|' || !list[i]))
            return number;
        list = strchr(list, '|');
        if (!list)
            return -1;
        list++;
    }
}

#endif
