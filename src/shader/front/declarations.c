/* Declarations of variables, structs and interface blocks, and the heads of functions. */
#include "shader/front/parser.h"
#include "shader/lower/lowering.h"

/* Precision. Every number here has 32 bits, so this only checks what GLSL ES asks for. */

/* No shader can spell it. */
static word *float_precision(parser *p) {
    static const char name[] = "precision of float";
    return intern(p->words, name, sizeof name - 1);
}

static void check_precision(parser *p, const qualifiers *given, const type *of, source_place place) {
    const type *element = without_arrays(of);
    if (given->has_precision && !is_numeric(element) && element->kind != TYPE_SAMPLER)
        refuse(p->c, place, "%s has no precision", of->name);

    const bool needs_one =
        p->language->is_es && p->unit->stage == RASTRA_STAGE_FRAGMENT && element->kind == TYPE_FLOAT;
    if (needs_one && !given->has_precision && !float_precision(p)->symbol)
        refuse(p->c, place, "floats have no precision yet; put 'precision highp float;' before this");
}

void parse_precision_statement(parser *p) {
    const source_place place = advance(p)->place;
    const qualifiers given = parse_qualifiers(p);
    const type *of = type_named_next(p);
    const bool has_precision =
        of && (of->kind == TYPE_SAMPLER || of == scalar_type(TYPE_FLOAT) || of == scalar_type(TYPE_INT));
    if (!given.has_precision || given.any_but_precision || !has_precision)
        refuse(p->c, place,
               "expected 'precision', then 'lowp', 'mediump' or 'highp', then 'float', 'int' or a sampler");

    advance(p);
    expect(p, ";");
    if (of->kind == TYPE_FLOAT)
        declare(p, &(token){.word = float_precision(p)}, SYMBOL_PRECISION);
}

/* Structs and blocks. */

typedef struct member {
    const token *name;
    const type *type;
    qualifiers qualifiers;
} member;

typedef ARRAY(member) member_list;

static void add_member(parser *p, member_list *members, member added) {
    const source_place place = added.name->place;
    if (members->count == MOST_MEMBERS)
        refuse_limit(p->c, place, "there are too many members", MOST_MEMBERS);
    if (added.type->kind == TYPE_VOID)
        refuse(p->c, place, "a member cannot be void");
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i].name->word == added.name->word)
            refuse(p->c, place, "there are two members named '%s'", added.name->word->text);
    APPEND(p->c, members, added);
}

static member_list parse_members(parser *p) {
    member_list members = {0};
    descend(p->c, p->next->place);
    expect(p, "{");
    do {
        const qualifiers given = parse_qualifiers(p);
        if (is_at(p, "struct") && p->language->version != 110)
            refuse(p->c, p->next->place, "a struct cannot be defined inside another, or inside a block");

        const type *base = parse_type(p, &given);
        do {
            const token *name = expect_name(p, "a member");
            add_member(p, &members, (member){name, parse_array_suffix(p, base), given});
        } while (accept_token(p, ","));
        expect(p, ";");
    } while (!accept_token(p, "}"));
    ascend(p->c);
    return members;
}

static const type *type_of_members(parser *p, source_place place, const char *name, member_list members) {
    struct_field *fields = SCRATCH(p->c, struct_field, members.count);
    for (size_t i = 0; i < members.count; i++) {
        const member *each = &members.items[i];
        if (is_unsized(each->type))
            refuse(p->c, each->name->place, "a member that is an array needs a length");
        fields[i] = (struct_field){.name = each->name->word->text,
                                   .type = each->type,
                                   .interpolation = each->qualifiers.interpolation};
    }
    return struct_type(p->c, place, name, fields, members.count);
}

static const type *parse_struct(parser *p) {
    const source_place place = advance(p)->place;
    const token *name = is_at(p, "{") ? NULL : expect_name(p, "a struct");
    const member_list members = parse_members(p);
    for (size_t i = 0; i < members.count; i++)
        if (members.items[i].qualifiers.any_but_precision)
            refuse(p->c, members.items[i].qualifiers.place,
                   "a member of a struct can have no qualifier but a precision");

    const type *made = type_of_members(p, place, name ? name->word->text : "struct", members);
    if (name)
        declare(p, name, SYMBOL_TYPE)->type = made;
    return made;
}

