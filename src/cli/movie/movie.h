/* Frames of one size as a movie that loops. Its file appears whole or not at all. Those that fail say why. */
#ifndef CLI_MOVIE_MOVIE_H
#define CLI_MOVIE_MOVIE_H

#include "cli/text.h"

typedef enum movie_format { NO_MOVIE, MOVIE_GIF, MOVIE_WEBP, MOVIE_MP4, MOVIE_WEBM } movie_format;
typedef struct movie movie;

movie_format movie_format_named(const char *extension);
movie *movie_start(movie_format format, const char *name, const rastra_image *like, double frames_per_second);
bool movie_add(movie *film, const rastra_image *frame);
/* Writes it if it is complete, and frees it. */
bool movie_finish(movie *film, bool complete);

#endif
