/* Point clouds as text, a point to a line: XYZ, PTS and CSV. */
#include "formats/cloud/cloud.h"
#include "formats/cloud/columns.h"
#include "formats/io/words.h"

#include <stdio.h>

static bool is_comment(const char *line) {
    return strchr("#%/!", line[strspn(line, " \t\"")]);
}

static void parse_row(const point_table *table, const char *line, table_row *row) {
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

/* pandas names columns that have no names 0, 1, 2 and so on, after an empty name for its index. */
static bool is_numbered_header(const char *line) {
    line += *line == ',';
    return !strncmp(line, "0,1,2", 5) && !strchr(line, '.') && (!line[5] || !strncmp(line + 5, ",3", 2));
}

static const char *find_first_row(point_table *table) {
    for (char *line; (line = input_line(table->in, PLAIN_LINES));) {
        size_t numbers = 0;
        table->separator = best_separator(line, &numbers);
        if (*line == ',' && is_numbered_header(line))
            strcpy(table->header, ",");
        else if (numbers >= 3 && !is_comment(line))
            return line;
        if (!numbers && *skip_blanks(line))
            snprintf(table->header, sizeof table->header, "%s", line + strspn(line, "#%/! "));
    }
    return NULL;
}

/* Files that were joined repeat their header. */
static bool pass_over(point_table *table, const char *line, const table_row *row) {
    if (!row->words || table->warned_of_words || is_comment(line) ||
        strstr(line, *table->header ? table->header : "\n"))
        return true;
    table->warned_of_words = true;
    return loader_warn(table->in->load, table->in->name, row->line, "this line is no point, and is left out");
}

static bool read_line(point_table *table, const char *line) {
    table_row row;
    parse_row(table, line, &row);
    if (!is_point(&row) || is_comment(line))
        return pass_over(table, line, &row);
    return table_add_row(table, &row);
}

static bool read_sample(point_table *table) {
    input *in = table->in;
    const char *line = find_first_row(table);
    if (!line)
        return in->line = 0, FAIL_INPUT(in, "no line has the three numbers of a point");

    const bool may_be_header = is_numbered_header(line);
    bool ok = read_line(table, line);
    while (ok && !table->is_settled && (line = input_line(in, PLAIN_LINES))) {
        if (may_be_header && in->line == 2 && strchr(line, '.'))
            table->sample.count = 0;
        ok = read_line(table, line);
    }
    return ok;
}

static bool read_blind(const void *reader, input *in, chunk *into) {
    point_table own = *(const point_table *)reader;
    own.in = in;
    own.points.source = into->source;
    bool ok = true;
    for (const char *line; ok && (line = input_line(in, PLAIN_LINES));)
        ok = read_line(&own, line);
    into->source = own.points.source;
    return ok;
}

static bool take_over(void *reader, chunk *ready) {
    point_table *table = reader;
    return add_chunk_of_points(table->in, &table->points, ready);
}

static bool read_rest(point_table *table) {
    static const chunk_format format = {.read_blind = read_blind, .take_over = take_over};
    read_ahead ahead = {.format = &format, .reader = table, .in = table->in};
    bool ok = true;
    for (const char *line; ok && (ok = take_chunks(&ahead)) && (line = input_line(table->in, PLAIN_LINES));)
        ok = read_line(table, line);
    read_ahead_free(&ahead);
    return ok;
}

bool read_point_table(input *in, const char *extension, rastra_mesh *mesh) {
    point_table table = {.in = in, .mesh = mesh, .extension = extension};
    const bool ok = read_sample(&table) && !in->failed && read_rest(&table) && table_finish(&table);
    table_free(&table);
    return ok;
}
