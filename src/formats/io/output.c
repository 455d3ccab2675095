#include "formats/io/output.h"
#include "platform/files.h"
#include "platform/process.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { MOST_ATTEMPTS = 1000 };

/* Beside the final file, since a rename cannot cross file systems. */
static int open_temporary(output *out, const file_status *old) {
    const char *final = out->final.text;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        snprintf(out->temporary.text, sizeof out->temporary.text, "%.*s.rastra-%u-%d.part",
                 (int)(base_name(final) - final), final, process_number(), attempt);
        const int file = file_create(out->temporary.text, old);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
    return -1;
}

/* -1 with errno set on failure. */
static int open_file(output *out) {
    const file_status old = status_of_path(out->name);
    const bool exists = old.kind != NO_FILE;
    if (!exists && errno != ENOENT)
        return -1;
    if (exists && old.kind != REGULAR_FILE)
        return file_open_to_write(out->name);
    /* A symbolic link stays, and what it leads to is replaced. */
    if (exists && (!may_write(out->name) || !resolve_path(out->name, out->final.text)))
        return -1;
    if (!exists)
        snprintf(out->final.text, sizeof out->final.text, "%s", out->name);
    return open_temporary(out, &old);
}

bool output_open(output *out, const char *name, overwrite policy, rastra_error *error) {
    out->name = strcmp(name, "-") ? name : "standard output";
    out->policy = policy;
    out->failure = 0;
    out->buffered = 0;
    out->temporary.text[0] = '\0';
    out->file = out->name == name ? open_file(out) : file_duplicate(STANDARD_OUTPUT);
    return out->file >= 0 || FAIL_SYSTEM(error, out->name, "write", errno);
}

static void write_through(output *out, const uint8_t *bytes, size_t size) {
    while (size && !out->failure) {
        const ptrdiff_t count = file_write(out->file, bytes, size);
        if (count < 0)
            out->failure = errno;
        if (count <= 0)
            continue;
        bytes += count;
        size -= (size_t)count;
    }
}

static void flush(output *out) {
    write_through(out, out->buffer, out->buffered);
    out->buffered = 0;
}

void output_write(output *out, const void *bytes, size_t size) {
    if (size > sizeof out->buffer - out->buffered)
        flush(out);
    if (size > sizeof out->buffer) {
        write_through(out, bytes, size);
    } else if (size) {
        memcpy(out->buffer + out->buffered, bytes, size);
        out->buffered += size;
    }
}

void output_print(output *out, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    output_write(out, text, strlen(text));
}

bool output_finish(output *out, bool complete, rastra_error *error) {
    if (complete)
        flush(out);
    if (!file_close(out->file) && !out->failure)
        out->failure = errno;
    if (out->temporary.text[0]) {
        if (complete && !out->failure && !file_rename(out->temporary.text, out->final.text, out->policy))
            out->failure = errno;
        if (!complete || out->failure)
            file_remove(out->temporary.text);
    }
    if (out->failure)
        return FAIL_SYSTEM(error, out->name, "write", out->failure);
    return complete || FAIL_AT(error, RASTRA_ERROR_MEMORY, out->name, 0, "out of memory");
}

bool rastra_file_save(const char *path, const void *bytes, size_t size, rastra_error *error) {
    output out;
    if (!output_open(&out, path, MAY_OVERWRITE, error))
        return false;
    output_write(&out, bytes, size);
    return output_finish(&out, true, error);
}
