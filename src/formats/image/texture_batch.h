/* Collects the textures that a file asks for, to open each once and all in parallel. */
#ifndef FORMATS_IMAGE_TEXTURE_BATCH_H
#define FORMATS_IMAGE_TEXTURE_BATCH_H

#include "base/name_table.h"
#include "formats/io/input.h"
#include "formats/io/side_file.h"
#include "geometry/mesh.h"

/* All zero is an empty one. */
typedef struct texture_batch {
    ARRAY(struct texture_job) jobs;
    ARRAY(struct texture_use) uses;
    name_table job_numbers[2]; /* by `srgb` */
    bool required;             /* a texture that cannot be had is an error, not a warning */
} texture_batch;

/* The map must stay where it is until the batch is loaded. */
bool texture_batch_add_file(texture_batch *batch, const input *from, const char *name, bool srgb,
                            rastra_map *map);
/* The bytes of an image file, which are borrowed. The name tells them from others. */
bool texture_batch_add_bytes(texture_batch *batch, loader *load, const char *name, const void *bytes,
                             size_t size, bool srgb, rastra_map *map);
/* Sets the maps, and adds their textures to `owner`. */
bool texture_batch_load(texture_batch *batch, loader *load, texture_list *owner);
void texture_batch_free(texture_batch *batch);

#endif
