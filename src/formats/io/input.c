#include "formats/io/input.h"

#include "base/scalar.h"
#include "formats/io/encoding.h"
#include "platform/files.h"

#include <errno.h>

enum { WINDOW_SIZE = 64 << 10 };

static bool start_window(input *in) {
    if (in->size > in->load->options.limits.file_bytes)
        return FAIL_LIMIT(in->load, in->name, 0, "the file is too large", file_bytes);
    if (!ARRAY_RESERVE(&in->window, min_size(WINDOW_SIZE, (size_t)in->size) + INPUT_SLACK))
        return FAIL_MEMORY(in->load->error);
    in->fetched = 0;
    in->at = in->end = in->window.items;
    memset(in->end, 0, INPUT_SLACK);
    return true;
}

static void close_file(input *in) {
    if (in->file >= 0)
        file_close(in->file);
    in->file = -1;
}

bool input_replace(input *in, char *owned, size_t size) {
    close_file(in);
    free(in->owned);
    in->memory = in->owned = owned;
    in->size = size;
    return start_window(in);
}

/* Readers need to know the size, which a pipe does not tell. */
static bool drain_pipe(input *in) {
    ARRAY(char) all = {0};
    bool ok = true;
    for (ptrdiff_t count = 1; ok && count > 0 && all.count <= in->load->options.limits.file_bytes;
         all.count += ok ? (size_t)count : 0) {
        ok = allocated(in->load, ARRAY_RESERVE(&all, all.count + WINDOW_SIZE));
        if (ok)
            count = file_read(in->file, all.items + all.count, WINDOW_SIZE);
        if (count < 0)
            ok = FAIL_SYSTEM(in->load->error, in->name, "read", errno);
    }
    if (ok)
        return input_replace(in, all.items, all.count);
    free(all.items);
    return false;
}

bool input_open(input *in, loader *load, const char *path) {
    archive_member *member = archive_member_at(load->archives, path);
    *in = (input){0};
    if (member)
        return archive_unpack(load, member) &&
               input_open_memory(in, load, member->bytes, (size_t)member->entry.size, path);
    const bool piped = !strcmp(path, "-");
    *in = (input){.load = load,
                  .name = piped ? "standard input" : path,
                  .file = piped ? file_duplicate(STANDARD_INPUT) : file_open(path)};
    const file_status status = status_of_file(in->file);
    if (status.kind == NO_FILE)
        return FAIL_SYSTEM(load->error, in->name, "open", errno);
    if (!piped && !loader_note_file(load, path))
        return false;
    if (status.kind == DEVICE && !piped)
        return FAIL_AT(load->error, RASTRA_ERROR_IO, path, 0, "this is a device, not a file");
    if (status.kind != REGULAR_FILE)
        return drain_pipe(in);
    const uint64_t start = (uint64_t)file_position(in->file);
    in->size = start <= status.size ? status.size - start : status.size;
    return start_window(in);
}

bool input_open_memory(input *in, loader *load, const void *bytes, size_t size, const char *name) {
    *in = (input){.load = load, .name = name ? name : "memory", .file = -1, .memory = bytes, .size = size};
    return start_window(in);
}

void input_close(input *in) {
    if (!in->load)
        return;
    close_file(in);
    free(in->owned);
    free(in->window.items);
    in->load = NULL;
}

static bool fetch_more(input *in, size_t room) {
    const rastra_load_options *options = &in->load->options;
    if (options->progress && !options->progress(options->context, (double)in->fetched / (double)in->size))
        return FAIL_AT(in->load->error, RASTRA_ERROR_IO, in->name, 0, "loading was stopped");
    size_t count = min_size(room, (size_t)(in->size - in->fetched));
    if (in->file < 0) {
        memcpy(in->end, in->memory + in->fetched, count);
    } else {
        const ptrdiff_t got = file_read(in->file, in->end, count);
        if (got < 0)
            return FAIL_SYSTEM(in->load->error, in->name, "read", errno);
        if (got == 0)
            return FAIL_AT(in->load->error, RASTRA_ERROR_IO, in->name, 0,
                           "the file shrank while it was read");
        count = (size_t)got;
    }
    in->end += count;
    in->fetched += count;
    return true;
}

bool input_fetch(input *in, size_t count) {
    const size_t kept = input_available(in), wanted = min_size(count, (size_t)input_remaining(in));
    if (kept < wanted && !in->failed) {
        memmove(in->window.items, in->at, kept);
        in->failed = !allocated(in->load, ARRAY_RESERVE(&in->window, wanted + INPUT_SLACK));
        in->at = in->window.items;
        in->end = in->at + kept;
        while (!in->failed && input_available(in) < wanted)
            in->failed = !fetch_more(in, in->window.capacity - INPUT_SLACK - input_available(in));
        memset(in->end, 0, INPUT_SLACK);
    }
    return input_available(in) >= count;
}

bool input_fetch_all(input *in) {
    return input_fetch(in, (size_t)input_remaining(in));
}

bool input_decode_text(input *in) {
    input_fetch(in, ENCODING_SAMPLE);
    const wide_encoding wide = detect_wide_encoding((const uint8_t *)in->at, input_available(in));
    if (wide.unit) {
        size_t size = 0;
        if (!input_fetch_all(in))
            return false;
        char *text = wide_to_utf8(wide, (const uint8_t *)in->at, input_available(in), &size);
        if (!allocated(in->load, text) || !input_replace(in, text, size))
            return false;
        input_fetch(in, ENCODING_SAMPLE);
    }
    while (!strncmp(in->at, "\xef\xbb\xbf", 3))
        in->at += 3;
    return !in->failed;
}

/* Blanks the backslash, if one ends the line. In a comment it is only a Windows folder. */
static bool joins_next(char *line, size_t length) {
    while (length && (line[length - 1] == ' ' || line[length - 1] == '\t'))
        length--;
    if (!length || line[length - 1] != '\\' || line[strspn(line, " \t")] == '#')
        return false;
    line[length - 1] = ' ';
    return true;
}

char *input_line(input *in, line_style style) {
    for (size_t length = 0;;) {
        length += strcspn(in->at + length, "\r\n\xc2");
        /* One byte more shows whether a CR is half of a CR LF. */
        if (length + 1 >= input_available(in) && in->fetched < in->size) {
            if (!input_fetch(in, input_available(in) + 1))
                return NULL;
            continue;
        }
        char *line = in->at, *stop = line + length;
        if (stop < in->end && *stop != '\r' && *stop != '\n') {
            /* NULs are blanks, and so are the no-break spaces of text from a web page. */
            if (!*stop || stop[1] == '\xa0')
                memset(stop, ' ', *stop ? 2 : 1);
            length++;
            continue;
        }
        if (line == in->end)
            return NULL;
        const size_t ending = stop == in->end ? 0 : stop[0] == '\r' && stop[1] == '\n' ? 2 : 1;
        in->line++;
        if (style == BACKSLASH_JOINS && joins_next(line, length) && ending) {
            memset(stop, ' ', ending);
            continue;
        }
        *stop = '\0';
        in->at = stop + ending;
        return line;
    }
}
