#include "formats/image/codecs.h"
#include "image/image.h"

void pack_row(const rastra_image *image, int y, int channels, uint8_t *to) {
    const uint8_t *from = image_pixel(image, 0, y);
    if (channels == 4)
        memcpy(to, from, 4 * (size_t)image->width);
    for (size_t x = 0; channels == 2 && x < (size_t)image->width; x++)
        memcpy(to + 2 * x, from + 4 * x, 2);
    for (int x = 0; channels == 3 && x < image->width; x++, from += 4, to += 3) {
        memcpy(to, from, 3);
        for (int i = 0; from[3] < 255 && i < 3; i++)
            to[i] = (uint8_t)(255 - ((255 - from[i]) * from[3] + 127) / 255);
    }
}
