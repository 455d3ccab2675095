/* WebP, through libwebp. Its decoding is exact, whatever the processor. */
#include "formats/image/codecs.h"
#include "image/image.h"

#include <webp/decode.h>
#include <webp/encode.h>

bool is_webp(const input *in) {
    return input_available(in) >= 12 && !memcmp(in->at, "RIFF", 4) && !memcmp(in->at + 8, "WEBP", 4);
}

bool read_webp_header(input *in, image_use use, image_header *header) {
    WebPBitstreamFeatures features;
    if (little_endian((const uint8_t *)in->at + 4, 4) > input_available(in) - 8)
        return FAIL_INPUT(in, "the image is cut short");
    if (WebPGetFeatures((const uint8_t *)in->at, input_available(in), &features) != VP8_STATUS_OK)
        return FAIL_INPUT(in, "the header of this WebP image is damaged");
    if (features.has_animation)
        return FAIL_INPUT(in, "an animated WebP image cannot be read; save one frame of it");
    *header = (image_header){features.width, features.height, features.has_alpha};
    return within_side_limit(in, use, (uint64_t)features.width, (uint64_t)features.height);
}

rastra_image *decode_webp(input *in, image_use use) {
    image_header header = {0};
    WebPDecoderConfig config;
    if (!read_webp_header(in, use, &header))
        return NULL;
    rastra_image *image = image_allocate(header.width, header.height, 0, in->load->error);
    if (!image)
        return NULL;
    VP8StatusCode status = VP8_STATUS_UNSUPPORTED_FEATURE;
    if (WebPInitDecoderConfig(&config)) {
        config.output.colorspace = MODE_RGBA;
        config.output.is_external_memory = 1;
        config.output.u.RGBA = (WebPRGBABuffer){image->pixels, (int)image_stride(image),
                                                image_stride(image) * (size_t)header.height};
        status = WebPDecode((const uint8_t *)in->at, input_available(in), &config);
    }
    if (status == VP8_STATUS_OK || (allocated(in->load, status != VP8_STATUS_OUT_OF_MEMORY) &&
                                    FAIL_INPUT(in, "the WebP image is damaged")))
        return image;
    rastra_image_free(image);
    return NULL;
}

static int pass_on(const uint8_t *bytes, size_t size, const WebPPicture *picture) {
    output_write(picture->custom_ptr, bytes, size);
    return true;
}

/* Without loss, so that it holds the same pixels as a PNG would. */
bool encode_webp(output *out, const rastra_image *image) {
    enum { EFFORT = 2 }; /* of 9; more takes several times as long for a few percent */
    WebPConfig config;
    WebPPicture picture;
    if (!WebPConfigInit(&config) || !WebPConfigLosslessPreset(&config, EFFORT) || !WebPPictureInit(&picture))
        return false;
    config.exact = true;
    picture.use_argb = true;
    picture.width = image->width;
    picture.height = image->height;
    picture.writer = pass_on;
    picture.custom_ptr = out;
    const bool ok = WebPPictureImportRGBA(&picture, image->pixels, (int)image_stride(image)) &&
                    WebPEncode(&config, &picture);
    WebPPictureFree(&picture);
    return ok;
}
