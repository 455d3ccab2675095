#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include "base/scalar.h"

#include <rastra.h>

/* Keeps subpixel coordinates exact in a float. */
enum { MAX_IMAGE_SIZE = 32768 };

static inline size_t image_stride(const rastra_image *image) {
    return image->stride ? image->stride : 4 * (size_t)image->width;
}

static inline uint8_t *image_pixel(const rastra_image *image, int x, int y) {
    return image->pixels + (size_t)y * image_stride(image) + 4 * (size_t)x;
}

/* A pixel's place in the data planes. */
static inline size_t image_index(const rastra_image *image, int x, int y) {
    return (size_t)y * (size_t)image->width + (size_t)x;
}

static inline uint32_t pack_color(rastra_color color, float alpha) {
    return to_byte(color.r) | (uint32_t)to_byte(color.g) << 8 | (uint32_t)to_byte(color.b) << 16 |
           (uint32_t)to_byte(alpha) << 24;
}

/* The "over" operator, for straight alpha. */
static inline void blend_pixel(uint8_t to[4], const uint8_t from[4]) {
    const unsigned above = 255u * from[3], below = to[3] * (255u - from[3]), total = above + below;
    for (int i = 0; i < 3 && total; i++)
        to[i] = (uint8_t)((from[i] * above + to[i] * below + total / 2) / total);
    to[3] = (uint8_t)((total + 127) / 255);
}

/* The array of a plane other than the colour, or NULL. */
static inline const void *data_plane(const rastra_image *image, rastra_plane plane) {
    switch (plane) {
    case RASTRA_PLANE_DEPTH: return image->depth;
    case RASTRA_PLANE_NORMALS: return image->normals;
    case RASTRA_PLANE_IDS: return image->ids;
    case RASTRA_PLANE_POSITIONS: return image->positions;
    case RASTRA_PLANE_BARYCENTRICS: return image->barycentrics;
    case RASTRA_PLANE_OBJECTS: return image->objects;
    case RASTRA_PLANE_STENCIL: return image->stencil;
    default: return NULL;
    }
}

/* The numbers that a plane has for each pixel. Colour and stencil have bytes, and the others four bytes each.
 */
static inline size_t plane_channels(rastra_plane plane) {
    if (plane & (RASTRA_PLANE_DEPTH | RASTRA_PLANE_STENCIL | RASTRA_PLANE_OBJECTS))
        return 1;
    return plane == RASTRA_PLANE_COLOR ? 4 : plane == RASTRA_PLANE_IDS ? 2 : 3;
}
static inline bool is_plane_of_counts(rastra_plane plane) {
    return plane == RASTRA_PLANE_IDS || plane == RASTRA_PLANE_OBJECTS;
}

static inline rastra_color grey(float level) {
    return (rastra_color){level, level, level};
}
static inline rastra_color color_scale(rastra_color c, float k) {
    return (rastra_color){c.r * k, c.g * k, c.b * k};
}
static inline rastra_color color_add(rastra_color a, rastra_color b) {
    return (rastra_color){a.r + b.r, a.g + b.g, a.b + b.b};
}
static inline rastra_color color_multiply(rastra_color a, rastra_color b) {
    return (rastra_color){a.r * b.r, a.g * b.g, a.b * b.b};
}
static inline float color_largest(rastra_color c) {
    return max_float(max_float(c.r, c.g), c.b);
}
static inline bool color_is_black(rastra_color c) {
    return c.r == 0 && c.g == 0 && c.b == 0;
}
rastra_color color_to_linear(rastra_color encoded);
rastra_color color_to_srgb(rastra_color linear);

/* Paints a rectangle of a bitmap that starts at the raster position, and moves that position to the right. */
void fill_bits(rastra_image *target, const rastra_raster *at, rastra_rect bits);
/* Whether the image has something nearer than that distance there. */
bool is_behind_pixel(const rastra_image *target, int x, int y, float depth);
void advance_raster(rastra_raster *at, int bits);

/* As rastra_image_create, for a caller that will set every pixel. */
rastra_image *image_allocate(int width, int height, unsigned planes, rastra_error *error);
bool image_is_opaque(const rastra_image *image);
/* A picture to look at of a data plane. */
rastra_image *image_of_plane(const rastra_image *image, rastra_plane plane, rastra_error *error);

#endif
