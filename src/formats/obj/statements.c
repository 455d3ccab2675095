/* The statements of Wavefront OBJ: vertices, polygons, lines and points. */
#include "formats/io/words.h"
#include "formats/obj/reader.h"

static bool set_color(obj_reader *obj, size_t vertex, double red, double green, double blue) {
    return allocated(obj->in->load,
                     source_set_vertex_value(&obj->source, ATTRIBUTE_COLOR, vertex,
                                             (const float[]){(float)red, (float)green, (float)blue, 1}, -1));
}

static bool read_position(obj_reader *obj, char *text) {
    double v[6];
    const size_t count = next_numbers(&text, v, 3, 6), number = (size_t)obj->counts[INDEX_POSITION]++;
    if (count < 3)
        return FAIL_INPUT(obj->in, "a vertex needs three numbers");
    return within_triangle_limit(obj->in, number / 3) &&
           allocated(obj->in->load, ARRAY_PUSH(&obj->source.positions, (vec3){v[0], v[1], v[2]})) &&
           (count < 6 || set_color(obj, number, v[3], v[4], v[5]));
}

static bool read_attribute(obj_reader *obj, char *text, attribute_kind kind) {
    double v[3] = {0};
    const bool normal = kind == ATTRIBUTE_NORMAL;
    if (next_numbers(&text, v, normal ? 3 : 1, attribute_width(kind)) < (normal ? 3 : 1))
        return FAIL_INPUT(obj->in, "%s",
                          normal ? "a normal needs three numbers" : "a texture coordinate needs numbers");
    return within_triangle_limit(obj->in, obj->counts[normal ? INDEX_NORMAL : INDEX_UV]++ / 3) &&
           allocated(obj->in->load, source_add_value(&obj->source, kind,
                                                     (const float[]){(float)v[0], (float)v[1], (float)v[2]}));
}

/* The top bit of each byte that is no digit, among eight whose '0' has been taken off. Adding 0x76 to the low
 * seven bits carries into the eighth just if they are 10 or more. */
static inline uint64_t mark_non_digits(uint64_t bytes) {
    const uint64_t ten_or_more = (bytes & 0x7f7f7f7f7f7f7f7f) + 0x7676767676767676;
    return (ten_or_more | bytes) & 0x8080808080808080;
}

/* The number that eight digits spell, the first in the lowest byte. Multiplying by (10 << 8 | 1) adds ten
 * times each byte to the next, which joins all pairs at once. Then pairs join into fours, and
 * those into one. */
