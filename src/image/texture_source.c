#include "image/texture_source.h"

#include "base/error.h"
#include "base/memory.h"
#include "image/mip_chain.h"
#include "platform/heap.h"

/* A level up to this size is kept although it is one finer than was asked for, in case the camera moves. */
enum { CHEAP_TEXELS = 1 << 19 };

texture_budget *texture_budget_create(uint64_t limit) {
    texture_budget *budget = NEW(texture_budget, 1);
    if (budget) {
        budget->limit = limit;
        atomic_init(&budget->used, 0);
        atomic_init(&budget->holders, 1);
    }
    return budget;
}

void texture_budget_release(texture_budget *budget) {
    if (budget && atomic_fetch_sub(&budget->holders, 1) == 1)
        free(budget);
}

static bool spend(texture_budget *budget, uint64_t bytes) {
    if (atomic_fetch_add(&budget->used, bytes) + bytes <= budget->limit)
        return true;
    atomic_fetch_sub(&budget->used, bytes);
    return false;
}

static bool fail_budget(const texture_source *source, rastra_error *error) {
    error_set_limit(error, source->name, 0, "the textures need too much memory", "texture_bytes",
                    source->budget->limit);
    return false;
}

static mip_chain *empty_chain(bool has_alpha, bool damaged) {
    mip_chain *chain = NEW(mip_chain, 1);
    if (chain)
        *chain = (mip_chain){.first_level = MAX_TEXTURE_LEVELS,
                             .first_whole_level = MAX_TEXTURE_LEVELS,
                             .has_alpha = has_alpha,
                             .damaged = damaged};
    return chain;
}

bool texture_attach_source(rastra_texture *texture, const texture_source *source, rastra_error *error) {
    if (!spend(source->budget, source->size))
        return fail_budget(source, error);
    texture->chain = empty_chain(source->may_have_alpha, false);
    texture->source = texture->chain ? NEW(texture_source, 1) : NULL;
    if (!texture->source)
        return FAIL_MEMORY(error);
    *texture->source = *source;
    mutex_init(&texture->source->lock);
    atomic_fetch_add(&source->budget->holders, 1);
    return true;
}

void texture_source_free(texture_source *source) {
    if (!source)
        return;
    mutex_destroy(&source->lock);
    texture_budget_release(source->budget);
    free(source->name);
    free(source->bytes);
    free(source);
}

/* Decoding is slow, so it keeps a little more than was asked for, if the budget allows: one level at first,
 * and two once the camera has shown that it comes closer. Returns -1 if there is no room
 * even without those. */
static int choose_first_level(const rastra_texture *texture, int needed) {
    int level = needed;
    if (is_decoded(texture_chain(texture)))
        level = max_int(needed - 2, 0);
    else if (needed > 0 && mip_chain_texels(texture, needed - 1) <= CHEAP_TEXELS)
        level = needed - 1;
    for (; level <= needed; level++)
        if (spend(texture->source->budget, 4 * mip_chain_texels(texture, level)))
            return level;
    return -1;
}

static void discard_image(rastra_image *image) {
    if (!image)
        return;
    free_with_pages(image->pixels);
    image->pixels = NULL;
    rastra_image_free(image);
}

/* Once it will never be decoded again. */
static void release_file(texture_source *source) {
    atomic_fetch_sub(&source->budget->used, source->size);
    free(source->bytes);
    source->bytes = NULL;
}

static texture_outcome decode_levels(rastra_texture *texture, const level_request *needed,
                                     rastra_error *error) {
    texture_source *source = texture->source;
    const int first_level = choose_first_level(texture, needed->level);
    if (first_level < 0) {
        fail_budget(source, error);
        return TEXTURE_FAILED;
    }
    const bool in_part = first_level == needed->level && !is_decoded(texture_chain(texture));
    const level_request wanted = in_part ? *needed : whole_level(first_level);
    rastra_image *image = source->decode(source, error);
    const bool damaged = !image && error->status != RASTRA_ERROR_MEMORY;
    mip_chain *chain = NULL;
    if (image)
        chain = or_out_of_memory(
            mip_chain_build_in_place(texture, image->pixels, &wanted, source->may_have_alpha), error);
    else if (damaged && !source->required)
        chain = or_out_of_memory(empty_chain(false, true), error);
    discard_image(image);
    if (!chain || damaged)
        atomic_fetch_sub(&source->budget->used, 4 * mip_chain_texels(texture, first_level));
    if (!chain)
        return TEXTURE_FAILED;

    chain->replaced = atomic_load(&texture->chain);
    atomic_store(&texture->chain, chain);
    if (first_whole_level(chain) == 0 || damaged)
        release_file(source);
    return damaged ? TEXTURE_LEFT_OUT : TEXTURE_READY;
}

/* The budget has already been charged for the whole level. */
static texture_outcome complete_first_level(rastra_texture *texture, rastra_error *error) {
    mip_chain *chain = atomic_load(&texture->chain);
    rastra_image *image = texture->source->decode(texture->source, error);
    if (!image)
        return TEXTURE_FAILED;
    mip_chain_complete(texture, chain, image->pixels);
    discard_image(image);
    if (chain->first_level == 0)
        release_file(texture->source);
    return TEXTURE_READY;
}

static texture_outcome require_locked(rastra_texture *texture, const level_request *needed,
                                      rastra_error *error) {
    const mip_chain *chain = texture_chain(texture);
    if (first_whole_level(chain) <= needed->level || chain->damaged)
        return TEXTURE_READY;
    if (chain->first_level == needed->level)
        return complete_first_level(texture, error);
    return decode_levels(texture, needed, error);
}

texture_outcome texture_require(const rastra_texture *texture, const level_request *needed,
                                rastra_error *error) {
    if (!texture->source)
        return TEXTURE_READY;
    mutex_lock(&texture->source->lock);
    /* Its texels stay the same, so to its users the texture is constant. */
    const texture_outcome outcome = require_locked((rastra_texture *)texture, needed, error);
    mutex_unlock(&texture->source->lock);
    return outcome;
}
