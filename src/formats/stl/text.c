/* STL as text. Stored normals are too often wrong to use, and corners are welded on the way in. */
#include "formats/io/words.h"
#include "formats/model/support.h"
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
static bool read_words(stl_reader *stl, char *text, bool *ended) {
    for (const char *word; *(word = next_word(&text));) {
        if (is_word(word, "vertex")) {
            if (!read_vertex(stl, &text))
                return false;
            *ended = false;
        } else if (is_word(word, "endloop") || is_word(word, "endfacet") || is_word(word, "facet") ||
                   is_word(word, "end")) {
            if (!end_facet(stl))
                return false;
        } else if (is_word(word, "solid") || is_word(word, "endsolid")) {
            *ended = true;
            text = strcasestr(text, "facet normal");
            if (!text)
                break;
        }
    }
    return true;
}

bool read_stl_text(input *in, rastra_mesh *mesh) {
    stl_reader stl = {.in = in, .source.welded = true};
    bool ended = true,
         ok = allocated(in->load, source_start_run(&stl.source, RASTRA_TRIANGLES, 0, SMOOTH_BY_ANGLE));
    for (char *line; ok && (line = input_line(in, PLAIN_LINES));)
        ok = read_words(&stl, line, &ended);
    if (ok && stl.facet.count)
        ok = FAIL_INPUT(in, "the file ends in the middle of a facet; it may have been cut short");
    if (ok && !ended && !in->failed)
        ok = loader_warn(in->load, in->name, in->line,
                         "there is no 'endsolid'; the file may have been cut short");
    ok = ok && allocated(in->load, weld_waiting(&stl));
    welder_free(&stl.corners);
    free(stl.facet.items);
    free(stl.waiting.items);
    free(stl.welded.items);
    ok = ok && finish_model(in, mesh, &stl.source);
    source_free(&stl.source);
    return ok;
}
