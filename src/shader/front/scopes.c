#include "shader/front/parser.h"

void open_scope(parser *p) {
    p->depth++;
}

void close_scope(parser *p) {
    for (; p->newest && p->newest->depth == p->depth; p->newest = p->newest->earlier)
        p->newest->name->symbol = p->newest->shadowed;
    p->depth--;
}

/* In GLSL 1.10 a function and a variable may have one name. */
static bool clashes(const parser *p, const symbol *old, symbol_kind kind) {
    const bool may_share = p->language->version == 110 &&
                           old->kind + kind == SYMBOL_VARIABLE + SYMBOL_FUNCTION && old->kind != kind;
    return old->depth == p->depth && kind != SYMBOL_PRECISION && !may_share;
}

symbol *declare(parser *p, const token *name, symbol_kind kind) {
    word *spelling = name->word;
    if (!strncmp(spelling->text, "gl_", 3))
        refuse(p->c, name->place, "'%s' cannot be declared: names that start with 'gl_' are reserved",
               spelling->text);
    if (spelling->symbol && clashes(p, spelling->symbol, kind))
        refuse(p->c, name->place, "'%s' is already declared here", spelling->text);

    symbol *made = SCRATCH(p->c, symbol, 1);
    *made = (symbol){.kind = kind,
                     .name = spelling,
                     .depth = p->depth,
                     .shadowed = spelling->symbol,
                     .earlier = p->newest};
    return p->newest = spelling->symbol = made;
}

symbol *declare_built_in(parser *p, const char *name, symbol_kind kind) {
    symbol *made = SCRATCH(p->c, symbol, 1);
    *made = (symbol){.kind = kind, .name = intern(p->words, name, strlen(name))};
    return made->name->symbol = made;
}

static void declare_type(parser *p, const char *name, const type *named) {
    symbol *made = declare_built_in(p, name, SYMBOL_TYPE);
    made->type = named;
    made->name->is_keyword = true;
}

static bool has_sampler(const language *in, sampler_form form) {
    const bool is_plain = form.texel == TYPE_FLOAT && !form.has_layers;
    switch (form.shape) {
    case SHAPE_MULTISAMPLE: return is_since(in, 150, 310);
    case SHAPE_BUFFER: return is_since(in, 140, 320);
    case SHAPE_RECTANGLE: return is_since(in, is_plain ? 110 : 140, NEVER);
    case SHAPE_3D: return is_since(in, 130, 300) || (is_plain && in->extensions & EXTENSION_TEXTURE_3D);
    case SHAPE_CUBE: return is_since(in, 130, 300) || (is_plain && !form.compares);
    default: break;
    }
    if (form.shape == SHAPE_1D && in->is_es)
        return false;
    if (form.has_layers && form.texel == TYPE_FLOAT && in->extensions & EXTENSION_TEXTURE_ARRAYS)
        return true;
    return is_since(in, 130, 300) || (is_plain && !(form.compares && in->is_es));
}

void declare_types(parser *p) {
    declare_type(p, "void", &void_type);
    for (type_kind kind = TYPE_BOOL; kind <= TYPE_FLOAT; kind++)
        for (uint32_t rows = 1; rows <= 4; rows++)
            if (kind != TYPE_UINT || is_since(p->language, 130, 300))
                declare_type(p, vector_type(kind, rows)->name, vector_type(kind, rows));

    for (uint32_t columns = 2; columns <= 4; columns++) {
        declare_type(p, matrix_type(columns, columns)->name, matrix_type(columns, columns));
        for (uint32_t rows = 2; rows <= 4 && is_since(p->language, 120, 300); rows++)
            declare_type(p, kept_text(p->c, "mat%ux%u", columns, rows), matrix_type(columns, rows));
    }

    for (const type *each = sampler_types; each < sampler_types + SAMPLER_TYPES; each++)
        if (has_sampler(p->language, each->sampler))
            declare_type(p, each->name, each);
}
