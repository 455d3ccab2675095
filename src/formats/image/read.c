#include "formats/image/read.h"

#include "image/environment.h"
#include "platform/files.h"

typedef struct image_decoder {
    bool (*recognises)(const input *in); /* NULL for the last, which takes the rest */
    bool (*read_header)(input *in, image_use use, image_header *header);
    rastra_image *(*decode)(input *in, image_use use);
} image_decoder;

static const image_decoder decoders[] = {
    {is_webp, read_webp_header, decode_webp},      {is_tiff, read_tiff_header, decode_tiff},
    {is_dds, read_dds_header, decode_dds},         {is_ktx2, read_ktx2_header, decode_ktx2},
    {is_unusual_bmp, read_bmp_header, decode_bmp}, {NULL, read_stb_header, decode_with_stb}};

/* A format that is not read is named, so that it does not pass for damage. */
static bool refuse_foreign(const input *in) {
    static const struct {
        size_t at;
        const char *mark, *name;
    } foreign[] = {{0, "v/1\1", "OpenEXR"},    {0, "GIF8", "GIF"},     {0, "8BPS", "Photoshop"},
                   {0, "\xabKTX 11", "KTX 1"}, {4, "ftypavi", "AVIF"}, {4, "ftyphei", "HEIC"},
                   {0, "\xff\x0a", "JPEG XL"}, {4, "JXL ", "JPEG XL"}, {4, "jP  ", "JPEG 2000"},
                   {0, "sB\x13", "Basis"}};
    for (size_t i = 0; i < COUNT_OF(foreign) && input_available(in) > 16; i++)
        if (!strncmp(in->at + foreign[i].at, foreign[i].mark, strlen(foreign[i].mark)))
            return !FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                            "%s images are not read; save this one as PNG", foreign[i].name);
    return false;
}

static const image_decoder *find_decoder(input *in) {
    if (!input_fetch_all(in) || refuse_foreign(in))
        return NULL;
    const image_decoder *found = decoders;
    while (found->recognises && !found->recognises(in))
        found++;
    return found;
}

bool read_image_header(input *in, image_use use, image_header *header) {
    const image_decoder *decoder = find_decoder(in);
    return decoder && decoder->read_header(in, use, header);
}

rastra_image *read_image(input *in, image_use use) {
    const image_decoder *decoder = find_decoder(in);
    return decoder ? decoder->decode(in, use) : NULL;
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
    char real[PATH_SIZE];
    if (!made || !resolve_path(in->name, real))
        return made;
    made->path = memory_copy_text(real, strlen(real));
    if (allocated(in->load, made->path))
        return made;
    rastra_environment_free(made);
    return NULL;
}
