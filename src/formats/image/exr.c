/* Writes OpenEXR in its plainest form: one part, in uncompressed scan lines, with four bytes for each number.
 * See "OpenEXR File Layout". */
#include "base/exact_math.h"
#include "formats/image/codecs.h"
#include "image/image.h"

enum { TYPE_UINT = 0, TYPE_FLOAT = 2, CHANNEL_SIZE = 18 };

/* A file has its channels in the order of their names, which is the reverse of a pixel's. One channel is
 * grey, which every reader shows. */
static const char *channel_names(size_t count) {
    return count == 1 ? "Y" : count == 2 ? "GR" : count == 3 ? "BGR" : "ABGR";
}

static size_t write_attribute(output *out, const char *name, const char *type, const void *value,
                              uint32_t size) {
    output_write(out, name, strlen(name) + 1);
    output_write(out, type, strlen(type) + 1);
    output_write(out, &size, sizeof size);
    output_write(out, value, size);
    return strlen(name) + strlen(type) + 2 + sizeof size + size;
}

static size_t write_header(output *out, const rastra_image *image, rastra_plane plane) {
    const size_t count = plane_channels(plane);
    uint8_t channels[4 * CHANNEL_SIZE + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        channels[i * CHANNEL_SIZE] = (uint8_t)channel_names(count)[i];
        memcpy(&channels[i * CHANNEL_SIZE + 2],
               (const int32_t[]){is_plane_of_counts(plane) ? TYPE_UINT : TYPE_FLOAT, 0, 1, 1}, 16);
    }

    const int32_t window[4] = {0, 0, image->width - 1, image->height - 1};
    const float one = 1, zeros[2] = {0};
    output_write(out, "\x76\x2f\x31\x01\2\0\0\0", 8);
    size_t size =
        8 + write_attribute(out, "channels", "chlist", channels, (uint32_t)(count * CHANNEL_SIZE + 1));
    size += write_attribute(out, "compression", "compression", zeros, 1);
    size += write_attribute(out, "dataWindow", "box2i", window, sizeof window);
    size += write_attribute(out, "displayWindow", "box2i", window, sizeof window);
    size += write_attribute(out, "lineOrder", "lineOrder", zeros, 1);
    size += write_attribute(out, "pixelAspectRatio", "float", &one, sizeof one);
    size += write_attribute(out, "screenWindowCenter", "v2f", zeros, sizeof zeros);
    size += write_attribute(out, "screenWindowWidth", "float", &one, sizeof one);
    output_write(out, "", 1);
    return size + 1;
}

/* Colour is linear, and multiplied by its alpha. */
static uint32_t word_at(const rastra_image *image, rastra_plane plane, int x, int y, size_t channel) {
    const uint8_t *pixel = image_pixel(image, x, y);
    if (plane == RASTRA_PLANE_COLOR)
        return float_bits(
            (float)((channel < 3 ? srgb_to_linear(pixel[channel] / 255.0) : 1) * pixel[3] / 255));
    if (plane == RASTRA_PLANE_STENCIL)
        return float_bits(image->stencil[image_index(image, x, y)]);
    return ((const uint32_t *)data_plane(image,
                                         plane))[image_index(image, x, y) * plane_channels(plane) + channel];
}

bool encode_exr(output *out, const rastra_image *image, rastra_plane plane) {
    const size_t channels = plane_channels(plane), words = 2 + channels * (size_t)image->width;
    uint32_t *line = NEW(uint32_t, words);
    if (!line)
        return false;

    const uint64_t first_line = write_header(out, image, plane) + 8 * (uint64_t)image->height;
    for (uint64_t y = 0; y < (uint64_t)image->height; y++)
        output_write(out, &(uint64_t){first_line + 4 * words * y}, 8);
    for (int y = 0; y < image->height; y++) {
        uint32_t *next = line;
        *next++ = (uint32_t)y;
        *next++ = 4 * (uint32_t)(words - 2);
        for (size_t channel = channels; channel-- > 0;)
            for (int x = 0; x < image->width; x++)
                *next++ = word_at(image, plane, x, y, channel);
        output_write(out, line, 4 * words);
    }
    free(line);
    return true;
}
