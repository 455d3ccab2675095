/* Draws in, pixels out. docs/architecture.md walks through the stages. */
#ifndef PIPELINE_PIPELINE_H
#define PIPELINE_PIPELINE_H

#include "base/pool.h"
#include "base/vec3.h"

typedef struct pipeline pipeline;

/* From under the middle of the frame's bounds, in their radii. */
#define CONTACT_SHADOW_REACH 1.6

/* Ways to save work. No pixel depends on any of them, which the tests check by turning them off. */
typedef enum shortcut {
    SHORTCUT_SMALL_AND_THIN = 1, /* the rasterizers other than the scanline one */
    SHORTCUT_ASSEMBLY = 2,       /* assembling a wide meshlet once, ahead of its tiles */
    SHORTCUT_STREAM = 4,         /* blending layers as they are drawn */
    SHORTCUT_COUNTING = 8,       /* counting layers that have one colour */
    SHORTCUT_LIGHT_CULLING = 16,
    SHORTCUT_KEPT_VERTICES = 32, /* keeping what a shader has made of a meshlet, for its tiles */
    SHORTCUT_NORMAL_CONES = 64,  /* passing over smooth pairs of triangles, for outlines */
    SHORTCUT_EMPTY_PIXELS = 128, /* drawing only the part of a tile that its meshlets may touch */
    SHORTCUT_SLABS = 256,        /* leaving layers unsorted where they are known to be in order */
    ALL_SHORTCUTS = 511
} shortcut;

/* A frame that has been checked, with nothing left to fit or to default. */
typedef struct pipeline_frame {
    rastra_frame frame;
    box3 bounds; /* around the frame's draws */
    /* Markers, grids and the like. They take no overrides, cast no shadow and leave no data. */
    const rastra_draw *guides;
    size_t guide_count;
    const rastra_draw *ground; /* shows only the shadows on it; may be NULL */
    rastra_image *target;
    int target_x, target_y; /* where the region's corner goes */
    bool without_glass, without_outlines, without_stencil;
    float stroke_scale;                               /* widens lines and points in a magnified image; 0: 1 */
    unsigned shortcuts_off;                           /* shortcut bits, for tests */
    void (*warn)(void *context, const char *message); /* may be NULL */
    void *warn_context;
    struct pixel_probe *probe; /* may be NULL */
} pipeline_frame;

pipeline *pipeline_create(pool *workers, rastra_isa isa, rastra_error *error);
void pipeline_free(pipeline *state);
rastra_isa pipeline_isa(const pipeline *state);
/* Adds the time of each stage to `statistics`. */
bool pipeline_render(pipeline *state, const pipeline_frame *input, rastra_statistics *statistics,
                     rastra_error *error);

/* A draw's matrix, with all zero standing for the identity. */
const rastra_matrix *matrix_of_draw(const rastra_draw *draw);
/* The zero fields of `own` filled from `outer`. */
rastra_style inherit_style(rastra_style own, const rastra_style *outer);

static inline const rastra_stencil *stencil_of(const rastra_frame *frame, size_t draw) {
    const rastra_stencil *own = frame->draws[draw].style.stencil;
    return own ? own : frame->settings->style.stencil;
}

#endif
