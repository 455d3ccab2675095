/* MP4 and WebM, through the user's ffmpeg. It writes to a temporary file, since it goes back to put the index
 * first. */
#include "cli/movie/encoder.h"
#include "platform/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct video_state {
    char temporary[PATH_SIZE];
    pid_t ffmpeg;
    FILE *frames;
} video_state;

/* Players want even sides and 4:2:0 colour, and take an untagged video's colours by its size. */
#define FILTERS                 \
    "pad=ceil(iw/2)*2:ceil(ih/" \
    "2)*2,fillborders=right=%d:bottom=%d:mode=smear,scale=out_color_matrix=bt709,format=yuv420p"

static int start_ffmpeg(const movie *film, video_state *state, int *input) {
    char size[32], rate[32], filters[sizeof FILTERS + 20], output[PATH_SIZE + 8];
    snprintf(size, sizeof size, "%dx%d", film->width, film->height);
    snprintf(rate, sizeof rate, "%.9g", film->frames_per_second);
    snprintf(filters, sizeof filters, FILTERS, film->width % 2, film->height % 2);
    snprintf(output, sizeof output, "file:%s", state->temporary);
    const bool mp4 = film->format == MOVIE_MP4;
    /* clang-format off */
    const char *const arguments[] = {
        "ffmpeg", "-loglevel", "error", "-y",
        "-f", "rawvideo", "-pixel_format", "rgb24", "-video_size", size, "-framerate", rate, "-i", "pipe:0",
        "-vf", filters, "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
        "-crf", mp4 ? "18" : "24", mp4 ? "-movflags" : "-b:v", mp4 ? "+faststart" : "0",
        "-f", mp4 ? "mp4" : "webm", output, NULL};
    /* clang-format on */
    return child_start_fed(&state->ffmpeg, "ffmpeg", arguments, input);
}

static bool start(movie *film) {
    video_state *state = film->state;
    const int file = create_temporary_file(state->temporary);
    if (file < 0)
        return COMPLAIN("%s: cannot make a temporary file: %s", film->name, strerror(errno));
    close(file);
    int input = -1;
    const int failure = start_ffmpeg(film, state, &input);
    if (failure)
        state->ffmpeg = 0;
    if (failure == ENOENT)
        return COMPLAIN("%s: a video needs ffmpeg, which was not found; install it, or write a .gif or .webp",
                        film->name);
    state->frames = failure ? NULL : fdopen(input, "w");
    if (!failure && !state->frames)
        close(input);
    return state->frames ||
           COMPLAIN("%s: cannot start ffmpeg: %s", film->name, strerror(failure ? failure : ENOMEM));
}

/* What is transparent goes on white, as in a JPEG. */
static bool add(movie *film, const rastra_image *frame) {
    FILE *to = ((video_state *)film->state)->frames;
    for (int y = 0; y < frame->height; y++) {
        const uint8_t *pixel = frame->pixels + (size_t)y * frame->stride;
        for (int x = 0; x < frame->width; x++, pixel += 4)
            for (int i = 0; i < 3; i++)
                putc_unlocked((pixel[i] * pixel[3] + 255 * (255 - pixel[3]) + 127) / 255, to);
    }
    return !ferror(to) || FAIL_MOVIE(film, "ffmpeg stopped early");
}

static bool copy_file(const char *name, FILE *to) {
    FILE *from = fopen(name, "rb");
    char bytes[1 << 16];
    size_t total = 0;
    for (size_t count; from && (count = fread(bytes, 1, sizeof bytes, from)) > 0; total += count)
        fwrite(bytes, 1, count, to);
    const bool whole = from && !ferror(from);
    return from && !fclose(from) && whole && total;
}

static bool finish(movie *film, FILE *to) {
    const video_state *state = film->state;
    const bool fed = state->frames && !fclose(state->frames);
    const bool encoded = state->ffmpeg && child_succeeds(state->ffmpeg) && fed;
    const bool ok = to && ((encoded && copy_file(state->temporary, to)) || FAIL_MOVIE(film, "ffmpeg failed"));
    if (state->temporary[0])
        unlink(state->temporary);
    return ok;
}

const movie_encoder video_encoder = {start, add, finish, sizeof(video_state)};
