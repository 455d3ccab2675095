/* Textures. One from a file stays encoded until a picture samples it, and then keeps only the mip levels that
 * are needed. A level has the same texels whichever others are kept, so no pixel depends on that. */
#ifndef IMAGE_TEXTURE_H
#define IMAGE_TEXTURE_H

#include "image/level_parts.h"

#include <rastra.h>
#include <stdatomic.h>

enum { MAX_TEXTURE_LEVELS = 16 };

typedef enum texel_channels { CHANNELS_RGB, CHANNEL_RED, CHANNEL_ALPHA, CHANNELS_RGBA } texel_channels;

/* A level is cut into upright strips, so that texels that are near in any direction are near in memory. A
 * texture that lies turned on the screen then costs no more than one that lies straight. */
enum { STRIP_BITS = 5, STRIP_WIDTH = 1 << STRIP_BITS, STRIP_PITCH = STRIP_WIDTH + 1 };

/* The mip levels from one on. Each is a stack of slices, and a slice is a row of strips, whose rows run from
 * v = 0 upwards. A strip ends with the column that follows it and with the first row again, so that the four
 * texels of a bilinear sample are always two pairs, STRIP_PITCH apart. */
typedef struct mip_chain {
    int first_level; /* MAX_TEXTURE_LEVELS if there is none */
    /* The same, or the next if only `parts` of the first are stored. The rest may be filled in later. */
    atomic_int first_whole_level;
    level_parts parts;
    bool has_alpha; /* until it is decoded: whether it may have */
    bool all_clear, looks_like_normals;
    bool damaged; /* its file could not be decoded, so it counts as no texture */
    int32_t level_start[MAX_TEXTURE_LEVELS];
    uint32_t *texels;
    struct mip_chain *replaced; /* kept, since another renderer may still be reading it */
} mip_chain;

struct rastra_texture {
    int width, height, depth, levels;
    bool srgb;
    /* Slips of exporters that a reader allows for. Only decoding can tell whether they were made. */
    bool alpha_may_be_unset; /* if all of it is 0, it was never filled in */
    bool may_be_normals;     /* a normal map may have been filed as a bump map */
    _Atomic(mip_chain *) chain;
    struct texture_source *source; /* NULL if every level is in memory for good */
};

static inline const mip_chain *texture_chain(const rastra_texture *texture) {
    return atomic_load_explicit(&((rastra_texture *)texture)->chain, memory_order_acquire);
}

static inline bool is_decoded(const mip_chain *chain) {
    return chain->first_level < MAX_TEXTURE_LEVELS;
}

static inline int first_whole_level(const mip_chain *chain) {
    return atomic_load_explicit(&((mip_chain *)chain)->first_whole_level, memory_order_acquire);
}

/* Whether a colour texture's alpha counts, or until it is decoded, may count. */
static inline bool alpha_counts(const rastra_texture *texture, const mip_chain *chain) {
    return chain->has_alpha && !(chain->all_clear && texture->alpha_may_be_unset);
}

/* The map's texture, unless it has none that can be used. */
static inline const rastra_texture *usable_texture(const rastra_map *map) {
    return map->texture && !texture_chain(map->texture)->damaged ? map->texture : NULL;
}

static inline int size_at_level(int size, int level) {
    return max_int(size >> level, 1);
}

/* With no chain yet. Fails if the size is impossible. */
rastra_texture *texture_allocate(int width, int height, int depth, bool srgb, rastra_error *error);

#endif
