/* Reading a PLY file's vertices and faces ahead. */
#include "formats/model/read_ahead.h"
#include "formats/ply/reader.h"

static bool read_blind(const void *reader, input *in, chunk *into) {
    const ply_reader *ply = reader;
    ply_reader own = {.in = in,
                      .header = ply->header,
                      .source = into->source,
                      .has_face_colors = ply->has_face_colors,
                      .element = ply->element,
                      .value[PLY_ALPHA] = MISSING_COLOR};
    bool ok = true;
    for (; ok && input_remaining(in); own.row++)
        ok = ply_read_row(&own);
    ply_free_row(&own);
    into->source = own.source;
    into->rows = own.row;
    return ok && own.source.runs.count <= 1;
}

/* The element's last row is left to the file's reader. */
static bool accepts(const void *reader, const chunk *ready) {
    const ply_reader *ply = reader;
    return ply->row + ready->rows < ply->element->count;
}

/* A face's own colour and coordinates come after those of the faces before it. */
static void renumber_corner_values(mesh_source *source, mesh_source *more) {
    for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++) {
        attribute *from = &more->attributes[kind];
        const uint32_t before = (uint32_t)source_value_count(source, kind);
        for (size_t i = 0; i < from->indices.count; i++)
            from->indices.items[i] += from->indices.items[i] == NO_INDEX ? 0 : before;
        if (from->values.count && !from->per_vertex)
            source->attributes[kind].per_vertex = false;
    }
}

static bool take_over(void *reader, chunk *ready) {
    ply_reader *ply = reader;
    const source_run *run = ready->source.runs.count ? ready->source.runs.items : NULL;
    ply->row += ready->rows;
    renumber_corner_values(&ply->source, &ready->source);
    return allocated(ply->in->load,
                     (!run || source_start_run(&ply->source, run->kind, run->material, run->smoothing)) &&
                         source_append(&ply->source, &ready->source)) &&
           within_triangle_limit(ply->in, source_primitive_count(&ply->source));
}

/* What a vertex adds depends on the elements before it. */
static bool has_independent_rows(const ply_reader *ply) {
    const bool first = !ply->source.positions.count && !ply->source.corners.count;
    return ply->element->kind == PLY_FACE || (ply->element->kind == PLY_VERTEX && first);
}

/* Binary rows are taken to be as long as the first, as they are unless the faces differ in their corners. */
bool ply_read_rows(ply_reader *ply) {
    static const chunk_format format = {.read_blind = read_blind, .accepts = accepts, .take_over = take_over};
    read_ahead ahead = {.format = &format, .reader = ply, .in = ply->in};
    const uint64_t start = input_position(ply->in);
    const bool reads_ahead = has_independent_rows(ply);
    bool ok = true;
    for (ply->row = 0; ok && ply->row < ply->element->count; ply->row++) {
        if (ply->row == 1 && ply->header.encoding != PLY_TEXT)
            ahead.row_size = (size_t)(input_position(ply->in) - start);
        ok = (!reads_ahead || !ply->row || take_chunks(&ahead)) && ply_read_row(ply);
    }
    read_ahead_free(&ahead);
    return ok;
}
