/* Expat's attributes: a name, its value, and so on up to a NULL. Namespace prefixes are ignored. */
#ifndef IMPORTER_XML_ATTRIBUTES_H
#define IMPORTER_XML_ATTRIBUTES_H

#include "formats/io/words.h"

static inline const char *without_prefix(const char *name) {
    return strchr(name, ':') ? strchr(name, ':') + 1 : name;
}

static inline const char *text_or(const char **attributes, const char *name, const char *fallback) {
    for (; *attributes; attributes += 2)
        if (!strcmp(without_prefix(*attributes), name))
            return attributes[1];
    return fallback;
}

static inline bool next_value(const char **text, double *value) {
    *text += strspn(*text, " \t\r\n");
    return parse_number(text, ',', value);
}

static inline double number_or(const char **attributes, const char *name, double fallback) {
    const char *text = text_or(attributes, name, "");
    double value;
    return next_value(&text, &value) ? value : fallback;
}

#endif
