/* Image files as images, textures and panoramas. */
#ifndef FORMATS_IMAGE_READ_H
#define FORMATS_IMAGE_READ_H

#include "formats/image/codecs.h"

bool read_image_header(input *in, image_use use, image_header *header);
rastra_image *read_image(input *in, image_use use);
rastra_texture *read_texture(input *in, bool srgb);
rastra_environment *read_environment(input *in);

typedef struct texture_terms {
    bool srgb, required;
    struct texture_budget *budget;
} texture_terms;

/* texture_file.c: a texture that is decoded when a picture needs it. */
rastra_texture *read_texture_on_demand(input *in, const texture_terms *terms);

#endif
