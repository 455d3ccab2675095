/* Basis Universal's ETC1S, as BasisLZ packs it into a KTX2 file. */
#ifndef FORMATS_IMAGE_ETC1S_H
#define FORMATS_IMAGE_ETC1S_H

#include "formats/io/input.h"

typedef struct etc1s_data {
    const uint8_t *global, *level;
    size_t global_size, level_size;
    uint64_t image_count; /* of the whole file */
} etc1s_data;

/* Fills the image from the file's first. */
bool decode_etc1s(input *in, const etc1s_data *from, rastra_image *image);

#endif
