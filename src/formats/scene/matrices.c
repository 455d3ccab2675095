/* Matrices in a scene file, which are written row by row. */
#include "formats/scene/reader.h"

bool read_rows(scene_reader *reader, const tree *from, const char *what, size_t rows, size_t columns,
               double *values) {
    if (!from)
        return true;
    if (from->kind != TREE_LIST || (from->count != rows && from->count != rows * columns))
        return FAIL_NODE(reader, from, "'%s' needs %zu rows of %zu numbers", what, rows, columns);
    if (from->count != rows)
        return read_numbers(reader, from, what, from->count, from->count, values);
    for (size_t row = 0; row < rows; row++)
        if (!read_numbers(reader, from->items[row], what, columns, columns, &values[row * columns]))
            return false;
    return true;
}

bool read_affine_matrix(scene_reader *reader, const tree *from, const char *what, rastra_matrix *into) {
    double values[16] = {[15] = 1};
    if (!read_rows(reader, from, what, from->count == 3 || from->count == 12 ? 3 : 4, 4, values))
        return false;
    if (values[12] != 0 || values[13] != 0 || values[14] != 0 || values[15] != 1)
        return FAIL_NODE(reader, from,
                         "the last row of '%s' must be 0, 0, 0, 1; write it row by row, with the translation "
                         "in the last column",
                         what);
    memcpy(into->m, values, sizeof values);
    return true;
}
