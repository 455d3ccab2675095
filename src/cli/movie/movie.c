#include "cli/movie/encoder.h"

#include <stdlib.h>

static const movie_encoder *encoder_of(const movie *film) {
    return film->format == MOVIE_GIF    ? &gif_encoder
           : film->format == MOVIE_WEBP ? &webp_encoder
                                        : &video_encoder;
}

movie_format movie_format_named(const char *extension) {
    static const char *const extensions[] = {[MOVIE_GIF] = "gif", "webp", "mp4", "webm"};
    for (movie_format format = MOVIE_GIF; format < COUNT_OF(extensions); format++)
        if (!strcasecmp(extension, extensions[format]))
            return format;
    return NO_MOVIE;
}

movie *movie_start(movie_format format, const char *name, const rastra_image *like,
                   double frames_per_second) {
    movie made = {.format = format,
                  .width = like->width,
                  .height = like->height,
                  .frames_per_second = frames_per_second};
    snprintf(made.name, sizeof made.name, "%s", name);
    movie *film = malloc(sizeof *film);
    made.state = film ? calloc(1, encoder_of(&made)->state_size) : NULL;
    if (!made.state) {
        free(film);
        say("%s: out of memory", name);
        return NULL;
    }
    *film = made;
    if (encoder_of(film)->start(film))
        return film;
    movie_finish(film, false);
    return NULL;
}

bool movie_add(movie *film, const rastra_image *frame) {
    const bool ok = encoder_of(film)->add(film, frame);
    film->frame_count++;
    return ok;
}

bool movie_finish(movie *film, bool complete) {
    text_buffer file = {0};
    rastra_error error;
    const bool ok = encoder_of(film)->finish(film, complete ? &file : NULL) && complete &&
                    (!file.failed || FAIL_MOVIE(film, "out of memory")) &&
                    (save_text(&file, film->name, &error) || COMPLAIN("%s", error.message));
    free(file.text);
    free(film->state);
    free(film);
    return ok;
}
