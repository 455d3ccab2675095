/* The XML of a package's parts, without what vendors add in namespaces of their own. */
#ifndef IMPORTER_THREE_MF_XML_H
#define IMPORTER_THREE_MF_XML_H

#include "formats/io/words.h"
#include "importer/zip.h"

typedef struct xml_reader xml_reader;

typedef struct xml_element {
    const char *name;        /* without its prefix */
    const char **attributes; /* a name, its value, and so on up to a NULL */
    size_t depth, line;      /* the root's depth is 1 */
    const xml_reader *reader;
} xml_element;

/* False, with the error set, stops the reading. */
typedef bool element_reader(void *context, const xml_element *element);
bool read_xml(zip_archive *archive, const char *part, element_reader *read, void *context);

/* An attribute that has no prefix. */
const char *text_or(const xml_element *element, const char *name, const char *fallback);
double number_or(const xml_element *element, const char *name, double fallback);
/* One that may have the prefix of a known namespace. */
const char *extension_text_or(const xml_element *element, const char *name, const char *fallback);
/* One with any prefix. */
const char *any_text_or(const xml_element *element, const char *name, const char *fallback);
bool is_known_namespace(const char *uri);

static inline bool next_value(const char **text, double *value) {
    *text += strspn(*text, " \t\r\n");
    return parse_number(text, ',', value);
}

#endif
