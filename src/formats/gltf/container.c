/* The JSON of a glTF file. GLB is a header and then chunks, each a length, a type and its
 * bytes: section 4.4. */
#include "base/unicode.h"
#include "formats/gltf/reader.h"
#include "formats/io/encoding.h"

enum { HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };

static bool find_chunks(input *in, bytes *text, bytes *binary) {
    const uint8_t *file = (const uint8_t *)in->at;
    const size_t size = input_available(in),
                 claimed = size < HEADER_SIZE ? HEADER_SIZE : little_endian(file + 8, 4);
    if (claimed > size)
        return FAIL_INPUT(in, "the file is cut short: it has %zu of its %zu bytes", size, claimed);
    *text = (bytes){0};
    for (size_t at = HEADER_SIZE; at + CHUNK_HEADER_SIZE <= size && !binary->at;) {
        const bytes chunk = {file + at + CHUNK_HEADER_SIZE, little_endian(file + at, 4)};
        if (chunk.size > size - at - CHUNK_HEADER_SIZE && at >= claimed)
            break; /* something was appended */
        if (chunk.size > size - at - CHUNK_HEADER_SIZE)
            return FAIL_INPUT(in, "the chunk at byte %zu claims %zu bytes, which is past the end", at,
                              chunk.size);
        if (!text->at && !memcmp(file + at + 4, "JSON", 4))
            *text = chunk;
        if (!memcmp(file + at + 4, "BIN", 4))
            *binary = chunk;
        at += CHUNK_HEADER_SIZE + chunk.size;
    }
    return text->at || FAIL_INPUT(in, "this GLB file has no JSON chunk");
}

/* Exporters pad it with NULs, start it with a byte-order mark, and write names in a legacy code page. */
static bool parse(document *doc, bytes text) {
    while (text.size && !text.at[text.size - 1])
        text.size--;
    if (text.size >= 3 && !memcmp(text.at, "\xef\xbb\xbf", 3))
        text = (bytes){text.at + 3, text.size - 3};
    const char *start = (const char *)text.at;
    char *recoded = NULL;
    if (!utf8_is_valid(start, text.size))
        start = recoded = legacy_to_utf8(start, text.size, &text.size);
    if (!allocated(doc->in->load, start))
        return false;
    json_error_t fault;
    doc->root = json_loadb(start, text.size, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &fault);
    free(recoded);
    if (doc->root)
        return json_is_object(doc->root) || FAIL_INPUT(doc->in, "the JSON of a glTF file must be an object");
    if (!fault.text[0] || json_error_code(&fault) == json_error_out_of_memory)
        return FAIL_MEMORY(doc->in->load->error);
    const bool after_comma = strstr(fault.text, "near '}'") || strstr(fault.text, "near ']'");
    return FAIL_AT(doc->in->load->error, RASTRA_ERROR_FORMAT, doc->in->name, (size_t)max_int(fault.line, 0),
                   "the JSON is faulty at column %d: %s%s", fault.column, fault.text,
                   after_comma ? "; is there a comma too many before it?" : "");
}

bool open_document(document *doc, bytes *binary_chunk) {
    input *in = doc->in;
    if (!input_fetch_all(in))
        return false;
    bytes text = {(const uint8_t *)in->at, input_available(in)};
    return (strncmp(in->at, "glTF", 4) != 0 || find_chunks(in, &text, binary_chunk)) && parse(doc, text);
}
