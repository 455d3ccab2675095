/* The types of GLSL. A value of any of them is a row of 32-bit scalars: a matrix column by column, and a
 * struct or an array member by member. */
#ifndef SHADER_TYPES_H
#define SHADER_TYPES_H

#include "shader/compilation.h"

/* The first four stand for vectors and matrices too. */
typedef enum type_kind {
    TYPE_BOOL,
    TYPE_INT,
    TYPE_UINT,
    TYPE_FLOAT,
    TYPE_SAMPLER, /* its one scalar is the sampler's number in the program */
    TYPE_STRUCT,
    TYPE_ARRAY,
    TYPE_VOID
} type_kind;

typedef enum sampler_shape {
    SHAPE_1D,
    SHAPE_2D,
    SHAPE_3D,
    SHAPE_CUBE,
    SHAPE_RECTANGLE,
    SHAPE_BUFFER,
    SHAPE_MULTISAMPLE
} sampler_shape;

typedef struct sampler_form {
    sampler_shape shape;
    type_kind texel;
    bool has_layers, compares;
} sampler_form;

typedef enum interpolation {
    INTERPOLATE_SMOOTH,
    INTERPOLATE_LINEAR,
    INTERPOLATE_FLAT,
    INTERPOLATE_CENTROID
} interpolation;

typedef struct struct_field {
    const char *name;
    const struct type *type;
    uint32_t offset;
    interpolation interpolation; /* of a member of an interface block */
} struct_field;

typedef struct type {
    type_kind kind;
    const char *name;
    uint32_t size;          /* in scalars */
    uint32_t rows, columns; /* a vector has one column */
    uint32_t length; /* of an array, or 0 while that is unknown; for a struct, the number of its fields */
    uint32_t depth;  /* of the structs and arrays in it */
    unsigned leaves; /* a bit for each type_kind that a struct or an array holds */
    const struct type *element;
    const struct_field *fields;
    sampler_form sampler;
} type;

extern const type void_type;
enum { SAMPLER_TYPES = 36 };
extern const type sampler_types[SAMPLER_TYPES];

/* One row gives a scalar. */
const type *vector_type(type_kind kind, uint32_t rows);
const type *matrix_type(uint32_t columns, uint32_t rows);
const type *array_type(compilation *c, source_place place, const type *element, size_t length);
/* Copies the fields, and gives them their offsets. */
const type *struct_type(compilation *c, source_place place, const char *name, const struct_field *fields,
                        size_t count);

static inline const type *scalar_type(type_kind kind) {
    return vector_type(kind, 1);
}

static inline bool is_basic(const type *t) {
    return t->kind <= TYPE_FLOAT;
}
static inline bool is_numeric(const type *t) {
    return is_basic(t) && t->kind != TYPE_BOOL;
}
static inline bool is_integer(const type *t) {
    return t->kind == TYPE_INT || t->kind == TYPE_UINT;
}
static inline bool is_scalar(const type *t) {
    return is_basic(t) && t->size == 1;
}
static inline bool is_matrix(const type *t) {
    return t->columns > 1;
}
static inline bool is_vector(const type *t) {
    return t->rows > 1 && !is_matrix(t);
}
static inline bool is_unsized(const type *t) {
    return t->kind == TYPE_ARRAY && !t->length;
}
static inline bool holds(const type *t, type_kind kind) {
    return t->kind == kind || t->leaves >> kind & 1;
}

const type *without_arrays(const type *t);
/* What indexing gives, and how many of those there are. The first is NULL if it cannot be indexed. */
const type *indexed_type(const type *t);
uint32_t index_count(const type *t);

bool same_type(const type *a, const type *b);
/* The same, for types of different stages, whose structs were each declared anew. */
bool alike_types(const type *a, const type *b);

/* NULL if it has none of that name, which is `length` bytes long. */
const struct_field *find_field(const type *t, const char *name, size_t length);
const struct_field *field_at(const type *t, uint32_t scalar);
/* The scalar, vector, matrix or sampler that one scalar of a value is part of. `scalar` then counts from
 * there. */
const type *leaf_at(const type *t, uint32_t *scalar);
/* Where a scalar of a value lies if matrices go row by row, as people type them. */
uint32_t row_major_scalar(const type *t, uint32_t scalar);

#endif
