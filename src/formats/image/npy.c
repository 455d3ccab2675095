/* NumPy's array format, version 1.0. */
#include "formats/image/codecs.h"
#include "image/image.h"

#include <stdio.h>

enum { PREFIX_SIZE = 10, HEADER_SIZE = 128 };

void encode_npy(output *out, const rastra_image *image, rastra_plane plane) {
    const char *type = plane == RASTRA_PLANE_COLOR ? "|u1" : plane == RASTRA_PLANE_IDS ? "<u4" : "<f4";
    const char *last_axis = plane == RASTRA_PLANE_COLOR     ? ", 4"
                            : plane == RASTRA_PLANE_NORMALS ? ", 3"
                            : plane == RASTRA_PLANE_IDS     ? ", 2"
                                                            : "";
    char description[HEADER_SIZE];
    snprintf(description, sizeof description,
             "{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d%s), }", type, image->height,
             image->width, last_axis);
    output_write(out, (const uint8_t[]){0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_SIZE - PREFIX_SIZE, 0},
                 PREFIX_SIZE);
    output_print(out, "%-*s\n", HEADER_SIZE - PREFIX_SIZE - 1, description);

    const size_t pixels = image_index(image, 0, image->height);
    if (plane == RASTRA_PLANE_DEPTH)
        output_write(out, image->depth, pixels * sizeof(float));
    if (plane == RASTRA_PLANE_NORMALS)
        output_write(out, image->normals, 3 * pixels * sizeof(float));
    if (plane == RASTRA_PLANE_IDS)
        output_write(out, image->ids, 2 * pixels * sizeof(uint32_t));
    for (int y = 0; plane == RASTRA_PLANE_COLOR && y < image->height; y++)
        output_write(out, image_pixel(image, 0, y), 4 * (size_t)image->width);
}
