#include "formats/cloud/fields.h"

#include "formats/io/words.h"

static bool is_padding(char c, char separator) {
    return is_blank(c) && (c != separator || separator == ' ');
}

static bool ends_field(char c, char separator) {
    return !c || c == separator || (separator == ' ' && is_blank(c));
}

size_t split_fields(const char *line, char separator, field fields[MOST_FIELDS]) {
    size_t count = 0;
    for (const char *at = line; count < MOST_FIELDS; at += *at != '\0') {
        while (is_padding(*at, separator))
            at++;
        if (!*at)
            break;
        const char *closing_quote = *at == '"' ? strchr(at + 1, '"') : NULL;
        field *made = &fields[count++];
        made->start = at + (closing_quote != NULL);
        at = closing_quote ? closing_quote : at;
        while (!ends_field(*at, separator))
            at++;
        made->end = closing_quote ? closing_quote : at;
        while (made->end > made->start && is_blank(made->end[-1]))
            made->end--;
    }
    return count;
}

bool field_number(field from, char separator, double *value) {
    const bool comma_ends_it = separator == ',' && *from.end != '"';
    const char *at = from.start;
    return parse_number(&at, comma_ends_it ? '.' : ',', value) &&
           at + (at < from.end && *at == ',') == from.end;
}

char best_separator(const char *line, size_t *numbers) {
    char best = ' ';
    *numbers = 0;
    /* The comma comes last, since with as many numbers either way it is a decimal mark. Tabs in a row only
     * line the columns up. */
    for (const char *each = strstr(line, "\t\t") ? ";| ," : ";|\t ,"; *each; each++) {
        field fields[MOST_FIELDS];
        size_t found = 0;
        double value;
        for (size_t i = split_fields(line, *each, fields); i-- > 0;)
            found += field_number(fields[i], *each, &value);
        if (found > *numbers) {
            best = *each;
            *numbers = found;
        }
    }
    return best;
}
