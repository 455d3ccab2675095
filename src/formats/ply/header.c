#include "formats/ply/header.h"

#include "formats/io/words.h"

#include <stdio.h>

static bool read_type(input *in, const char *word, ply_type *type) {
    int number = word_number(word, "char|uchar|short|ushort|int|uint|float|double");
    if (number < 0)
        number = word_number(word, "int8|uint8|int16|uint16|int32|uint32|float32|float64|int64|uint64");
    if (number < 0)
        return FAIL_INPUT(in, "'%.40s' is not a PLY type", word);
    *type = (ply_type)number;
    return true;
}

static ply_role role_of(const char *name, bool list) {
    static const char names[PLY_ROLES][48] = {"",
                                              "x",
                                              "y",
                                              "z",
                                              "nx|normal_x",
                                              "ny|normal_y",
                                              "nz|normal_z",
                                              "s|u|texture_u|texture_s",
                                              "t|v|texture_v|texture_t",
                                              "red|r|diffuse_red",
                                              "green|g|diffuse_green",
                                              "blue|b|diffuse_blue",
                                              "alpha|diffuse_alpha",
                                              "packed_position",
                                              "vertex1",
                                              "vertex2",
                                              "texnumber",
                                              "",
                                              "vertex_indices|vertex_index",
                                              "texcoord"};
    for (ply_role role = list ? PLY_INDICES : PLY_X; role < (list ? PLY_ROLES : PLY_INDICES); role++)
        if (word_number(name, names[role]) >= 0)
            return role;
    return PLY_UNUSED;
}

static bool read_property(input *in, ply_header *header, char *text) {
    if (!header->elements.count)
        return FAIL_INPUT(in, "a property comes before any element");
    ply_property made = {.length_type = PLY_NO_LIST};
    const char *word = next_word(&text);
    const bool list = is_word(word, "list");
    if ((list && !read_type(in, next_word(&text), &made.length_type)) ||
        !read_type(in, list ? next_word(&text) : word, &made.type))
        return false;
    ply_element *element = &header->elements.items[header->elements.count - 1];
    snprintf(made.name, sizeof made.name, "%s", next_word(&text));
    made.role = role_of(made.name, list);
    if (ply_has(element, made.role))
        made.role = PLY_UNUSED;
    element->roles |= (uint64_t)1 << made.role;
    element->property_count++;
    return allocated(in->load, ARRAY_PUSH(&header->properties, made));
}

static bool read_element(input *in, ply_header *header, char *text) {
    const int kind = word_number(next_word(&text), "vertex|face|tristrips|edge|chunk");
    double count;
    if (!next_number(&text, &count) || !(count >= 0 && count < 1e18))
        return FAIL_INPUT(in, "an element needs a name and a count");
    const ply_element made = {.kind = kind < 0 ? PLY_OTHER : (ply_kind)kind,
                              .count = (uint64_t)count,
                              .first_property = header->properties.count};
    if (made.kind == PLY_VERTEX && header->vertex_count)
        return FAIL_INPUT(in, "there is a second list of vertices");
    if (made.kind == PLY_VERTEX)
        header->vertex_count = made.count;
    return allocated(in->load, ARRAY_PUSH(&header->elements, made));
}

static bool read_comment(input *in, ply_header *header, char *text) {
    if (!is_word(next_word(&text), "texturefile"))
        return true;
    text = trimmed(text);
    char *name = memory_copy_text(text, strlen(text));
    if (name && ARRAY_PUSH(&header->texture_files, name))
        return true;
    free(name);
    return FAIL_MEMORY(in->load->error);
}

static bool check_promises(input *in, const ply_header *header) {
    double least = 0;
    for (size_t i = 0; i < header->elements.count; i++) {
        const ply_element *element = &header->elements.items[i];
        if (element->kind == PLY_VERTEX && element->count &&
            !(ply_has(element, PLY_X) && ply_has(element, PLY_Y)) && !ply_has(element, PLY_PACKED_POSITION))
            return FAIL_INPUT(in, "the vertices have no x and y");
        if (element->kind == PLY_FACE && element->count && !ply_has(element, PLY_INDICES))
            return FAIL_INPUT(in, "the faces have no list named vertex_indices");
        for (size_t k = 0; k < element->property_count; k++) {
            const ply_property *each = &header->properties.items[element->first_property + k];
            least += (double)element->count *
                     (double)(header->encoding == PLY_TEXT
                                  ? 1
                                  : ply_size_of(each->length_type == PLY_NO_LIST ? each->type
                                                                                 : each->length_type));
        }
    }
    return least <= (double)input_remaining(in) ||
           FAIL_INPUT(
               in,
               "the header promises at least %.0f bytes, but %llu follow; the file may have been cut short",
               least, (unsigned long long)input_remaining(in));
}

bool ply_read_header(input *in, ply_header *header) {
    int encoding = -1;
    bool ok = true;
    for (char *text; ok && (text = input_line(in, PLAIN_LINES));) {
        /* Any other line is a comment, whether or not it says so. */
        const char *keyword = next_word(&text);
        if (is_word(keyword, "format"))
            encoding = word_number(next_word(&text), "ascii|binary_little_endian|binary_big_endian");
        else if (is_word(keyword, "element"))
            ok = read_element(in, header, text);
        else if (is_word(keyword, "property"))
            ok = read_property(in, header, text);
        else if (is_word(keyword, "comment"))
            ok = read_comment(in, header, text);
        else if (strstr(keyword, "property") || strstr(keyword, "element"))
            ok = FAIL_INPUT(in, "'%.40s' is not a PLY keyword", keyword);
        if (!is_word(keyword, "end_header"))
            continue;
        if (encoding < 0)
            return FAIL_INPUT(in, "the header names no known format");
        header->encoding = (ply_encoding)encoding;
        return check_promises(in, header);
    }
    return ok && FAIL_INPUT(in, "there is no 'end_header'; this is not a whole PLY file");
}

void ply_header_free(ply_header *header) {
    for (size_t i = 0; i < header->texture_files.count; i++)
        free(header->texture_files.items[i]);
    free(header->texture_files.items);
    free(header->elements.items);
    free(header->properties.items);
}
