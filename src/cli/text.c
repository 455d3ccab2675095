#include "cli/text.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void say(const char *format, ...) {
    char raw[2 * PATH_SIZE], clean[sizeof raw];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    rastra_text_sanitize(clean, sizeof clean, raw);
    /* On a terminal it takes the place of any progress bar. */
    fprintf(stderr, "%s%s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "", clean);
}

void say_lines(const char *text) {
    flockfile(stderr);
    for (const char *line = text; *line; line += strspn(line, "\n")) {
        const size_t length = strcspn(line, "\n");
        say("%.*s", (int)length, line);
        line += length;
    }
    funlockfile(stderr);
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

void print_json_text(FILE *to, const char *text) {
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, text);
    fputc('"', to);
    for (const char *at = clean; *at; at++)
        fprintf(to, *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
    fputc('"', to);
}

void print_json_numbers(FILE *to, const double *values, size_t count, int digits) {
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "[", to);
        if (isfinite(values[i]))
            fprintf(to, "%.*g", digits, values[i] + 0);
        else
            fputs("null", to);
    }
    fputc(']', to);
}

int finish_output(int status, int failed) {
    if (!fflush(stdout) && !ferror(stdout))
        return status;
    say("standard output: cannot write: %s", strerror(errno));
    return failed;
}

int create_temporary_file(char name[PATH_SIZE]) {
    const char *folder = getenv("TMPDIR");
    snprintf(name, PATH_SIZE, "%s/rastra-XXXXXX", folder && *folder ? folder : "/tmp");
    const int file = mkstemp(name);
    if (file < 0)
        name[0] = '\0';
    return file;
}

const char *file_name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

int stem_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
}
