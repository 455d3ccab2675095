#include "base/error.h"

#include <stdio.h>
#include <string.h>

const char *rastra_version(void) {
    return RASTRA_VERSION;
}

void error_set_list(rastra_error *error, rastra_status status, const char *file, size_t line,
                    const char *format, va_list arguments) {
    if (!error)
        return;
    /* A long path must leave room for the cause. */
    char text[sizeof error->message];
    int length = 0;
    if (file && line)
        length = snprintf(text, sizeof text, "%.600s:%zu: ", file, line);
    else if (file)
        length = snprintf(text, sizeof text, "%.600s: ", file);
    vsnprintf(text + length, sizeof text - (size_t)length, format, arguments);
    error->status = status;
    rastra_text_sanitize(error->message, sizeof error->message, text);
}

void error_set(rastra_error *error, rastra_status status, const char *file, size_t line, const char *format,
               ...) {
    va_list arguments;
    va_start(arguments, format);
    error_set_list(error, status, file, line, format, arguments);
    va_end(arguments);
}

void error_set_system(rastra_error *error, const char *file, const char *action, int number) {
    error_set(error, RASTRA_ERROR_IO, file, 0, "cannot %s: %s", action, strerror(number));
}

void error_set_limit(rastra_error *error, const char *file, size_t line, const char *what, const char *limit,
                     uint64_t value) {
    error_set(error, RASTRA_ERROR_LIMIT, file, line, "%s: the limit '%s' is %llu; --limit %s=N changes it",
              what, limit, (unsigned long long)value, limit);
}