const type *parse_type(parser *p, const qualifiers *given) {
    const source_place place = p->next->place;
    const type *named = type_named_next(p);
    if (named)
        advance(p);
    else if (is_at(p, "struct"))
        named = parse_struct(p);
    else
        refuse_unexpected(p, "a type");

    if (is_at(p, "["))
        require(p, p->next->place, 120, 100, 0, "a length that follows the type");
    check_precision(p, given, named, place);
    return parse_array_suffix(p, named);
}

/* It may repeat some of the built-in members, to give them a length or an interpolation. */
static void redeclare_per_vertex(parser *p, const qualifiers *given, member_list members,
                                 const token *instance, bool is_array) {
    const char *wanted = given->storage == WORD_IN                     ? "gl_in"
                         : p->unit->stage == RASTRA_STAGE_TESS_CONTROL ? "gl_out"
                                                                       : "";
    const bool is_named_right = *wanted ? instance && token_is(instance, wanted) && is_array : !instance;
    if (!is_named_right || !find_symbol_named(p, *wanted ? wanted : "gl_Position"))
        refuse(p->c, given->place, "a %s has no gl_PerVertex of this form", stage_name(p->unit->stage));

    const type *whole = find_symbol_named(p, "gl_PerVertex")->type;
    for (const member *each = members.items; each < members.items + members.count; each++) {
        const char *name = each->name->word->text;
        if (!find_field(whole, name, strlen(name)))
            refuse(p->c, each->name->place, "gl_PerVertex has no member '%s'", name);
        if (!*wanted && each->type->kind == TYPE_ARRAY) {
            qualifiers own = each->qualifiers;
            own.storage = WORD_OUT;
            redeclare_built_in(p, each->name, each->type, &own);
        }
    }
}

static void check_block_members(parser *p, const qualifiers *given, member_list members) {
    for (member *each = members.items; each < members.items + members.count; each++) {
        qualifiers *own = &each->qualifiers;
        if ((own->storage && own->storage != given->storage) || own->is_const ||
            holds(each->type, TYPE_SAMPLER))
            refuse(p->c, each->name->place, "'%s' cannot be a member of this block", each->name->word->text);
        if (!own->has_interpolation && given->interpolation != INTERPOLATE_SMOOTH)
            own->interpolation = given->interpolation;
        if (given->storage != WORD_UNIFORM)
            check_varying(p, each->name->place, given->storage == WORD_IN ? STORAGE_INPUT : STORAGE_OUTPUT,
                          each->type, own->interpolation);
    }
}

static void check_block_name(const parser *p, const variable *block) {
    spend(p->c, p->unit->globals.count);
    for (size_t i = 0; i < p->unit->globals.count; i++) {
        const variable *other = p->unit->globals.items[i];
        if (other->block_name == block->block_name && other->storage == block->storage)
            refuse(p->c, block->place, "there is already a block '%s'", block->block_name);
    }
}

/* A block is a variable of a struct type. If it has no instance name, each member is a name for a part of it.
 */
void parse_interface_block(parser *p, const qualifiers *given) {
    const token *name = advance(p);
    if (given->storage != WORD_UNIFORM && given->storage != WORD_IN && given->storage != WORD_OUT)
        refuse(p->c, name->place, "a block must be 'in', 'out' or 'uniform'");
    if (given->storage == WORD_UNIFORM)
        require(p, name->place, 140, 300, EXTENSION_UNIFORM_BLOCKS, "uniform blocks");
    else
        require(p, name->place, 150, 320, 0, "blocks of inputs and outputs");

    const member_list members = parse_members(p);
    const token *instance = is_at(p, ";") ? NULL : expect_name(p, "the block's instance");
    const bool is_built_in = token_is(name, "gl_PerVertex");
    const type *of = is_built_in ? scalar_type(TYPE_FLOAT) : NULL;
    if (!is_built_in) {
        check_block_members(p, given, members);
        of = type_of_members(p, name->place, name->word->text, members);
    }
    of = parse_array_suffix(p, of);
    expect(p, ";");
    if (is_built_in) {
        redeclare_per_vertex(p, given, members, instance, of->kind == TYPE_ARRAY);
        return;
    }

    variable *block = SCRATCH(p->c, variable, 1);
    *block = (variable){.name = instance ? instance->word->text : NULL,
                        .block_name = name->word->text,
                        .type = of,
                        .place = name->place};
    qualify_global(p, block, given);
    check_block_name(p, block);
    if (is_unsized(block->type) && !block->is_per_vertex)
        refuse(p->c, name->place, "an array of blocks needs a length");
    APPEND(p->c, &p->unit->globals, block);

    for (size_t i = 0; i < (instance ? 1 : members.count); i++) {
        symbol *declared = declare(p, instance ? instance : members.items[i].name, SYMBOL_VARIABLE);
        declared->variable = block;
        declared->member = instance ? NULL : &of->fields[i];
    }
}

