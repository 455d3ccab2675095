/* The rules for what a stage shares with the world: its inputs, outputs and uniforms. Section 4.3 of
 * GLSL 3.30. */
#include "shader/front/parser.h"

static bool is_attribute(const parser *p, storage_class storage) {
    return p->unit->stage == RASTRA_STAGE_VERTEX && storage == STORAGE_INPUT;
}

static bool is_color_output(const parser *p, storage_class storage) {
    return p->unit->stage == RASTRA_STAGE_FRAGMENT && storage == STORAGE_OUTPUT;
}

static bool is_varying(const parser *p, storage_class storage) {
    return (storage == STORAGE_INPUT || storage == STORAGE_OUTPUT) && !is_attribute(p, storage) &&
           !is_color_output(p, storage);
}

static storage_class storage_of(const parser *p, const qualifiers *given) {
    const rastra_stage stage = p->unit->stage;
    const bool is_old_word = given->storage == WORD_ATTRIBUTE || given->storage == WORD_VARYING;
    if (is_old_word && is_since(p->language, NEVER, 300))
        refuse(p->c, given->place,
               "since GLSL ES 3.00, write 'in' or 'out' in place of 'attribute' and 'varying'");
    if (given->storage && given->is_const)
        refuse(p->c, given->place, "an input, an output or a uniform cannot be 'const'");

    switch (given->storage) {
    case WORD_NONE: return STORAGE_GLOBAL;
    case WORD_UNIFORM: return STORAGE_UNIFORM;
    case WORD_INOUT: refuse(p->c, given->place, "only a parameter can be 'inout'");
    case WORD_ATTRIBUTE:
        if (stage != RASTRA_STAGE_VERTEX)
            refuse(p->c, given->place, "only a vertex shader has attributes");
        return STORAGE_INPUT;
    case WORD_VARYING: return stage == RASTRA_STAGE_FRAGMENT ? STORAGE_INPUT : STORAGE_OUTPUT;
    default:
        require(p, given->place, 130, 300, 0, "'in' and 'out' variables");
        return given->storage == WORD_IN ? STORAGE_INPUT : STORAGE_OUTPUT;
    }
}

void check_varying(const parser *p, source_place place, storage_class storage, const type *of,
                   interpolation how) {
    const bool has_integers = holds(of, TYPE_INT) || holds(of, TYPE_UINT);
    if (holds(of, TYPE_BOOL) || holds(of, TYPE_SAMPLER))
        refuse(p->c, place, "%s cannot pass from one stage to another", of->name);
    if (has_integers)
        require(p, place, 130, 300, 0, "varyings of whole numbers");
    if (holds(of, TYPE_STRUCT))
        require(p, place, 150, 300, 0, "varyings that are structs");

    const bool is_interpolated =
        p->unit->stage == RASTRA_STAGE_FRAGMENT ||
        (p->language->is_es && storage == STORAGE_OUTPUT && p->language->version == 300);
    if (has_integers && is_interpolated && how != INTERPOLATE_FLAT)
        refuse(p->c, place, "whole numbers cannot be interpolated, so this must be 'flat'");
}

static void check_ends(const parser *p, const variable *declared) {
    const type *element = without_arrays(declared->type);
    const bool is_input = declared->storage == STORAGE_INPUT;
    if (!is_numeric(element) || (!is_input && is_matrix(element)) || declared->block_name)
        refuse(p->c, declared->place, "%s cannot be %s",
               is_input ? "a vertex's attribute" : "a fragment's output", declared->type->name);
    if (is_integer(element))
        require(p, declared->place, 130, 300, 0, "attributes of whole numbers");
    if (is_input && declared->type->kind == TYPE_ARRAY)
        require(p, declared->place, 150, NEVER, 0, "arrays of attributes");
}

static void check_qualifiers(const parser *p, const variable *declared, const qualifiers *given) {
    const storage_class storage = declared->storage;
    const rastra_stage stage = p->unit->stage;
    const stage_layout *layout = &given->stage;
    if ((given->has_interpolation || given->is_centroid) && !is_varying(p, storage))
        refuse(p->c, given->place, "only what passes between stages is interpolated");
    if (given->has_interpolation && given->storage == WORD_VARYING)
        refuse(p->c, given->place,
               "'flat', 'smooth' and 'noperspective' go with 'in' and 'out', not with 'varying'");
    if (given->is_invariant && !is_varying(p, storage) &&
        !(is_color_output(p, storage) && is_since(p->language, 130, 100)))
        refuse(p->c, given->place, "only an output can be 'invariant'");
    if (given->is_invariant && storage == STORAGE_INPUT && is_since(p->language, NEVER, 300))
        refuse(p->c, given->place, "only an output can be 'invariant'");
    if (given->is_patch &&
        stage != (storage == STORAGE_OUTPUT ? RASTRA_STAGE_TESS_CONTROL : RASTRA_STAGE_TESS_EVALUATION))
        refuse(p->c, given->place, "'patch' is for what passes between the two tessellation shaders");

    const bool is_for_stage = given->primitive || layout->has_vertices;
    const bool is_for_coordinates = layout->origin_upper_left || layout->pixel_center_integer;
    if (is_for_stage || is_for_coordinates ||
        (given->packs_block && !(declared->block_name && storage == STORAGE_UNIFORM)))
        refuse(p->c, given->place, "this layout has no meaning for this variable");

    const bool is_at_an_end = is_attribute(p, storage) || is_color_output(p, storage);
    if (given->location != NO_LOCATION && is_at_an_end)
        require(p, given->place, 330, 300, EXTENSION_LOCATIONS, "locations");
    else if (given->location != NO_LOCATION)
        require(p, given->place, 410, 310, EXTENSION_MORE_LOCATIONS, "locations of varyings and uniforms");
}

