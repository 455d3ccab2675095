#include "base/unicode.h"

#include <string.h>

size_t utf8_decode(const char *text, size_t available, uint32_t *code) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t first = (uint8_t)text[0];
    *code = first;
    if (first < 0x80)
        return 1;
    const size_t length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
    if (first < 0xc0 || first > 0xf4 || length > available)
        return 0;
    uint32_t value = first & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | ((uint8_t)text[i] & 0x3fu);
    }
    if (value < smallest[length] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
        return 0;
    *code = value;
    return length;
}

size_t utf8_encode(uint32_t code, char *out) {
    static const uint8_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(lead[length] | code);
    return length;
}

bool utf8_is_valid(const char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t code;
        length = utf8_decode(text + at, size - at, &code);
        if (!length)
            return false;
    }
    return true;
}

bool equal_ignoring_case(const char *a, const char *b) {
    while (*a && ascii_lower(*a) == ascii_lower(*b))
        a++, b++;
    return ascii_lower(*a) == ascii_lower(*b);
}

static bool is_control(uint32_t code) {
    const bool reorders_text = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || reorders_text;
}

void rastra_text_sanitize(char *out, size_t size, const char *text) {
    if (!size)
        return;
    size_t used = 0;
    for (size_t left = strlen(text); left > 0;) {
        uint32_t code; /* a stray byte is read as Latin-1 */
        size_t length = utf8_decode(text, left, &code);
        length += !length;
        text += length;
        left -= length;
        char bytes[4];
        const size_t count = utf8_encode(is_control(code) ? '?' : code, bytes);
        if (used + count >= size)
            break;
        memcpy(out + used, bytes, count);
        used += count;
    }
    out[used] = '\0';
}
