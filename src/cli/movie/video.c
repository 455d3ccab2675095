/* MP4 and WebM, through the user's ffmpeg. It needs a file, since it goes back to put the index first. On
 * Linux that file lies in memory, so a full disk cannot cut it short, and a run that is killed leaves nothing
 * behind. */
#include "cli/movie/encoder.h"
#include "platform/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct video_state {
    FILE *encoded;
    char name[PATH_SIZE]; /* of that */
    child_process ffmpeg;
    FILE *frames;
    uint8_t *row;
} video_state;

/* Players want even sides and 4:2:0 colour, and take an untagged video's colours by its size. */
#define FILTERS                 \
    "pad=ceil(iw/2)*2:ceil(ih/" \
    "2)*2,fillborders=right=%d:bottom=%d:mode=smear,scale=out_color_matrix=bt709,format=yuv420p"

static int start_ffmpeg(const movie *film, video_state *state) {
    char size[32], rate[32], filters[sizeof FILTERS + 20], output[PATH_SIZE + 8];
    snprintf(size, sizeof size, "%dx%d", film->width, film->height);
    snprintf(rate, sizeof rate, "%.9g", film->frames_per_second);
    snprintf(filters, sizeof filters, FILTERS, film->width % 2, film->height % 2);
    snprintf(output, sizeof output, "file:%s", state->name);
    const bool mp4 = film->format == MOVIE_MP4;
    /* clang-format off */
    const char *const arguments[] = {
        "ffmpeg", "-loglevel", "error", "-xerror", "-y",
        "-f", "rawvideo", "-pixel_format", "rgb24", "-video_size", size, "-framerate", rate, "-i", "pipe:0",
        "-vf", filters, "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
        "-crf", mp4 ? "18" : "24", mp4 ? "-movflags" : "-b:v", mp4 ? "+faststart" : "0",
        "-f", mp4 ? "mp4" : "webm", output, NULL};
    /* clang-format on */
    return child_start_fed(&state->ffmpeg, "ffmpeg", arguments);
}

static bool start(movie *film) {
    video_state *state = film->state;
    state->encoded = file_as_stream(file_create_temporary(true, state->name), "rb");
    if (!state->encoded)
        return COMPLAIN("%s: cannot make a temporary file: %s", film->name, strerror(errno));

    const int failure = start_ffmpeg(film, state);
    if (failure == ENOENT || failure == ENOSYS)
        return COMPLAIN("%s: a video needs ffmpeg, which was not found; install it, or write a .gif or .webp",
                        film->name);
    state->frames = file_as_stream(state->ffmpeg.pipe, "wb");
    state->row = malloc(3 * (size_t)film->width);
    return (state->frames && state->row) ||
           COMPLAIN("%s: cannot start ffmpeg: %s", film->name, strerror(failure ? failure : ENOMEM));
}

/* What is transparent goes on white, as in a JPEG. */
static bool add(movie *film, const rastra_image *frame) {
    const video_state *state = film->state;
    for (int y = 0; y < frame->height; y++) {
        const uint8_t *pixel = frame->pixels + (size_t)y * frame->stride;
        for (int x = 0; x < frame->width; x++, pixel += 4)
            for (int i = 0; i < 3; i++)
                state->row[3 * x + i] = (uint8_t)((pixel[i] * pixel[3] + 255 * (255 - pixel[3]) + 127) / 255);
        fwrite(state->row, 3, (size_t)frame->width, state->frames);
    }
    return !ferror(state->frames) || FAIL_MOVIE(film, "ffmpeg stopped early");
}

static bool copy_file(FILE *from, text_buffer *to) {
    char bytes[1 << 16];
    size_t total = 0;
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, from)) > 0; total += count)
        add_bytes(to, bytes, count);
    return !ferror(from) && total;
}

static bool finish(movie *film, text_buffer *to) {
    const video_state *state = film->state;
    const bool fed = state->frames && !fclose(state->frames);
    const bool encoded = state->ffmpeg.id && child_wait(&state->ffmpeg) == 0 && fed;
    const bool ok = to && ((encoded && copy_file(state->encoded, to)) || FAIL_MOVIE(film, "ffmpeg failed"));
    if (state->encoded) {
        fclose(state->encoded);
        file_remove(state->name);
    }
    free(state->row);
    return ok;
}

const movie_encoder video_encoder = {start, add, finish, sizeof(video_state)};
