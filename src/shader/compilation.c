#include "shader/compilation.h"

#include <stdio.h>

/* Of a long line, this much is shown on each side of the caret. */
enum { EXCERPT_REACH = 70 };

static bool ends_line(char c) {
    return c == '\n' || c == '\r' || c == '\0';
}

static bool continues_character(char c) {
    return (c & 0xc0) == 0x80;
}

/* Adds the source line, and under it a caret. */
static void add_excerpt(rastra_error *error, source_place place) {
    const char *start = place.at, *end = place.at;
    while (start > place.source->text && !ends_line(start[-1]) && place.at - start < EXCERPT_REACH)
        start--;
    while (start < place.at && (*start == ' ' || *start == '\t' || continues_character(*start)))
        start++;
    while (!ends_line(*end) && end - place.at < EXCERPT_REACH)
        end++;

    char line[2 * EXCERPT_REACH + 1] = "", clean[sizeof line];
    int column = 0;
    for (const char *at = start; at < end; at++) {
        line[at - start] = (char)(*at == '\t' ? ' ' : *at);
        column += at < place.at && !continues_character(*at);
    }
    rastra_text_sanitize(clean, sizeof clean, line);

    const size_t used = strlen(error->message);
    if (used + 2 * sizeof line < sizeof error->message)
        snprintf(error->message + used, sizeof error->message - used, "\n    %s\n    %*s", clean, column + 1,
                 "^");
}

static _Noreturn void give_up(compilation *c, rastra_status status, source_place place, const char *cause) {
    error_set(c->error, status, place.source ? place.source->name : NULL, place.line, "%s", cause);
    if (c->error && place.source && place.at)
        add_excerpt(c->error, place);
    take_escape(c->way_out);
}

void refuse(compilation *c, source_place place, const char *format, ...) {
    char cause[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    give_up(c, RASTRA_ERROR_FORMAT, place, cause);
}

void refuse_unsupported(compilation *c, source_place place, const char *what) {
    char cause[400];
    snprintf(cause, sizeof cause, "Rastra does not support %.200s", what);
    give_up(c, RASTRA_ERROR_UNSUPPORTED, place, cause);
}

void refuse_limit(compilation *c, source_place place, const char *what, size_t limit) {
    char cause[400];
    snprintf(cause, sizeof cause, "%s; the limit is %zu", what, limit);
    give_up(c, RASTRA_ERROR_LIMIT, place, cause);
}

void spend(compilation *c, size_t work) {
    if (work > MOST_WORK - c->work)
        refuse_limit(c, c->latest, "compiling this takes too many bytes of memory", MOST_WORK);
    c->work += work;
}

void descend(compilation *c, source_place place) {
    if (++c->depth > MOST_NESTING)
        refuse_limit(c, place, "this is nested too deeply", MOST_NESTING);
}

void *allocate_in(compilation *c, arena *from, size_t count, size_t size) {
    spend(c, count < MOST_WORK / size ? count * size + sizeof(max_align_t) : SIZE_MAX);
    void *block = arena_allocate(from, count * size);
    if (!block)
        give_up(c, RASTRA_ERROR_MEMORY, (source_place){0}, "out of memory");
    return block;
}

void *copy_into(compilation *c, arena *to, const void *items, size_t count, size_t size) {
    void *copy = allocate_in(c, to, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

const char *kept_text(compilation *c, const char *format, ...) {
    char text[2 * MOST_NAME_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return KEPT_COPY(c, char, text, strlen(text) + 1);
}

void *grow_scratch(compilation *c, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;

    *capacity = max_size(2 * count, 4);
    void *grown = allocate_in(c, &c->scratch, *capacity, size);
    return count ? memcpy(grown, items, count * size) : grown;
}
