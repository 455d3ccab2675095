/* Point clouds as text, a point to a line: XYZ, PTS and CSV. No specification says which column is which. A
 * header row does if there is one, and otherwise the first rows are examined. */
#include "formats/cloud/cloud.h"
#include "formats/cloud/fields.h"
#include "formats/cloud/points.h"
#include "formats/io/words.h"

#include <stdio.h>

enum { SAMPLE_ROWS = 256, LONGEST_HEADER = 2048 };

typedef struct table_row {
    double value[MOST_FIELDS]; /* NAN where there is no number */
    size_t count, numbers, line;
    uint64_t words; /* a bit for each field that is neither a number nor empty */
} table_row;

typedef struct table_reader {
    input *in;
    point_list points;
    char separator;
    char header[LONGEST_HEADER]; /* the last line of words before the numbers */
    int column[POINT_VALUES];
    ARRAY(table_row) sample;
    bool warned_of_words;
} table_reader;

static bool is_comment(const char *line) {
    return strchr("#%/!", line[strspn(line, " \t\"")]);
}

static void parse_row(const table_reader *table, const char *line, table_row *row) {
    field fields[MOST_FIELDS];
    row->count = split_fields(line, table->separator, fields);
    row->line = table->in->line;
    row->numbers = row->words = 0;
    for (size_t i = 0; i < row->count; i++) {
        const bool is_number = field_number(fields[i], table->separator, &row->value[i]);
        row->numbers += is_number;
        row->words |= (uint64_t)(!is_number && fields[i].start != fields[i].end) << i;
        if (!is_number)
            row->value[i] = NAN;
    }
}

/* PTS has the count of points on a line before each scan. */
static bool is_point(const table_row *row) {
    return row->numbers > 1;
}

static const char *find_first_row(table_reader *table) {
    for (char *line; (line = input_line(table->in, PLAIN_LINES));) {
        size_t numbers = 0;
        table->separator = best_separator(line, &numbers);
        if (numbers >= 3 && !is_comment(line))
            return line;
        if (!numbers && *skip_blanks(line))
            snprintf(table->header, sizeof table->header, "%s", line + strspn(line, "#%/! "));
    }
    return NULL;
}

static bool has_three(const table_reader *table, int first) {
    const int *column = &table->column[first];
    return column[0] != NO_COLUMN && column[1] != NO_COLUMN && column[2] != NO_COLUMN;
}

static bool take_columns_from_header(table_reader *table, char separator) {
    field fields[MOST_FIELDS];
    for (size_t i = 0; i < POINT_VALUES; i++)
        table->column[i] = NO_COLUMN;
    for (size_t i = split_fields(table->header, separator, fields); i-- > 0;) {
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)(fields[i].end - fields[i].start), fields[i].start);
        const int value = point_value_named(name);
        /* A word that is not a position's usual letter gives way to one that is. */
        const bool taken_by_letter =
            value != NO_COLUMN && table->column[value] != NO_COLUMN && name[1] &&
            fields[table->column[value]].end - fields[table->column[value]].start == 1;
        if (value != NO_COLUMN && !taken_by_letter)
            table->column[value] = (int)i;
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
static bool holds_throughout(const table_reader *table, size_t first, bool (*test)(const double *v)) {
    for (size_t i = 0; i < table->sample.count; i++)
        if (first + 3 <= table->sample.items[i].count && !test(&table->sample.items[i].value[first]))
            return false;
    return first + 3 <= table->sample.items[0].count;
}

static bool is_constant(const table_reader *table, size_t column) {
    for (size_t i = 1; i < table->sample.count; i++)
        if (column < table->sample.items[i].count &&
            table->sample.items[i].value[column] != table->sample.items[0].value[column])
            return false;
    return true;
}

/* Surveyors put a point's name or number first. A grid's x counts up too, but there y stands still. */
static bool starts_with_label(const table_reader *table) {
    enum { FEWEST_TO_TELL = 8 };
    const table_row *rows = table->sample.items;
    bool counts_up = rows[0].numbers > 3 && table->sample.count >= FEWEST_TO_TELL && !is_constant(table, 1);
    for (size_t i = 1; counts_up && i < table->sample.count; i++)
        counts_up = rows[i].value[0] == rows[i - 1].value[0] + 1;
    return counts_up || rows[0].words & 1;
}

static void take_three(table_reader *table, int first_value, size_t first_column) {
    for (int i = 0; i < 3; i++)
        table->column[first_value + i] = (int)first_column + i;
}