/* Variables. */

static void parse_initial_value(parser *p, variable *declared) {
    const source_place place = advance(p)->place;
    if (declared->storage == STORAGE_INPUT || declared->storage == STORAGE_OUTPUT ||
        holds(declared->type, TYPE_SAMPLER))
        refuse(p->c, place, "an input, an output or a sampler cannot have an initializer");
    if (declared->storage == STORAGE_UNIFORM)
        require(p, place, 120, NEVER, 0, "initializers of uniforms");
    if (declared->type->kind == TYPE_ARRAY)
        require(p, place, 120, 300, 0, "initializers of arrays");

    expression *given = parse_initializer(p, declared->type);
    if (is_unsized(declared->type) && given->type->kind == TYPE_ARRAY)
        declared->type = array_type(p->c, place, declared->type->element, given->type->length);
    declared->initializer = given = coerce(p, given, declared->type, kept_text(p->c, "'%s'", declared->name));
    if (given->is_constant)
        declared->constant = evaluate_constant(&p->constants, given);

    const bool may_vary = declared->storage == STORAGE_LOCAL && p->language->extensions & EXTENSION_420;
    if (!given->is_constant && (declared->storage == STORAGE_UNIFORM || (declared->is_const && !may_vary)))
        refuse(p->c, given->place, "'%s' needs a constant expression for its value", declared->name);
}

/* An array with no length may be declared again with one. */
static bool gives_length(parser *p, const token *name, const type *of) {
    const symbol *old = name->word->symbol;
    if (!old || old->depth != p->depth || !old->variable || old->member || !is_unsized(old->variable->type))
        return false;
    if (!of->length || of->element != old->variable->type->element)
        return false;
    if (of->length < old->variable->least_length)
        refuse(p->c, name->place, "'%s' has already been used with an index past this length",
               name->word->text);

    old->variable->type = of;
    return true;
}

static void check_local(const parser *p, const qualifiers *given) {
    if (given->storage || given->has_interpolation || given->is_centroid || given->is_invariant ||
        given->is_patch || given->has_layout)
        refuse(p->c, given->place, "a local variable can have no qualifier but 'const' and a precision");
}

statement *parse_declarator(parser *p, const qualifiers *given, const type *base) {
    const token *name = expect_name(p, "a variable");
    const type *of = parse_array_suffix(p, base);
    if (!strncmp(name->word->text, "gl_", 3)) {
        redeclare_built_in(p, name, of, given);
        return NULL;
    }
    if (!is_at(p, "=") && gives_length(p, name, of))
        return NULL;

    variable *declared = SCRATCH(p->c, variable, 1);
    *declared =
        (variable){.name = name->word->text, .type = of, .place = name->place, .is_const = given->is_const};
    if (p->depth == GLOBAL_DEPTH)
        qualify_global(p, declared, given);
    else
        check_local(p, given);
    if (of->kind == TYPE_VOID || (holds(of, TYPE_SAMPLER) && declared->storage != STORAGE_UNIFORM))
        refuse(p->c, name->place, "%s",
               of->kind == TYPE_VOID ? "a variable cannot be void"
                                     : "a sampler must be a uniform or a parameter");

    if (is_at(p, "="))
        parse_initial_value(p, declared);
    if (declared->is_const && !declared->initializer)
        refuse(p->c, name->place, "the constant '%s' needs a value", declared->name);
    if (is_unsized(declared->type) && !declared->is_per_vertex) {
        require(p, name->place, 110, NEVER, 0, "arrays with no length");
        APPEND(p->c, &p->sizeless, declared);
    }

    declare(p, name, SYMBOL_VARIABLE)->variable = declared;
    if (p->depth == GLOBAL_DEPTH)
        APPEND(p->c, &p->unit->globals, declared);
    return SCRATCH_COPY(
        p->c, statement,
        (&(statement){.kind = STATEMENT_DECLARATION, .place = name->place, .variable = declared}), 1);
}

