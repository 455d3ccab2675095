/* Spells out the overloads of a built-in function from the signatures in its table. */
#include "shader/front/parser.h"
#include "shader/lower/built_in.h"

static const built_in_function *const tables[] = {common_functions, vector_functions, texture_functions,
                                                  bit_functions, stage_functions};

bool same_parameters(const function *a, const function *b) {
    if (a->parameter_count != b->parameter_count)
        return false;
    for (size_t i = 0; i < a->parameter_count; i++)
        if (!same_type(a->parameters[i].type, b->parameters[i].type))
            return false;
    return true;
}

/* `generic` is the vector, the matrix or the sampler that the capital letters go by. */
static const type *type_of_letter(char letter, const type *generic) {
    static const char scalars[] = "biuf", vectors[] = "BIUF"; /* in the order of type_kind */
    if (strchr(scalars, letter))
        return scalar_type((type_kind)(strchr(scalars, letter) - scalars));
    if (strchr(vectors, letter))
        return vector_type((type_kind)(strchr(vectors, letter) - vectors), generic->rows);
    if (letter >= '2' && letter <= '7')
        return vector_type(letter < '5' ? TYPE_FLOAT : TYPE_INT, (uint32_t)(letter - '2') % 3 + 2);

    switch (letter) {
    case 'T': return matrix_type(generic->rows, generic->columns);
    case 'C': return vector_type(TYPE_FLOAT, generic->rows);
    case 'R': return vector_type(TYPE_FLOAT, generic->columns);
    case 'G': return vector_type(generic->sampler.texel, 4);
    case 'v': return &void_type;
    default: return generic;
    }
}

/* With scalars for vectors, two signatures may come to the same. */
static void add_overload(parser *p, word *name, const function *added) {
    for (const function *each = name->built_ins; each; each = each->next_overload)
        if (same_parameters(each, added))
            return;

    function *copy = SCRATCH_COPY(p->c, function, added, 1);
    copy->next_overload = name->built_ins;
    name->built_ins = copy;
}

static void add_signatures(parser *p, word *name, const built_in_function *row, const char *letters,
                           const type *generic) {
    while (*letters) {
        function made = {.name = row->name, .result = type_of_letter(*letters++, generic), .built_in = row};
        made.parameters = SCRATCH(p->c, variable, strcspn(letters, " "));
        for (; *letters && *letters != ' '; letters++) {
            const bool is_out = *letters == '&';
            letters += is_out;
            made.parameters[made.parameter_count++] =
                (variable){.type = type_of_letter(*letters, generic), .passing = is_out ? PASS_OUT : PASS_IN};
        }
        add_overload(p, name, &made);
        letters += *letters == ' ';
    }
}

static void add_row(parser *p, word *name, const built_in_function *row) {
    const bool has_bias = p->unit->stage == RASTRA_STAGE_FRAGMENT;
    for (size_t i = 0; row->sizes == ANY_SAMPLER && i < SAMPLER_TYPES; i++)
        add_signatures(p, name, row, texture_signatures(p->c, row, &sampler_types[i], has_bias),
                       &sampler_types[i]);

    for (uint32_t rows = 1; rows <= 4; rows++) {
        const bool takes_vector =
            rows == 1 ? row->sizes <= ANY_SIZE : row->sizes == ANY_SIZE || row->sizes == ANY_VECTOR;
        if (takes_vector)
            add_signatures(p, name, row, row->signatures, vector_type(TYPE_FLOAT, rows));
        for (uint32_t columns = 2; columns <= 4 && rows > 1; columns++)
            if (row->sizes == ANY_MATRIX || (row->sizes == ANY_SQUARE && rows == columns))
                add_signatures(p, name, row, row->signatures, matrix_type(columns, rows));
    }
}

static bool suits_stage(const built_in_function *row, rastra_stage stage) {
    static const unsigned traits[RASTRA_STAGES] = {FOR_VERTICES, FOR_CONTROL, 0, FOR_GEOMETRY, FOR_FRAGMENTS};
    const unsigned asked = row->traits & (FOR_VERTICES | FOR_CONTROL | FOR_GEOMETRY | FOR_FRAGMENTS);
    return !asked || asked & traits[stage];
}

static bool suits_language(const built_in_function *row, const language *in) {
    if (row->traits & IS_OLD)
        return in->has_old_state;
    return is_since(in, row->desktop, row->es) || in->extensions & row->extension;
}

function *built_in_overloads(parser *p, word *name) {
    if (name->has_built_ins)
        return name->built_ins;

    name->has_built_ins = true;
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const built_in_function *row = tables[i]; row->name; row++)
            if (!strcmp(row->name, name->text) && suits_stage(row, p->unit->stage) &&
                suits_language(row, p->language))
                add_row(p, name, row);
    return name->built_ins;
}

/* Built in from GLSL 4.00 on. */
static bool is_unsupported(const char *name) {
    static const char *const starts[] = {"textureGather",
                                         "textureQuery",
                                         "interpolateAt",
                                         "image",
                                         "atomic",
                                         "frexp",
                                         "ldexp",
                                         "uaddCarry",
                                         "usubBorrow",
                                         "umulExtended",
                                         "imulExtended",
                                         "EmitStreamVertex",
                                         "EndStreamPrimitive",
                                         "memoryBarrier"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (!strncmp(name, starts[i], strlen(starts[i])))
            return true;
    return false;
}

void refuse_if_elsewhere(const parser *p, const token *name) {
    const char *what = kept_text(p->c, "the function '%s'", name->word->text);
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const built_in_function *row = tables[i]; row->name; row++) {
            if (!token_is(name, row->name))
                continue;
            if (!suits_stage(row, p->unit->stage))
                refuse(p->c, name->place, "a %s cannot use %s", stage_name(p->unit->stage), what);
            require(p, name->place, row->traits & IS_OLD ? NEVER : row->desktop, row->es, 0, what);
        }
    if (is_since(p->language, 400, 310) && is_unsupported(name->word->text))
        refuse_unsupported(p->c, name->place, what);
}
