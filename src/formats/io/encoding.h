/* Text as other systems save it. */
#ifndef FORMATS_IO_ENCODING_H
#define FORMATS_IO_ENCODING_H

#include <rastra.h>

enum { ENCODING_SAMPLE = 256 };

typedef struct wide_encoding {
    size_t unit; /* 2 for UTF-16, 4 for UTF-32, 0 for neither */
    bool big_endian;
} wide_encoding;

wide_encoding detect_wide_encoding(const uint8_t *bytes, size_t size);
/* These are NULL if memory ran out. The second takes any byte that is not UTF-8 as Windows-1252. */
char *wide_to_utf8(wide_encoding from, const uint8_t *bytes, size_t size, size_t *length);
char *legacy_to_utf8(const char *text, size_t size, size_t *length);

/* Reads a name in the code page of that number, from 0. False past the last; empty if it makes no sense. */
bool name_from_code_page(size_t number, const char *name, char *out, size_t size);
/* A form in which names agree whatever their letter case, accents and encoding. It is cut to fit. */
void fold_name(const char *name, char *out, size_t size);

#endif
