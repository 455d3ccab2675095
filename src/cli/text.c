#include "cli/text.h"
#include "platform/threads.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local text_buffer *record;
static mutex speaking = NEW_MUTEX;

void record_messages(text_buffer *to) {
    record = to;
}

void note_warning(void *context, const char *message) {
    (void)context;
    if (!record)
        return;
    add_text(record, "%s", record->length ? ", " : "");
    add_json_text(record, message);
}

/* On a terminal it takes the place of any progress bar. */
static void print_line(const char *raw) {
    char clean[2 * PATH_SIZE], line[sizeof clean + 8];
    rastra_text_sanitize(clean, sizeof clean, raw);
    note_warning(NULL, clean);
    snprintf(line, sizeof line, "%s%s\n", is_terminal(STANDARD_ERROR) ? "\r\033[K" : "", clean);
    fputs(line, stderr);
}

void say(const char *format, ...) {
    char raw[2 * PATH_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    mutex_lock(&speaking);
    print_line(raw);
    mutex_unlock(&speaking);
}

void say_lines(const char *text) {
    mutex_lock(&speaking);
    for (const char *line = text; *line; line += strspn(line, "\n")) {
        char raw[2 * PATH_SIZE];
        const size_t length = strcspn(line, "\n");
        snprintf(raw, sizeof raw, "%.*s", (int)length, line);
        print_line(raw);
        line += length;
    }
    mutex_unlock(&speaking);
}

/* An error in GLSL goes on with its line and a caret. */
void say_error(const char *file, const rastra_error *error) {
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, file);
    const bool names_file =
        !strncmp(error->message, clean, strlen(clean)) || !strcmp(file, "-") || strchr(error->message, '\n');
    if (names_file)
        say_lines(error->message);
    else
        say("%s: %s", file, error->message);
}

void say_warning(void *context, const char *message) {
    (void)context;
    const char *place_end = strstr(message, ": ");
    if (place_end)
        say("%.*s: warning%s", (int)(place_end - message), message, place_end);
    else
        say("warning: %s", message);
}

static void make_room(text_buffer *to, size_t more) {
    const size_t capacity = 2 * (to->length + more + 1);
    char *grown = realloc(to->text, capacity);
    to->failed |= !grown;
    if (!grown)
        return;
    to->text = grown;
    to->capacity = capacity;
}

void add_text(text_buffer *to, const char *format, ...) {
    for (int attempt = 0; attempt < 2 && !to->failed; attempt++) {
        va_list arguments;
        va_start(arguments, format);
        const size_t length = (size_t)vsnprintf(to->text ? to->text + to->length : NULL,
                                                to->capacity - to->length, format, arguments);
        va_end(arguments);
        if (length < to->capacity - to->length) {
            to->length += length;
            return;
        }
        make_room(to, length);
    }
}

void add_bytes(text_buffer *to, const void *bytes, size_t size) {
    if (size >= to->capacity - to->length)
        make_room(to, size);
    if (to->failed)
        return;
    memcpy(to->text + to->length, bytes, size);
    to->length += size;
    to->text[to->length] = '\0';
}

void add_json_text(text_buffer *to, const char *text) {
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, text);
    add_text(to, "\"");
    for (const char *at = clean; *at; at++)
        add_text(to, *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
    add_text(to, "\"");
}

void add_json_numbers(text_buffer *to, const double *values, size_t count, int digits) {
    for (size_t i = 0; i < count; i++)
        add_text(to, isfinite(values[i]) ? "%s%.*g" : "%snull", i ? ", " : "[", digits, values[i] + 0);
    add_text(to, "]");
}

bool save_text(text_buffer *whole, const char *name, rastra_error *error) {
    *error = (rastra_error){RASTRA_ERROR_MEMORY, "out of memory"};
    const bool ok = !whole->failed && rastra_file_save(name, whole->text, whole->length, error);
    free(whole->text);
    *whole = (text_buffer){0};
    return ok;
}

static void print_and_free(FILE *to, text_buffer *piece) {
    fputs(piece->failed ? "null" : piece->text, to);
    free(piece->text);
}

void print_json_text(FILE *to, const char *text) {
    text_buffer piece = {0};
    add_json_text(&piece, text);
    print_and_free(to, &piece);
}

void print_json_numbers(FILE *to, const double *values, size_t count, int digits) {
    text_buffer piece = {0};
    add_json_numbers(&piece, values, count, digits);
    print_and_free(to, &piece);
}

int finish_output(int status, int failed) {
    if (!fflush(stdout) && !ferror(stdout))
        return status;
    say("standard output: cannot write: %s", strerror(errno));
    return failed;
}

int stem_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
}
