#include "formats/scene/tree.h"

#include "base/name_table.h"
#include "base/unicode.h"
#include "formats/io/encoding.h"
#include "formats/io/words.h"

#include <yaml.h>

typedef struct builder {
    input *in;
    const char *text;
    arena *storage;
    yaml_parser_t parser;
    ARRAY(const tree *) stack; /* the items of the collections that are open */
    ARRAY(const tree *) anchored;
    name_table anchors;
    uint64_t expanded;
} builder;

bool tree_is_null(const tree *value) {
    return value->kind == TREE_SCALAR && (!*value->text || word_number(value->text, "~|null") >= 0);
}

static const tree *find_among(const tree *const *items, size_t count, const char *key) {
    for (size_t i = 0; i + 1 < count; i += 2)
        if (equal_ignoring_case(items[i]->text, key))
            return items[i + 1];
    return NULL;
}

const tree *tree_find(const tree *mapping, const char *key) {
    const tree *value =
        mapping && mapping->kind == TREE_MAPPING ? find_among(mapping->items, mapping->count, key) : NULL;
    return value && !tree_is_null(value) ? value : NULL;
}

/* libyaml places a fault of the encoding by its byte, and any other by its line. */
static size_t line_of_problem(const builder *work) {
    if (work->parser.error != YAML_READER_ERROR)
        return work->parser.problem_mark.line + 1;
    size_t line = 1;
    for (size_t i = 0; i < work->parser.problem_offset && work->text[i]; i++)
        line += work->text[i] == '\n' || (work->text[i] == '\r' && work->text[i + 1] != '\n');
    return line;
}

static const char *advice_on_line(const char *text, size_t line) {
    for (; line > 1 && *text; line--) {
        text += strcspn(text, "\r\n");
        text += !strncmp(text, "\r\n", 2) ? 2 : *text != '\0';
    }
    text += strspn(text, " ");
    if (!strncmp(text, "```", 3))
        return "this line is a Markdown fence; remove it and the one at the end";
    return *text == '\t' ? "this line is indented with a tab; indent with spaces, not tabs" : NULL;
}

static bool next_event(builder *work, yaml_event_t *event) {
    const yaml_parser_t *parser = &work->parser;
    if (yaml_parser_parse(&work->parser, event)) {
        work->in->line = event->start_mark.line + 1;
        return true;
    }
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return FAIL_MEMORY(work->in->load->error);
    work->in->line = line_of_problem(work);
    const char *advice = advice_on_line(work->text, work->in->line);
    if (advice)
        return FAIL_INPUT(work->in, "%s", advice);
    if (strstr(parser->problem, "cannot start any token"))
        return FAIL_INPUT(work->in, "a value cannot start with @, %% or `; put it in quotes");
    if (!parser->context)
        return FAIL_INPUT(work->in, "%s", parser->problem);
    return FAIL_INPUT(work->in, "%s, %s from line %zu", parser->problem, parser->context,
                      parser->context_mark.line + 1);
}

static bool fail_nesting(const builder *work) {
    return FAIL_LIMIT(work->in->load, work->in->name, work->in->line, "the nesting is too deep", nesting);
}

static bool push_alias(builder *work, const char *name, size_t depth) {
    loader *load = work->in->load;
    const size_t number = name_table_find(&work->anchors, name);
    if (number >= work->anchored.count)
        return FAIL_INPUT(work->in, "no anchor '%.100s' comes before this alias", name);
    const tree *named = work->anchored.items[number];
    work->expanded += named->weight;
    if (work->expanded > load->options.limits.alias_expansion)
        return FAIL_LIMIT(load, work->in->name, work->in->line, "the aliases expand too far",
                          alias_expansion);
    return (depth + named->height <= load->options.limits.nesting || fail_nesting(work)) &&
           allocated(load, ARRAY_PUSH(&work->stack, named));
}

/* Adds those keys of another mapping that the one on the stack lacks. */
static bool merge_from(builder *work, size_t first, const tree *other) {
    enum { MOST_ITEMS = 2000 }; /* as the search is quadratic */
    if (other->kind != TREE_MAPPING || other->count > MOST_ITEMS)
        return FAIL_INPUT(work->in, "'<<' needs a mapping of up to %d keys, or a list of those",
                          MOST_ITEMS / 2);
    for (size_t i = 0; i < other->count; i += 2)
        if (!find_among(work->stack.items + first, work->stack.count - first, other->items[i]->text) &&
            !(ARRAY_PUSH(&work->stack, other->items[i]) && ARRAY_PUSH(&work->stack, other->items[i + 1])))
            return FAIL_MEMORY(work->in->load->error);
    return true;
}

static bool apply_merge_key(builder *work, size_t first) {
    for (size_t i = first; i + 1 < work->stack.count; i += 2) {
        if (strcmp(work->stack.items[i]->text, "<<") != 0)
            continue;
        const tree *from = work->stack.items[i + 1];
        work->stack.count -= 2;
        memmove(&work->stack.items[i], &work->stack.items[i + 2],
                (work->stack.count - i) * sizeof(const tree *));
        for (size_t k = 0; from->kind == TREE_LIST && k < from->count; k++)
            if (!merge_from(work, first, from->items[k]))
                return false;
        return from->kind == TREE_LIST || merge_from(work, first, from);
    }
    return true;
}

static bool push_node(builder *work, const yaml_event_t *event, size_t depth);

