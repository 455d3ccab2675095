#include "image/font/truetype.h"

#include "base/memory.h"
#include "base/unicode.h"
#include "image/image.h"
#include "platform/float_environment.h"
#include "platform/libc.h"

/* stb does not check all its allocations, so they come from a block that is ample for any letter of this
 * font. */
enum { SCRATCH_BYTES = 192 << 10, LARGEST_EM = 1024 };

typedef struct scratch {
    char *bytes;
    size_t used;
} scratch;

static void *take_scratch(scratch *from, size_t size) {
    void *taken = size <= SCRATCH_BYTES - from->used ? from->bytes + from->used : NULL;
    from->used += taken ? divide_up(size, 16) * 16 : 0;
    return taken;
}

#ifndef __clang_analyzer__
#define STB_TRUETYPE_IMPLEMENTATION
#endif
#define STBTT_STATIC
#define STBTT_malloc(size, context) take_scratch(context, size)
#define STBTT_free(block, context) ((void)(block), (void)(context))
#define STBTT_assert(condition) ((void)0)
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_truetype.h>

static const uint8_t font_bytes[] = {
#include "sans.inc"
};

/* In ems. */
#define ASCENT 0.95f
#define LINE_HEIGHT 1.2f

typedef struct typesetter {
    stbtt_fontinfo font;
    scratch memory;
    float em, scale;
    rastra_image *target; /* NULL: it only measures */
    const rastra_raster *at;
    uint8_t *coverage;
    rastra_color color;
    int rim; /* the pixels by which letters are thickened */
} typesetter;

static void start_typesetter(typesetter *work, float font_size) {
    *work = (typesetter){.em = (float)clamp_double(font_size, 1, LARGEST_EM)};
    work->font.userdata = &work->memory;
    stbtt_InitFont(&work->font, font_bytes, 0);
    work->scale = stbtt_ScaleForMappingEmToPixels(&work->font, work->em);
}

static uint8_t thickened(const uint8_t *coverage, int width, int height, int x, int y, int rim) {
    int most = 0;
    for (int i = -1; i <= 1; i++)
        for (int k = -1; k <= 1; k++) {
            const int column = x + i * rim, row = y + k * rim;
            if (column >= 0 && column < width && row >= 0 && row < height)
                most = max_int(coverage[row * width + column], most);
        }
    return (uint8_t)most;
}

static void draw_letter(typesetter *work, int glyph, float pen_x, float baseline) {
    rastra_image *target = work->target;
    int box[4];
    const float shift = pen_x - floorf(pen_x);
    stbtt_GetGlyphBitmapBoxSubpixel(&work->font, glyph, work->scale, work->scale, shift, 0, &box[0], &box[1],
                                    &box[2], &box[3]);
    const int width = box[2] - box[0], height = box[3] - box[1], rim = work->rim;
    const double left = work->at->x + floor((double)pen_x) + box[0],
                 top = work->at->y + floor(baseline + 0.5) + box[1];
    if (left - rim >= target->width || top - rim >= target->height || left + width + rim < 0 ||
        top + height + rim < 0)
        return;

    work->memory.used = 0;
    stbtt_MakeGlyphBitmapSubpixel(&work->font, work->coverage, width, height, width, work->scale, work->scale,
                                  shift, 0, glyph);
    for (int y = max_int(-rim, -(int)top); y < min_int(height + rim, target->height - (int)top); y++)
        for (int x = max_int(-rim, -(int)left); x < min_int(width + rim, target->width - (int)left); x++) {
            const uint8_t alpha =
                rim ? thickened(work->coverage, width, height, x, y, rim) : work->coverage[y * width + x];
            const uint32_t ink = pack_color(work->color, 0) | (uint32_t)alpha << 24;
            if (alpha && !is_behind_pixel(target, (int)left + x, (int)top + y, work->at->depth))
                blend_pixel(image_pixel(target, (int)left + x, (int)top + y), (const uint8_t *)&ink);
        }
}

static rastra_rect set_text(typesetter *work, const char *text) {
    float x = 0, top = 0, width = 0;
    for (int before = 0; *text && max_float(x, top) < 1e7f;) {
        uint32_t code = '?';
        text += max_size(utf8_decode(text, strnlen(text, 4), &code), 1);
        if (code == '\n') {
            x = 0;
            top += LINE_HEIGHT * work->em;
            continue;
        }

        int advance, bearing;
        const int glyph = stbtt_FindGlyphIndex(&work->font, (int)code);
        stbtt_GetGlyphHMetrics(&work->font, glyph, &advance, &bearing);
        x += x > 0 ? work->scale * (float)stbtt_GetGlyphKernAdvance(&work->font, before, glyph) : 0;
        if (work->target)
            draw_letter(work, glyph, x, top + ASCENT * work->em);
        x += work->scale * (float)advance;
        width = max_float(x, width);
        before = glyph;
    }
    return (rastra_rect){0, 0, (int)ceilf(width), (int)ceilf(top + LINE_HEIGHT * work->em)};
}

/* No letter is wider or higher than two ems. */
#define BYTES_FOR_EM(em) (SCRATCH_BYTES + (2 * (size_t)(em) + 4) * (2 * (size_t)(em) + 4))

/* The call cannot fail, so without memory for very large letters it draws nothing. */
void draw_truetype(rastra_image *target, rastra_raster *at, const char *text, const rastra_color *halo) {
    WITH_DEFAULT_FLOATS;
    typesetter work;
    start_typesetter(&work, at->font_size);
    _Alignas(16) char usual[BYTES_FOR_EM(LARGEST_FIGURE_EM)];
    char *large = work.em > LARGEST_FIGURE_EM ? malloc(BYTES_FOR_EM(work.em)) : NULL;
    work.memory.bytes = work.em > LARGEST_FIGURE_EM ? large : usual;
    if (work.memory.bytes && at->valid) {
        work.coverage = (uint8_t *)work.memory.bytes + SCRATCH_BYTES;
        work.target = target;
        work.at = at;
    }
    if (halo) {
        work.color = *halo;
        work.rim = 1 + (int)(work.em / 24);
        set_text(&work, text);
    }

    work.color = at->color;
    work.rim = 0;
    at->x = (int)clamp_double((double)at->x + set_text(&work, text).width, INT32_MIN, INT32_MAX);
    free(large);
}

rastra_rect rastra_text_measure(const char *text, float font_size) {
    WITH_DEFAULT_FLOATS;
    typesetter work;
    start_typesetter(&work, font_size);
    return set_text(&work, text);
}
