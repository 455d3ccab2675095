/* Image files as images, textures and panoramas. */
#ifndef FORMATS_IMAGE_READ_H
#define FORMATS_IMAGE_READ_H

#include "formats/image/codecs.h"

rastra_image *read_image(input *in, image_use use);
rastra_texture *read_texture(input *in, bool srgb);
rastra_environment *read_environment(input *in);

#endif
