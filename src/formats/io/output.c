#include "formats/io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_ATTEMPTS = 1000 };

/* Beside the final file, since a rename cannot cross file systems. */
static int open_temporary(output *out) {
    const char *final = out->final.text;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        snprintf(out->temporary.text, sizeof out->temporary.text, "%.*s.rastra-%ld-%d.part",
                 (int)(base_name(final) - final), final, (long)getpid(), attempt);
        const int file = open(out->temporary.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
    return -1;
}

/* -1 with errno set on failure. */
static int open_file(output *out) {
    struct stat old;
    const bool exists = !stat(out->name, &old);
    if (!exists && errno != ENOENT)
        return -1;
    if (exists && !S_ISREG(old.st_mode))
        return open(out->name, O_WRONLY | O_CLOEXEC);
    /* A symbolic link stays, and what it leads to is replaced. */
    if (exists && (access(out->name, W_OK) || !realpath(out->name, out->final.text)))
        return -1;
    if (!exists)
        snprintf(out->final.text, sizeof out->final.text, "%s", out->name);
    const int file = open_temporary(out);
    if (exists && file >= 0)
        fchmod(file, old.st_mode & 0777);
    return file;
}

bool output_open(output *out, const char *name, overwrite policy, rastra_error *error) {
    out->name = strcmp(name, "-") ? name : "standard output";
    out->policy = policy;
    out->failure = 0;
    out->buffered = 0;
    out->temporary.text[0] = '\0';
    out->file = out->name == name ? open_file(out) : fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    return out->file >= 0 || FAIL_SYSTEM(error, out->name, "write", errno);
}

static void write_through(output *out, const uint8_t *bytes, size_t size) {
    while (size && !out->failure) {
        const ssize_t count = write(out->file, bytes, size);
        if (count < 0 && errno != EINTR)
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

/* A link fails where the name is taken. Where there are no links, a look comes first. */
static bool publish(const output *out) {
    if (out->policy == NEVER_OVERWRITE) {
        if (!link(out->temporary.text, out->final.text))
            return unlink(out->temporary.text), true;
        if (errno == EEXIST || !access(out->final.text, F_OK))
            return errno = EEXIST, false;
    }
    return !rename(out->temporary.text, out->final.text);
}

bool output_finish(output *out, bool complete, rastra_error *error) {
    if (complete)
        flush(out);
    if (close(out->file) && !out->failure)
        out->failure = errno;
    if (out->temporary.text[0]) {
        if (complete && !out->failure && !publish(out))
            out->failure = errno;
        if (!complete || out->failure)
            unlink(out->temporary.text);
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
