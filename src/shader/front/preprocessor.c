#include "shader/front/preprocessor.h"

#include "shader/front/condition.h"
#include "shader/front/versions.h"

/* An #if whose #endif is still to come. */
typedef struct conditional {
    source_place place;
    bool is_taken;   /* the present branch */
    bool is_settled; /* no later branch can be taken */
    bool has_else;
} conditional;

typedef struct preprocessor {
    compilation *c;
    macro_expander macros;
    language *language;
    ARRAY(conditional) open;
    token *next;
} preprocessor;

static bool is_skipping(const preprocessor *in) {
    return in->open.count && !in->open.items[in->open.count - 1].is_taken;
}

static bool starts_directive(const token *t) {
    return t->starts_line && token_is(t, "#");
}

/* Takes a directive off the input, and returns it without its '#'. */
static token *take_line(preprocessor *in) {
    token_list line = {0};
    const token *last = in->next;
    for (in->next = in->next->next; in->next->kind != TOKEN_END && !in->next->starts_line;
         in->next = in->next->next)
        last = add_token(&in->macros, &line, in->next);
    return finish_list(&in->macros, &line, last);
}

static void expect_end(const preprocessor *in, const token *rest) {
    if (rest->kind != TOKEN_END)
        refuse(in->c, rest->place, "the directive should end before '%s'", rest->word->text);
}

static const token *macro_name(const preprocessor *in, const token *directive) {
    if (directive->next->kind != TOKEN_NAME)
        refuse(in->c, directive->next->place, "'#%s' needs the name of a macro", directive->word->text);
    return directive->next;
}

/* Conditionals. */

static bool holds_true(preprocessor *in, const token *directive) {
    if (token_is(directive, "ifdef") || token_is(directive, "ifndef")) {
        const token *name = macro_name(in, directive);
        expect_end(in, name->next);
        return (name->word->macro != NULL) == token_is(directive, "ifdef");
    }

    const token *rest = expand_condition(&in->macros, directive->next);
    const int64_t value = evaluate_condition(in->c, &rest, in->language->is_es);
    expect_end(in, rest);
    return value != 0;
}

static void open_conditional(preprocessor *in, const token *directive) {
    const bool is_skipped = is_skipping(in);
    const bool is_taken = !is_skipped && holds_true(in, directive);
    APPEND(in->c, &in->open, (conditional){directive->place, is_taken, is_taken || is_skipped, false});
}

static void continue_conditional(preprocessor *in, const token *directive) {
    if (!in->open.count)
        refuse(in->c, directive->place, "this '#%s' has no '#if'", directive->word->text);
    if (token_is(directive, "endif")) {
        in->open.count--;
        return;
    }

    conditional *innermost = &in->open.items[in->open.count - 1];
    if (innermost->has_else)
        refuse(in->c, directive->place, "'#%s' cannot follow '#else'", directive->word->text);
    innermost->has_else = token_is(directive, "else");
    innermost->is_taken = !innermost->is_settled && (innermost->has_else || holds_true(in, directive));
    innermost->is_settled |= innermost->is_taken;
}

/* The other directives. */

static void change_macro(preprocessor *in, const token *directive) {
    const token *name = macro_name(in, directive);
    const macro *old = name->word->macro;
    if (!strncmp(name->word->text, "GL_", 3) || token_is(name, "defined") || (old && old->is_predefined))
        refuse(in->c, name->place, "the name '%s' is reserved, and cannot be defined or undefined",
               name->word->text);

    if (token_is(directive, "define")) {
        define_macro(&in->macros, name);
    } else {
        expect_end(in, name->next);
        name->word->macro = NULL;
    }
}

/* Before GLSL 3.30 the number is that of the directive's own line, and since then that of the next. */
static void set_line(preprocessor *in, const token *directive) {
    const token *rest = expand_condition(&in->macros, directive->next);
    const int64_t line = evaluate_condition(in->c, &rest, true);
    if (rest->kind != TOKEN_END)
        predefine_macro(&in->macros, "__FILE__", (uint32_t)evaluate_condition(in->c, &rest, true));
    expect_end(in, rest);
    in->macros.line_shift = (uint32_t)line - directive->place.line - is_since(in->language, 330, 100);
}

static _Noreturn void raise_error(const preprocessor *in, const token *directive) {
    const char *text = "#error";
    for (const token *t = directive->next; t->kind != TOKEN_END && strlen(text) < 300; t = t->next)
        text = kept_text(in->c, "%s%s%s", text, t->follows_space ? " " : "", t->word->text);
    refuse(in->c, directive->place, "%s", text);
}

static void obey(preprocessor *in, const token *directive) {
    in->c->latest = directive->place;
    if (token_is(directive, "if") || token_is(directive, "ifdef") || token_is(directive, "ifndef"))
        open_conditional(in, directive);
    else if (token_is(directive, "elif") || token_is(directive, "else") || token_is(directive, "endif"))
        continue_conditional(in, directive);
    else if (is_skipping(in) || directive->kind == TOKEN_END || token_is(directive, "pragma"))
        return; /* no pragma of GLSL changes a picture */
    else if (token_is(directive, "define") || token_is(directive, "undef"))
        change_macro(in, directive);
    else if (token_is(directive, "extension"))
        read_extension(in->c, directive->next, in->language);
    else if (token_is(directive, "line"))
        set_line(in, directive);
    else if (token_is(directive, "error"))
        raise_error(in, directive);
    else if (token_is(directive, "version"))
        refuse(in->c, directive->place, "'#version' must come before everything else");
    else if (token_is(directive, "include"))
        refuse_unsupported(in->c, directive->place, "'#include', which is no part of GLSL");
    else
        refuse(in->c, directive->place, "there is no directive '#%s'", directive->word->text);
}

token *preprocess(word_table *words, token *input, language *read) {
    preprocessor in = {.c = words->c, .macros = {.words = words}, .language = read, .next = input};
    if (starts_directive(input) && token_is(input->next, "version") && !input->next->starts_line)
        *read = read_version(in.c, take_line(&in)->next);
    start_language(&in.macros, read);

    token_list output = {0};
    while (in.next->kind != TOKEN_END) {
        if (!is_skipping(&in) && expand_first(&in.macros, &in.next))
            continue;
        if (starts_directive(in.next)) {
            obey(&in, take_line(&in));
        } else if (in.next->kind != TOKEN_END) {
            if (!is_skipping(&in))
                add_token(&in.macros, &output, in.next);
            in.next = in.next->next;
        }
    }

    if (in.open.count)
        refuse(in.c, in.open.items[in.open.count - 1].place, "this '#if' has no '#endif'");
    return finish_list(&in.macros, &output, in.next);
}
