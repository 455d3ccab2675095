/* KHR_meshopt_compression, by its appendices A and B. The older EXT_meshopt_compression is a part of it.
 *
 * The meshoptimizer library is not used. It comes without a static archive, it loads the C++ runtime at every
 * start, and the specification lets its filters round differently from one processor to the next. */
#ifndef FORMATS_GLTF_MESHOPT_H
#define FORMATS_GLTF_MESHOPT_H

#include <rastra.h>

typedef enum meshopt_mode { MESHOPT_ATTRIBUTES, MESHOPT_TRIANGLES, MESHOPT_INDICES } meshopt_mode;
typedef enum meshopt_filter {
    FILTER_NONE,
    FILTER_OCTAHEDRAL,
    FILTER_QUATERNION,
    FILTER_EXPONENTIAL,
    FILTER_COLOR
} meshopt_filter;

typedef struct meshopt_layout {
    size_t count, stride;
    meshopt_mode mode;
    meshopt_filter filter;
} meshopt_layout;

bool meshopt_layout_is_valid(const meshopt_layout *layout);
/* Fills count times stride bytes. False if the data is damaged. */
bool meshopt_decode(const meshopt_layout *layout, const uint8_t *packed, size_t size, uint8_t *out);
/* meshopt_filters.c */
void meshopt_unfilter(const meshopt_layout *layout, uint8_t *elements);

#endif
