/* Stage 1: each piece of each draw becomes an item, with its style settled and its matrices in eye space. */
#ifndef PIPELINE_ITEMS_H
#define PIPELINE_ITEMS_H

#include "geometry/mesh.h"
#include "pipeline/pipeline.h"
#include "pipeline/view.h"

typedef enum role { ROLE_MODEL, ROLE_OUTLINE, ROLE_GUIDE, ROLE_GROUND } role;

/* All that shading needs to know of an item. Equal looks are shaded together. */
typedef struct look {
    const rastra_material *material;
    uint8_t shading; /* a rastra_shading */
    uint8_t role;
    bool filled; /* triangles, not lines or points */
    bool has_normals, has_colors;
    bool layered; /* what lies behind may show through */
    bool back;
    bool unused; /* fills the struct, so that looks compare as bytes */
} look;

typedef struct item {
    transform to_eye, normals_to_eye;
    look look;
    const piece *piece;
    const rastra_matrix *model;
    rastra_primitive drawn_as;
    rastra_cull cull;
    bool mirrored;
    float width;     /* of a line or a point, in pixels */
    float lift;      /* how many pixels' worth of depth it is drawn nearer than it is */
    uint32_t object; /* its id in the data planes; 0 for none */
    uint32_t order;  /* decides ties in depth, before the number of the primitive does */
} item;

typedef struct draw_start {
    size_t item;
    uint32_t object;
} draw_start;

typedef struct item_list {
    ARRAY(item) items;
    ARRAY(size_t)
    first_cluster; /* numbers the clusters of all items in a row; one more than there are items */
    ARRAY(draw_start) starts;
} item_list;

/* Which of a frame's draws a pass wants. */
typedef enum selection { SELECT_ALL, SELECT_MODELS, SELECT_MODELS_AND_GROUND } selection;

bool items_prepare(item_list *list, const pipeline_frame *input, const view *seen, selection wanted,
                   pool *workers);
void items_free(item_list *list);

static inline bool has_vertex_shader(const item *of) {
    return of->look.material->shader && of->look.material->shader->vertex;
}

#endif
