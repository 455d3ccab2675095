/* Writes small GLB files for the tests. In their JSON an apostrophe stands for a quotation mark. */
#ifndef TESTS_GLTF_WRITER_H
#define TESTS_GLTF_WRITER_H

#include "support.h"

/* Starts a file. Its accessors 0, 1 and 2 are the positions, normals and coordinates of a square that fills
 * FLAT_VIEW from -1 to 1, as a strip. Each accessor has the view of the same number. */
void start_gltf(void);
/* `json` has what the accessor needs besides its view. Returns its number. */
int add_accessor(const void *bytes, size_t size, const char *json);
int add_float_array(size_t width, const float *values, size_t size);
#define add_floats(width, ...) \
    add_float_array(width, (const float[]){__VA_ARGS__}, sizeof((const float[]){__VA_ARGS__}))
/* Adds the other members of the top object, and writes model.glb. Returns its path. */
__attribute__((format(printf, 1, 2))) const char *finish_gltf(const char *format, ...);

/* A mesh of the square, and a primitive of it that are both left open for more attributes. */
#define SQUARE_ATTRIBUTES "'mode': 5, 'attributes': {'POSITION': 0, 'NORMAL': 1, 'TEXCOORD_0': 2"
#define SQUARE "'meshes': [{'primitives': [{" SQUARE_ATTRIBUTES "}}]}]"
#define SQUARE_WEARING(material) \
    "'materials': [" material "], 'meshes': [{'primitives': [{'material': 0, " SQUARE_ATTRIBUTES
#define UNLIT "'extensions': {'KHR_materials_unlit': {}}"

/* model.glb in FLAT_VIEW, with more keys for the scene. */
rastra_image *render_gltf(const char *keys);

#endif
