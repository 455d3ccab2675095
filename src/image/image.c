#include "image/image.h"

#include "base/error.h"
#include "base/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "pixels are handled as little-endian words");

rastra_image *image_allocate(int width, int height, unsigned planes, rastra_error *error) {
    if (width < 1 || height < 1 || width > MAX_IMAGE_SIZE || height > MAX_IMAGE_SIZE) {
        error_set(error, RASTRA_ERROR_ARGUMENT, NULL, 0,
                  "an image cannot be %d x %d; each side is 1 to %d pixels", width, height, MAX_IMAGE_SIZE);
        return NULL;
    }
    const size_t count = (size_t)width * (size_t)height;
    rastra_image *image = NEW(rastra_image, 1);
    if (!image)
        return or_out_of_memory(NULL, error);
    *image = (rastra_image){
        .width = width, .height = height, .pixels = memory_allocate(count, 4), .stride = 4 * (size_t)width};
    bool ok = image->pixels;
    if (planes & RASTRA_PLANE_DEPTH)
        ok &= (image->depth = NEW_ZEROED(float, count)) != NULL;
    if (planes & RASTRA_PLANE_NORMALS)
        ok &= (image->normals = NEW_ZEROED(float, 3 * count)) != NULL;
    if (planes & RASTRA_PLANE_IDS)
        ok &= (image->ids = NEW_ZEROED(uint32_t, 2 * count)) != NULL;
    if (planes & RASTRA_PLANE_POSITIONS)
        ok &= (image->positions = NEW_ZEROED(float, 3 * count)) != NULL;
    if (planes & RASTRA_PLANE_BARYCENTRICS)
        ok &= (image->barycentrics = NEW_ZEROED(float, 3 * count)) != NULL;
    if (planes & RASTRA_PLANE_STENCIL)
        ok &= (image->stencil = NEW_ZEROED(uint8_t, count)) != NULL;
    if (planes & RASTRA_PLANE_OBJECTS)
        ok &= (image->objects = NEW_ZEROED(uint32_t, count)) != NULL;
    if (ok)
        return image;
    rastra_image_free(image);
    return or_out_of_memory(NULL, error);
}

rastra_image *rastra_image_create(int width, int height, unsigned planes, rastra_error *error) {
    rastra_image *image = image_allocate(width, height, planes, error);
    if (image)
        memset(image->pixels, 0, image->stride * (size_t)height);
    return image;
}

void rastra_image_free(rastra_image *image) {
    if (!image)
        return;
    free(image->pixels);
    free(image->depth);
    free(image->normals);
    free(image->ids);
    free(image->positions);
    free(image->barycentrics);
    free(image->stencil);
    free(image->objects);
    free(image);
}

bool image_is_opaque(const rastra_image *image) {
    for (int y = 0; y < image->height; y++) {
        const uint8_t *row = image_pixel(image, 0, y);
        uint8_t alpha = 255;
        for (int x = 0; x < image->width; x++)
            alpha &= row[4 * x + 3];
        if (alpha != 255)
            return false;
    }
    return true;
}