/* After the position come a normal, a colour and an intensity, in any order. */
static void guess_columns(table_reader *table, const char *extension) {
    size_t first = starts_with_label(table), end = table->sample.items[0].count;
    take_three(table, POINT_X, first);
    first += 3;
    const size_t normal_places[] = {first, end - 3};
    for (size_t i = 0; i < 2 && end >= first + 3 && !is_word(extension, "xyzrgb"); i++) {
        if (!holds_throughout(table, normal_places[i], is_unit_vector) ||
            (end - first == 4 && holds_throughout(table, normal_places[i], is_whole_color)))
            continue;
        take_three(table, POINT_NORMAL, normal_places[i]);
        *(i ? &end : &first) = i ? end - 3 : first + 3;
        break;
    }
    if (end < first + 3)
        return;
    /* Of four columns, PTS has the intensity first. Elsewhere a last one that never changes is alpha. */
    const bool may_lead = end - first > 3 && holds_throughout(table, first + 1, is_whole_color);
    const bool ends_in_alpha = !is_word(extension, "pts") && is_constant(table, end - 1) &&
                               !is_constant(table, first) && holds_throughout(table, first, is_whole_color);
    if (may_lead && !ends_in_alpha)
        take_three(table, POINT_RED, first + 1);
    else if (holds_throughout(table, first, is_color))
        take_three(table, POINT_RED, first);
}

static bool add_row(table_reader *table, const table_row *row) {
    double values[POINT_VALUES];
    for (size_t i = 0; i < POINT_VALUES; i++) {
        const size_t column = (size_t)table->column[i];
        if (i < POINT_NORMAL && (column >= row->count || row->words >> column & 1))
            return FAIL_AT(table->in->load->error, RASTRA_ERROR_FORMAT, table->in->name, row->line,
                           "a point needs a number for %c in column %zu", "xyz"[i], column + 1);
        values[i] = column < row->count ? row->value[column] : i < POINT_RED ? 0 : MISSING_COLOR;
    }
    return add_point(table->in, &table->points, values);
}

/* Chooses the columns, and adds the rows that were held back for that. */
static bool settle_columns(table_reader *table, const char *extension) {
    if (!take_columns_from_header(table, table->separator) && !take_columns_from_header(table, ',') &&
        !take_columns_from_header(table, ' ')) {
        for (size_t i = 0; i < POINT_VALUES; i++)
            table->column[i] = NO_COLUMN;
        guess_columns(table, extension);
    }
    table->points.has_normals = has_three(table, POINT_NORMAL);
    table->points.has_colors = has_three(table, POINT_RED);
    for (size_t i = 0; i < table->sample.count; i++)
        if (!add_row(table, &table->sample.items[i]))
            return false;
    return true;
}

/* Files that were joined repeat their header. */
static bool pass_over(table_reader *table, const char *line, const table_row *row) {
    if (!row->words || table->warned_of_words || is_comment(line) ||
        strstr(line, *table->header ? table->header : "\n"))
        return true;
    table->warned_of_words = true;
    return loader_warn(table->in->load, table->in->name, row->line, "this line is no point, and is left out");
}

static bool read_line(table_reader *table, const char *line) {
    table_row row;
    parse_row(table, line, &row);
    if (!is_point(&row) || is_comment(line))
        return pass_over(table, line, &row);
    return table->sample.count == SAMPLE_ROWS ? add_row(table, &row)
                                              : allocated(table->in->load, ARRAY_PUSH(&table->sample, row));
}

static bool read_sample(table_reader *table, const char *extension) {
    input *in = table->in;
    const char *line = find_first_row(table);
    if (!line)
        return in->line = 0, FAIL_INPUT(in, "no line has the three numbers of a point");
    bool ok = read_line(table, line);
    while (ok && table->sample.count < SAMPLE_ROWS && (line = input_line(in, PLAIN_LINES)))
        ok = read_line(table, line);
    return ok && (!table->sample.count || settle_columns(table, extension));
}

static bool read_blind(const void *reader, input *in, chunk *into) {
    table_reader own = *(const table_reader *)reader;
    own.in = in;
    own.points.source = into->source;
    bool ok = true;
    for (const char *line; ok && (line = input_line(in, PLAIN_LINES));)
        ok = read_line(&own, line);
    into->source = own.points.source;
    return ok;
}

static bool take_over(void *reader, chunk *ready) {
    table_reader *table = reader;
    return add_chunk_of_points(table->in, &table->points, ready);
}

static bool read_rest(table_reader *table) {
    static const chunk_format format = {.read_blind = read_blind, .take_over = take_over};
    read_ahead ahead = {.format = &format, .reader = table, .in = table->in};
    bool ok = true;
    for (const char *line; ok && (ok = take_chunks(&ahead)) && (line = input_line(table->in, PLAIN_LINES));)
        ok = read_line(table, line);
    read_ahead_free(&ahead);
    return ok;
}

bool read_point_table(input *in, const char *extension, rastra_mesh *mesh) {
    table_reader table = {.in = in};
    const bool ok = read_sample(&table, extension) && !in->failed && read_rest(&table) &&
                    finish_points(in, &table.points, mesh);
    source_free(&table.points.source);
    free(table.sample.items);
    return ok;
}
