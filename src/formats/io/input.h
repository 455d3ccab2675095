/* A file or a block of memory, read through a window that slides along it. */
#ifndef FORMATS_IO_INPUT_H
#define FORMATS_IO_INPUT_H

#include "base/scalar.h"
#include "formats/io/loader.h"

enum { INPUT_SLACK = 8 };

typedef struct input {
    loader *load;
    const char *name; /* borrowed */
    int file;         /* -1 if the bytes are in `memory` */
    const char *memory;
    char *owned;
    uint64_t size, fetched;
    ARRAY(char) window;
    char *at, *end; /* what has been fetched and not yet taken; INPUT_SLACK NULs follow it */
    size_t line;    /* the number of the last line that was taken */
    bool failed;    /* reading stopped early, and the error is set */
} input;

/* Call input_close even if these fail. The path "-" is standard input. */
bool input_open(input *in, loader *load, const char *path);
bool input_open_memory(input *in, loader *load, const void *bytes, size_t size, const char *name);
void input_close(input *in);
/* Starts over on other bytes, which it then owns, even if this fails. */
bool input_replace(input *in, char *owned, size_t size);

/* Fetches until `count` bytes are in the window. False if there are not so many. */
bool input_fetch(input *in, size_t count);
static inline size_t input_available(const input *in) {
    return (size_t)(in->end - in->at);
}
static inline uint64_t input_remaining(const input *in) {
    return in->size - in->fetched + input_available(in);
}
static inline uint64_t input_position(const input *in) {
    return in->fetched - input_available(in);
}
/* Fetches everything, which is then at `at`. */
bool input_fetch_all(input *in);

/* NULL if there are not so many bytes. They last until the next call. */
static inline const uint8_t *input_take(input *in, size_t count) {
    if (input_available(in) < count && !input_fetch(in, count))
        return NULL;
    in->at += count;
    return (const uint8_t *)in->at - count;
}

/* At the start of a file: skips a byte-order mark, and turns UTF-16 or UTF-32 into UTF-8. */
bool input_decode_text(input *in);

typedef enum line_style { PLAIN_LINES, BACKSLASH_JOINS } line_style;
/* The next line, however it ends, to change at will until the next call. NULL at the end. */
char *input_line(input *in, line_style style);

/* An error at the present line. A failure to read, which may be its cause, is kept instead. */
#define FAIL_INPUT(in, ...) \
    (!(in)->failed && FAIL_AT((in)->load->error, RASTRA_ERROR_FORMAT, (in)->name, (in)->line, __VA_ARGS__))

#endif
