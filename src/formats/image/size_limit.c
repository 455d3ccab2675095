#include "formats/image/codecs.h"

bool within_side_limit(const input *in, image_use use, uint64_t width, uint64_t height) {
    const rastra_limits *limits = &in->load->options.limits;
    const uint64_t longer = width > height ? width : height;
    if (use == USE_AS_TEXTURE && longer > limits->texture_size)
        return FAIL_LIMIT(in->load, in->name, 0, "the texture is too large", texture_size);
    if (use == USE_AS_IMAGE && longer > limits->image_size)
        return FAIL_LIMIT(in->load, in->name, 0, "the image is too large", image_size);
    return true;
}

bool within_size_limit(const input *in, image_use use, uint64_t width, uint64_t height) {
    if (!within_side_limit(in, use, width, height))
        return false;
    /* No format but WebP packs better than this, so nothing is allocated for a header alone. */
    return (width && height && width * height / 10000 <= in->size) ||
           FAIL_INPUT(in, "the file is too short for an image of its size");
}
