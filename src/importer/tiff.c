/* Answers the library's request to decode a TIFF image, with libtiff. */
#include "importer/importer.h"

#ifdef WITH_TIFF
#include "base/scalar.h"

#include <tiffio.h>

/* libtiff multiplies colours by a straight alpha, and leaves them alone if it is told that this was done. */
static bool claim_premultiplied(TIFF *file) {
    uint16_t count = 0, *kinds = NULL;
    if (!TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &count, &kinds) || !count)
        return false;
    const bool premultiplied = kinds[0] == EXTRASAMPLE_ASSOCALPHA;
    if (kinds[0] == EXTRASAMPLE_UNASSALPHA)
        kinds[0] = EXTRASAMPLE_ASSOCALPHA;
    return premultiplied;
}

static void divide_by_alpha(uint8_t *pixels, size_t count) {
    for (uint8_t *pixel = pixels; pixel < pixels + 4 * count; pixel += 4)
        for (int i = 0; pixel[3] && i < 3; i++)
            pixel[i] = (uint8_t)min_int((pixel[i] * 255 + pixel[3] / 2) / pixel[3], 255);
}

/* libtiff drops the alpha of grey with 16 bits. */
static bool restore_alpha(TIFF *file, uint32_t width, uint32_t height, uint8_t *pixels) {
    uint16_t bits = 0, samples = 0, layout = 0;
    TIFFGetFieldDefaulted(file, TIFFTAG_BITSPERSAMPLE, &bits);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLESPERPIXEL, &samples);
    TIFFGetFieldDefaulted(file, TIFFTAG_PLANARCONFIG, &layout);
    if (bits != 16 || samples != 2 || layout != PLANARCONFIG_CONTIG)
        return true;

    const bool is_tiled = TIFFIsTiled(file);
    uint32_t piece_width = width, piece_height = 1;
    TIFFGetField(file, TIFFTAG_TILEWIDTH, &piece_width);
    TIFFGetField(file, TIFFTAG_TILELENGTH, &piece_height);
    uint16_t *piece = NEW(uint16_t, 2 * (size_t)piece_width * piece_height);
    bool ok = piece && piece_width && piece_height;
    for (uint32_t top = 0; ok && top < height; top += piece_height)
        for (uint32_t left = 0; ok && left < width; left += piece_width) {
            ok = (is_tiled ? TIFFReadTile(file, piece, left, top, 0, 0)
                           : TIFFReadScanline(file, piece, top, 0)) > 0;
            for (size_t i = 0; ok && i < (size_t)piece_width * piece_height; i++) {
                const size_t x = left + i % piece_width, y = top + i / piece_width;
                if (x < width && y < height)
                    pixels[4 * (y * width + x) + 3] = (uint8_t)((piece[2 * i + 1] + 128) / 257);
            }
        }
    free(piece);
    return ok;
}

/* As they are stored, whatever way up that is. */
static bool send_pixels(importer *work, TIFF *file) {
    char reason[1024] = "";
    uint32_t width = 0, height = 0;
    if (!TIFFRGBAImageOK(file, reason))
        return FAIL_INPUT(&work->model,
                          "this kind of TIFF image is not read (%.200s); save it with 8 or 16 bits", reason);
    TIFFGetField(file, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(file, TIFFTAG_IMAGELENGTH, &height);
    uint16_t orientation = ORIENTATION_TOPLEFT;
    TIFFGetField(file, TIFFTAG_ORIENTATION, &orientation);
    const size_t count = (size_t)width * height;
    const bool premultiplied = claim_premultiplied(file);
    uint32_t *pixels = NEW(uint32_t, count);
    const bool ok = allocated(&work->load, pixels) &&
                    ((TIFFReadRGBAImageOriented(file, width, height, pixels, orientation, 1) &&
                      restore_alpha(file, width, height, (uint8_t *)pixels)) ||
                     FAIL_INPUT(&work->model, "the TIFF image is damaged or cut short"));
    if (ok && premultiplied)
        divide_by_alpha((uint8_t *)pixels, count);
    if (ok)
        send_message(work, MESSAGE_BYTES, pixels, count * sizeof *pixels);
    free(pixels);
    return ok;
}

/* libtiff reads the image where it lies in memory, through these. */
typedef struct memory_file {
    const input *in;
    toff_t position;
} memory_file;

static toff_t size_of_file(thandle_t handle) {
    return input_available(((const memory_file *)handle)->in);
}

static tmsize_t read_file(thandle_t handle, void *to, tmsize_t size) {
    memory_file *file = handle;
    if (file->position >= size_of_file(file))
        return 0;
    const size_t count = min_size((size_t)size, size_of_file(file) - file->position);
    memcpy(to, file->in->at + file->position, count);
    file->position += count;
    return (tmsize_t)count;
}

static toff_t seek_in_file(thandle_t handle, toff_t offset, int whence) {
    memory_file *file = handle;
    file->position = offset + (whence == SEEK_CUR   ? file->position
                               : whence == SEEK_END ? size_of_file(file)
                                                    : 0);
    return file->position;
}

static int close_file(thandle_t handle) {
    (void)handle;
    return 0;
}

bool send_tiff(importer *work) {
    memory_file bytes = {&work->model, 0};
    TIFF *file = TIFFClientOpen(work->model.name, "r", &bytes, read_file, read_file, seek_in_file, close_file,
                                size_of_file, NULL, NULL);
    if (!file)
        return FAIL_INPUT(&work->model, "the TIFF image is damaged or cut short");
    const bool ok = send_pixels(work, file);
    TIFFClose(file);
    return ok;
}
#else
bool send_tiff(importer *work) {
    return FAIL_AT(work->load.error, RASTRA_ERROR_UNSUPPORTED, work->model.name, 0,
                   "a TIFF image needs an " IMPORTER_NAME " that was built with libtiff-dev");
}
#endif
