/* The words before a type, and the layouts of a whole stage. */
#include "shader/front/parser.h"

/* Before GLSL 4.20 they must come in this order. */
typedef enum qualifier_kind {
    PRECISE,
    INVARIANT,
    LAYOUT,
    INTERPOLATION,
    AUXILIARY,
    CONSTANT,
    STORAGE,
    PRECISION
} qualifier_kind;

static const struct qualifier_row {
    const char *word;
    qualifier_kind kind;
    int meaning;
} qualifier_table[] = {{"const", CONSTANT, 0},
                       {"in", STORAGE, WORD_IN},
                       {"out", STORAGE, WORD_OUT},
                       {"inout", STORAGE, WORD_INOUT},
                       {"uniform", STORAGE, WORD_UNIFORM},
                       {"attribute", STORAGE, WORD_ATTRIBUTE},
                       {"varying", STORAGE, WORD_VARYING},
                       {"lowp", PRECISION, 0},
                       {"mediump", PRECISION, 0},
                       {"highp", PRECISION, 0},
                       {"smooth", INTERPOLATION, INTERPOLATE_SMOOTH},
                       {"noperspective", INTERPOLATION, INTERPOLATE_LINEAR},
                       {"flat", INTERPOLATION, INTERPOLATE_FLAT},
                       {"centroid", AUXILIARY, 0},
                       {"patch", AUXILIARY, 1},
                       {"invariant", INVARIANT, 0},
                       {"precise", PRECISE, 0},
                       {"layout", LAYOUT, 0}};

static const struct qualifier_row *qualifier_at(const parser *p) {
    for (size_t i = 0; i < COUNT_OF(qualifier_table); i++)
        if (is_at_keyword(p, qualifier_table[i].word))
            return &qualifier_table[i];
    return NULL;
}

bool is_at_qualifier(const parser *p) {
    return qualifier_at(p);
}

/* Layouts. */

/* From 1; 0 if it is not in the list. Only GLSL ES minds the case. */
static int place_in(const parser *p, const token *name, const char *const *list) {
    for (int i = 0; list[i]; i++) {
        size_t same = 0;
        while (list[i][same] && (name->word->text[same] |
                                 (p->language->is_es || list[i][same] == '_' ? 0 : ' ')) == list[i][same])
            same++;
        if (!list[i][same] && !name->word->text[same])
            return i + 1;
    }
    return 0;
}

#define PLACE_IN(p, name, ...) place_in(p, name, (const char *const[]){__VA_ARGS__, NULL})

static void parse_layout_number(parser *p, const token *name, qualifiers *read) {
    const int64_t number = constant_integer(p, parse_assignment(p), "a layout's number");
    if (number < 0 || number > MOST_SCALARS)
        refuse(p->c, name->place, "'%s' cannot be %lld", name->word->text, (long long)number);

    const rastra_stage stage = p->unit->stage;
    if (PLACE_IN(p, name, "location")) {
        read->location = (int)number;
    } else if (PLACE_IN(p, name, stage == RASTRA_STAGE_GEOMETRY ? "max_vertices" : "vertices")) {
        read->stage.vertices = (int)number;
        read->stage.has_vertices = true;
    } else if (PLACE_IN(p, name, "invocations") && stage == RASTRA_STAGE_GEOMETRY && number > 0) {
        require(p, name->place, 400, 320, 0, "'invocations'");
        read->stage.invocations = (int)number;
    } else if (PLACE_IN(p, name, "binding", "offset", "align")) { /* uniforms are bound by their names */
        require(p, name->place, 420, 310, EXTENSION_420, "bindings");
    } else if (PLACE_IN(p, name, "index", "stream", "component")) {
        if (number > 0)
            refuse_unsupported(p->c, name->place,
                               kept_text(p->c, "a layout's '%s' above 0", name->word->text));
    } else {
        refuse(p->c, name->place, "there is no layout '%s' with a number", name->word->text);
    }
}

static void parse_layout_word(parser *p, const token *name, qualifiers *read) {
    const int primitive =
        PLACE_IN(p, name, "points", "lines", "triangles", "lines_adjacency", "triangles_adjacency", "quads",
                 "isolines", "line_strip", "triangle_strip");
    const int spacing =
        PLACE_IN(p, name, "equal_spacing", "fractional_even_spacing", "fractional_odd_spacing");
    if (primitive && read->primitive && read->primitive != (primitive_layout)primitive)
        refuse(p->c, name->place, "a layout can name only one kind of primitive");

    if (primitive)
        read->primitive = (primitive_layout)primitive;
    else if (spacing)
        read->stage.spacing = (tessellation_spacing)(spacing - 1);
    else if (PLACE_IN(p, name, "cw", "ccw"))
        read->stage.clockwise = PLACE_IN(p, name, "cw");
    else if (PLACE_IN(p, name, "point_mode"))
        read->stage.point_mode = true;
    else if (PLACE_IN(p, name, "origin_upper_left"))
        read->stage.origin_upper_left = true;
    else if (PLACE_IN(p, name, "pixel_center_integer"))
        read->stage.pixel_center_integer = true;
    else if (PLACE_IN(p, name, "shared", "packed", "std140", "std430", "row_major", "column_major"))
        read->packs_block = true;
    else if (PLACE_IN(p, name, "depth_any", "depth_greater", "depth_less",
                      "depth_unchanged")) /* mere promises */
        require(p, name->place, 420, NEVER, 0, "layouts of depth");
    else if (PLACE_IN(p, name, "early_fragment_tests"))
        refuse_unsupported(p->c, name->place, "'early_fragment_tests'");
    else
        refuse(p->c, name->place, "there is no layout '%s'", name->word->text);
}

