/* Reading an OBJ file ahead. A chunk may hold vertices, and faces that count them from the start. */
#include "formats/model/read_ahead.h"
#include "formats/obj/reader.h"

typedef struct index_notes {
    uint64_t counts[INDEX_KINDS];
    furthest_index furthest[INDEX_KINDS];
} index_notes;

typedef struct chunked_obj {
    obj_reader *obj;
    index_notes *notes; /* by the chunk's slot */
} chunked_obj;

static bool read_blind(const void *reader, input *in, chunk *into) {
    obj_reader own = {.in = in, .source = into->source, .blind = true};
    bool ok = true;
    for (char *line; ok && (line = input_line(in, BACKSLASH_JOINS));)
        ok = read_obj_statement(&own, line);
    into->source = own.source;
    free(own.corners.items);
    index_notes *notes = &((const chunked_obj *)reader)->notes[into->slot];
    memcpy(notes->counts, own.counts, sizeof own.counts);
    memcpy(notes->furthest, own.furthest, sizeof own.furthest);
    return ok && !own.short_face_line;
}

/* Not if its vertices have been given colours already. */
static bool accepts(const void *reader, const chunk *ready) {
    (void)ready;
    const obj_reader *obj = ((const chunked_obj *)reader)->obj;
    return obj->painted <= obj->counts[INDEX_POSITION];
}

static bool take_over(void *reader, chunk *ready) {
    const chunked_obj *chunked = reader;
    obj_reader *obj = chunked->obj;
    const index_notes *notes = &chunked->notes[ready->slot];
    const size_t lines_before = obj->in->line - ready->lines;
    for (index_kind kind = 0; kind < INDEX_KINDS; kind++) {
        const furthest_index furthest = notes->furthest[kind];
        if (furthest.index > obj->furthest[kind].index)
            obj->furthest[kind] = (furthest_index){furthest.index, lines_before + furthest.line};
        obj->counts[kind] += notes->counts[kind];
        if (!within_triangle_limit(obj->in, obj->counts[kind] / 3))
            return false;
    }
    return allocated(obj->in->load,
                     source_start_run(&obj->source, RASTRA_TRIANGLES, obj->material, obj->smoothing) &&
                         source_append(&obj->source, &ready->source)) &&
           within_triangle_limit(obj->in, source_primitive_count(&obj->source));
}

/* A backslash joins the next line on. */
static bool may_end(const char *text, size_t length) {
    return text[length - 1] != '\\';
}

bool read_obj_lines(obj_reader *obj) {
    static const chunk_format format = {read_blind, accepts, take_over, may_end};
    index_notes notes[MOST_CHUNKS];
    read_ahead ahead = {.format = &format, .reader = &(chunked_obj){obj, notes}, .in = obj->in};
    bool ok = true;
    for (char *line; ok && (ok = take_chunks(&ahead)) && (line = input_line(obj->in, BACKSLASH_JOINS));)
        ok = read_obj_statement(obj, line);
    read_ahead_free(&ahead);
    return ok && !obj->in->failed;
}
