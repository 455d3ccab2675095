/* Generated workloads, in a form that both Rastra and OpenGL can draw. */
#ifndef BENCH_WORKLOADS_H
#define BENCH_WORKLOADS_H

#include <rastra.h>

enum { WIDTH = 1920, HEIGHT = 1080, TEXTURE_SIZE = 1024, MOST_OBJECTS = 80, MOST_LIGHTS = 8 };

typedef enum shape_name {
    SHAPE_SCAN,
    SHAPE_RING,
    SHAPE_PILLAR,
    SHAPE_FLOOR,
    SHAPE_LEAVES,
    SHAPE_PIPES,
    SHAPE_BALL,
    SHAPE_WALL,
    SHAPE_SMOKE,
    SHAPE_GRID,
    SHAPES
} shape_name;

typedef struct assets {
    rastra_mesh_desc shapes[SHAPES];
    uint8_t *texels;
} assets;

typedef struct placed_shape {
    shape_name shape;
    rastra_object placement;
    rastra_matrix matrix; /* the same, for OpenGL */
    rastra_color color;
} placed_shape;

enum {
    GOURAUD,
    PHONG,
    MULTISAMPLED,
    CROWD,
    EIGHT_LIGHTS,
    HALL,
    FOLIAGE,
    PIPES,
    GLASS,
    PANES,
    BIG_FACES,
    SMALL_FRAME,
    INTERIOR,
    SMOKE,
    FENCES,
    OVERLAYS,
    COPLANAR,
    XRAY,
    CROSSING_RINGS,
    WIREFRAME,
    GRID,
    PHOTOGRAPH,
    GLSL_SCREEN,
    GLSL_LIT,
    GLSL_TESSELLATED,
    WORKLOADS
};

typedef struct workload {
    const char *name;
    int width, height, samples;
    bool gouraud, unlit, wireframe;
    bool textured, nearest;     /* the filter is trilinear if it is not the nearest texel */
    bool cut_out;               /* by the texture's alpha */
    float opacity;              /* below 1, the objects are listed from far to near, as OpenGL needs */
    bool unsorted;              /* unless no order of theirs is right; then both sides of each are drawn */
    const char *const *program; /* GLSL for each stage, in place of the lights; may be NULL */
    rastra_camera camera;
    size_t light_count, object_count;
    rastra_light lights[MOST_LIGHTS];
    placed_shape objects[MOST_OBJECTS];
} workload;

#define WALL_REACH 13
#define AMBIENT 0.2f
#define SPECULAR 0.5f
#define SHININESS 40.0f
#define BACKGROUND 0.1f

static inline bool shows_both_sides(const workload *work) {
    return work->cut_out || work->unsorted || work->wireframe;
}

/* A benchmark has no use for going on without memory. */
void *must_have(void *result);
assets make_assets(void);
/* False past the last. */
bool make_workload(size_t number, workload *made);

/* programs.c */
extern const char *const marching_program[RASTRA_STAGES], *const lit_program[RASTRA_STAGES],
                                                              *const tessellating_program[RASTRA_STAGES];

/* opengl.c: llvmpipe, through OSMesa. */
const char *opengl_start(const assets *shared, int threads);
void opengl_prepare(const workload *work);
/* From the clear to the finished pixels, which stay in OpenGL's buffer. */
void opengl_draw(const workload *work, const rastra_camera *camera);
void opengl_read(rastra_image *into);

#endif
