/* A macro's replacement is put back in front of the input, to be read again. A TOKEN_END_OF_MACRO follows it,
 * and until that has been passed, the macro's own name is painted rather than replaced. So no expansion is
 * endless. */
#include "shader/front/macros.h"
#include "base/invariant.h"

#include <stdio.h>

token *add_token(macro_expander *in, token_list *list, const token *original) {
    if (++in->token_count > MOST_TOKENS)
        refuse_limit(in->words->c, in->words->c->latest,
                     "with its macros expanded, the shader has too many tokens", MOST_TOKENS);

    token *copy = SCRATCH_COPY(in->words->c, token, original, 1);
    copy->next = NULL;
    *(list->last ? &list->last->next : &list->first) = copy;
    return list->last = copy;
}

token *add_number(macro_expander *in, token_list *list, const token *at, size_t number) {
    char text[24];
    const int length = snprintf(text, sizeof text, "%zu", number);
    return add_token(
        in, list,
        &(token){.kind = TOKEN_NUMBER, .word = intern(in->words, text, (size_t)length), .place = at->place});
}

token *finish_list(macro_expander *in, token_list *list, const token *at) {
    add_token(in, list, &(token){.kind = TOKEN_END, .word = intern(in->words, "", 0), .place = at->place});
    return list->first;
}

/* Defining. */

/* The count of the parameters, if it is none of them. */
static size_t parameter_number(const macro *m, const token *name) {
    size_t number = 0;
    while (number < m->parameters.count && m->parameters.items[number] != name->word)
        number++;
    return number;
}

/* Returns what follows the closing bracket. */
static const token *read_parameters(compilation *c, const token *open, macro *m) {
    m->takes_arguments = true;
    if (token_is(open->next, ")"))
        return open->next->next;

    for (const token *name = open->next;; name = name->next->next) {
        if (name->kind != TOKEN_NAME || parameter_number(m, name) < m->parameters.count)
            refuse(c, name->place, "each parameter of a macro needs a name of its own");
        if (m->parameters.count == UINT8_MAX)
            refuse_limit(c, name->place, "the macro has too many parameters", UINT8_MAX);
        APPEND(c, &m->parameters, name->word);

        if (token_is(name->next, ")"))
            return name->next->next;
        if (!token_is(name->next, ","))
            refuse(c, name->next->place, "expected ',' or ')' after the macro's parameter");
    }
}

static bool same_definition(const macro *a, const macro *b) {
    if (a->takes_arguments != b->takes_arguments || a->parameters.count != b->parameters.count)
        return false;
    for (size_t i = 0; i < a->parameters.count; i++)
        if (a->parameters.items[i] != b->parameters.items[i])
            return false;

    const token *x = a->body, *y = b->body;
    for (; x->kind != TOKEN_END && x->word == y->word; y = y->next)
        x = x->next;
    return x->word == y->word;
}

void define_macro(macro_expander *in, const token *line) {
    compilation *c = in->words->c;
    macro *made = SCRATCH(c, macro, 1);
    const bool has_parameters = token_is(line->next, "(") && !line->next->follows_space;
    made->body = has_parameters ? read_parameters(c, line->next, made) : line->next;

    for (const token *t = made->body; t->kind != TOKEN_END; t = t->next)
        if (token_is(t, "##") && (t == made->body || t->next->kind == TOKEN_END))
            refuse(c, t->place, "'##' needs a token on each side");
    if (line->word->macro && !same_definition(line->word->macro, made))
        refuse(c, line->place, "the macro '%s' is already defined as something else", line->word->text);
    line->word->macro = made;
}

void predefine_macro(macro_expander *in, const char *name, size_t value) {
    const token nowhere = {0};
    token_list body = {0};
    add_number(in, &body, &nowhere, value);

    macro *made = SCRATCH(in->words->c, macro, 1);
    *made = (macro){.is_predefined = true, .body = finish_list(in, &body, &nowhere)};
    intern(in->words, name, strlen(name))->macro = made;
}

/* Expanding. */

static token *skip_ends_of_macros(token *t) {
    INVARIANT(t);
    while (t->kind == TOKEN_END_OF_MACRO) {
        t->word->macro->is_expanding = false;
        t = t->next;
        INVARIANT(t); /* a list ends in TOKEN_END */
    }
    return t;
}

typedef struct argument {
    token *as_written, *expanded; /* the second is NULL until it is needed */
} argument;

/* Reads up to the comma or the bracket that ends the argument, and returns that. */
static token *read_argument(macro_expander *in, const token *name, token *t, argument *read) {
    token_list list = {0};
    size_t depth = 0;
    for (t = skip_ends_of_macros(t); depth || !(token_is(t, ",") || token_is(t, ")"));
         t = skip_ends_of_macros(t->next)) {
        if (t->kind == TOKEN_END)
            refuse(in->words->c, name->place, "the arguments of the macro '%s' have no closing ')'",
                   name->word->text);
        depth += token_is(t, "(");
        depth -= token_is(t, ")");
        add_token(in, &list, t)->is_painted |= t->word->macro && t->word->macro->is_expanding;
    }
    *read = (argument){.as_written = finish_list(in, &list, t)};
    return t;
}

