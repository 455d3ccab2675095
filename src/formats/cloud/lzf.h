/* Marc Lehmann's LZF, which compresses PCD files. */
#ifndef FORMATS_CLOUD_LZF_H
#define FORMATS_CLOUD_LZF_H

#include <rastra.h>

/* Three bytes can stand for 264. */
enum { LZF_BEST_RATIO = 88 };

/* False unless the data unpacks to exactly that size. */
bool lzf_unpack(const uint8_t *from, size_t from_size, uint8_t *to, size_t to_size);

#endif
