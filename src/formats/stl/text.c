/* STL as text. Stored normals are too often wrong to use, and corners are welded on the way in. */
#include "formats/io/words.h"
#include "formats/model/read_ahead.h"
#include "formats/stl/stl.h"
#include "geometry/weld.h"
#include "platform/libc.h"

typedef struct stl_reader {
    input *in;
    mesh_source source;
    welder corners;
    ARRAY(source_corner) facet;
    /* Welding is quicker in batches. Until then, the corners from `first_waiting` on point into `waiting`. */
    ARRAY(vec3) waiting;
    ARRAY(uint32_t) welded;
    size_t first_waiting;
    bool in_solid; /* there has been a vertex since the last "solid" or "endsolid" */
} stl_reader;

static bool read_vertex(stl_reader *stl, char **text) {
    double v[3];
    if (next_numbers(text, v, 3, 3) < 3)
        return FAIL_INPUT(stl->in, "a vertex needs three numbers");
    return allocated(stl->in->load, ARRAY_PUSH(&stl->facet, corner_at((uint32_t)stl->waiting.count)) &&
                                        ARRAY_PUSH(&stl->waiting, (vec3){v[0], v[1], v[2]}));
}

static bool weld_waiting(stl_reader *stl) {
    const size_t count = stl->waiting.count;
    if (!ARRAY_RESERVE(&stl->welded, count) ||
        !welder_add(&stl->corners, &stl->source, stl->waiting.items, count, stl->welded.items))
        return false;
    uint32_t *corners = stl->source.corners.items;
    for (; stl->first_waiting < stl->source.corners.count; stl->first_waiting++)
        corners[stl->first_waiting] = stl->welded.items[corners[stl->first_waiting]];
    stl->waiting.count = 0;
    return true;
}

static bool end_facet(stl_reader *stl) {
    const size_t count = stl->facet.count;
    stl->facet.count = 0;
    if (count == 1 || count == 2)
        return FAIL_INPUT(stl->in, "a facet needs three vertices, and this one has %zu", count);
    return allocated(stl->in->load, source_add_corners(&stl->source, stl->facet.items, count) &&
                                        (stl->waiting.count < WELD_BATCH || weld_waiting(stl))) &&
           within_triangle_limit(stl->in, source_primitive_count(&stl->source));
}

/* Line ends mean nothing, but that one ends a solid's name. */
static bool read_words(stl_reader *stl, char *text) {
    for (const char *word; *(word = next_word(&text));) {
        if (is_word(word, "vertex")) {
            if (!read_vertex(stl, &text))
                return false;
            stl->in_solid = true;
        } else if (is_word(word, "endloop") || is_word(word, "endfacet") || is_word(word, "facet") ||
                   is_word(word, "end")) {
            if (!end_facet(stl))
                return false;
        } else if (is_word(word, "solid") || is_word(word, "endsolid")) {
            stl->in_solid = false;
            text = strcasestr(text, "facet normal");
            if (!text)
                break;
        }
    }
    return true;
}

static bool start_reading(stl_reader *stl) {
    return allocated(stl->in->load, source_start_run(&stl->source, RASTRA_TRIANGLES, 0, SMOOTH_BY_ANGLE));
}

/* Leaves just the source. Passes `ok` on. */
static bool finish_reading(stl_reader *stl, bool ok) {
    if (ok && stl->facet.count)
        ok = FAIL_INPUT(stl->in, "the file ends in the middle of a facet; it may have been cut short");
    ok = ok && allocated(stl->in->load, weld_waiting(stl));
    welder_free(&stl->corners);
    free(stl->facet.items);
    free(stl->waiting.items);
    free(stl->welded.items);
    return ok;
}

static bool read_blind(const void *reader, input *in, chunk *into) {
    (void)reader;
    stl_reader own = {.in = in, .source = into->source};
    bool ok = start_reading(&own);
    for (char *line; ok && (line = input_line(in, PLAIN_LINES));)
        ok = read_words(&own, line);
    ok = finish_reading(&own, ok);
    into->source = own.source;
    return ok && own.in_solid;
}

static bool accepts(const void *reader, const chunk *ready) {
    (void)ready;
    return !((const stl_reader *)reader)->facet.count;
}

/* The chunk has welded its own corners, which leaves few to weld here. */
static bool take_over(void *reader, chunk *ready) {
    stl_reader *stl = reader;
    mesh_source *more = &ready->source;
    stl->in_solid = true;
    if (!allocated(stl->in->load, weld_waiting(stl) && ARRAY_RESIZE(&stl->waiting, more->positions.count)))
        return false;
    memcpy(stl->waiting.items, more->positions.items, more->positions.count * sizeof(vec3));
    more->positions.count = 0;
    return allocated(stl->in->load, source_append(&stl->source, more) && weld_waiting(stl)) &&
           within_triangle_limit(stl->in, source_primitive_count(&stl->source));
}

static bool ends_a_facet(const char *text, size_t length) {
    static const char word[] = "endfacet";
    return length >= strlen(word) && !strncasecmp(text + length - strlen(word), word, strlen(word));
}

bool read_stl_text(input *in, rastra_mesh *mesh) {
    static const chunk_format format = {read_blind, accepts, take_over, ends_a_facet};
    stl_reader stl = {.in = in, .source.welded = true};
    read_ahead ahead = {.format = &format, .reader = &stl, .in = in};
    bool ok = start_reading(&stl);
    for (char *line; ok && (ok = take_chunks(&ahead)) && (line = input_line(in, PLAIN_LINES));)
        ok = read_words(&stl, line);
    read_ahead_free(&ahead);
    ok = finish_reading(&stl, ok);
    if (ok && stl.in_solid && !in->failed)
        ok = loader_warn(in->load, in->name, in->line,
                         "there is no 'endsolid'; the file may have been cut short");
    ok = ok && finish_model(in, mesh, &stl.source);
    source_free(&stl.source);
    return ok;
}
