#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <rastra.h>
#include <stdarg.h>

#define PRINTF_LIKE(format_index, first_index) __attribute__((format(printf, format_index, first_index)))

/* Fills `error`, which may be NULL. A NULL `file` or a zero `line` is left out of the message. */
PRINTF_LIKE(5, 0)
void error_set_list(rastra_error *error, rastra_status status, const char *file, size_t line,
                    const char *format, va_list arguments);
PRINTF_LIKE(5, 6)
void error_set(rastra_error *error, rastra_status status, const char *file, size_t line, const char *format,
               ...);
void error_set_system(rastra_error *error, const char *file, const char *action, int number);
/* Says which of rastra_limits was passed, and how to raise it. */
void error_set_limit(rastra_error *error, const char *file, size_t line, const char *what, const char *limit,
                     uint64_t value);

/* These are false, so that a function can `return FAIL(...)`. */
#define FAIL_AT(error, status, file, line, ...) (error_set(error, status, file, line, __VA_ARGS__), false)
#define FAIL(error, status, ...) FAIL_AT(error, status, NULL, 0, __VA_ARGS__)
#define FAIL_MEMORY(error) FAIL(error, RASTRA_ERROR_MEMORY, "out of memory")
#define FAIL_SYSTEM(error, file, action, number) (error_set_system(error, file, action, number), false)

/* For functions that return a pointer: passes it on, and reports NULL as a lack of memory. */
static inline void *or_out_of_memory(void *result, rastra_error *error) {
    if (!result)
        error_set(error, RASTRA_ERROR_MEMORY, NULL, 0, "out of memory");
    return result;
}

#endif
