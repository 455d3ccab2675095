#include "formats/cloud/columns.h"

#include "formats/io/words.h"

#include <stdio.h>

static bool has_three(const point_table *table, int first) {
    const int *column = &table->column[first];
    return column[0] != NO_COLUMN && column[1] != NO_COLUMN && column[2] != NO_COLUMN;
}

static void forget_columns(point_table *table) {
    for (size_t i = 0; i < POINT_VALUES; i++)
        table->column[i] = NO_COLUMN;
}

static bool take_columns_from_header(point_table *table, char separator) {
    field fields[MOST_FIELDS];
    forget_columns(table);
    for (size_t i = split_fields(table->header, separator, fields); i-- > 0;) {
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)(fields[i].end - fields[i].start), fields[i].start);
        const int value = point_value_named(name);
        /* A word that is not a position's usual letter gives way to one that is. */
        const bool taken_by_letter =
            value != NO_COLUMN && table->column[value] != NO_COLUMN && name[1] &&
            fields[table->column[value]].end - fields[table->column[value]].start == 1;
        if (value == NO_COLUMN || taken_by_letter)
            continue;
        table->column[value] = (int)i;
        if (value == POINT_X)
            table->mesh->traits.unit = unit_in_name(name);
    }
    return has_three(table, POINT_X);
}

static bool is_unit_vector(const double *v) {
    const double square = v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
    return !(square > 0) || fabs(square - 1) < 0.02;
}

static bool is_whole_color(const double *v) {
    for (size_t i = 0; i < 3; i++)
        if (!(v[i] >= 0 && v[i] <= UINT16_MAX && v[i] == floor(v[i])))
            return false;
    return true;
}

static bool is_color(const double *v) {
    return is_whole_color(v) ||
           (min_double(min_double(v[0], v[1]), v[2]) >= 0 &&
            max_double(max_double(v[0], v[1]), v[2]) <= 255 && !isnan(v[0] + v[1] + v[2]));
}

/* Whether three columns from that one pass the test in all the sampled rows that have them. */
static bool holds_throughout(const point_table *table, size_t first, bool (*test)(const double *v)) {
    for (size_t i = 0; i < table->sample.count; i++)
        if (first + 3 <= table->sample.items[i].count && !test(&table->sample.items[i].value[first]))
            return false;
    return first + 3 <= table->sample.items[0].count;
}

static bool is_constant(const point_table *table, size_t column) {
    for (size_t i = 1; i < table->sample.count; i++)
        if (column < table->sample.items[i].count &&
            table->sample.items[i].value[column] != table->sample.items[0].value[column])
            return false;
    return true;
}

/* Surveyors put a point's name or number first, and pandas the row's. A grid's x counts up too, but there y
 * stands still. `has_gaps` is set if the numbers skip some, which makes it less sure. */
static bool starts_with_label(const point_table *table, bool *has_gaps) {
    enum { FEWEST_TO_TELL = 8 };
    const table_row *rows = table->sample.items;
    bool counts_up = rows[0].numbers > 3 && table->sample.count >= FEWEST_TO_TELL && !is_constant(table, 1);
    bool skips = false;
    for (size_t i = 1; counts_up && i < table->sample.count; i++) {
        const double step = rows[i].value[0] - rows[i - 1].value[0];
        counts_up = step >= 1 && step == floor(step);
        skips |= step > 1;
    }
    *has_gaps = counts_up && skips;
    return counts_up || rows[0].words & 1 || *table->header == table->separator;
}

static double largest_in(const point_table *table, size_t column) {
    double largest = 0;
    for (size_t i = 0; i < table->sample.count; i++)
        if (column < table->sample.items[i].count)
            largest = max_double(table->sample.items[i].value[column], largest);
    return largest;
}

static void take_three(point_table *table, int first_value, size_t first_column) {
    for (int i = 0; i < 3; i++)
        table->column[first_value + i] = (int)first_column + i;
}

/* Of four columns, PTS has the intensity first. Elsewhere a last one that never changes is alpha, and one
 * that stays small is a class. True if the choice could as well have been the other. */
static bool guess_color(point_table *table, size_t first, size_t end) {
    enum { MOST_CLASSES = 64 };
    const bool may_lead = end - first > 3 && holds_throughout(table, first + 1, is_whole_color);
    const bool may_trail = !is_word(table->extension, "pts") && !is_constant(table, first) &&
                           holds_throughout(table, first, is_whole_color);
    const bool ends_in_class =
        may_lead && largest_in(table, first + 3) < MOST_CLASSES && largest_in(table, first) >= MOST_CLASSES;
    if (may_lead && !(may_trail && (is_constant(table, end - 1) || ends_in_class))) {
        take_three(table, POINT_RED, first + 1);
        return may_trail && (largest_in(table, first) > 255) == (largest_in(table, first + 3) > 255);
    }
    if (holds_throughout(table, first, is_color))
        take_three(table, POINT_RED, first);
    return false;
}

