#include "formats/io/encoding.h"

#include "base/memory.h"
#include "base/scalar.h"
#include "base/unicode.h"
#include "platform/code_pages.h"

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd };

static uint32_t unit_at(wide_encoding encoding, const uint8_t *bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        value = value << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return value;
}

/* With no mark, it takes a run of plain ASCII to tell. */
static bool reads_as_text(wide_encoding encoding, const uint8_t *bytes, size_t size) {
    if (size >= encoding.unit && unit_at(encoding, bytes) == BYTE_ORDER_MARK)
        return true;
    size_t plain = 0;
    for (size_t at = 0; at + encoding.unit <= size; at += encoding.unit) {
        const uint32_t code = unit_at(encoding, bytes + at);
        if (code < '\t')
            return false;
        plain += code < 127;
    }
    return plain >= 4 && 4 * plain * encoding.unit >= 3 * size;
}

wide_encoding detect_wide_encoding(const uint8_t *bytes, size_t size) {
    static const wide_encoding kinds[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (reads_as_text(kinds[i], bytes, min_size(size, ENCODING_SAMPLE)))
            return kinds[i];
    return (wide_encoding){0};
}

char *wide_to_utf8(wide_encoding from, const uint8_t *bytes, size_t size, size_t *length) {
    char *text = NEW(char, size + size / 2);
    *length = 0;
    for (size_t at = 0; text && at + from.unit <= size; at += from.unit) {
        uint32_t code = unit_at(from, bytes + at);
        const uint32_t next = at + 2 * from.unit <= size ? unit_at(from, bytes + at + from.unit) : 0;
        if (code >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
            code = 0x10000 + ((code & 1023) << 10 | (next & 1023));
            at += from.unit;
        }
        *length +=
            utf8_encode(code > 0x10ffff || code >> 11 == 0xd800 >> 11 ? REPLACEMENT : code, text + *length);
    }
    return text;
}

/* Moves past one character. Windows-1252 is Latin-1 but for these 32. */
static uint32_t next_character(const char **text, const char *end) {
    static const uint16_t windows[32] = {0x20ac, 0xfffd, 0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                         0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0xfffd, 0x17d,  0xfffd,
                                         0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                         0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0xfffd, 0x17e,  0x178};
    uint32_t code = 0;
    const size_t length = utf8_decode(*text, (size_t)(end - *text), &code);
    const uint8_t byte = (uint8_t) * *text;
    *text += length ? length : 1;
    return length ? code : byte >> 5 == 4 ? windows[byte & 31] : byte;
}

char *legacy_to_utf8(const char *text, size_t size, size_t *length) {
    char *out = NEW(char, 3 * size + 1);
    *length = 0;
    for (const char *end = text + size; out && text < end;)
        *length += utf8_encode(next_character(&text, end), out + *length);
    if (out)
        out[*length] = '\0';
    return out;
}

bool name_from_code_page(size_t number, const char *name, char *out, size_t size) {
    static const uint16_t pages[] = {1251, 1250, 932, 936, 949, 950, 1253, 1254, 850, MACINTOSH_CODE_PAGE};
    if (number >= COUNT_OF(pages))
        return false;
    code_page_to_utf8(pages[number], name, out, size);
    return true;
}

/* Latin letters lose their accents, since macOS stores those as separate marks. 0 for such a mark. */
static uint32_t fold_character(uint32_t code) {
    static const char bare[] = "aaaaaa.ceeeeiiii.nooooo..uuuuy..aaaaaa.ceeeeiiii.nooooo..uuuuy.y";
    if (code == 0xa0)
        return ' ';
    if (code < 128)
        return (uint8_t)ascii_lower((char)code);
    if (code >= 0xc0 && code <= 0xff && bare[code - 0xc0] != '.')
        return (uint8_t)bare[code - 0xc0];
    if (code >= 0x300 && code <= 0x36f)
        return 0;
    if (code >= 0x400 && code <= 0x40f)
        return code + 0x50;
    const bool capital = (code >= 0xc0 && code <= 0xde) || (code >= 0x391 && code <= 0x3a9) ||
                         (code >= 0x410 && code <= 0x42f);
    return capital ? code + 0x20 : code;
}

void fold_name(const char *name, char *out, size_t size) {
    size_t length = 0;
    for (const char *end = name + strlen(name); name < end && length + 4 < size;) {
        const uint32_t code = fold_character(next_character(&name, end));
        if (code)
            length += utf8_encode(code, out + length);
    }
    out[length] = '\0';
}
