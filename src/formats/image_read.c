/* Image files as images, textures and panoramas. */
#include "formats/image_file.h"
#include "image/environment.h"

bool within_size_limit(const input *in, image_use use, uint64_t width, uint64_t height) {
    const rastra_limits *limits = &in->load->options.limits;
    const uint64_t longer = width > height ? width : height;
    if (use == USE_AS_TEXTURE && longer > limits->texture_size)
        return FAIL_LIMIT(in->load, in->name, 0, "the texture is too large", texture_size);
    if (use == USE_AS_IMAGE && longer > limits->image_size)
        return FAIL_LIMIT(in->load, in->name, 0, "the image is too large", image_size);
    /* No format packs better than this, so nothing is allocated for a header alone. */
    return (width && height && width * height / 10000 <= in->size) ||
           FAIL_INPUT(in, "the file is too short for an image of its size");
}

rastra_image *read_image(input *in, image_use use) {
    if (!input_fetch_all(in))
        return NULL;
    return strncmp(in->at, "DDS ", 4) ? decode_with_stb(in, use) : decode_dds(in, use);
}

rastra_texture *read_texture(input *in, bool srgb) {
    rastra_image *image = read_image(in, USE_AS_TEXTURE);
    if (!image)
        return NULL;
    rastra_texture *texture = rastra_texture_create(
        &(rastra_texture_desc){
            .width = image->width, .height = image->height, .pixels = image->pixels, .srgb = srgb},
        in->load->error);
    rastra_image_free(image);
    return texture;
}

rastra_environment *read_environment(input *in) {
    int width = 0, height = 0;
    float *rgb = input_fetch_all(in) ? decode_radiance(in, &width, &height) : NULL;
    rastra_environment *made = rgb ? rastra_environment_create(width, height, rgb, in->load->error) : NULL;
    free(rgb);
    if (made)
        made->path = realpath(in->name, NULL);
    return made;
}
