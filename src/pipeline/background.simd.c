#include "pipeline/background.h"

enum { ROWS_AT_A_TIME = 16 };

/* Nothing reads the pixels again soon, so where they are aligned they go past the cache. */
static void fill_rect(const render_pass *pass, rastra_rect rect) {
    const vint color = background_color(pass->settings);
    const size_t bytes = 4 * (size_t)rect.width;
    const size_t stride = image_stride(pass->input->target);
    uint8_t *const first_row = image_pixel(pass->input->target, rect.x, rect.y);
    for (size_t y = 0; y < (size_t)rect.height; y++) {
        uint8_t *const pixels = first_row + y * stride;
        const size_t streamed = (uintptr_t)pixels % sizeof color ? 0 : bytes - bytes % sizeof color;
        size_t at = 0;
        UNROLLED_BY_FOUR
        for (; at < streamed; at += sizeof color)
            vi_stream(pixels + at, color);
        for (; at + sizeof color <= bytes; at += sizeof color)
            vi_store(pixels + at, color);
        for (const int32_t pixel = color[0]; at < bytes; at += sizeof pixel)
            memcpy(pixels + at, &pixel, sizeof pixel);
    }
}

void owe_background(tile_state *tile) {
    owed_rects *owed = &tile->background;
    INVARIANT(owed->count < COUNT_OF(owed->rects));
    owed->rects[owed->count++] = (rastra_rect){target_x(tile), target_y(tile), tile->width, tile->height};
}

void write_some_background(tile_state *tile) {
    owed_rects *owed = &tile->background;
    if (!owed->count)
        return;

    rastra_rect *rect = &owed->rects[owed->count - 1];
    const int rows = min_int(rect->height, ROWS_AT_A_TIME);
    fill_rect(tile->pass, (rastra_rect){rect->x, rect->y, rect->width, rows});
    rect->y += rows;
    rect->height -= rows;
    owed->count -= rect->height == 0;
}

void finish_background(tile_state *tile) {
    while (tile->background.count)
        fill_rect(tile->pass, tile->background.rects[--tile->background.count]);
}
