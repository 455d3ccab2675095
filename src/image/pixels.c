/* Bitmaps and rectangles of pixels, drawn straight into an image. */
#include "base/error.h"
#include "image/image.h"

/* The part of a rectangle that lies in the image. */
static rastra_rect inside(const rastra_image *image, int64_t x, int64_t y, int64_t width, int64_t height) {
    const int left = (int)clamp_double((double)x, 0, image->width);
    const int top = (int)clamp_double((double)y, 0, image->height);
    return (rastra_rect){left, top, (int)clamp_double((double)(x + width), left, image->width) - left,
                         (int)clamp_double((double)(y + height), top, image->height) - top};
}

bool is_behind_pixel(const rastra_image *target, int x, int y, float depth) {
    const float there = target->depth ? target->depth[image_index(target, x, y)] : 0;
    return depth > 0 && there > 0 && there < depth;
}

static void fill(rastra_image *target, rastra_rect area, uint32_t color, float depth) {
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            if (!is_behind_pixel(target, x, y, depth))
                blend_pixel(image_pixel(target, x, y), (const uint8_t *)&color);
}

void rastra_fill_rect(rastra_image *target, rastra_rect rect, rastra_color color, float opacity) {
    fill(target, inside(target, rect.x, rect.y, rect.width, rect.height), pack_color(color, opacity), 0);
}

rastra_raster rastra_raster_at_window(int x, int y) {
    return (rastra_raster){.x = x, .y = y, .valid = true, .color = {1, 1, 1}};
}

void fill_bits(rastra_image *target, const rastra_raster *at, rastra_rect bits) {
    const int64_t scale = max_int(at->scale, 1);
    if (at->valid)
        fill(target,
             inside(target, at->x + bits.x * scale, at->y + bits.y * scale, bits.width * scale,
                    bits.height * scale),
             pack_color(at->color, 1), at->depth);
}

void advance_raster(rastra_raster *at, int bits) {
    at->x = (int)clamp_double(at->x + (double)bits * max_int(at->scale, 1), INT32_MIN, INT32_MAX);
}

void rastra_draw_bitmap(rastra_image *target, rastra_raster *at, int width, int height, const uint8_t *bits) {
    for (int y = 0; y < height && width > 0; y++, bits += divide_up((size_t)width, 8))
        for (int x = 0; x < width; x++)
            if (bits[x / 8] << x % 8 & 0x80)
                fill_bits(target, at, (rastra_rect){x, y, 1, 1});
    advance_raster(at, width);
}

void rastra_draw_pixels(rastra_image *target, const rastra_raster *at, const rastra_image *source) {
    const rastra_rect area =
        at->valid ? inside(target, at->x, at->y, source->width, source->height) : (rastra_rect){0};
    const bool with_depth = source->depth && target->depth;
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++) {
            const float depth =
                with_depth ? source->depth[image_index(source, x - at->x, y - at->y)] : at->depth;
            /* Where the source has nothing, it is behind whatever the target has. */
            if (is_behind_pixel(target, x, y, with_depth && depth == 0 ? INFINITY : depth))
                continue;
            blend_pixel(image_pixel(target, x, y), image_pixel(source, x - at->x, y - at->y));
            if (with_depth)
                target->depth[image_index(target, x, y)] = depth;
            if (source->stencil && target->stencil)
                target->stencil[image_index(target, x, y)] =
                    source->stencil[image_index(source, x - at->x, y - at->y)];
        }
}

void rastra_copy_pixels(rastra_image *target, int x, int y, const rastra_image *source, rastra_rect from,
                        unsigned planes) {
    const int64_t right = (int64_t)x - from.x, down = (int64_t)y - from.y;
    const rastra_rect read = inside(source, from.x, from.y, from.width, from.height);
    const rastra_rect to = inside(target, read.x + right, read.y + down, read.width, read.height);
    for (int i = 0; i < to.height && to.width; i++) {
        const int row =
            to.y + (down > 0 ? to.height - 1 - i : i); /* an overlap is read before it is written */
        const int from_x = (int)(to.x - right), from_y = (int)(row - down);
        if (planes & RASTRA_PLANE_COLOR)
            memmove(image_pixel(target, to.x, row), image_pixel(source, from_x, from_y),
                    4 * (size_t)to.width);
        if (planes & RASTRA_PLANE_DEPTH && source->depth && target->depth)
            memmove(&target->depth[image_index(target, to.x, row)],
                    &source->depth[image_index(source, from_x, from_y)], sizeof(float) * (size_t)to.width);
        if (planes & RASTRA_PLANE_STENCIL && source->stencil && target->stencil)
            memmove(&target->stencil[image_index(target, to.x, row)],
                    &source->stencil[image_index(source, from_x, from_y)], (size_t)to.width);
    }
}

rastra_image *rastra_read_pixels(const rastra_image *source, rastra_rect from, rastra_error *error) {
    const unsigned planes = RASTRA_PLANE_COLOR | (source->depth ? RASTRA_PLANE_DEPTH : 0) |
                            (source->stencil ? RASTRA_PLANE_STENCIL : 0);
    rastra_image *copy = rastra_image_create(from.width, from.height, planes, error);
    if (copy)
        rastra_copy_pixels(copy, 0, 0, source, from, planes);
    return copy;
}
