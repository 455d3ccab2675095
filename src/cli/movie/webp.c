/* Animated WebP, through libwebp. */
#include "cli/movie/encoder.h"

#include <webp/encode.h>
#include <webp/mux.h>

enum { QUALITY = 90, EFFORT = 2, LARGEST_SIDE = 16383 };

typedef struct webp_state {
    WebPAnimEncoder *encoder;
} webp_state;

static int milliseconds_so_far(const movie *film) {
    const double start = start_of_frame(film, film->frame_count, 1000);
    return start < INT32_MAX ? (int)start : INT32_MAX;
}

static bool start(movie *film) {
    webp_state *state = film->state;
    WebPAnimEncoderOptions options;
    if (film->width > LARGEST_SIDE || film->height > LARGEST_SIDE)
        return FAIL_MOVIE(film, "a WebP image is at most 16383 pixels a side");
    if (WebPAnimEncoderOptionsInit(&options)) {
        /* Every frame stands alone. Coded as changes, a turning model leaves blocks of itself behind. */
        options.kmin = 0;
        options.kmax = 1;
        state->encoder = WebPAnimEncoderNew(film->width, film->height, &options);
    }
    return state->encoder || FAIL_MOVIE(film, "out of memory");
}

static bool add(movie *film, const rastra_image *frame) {
    const webp_state *state = film->state;
    WebPConfig config;
    WebPPicture picture;
    if (!WebPConfigInit(&config) || !WebPPictureInit(&picture))
        return FAIL_MOVIE(film, "libwebp is of another release than its header");
    config.quality = QUALITY;
    config.method = EFFORT;
    picture.use_argb = true;
    picture.width = frame->width;
    picture.height = frame->height;
    const bool ok = WebPPictureImportRGBA(&picture, frame->pixels, (int)frame->stride) &&
                    WebPAnimEncoderAdd(state->encoder, &picture, milliseconds_so_far(film), &config);
    WebPPictureFree(&picture);
    return ok || FAIL_MOVIE(film, WebPAnimEncoderGetError(state->encoder));
}

static bool finish(movie *film, text_buffer *to) {
    const webp_state *state = film->state;
    WebPData file = {0};
    const bool ok = to && ((WebPAnimEncoderAdd(state->encoder, NULL, milliseconds_so_far(film), NULL) &&
                            WebPAnimEncoderAssemble(state->encoder, &file)) ||
                           FAIL_MOVIE(film, WebPAnimEncoderGetError(state->encoder)));
    if (ok)
        add_bytes(to, file.bytes, file.size);
    WebPDataClear(&file);
    WebPAnimEncoderDelete(state->encoder);
    return ok;
}

const movie_encoder webp_encoder = {start, add, finish, sizeof(webp_state)};