statement *parse_declarators(parser *p, const qualifiers *given, const type *base) {
    statement *first = NULL, **end = &first;
    if (accept_token(p, ";"))
        return NULL;

    do {
        *end = parse_declarator(p, given, base);
        end = *end ? &(*end)->next : end;
    } while (accept_token(p, ","));
    expect(p, ";");
    return first;
}

/* Functions. */

static variable parse_parameter(parser *p) {
    const qualifiers given = parse_qualifiers(p);
    const type *base = parse_type(p, &given);
    const token *name = p->next->kind == TOKEN_NAME ? expect_name(p, "a parameter") : NULL;
    variable made = {.name = name ? name->word->text : NULL,
                     .place = p->c->latest,
                     .type = parse_array_suffix(p, base),
                     .is_const = given.is_const};
    made.passing = given.storage == WORD_OUT     ? PASS_OUT
                   : given.storage == WORD_INOUT ? PASS_IN | PASS_OUT
                                                 : PASS_IN;

    const bool is_for_globals = given.has_interpolation || given.is_centroid || given.is_invariant ||
                                given.is_patch || given.has_layout;
    if (is_for_globals || (given.storage && given.storage < WORD_IN))
        refuse(p->c, given.place, "a parameter can only be 'const', 'in', 'out' or 'inout'");
    if (made.passing & PASS_OUT && (given.is_const || holds(made.type, TYPE_SAMPLER)))
        refuse(p->c, given.place, "a constant or a sampler cannot be passed out");
    if (made.type->kind == TYPE_VOID || is_unsized(made.type))
        refuse(p->c, made.place, "a parameter cannot be %s", made.type->name);
    return made;
}

function *parse_prototype(parser *p, const qualifiers *given, const type *result) {
    const token *name = expect_name(p, "a function");
    if (given->any_but_precision)
        refuse(p->c, given->place, "a function's result can have no qualifier but a precision");
    if (is_unsized(result) || holds(result, TYPE_SAMPLER))
        refuse(p->c, name->place, "a function cannot return %s", result->name);

    ARRAY(variable) parameters = {0};
    expect(p, "(");
    if (is_at(p, "void") && token_is(p->next->next, ")"))
        advance(p);
    while (!is_at(p, ")") && (!parameters.count || accept_token(p, ","))) {
        const variable added = parse_parameter(p);
        if (parameters.count == MOST_MEMBERS)
            refuse_limit(p->c, added.place, "the function has too many parameters", MOST_MEMBERS);
        APPEND(p->c, &parameters, added);
    }
    expect(p, ")");

    function *made = SCRATCH(p->c, function, 1);
    *made = (function){.name = name->word->text,
                       .result = result,
                       .parameters = parameters.items,
                       .parameter_count = parameters.count,
                       .place = name->place};
    return made;
}

function *declare_function(parser *p, function *added) {
    const token name = {.word = intern(p->words, added->name, strlen(added->name)), .place = added->place};
    if (is_since(p->language, NEVER, 300) && built_in_overloads(p, name.word))
        refuse(p->c, added->place, "'%s' is built in, and GLSL ES does not let a shader declare it",
               added->name);
    if (token_is(&name, "main") && (added->parameter_count || added->result->kind != TYPE_VOID))
        refuse(p->c, added->place, "main must be declared as 'void main()'");

    symbol *found = name.word->symbol;
    if (!found || found->kind != SYMBOL_FUNCTION)
        found = declare(p, &name, SYMBOL_FUNCTION);

    size_t count = 0;
    for (function *each = found->overloads; each; each = each->next_overload) {
        spend(p->c, added->parameter_count + 1);
        if (++count == MOST_MEMBERS)
            refuse_limit(p->c, added->place, "the function has too many overloads", MOST_MEMBERS);
        if (!same_parameters(each, added))
            continue;

        bool agrees = same_type(each->result, added->result);
        for (size_t i = 0; i < added->parameter_count; i++)
            agrees &= each->parameters[i].passing == added->parameters[i].passing;
        if (!agrees)
            refuse(p->c, added->place,
                   "'%s' was declared in line %zu with another result or other qualifiers", added->name,
                   each->place.line);
        return each;
    }
    added->next_overload = found->overloads;
    return found->overloads = added;
}
