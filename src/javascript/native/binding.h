/* What the JavaScript package calls. Options come as the command line's arguments, so both mean the same, and
 * JavaScript knows the layout of no struct. A function that fails returns 0, and has said why on standard
 * error. */
#ifndef JAVASCRIPT_NATIVE_BINDING_H
#define JAVASCRIPT_NATIVE_BINDING_H

#include "cli/apply.h"
#include "platform/web/host.h"

/* A scene, with what it borrows. */
typedef struct model {
    rastra_scene *scene;
    rastra_program *program;
    rastra_environment *panorama;
    rastra_mesh **meshes;
    size_t mesh_count;
} model;

bool report(const rastra_error *error);
/* The arguments are in a row, each with its NUL, and an empty one ends them. */
bool read_arguments(char *row, options *asked);

/* engine.c */
EXPORT(allocate) void *allocate(size_t size);
EXPORT(release) void release(void *block);
EXPORT(runCommand) int run_command(char *row);
EXPORT(createRenderer) rastra_renderer *start_renderer(void);

/* scenes.c */
EXPORT(load) model *load_model(char *row);
EXPORT(createScene) model *create_model(void);
EXPORT(freeScene) void free_model(model *held);
EXPORT(choose) bool choose(model *held, char *row);
/* It prints JSON. */
EXPORT(describe) bool describe(model *held, const char *name);
/* Returns the number of the new object. All but the positions may be NULL. */
EXPORT(addMesh)
size_t add_mesh(model *held, rastra_primitive primitive, size_t vertex_count, const float *positions,
                const float *normals, const float *colors, const double *scalars, size_t index_count,
                const uint32_t *indices);
EXPORT(updateMesh) bool update_mesh(model *held, size_t number, size_t vertex_count, const float *positions);
EXPORT(setShader) bool set_shader(model *held, const char *vertex, const char *fragment);
EXPORT(setUniform) bool set_uniform(model *held, const char *name, const double *values, size_t count);
EXPORT(aimLight) bool aim_light(model *held, double x, double y, double z);

/* frames.c. A view is a position, a target, the way up and a field of view. `view` may be NULL. `used` gets
 * the one that was used, and then the width and the height. */
enum { VIEW_NUMBERS = 10 };
EXPORT(render)
rastra_image *render_model(rastra_renderer *renderer, model *held, char *row, unsigned planes,
                           const double *view, double used[VIEW_NUMBERS + 2]);
EXPORT(planeOf) const void *plane_of(const rastra_image *image, rastra_plane plane);
EXPORT(freeImage) void free_image(rastra_image *image);
/* It prints the file. */
EXPORT(encodePng) bool print_png(uint8_t *pixels, int width, int height);

#endif
