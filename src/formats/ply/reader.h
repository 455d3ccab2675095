/* The state of reading a PLY file. */
#ifndef FORMATS_PLY_READER_H
#define FORMATS_PLY_READER_H

#include "formats/model/support.h"
#include "formats/ply/header.h"

typedef ARRAY(double) number_list;

typedef struct ply_reader {
    input *in;
    ply_header header;
    mesh_source source;
    char *rest_of_line;
    bool has_face_colors;

    /* The row in hand. */
    const ply_element *element;
    uint64_t row;
    double value[PLY_ROLES];
    number_list indices, corner_uvs;
    ARRAY(source_corner) corners;
} ply_reader;

/* rows.c: reads the next row of the element in hand, and adds it to the source. */
bool ply_read_row(ply_reader *ply);
/* Reads the next row, and puts the number of each property that is no list at its place among the values. */
bool ply_read_numbers(ply_reader *ply, const uint8_t *places, double *values);
/* chunks.c: as ply_read_row, for all its rows, on every core. */
bool ply_read_rows(ply_reader *ply);
/* splats.c */
bool ply_holds_splats(const ply_header *header);
bool ply_read_splats(ply_reader *ply, rastra_mesh *mesh);

static inline void ply_free_row(ply_reader *ply) {
    free(ply->indices.items);
    free(ply->corner_uvs.items);
    free(ply->corners.items);
}

#endif
