/* A point cloud as a table, a point to a row. No specification says which column is which. A header does if
 * there is one, and otherwise the first rows are examined. */
#ifndef FORMATS_CLOUD_COLUMNS_H
#define FORMATS_CLOUD_COLUMNS_H

#include "formats/cloud/fields.h"
#include "formats/cloud/points.h"

enum { SAMPLE_ROWS = 256, LONGEST_HEADER = 2048 };

typedef struct table_row {
    double value[MOST_FIELDS]; /* NAN where there is no number */
    size_t count, numbers, line;
    uint64_t words; /* a bit for each field that is neither a number nor empty */
} table_row;

typedef struct point_table {
    input *in;
    rastra_mesh *mesh;
    const char *extension;
    point_list points;
    char separator;
    char header[LONGEST_HEADER]; /* the last line of words before the numbers */
    int column[POINT_VALUES];
    ARRAY(table_row) sample;
    bool is_settled; /* the columns are chosen */
    bool warned_of_words;
} point_table;

bool table_add_row(point_table *table, const table_row *row);
/* Adds the points to the mesh. */
bool table_finish(point_table *table);
void table_free(point_table *table);

#endif