static void check_per_vertex(parser *p, variable *declared) {
    if (declared->type->kind != TYPE_ARRAY)
        refuse(p->c, declared->place, "in a %s this must be an array, with an element for each vertex",
               stage_name(p->unit->stage));
    size_per_vertex_array(p, declared, declared->place);

    for (size_t i = 0; p->unit->stage == RASTRA_STAGE_GEOMETRY && i < p->unit->globals.count; i++) {
        const variable *other = p->unit->globals.items[i];
        const uint32_t length = declared->type->length;
        spend(p->c, 1);
        if (other->is_per_vertex && length && other->type->length && other->type->length != length)
            refuse(p->c, declared->place, "'%s' and '%s' must have one length", other->name, declared->name);
    }
}

void qualify_global(parser *p, variable *declared, const qualifiers *given) {
    const rastra_stage stage = p->unit->stage;
    const storage_class storage = declared->storage = storage_of(p, given);
    declared->interpolation = given->interpolation;
    declared->location = given->location;
    declared->is_patch = given->is_patch;
    declared->source = given->is_patch ? INPUT_PATCH : INPUT_VARYING;
    check_qualifiers(p, declared, given);

    if (is_attribute(p, storage) || is_color_output(p, storage))
        check_ends(p, declared);
    else if (is_varying(p, storage) && !declared->block_name)
        check_varying(p, declared->place, storage, declared->type, declared->interpolation);

    const bool sees_primitives = stage != RASTRA_STAGE_VERTEX && stage != RASTRA_STAGE_FRAGMENT;
    declared->is_per_vertex =
        !given->is_patch &&
        (storage == STORAGE_INPUT ? sees_primitives
                                  : storage == STORAGE_OUTPUT && stage == RASTRA_STAGE_TESS_CONTROL);
    if (declared->is_per_vertex)
        check_per_vertex(p, declared);
}

static void redeclare_coordinates(parser *p, const variable *old, const qualifiers *given) {
    stage_layout *layout = &p->unit->layout;
    const bool differs = layout->origin_upper_left != given->stage.origin_upper_left ||
                         layout->pixel_center_integer != given->stage.pixel_center_integer;
    require(p, given->place, 150, NEVER, EXTENSION_COORD_CONVENTIONS, "layouts of gl_FragCoord");
    if (p->has_coordinate_layout ? differs : old->is_used)
        refuse(p->c, given->place, "gl_FragCoord must have one layout, which is given before its first use");

    p->has_coordinate_layout = true;
    layout->origin_upper_left = given->stage.origin_upper_left;
    layout->pixel_center_integer = given->stage.pixel_center_integer;
}

/* A shader may give a built-in array its length, a colour its interpolation, or the coordinates their layout.
 */
void redeclare_built_in(parser *p, const token *name, const type *of, const qualifiers *given) {
    const symbol *found = find_symbol(p, name->word);
    variable *old = found ? found->variable : NULL;
    if (!old || p->depth != GLOBAL_DEPTH || storage_of(p, given) != old->storage)
        refuse(p->c, name->place, "'%s' cannot be declared: names that start with 'gl_' are reserved",
               name->word->text);

    const bool gives_length = is_unsized(old->type) && of->element == old->type->element;
    const bool is_color =
        is_varying(p, old->storage) && strstr(old->name, "Color") && is_since(p->language, 130, NEVER);
    if (gives_length && (of->length > MOST_CLIP_DISTANCES || (of->length && of->length < old->least_length)))
        refuse(p->c, name->place, "the length of %s must cover its indices, and be at most %d", old->name,
               MOST_CLIP_DISTANCES);
    if (!gives_length && !same_type(of, old->type))
        refuse(p->c, name->place, "%s is %s, not %s", old->name, old->type->name, of->name);

    if (old->source == INPUT_FRAG_COORD)
        redeclare_coordinates(p, old, given);
    else if (!gives_length && !is_color &&
             !(token_is(name, "gl_FragDepth") && is_since(p->language, 420, NEVER)))
        refuse(p->c, name->place, "%s is built in, and cannot be declared again", old->name);
    old->type = of;
    old->interpolation = given->interpolation;
}

static void check_color_outputs(const parser *p) {
    const variable *built_in = NULL, *other = NULL;
    for (size_t i = 0; i < p->unit->globals.count; i++) {
        const variable *each = p->unit->globals.items[i];
        if (each->storage != STORAGE_OUTPUT || !each->is_written || !strncmp(each->name, "gl_FragDepth", 12))
            continue;
        *(each->is_built_in && !built_in ? &built_in : &other) = each;
    }
    if (built_in && other)
        refuse(p->c, other->place, "a shader cannot write to both %s and %s", built_in->name, other->name);
}

void finish_interface(parser *p) {
    for (size_t i = 0; i < p->sizeless.count; i++) {
        variable *each = p->sizeless.items[i];
        if (is_unsized(each->type))
            each->type = array_type(p->c, each->place, each->type->element, max_size(each->least_length, 1));
    }
    for (size_t i = 0; i < p->unit->globals.count; i++) {
        variable *each = p->unit->globals.items[i];
        if (each->is_built_in && each->least_length > MOST_CLIP_DISTANCES && !each->is_per_vertex)
            refuse_limit(p->c, each->place, kept_text(p->c, "%s has too many elements", each->name),
                         MOST_CLIP_DISTANCES);
        if (is_unsized(each->type))
            each->type = array_type(p->c, each->place, each->type->element, max_size(each->least_length, 1));
    }
    if (p->unit->stage == RASTRA_STAGE_FRAGMENT)
        check_color_outputs(p);
}