static void parse_layout(parser *p, qualifiers *read) {
    read->has_layout = true;
    expect(p, "(");
    do {
        const token *name = expect_name(p, "a layout");
        if (accept_token(p, "="))
            parse_layout_number(p, name, read);
        else
            parse_layout_word(p, name, read);
    } while (accept_token(p, ","));
    expect(p, ")");
}

/* The rest. */

static void apply_qualifier(parser *p, const struct qualifier_row *row, source_place place,
                            qualifiers *read) {
    switch (row->kind) {
    case PRECISE: break; /* nothing here is ever fused or reordered */
    case INVARIANT: read->is_invariant = true; break;
    case LAYOUT: parse_layout(p, read); break;
    case INTERPOLATION:
        require(p, place, 130, row->meaning == INTERPOLATE_LINEAR ? NEVER : 300, 0,
                kept_text(p->c, "'%s'", row->word));
        read->has_interpolation = true;
        read->interpolation = (interpolation)row->meaning;
        break;
    case AUXILIARY:
        *(row->meaning ? &read->is_patch : &read->is_centroid) = true;
        if (read->is_centroid && read->interpolation == INTERPOLATE_SMOOTH)
            read->interpolation = INTERPOLATE_CENTROID;
        break;
    case CONSTANT: read->is_const = true; break;
    case STORAGE: read->storage = (storage_word)row->meaning; break;
    case PRECISION:
        require(p, place, p->language->is_stated ? 130 : 110, 100, 0, "precision qualifiers");
        read->has_precision = true;
        break;
    }
}

qualifiers parse_qualifiers(parser *p) {
    qualifiers read = {.place = p->next->place, .location = NO_LOCATION};
    const bool is_any_order = p->language->extensions & EXTENSION_420;
    unsigned seen = 0;
    while (is_at_qualifier(p)) {
        const struct qualifier_row *row = qualifier_at(p);
        const source_place place = advance(p)->place;
        const qualifier_kind last_before =
            row->kind == LAYOUT ? INTERPOLATION : row->kind; /* those two may swap */
        if (seen >> row->kind & 1 && !(row->kind == LAYOUT && is_any_order))
            refuse(p->c, place, "'%s' follows another qualifier of its kind", row->word);
        if (seen >> last_before > 1 && !is_any_order)
            refuse(p->c, place, "'%s' must come before the qualifier in front of it", row->word);

        seen |= 1u << row->kind;
        apply_qualifier(p, row, place, &read);
    }
    read.any_but_precision = seen & ~(1u << PRECISION | 1u << PRECISE);
    return read;
}

/* Whole stages. */

static bool takes_primitive(rastra_stage stage, storage_word storage, primitive_layout primitive) {
    if (stage == RASTRA_STAGE_TESS_EVALUATION && storage == WORD_IN)
        return primitive == LAYOUT_TRIANGLES || primitive == LAYOUT_QUADS || primitive == LAYOUT_ISOLINES;
    if (stage == RASTRA_STAGE_GEOMETRY && storage == WORD_IN)
        return primitive <= LAYOUT_TRIANGLES_ADJACENCY;
    return stage == RASTRA_STAGE_GEOMETRY && (primitive == LAYOUT_POINTS || primitive >= LAYOUT_LINE_STRIP);
}

static void apply_vertex_count(parser *p, const qualifiers *given) {
    stage_layout *layout = &p->unit->layout;
    const bool is_geometry = p->unit->stage == RASTRA_STAGE_GEOMETRY;
    const int vertices = given->stage.vertices,
              most = is_geometry ? MOST_EMITTED_VERTICES : MOST_PATCH_VERTICES;
    if (given->storage != WORD_OUT ||
        !(is_geometry || (p->unit->stage == RASTRA_STAGE_TESS_CONTROL && vertices)))
        refuse(p->c, given->place, "this number of vertices has no meaning here");
    if (vertices > most)
        refuse_limit(p->c, given->place, "these are too many vertices", (size_t)most);
    if (layout->has_vertices && layout->vertices != vertices)
        refuse(p->c, given->place, "an earlier layout gives another number of vertices");
    layout->has_vertices = true;
    layout->vertices = vertices;
}

void apply_to_stage(parser *p, const qualifiers *given) {
    translation_unit *unit = p->unit;
    if (given->storage == WORD_UNIFORM && given->packs_block && !given->primitive)
        return;
    if (!given->has_layout || given->packs_block || (given->storage != WORD_IN && given->storage != WORD_OUT))
        refuse(p->c, given->place, "these qualifiers need a type and a name after them");

    primitive_layout *primitive = given->storage == WORD_IN ? &unit->layout.input : &unit->layout.output;
    if (given->primitive && !takes_primitive(unit->stage, given->storage, given->primitive))
        refuse(p->c, given->place, "a %s cannot have that kind of primitive here", stage_name(unit->stage));
    if (given->primitive && *primitive && *primitive != given->primitive)
        refuse(p->c, given->place, "an earlier layout gives another kind of primitive");
    if (given->stage.invocations > MOST_PATCH_VERTICES)
        refuse_limit(p->c, given->place, "these are too many invocations", MOST_PATCH_VERTICES);

    if (given->primitive)
        *primitive = given->primitive;
    if (given->stage.has_vertices)
        apply_vertex_count(p, given);
    if (given->stage.spacing)
        unit->layout.spacing = given->stage.spacing;
    if (given->stage.invocations)
        unit->layout.invocations = given->stage.invocations;
    unit->layout.clockwise |= given->stage.clockwise;
    unit->layout.point_mode |= given->stage.point_mode;

    for (size_t i = 0; i < unit->globals.count; i++)
        if (unit->globals.items[i]->is_per_vertex)
            size_per_vertex_array(p, unit->globals.items[i], given->place);
}
