#include "base/number.h"

#include "base/scalar.h"
#include "base/unicode.h"

#include <stdio.h>
#include <stdlib.h>

int hex_digit(char c) {
    c = ascii_lower(c);
    return is_digit(c) ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

static bool skip_word(const char **text, const char *word) {
    size_t i = 0;
    while (word[i] && ascii_lower((*text)[i]) == word[i])
        i++;
    if (!word[i])
        *text += i;
    return !word[i];
}

/* Also as Microsoft's C library prints them: "nan(ind)", "1.#INF00", "1.#QNAN0". */
static bool parse_non_finite(const char **text, double *value) {
    const char *at = *text;
    if (skip_word(&at, "inf") || skip_word(&at, "1.#inf"))
        *value = INFINITY;
    else if (skip_word(&at, "nan") || skip_word(&at, "1.#"))
        *value = NAN;
    else
        return false;
    *text = at + strspn(at, "0()adinqstyADINQSTY");
    return true;
}

static ptrdiff_t parse_exponent(const char **text) {
    const char *at = *text;
    if (ascii_lower(*at) != 'e' && ascii_lower(*at) != 'd')
        return 0; /* Fortran writes 1.0D+3 */
    const bool negative = *++at == '-';
    at += negative || *at == '+';
    if (!is_digit(*at))
        return 0;
    ptrdiff_t exponent = 0;
    for (; is_digit(*at); at++)
        if (exponent < 100000) /* far past any double, and far from overflowing */
            exponent = exponent * 10 + (*at - '0');
    *text = at;
    return negative ? -exponent : exponent;
}

/* Without its decimal mark, a number means the same to strtod in every locale. */
static double convert_long_number(const char *begin, const char *end, ptrdiff_t exponent) {
    enum { MAX_DIGITS = 60 }; /* over three times what tells two doubles apart; the rest count as zeros */
    char text[MAX_DIGITS + 24] = "0";
    size_t length = 1;
    for (; begin < end; begin++) {
        if (!is_digit(*begin) || (length == 1 && *begin == '0'))
            continue;
        if (length < MAX_DIGITS)
            text[length++] = *begin;
        else
            exponent++;
    }
    snprintf(text + length, sizeof text - length, "e%td", exponent);
    return strtod(text, NULL);
}

static bool parse_magnitude(const char **text, char other_mark, double *value) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *const begin = *text, *at = begin;
    uint64_t digits = 0;
    while (is_digit(*at))
        digits = digits * 10 + (uint64_t)(*at++ - '0');
    ptrdiff_t count = at - begin, decimals = 0;
    if (*at == '.' || (*at == other_mark && is_digit(at[1]))) {
        const char *fraction = ++at;
        while (is_digit(*at))
            digits = digits * 10 + (uint64_t)(*at++ - '0');
        decimals = at - fraction;
        count += decimals;
    }
    if (!count || (*at == '#' && !decimals && at[-1] == '.'))
        return parse_non_finite(text, value);
    *text = at;
    const ptrdiff_t exponent = parse_exponent(text) - decimals;
    /* Clinger's fast path: one operation on two exact doubles rounds correctly. Nineteen digits cannot have
     * overflowed 64 bits, a double holds 53, and 10^22 is the last power of ten that it holds exactly. */
    if (count > 19 || digits >> 53 || exponent < -22 || exponent > 22)
        *value = convert_long_number(begin, at, exponent);
    else
        *value = exponent < 0 ? (double)(int64_t)digits / powers[-exponent]
                              : (double)(int64_t)digits * powers[exponent];
    return true;
}

bool parse_number(const char **text, char other_mark, double *value) {
    const bool negative = **text == '-';
    const char *at = *text + (negative || **text == '+');
    if (!parse_magnitude(&at, other_mark, value))
        return false;
    *value *= 1 - 2 * negative;
    *text = at;
    return true;
}

static void use_decimal_point(char *text) {
    static const char *const kept = "0123456789e+-infa";
    char *mark = text + strspn(text, kept);
    if (!*mark)
        return;
    const char *rest = mark + strcspn(mark, kept);
    *mark = '.';
    memmove(mark + 1, rest, strlen(rest) + 1);
}

void format_number(double value, bool as_float, char text[NUMBER_TEXT_SIZE]) {
    for (int digits = 6; digits <= 17; digits++) {
        snprintf(text, NUMBER_TEXT_SIZE, "%.*g", digits, value);
        use_decimal_point(text);
        const char *at = text;
        double read;
        if (parse_number(&at, '.', &read) && (as_float ? (float)read == (float)value : read == value))
            return;
    }
}
