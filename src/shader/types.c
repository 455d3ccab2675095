#include "shader/types.h"

/* clang-format off */
#define BASIC(KIND, NAME, COLUMNS, ROWS) \
    {.kind = (KIND), .name = (NAME), .size = (COLUMNS) * (ROWS), .rows = (ROWS), .columns = (COLUMNS)}
#define VECTORS(KIND, SCALAR, PREFIX) \
    {BASIC(KIND, SCALAR, 1, 1), BASIC(KIND, PREFIX "vec2", 1, 2), BASIC(KIND, PREFIX "vec3", 1, 3), BASIC(KIND, PREFIX "vec4", 1, 4)}
#define MATRIX(NAME, COLUMNS, ROWS) BASIC(TYPE_FLOAT, NAME, COLUMNS, ROWS)

static const type vectors[4][4] = {
    VECTORS(TYPE_BOOL, "bool", "b"), VECTORS(TYPE_INT, "int", "i"), VECTORS(TYPE_UINT, "uint", "u"), VECTORS(TYPE_FLOAT, "float", "")};

static const type matrices[3][3] = {
    {MATRIX("mat2", 2, 2),   MATRIX("mat2x3", 2, 3), MATRIX("mat2x4", 2, 4)},
    {MATRIX("mat3x2", 3, 2), MATRIX("mat3", 3, 3),   MATRIX("mat3x4", 3, 4)},
    {MATRIX("mat4x2", 4, 2), MATRIX("mat4x3", 4, 3), MATRIX("mat4", 4, 4)}};

#define SAMPLER(NAME, ...) {.kind = TYPE_SAMPLER, .name = (NAME), .size = 1, .sampler = {__VA_ARGS__}}
#define SAMPLERS(NAME, SHAPE, LAYERS) \
    SAMPLER(NAME, SHAPE, TYPE_FLOAT, LAYERS, false), SAMPLER("i" NAME, SHAPE, TYPE_INT, LAYERS, false), \
    SAMPLER("u" NAME, SHAPE, TYPE_UINT, LAYERS, false)
#define WITH_SHADOW(NAME, SHAPE, LAYERS) SAMPLERS(NAME, SHAPE, LAYERS), SAMPLER(NAME "Shadow", SHAPE, TYPE_FLOAT, LAYERS, true)

const type sampler_types[SAMPLER_TYPES] = {
    WITH_SHADOW("sampler1D", SHAPE_1D, false),     WITH_SHADOW("sampler1DArray", SHAPE_1D, true),
    WITH_SHADOW("sampler2D", SHAPE_2D, false),     WITH_SHADOW("sampler2DArray", SHAPE_2D, true),
    WITH_SHADOW("samplerCube", SHAPE_CUBE, false), WITH_SHADOW("sampler2DRect", SHAPE_RECTANGLE, false),
    SAMPLERS("sampler3D", SHAPE_3D, false),        SAMPLERS("samplerBuffer", SHAPE_BUFFER, false),
    SAMPLERS("sampler2DMS", SHAPE_MULTISAMPLE, false), SAMPLERS("sampler2DMSArray", SHAPE_MULTISAMPLE, true)};
/* clang-format on */

const type void_type = {.kind = TYPE_VOID, .name = "void"};

const type *vector_type(type_kind kind, uint32_t rows) {
    return &vectors[kind][rows - 1];
}

const type *matrix_type(uint32_t columns, uint32_t rows) {
    return &matrices[columns - 2][rows - 2];
}

static void add_part(compilation *c, source_place place, type *whole, const type *part, size_t count) {
    enum { MOST_DEPTH = 32 };
    if (count > MOST_SCALARS || whole->size + (uint64_t)count * part->size > MOST_SCALARS)
        refuse_limit(c, place, "this type holds too many numbers", MOST_SCALARS);
    if (part->depth >= MOST_DEPTH)
        refuse_limit(c, place, "this type nests too many structs and arrays", MOST_DEPTH);

    whole->size += (uint32_t)count * part->size;
    whole->depth = (uint32_t)max_size(whole->depth, part->depth + 1);
    whole->leaves |= part->leaves | 1u << part->kind;
}

const type *array_type(compilation *c, source_place place, const type *element, size_t length) {
    type *made = KEPT(c, type, 1);
    *made = (type){.kind = TYPE_ARRAY, .length = (uint32_t)length, .element = element};
    add_part(c, place, made, element, length);

    /* The outermost length is written first. */
    const int stem = (int)strcspn(element->name, "[");
    made->name = kept_text(c, "%.*s[%.0zu]%s", stem, element->name, length, element->name + stem);
    return made;
}

const type *struct_type(compilation *c, source_place place, const char *name, const struct_field *fields,
                        size_t count) {
    type *made = KEPT(c, type, 1);
    struct_field *copies = KEPT_COPY(c, struct_field, fields, count);
    *made = (type){.kind = TYPE_STRUCT, .name = name, .length = (uint32_t)count, .fields = copies};
    for (size_t i = 0; i < count; i++) {
        copies[i].offset = made->size;
        add_part(c, place, made, fields[i].type, 1);
    }
    return made;
}

const type *without_arrays(const type *t) {
    while (t->kind == TYPE_ARRAY)
        t = t->element;
    return t;
}

const type *indexed_type(const type *t) {
    if (is_matrix(t))
        return vector_type(t->kind, t->rows);
    return is_vector(t) ? scalar_type(t->kind) : t->element;
}

uint32_t index_count(const type *t) {
    if (is_matrix(t))
        return t->columns;
    return is_vector(t) ? t->rows : t->length;
}

bool same_type(const type *a, const type *b) {
    if (a->kind == TYPE_ARRAY && b->kind == TYPE_ARRAY)
        return a->length == b->length && same_type(a->element, b->element);
    return a == b;
}

bool alike_types(const type *a, const type *b) {
    if (a->kind != b->kind || a->length != b->length)
        return false;
    if (a->kind == TYPE_ARRAY)
        return alike_types(a->element, b->element);
    if (a->kind != TYPE_STRUCT)
        return a == b;

    for (size_t i = 0; i < a->length; i++)
        if (strcmp(a->fields[i].name, b->fields[i].name) != 0 ||
            !alike_types(a->fields[i].type, b->fields[i].type))
            return false;
    return true;
}

const struct_field *find_field(const type *t, const char *name, size_t length) {
    for (size_t i = 0; t->kind == TYPE_STRUCT && i < t->length; i++)
        if (!strncmp(t->fields[i].name, name, length) && !t->fields[i].name[length])
            return &t->fields[i];
    return NULL;
}

const struct_field *field_at(const type *t, uint32_t scalar) {
    const struct_field *found = &t->fields[t->length - 1];
    while (found->offset > scalar)
        found--;
    return found;
}

const type *leaf_at(const type *t, uint32_t *scalar) {
    if (t->kind == TYPE_ARRAY) {
        *scalar %= t->element->size;
        return leaf_at(t->element, scalar);
    }
    if (t->kind != TYPE_STRUCT)
        return t;

    const struct_field *member = field_at(t, *scalar);
    *scalar -= member->offset;
    return leaf_at(member->type, scalar);
}

uint32_t row_major_scalar(const type *t, uint32_t scalar) {
    uint32_t within = scalar;
    const type *leaf = leaf_at(t, &within);
    return is_matrix(leaf) ? scalar - within + within % leaf->rows * leaf->columns + within / leaf->rows
                           : scalar;
}
