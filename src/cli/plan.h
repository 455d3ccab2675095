/* What a render command will write, worked out and checked before any work. */
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/options.h"

/* The image comes last, so that where it exists the rest does. */
typedef enum output_kind {
    OUTPUT_DEPTH,
    OUTPUT_NORMALS,
    OUTPUT_IDS,
    OUTPUT_CAMERA,
    OUTPUT_IMAGE,
    OUTPUT_KINDS
} output_kind;

typedef struct plan {
    const options *asked;
    const char *patterns[OUTPUT_KINDS]; /* NULL where there is none */
    const char *format;                 /* of the image; NULL: by its extension */
    char default_pattern[32];
    size_t first_frame, frame_count;
    size_t shard, shards; /* the first counts from 0 */
} plan;

/* Says what is wrong, if it fails. */
bool make_plan(const options *asked, plan *made);
/* False if the name is too long. */
bool expand_pattern(const char *pattern, const char *input, size_t frame, char name[PATH_SIZE]);
/* Whether a frame of an input is this shard's. */
bool is_in_shard(const plan *work, size_t input, size_t frame);

#endif
