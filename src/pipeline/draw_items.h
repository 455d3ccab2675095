/* Stage 1: each submesh of each draw becomes an item, with its style settled and its matrices in eye space.
 */
#ifndef PIPELINE_DRAW_ITEMS_H
#define PIPELINE_DRAW_ITEMS_H

#include "geometry/mesh.h"
#include "pipeline/pipeline.h"
#include "pipeline/view.h"

typedef enum item_role { ROLE_MODEL, ROLE_OUTLINE, ROLE_GUIDE, ROLE_GROUND } item_role;

/* All that shading needs to know of an item. Items with equal keys are shaded together. */
typedef struct material_key {
    const rastra_material *material;
    uint8_t shading; /* a rastra_shading */
    uint8_t role;    /* an item_role */
    bool filled;     /* triangles, not lines or points */
    bool has_normals, has_colors;
    bool layered; /* what lies behind may show through */
    bool back;
    bool unused;
} material_key;

_Static_assert(sizeof(material_key) == sizeof(void *) + 8, "keys are compared as bytes, so have no padding");

typedef struct draw_item {
    transform to_eye, normals_to_eye;
    material_key key;
    const submesh_instance *instance;
    const rastra_matrix *model;
    rastra_primitive drawn_as;
    rastra_cull cull;
    bool mirrored;
    float width;      /* of a line or a point, in pixels */
    float depth_bias; /* in pixels, for bias_depth */
    uint32_t object;  /* its id in the data planes; 0 for none */
    uint32_t order;   /* decides ties in depth, before the number of the primitive does */
} draw_item;

typedef struct draw_item_list {
    ARRAY(draw_item) items;
    /* Running totals, each with one entry more at its end. */
    ARRAY(size_t) first_meshlet;  /* by item */
    ARRAY(size_t) first_item;     /* by draw */
    ARRAY(uint32_t) first_object; /* by draw */
} draw_item_list;

/* Which of a frame's draws a pass wants. */
typedef enum draw_selection { SELECT_ALL, SELECT_MODELS, SELECT_MODELS_AND_GROUND } draw_selection;

/* False if memory ran out. */
bool draw_items_prepare(draw_item_list *list, const pipeline_frame *input, const camera_view *view,
                        draw_selection selection, pool *workers);
void draw_items_free(draw_item_list *list);

static inline bool has_vertex_shader(const draw_item *item) {
    const rastra_shader *shader = item->key.material->shader;
    return shader && shader->vertex;
}

#endif
