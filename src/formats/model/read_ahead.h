/* Most of a large file is rows that mean the same wherever they stand. Chunks of it are read side by side,
 * each as if it were a file. When the file's reader arrives at a chunk, it takes over what that holds.
 *
 * A chunk that has a fault, a warning or anything that depends on earlier rows is left to the file's reader.
 * So is one that turns out not to start at a row. The model and the messages are those of reading in
 * order, but that a limit may be noticed some lines later. */
#ifndef FORMATS_MODEL_READ_AHEAD_H
#define FORMATS_MODEL_READ_AHEAD_H

#include "formats/model/support.h"

enum { MOST_CHUNKS = 32 };

typedef struct chunk {
    mesh_source source;
    uint64_t rows; /* for a format that counts them */
    size_t slot;   /* below MOST_CHUNKS, for a format that keeps more about a chunk */

    uint64_t start; /* in the file */
    size_t size, lines;
    bool understood;
} chunk;

typedef struct chunk_format {
    /* Fills an empty chunk from `in`, on any thread. False leaves it to the file's reader. */
    bool (*read_blind)(const void *reader, input *in, chunk *into);
    /* Whether the reader can take the chunk as it is. NULL for always. */
    bool (*accepts)(const void *reader, const chunk *ready);
    /* False with the error set. */
    bool (*take_over)(void *reader, chunk *ready);
    /* Whether a chunk may end after this text, which stops at the last word of a line. NULL for always. */
    bool (*may_end)(const char *text, size_t length);
} chunk_format;

/* Set the first fields, and leave the rest zero. */
typedef struct read_ahead {
    const chunk_format *format;
    void *reader;
    input *in;
    size_t row_size; /* the likely size of a binary row; 0 for text */

    chunk chunks[MOST_CHUNKS];
    size_t next, count;
    uint64_t resume; /* up to this place in the file, the reader is on its own */
    uint64_t pause;  /* how far that will be if no chunk of this round is taken */
} read_ahead;

bool take_ready_chunks(read_ahead *ahead);
/* To be called before each row. It moves the input past the chunks that are taken. False with
 * the error set. */
static inline bool take_chunks(read_ahead *ahead) {
    return input_position(ahead->in) < ahead->resume || take_ready_chunks(ahead);
}
void read_ahead_free(read_ahead *ahead);

#endif
