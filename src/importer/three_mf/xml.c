/* Prefixes are resolved here and not by Expat, which would refuse the files that forget to declare one. */
#include "importer/three_mf/xml.h"

#include <expat.h>

typedef struct prefix_binding {
    const char *prefix; /* empty for the default namespace */
    size_t depth;
    bool foreign;
} prefix_binding;

/* Each name is looked up among the bindings, so their number bounds the time. */
enum { MOST_BINDINGS = 256 };

struct xml_reader {
    importer *work;
    const char *part;
    XML_Parser parser;
    element_reader *read;
    void *context;
    prefix_binding bindings[MOST_BINDINGS];
    size_t binding_count;
    arena prefixes;
    size_t depth, foreign_depth; /* the latter is 0 outside a foreign element */
};

/* The slice extension has vertices of its own, which only repeat the mesh for a printer. */
bool is_known_namespace(const char *uri) {
    return !*uri ||
           (!strstr(uri, "/slice/") && (strstr(uri, "/3dmanufacturing/") || strstr(uri, "3mf.io/") ||
                                        strstr(uri, "openxmlformats.org/") || strstr(uri, "slic3r.org/")));
}

static const char *local_name(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

static bool is_foreign(const xml_reader *reader, const char *name) {
    const char *colon = strchr(name, ':');
    const size_t length = colon ? (size_t)(colon - name) : 0;
    for (size_t i = reader->binding_count; i-- > 0;) {
        const prefix_binding *binding = &reader->bindings[i];
        if (!strncmp(binding->prefix, name, length) && !binding->prefix[length])
            return binding->foreign;
    }
    return false;
}

/* Whatever default namespace the root names is the part's own. */
static bool bind_prefixes(xml_reader *reader, const char **attributes) {
    for (; *attributes; attributes += 2) {
        const char *name = attributes[0];
        if (strncmp(name, "xmlns", 5) != 0 || (name[5] ? name[5] != ':' : reader->depth == 1))
            continue;
        if (reader->binding_count == MOST_BINDINGS)
            return FAIL_INPUT(&reader->work->model, "%s declares over %d namespaces", reader->part,
                              MOST_BINDINGS);
        const char *prefix = name[5] ? name + 6 : "";
        prefix = arena_copy_text(&reader->prefixes, prefix, strlen(prefix));
        if (!allocated(&reader->work->load, prefix))
            return false;
        reader->bindings[reader->binding_count++] =
            (prefix_binding){prefix, reader->depth, !is_known_namespace(attributes[1])};
    }
    return true;
}

static bool enter_element(xml_reader *reader, const char *name, const char **attributes) {
    reader->depth++;
    if (reader->foreign_depth)
        return true;
    if (!bind_prefixes(reader, attributes))
        return false;
    if (reader->depth > 1 && is_foreign(reader, name)) {
        reader->foreign_depth = reader->depth;
        return true;
    }
    return reader->read(reader->context, &(xml_element){local_name(name), attributes, reader->depth,
                                                        XML_GetCurrentLineNumber(reader->parser), reader});
}

static void on_start(void *context, const char *name, const char **attributes) {
    xml_reader *reader = context;
    if (!enter_element(reader, name, attributes))
        XML_StopParser(reader->parser, XML_FALSE);
}

static void on_end(void *context, const char *name) {
    (void)name;
    xml_reader *reader = context;
    while (reader->binding_count && reader->bindings[reader->binding_count - 1].depth == reader->depth)
        reader->binding_count--;
    if (reader->foreign_depth == reader->depth)
        reader->foreign_depth = 0;
    reader->depth--;
}

static bool parse_chunk(void *context, const char *chunk, size_t size) {
    xml_reader *reader = context;
    if (XML_Parse(reader->parser, chunk, (int)size, !size) == XML_STATUS_OK)
        return true;
    const enum XML_Error cause = XML_GetErrorCode(reader->parser);
    return cause != XML_ERROR_ABORTED && /* a handler that stops it has set the error */
           FAIL_INPUT(&reader->work->model, "%s:%lu: %s", reader->part,
                      XML_GetCurrentLineNumber(reader->parser), XML_ErrorString(cause));
}

bool read_xml(zip_archive *archive, const char *part, element_reader *read, void *context) {
    xml_reader reader = {.work = archive->work,
                         .part = part,
                         .parser = XML_ParserCreate(NULL),
                         .read = read,
                         .context = context};
    if (!allocated(&archive->work->load, reader.parser))
        return false;
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    const bool ok = stream_member(archive, part, parse_chunk, &reader);
    XML_ParserFree(reader.parser);
    arena_free(&reader.prefixes);
    return ok;
}

const char *text_or(const xml_element *element, const char *name, const char *fallback) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (!strcmp(pair[0], name))
            return pair[1];
    return fallback;
}

double number_or(const xml_element *element, const char *name, double fallback) {
    const char *text = text_or(element, name, "");
    double value;
    return next_value(&text, &value) ? value : fallback;
}

const char *extension_text_or(const xml_element *element, const char *name, const char *fallback) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (!strcmp(local_name(pair[0]), name) && !is_foreign(element->reader, pair[0]))
            return pair[1];
    return fallback;
}

const char *any_text_or(const xml_element *element, const char *name, const char *fallback) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (!strcmp(local_name(pair[0]), name))
            return pair[1];
    return fallback;
}
