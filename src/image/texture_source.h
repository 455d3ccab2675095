/* The encoded file behind a texture, and its decoding on demand. Any thread may ask for that. */
#ifndef IMAGE_TEXTURE_SOURCE_H
#define IMAGE_TEXTURE_SOURCE_H

#include "image/texture.h"
#include "platform/threads.h"

/* The memory that the textures of one load may take together. It lasts as long as any of them. */
typedef struct texture_budget {
    uint64_t limit;
    _Atomic uint64_t used;
    atomic_size_t holders;
} texture_budget;

/* With one holder. NULL if memory ran out. */
texture_budget *texture_budget_create(uint64_t limit);
void texture_budget_release(texture_budget *budget);

typedef struct texture_source {
    char *name, *bytes; /* owned */
    size_t size;
    rastra_image *(*decode)(const struct texture_source *source, rastra_error *error);
    bool may_have_alpha;
    bool required;           /* if it is damaged, a picture fails rather than goes without it */
    uint64_t import_seconds; /* for a format that the importer decodes */
    texture_budget *budget;
    mutex lock;
} texture_source;

/* Makes a texture with no levels yet. Once it has, it owns the source's name and bytes. */
bool texture_attach_source(rastra_texture *texture, const texture_source *source, rastra_error *error);
void texture_source_free(texture_source *source);

typedef enum texture_outcome {
    TEXTURE_READY,
    TEXTURE_LEFT_OUT, /* it is damaged, and from now on counts as none; the error says why */
    TEXTURE_FAILED
} texture_outcome;

/* Brings at least that into memory. */
texture_outcome texture_require(const rastra_texture *texture, const level_request *needed,
                                rastra_error *error);

#endif
