/* Writes PNG. stb_image_write tries five filters on every row and holds the image three times over, which
 * took a quarter of a small model's whole run; here every row is filtered against the one above.
 *
 * An ordinary image is one band, compressed by libdeflate. A large one goes in bands on every core, each a
 * deflate stream that ends on a byte and does not finish, so that together they make one. That takes zlib. */
#include "base/scalar.h"
#include "formats/image_file.h"

#include <libdeflate.h>
#include <zlib.h>

enum { MOST_BYTES_AT_ONCE = 16 << 20, BAND_BYTES = 1 << 20, BANDS_PER_WORKER = 2, FILTER_UP = 2 };

typedef uint8_t sixteen_bytes __attribute__((vector_size(16), aligned(1)));

typedef struct band {
    uint8_t *filtered, *compressed;
    size_t filtered_size, compressed_size;
    uLong adler;
} band;

typedef struct png_writer {
    const rastra_image *image;
    int channels;
    size_t row_size, rows_per_band, room;
    size_t first; /* the number of bands[0] in the image */
    band *bands;
} png_writer;

/* Each row less the one above it, which is first unpacked into the row's own place. */
static void filter_rows(const png_writer *png, size_t top, size_t count, uint8_t *rows) {
    const size_t pitch = png->row_size + 1;
    uint8_t *above_first = rows + count * pitch;
    memset(above_first, 0, pitch);
    if (top)
        pack_row(png->image, (int)top - 1, png->channels, above_first + 1);
    for (size_t i = 0; i < count; i++)
        pack_row(png->image, (int)(top + i), png->channels, rows + i * pitch + 1);
    for (size_t i = count; i-- > 0;) {
        uint8_t *row = rows + i * pitch;
        const uint8_t *above = i ? row - pitch : above_first;
        size_t k = 1;
        for (; k + sizeof(sixteen_bytes) <= pitch; k += sizeof(sixteen_bytes))
            *(sixteen_bytes *)(row + k) -= *(const sixteen_bytes *)(above + k);
        for (; k < pitch; k++)
            row[k] = (uint8_t)(row[k] - above[k]);
        row[0] = FILTER_UP;
    }
}

/* These give the compressed size, or 0 if memory ran out. */
static size_t deflate_whole(const band *each, size_t room) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    const size_t size = compressor ? libdeflate_deflate_compress(compressor, each->filtered,
                                                                 each->filtered_size, each->compressed, room)
                                   : 0;
    libdeflate_free_compressor(compressor);
    return size;
}

static size_t deflate_part(const band *each, size_t room, bool last) {
    z_stream stream = {.next_in = each->filtered,
                       .avail_in = (uInt)each->filtered_size,
                       .next_out = each->compressed,
                       .avail_out = (uInt)room};
    if (deflateInit2(&stream, 1, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        return 0;
    deflate(&stream, last ? Z_FINISH : Z_SYNC_FLUSH);
    deflateEnd(&stream);
    return stream.total_out;
}

static void compress_band(void *context, size_t index, size_t worker) {
    (void)worker;
    const png_writer *png = context;
    band *each = &png->bands[index];
    const size_t height = (size_t)png->image->height, top = (png->first + index) * png->rows_per_band,
                 count = min_size(png->rows_per_band, height - top);
    filter_rows(png, top, count, each->filtered);
    each->filtered_size = count * (png->row_size + 1);
    each->adler = libdeflate_adler32(1, each->filtered, each->filtered_size);
    each->compressed_size = count == height ? deflate_whole(each, png->room)
                                            : deflate_part(each, png->room, top + count == height);
}

static void write_number(output *out, uint32_t value) {
    output_write(out, &(uint32_t){__builtin_bswap32(value)}, 4);
}

static void write_chunk(output *out, const char *type, const void *bytes, size_t size) {
    write_number(out, (uint32_t)size);
    output_write(out, type, 4);
    output_write(out, bytes, size);
    write_number(out, libdeflate_crc32(libdeflate_crc32(0, type, 4), bytes, size));
}

static bool write_bands(output *out, png_writer *png, pool *workers, size_t at_once) {
    const size_t total = divide_up((size_t)png->image->height, png->rows_per_band);
    const uint32_t header[4] = {__builtin_bswap32((uint32_t)png->image->width),
                                __builtin_bswap32((uint32_t)png->image->height),
                                8 | (png->channels == 4 ? 6u : 2u) << 8};
    output_write(out, "\x89PNG\r\n\x1a\n", 8);
    write_chunk(out, "IHDR", header, 13);
    write_chunk(out, "IDAT", "\x78\x01", 2);
    uLong adler = 1;
    for (; png->first < total && !out->failure; png->first += at_once) {
        const size_t count = min_size(at_once, total - png->first);
        pool_run(workers, count, compress_band, png);
        for (const band *each = png->bands; each < png->bands + count; each++) {
            if (!each->compressed_size)
                return false;
            write_chunk(out, "IDAT", each->compressed, each->compressed_size);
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
    const bool whole = png.row_size * (size_t)image->height <= MOST_BYTES_AT_ONCE;
    png.rows_per_band = whole ? (size_t)image->height : BAND_BYTES / png.row_size + 1;
    png.room = (png.rows_per_band + 1) * (png.row_size + 1) * 9 / 8 + 1024; /* more than deflate can need */
    pool *workers = whole ? NULL : pool_create(threads);
    const size_t at_once = whole ? 1 : BANDS_PER_WORKER * pool_size(workers);
    png.bands = NEW(band, at_once);
    uint8_t *memory = memory_allocate(2 * at_once, png.room);
    bool ok = png.bands && memory;
    for (size_t i = 0; ok && i < at_once; i++)
        png.bands[i] =
            (band){.filtered = memory + 2 * i * png.room, .compressed = memory + (2 * i + 1) * png.room};
    ok = ok && write_bands(out, &png, workers, at_once);
    free(memory);
    free(png.bands);
    pool_free(workers);
    return ok;
}