static inline uint64_t join_eight_digits(uint64_t digits) {
    const uint64_t pairs = (digits * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
    const uint64_t fours = (pairs * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
    return fours * ((uint64_t)10000 << 32 | 1) >> 32;
}

/* Up to seven digits at once, as a loop would mispredict its end. The input's slack allows reading eight
 * bytes anywhere. Longer numbers take the loop, and stop growing at 2^32. */
static inline uint64_t read_digits(char **text) {
    uint64_t bytes;
    memcpy(&bytes, *text, sizeof bytes);
    bytes ^= 0x3030303030303030; /* '0' to '9' become 0 to 9 */
    const uint64_t non_digits = mark_non_digits(bytes);
    const bool starts_with_digit = !(non_digits & 0x80);
    if (non_digits && starts_with_digit) {
        const int count = __builtin_ctzll(non_digits) / 8;
        *text += count;
        return join_eight_digits(bytes << (64 - 8 * count)); /* the shift brings in leading zeros */
    }
    uint64_t value = 0;
    for (; is_digit(**text); ++*text)
        value = value < NO_INDEX ? value * 10 + (uint64_t)(**text - '0') : value;
    return value;
}

/* Leaves `index` alone where the slot is empty, or 0 as some exporters write for that. */
static inline bool read_index(obj_reader *obj, char **text, index_kind kind, uint32_t *index) {
    const bool backwards = **text == '-';
    if (backwards && obj->blind)
        return false;
    if (backwards || **text == '+')
        ++*text;
    uint64_t value = read_digits(text);
    if (backwards && value > obj->counts[kind] && (kind == INDEX_POSITION || obj->counts[kind]))
        return FAIL_INPUT(obj->in, "index -%llu goes back before the first; there are %llu so far",
                          (unsigned long long)value, (unsigned long long)obj->counts[kind]);
    if (!value || (backwards && !obj->counts[kind]))
        return true;
    if (backwards)
        value = obj->counts[kind] + 1 - value;
    if (value > obj->counts[kind] && value > obj->furthest[kind].index)
        obj->furthest[kind] = (furthest_index){value, obj->in->line};
    *index = (uint32_t)(value < NO_INDEX ? value : NO_INDEX) - 1;
    return true;
}

static bool read_corner(obj_reader *obj, char **text, source_corner *made) {
    char *start = *text;
    *made = corner_at(NO_INDEX);
    bool ok = read_index(obj, text, INDEX_POSITION, &made->position);
    if (ok && **text == '/') {
        ++*text;
        ok = read_index(obj, text, INDEX_UV, &made->attribute[ATTRIBUTE_UV]);
    }
    if (ok && **text == '/') {
        ++*text;
        ok = read_index(obj, text, INDEX_NORMAL, &made->attribute[ATTRIBUTE_NORMAL]);
    }
    if (ok && (made->position == NO_INDEX || ((uint8_t) * *text > ' ' && **text != '#')))
        return FAIL_INPUT(obj->in, "'%.40s' is not a vertex index; they are whole numbers that start at 1",
                          next_word(&start));
    return ok;
}

static bool read_element(obj_reader *obj, char *text, rastra_primitive kind) {
    loader *load = obj->in->load;
    obj->corners.count = 0;
    for (text = skip_blanks(text); *text && *text != '#'; text = skip_blanks(text))
        if (!allocated(load, ARRAY_RESERVE(&obj->corners, obj->corners.count + 1)) ||
            !read_corner(obj, &text, &obj->corners.items[obj->corners.count++]))
            return false;
    if (kind == RASTRA_TRIANGLES && obj->corners.count < 3 && !obj->short_face_line)
        obj->short_face_line = obj->in->line;
    return allocated(load, source_start_run(&obj->source, kind, obj->material, obj->smoothing) &&
                               source_add_corners(&obj->source, obj->corners.items, obj->corners.count)) &&
           within_triangle_limit(obj->in, source_primitive_count(&obj->source));
}

static uint32_t smoothing_group(char *text) {
    double group;
    if (next_number(&text, &group))
        return (uint32_t)clamp_double(group, SMOOTH_NEVER, SMOOTH_BY_ANGLE - 1);
    return word_number(next_word(&text), "off|null") >= 0 ? SMOOTH_NEVER : 1;
}

/* ZBrush puts vertex colours in comments, each as the hexadecimal MMRRGGBB. */
static bool read_polypaint(obj_reader *obj, char *text) {
    for (text = skip_blanks(text);; text += 8) {
        uint32_t color = 0;
        for (int i = 0; i < 8; i++) {
            if (hex_digit(text[i]) < 0)
                return true;
            color = color << 4 | (uint32_t)hex_digit(text[i]);
        }
        if (!set_color(obj, obj->painted++, (color >> 16 & 255) / 255.0, (color >> 8 & 255) / 255.0,
                       (color & 255) / 255.0))
            return false;
    }
}

bool read_obj_statement(obj_reader *obj, char *text) {
    const char *keyword = next_word(&text);
    if (!strncmp(keyword, "\xef\xbb\xbf", 3))
        keyword += 3; /* where two files were joined */
    if (is_word(keyword, "v"))
        return read_position(obj, text);
    if (is_word(keyword, "f") || is_word(keyword, "fo"))
        return read_element(obj, text, RASTRA_TRIANGLES);
    if (is_word(keyword, "vn"))
        return read_attribute(obj, text, ATTRIBUTE_NORMAL);
    if (is_word(keyword, "vt"))
        return read_attribute(obj, text, ATTRIBUTE_UV);
    if (obj->blind)
        return word_number(keyword, "l|p|usemtl|mtllib|#mrgb|s|surf|curv") < 0;
    if (is_word(keyword, "l"))
        return read_element(obj, text, RASTRA_LINES);
    if (is_word(keyword, "p"))
        return read_element(obj, text, RASTRA_POINTS);
    if (is_word(keyword, "usemtl"))
        return library_use(&obj->library, obj->in, trimmed(text), &obj->material);
    if (is_word(keyword, "mtllib"))
        return library_add_file(&obj->library, obj->in, trimmed(text));
    if (is_word(keyword, "#mrgb"))
        return read_polypaint(obj, text);
    if (is_word(keyword, "s"))
        obj->smoothing = smoothing_group(text);
    if (is_word(keyword, "surf") || is_word(keyword, "curv"))
        obj->free_form_line = obj->in->line;
    return true;
}
