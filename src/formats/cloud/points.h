/* What the readers of point clouds share. */
#ifndef FORMATS_CLOUD_POINTS_H
#define FORMATS_CLOUD_POINTS_H

#include "formats/model/read_ahead.h"

/* The values of a point, in the order in which they are passed. */
enum { POINT_X = 0, POINT_NORMAL = 3, POINT_RED = 6, POINT_SCALAR = 9, POINT_VALUES = 10 };
enum { NO_COLUMN = -1 };

/* Which value a column of that name holds, or NO_COLUMN. */
int point_value_named(const char *name);
/* The unit of length at the end of a name, as in "x_mm" or "X (m)". NULL if there is none. */
const char *unit_in_name(const char *name);

/* How a number is stored: 'f', 'i' or 'u', in so many bytes with the lowest first. */
typedef struct number_form {
    char type;
    size_t size;
} number_form;
double decode_number(number_form form, const uint8_t *bytes);

typedef struct point_list {
    mesh_source source;
    bool has_normals, has_colors, has_scalars;
} point_list;

/* Passes over a point whose position is no number, which is how scanners mark a miss. */
bool add_point(const input *in, point_list *points, const double values[POINT_VALUES]);
bool add_chunk_of_points(const input *in, point_list *points, const chunk *ready);
/* Uses the points up. */
bool finish_points(input *in, point_list *points, rastra_mesh *mesh);

#endif