/* `*rest` starts at the opening bracket, and is left after the closing one. */
static argument *read_arguments(macro_expander *in, const token *name, token **rest) {
    const size_t wanted = name->word->macro->parameters.count;
    argument *arguments = SCRATCH(in->words->c, argument, wanted + 1);
    size_t count = 0;
    token *t = *rest;
    do
        t = read_argument(in, name, t->next, &arguments[min_size(count++, wanted)]);
    while (token_is(t, ","));

    if (count == 1 && !wanted && arguments->as_written->kind == TOKEN_END)
        count = 0;
    if (count != wanted)
        refuse(in->words->c, name->place, "the macro '%s' takes %zu arguments, not %zu", name->word->text,
               wanted, count);
    *rest = t->next;
    return arguments;
}

static void add_all(macro_expander *in, token_list *list, const token *from) {
    for (; from->kind != TOKEN_END; from = from->next)
        add_token(in, list, from);
}

static const token *expanded_argument(macro_expander *in, argument *given) {
    if (!given->expanded) {
        token_list copy = {0};
        add_all(in, &copy, given->as_written);
        given->expanded = expand_all(in, finish_list(in, &copy, given->as_written));
    }
    return given->expanded;
}

/* Joins a token and the next into one. */
static void paste(macro_expander *in, token_list *list, token *left) {
    compilation *c = in->words->c;
    const token *right = left->next;
    const source_text joined = {left->place.source->name,
                                kept_text(c, "%s%s", left->word->text, right->word->text), left->place.line};
    const token *made = joined.text[0] == '/' && joined.text[1] != '=' ? NULL : tokenize(in->words, &joined);
    if (!made || made->kind == TOKEN_END || made->next->kind != TOKEN_END)
        refuse(c, left->place, "'##' gives '%.100s', which is not one token", joined.text);

    *left = (token){.kind = made->kind, .word = made->word, .place = left->place, .next = right->next};
    if (list->last == right)
        list->last = left;
}

/* The body's own tokens take the place of the macro's name, so that an error points at the use. */
static token_list substitute(macro_expander *in, const token *name, argument *arguments) {
    const macro *m = name->word->macro;
    token_list list = {0};
    token *operand_end = NULL; /* of what stands before a ##, unless that is empty */
    bool pastes = false;
    for (const token *t = m->body; t->kind != TOKEN_END; t = t->next) {
        if (token_is(t, "##")) {
            pastes = true;
            continue;
        }

        token *const before = list.last;
        const size_t number = parameter_number(m, t);
        INVARIANT(arguments || number == m->parameters.count);
        if (number == m->parameters.count)
            add_token(in, &list, t)->place = name->place;
        else if (pastes || token_is(t->next, "##"))
            add_all(in, &list, arguments[number].as_written);
        else
            add_all(in, &list, expanded_argument(in, &arguments[number]));

        const bool is_empty = list.last == before;
        if (pastes && operand_end && !is_empty)
            paste(in, &list, operand_end);
        if (!pastes || !is_empty)
            operand_end = is_empty ? NULL : list.last;
        pastes = false;
    }
    return list;
}

bool expand_first(macro_expander *in, token **list) {
    token *name = *list = skip_ends_of_macros(*list);
    macro *m = name->word->macro;
    if (!m || name->is_painted)
        return false;
    if (m->is_expanding) {
        name->is_painted = true;
        return false;
    }

    token *rest = name->next;
    if (m->takes_arguments) {
        rest = name->next = skip_ends_of_macros(rest);
        if (!token_is(rest, "("))
            return false;
    }

    in->words->c->latest = name->place;
    token_list replacement = {0};
    if (token_is(name, "__LINE__"))
        add_number(in, &replacement, name, name->place.line + in->line_shift);
    else
        replacement = substitute(in, name, m->takes_arguments ? read_arguments(in, name, &rest) : NULL);

    add_token(in, &replacement, &(token){.kind = TOKEN_END_OF_MACRO, .word = name->word})->next = rest;
    for (token *t = replacement.first; t != rest; t = t->next)
        t->starts_line = false; /* so that it cannot be taken for a directive */
    m->is_expanding = true;
    *list = replacement.first;
    return true;
}

token *expand_all(macro_expander *in, token *list) {
    descend(in->words->c, list->place);
    token_list expanded = {0};
    while (list->kind != TOKEN_END) {
        if (expand_first(in, &list) || list->kind == TOKEN_END)
            continue;
        add_token(in, &expanded, list);
        list = list->next;
        INVARIANT(list);
    }
    ascend(in->words->c);
    return finish_list(in, &expanded, list);
}
