/* Draco has no C interface, so this is one. */
#ifndef IMPORTER_DRACO_DECODER_H
#define IMPORTER_DRACO_DECODER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The malloc of the C side, whose `free` on Windows takes no other blocks. */
void *allocate_for_c(size_t size);

/* The body of a MESSAGE_DRACO_MESH, to free. NULL, with Draco's reason, if the blob cannot be decoded. */
void *draco_decode(const void *blob, size_t blob_size, size_t *size, char *reason, size_t reason_size);

#ifdef __cplusplus
}
#endif

#endif
