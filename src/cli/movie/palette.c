/* The colours are chosen by splitting, again and again, the box with the greatest squared error at its mean
 * (after Wan, Prusinkiewicz and Wong 1990). The dither is ordered, so that what stands still does not
 * shimmer. */
#include "cli/movie/palette.h"

#include "base/bayer.h"

#include <stdlib.h>

enum { ALL_COLORS = 1 << 24, DITHER_LEVELS = 64, KNOWN = 1 << 24 };

typedef struct counted_color {
    uint8_t channel[3];
    uint32_t count;
} counted_color;

typedef struct color_box {
    counted_color *first, *end;
    double mean[3], error; /* the error is that of the widest channel */
    int widest;
} color_box;

static uint32_t *entry_of(const palette *made, const uint8_t pixel[3]) {
    return &made->table[pixel[0] | pixel[1] << 8 | pixel[2] << 16];
}

bool palette_start(palette *made) {
    *made = (palette){.table = calloc(ALL_COLORS, sizeof *made->table)};
    return made->table;
}

void palette_count(palette *made, const uint8_t pixel[3]) {
    uint32_t *count = entry_of(made, pixel);
    *count += *count < UINT32_MAX;
}

static color_box measure_box(counted_color *first, counted_color *end) {
    color_box box = {.first = first, .end = end};
    for (int c = 0; c < 3; c++) {
        double weight = 0, sum = 0, error = 0;
        for (const counted_color *each = first; each < end; each++) {
            weight += each->count;
            sum += (double)each->count * each->channel[c];
        }
        box.mean[c] = sum / weight;
        for (const counted_color *each = first; each < end; each++)
            error += each->count * (each->channel[c] - box.mean[c]) * (each->channel[c] - box.mean[c]);
        if (error > box.error) {
            box.error = error;
            box.widest = c;
        }
    }
    return box;
}

/* Moves the colours below the mean to the front, and returns where the rest start. */
static counted_color *partition(const color_box *box) {
    counted_color *middle = box->first;
    for (counted_color *each = box->first; each < box->end; each++)
        if (each->channel[box->widest] < box->mean[box->widest]) {
            const counted_color other = *middle;
            *middle++ = *each;
            *each = other;
        }
    return middle;
}

/* The commonest colour is most likely the background, and is kept exactly. */
static size_t split_boxes(counted_color *colors, size_t count, color_box boxes[PALETTE_SIZE]) {
    for (size_t i = 1; i < count; i++)
        if (colors[i].count > colors[0].count) {
            const counted_color other = colors[0];
            colors[0] = colors[i];
            colors[i] = other;
        }
    size_t box_count = 0;
    if (count > 0)
        boxes[box_count++] = measure_box(colors, colors + 1);
    if (count > 1)
        boxes[box_count++] = measure_box(colors + 1, colors + count);
    while (count > 1 && box_count < PALETTE_SIZE) {
        color_box *worst = boxes;
        for (size_t i = 1; i < box_count; i++)
            worst = boxes[i].error > worst->error ? &boxes[i] : worst;
        counted_color *middle = partition(worst);
        if (middle == worst->first || middle == worst->end)
            break;
        boxes[box_count++] = measure_box(middle, worst->end);
        *worst = measure_box(worst->first, middle);
    }
    return box_count;
}

bool palette_choose(palette *made) {
    size_t count = 0;
    for (uint32_t i = 0; i < ALL_COLORS; i++)
        count += made->table[i] != 0;
    counted_color *colors = calloc(count + 1, sizeof *colors);
    if (!colors)
        return false;
    for (uint32_t i = 0, found = 0; i < ALL_COLORS; i++)
        if (made->table[i]) {
            colors[found++] =
                (counted_color){{(uint8_t)i, (uint8_t)(i >> 8), (uint8_t)(i >> 16)}, made->table[i]};
            made->table[i] = 0;
        }
    color_box boxes[PALETTE_SIZE];
    made->count = split_boxes(colors, count, boxes);
    for (size_t i = 0; i < made->count; i++)
        for (int c = 0; c < 3; c++)
            made->colors[i][c] = (uint8_t)(boxes[i].mean[c] + 0.5);
    free(colors);
    return true;
}

static uint32_t nearest(const palette *made, const int color[3]) {
    uint32_t best = 0;
    int least = INT32_MAX;
    for (uint32_t i = 0; i < made->count; i++) {
        int distance = 0;
        for (int c = 0; c < 3; c++)
            distance += (made->colors[i][c] - color[c]) * (made->colors[i][c] - color[c]);
        best = distance < least ? i : best;
        least = distance < least ? distance : least;
    }
    return best;
}

/* The nearest colour, one on the far side of the pixel's from it, and how much of the second to mix in. */
static uint32_t choose_mix(const palette *made, const uint8_t pixel[3]) {
    const uint32_t near = nearest(made, (const int[]){pixel[0], pixel[1], pixel[2]});
    const uint8_t *a = made->colors[near];
    int beyond[3], along = 0, length = 0;
    for (int c = 0; c < 3; c++)
        beyond[c] = pixel[c] + 3 * (pixel[c] - a[c]);
    const uint32_t far = nearest(made, beyond);
    for (int c = 0; c < 3; c++) {
        along += (pixel[c] - a[c]) * (made->colors[far][c] - a[c]);
        length += (made->colors[far][c] - a[c]) * (made->colors[far][c] - a[c]);
    }
    const int share = along > 0 && length > 0 ? DITHER_LEVELS * along / length : 0;
    return KNOWN | (uint32_t)share << 16 | far << 8 | near;
}

uint8_t palette_dither(palette *made, const uint8_t pixel[3], int x, int y) {
    uint32_t *mix = entry_of(made, pixel);
    if (!*mix)
        *mix = choose_mix(made, pixel);
    return (uint8_t)((uint32_t)BAYER_RANK(x, y) < (*mix >> 16 & 255) ? *mix >> 8 : *mix);
}

void palette_free(palette *made) {
    free(made->table);
}
