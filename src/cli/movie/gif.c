/* GIF, through giflib. The frames wait in a temporary file until all their colours are known. */
#include "cli/movie/encoder.h"
#include "cli/movie/palette.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct gif_state {
    FILE *spool;
    palette colors;
    bool has_transparency;
} gif_state;

#ifdef WITH_GIF
#include <gif_lib.h>

enum { TRANSPARENT = PALETTE_SIZE, LEAST_OPAQUE = 128 };

static bool start(movie *film) {
    gif_state *state = film->state;
    char name[PATH_SIZE];
    const int file = file_create_temporary(false, name);
    if (file < 0)
        return COMPLAIN("%s: cannot make a temporary file: %s", film->name, strerror(errno));
    file_remove(name);
    state->spool = file_as_stream(file, "w+b");
    return (state->spool && palette_start(&state->colors)) || FAIL_MOVIE(film, "out of memory");
}

static bool add(movie *film, const rastra_image *frame) {
    gif_state *state = film->state;
    for (int y = 0; y < frame->height; y++) {
        const uint8_t *row = frame->pixels + (size_t)y * frame->stride;
        for (const uint8_t *pixel = row; pixel < row + 4 * (size_t)frame->width; pixel += 4) {
            state->has_transparency |= pixel[3] < LEAST_OPAQUE;
            if (pixel[3] >= LEAST_OPAQUE)
                palette_count(&state->colors, pixel);
        }
        fwrite(row, 4, (size_t)frame->width, state->spool);
    }
    return (!fflush(state->spool) && !ferror(state->spool)) ||
           COMPLAIN("%s: cannot write a temporary file: %s", film->name, strerror(errno));
}

static int pass_on(GifFileType *gif, const GifByteType *bytes, int size) {
    add_bytes(gif->UserData, bytes, (size_t)size);
    return size;
}

static bool put_header(const movie *film, const palette *chosen, GifFileType *gif) {
    GifColorType colors[256] = {{0}};
    for (size_t i = 0; i < chosen->count; i++)
        colors[i] = (GifColorType){chosen->colors[i][0], chosen->colors[i][1], chosen->colors[i][2]};
    const ColorMapObject map = {.ColorCount = 256, .BitsPerPixel = 8, .Colors = colors};
    EGifSetGifVersion(gif, true);
    /* Netscape's extension, with a count of 0, makes it loop for ever. */
    return EGifPutScreenDesc(gif, film->width, film->height, 8, TRANSPARENT, &map) &&
           EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(gif, 11, "NETSCAPE2.0") && EGifPutExtensionBlock(gif, 3, "\1\0\0") &&
           EGifPutExtensionTrailer(gif);
}

/* `row` has room for a row of pixels and then for their numbers. */
static bool put_frame(const movie *film, size_t number, uint8_t *row, GifFileType *gif) {
    gif_state *state = film->state;
    /* Browsers slow a frame of less than two hundredths of a second down to ten. */
    const double hundredths = start_of_frame(film, number + 1, 100) - start_of_frame(film, number, 100);
    const GraphicsControlBlock control = {
        .DisposalMode = state->has_transparency ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
        .DelayTime = hundredths < 2            ? 2
                     : hundredths > UINT16_MAX ? UINT16_MAX
                                               : (int)hundredths,
        .TransparentColor = state->has_transparency ? TRANSPARENT : NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    uint8_t *numbers = row + 4 * (size_t)film->width;
    bool ok = EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, (int)EGifGCBToExtension(&control, extension),
                               extension) &&
              EGifPutImageDesc(gif, 0, 0, film->width, film->height, false, NULL);
    for (int y = 0; ok && y < film->height; y++) {
        ok = fread(row, 4 * (size_t)film->width, 1, state->spool) == 1;
        for (int x = 0; ok && x < film->width; x++) {
            const uint8_t *pixel = row + 4 * (size_t)x;
            numbers[x] = pixel[3] < LEAST_OPAQUE ? TRANSPARENT : palette_dither(&state->colors, pixel, x, y);
        }
        ok = ok && EGifPutLine(gif, numbers, film->width);
    }
    return ok;
}

static bool encode(const movie *film, text_buffer *to) {
    gif_state *state = film->state;
    uint8_t *row = malloc(5 * (size_t)film->width);
    GifFileType *gif = EGifOpen(to, pass_on, NULL);
    bool ok = row && gif && !fseek(state->spool, 0, SEEK_SET) && palette_choose(&state->colors) &&
              put_header(film, &state->colors, gif);
    for (size_t i = 0; ok && i < film->frame_count; i++)
        ok = put_frame(film, i, row, gif);
    ok &= gif && EGifCloseFile(gif, NULL);
    free(row);
    return ok || FAIL_MOVIE(film, "memory or the temporary folder ran out");
}

static bool finish(movie *film, text_buffer *to) {
    gif_state *state = film->state;
    const bool ok = to && encode(film, to);
    if (state->spool)
        fclose(state->spool);
    palette_free(&state->colors);
    return ok;
}

const movie_encoder gif_encoder = {start, add, finish, sizeof(gif_state)};
#else
static bool refuse(movie *film) {
    return FAIL_MOVIE(film, "GIF needs a rastra that was built with libgif-dev");
}

static bool finish(movie *film, text_buffer *to) {
    (void)film;
    (void)to;
    return false;
}

const movie_encoder gif_encoder = {refuse, NULL, finish, sizeof(gif_state)};
#endif
