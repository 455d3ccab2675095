/* A program as its user holds it: linked code, and what fills its uniforms and its attributes. */
#ifndef SHADER_PROGRAM_H
#define SHADER_PROGRAM_H

#include "shader/linked.h"

/* The steps that one vertex or one fragment may take in its loops. */
enum { USUAL_WORK_LIMIT = 1 << 23, MOST_WORK_LIMIT = 1 << 29 };

/* What a draw can put into a uniform. */
typedef enum quantity {
    QUANTITY_NONE,
    QUANTITY_MODEL,
    QUANTITY_MODEL_VIEW,
    QUANTITY_MODEL_VIEW_PROJECTION,
    QUANTITY_NORMAL_MATRIX,
    QUANTITY_VIEW,
    QUANTITY_PROJECTION,
    QUANTITY_VIEW_PROJECTION,
    QUANTITY_CAMERA_POSITION,
    QUANTITY_TIME,
    QUANTITY_RESOLUTION,
    QUANTITY_MOUSE,
    NAMED_QUANTITIES, /* the rest are bound only by custom */

    QUANTITY_FRAME = NAMED_QUANTITIES,
    QUANTITY_FRAME_TIME,
    QUANTITY_FRAME_RATE,
    QUANTITY_DATE,
    QUANTITY_TEXTURE_SIZE,
    QUANTITY_IDENTITY,
    QUANTITY_DEPTH_RANGE,
    QUANTITY_LIGHT_SOURCES,
    QUANTITY_LIGHT_MODEL,
    QUANTITY_FOG,
    QUANTITY_NORMAL_SCALE,
    QUANTITY_POINT,
    QUANTITY_MATERIAL,
    QUANTITY_SCENE_COLOR,
    QUANTITY_LIGHT_PRODUCTS
} quantity;

/* Whether two draws of one frame can differ in it. */
static inline bool varies_by_draw(quantity asked) {
    return asked <= QUANTITY_NORMAL_MATRIX || asked >= QUANTITY_NORMAL_SCALE;
}

/* A uniform, or a member or an element of one. */
typedef struct uniform_part {
    const type *type; /* NULL if the program has none of that name */
    uint32_t first;   /* among the program's values */
    uint32_t room;    /* the values from there to the end of the array that it is an element of */
    bool is_used;
} uniform_part;

typedef struct uniform_binding {
    uniform_part part;
    quantity quantity;
    bool inverts, transposes;
    bool is_back;     /* of a material */
    uint32_t sampler; /* whose size it is */
} uniform_binding;

/* What a mesh can put into an attribute. */
typedef enum vertex_stream {
    STREAM_NONE,
    STREAM_POSITION,
    STREAM_NORMAL,
    STREAM_UV,
    STREAM_UV2,
    STREAM_COLOR,
    STREAM_TANGENT,
    STREAMS
} vertex_stream;

typedef struct sampler_layers {
    rastra_map *maps;
    size_t count;
    bool is_cube;
    bool takes_material; /* with no maps, it has the texture of the draw's material */
} sampler_layers;

struct rastra_program {
    linked_program *linked;
    double *values;
    ARRAY(uniform_binding) bindings;
    sampler_layers *samplers; /* by their numbers */
    vertex_stream *streams;   /* by variable */
    uint32_t work_limit;
};

/* program.c. A program that `fills_image` needs no camera, if its vertex shader is left out. */
rastra_program *create_program(const rastra_program_desc *desc, bool fills_image, rastra_error *error);
/* It borrows from the original, which must outlast it. */
rastra_program *traced_copy(const rastra_program *program, rastra_error *error);

/* uniforms.c */
uniform_part find_uniform_part(const rastra_program *program, const char *name);
/* Checks that a part can take that many numbers, and stops any draw from filling them in. */
bool make_room_for_numbers(rastra_program *program, const char *name, uniform_part part, size_t count,
                           rastra_error *error);
/* Gives a sampler that many maps, all zero, to be filled in. NULL if it fails. */
rastra_map *make_layers(rastra_program *program, const char *name, uniform_part sampler, size_t count,
                        rastra_error *error);

/* customs.c. The first is false if memory ran out. */
bool bind_by_custom(rastra_program *program);
bool suits_quantity(const type *of, quantity asked);
extern const char *const quantity_names[NAMED_QUANTITIES], *const stream_names[STREAMS];
/* The stream that a name speaks of, such as "inNormal" or "v_texcoord". */
vertex_stream stream_by_custom(const char *name);

#endif
