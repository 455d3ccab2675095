/* What the encoders of movies share. */
#ifndef CLI_MOVIE_ENCODER_H
#define CLI_MOVIE_ENCODER_H

#include "cli/movie/movie.h"

/* `finish` is called even if `start` failed. It frees the state, and if `to` is not NULL, writes the file
 * there. */
typedef struct movie_encoder {
    bool (*start)(movie *film);
    bool (*add)(movie *film, const rastra_image *frame);
    bool (*finish)(movie *film, text_buffer *to);
    size_t state_size;
} movie_encoder;

extern const movie_encoder gif_encoder, webp_encoder, video_encoder;

struct movie {
    char name[PATH_SIZE];
    movie_format format;
    int width, height;
    double frames_per_second;
    size_t frame_count; /* so far */
    void *state;        /* the encoder's, and zero at first */
};

/* When a frame starts, in ticks of which so many make a second. Rounding each start keeps the
 * whole in time. */
static inline double start_of_frame(const movie *film, size_t frame, double ticks_per_second) {
    return (double)(uint64_t)((double)frame * ticks_per_second / film->frames_per_second + 0.5);
}

#define FAIL_MOVIE(film, why) COMPLAIN("%s: cannot write: %s", (film)->name, why)

#endif
