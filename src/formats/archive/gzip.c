/* gzip (RFC 1952), through zlib. */
#include "base/scalar.h"
#include "formats/archive/unpack.h"

#include <zlib.h>

enum { STEP = 1 << 20, WITH_GZIP_HEADER = 16 };

typedef ARRAY(char) unpacked_bytes;

/* A file may be several streams in a row, as pigz and bgzip write. What follows the last is ignored. */
static bool inflate_all(input *in, z_stream *stream, unpacked_bytes *out) {
    for (;;) {
        if (!allocated(in->load, ARRAY_RESERVE(out, out->count + STEP)))
            return false;
        if (!input_fetch(in, 1))
            return FAIL_INPUT(in, "the gzip data is cut short");
        stream->next_in = (Bytef *)in->at;
        stream->avail_in = (uInt)min_size(input_available(in), STEP);
        stream->next_out = (Bytef *)out->items + out->count;
        stream->avail_out = STEP;
        const int result = inflate(stream, Z_NO_FLUSH);
        in->at = (char *)stream->next_in;
        out->count += STEP - stream->avail_out;
        if (out->count > in->load->options.limits.file_bytes)
            return FAIL_LIMIT(in->load, in->name, 0, "the file unpacks to too much", file_bytes);
        if (result == Z_STREAM_END && (!input_fetch(in, 2) || memcmp(in->at, "\x1f\x8b", 2) != 0))
            return !in->failed;
        if (result == Z_STREAM_END)
            inflateReset(stream);
        else if (result != Z_OK)
            return allocated(in->load, result != Z_MEM_ERROR) && FAIL_INPUT(in, "the gzip data is damaged");
    }
}

/* The last four bytes of a whole file are its size, less any multiple of 4 GiB. Deflate gains at most 1032 to
 * 1, so a greater number is something else. */
static bool within_limit(input *in) {
    if (!input_fetch_all(in))
        return false;
    const uint32_t stated = in->size < 4 ? 0 : little_endian((const uint8_t *)in->end - 4, 4);
    return stated <= in->load->options.limits.file_bytes || stated / 1032 > in->size ||
           FAIL_LIMIT(in->load, in->name, 0, "the file unpacks to too much", file_bytes);
}

bool unpack_gzip(input *in) {
    if (!within_limit(in))
        return false;
    z_stream stream = {0};
    unpacked_bytes out = {0};
    if (!allocated(in->load, inflateInit2(&stream, WITH_GZIP_HEADER + MAX_WBITS) == Z_OK))
        return false;
    const bool ok = inflate_all(in, &stream, &out);
    inflateEnd(&stream);
    if (ok)
        return input_replace(in, out.items, out.count);
    free(out.items);
    return false;
}
