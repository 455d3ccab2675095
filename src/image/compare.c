#include "base/error.h"
#include "base/exact_math.h"
#include "image/image.h"
#include "platform/float_environment.h"

#include <stdlib.h>

/* A dim copy of the picture; blue within the tolerance; from red to yellow beyond it. */
static uint32_t heat(const uint8_t pixel[4], int difference, int tolerance) {
    if (difference > tolerance)
        return pack_color((rastra_color){1, (float)difference / 64, 0}, 1);
    const float dim = (float)(pixel[0] + pixel[1] + pixel[2]) / (4 * 765);
    return pack_color((rastra_color){dim, dim, difference ? 0.7f : dim}, 1);
}

static bool same_size(const rastra_image *a, const rastra_image *b) {
    return a->width == b->width && a->height == b->height;
}

bool rastra_image_compare(const rastra_image *a, const rastra_image *b, int tolerance,
                          rastra_difference *difference, rastra_image *heat_map, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!a || !b)
        return false; /* the error of the load that failed stays */
    if (!same_size(a, b))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the sizes differ: %d x %d and %d x %d", a->width,
                    a->height, b->width, b->height);
    if (heat_map && !same_size(a, heat_map))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the heat map must have the size of the images");
    *difference = (rastra_difference){0};
    uint64_t squares = 0;
    for (int y = 0; y < a->height; y++)
        for (int x = 0; x < a->width; x++) {
            const uint8_t *p = image_pixel(a, x, y), *q = image_pixel(b, x, y);
            int largest = 0;
            for (int channel = 0; channel < 4; channel++) {
                const int apart = abs(p[channel] - q[channel]);
                squares += (uint64_t)(apart * apart);
                largest = max_int(largest, apart);
            }
            difference->differing += largest > tolerance;
            if (largest > difference->worst) {
                difference->worst = largest;
                difference->worst_x = x;
                difference->worst_y = y;
            }
            if (heat_map)
                memcpy(image_pixel(heat_map, x, y), &(uint32_t){heat(p, largest, tolerance)}, 4);
        }
    /* Opaque images get the usual figure, over three channels. */
    const double channels = image_is_opaque(a) && image_is_opaque(b) ? 3 : 4;
    const double mean_square = (double)squares / (channels * a->width * a->height);
    difference->psnr = squares ? 10 * exact_log2(255 * 255 / mean_square) / exact_log2(10) : INFINITY;
    return true;
}
