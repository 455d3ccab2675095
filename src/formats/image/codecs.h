/* The decoders and encoders of image formats, and what they share. */
#ifndef FORMATS_IMAGE_CODECS_H
#define FORMATS_IMAGE_CODECS_H

#include "formats/io/input.h"
#include "formats/io/output.h"

/* size_limit.c: whether an image of the size that its header claims may be decoded. */
typedef enum image_use { USE_AS_IMAGE, USE_AS_TEXTURE } image_use;
bool within_side_limit(const input *in, image_use use, uint64_t width, uint64_t height);
bool within_size_limit(const input *in, image_use use, uint64_t width, uint64_t height);

typedef struct image_header {
    int width, height;
    bool may_have_alpha;
} image_header;

/* These take an input that is all fetched. bmp.c, ktx2.c, dds.c, tiff.c, webp.c, then stb_reader.c: */
bool is_unusual_bmp(const input *in);
bool read_bmp_header(input *in, image_use use, image_header *header);
rastra_image *decode_bmp(input *in, image_use use);
bool is_ktx2(const input *in);
bool read_ktx2_header(input *in, image_use use, image_header *header);
rastra_image *decode_ktx2(input *in, image_use use);
bool is_dds(const input *in);
bool read_dds_header(input *in, image_use use, image_header *header);
rastra_image *decode_dds(input *in, image_use use);
bool is_tiff(const input *in);
bool read_tiff_header(input *in, image_use use, image_header *header);
rastra_image *decode_tiff(input *in, image_use use);
bool is_webp(const input *in);
bool read_webp_header(input *in, image_use use, image_header *header);
rastra_image *decode_webp(input *in, image_use use);
bool read_stb_header(input *in, image_use use, image_header *header);
rastra_image *decode_with_stb(input *in, image_use use);
float *decode_radiance(input *in, int *width, int *height);

/* These are false if memory ran out. stb_writer.c, png.c, webp.c and npy.c: */
typedef enum image_format {
    IMAGE_PNG,
    IMAGE_JPEG,
    IMAGE_BMP,
    IMAGE_TGA,
    IMAGE_PPM,
    IMAGE_NPY,
    IMAGE_WEBP,
    IMAGE_EXR
} image_format;
bool encode_with_stb(output *out, image_format kind, int width, int height, int channels,
                     const uint8_t *packed);
/* Two channels are the higher and the lower byte of a grey level. */
bool encode_png(output *out, const rastra_image *image, int channels, int threads);
enum { LARGEST_WEBP = 16383 };
bool encode_webp(output *out, const rastra_image *image);
bool encode_exr(output *out, const rastra_image *image, rastra_plane plane);
void encode_npy(output *out, const rastra_image *image, rastra_plane plane);

/* pack_row.c: a row with four channels, with three over white, or with the first two. */
void pack_row(const rastra_image *image, int y, int channels, uint8_t *to);

#endif
