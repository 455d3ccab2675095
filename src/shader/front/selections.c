/* Variables, and the ways to pick a part of a value: an index, a member, a swizzle. */
#include "shader/front/parser.h"
#include "shader/front/versions.h"

static expression *make_field(parser *p, expression *whole, const struct_field *member, source_place place) {
    expression *made = new_expression(p, EXPRESSION_FIELD, place, member->type, &whole, 1);
    made->field = member;
    return made;
}

expression *make_variable(parser *p, const token *name) {
    const symbol *found = find_symbol(p, name->word);
    const language *in = p->language;
    while (found && found->kind == SYMBOL_FUNCTION && in->version == 110 && found->shadowed)
        found = found->shadowed;
    if (!found && !strncmp(name->word->text, "gl_", 3))
        refuse(p->c, name->place, "a %s of %s has no '%s'", stage_name(p->unit->stage),
               language_name(p->c, in->is_es, in->version), name->word->text);
    if (!found)
        refuse(p->c, name->place, "'%s' is not declared", name->word->text);
    if (found->kind != SYMBOL_VARIABLE)
        refuse(p->c, name->place, "'%s' is not a variable", name->word->text);

    variable *named = found->variable;
    expression *made = new_expression(p, EXPRESSION_VARIABLE, name->place, named->type, NULL, 0);
    made->variable = named;
    made->is_constant = named->is_const && named->constant;
    named->is_used = true;
    return found->member ? make_field(p, made, found->member, name->place) : made;
}

static void check_constant_index(parser *p, expression *whole, const expression *index) {
    const int64_t chosen = constant_integer(p, index, "the index");
    const int64_t count = is_unsized(whole->type) ? MOST_SCALARS : index_count(whole->type);
    if (chosen < 0 || chosen >= count)
        refuse(p->c, index->place, "the index %lld is outside %s", (long long)chosen, whole->type->name);

    variable *root = root_variable(whole);
    if (is_unsized(whole->type))
        root->least_length = (uint32_t)max_size(root->least_length, (size_t)chosen + 1);
}

static void check_computed_index(parser *p, const expression *whole, source_place place) {
    variable *root = root_variable(whole);
    if (is_unsized(whole->type) && !root->is_per_vertex)
        refuse(p->c, place, "an array with no length needs a constant index; declare it with one");
    if (without_arrays(whole->type)->kind == TYPE_SAMPLER && is_since(p->language, 130, 300))
        require(p, place, 400, 320, 0, "computed indices into an array of samplers");
    if (root && root->block_name && root->storage == STORAGE_UNIFORM && whole->kind == EXPRESSION_VARIABLE)
        require(p, place, 400, 320, 0, "computed indices into an array of uniform blocks");
    if (root)
        root->has_computed_index = true;
}

expression *make_index(parser *p, source_place place, expression *whole, expression *index) {
    if (!indexed_type(whole->type))
        refuse(p->c, place, "%s cannot be indexed", whole->type->name);
    if (is_unsized(whole->type) && whole->kind != EXPRESSION_VARIABLE)
        check_value(p, whole);
    if (!is_scalar(index->type) || !is_integer(index->type))
        refuse(p->c, index->place, "an index must be a whole number, not %s", index->type->name);

    if (index->is_constant)
        check_constant_index(p, whole, index);
    else
        check_computed_index(p, whole, index->place);
    return new_expression(p, EXPRESSION_INDEX, place, indexed_type(whole->type),
                          (expression *[]){whole, index}, 2);
}

static expression *make_swizzle(parser *p, expression *whole, const token *name) {
    static const char *const alphabets[] = {"xyzw", "rgba", "stpq"};
    const char *letters = name->word->text, *alphabet = alphabets[0];
    for (size_t i = 1; i < COUNT_OF(alphabets); i++)
        if (strchr(alphabets[i], letters[0]))
            alphabet = alphabets[i];
    if (is_scalar(whole->type))
        require(p, name->place, 420, NEVER, EXTENSION_420, "swizzles of a scalar");

    const size_t count = strlen(letters);
    if (count > 4)
        refuse(p->c, name->place, "%s has no '%s'", whole->type->name, letters);
    expression *made = new_expression(p, EXPRESSION_SWIZZLE, name->place,
                                      vector_type(whole->type->kind, (uint32_t)count), &whole, 1);
    for (size_t i = 0; i < count; i++) {
        const char *found = memchr(alphabet, letters[i], whole->type->rows);
        if (!found)
            refuse(p->c, name->place, "%s has no '%s'", whole->type->name, letters);
        made->swizzle[i] = (uint8_t)(found - alphabet);
    }
    return made;
}

expression *make_member(parser *p, expression *whole, const token *name) {
    if (is_vector(whole->type) || is_scalar(whole->type))
        return make_swizzle(p, whole, name);

    const struct_field *member = find_field(whole->type, name->word->text, strlen(name->word->text));
    if (!member)
        refuse(p->c, name->place, "%s has no member '%s'", whole->type->name, name->word->text);
    return make_field(p, whole, member, name->place);
}

expression *make_length(parser *p, expression *whole, const token *name) {
    if (!token_is(name, "length") || !indexed_type(whole->type))
        refuse(p->c, name->place, "%s has no method '%s'", whole->type->name, name->word->text);
    if (whole->type->kind == TYPE_ARRAY)
        require(p, name->place, 120, 300, 0, "length()");
    else
        require(p, name->place, 420, 310, EXTENSION_420, "length() of a vector or a matrix");
    if (is_unsized(whole->type))
        refuse(p->c, name->place, "the length of this array is not known yet");

    expression *length = make_literal(p, name->place, TYPE_INT, index_count(whole->type));
    if (whole->is_constant || root_variable(whole))
        return length;
    return new_expression(p, EXPRESSION_SEQUENCE, name->place, length->type, (expression *[]){whole, length},
                          2);
}
