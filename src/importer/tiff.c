/* Answers the library's request to decode a TIFF image, with libtiff. */
#include "importer/importer.h"

#ifdef WITH_TIFF
#include "base/scalar.h"

#include <tiffio.h>
#include <unistd.h>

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

static bool send_pixels(importer *work, TIFF *file) {
    char reason[1024] = "";
    uint32_t width = 0, height = 0;
    if (!TIFFRGBAImageOK(file, reason))
        return FAIL_INPUT(&work->model,
                          "this kind of TIFF image is not read (%.200s); save it with 8 or 16 bits", reason);
    TIFFGetField(file, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(file, TIFFTAG_IMAGELENGTH, &height);
    const size_t count = (size_t)width * height;
    const bool premultiplied = claim_premultiplied(file);
    uint32_t *pixels = NEW(uint32_t, count);
    const bool ok = allocated(&work->load, pixels) &&
                    (TIFFReadRGBAImageOriented(file, width, height, pixels, ORIENTATION_TOPLEFT, 1) ||
                     FAIL_INPUT(&work->model, "the TIFF image is damaged or cut short"));
    if (ok && premultiplied)
        divide_by_alpha((uint8_t *)pixels, count);
    if (ok)
        send_message(work, MESSAGE_BYTES, pixels, count * sizeof *pixels);
    free(pixels);
    return ok;
}

bool send_tiff(importer *work) {
    TIFF *file =
        lseek(STDIN_FILENO, 0, SEEK_SET) == 0 ? TIFFFdOpen(STDIN_FILENO, work->model.name, "r") : NULL;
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
