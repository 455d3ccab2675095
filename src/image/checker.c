#include "base/error.h"
#include "base/memory.h"
#include "image/image.h"
#include "platform/float_environment.h"

rastra_texture *rastra_texture_checker(int squares, rastra_color first, rastra_color second, bool solid,
                                       rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    const int most = solid ? 128 : 1024;
    if (squares < 1 || squares > most) {
        error_set(error, RASTRA_ERROR_ARGUMENT, NULL, 0,
                  "a checkerboard has 1 to %d squares to a side, not %d", most, squares);
        return NULL;
    }
    /* Many texels to a square keep its edges crisp under a linear filter. */
    int square = 1;
    while (squares * square < (solid ? 128 : 512))
        square *= 2;
    const int size = squares * square, depth = solid ? size : 1;
    uint32_t *texels = NEW(uint32_t, (size_t)size * (size_t)size * (size_t)depth), *next = texels;
    if (!texels)
        return or_out_of_memory(NULL, error);
    const uint32_t colors[2] = {pack_color(first, 1), pack_color(second, 1)};
    for (int z = 0; z < depth; z++)
        for (int y = size - 1; y >= 0; y--)
            for (int x = 0; x < size; x++)
                *next++ = colors[(x / square + y / square + z / square) % 2];
    rastra_texture *texture = rastra_texture_create(
        &(rastra_texture_desc){
            .width = size, .height = size, .depth = depth, .pixels = (const uint8_t *)texels},
        error);
    free(texels);
    return texture;
}
