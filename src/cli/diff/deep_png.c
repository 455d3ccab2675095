/* PNG with 16 bits to a channel, of which the library's images keep only 8. */
#include "cli/diff/comparison.h"

#include <stdlib.h>

#define STBI_ONLY_PNG
#define STBI_NO_LINEAR
#define STB_IMAGE_STATIC
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_image.h>

bool is_deep_png(const char *path) {
    return stbi_is_16_bit(path);
}

bool read_deep_png(const char *path, value_array *array, rastra_error *error) {
    int channels;
    *array = (value_array){.channels = 4, .step = 257};
    stbi_us *pixels = stbi_load_16(path, &array->width, &array->height, &channels, 4);
    const size_t count = pixels ? 4 * (size_t)array->width * (size_t)array->height : 1;
    array->values = pixels ? calloc(count, sizeof *array->values) : NULL;
    for (size_t i = 0; array->values && i < count; i++)
        array->values[i] = pixels[i];
    stbi_image_free(pixels);
    return array->values || FAIL_FILE(error, path, "the image is damaged, or too large to compare");
}
