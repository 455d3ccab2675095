/* Stage 1: each submesh of each draw becomes an item, with its style settled and its matrices
 * in eye space. */
#ifndef PIPELINE_DRAW_ITEMS_H
#define PIPELINE_DRAW_ITEMS_H

#include "geometry/mesh.h"
#include "pipeline/pipeline.h"
#include "pipeline/view.h"
#include "shader/program.h"

#include <stdatomic.h>

typedef enum item_role { ROLE_MODEL, ROLE_CAP, ROLE_OUTLINE, ROLE_GUIDE, ROLE_GROUND } item_role;

/* A cap is part of its model, but keeps its own colour. */
static inline bool is_of_model(item_role role) {
    return role == ROLE_MODEL || role == ROLE_CAP;
}

/* A surface that lets less than this through, together with those before it, counts as solid. In linear light
 * that can move the darkest colours by under a step, and any other colour by far less. */
#define LEAST_TRANSMITTANCE 0x1p-12f

/* Half a step of colour. A fainter layer cannot be seen, so it does not count in the data planes. */
#define FAINTEST_ALPHA (0.5f / 255)

#define MAX_STROKE_WIDTH 1024.0f

/* Ranks are compared as signed numbers, so they start at the least. */
#define FIRST_RANK 0x80000000u

/* What the visibility stage must do about a surface's alpha. */
typedef enum opacity_kind {
    OPACITY_SOLID,
    OPACITY_CUT_OUT, /* each sample is solid or absent */
    OPACITY_UNIFORM, /* blended, with one alpha all over */
    OPACITY_VARYING, /* blended, with an alpha that has to be looked up */
    OPACITY_INVISIBLE
} opacity_kind;

typedef enum normal_supply {
    NORMALS_NONE,
    NORMALS_OF_FACES,
    NORMALS_AT_VERTICES,
    NORMALS_AND_TANGENTS
} normal_supply;

/* All that shading needs to know of an item. Items with equal keys are shaded together. */
typedef struct material_key {
    const rastra_material *material;
    const struct draw_item *program_item; /* whose program and uniforms shade it; NULL without a program */
    uint8_t shading;                      /* a rastra_shading */
    uint8_t role;                         /* an item_role */
    bool filled;                          /* triangles, not lines or points */
    uint8_t normals;                      /* a normal_supply */
    bool has_colors;
    bool has_vertex_alpha;
    uint8_t opacity; /* an opacity_kind */
    bool back;
} material_key;

_Static_assert(sizeof(material_key) == 2 * sizeof(void *) + 8,
               "keys are compared as bytes, so have no padding");

typedef struct draw_item {
    transform to_eye, normals_to_eye;
    material_key key;
    const rastra_mesh *mesh;
    const submesh_instance *instance;
    const rastra_matrix *model;
    rastra_primitive kind, drawn_as; /* of its primitives, before and after the polygon mode */
    rastra_cull cull;
    bool mirrored;
    bool has_sides;      /* its back faces are shaded as such */
    bool backs_yield;    /* to a front face in the same plane */
    float width;         /* of a line or a point, in pixels */
    float depth_bias;    /* in pixels, for bias_depth */
    uint32_t object;     /* its id in the data planes; 0 for none */
    uint32_t draw;       /* its number among the frame's, from 1 */
    uint32_t order;      /* the same, but of the ground and the guides too */
    uint32_t first_rank; /* a primitive's rank is this, plus its number in the source shifted left by */
    int rank_shift;      /* so much, which leaves room for a rank for each of its lines or points */
    uint32_t run;        /* numbers the runs of draws that have one stencil state */
    const rastra_stencil *stencil;   /* NULL in a pass that knows no stencil */
    const rastra_texture *undecoded; /* its colour texture, if that is only presumed to have alpha */

    const rastra_program *program; /* may be NULL */
    uint32_t *tables;              /* of its kernels */
} draw_item;

/* Where a draw starts among the objects and the ranks. */
typedef struct draw_start {
    uint32_t object, rank, run;
} draw_start;

typedef struct draw_item_list {
    ARRAY(draw_item) items;
    /* Running totals, each with one entry more at its end. */
    ARRAY(size_t) first_meshlet; /* by item */
    ARRAY(size_t) first_item;    /* by draw */
    ARRAY(draw_start) starts;    /* by draw */
    bool has_outlines, has_stencil;
    atomic_bool has_glass, has_strokes, has_programs;
    atomic_bool has_alpha, has_layers; /* some item is not solid; some is blended */
    atomic_bool has_partial_opacity;   /* of a whole material, not just of some texels */
} draw_item_list;

/* Which of a frame's draws a pass wants. */
typedef enum draw_selection { SELECT_ALL, SELECT_MODELS, SELECT_MODELS_AND_GROUND } draw_selection;

/* False if memory ran out. */
bool draw_items_prepare(draw_item_list *list, const pipeline_frame *input, const camera_view *view,
                        draw_selection selection, pool *workers);
void draw_items_free(draw_item_list *list);

/* Whether its clouds are drawn as splats, and not as their points. */
bool shows_splats(const rastra_draw *draw, const rastra_settings *settings);

/* The mean length in eye space of a unit of the stored vertices, and of one of the mesh as it was read. */
float stored_scale(const draw_item *item);
float scale_to_eye(const draw_item *item);

static inline bool is_blended(const draw_item *item) {
    return item->key.opacity == OPACITY_UNIFORM || item->key.opacity == OPACITY_VARYING;
}

/* Of its primitives on the screen. */
static inline int corner_count(const draw_item *item) {
    return item->key.filled ? 3 : 4;
}

/* The C function of a rastra_shader. */
static inline bool has_vertex_function(const draw_item *item) {
    const rastra_shader *shader = item->key.material->shader;
    return shader && shader->vertex && !item->program;
}

/* Whether its vertices come from a shaded_meshlet. */
static inline bool shades_vertices(const draw_item *item) {
    return item->program || has_vertex_function(item);
}

#endif
