/* Most of a large OBJ file is vertices and faces that mean the same wherever they stand. Chunks of it are
 * read side by side, each as if it were a file. One that has anything else is read again, in its turn. */
#include "formats/obj/reader.h"
#include "platform/libc.h"

enum { CHUNK_BYTES = 96 << 10, ROUND = 8 };

typedef struct chunk {
    const char *text;
    size_t size, lines;
    obj_reader reader;
    bool understood;
} chunk;

static void read_blind(void *context, size_t index, size_t worker) {
    (void)worker;
    chunk *each = (chunk *)context + index;
    loader own = {.options.limits = {.file_bytes = each->size, .triangles = MAX_PRIMITIVES},
                  .error = &own.unwanted};
    input in;
    each->reader = (obj_reader){
        .in = &in, .source = each->reader.source, .corners = each->reader.corners, .blind = true};
    source_empty(&each->reader.source);
    each->understood = input_open_memory(&in, &own, each->text, each->size, NULL) &&
                       read_obj_lines(&each->reader) && !each->reader.short_face_line;
    each->lines = in.line;
    each->reader.in = NULL;
    input_close(&in);
}

static bool read_in_turn(obj_reader *obj, const chunk *from) {
    input *whole = obj->in, own;
    loader quiet = *whole->load; /* progress is that of the whole */
    quiet.options.progress = NULL;
    bool ok = input_open_memory(&own, &quiet, from->text, from->size, whole->name);
    own.line = whole->line;
    obj->in = &own;
    ok = ok && read_obj_lines(obj);
    obj->in = whole;
    whole->line = own.line;
    input_close(&own);
    return ok;
}

static bool take_over(obj_reader *obj, const chunk *from) {
    const obj_reader *read = &from->reader;
    if (!from->understood || obj->painted > obj->counts[INDEX_POSITION])
        return read_in_turn(obj, from);
    bool ok = true;
    for (index_kind kind = 0; kind < INDEX_KINDS; kind++) {
        obj->counts[kind] += read->counts[kind];
        if (read->furthest[kind].index > obj->furthest[kind].index)
            obj->furthest[kind] =
                (furthest_index){read->furthest[kind].index, obj->in->line + read->furthest[kind].line};
        ok = ok && within_triangle_limit(obj->in, obj->counts[kind] / 3);
    }
    obj->in->line += from->lines;
    return ok &&
           within_triangle_limit(obj->in, source_primitive_count(&obj->source) +
                                              source_primitive_count(&read->source)) &&
           allocated(obj->in->load,
                     source_start_run(&obj->source, RASTRA_TRIANGLES, obj->material, obj->smoothing) &&
                         source_append(&obj->source, &read->source));
}

/* Up to the last line feed that no backslash comes before; 0 if there is none. */
static size_t chunk_size(const char *text) {
    for (const char *feed, *end = text + CHUNK_BYTES; (feed = memrchr(text, '\n', (size_t)(end - text)));) {
        for (end = feed; end > text && (uint8_t)end[-1] <= ' ';)
            end--;
        if (end > text && end[-1] != '\\')
            return (size_t)(feed + 1 - text);
    }
    return 0;
}

/* Returns how many there are. */
static size_t take_chunks(input *in, chunk chunks[ROUND]) {
    size_t count = 0;
    input_fetch(in, (size_t)ROUND * CHUNK_BYTES);
    for (size_t size; count < ROUND && input_available(in) >= CHUNK_BYTES && (size = chunk_size(in->at));
         count++) {
        chunks[count].text = in->at;
        chunks[count].size = size;
        in->at += size;
    }
    return count;
}

bool read_obj_chunks(obj_reader *obj) {
    input *in = obj->in;
    chunk chunks[ROUND] = {{0}};
    const bool worthwhile = pool_size(in->load->workers) > 1 && in->size > (uint64_t)ROUND * CHUNK_BYTES;
    bool ok = true;
    for (size_t count; ok && worthwhile && (count = take_chunks(in, chunks));) {
        pool_run(in->load->workers, count, read_blind, chunks);
        for (size_t i = 0; ok && i < count; i++)
            ok = take_over(obj, &chunks[i]);
    }
    for (size_t i = 0; i < ROUND; i++) {
        source_free(&chunks[i].reader.source);
        free(chunks[i].reader.corners.items);
    }
    return ok && read_obj_lines(obj);
}
