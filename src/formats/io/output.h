/* A file that appears under its name whole or not at all. */
#ifndef FORMATS_IO_OUTPUT_H
#define FORMATS_IO_OUTPUT_H

#include "formats/io/side_file.h"

typedef struct output {
    const char *name;
    overwrite policy;
    int file;
    int failure;                /* the errno of the first write that failed */
    file_path final, temporary; /* the second is empty for a pipe or a device, which is written as it goes */
    size_t buffered;
    uint8_t buffer[16 << 10];
} output;

/* The name "-" is standard output. */
bool output_open(output *out, const char *name, overwrite policy, rastra_error *error);
void output_write(output *out, const void *bytes, size_t size);
PRINTF_LIKE(2, 3) void output_print(output *out, const char *format, ...);
/* Closes it. `complete` is false if memory ran out, and then nothing appears. */
bool output_finish(output *out, bool complete, rastra_error *error);

#endif
