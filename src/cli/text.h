/* Messages and JSON. A name from a file must stay text, on a terminal and in a document. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "platform/program.h"

#include <rastra.h>
#include <stdio.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_index, first_index) __attribute__((format(printf, format_index, first_index)))

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

/* One line on standard error. */
PRINTF_LIKE(1, 2) void say(const char *format, ...);
/* This is false, so that a function can `return COMPLAIN(...)`. */
#define COMPLAIN(...) (say(__VA_ARGS__), false)
/* The library names a file only when it is at fault, so `file` goes before any other error. */
void say_error(const char *file, const rastra_error *error);
void say_lines(const char *text);
/* For rastra_load_options.warn. */
void say_warning(void *context, const char *message);
/* The same, but it is only recorded. */
void note_warning(void *context, const char *message);

/* Text that grows. All zero is an empty one. */
typedef struct text_buffer {
    char *text;
    size_t length, capacity;
    bool failed; /* memory ran out */
} text_buffer;

PRINTF_LIKE(2, 3) void add_text(text_buffer *to, const char *format, ...);
void add_bytes(text_buffer *to, const void *bytes, size_t size);
void add_json_text(text_buffer *to, const char *text);
void add_json_numbers(text_buffer *to, const double *values, size_t count, int digits);
/* Frees it too. */
bool save_text(text_buffer *whole, const char *name, rastra_error *error);
/* From now on, what this thread says goes there too, as the items of a JSON list. NULL ends that. */
void record_messages(text_buffer *to);

void print_json_text(FILE *to, const char *text);
void print_json_numbers(FILE *to, const double *values, size_t count, int digits);
/* Turns a failure to write standard output into a message and `failed`. */
int finish_output(int status, int failed);

/* The length of a name without its extension. */
int stem_length(const char *name);

#endif
