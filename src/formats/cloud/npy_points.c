/* A point cloud as NumPy saves it: a table with a row for each point, or an array of records with named
 * fields. */
#include "formats/cloud/cloud.h"
#include "formats/cloud/columns.h"
#include "formats/io/words.h"

#include <stdio.h>

typedef struct npy_column {
    number_form form;
    bool is_big_endian;
    size_t offset; /* in a row */
} npy_column;

typedef struct npy_reader {
    input *in;
    npy_column columns[MOST_FIELDS];
    size_t column_count, row_size;
    uint64_t row_count;
    bool is_by_columns;
    point_table table;
} npy_reader;

/* The text after a key of the header's dictionary. Empty if there is none. */
static const char *value_after(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

/* From a type such as "<f4". */
static bool add_column(npy_reader *npy, const char *type) {
    const npy_column made = {{(char)(type[0] && type[1] == 'b' ? 'u'
                                     : type[0]                 ? type[1]
                                                               : 0),
                              type[0] && type[1] ? strtoul(type + 2, NULL, 10) : 0},
                             *type == '>',
                             npy->row_size};
    const bool is_whole = made.form.type == 'i' || made.form.type == 'u';
    const bool has_size = made.form.size == 4 || made.form.size == 8 ||
                          (is_whole && (made.form.size == 1 || made.form.size == 2));
    if (!(is_whole || made.form.type == 'f') || !has_size)
        return FAIL_INPUT(npy->in, "the type '%.3s' is not read; save the points as float32 or float64",
                          type);
    if (npy->column_count == MOST_FIELDS)
        return FAIL_INPUT(npy->in, "this array has over %d columns, and is no list of points", MOST_FIELDS);
    npy->columns[npy->column_count++] = made;
    npy->row_size += made.form.size;
    return true;
}

/* Each field is ('name', 'type'). The names become the table's header. */
static bool add_named_columns(npy_reader *npy, const char *list) {
    char *header = npy->table.header;
    for (const char *at = list + strcspn(list, "(]"); *at == '('; at += strcspn(at, "(]")) {
        char name[32], type[8], after = 0;
        if (sscanf(at++, "('%31[^']', '%7[^']'%c", name, type, &after) != 3 || after != ')')
            return FAIL_INPUT(npy->in, "each field of a point must be one number");
        if (!add_column(npy, type))
            return false;
        snprintf(header + strlen(header), LONGEST_HEADER - strlen(header), "%s,", name);
    }
    return true;
}

/* A picture of points, with more than two axes, is read as one list. */
static bool read_shape(npy_reader *npy, const char *header) {
    const char *type = value_after(header, "descr");
    double sizes[2] = {1, 1}; /* all axes but the last, and that */
    size_t axes = 0;
    for (const char *at = value_after(header, "'shape'"); *at && *at != ')'; at++) {
        if (!is_digit(*at) || is_digit(at[-1]))
            continue;
        sizes[0] *= sizes[1];
        sizes[1] = (double)strtoull(at, NULL, 10);
        axes++;
    }

    const bool is_named = *type == '[';
    if (!is_named && (axes < 2 || sizes[1] < 3 || sizes[1] > MOST_FIELDS))
        return FAIL_INPUT(npy->in,
                          "this array is no list of points, which has the shape (N, 3), or up to %d columns",
                          MOST_FIELDS);
    for (size_t i = 0; !is_named && (double)i < sizes[1]; i++)
        if (!add_column(npy, type))
            return false;
    if (is_named && !add_named_columns(npy, type))
        return false;

    const double rows = is_named ? sizes[0] * sizes[1] : sizes[0];
    if (npy->column_count < 3 || rows * (double)npy->row_size > (double)input_remaining(npy->in))
        return FAIL_INPUT(npy->in, "the array has too few numbers; it may have been cut short");
    npy->row_count = (uint64_t)rows;
    npy->is_by_columns = !is_named && *value_after(header, "fortran_order") == 'T';
    return within_triangle_limit(npy->in, npy->row_count);
}

static bool read_header(npy_reader *npy) {
    char header[4096];
    const uint8_t *start = input_take(npy->in, 8);
    const size_t width = start && start[6] == 1 ? 2 : 4;
    const uint8_t *length = start ? input_take(npy->in, width) : NULL;
    const size_t size = length ? little_endian(length, width) : 0;
    const uint8_t *text = length && size < sizeof header ? input_take(npy->in, size) : NULL;
    if (!text)
        return FAIL_INPUT(npy->in, "this is not a whole NumPy file");
    snprintf(header, sizeof header, "%.*s", (int)size, (const char *)text);
    return read_shape(npy, header) && input_fetch_all(npy->in);
}

static double value_at(const npy_reader *npy, const npy_column *column, size_t row) {
    const size_t size = column->form.size;
    const char *at = npy->in->at + (npy->is_by_columns ? column->offset * (size_t)npy->row_count + row * size
                                                       : row * npy->row_size + column->offset);
    uint8_t bytes[8] = {0};
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)at[column->is_big_endian ? size - 1 - i : i];
    return decode_number(column->form, bytes);
}

bool read_npy_points(input *in, rastra_mesh *mesh) {
    npy_reader npy = {.in = in, .table = {.in = in, .mesh = mesh, .extension = "npy", .separator = ','}};
    bool ok = read_header(&npy);
    for (size_t i = 0; ok && i < npy.row_count; i++) {
        table_row row;
        row.count = row.numbers = npy.column_count;
        row.line = row.words = 0;
        for (size_t k = 0; k < npy.column_count; k++)
            row.value[k] = value_at(&npy, &npy.columns[k], i);
        ok = table_add_row(&npy.table, &row);
    }
    ok = ok && table_finish(&npy.table);
    table_free(&npy.table);
    return ok;
}
