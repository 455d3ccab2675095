#include "image/texture.h"

#include "base/error.h"
#include "base/memory.h"
#include "image/image.h"
#include "image/mip_chain.h"
#include "image/texture_source.h"
#include "platform/float_environment.h"

static void *fail_size(int width, int height, int depth, rastra_error *error) {
    error_set(error, RASTRA_ERROR_ARGUMENT, NULL, 0,
              "a texture needs pixels, 1 to %d to a side and under 2^31 with its mip levels; this one is %d "
              "x %d x %d",
              MAX_IMAGE_SIZE, width, height, depth);
    return NULL;
}

rastra_texture *texture_allocate(int width, int height, int depth, bool srgb, rastra_error *error) {
    const int longest = max_int(max_int(width, height), depth);
    if (min_int(min_int(width, height), depth) < 1 || longest > MAX_IMAGE_SIZE)
        return fail_size(width, height, depth, error);
    const rastra_texture layout = {.width = width,
                                   .height = height,
                                   .depth = depth,
                                   .levels = 32 - __builtin_clz((unsigned)longest),
                                   .srgb = srgb};
    if (mip_chain_texels(&layout, 0) > INT32_MAX) /* texels are fetched by a 32-bit index */
        return fail_size(width, height, depth, error);
    rastra_texture *texture = or_out_of_memory(NEW(rastra_texture, 1), error);
    return texture ? memcpy(texture, &layout, sizeof layout) : NULL;
}

rastra_texture *rastra_texture_create(const rastra_texture_desc *desc, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    const int depth = desc->depth ? desc->depth : 1;
    if (!desc->pixels)
        return fail_size(desc->width, desc->height, depth, error);
    rastra_texture *texture = texture_allocate(desc->width, desc->height, depth, desc->srgb, error);
    if (!texture)
        return NULL;
    texture->chain = mip_chain_build(texture, desc->pixels);
    if (texture->chain)
        return texture;
    free(texture);
    return or_out_of_memory(NULL, error);
}

bool rastra_texture_replace(rastra_texture *texture, int x, int y, int slice, const rastra_image *patch,
                            rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (x < 0 || y < 0 || slice < 0 || slice >= texture->depth || patch->width < 0 ||
        patch->width > texture->width - x || patch->height > texture->height - y)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "a patch of %d x %d at (%d, %d, %d) does not fit a texture of %d x %d x %d", patch->width,
                    patch->height, x, y, slice, texture->width, texture->height, texture->depth);
    rastra_error cause = {RASTRA_ERROR_FORMAT, "the texture's file is damaged"};
    const level_request all = whole_level(0);
    if (texture_require(texture, &all, &cause) != TEXTURE_READY || texture_chain(texture)->damaged)
        return FAIL(error, cause.status, "%s", cause.message);
    return mip_chain_patch(texture, texture->chain, x, y, slice, patch) || or_out_of_memory(NULL, error);
}

void rastra_texture_free(rastra_texture *texture) {
    if (!texture)
        return;
    mip_chain_free(texture->chain);
    texture_source_free(texture->source);
    free(texture);
}
