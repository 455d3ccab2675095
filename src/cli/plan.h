/* What a render command will write, worked out and checked before any work. */
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/inputs.h"
#include "cli/movie/movie.h"

/* The image comes last, so that where it exists the rest does. */
typedef enum output_kind {
    OUTPUT_DEPTH,
    OUTPUT_NORMALS,
    OUTPUT_IDS,
    OUTPUT_POSITIONS,
    OUTPUT_BARYCENTRICS,
    OUTPUT_OBJECTS,
    OUTPUT_CAMERA,
    OUTPUT_IMAGE,
    OUTPUT_KINDS
} output_kind;

static inline rastra_plane plane_of_output(output_kind kind) {
    if (kind == OUTPUT_OBJECTS)
        return RASTRA_PLANE_OBJECTS;
    return kind < OUTPUT_CAMERA ? (rastra_plane)(RASTRA_PLANE_DEPTH << kind) : RASTRA_PLANE_COLOR;
}
_Static_assert(RASTRA_PLANE_DEPTH << OUTPUT_BARYCENTRICS == RASTRA_PLANE_BARYCENTRICS,
               "outputs are in the order of the planes");

enum { SHEET_VIEWS = 8 };

typedef struct plan {
    const options *asked;
    const char *patterns[OUTPUT_KINDS]; /* NULL where there is none */
    const char *format;                 /* of the image; NULL: by its extension */
    const listing *inputs;
    const listing *together; /* if not NULL, what the one input stands for */
    char image_pattern[PATH_SIZE];
    movie_format movie; /* all of an input's frames go to one file */
    bool sheet;         /* all images go to one file */
    bool named_views;   /* the frames are those that --view names, or the SHEET_VIEWS of one model */
    size_t first_frame, frame_count;
    size_t shard, shards; /* the first counts from 0 */
} plan;

/* Says what is wrong, if it fails. */
bool make_plan(const options *asked, const listing *inputs, plan *made);
/* False if the name is too long. */
bool expand_pattern(const plan *work, const char *pattern, const listed_file *input, size_t frame,
                    char name[PATH_SIZE]);
/* Of a frame that is a named view. NULL for the first of a sheet, which is the view that was asked for. */
const char *name_of_view(const options *asked, size_t frame);
/* The options with which such a frame is rendered. */
options options_for_view(const options *asked, size_t frame);
/* Whether a frame of an input is this shard's. */
bool is_in_shard(const plan *work, size_t input, size_t frame);

#endif
