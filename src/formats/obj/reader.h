/* The state of reading an OBJ file. */
#ifndef FORMATS_OBJ_READER_H
#define FORMATS_OBJ_READER_H

#include "formats/obj/mtl.h"

/* What an index may point to. One that points ahead is allowed, and checked at the end. */
typedef enum index_kind { INDEX_POSITION, INDEX_UV, INDEX_NORMAL, INDEX_KINDS } index_kind;

typedef struct furthest_index {
    uint64_t index;
    size_t line;
} furthest_index;

typedef struct obj_reader {
    input *in;
    mesh_source source;
    material_library library;
    ARRAY(source_corner) corners;
    uint64_t counts[INDEX_KINDS];
    furthest_index furthest[INDEX_KINDS];
    uint32_t material, smoothing;
    size_t painted; /* vertices that ZBrush comments have coloured */
    size_t short_face_line, free_form_line;
    /* It reads a chunk without knowing what came before, and so gives up at whatever depends on that. */
    bool blind;
} obj_reader;

/* statements.c */
bool read_obj_statement(obj_reader *obj, char *text);
/* chunks.c: reads the rest of the reader's input, on every core. */
bool read_obj_lines(obj_reader *obj);

#endif
