/* NumPy's array format, version 1.0. */
#include "formats/image/codecs.h"
#include "image/image.h"

#include <stdio.h>

enum { PREFIX_SIZE = 10, HEADER_SIZE = 128 };

void encode_npy(output *out, const rastra_image *image, rastra_plane plane) {
    const bool bytes = plane == RASTRA_PLANE_COLOR || plane == RASTRA_PLANE_STENCIL;
    const char *type = bytes ? "|u1" : is_plane_of_counts(plane) ? "<u4" : "<f4";
    const size_t channels = plane_channels(plane);
    const char *last_axis = (const char *const[]){"", ", 2", ", 3", ", 4"}[channels - 1];
    char description[HEADER_SIZE];
    snprintf(description, sizeof description,
             "{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d%s), }", type, image->height,
             image->width, last_axis);
    output_write(out, (const uint8_t[]){0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_SIZE - PREFIX_SIZE, 0},
                 PREFIX_SIZE);
    output_print(out, "%-*s\n", HEADER_SIZE - PREFIX_SIZE - 1, description);

    if (plane != RASTRA_PLANE_COLOR)
        output_write(out, data_plane(image, plane),
                     image_index(image, 0, image->height) * channels * (bytes ? 1 : 4));
    for (int y = 0; plane == RASTRA_PLANE_COLOR && y < image->height; y++)
        output_write(out, image_pixel(image, 0, y), 4 * (size_t)image->width);
}
