#include "shader/front/front.h"

#include "shader/front/parser.h"
#include "shader/front/preprocessor.h"
#include "shader/front/versions.h"

/* The definition's parameters take the place of a prototype's. */
static void parse_function(parser *p, const qualifiers *given, const type *result) {
    function *head = parse_prototype(p, given, result);
    function *declared = declare_function(p, head);
    if (accept_token(p, ";"))
        return;
    if (declared->body)
        refuse(p->c, head->place, "'%s' is already defined in line %zu", head->name, declared->place.line);

    declared->parameters = head->parameters;
    declared->place = head->place;
    open_scope(p);
    for (variable *each = head->parameters; each && each < head->parameters + head->parameter_count; each++) {
        if (!each->name)
            continue;
        const token name = {.word = intern(p->words, each->name, strlen(each->name)), .place = each->place};
        declare(p, &name, SYMBOL_VARIABLE)->variable = each;
    }

    p->function = declared;
    declared->body = parse_body(p);
    close_scope(p);
    if (!strcmp(declared->name, "main"))
        p->unit->main = declared;
}

/* `invariant gl_Position;` asks for what always holds here. */
static void parse_invariant_names(parser *p) {
    do {
        const token *name = expect_name(p, "an output");
        const variable *named = root_variable(make_variable(p, name));
        if (named->storage != STORAGE_OUTPUT &&
            !(named->storage == STORAGE_INPUT && p->unit->stage != RASTRA_STAGE_VERTEX))
            refuse(p->c, name->place, "only an output can be 'invariant'");
    } while (accept_token(p, ","));
    expect(p, ";");
}

static void parse_global(parser *p) {
    if (accept_token(p, ";"))
        return;
    if (is_at_keyword(p, "precision")) {
        parse_precision_statement(p);
        return;
    }

    const qualifiers given = parse_qualifiers(p);
    const bool is_at_name = p->next->kind == TOKEN_NAME && !p->next->word->is_keyword;
    if (given.any_but_precision && accept_token(p, ";")) {
        apply_to_stage(p, &given);
    } else if (is_at_name && given.storage && token_is(p->next->next, "{")) {
        parse_interface_block(p, &given);
    } else if (is_at_name && given.is_invariant && !given.storage && !type_named_next(p)) {
        parse_invariant_names(p);
    } else {
        const type *base = parse_type(p, &given);
        if (p->next->kind == TOKEN_NAME && token_is(p->next->next, "("))
            parse_function(p, &given, base);
        else
            parse_declarators(p, &given, base);
    }
}

translation_unit *parse_stage(compilation *c, rastra_stage stage, const source_text *source) {
    c->latest = (source_place){.source = source};
    if (strlen(source->text) > MOST_SOURCE_BYTES)
        refuse_limit(c, c->latest, "the shader has too many bytes", MOST_SOURCE_BYTES);

    word_table *words = SCRATCH(c, word_table, 1);
    translation_unit *unit = SCRATCH(c, translation_unit, 1);
    words->c = c;
    *unit = (translation_unit){.stage = stage, .source = source, .language = default_language()};

    parser p = {.c = c, .words = words, .unit = unit, .language = &unit->language, .depth = GLOBAL_DEPTH};
    p.next = preprocess(words, tokenize(words, source), &unit->language);
    if (stage == RASTRA_STAGE_GEOMETRY)
        require(&p, (source_place){.source = source}, 150, 320, 0, "geometry shaders");
    if (stage == RASTRA_STAGE_TESS_CONTROL || stage == RASTRA_STAGE_TESS_EVALUATION)
        require(&p, (source_place){.source = source}, 400, 320,
                unit->language.version >= 150 ? EXTENSION_TESSELLATION : 0, "tessellation shaders");

    ir_start(&p.constants, c);
    mark_keywords(&p);
    declare_types(&p);
    while (p.next->kind != TOKEN_END)
        parse_global(&p);
    finish_interface(&p);
    return unit;
}