static bool fill_collection(builder *work, tree *made, size_t depth) {
    if (depth >= work->in->load->options.limits.nesting)
        return fail_nesting(work);
    const size_t first = work->stack.count;
    for (bool open = true; open;) {
        yaml_event_t event;
        if (!next_event(work, &event))
            return false;
        open = event.type != YAML_SEQUENCE_END_EVENT && event.type != YAML_MAPPING_END_EVENT;
        const bool ok = !open || push_node(work, &event, depth + 1);
        yaml_event_delete(&event);
        if (!ok)
            return false;
    }
    if (made->kind == TREE_MAPPING && !apply_merge_key(work, first))
        return false;
    made->count = work->stack.count - first;
    const tree **items = arena_allocate(work->storage, made->count * sizeof(const tree *));
    made->items = items;
    made->height = 1;
    for (size_t i = 0; items && i < made->count; i++) {
        items[i] = work->stack.items[first + i];
        made->weight += items[i]->weight;
        if (items[i]->height >= made->height)
            made->height = items[i]->height + 1;
    }
    work->stack.count = first;
    return allocated(work->in->load, items);
}

static bool push_node(builder *work, const yaml_event_t *event, size_t depth) {
    if (event->type == YAML_ALIAS_EVENT)
        return push_alias(work, (const char *)event->data.alias.anchor, depth);
    const bool scalar = event->type == YAML_SCALAR_EVENT, list = event->type == YAML_SEQUENCE_START_EVENT;
    tree *made = arena_allocate(work->storage, sizeof *made);
    const char *text = scalar ? arena_copy_text(work->storage, (const char *)event->data.scalar.value,
                                                event->data.scalar.length)
                              : "";
    if (!made || !text || !(scalar || list || event->type == YAML_MAPPING_START_EVENT))
        return FAIL_MEMORY(work->in->load->error);
    *made = (tree){.kind = scalar ? TREE_SCALAR
                           : list ? TREE_LIST
                                  : TREE_MAPPING,
                   .line = work->in->line,
                   .is_literal = scalar && event->data.scalar.style == YAML_LITERAL_SCALAR_STYLE,
                   .weight = 1,
                   .text = text};
    if (!scalar && !fill_collection(work, made, depth))
        return false;
    const char *anchor = (const char *)(scalar ? event->data.scalar.anchor
                                        : list ? event->data.sequence_start.anchor
                                               : event->data.mapping_start.anchor);
    return allocated(work->in->load,
                     ARRAY_PUSH(&work->stack, made) &&
                         (!anchor || (name_table_set(&work->anchors, anchor, work->anchored.count) &&
                                      ARRAY_PUSH(&work->anchored, made))));
}

static bool read_documents(builder *work) {
    for (yaml_event_type_t type = YAML_STREAM_START_EVENT; type != YAML_STREAM_END_EVENT;) {
        yaml_event_t event;
        if (!next_event(work, &event))
            return false;
        type = event.type;
        const bool is_node = type == YAML_NO_EVENT || type >= YAML_ALIAS_EVENT;
        const bool ok = !is_node || push_node(work, &event, 0);
        yaml_event_delete(&event);
        if (!ok)
            return false;
        if (is_node && work->stack.count > 1 && !tree_is_null(work->stack.items[work->stack.count - 1]))
            return FAIL_INPUT(work->in, "a scene file holds one YAML document");
    }
    return work->stack.count || FAIL_INPUT(work->in, "the file has no scene in it");
}

/* The UTF-16 unit of an escape such as \ud83d, or 0. */
static uint32_t escaped_unit(const char *at) {
    uint32_t unit = 0;
    for (size_t i = 2; i < 6 && at[0] == '\\' && at[1] == 'u'; i++) {
        if (hex_digit(at[i]) < 0)
            return 0;
        unit = 16 * unit + (uint32_t)hex_digit(at[i]);
    }
    return unit;
}

/* JSON writes a character beyond U+FFFF as two surrogates, which YAML refuses. Returns the new size. */
static size_t join_surrogates(char *text, size_t size) {
    size_t kept = 0;
    for (size_t i = 0; i < size;) {
        const bool is_pair = text[i] == '\\' && escaped_unit(text + i) >> 10 == 0x36 &&
                             escaped_unit(text + i + 6) >> 10 == 0x37;
        if (is_pair) {
            kept += utf8_encode(
                0x10000 + ((escaped_unit(text + i) & 1023) << 10 | (escaped_unit(text + i + 6) & 1023)),
                text + kept);
            i += 12;
            continue;
        }
        if (text[i] == '\\' && i + 1 < size)
            text[kept++] = text[i++];
        text[kept++] = text[i++];
    }
    text[kept] = '\0';
    return kept;
}

const tree *read_tree(input *in, arena *storage) {
    if (!input_fetch_all(in))
        return NULL;
    size_t size = input_available(in);
    while (size && (in->at[size - 1] == '\0' || in->at[size - 1] == '\x1a'))
        size--; /* old marks of a file's end */
    size = join_surrogates(in->at, size);
    const bool legacy = !utf8_is_valid(in->at, size);
    char *converted = legacy ? legacy_to_utf8(in->at, size, &size) : NULL;
    builder work = {.in = in, .text = legacy ? converted : in->at, .storage = storage};
    const tree *root = NULL;
    if (allocated(in->load, (!legacy || converted) && yaml_parser_initialize(&work.parser))) {
        yaml_parser_set_input_string(&work.parser, (const unsigned char *)work.text, size);
        if (read_documents(&work))
            root = work.stack.items[0];
        yaml_parser_delete(&work.parser);
    }
    free(converted);
    free(work.stack.items);
    free(work.anchored.items);
    name_table_free(&work.anchors);
    return root;
}
