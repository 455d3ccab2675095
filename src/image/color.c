/* Colours as people write them, and in linear light. */
#include "base/exact_math.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/unicode.h"
#include "image/image.h"
#include "platform/float_environment.h"

rastra_color color_to_linear(rastra_color encoded) {
    return (rastra_color){(float)srgb_to_linear(encoded.r), (float)srgb_to_linear(encoded.g),
                          (float)srgb_to_linear(encoded.b)};
}

rastra_color color_to_srgb(rastra_color linear) {
    return (rastra_color){(float)linear_to_srgb(linear.r), (float)linear_to_srgb(linear.g),
                          (float)linear_to_srgb(linear.b)};
}

static rastra_color from_hex(uint32_t rgb) {
    return (rastra_color){(float)(rgb >> 16) / 255, (float)(rgb >> 8 & 255) / 255, (float)(rgb & 255) / 255};
}

static bool parse_hex(const char *digits, rastra_color *color) {
    const size_t length = strlen(digits);
    if (length != 3 && length != 6)
        return false;
    uint32_t rgb = 0;
    for (size_t i = 0; i < 6; i++) {
        const int digit = hex_digit(digits[i * length / 6]);
        if (digit < 0)
            return false;
        rgb = rgb << 4 | (uint32_t)digit;
    }
    *color = from_hex(rgb);
    return true;
}

static bool parse_triple(const char *text, rastra_color *color) {
    double value[3], largest = 0;
    for (int i = 0; i < 3; i++) {
        text += strspn(text, " ");
        if (!parse_number(&text, '.', &value[i]) || !(value[i] >= 0 && value[i] <= 255))
            return false;
        text += strspn(text, " ");
        if (*text++ != (i < 2 ? ',' : '\0'))
            return false;
        largest = max_double(largest, value[i]);
    }
    const double full = largest > 1 ? 255 : 1;
    *color = (rastra_color){(float)(value[0] / full), (float)(value[1] / full), (float)(value[2] / full)};
    return true;
}

bool rastra_color_parse(const char *text, rastra_color *color) {
    WITH_DEFAULT_FLOATS;
    /* The values are those of CSS. */
    static const struct {
        char name[12];
        uint32_t rgb;
    } named[] = {
        {"black", 0x000000},    {"white", 0xffffff},     {"gray", 0x808080},      {"grey", 0x808080},
        {"silver", 0xc0c0c0},   {"lightgray", 0xd3d3d3}, {"lightgrey", 0xd3d3d3}, {"darkgray", 0xa9a9a9},
        {"darkgrey", 0xa9a9a9}, {"red", 0xff0000},       {"maroon", 0x800000},    {"orange", 0xffa500},
        {"gold", 0xffd700},     {"yellow", 0xffff00},    {"olive", 0x808000},     {"lime", 0x00ff00},
        {"green", 0x008000},    {"teal", 0x008080},      {"cyan", 0x00ffff},      {"aqua", 0x00ffff},
        {"skyblue", 0x87ceeb},  {"steelblue", 0x4682b4}, {"lightblue", 0xadd8e6}, {"blue", 0x0000ff},
        {"navy", 0x000080},     {"purple", 0x800080},    {"violet", 0xee82ee},    {"magenta", 0xff00ff},
        {"fuchsia", 0xff00ff},  {"pink", 0xffc0cb},      {"brown", 0xa52a2a},     {"tan", 0xd2b48c},
        {"beige", 0xf5f5dc},    {"ivory", 0xfffff0},     {"coral", 0xff7f50},     {"tomato", 0xff6347}};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (equal_ignoring_case(text, named[i].name)) {
            *color = from_hex(named[i].rgb);
            return true;
        }
    return text[0] == '#' ? parse_hex(text + 1, color) : parse_triple(text, color);
}
