#include "formats/image/read.h"

#include "image/environment.h"

bool read_image_header(input *in, image_use use, image_header *header) {
    if (!input_fetch_all(in))
        return false;
    if (is_webp(in))
        return read_webp_header(in, use, header);
    if (is_tiff(in))
        return read_tiff_header(in, use, header);
    return strncmp(in->at, "DDS ", 4) ? read_stb_header(in, use, header) : read_dds_header(in, use, header);
}

rastra_image *read_image(input *in, image_use use) {
    if (!input_fetch_all(in))
        return NULL;
    if (is_webp(in))
        return decode_webp(in, use);
    if (is_tiff(in))
        return decode_tiff(in, use);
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
