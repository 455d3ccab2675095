/* Writes PNG in bands, on every core and as it goes. Each band is a deflate stream that ends on a byte and
 * does not finish, so that together they make one. stb_image_write and libdeflate can do neither, and took a
 * quarter of a small model's whole run.
 *
 * Paeth's filter leaves little of a rendering but runs and noise, so zlib looks for runs alone. */
#include "base/scalar.h"
#include "formats/image/codecs.h"

#include <zlib.h>

/* Unless its rows are very long, a band fits zlib's window, which then never has to slide. */
enum { BAND_BYTES = 60 << 10, FEWEST_ROWS = 4 };
enum { BANDS_PER_WORKER = 16, BANDS_WORTH_A_THREAD = 4, FILTER_PAETH = 4 };

typedef uint8_t bytes __attribute__((vector_size(16), aligned(1)));

typedef struct band {
    ARRAY(uint8_t) compressed;
    size_t filtered_size;
    uLong adler;
    bool failed;
} band;

typedef struct png_writer {
    const rastra_image *image;
    int channels;
    size_t row_size, rows_per_band;
    size_t first; /* the number of bands[0] in the image */
    band *bands;
} png_writer;

static inline bytes pick(bytes mask, bytes a, bytes b) {
    return (a & mask) | (b & ~mask);
}

static inline bytes apart(bytes a, bytes b) {
    return pick((bytes)(a > b), a - b, b - a);
}

/* Whichever of the three is nearest to left + above - corner (PNG, section 9.4), without
 * leaving eight bits. */
static inline bytes paeth(bytes left, bytes above, bytes corner) {
    const bytes from_left = apart(above, corner), from_above = apart(left, corner);
    const bytes from_corner = apart(from_left, from_above) | (bytes)((above > corner) == (left > corner));
    return pick((bytes)((from_left <= from_above) & (from_left <= from_corner)), left,
                pick((bytes)(from_above <= from_corner), above, corner));
}

/* The rows have zeros before them, and all three have room for a vector after them. */
static void filter_row(const png_writer *png, const uint8_t *row, const uint8_t *above, uint8_t *to) {
    const size_t size = png->row_size, step = (size_t)png->channels;
    *to++ = FILTER_PAETH;
    for (size_t i = 0; i < size; i += sizeof(bytes))
        *(bytes *)(to + i) =
            *(const bytes *)(row + i) - paeth(*(const bytes *)(row + i - step), *(const bytes *)(above + i),
                                              *(const bytes *)(above + i - step));
}

static bool compress_row(z_stream *stream, band *into, size_t size, int flush) {
    into->adler = adler32(into->adler, stream->next_in, (uInt)size);
    into->filtered_size += size;
    stream->avail_in = (uInt)size;
    do {
        if (!ARRAY_RESERVE(&into->compressed, stream->total_out + 4096))
            return false;
        stream->next_out = into->compressed.items + stream->total_out;
        stream->avail_out = (uInt)(into->compressed.capacity - stream->total_out);
        deflate(stream, flush);
    } while (!stream->avail_out);
    into->compressed.count = stream->total_out;
    return true;
}

static void compress_band(void *context, size_t index, size_t worker) {
    (void)worker;
    const png_writer *png = context;
    band own = {.compressed = png->bands[index].compressed, .adler = 1};
    const size_t height = (size_t)png->image->height;
    const size_t top = (png->first + index) * png->rows_per_band;
    const size_t end = min_size(top + png->rows_per_band, height);
    const size_t pitch = png->row_size + 2 * sizeof(bytes);
    uint8_t *memory = NEW_ZEROED(uint8_t, 3 * pitch);
    z_stream stream = {0};
    bool ok = memory && deflateInit2(&stream, 1, Z_DEFLATED, -MAX_WBITS, 8, Z_RLE) == Z_OK;
    for (size_t y = top ? top - 1 : 0; ok && y < end; y++) {
        uint8_t *row = memory + y % 2 * pitch + sizeof(bytes),
                *above = memory + (1 - y % 2) * pitch + sizeof(bytes);
        pack_row(png->image, (int)y, png->channels, row);
        if (y < top)
            continue;
        filter_row(png, row, above, stream.next_in = memory + 2 * pitch);
        ok = compress_row(&stream, &own, png->row_size + 1,
                          y + 1 == height ? Z_FINISH
                          : y + 1 == end  ? Z_SYNC_FLUSH
                                          : Z_NO_FLUSH);
    }
    deflateEnd(&stream);
    free(memory);
    own.failed = !ok;
    png->bands[index] = own;
}

static void write_number(output *out, uint32_t value) {
    output_write(out, &(uint32_t){__builtin_bswap32(value)}, 4);
}

static void write_chunk(output *out, const char *type, const void *data, size_t size) {
    write_number(out, (uint32_t)size);
    output_write(out, type, 4);
    output_write(out, data, size);
    write_number(out, (uint32_t)crc32(crc32(0, (const Bytef *)type, 4), data, (uInt)size));
}

static bool write_bands(output *out, png_writer *png, pool *workers, size_t at_once) {
    const size_t total = divide_up((size_t)png->image->height, png->rows_per_band);
    const uint32_t header[4] = {__builtin_bswap32((uint32_t)png->image->width),
                                __builtin_bswap32((uint32_t)png->image->height),
                                png->channels == 2 ? 16 : 8 | (png->channels == 4 ? 6u : 2u) << 8};
    output_write(out, "\x89PNG\r\n\x1a\n", 8);
    write_chunk(out, "IHDR", header, 13);
    write_chunk(out, "IDAT", "\x78\x01", 2);
    uLong adler = 1;
    for (; png->first < total && !out->failure; png->first += at_once) {
        const size_t count = min_size(at_once, total - png->first);
        pool_run(workers, count, compress_band, png);
        for (const band *each = png->bands; each < png->bands + count; each++) {
            if (each->failed)
                return false;
            write_chunk(out, "IDAT", each->compressed.items, each->compressed.count);
            adler = adler32_combine(adler, each->adler, (z_off_t)each->filtered_size);
        }
    }
    write_chunk(out, "IDAT", &(uint32_t){__builtin_bswap32((uint32_t)adler)}, 4);
    write_chunk(out, "IEND", "", 0);
    return true;
}

bool encode_png(output *out, const rastra_image *image, int channels, int threads) {
    png_writer png = {
        .image = image, .channels = channels, .row_size = (size_t)channels * (size_t)image->width};
    png.rows_per_band = max_size(BAND_BYTES / (png.row_size + 1), FEWEST_ROWS);
    const int useful = (int)((size_t)image->height / png.rows_per_band / BANDS_WORTH_A_THREAD);
    pool *workers = useful > 1 ? pool_create_at_most(threads, useful) : NULL;
    const size_t at_once = BANDS_PER_WORKER * pool_size(workers);
    png.bands = NEW_ZEROED(band, at_once);
    const bool ok = png.bands && write_bands(out, &png, workers, at_once);
    for (size_t i = 0; png.bands && i < at_once; i++)
        free(png.bands[i].compressed.items);
    free(png.bands);
    pool_free(workers);
    return ok;
}
