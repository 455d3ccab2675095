/* Saves an image in the format that its name asks for. */
#include "formats/image/codecs.h"
#include "formats/io/words.h"
#include "image/image.h"
#include "platform/float_environment.h"

static bool encode_ppm(output *out, const rastra_image *image) {
    uint8_t *row = NEW(uint8_t, 3 * (size_t)image->width);
    output_print(out, "P6\n%d %d\n255\n", image->width, image->height);
    for (int y = 0; row && y < image->height; y++) {
        pack_row(image, y, 3, row);
        output_write(out, row, 3 * (size_t)image->width);
    }
    const bool ok = row;
    free(row);
    return ok;
}

static bool encode_picture(output *out, const rastra_image *image, image_format kind, int threads) {
    if (kind == IMAGE_PPM)
        return encode_ppm(out, image);
    if (kind == IMAGE_WEBP)
        return encode_webp(out, image);
    const int channels = kind == IMAGE_JPEG || image_is_opaque(image) ? 3 : 4;
    if (kind == IMAGE_PNG)
        return encode_png(out, image, channels, threads);
    const size_t row_size = (size_t)channels * (size_t)image->width;
    if (image_stride(image) == 4 * (size_t)image->width &&
        (channels == 4 || (kind == IMAGE_JPEG && image_is_opaque(image))))
        return encode_with_stb(out, kind, image->width, image->height, 4, image->pixels);
    uint8_t *packed = NEW(uint8_t, row_size * (size_t)image->height);
    for (int y = 0; packed && y < image->height; y++)
        pack_row(image, y, channels, packed + (size_t)y * row_size);
    const bool ok = packed && encode_with_stb(out, kind, image->width, image->height, channels, packed);
    free(packed);
    return ok;
}

static bool encode_scaled_depth(output *out, const rastra_image *image, double scale, int threads) {
    rastra_image *levels = rastra_image_create(image->width, image->height, 0, NULL);
    for (size_t i = 0; levels && i < image_index(image, 0, image->height); i++) {
        const double level = image->depth[i] * scale + 0.5;
        const uint32_t whole = level >= 0 && level < UINT16_MAX + 1 ? (uint32_t)level : 0;
        levels->pixels[4 * i] = (uint8_t)(whole >> 8);
        levels->pixels[4 * i + 1] = (uint8_t)whole;
    }
    const bool ok = levels && encode_png(out, levels, 2, threads);
    rastra_image_free(levels);
    return ok;
}

static bool choose_format(const char *path, const rastra_save_options *options, image_format *kind,
                          rastra_error *error) {
    const char *name = options->format ? options->format : extension_of(path);
    const int number = !*name                  ? IMAGE_PNG
                       : is_word(name, "jpeg") ? IMAGE_JPEG
                                               : word_number(name, "png|jpg|bmp|tga|ppm|npy|webp|exr");
    if (number < 0)
        return FAIL_AT(error, RASTRA_ERROR_UNSUPPORTED, path, 0,
                       "cannot write the format '%.40s'; use png, jpg, webp, bmp, tga, ppm, npy or exr",
                       name);
    *kind = (image_format)number;
    return true;
}

bool rastra_image_save_as(const rastra_image *image, const char *path, const rastra_save_options *options,
                          rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!image)
        return false;
    const rastra_save_options asked = options ? *options : (rastra_save_options){0};
    const rastra_plane plane = asked.plane ? asked.plane : RASTRA_PLANE_COLOR;
    image_format kind = IMAGE_PNG;
    if (!choose_format(path, &asked, &kind, error))
        return false;
    if (image->width < 1 || image->height < 1 || (plane != RASTRA_PLANE_COLOR && !data_plane(image, plane)))
        return FAIL_AT(error, RASTRA_ERROR_ARGUMENT, path, 0, "the image does not have that plane");
    if ((kind >= IMAGE_JPEG && kind <= IMAGE_TGA && image_index(image, 0, image->height) > INT32_MAX / 5) ||
        (kind == IMAGE_WEBP && max_int(image->width, image->height) > LARGEST_WEBP))
        return FAIL_AT(error, RASTRA_ERROR_LIMIT, path, 0, "the image is too large for this format; use png");
    const bool is_scaled = asked.depth_scale > 0 && plane == RASTRA_PLANE_DEPTH;
    if (is_scaled && kind != IMAGE_PNG)
        return FAIL_AT(error, RASTRA_ERROR_ARGUMENT, path, 0, "a scaled depth is written only as PNG");

    output out;
    if (!output_open(&out, path, MAY_OVERWRITE, error))
        return false;
    if (is_scaled || kind == IMAGE_EXR)
        return output_finish(&out,
                             is_scaled ? encode_scaled_depth(&out, image, asked.depth_scale, asked.threads)
                                       : encode_exr(&out, image, plane),
                             error);
    if (kind == IMAGE_NPY) {
        encode_npy(&out, image, plane);
        return output_finish(&out, true, error);
    }
    rastra_image *picture = plane == RASTRA_PLANE_COLOR ? NULL : image_of_plane(image, plane, error);
    const bool complete = (picture || plane == RASTRA_PLANE_COLOR) &&
                          encode_picture(&out, picture ? picture : image, kind, asked.threads);
    rastra_image_free(picture);
    return output_finish(&out, complete, error);
}

bool rastra_image_save(const rastra_image *image, const char *path, rastra_error *error) {
    return rastra_image_save_as(image, path, NULL, error);
}
