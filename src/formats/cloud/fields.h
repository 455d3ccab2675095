/* Splits the lines of a table, as a scanner's program or a spreadsheet saves it. */
#ifndef FORMATS_CLOUD_FIELDS_H
#define FORMATS_CLOUD_FIELDS_H

#include <rastra.h>

enum { MOST_FIELDS = 64 };

typedef struct field {
    const char *start, *end; /* without quotes or blanks */
} field;

/* A separator of ' ' stands for any run of blanks. Returns how many fields there are, up to MOST_FIELDS. */
size_t split_fields(const char *line, char separator, field fields[MOST_FIELDS]);
/* With a decimal point or a decimal comma. False unless the whole field is a number. */
bool field_number(field from, char separator, double *value);
/* The separator that gives a line the most numbers, and how many that is. */
char best_separator(const char *line, size_t *numbers);

#endif
