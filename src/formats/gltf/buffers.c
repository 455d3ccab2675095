/* Buffers, from the GLB chunk, a data URI or a side file; and the views of them, which may be compressed. */
#include "base/number.h"
#include "formats/gltf/meshopt.h"
#include "formats/gltf/reader.h"
#include "formats/io/side_file.h"
#include "platform/libc.h"

/* No compression that glTF has, with the widening of bytes to floats after it, comes near this. */
enum { MOST_EXPANSION = 1024 };

void allow_for(gltf_reader *reader, uint64_t bytes_read) {
    reader->allowance += MOST_EXPANSION * bytes_read;
}

bool claim(gltf_reader *reader, const json_t *claimant, uint64_t count, uint64_t size) {
    if (size && count > reader->allowance / size)
        return fail_value(reader->doc, claimant, NULL, "this claims far more data than the file holds");
    reader->allowance -= count * size;
    return !reader->doc->failed;
}

const char *keep_name(gltf_reader *reader, const json_t *object) {
    const char *name = json_string_value(json_object_get(object, "name"));
    const char *kept = name ? arena_copy_text(&reader->model->storage, name, strlen(name)) : "";
    return had_memory(reader->doc, kept) ? kept : "";
}

static void *keep_block(gltf_reader *reader, void *block) {
    if (had_memory(reader->doc, block && ARRAY_PUSH(&reader->blocks, block)))
        return block;
    if (!reader->blocks.count || reader->blocks.items[reader->blocks.count - 1] != block)
        free(block);
    return NULL;
}

bool is_data_uri(const char *uri) {
    return !strncasecmp(uri, "data:", 5);
}

/* Of either alphabet of RFC 4648. -1 if it is none. */
static int base64_digit(char c) {
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    return is_digit(c) ? c - '0' + 52 : c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

static char next_unescaped(const char **text) {
    const char *at = *text;
    const bool escape = at[0] == '%' && hex_digit(at[1]) >= 0 && hex_digit(at[2]) >= 0;
    *text += escape ? 3 : 1;
    return (char)(escape ? 16 * hex_digit(at[1]) + hex_digit(at[2]) : at[0]);
}

/* RFC 2397: "data:", a type, perhaps ";base64", a comma and the data. */
bool read_data_uri(gltf_reader *reader, const json_t *object, bytes *decoded) {
    const char *uri = get_text(reader->doc, object, "uri", ""), *comma = strchr(uri, ',');
    if (!comma)
        return fail_value(reader->doc, object, "uri", "a data URI needs a comma before its data");
    const bool base64 = comma - uri >= 7 && !strncasecmp(comma - 7, ";base64", 7);
    uint8_t *out = keep_block(reader, NEW(uint8_t, strlen(comma)));
    size_t size = 0;
    uint32_t bits = 0, bit_count = 0;
    for (const char *at = comma + 1; out && *at;) {
        const char c = next_unescaped(&at);
        const int digit = base64_digit(c);
        if (!base64) {
            out[size++] = (uint8_t)c;
        } else if (digit >= 0) {
            bits = (bits & 0xff) << 6 | (uint32_t)digit;
            bit_count += 6;
            if (bit_count >= 8)
                out[size++] = (uint8_t)(bits >> (bit_count -= 8));
        } else if (!strchr("= \r\n\t", c)) {
            return fail_value(reader->doc, object, "uri", "character %td is not base64", at - uri);
        }
    }
    *decoded = (bytes){out, size};
    return out;
}

static bool read_side_file(gltf_reader *reader, const char *uri, bytes *content) {
    file_path found;
    input in = {0};
    const bool ok = went_well(
        reader->doc, find_side_file(reader->load, reader->doc->in->name, 0, uri, SEARCH_WIDELY, &found) &&
                         input_open(&in, reader->load, found.text) && input_fetch_all(&in));
    if (ok) {
        *content = (bytes){keep_block(reader, in.window.items), input_available(&in)};
        in.window.items = NULL;
        allow_for(reader, content->size);
    }
    input_close(&in);
    return !reader->doc->failed;
}

static bool read_buffer(gltf_reader *reader, size_t number) {
    const json_t *json = item_of(reader->all.buffers, number);
    bytes *content = &reader->buffers[number];
    const char *uri = get_text(reader->doc, json, "uri", "");
    if (content->at || reader->doc->failed)
        return !reader->doc->failed;
    if (*uri)
        return is_data_uri(uri) ? read_data_uri(reader, json, content) : read_side_file(reader, uri, content);
    if (number == 0)
        *content = reader->binary_chunk;
    return content->at || fail_value(reader->doc, json, NULL,
                                     "this buffer has no 'uri', and is not a GLB file's binary chunk");
}

/* A view and its compressed form both name their bytes this way. */
static bool read_stretch(gltf_reader *reader, const json_t *json, bytes *stretch) {
    document *doc = reader->doc;
    const size_t buffer = require_index(doc, json, "buffer", reader->all.buffers);
    const uint64_t offset = get_size(doc, json, "byteOffset", 0),
                   length = get_size(doc, json, "byteLength", 0);
    if (!require_key(doc, json, "byteLength") || doc->failed || !read_buffer(reader, buffer))
        return false;
    const bytes whole = reader->buffers[buffer];
    if (offset + length > whole.size)
        return fail_value(doc, json, NULL,
                          "this ends at byte %llu, but buffer %zu has only %zu; is a file cut short?",
                          (unsigned long long)offset + length, buffer, whole.size);
    *stretch = (bytes){whole.at + offset, (size_t)length};
    return true;
}

static bool decompress_view(gltf_reader *reader, const json_t *json, bytes *view) {
    document *doc = reader->doc;
    bytes packed = {0};
    const meshopt_layout layout = {
        .count = (size_t)get_size(doc, json, "count", 0),
        .stride = (size_t)get_size(doc, json, "byteStride", 0),
        .mode = (meshopt_mode)get_choice(doc, json, "mode", "attributes|triangles|indices", -1),
        .filter = (meshopt_filter)get_choice(doc, json, "filter",
                                             "none|octahedral|quaternion|exponential|color", 0)};
    if (!meshopt_layout_is_valid(&layout))
        return fail_value(doc, json, NULL,
                          "the count, the stride, the mode and the filter do not go together");
    if (!read_stretch(reader, json, &packed) || !claim(reader, json, layout.count, layout.stride))
        return false;
    uint8_t *out = keep_block(reader, NEW(uint8_t, layout.count * layout.stride));
    if (out && !meshopt_decode(&layout, packed.at, packed.size, out))
        return fail_value(doc, json, NULL, "the compressed data is damaged");
    *view = (bytes){out, layout.count * layout.stride};
    return out;
}

bool read_view(gltf_reader *reader, size_t number, bytes *view) {
    if (reader->doc->failed)
        return false;
    const json_t *json = item_of(reader->all.views, number);
    const json_t *compressed = get_extension(reader->doc, json, "KHR_meshopt_compression");
    if (!compressed)
        compressed = get_extension(reader->doc, json, "EXT_meshopt_compression");
    bytes *kept = &reader->views[number];
    const bool ok = kept->at || (compressed ? decompress_view(reader, compressed, kept)
                                            : read_stretch(reader, json, kept));
    *view = *kept;
    return ok;
}
