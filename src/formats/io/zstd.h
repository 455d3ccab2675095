/* Zstandard, through libzstd. */
#ifndef FORMATS_IO_ZSTD_H
#define FORMATS_IO_ZSTD_H

#include "formats/io/input.h"

/* The data must unpack to exactly that size. `in` takes the blame. */
bool unpack_zstd(const input *in, const void *packed, size_t packed_size, void *out, size_t size);

#endif