/* After the position come a normal, a colour and an intensity, in any order. */
static bool guess_columns(point_table *table) {
    bool is_unsure;
    size_t first = starts_with_label(table, &is_unsure), end = table->sample.items[0].count;
    forget_columns(table);
    take_three(table, POINT_X, first);
    first += 3;
    const size_t normal_places[] = {first, end - 3};
    for (size_t i = 0; i < 2 && end >= first + 3 && !is_word(table->extension, "xyzrgb"); i++) {
        if (!holds_throughout(table, normal_places[i], is_unit_vector) ||
            (end - first == 4 && holds_throughout(table, normal_places[i], is_whole_color)))
            continue;
        take_three(table, POINT_NORMAL, normal_places[i]);
        *(i ? &end : &first) = i ? end - 3 : first + 3;
        break;
    }
    if (end >= first + 3)
        is_unsure |= guess_color(table, first, end);

    char colors[48] = "";
    if (has_three(table, POINT_RED))
        snprintf(colors, sizeof colors, ", and the colour to start in column %d",
                 table->column[POINT_RED] + 1);
    return !is_unsure || loader_warn(table->in->load, table->in->name, 0,
                                     "x, y and z are taken to start in column %d%s; a header such as "
                                     "'id,x,y,z,r,g,b' would settle it",
                                     table->column[POINT_X] + 1, colors);
}

static bool is_taken(const point_table *table, size_t column) {
    for (size_t i = 0; i < POINT_SCALAR; i++)
        if (table->column[i] == (int)column && has_three(table, (int)(i - i % 3)))
            return true;
    return false;
}

/* A column with no name goes by its number, from 1. */
static bool offer_other_columns(point_table *table, char separator) {
    field names[MOST_FIELDS];
    const table_row *first = table->sample.items;
    const size_t named = split_fields(table->header, separator, names) == first->count ? first->count : 0;
    for (size_t i = 0; i < first->count; i++) {
        char name[64];
        bool chosen = false;
        snprintf(name, sizeof name, "column%zu", i + 1);
        if (i < named && names[i].end > names[i].start)
            snprintf(name, sizeof name, "%.*s", (int)(names[i].end - names[i].start), names[i].start);
        if (!is_taken(table, i) && !(first->words >> i & 1) &&
            !offer_scalars(table->in, table->mesh, name, &chosen))
            return false;
        table->column[POINT_SCALAR] = chosen ? (int)i : table->column[POINT_SCALAR];
    }
    return true;
}

static bool add_row(point_table *table, const table_row *row) {
    double values[POINT_VALUES];
    for (size_t i = 0; i < POINT_VALUES; i++) {
        const size_t column = (size_t)table->column[i];
        if (i < POINT_NORMAL && (column >= row->count || row->words >> column & 1))
            return FAIL_AT(table->in->load->error, RASTRA_ERROR_FORMAT, table->in->name, row->line,
                           "a point needs a number for %c in column %zu", "xyz"[i], column + 1);
        const double missing = i < POINT_RED ? 0 : i < POINT_SCALAR ? MISSING_COLOR : NAN;
        values[i] = column < row->count ? row->value[column] : missing;
    }
    return add_point(table->in, &table->points, values);
}

/* Chooses the columns, and adds the rows that were held back for that. */
static bool settle_columns(point_table *table) {
    const char *separator = (const char[]){table->separator, ',', ' ', '\0'};
    while (*separator && !take_columns_from_header(table, *separator))
        separator++;
    if ((!*separator && !guess_columns(table)) ||
        !offer_other_columns(table, *(*separator ? separator : &table->separator)))
        return false;

    table->is_settled = true;
    table->points.has_normals = has_three(table, POINT_NORMAL);
    table->points.has_colors = has_three(table, POINT_RED);
    table->points.has_scalars = table->column[POINT_SCALAR] != NO_COLUMN;
    for (size_t i = 0; i < table->sample.count; i++)
        if (!add_row(table, &table->sample.items[i]))
            return false;
    return true;
}

bool table_add_row(point_table *table, const table_row *row) {
    if (table->is_settled)
        return add_row(table, row);
    return allocated(table->in->load, ARRAY_PUSH(&table->sample, *row)) &&
           (table->sample.count < SAMPLE_ROWS || settle_columns(table));
}

bool table_finish(point_table *table) {
    return (table->is_settled || !table->sample.count || settle_columns(table)) &&
           finish_points(table->in, &table->points, table->mesh);
}

void table_free(point_table *table) {
    source_free(&table->points.source);
    free(table->sample.items);
}
