/* The parts of the reader of scene files. Each is false with the error set if it fails. */
#ifndef FORMATS_SCENE_READER_H
#define FORMATS_SCENE_READER_H

#include "formats/detect.h"
#include "formats/image/texture_batch.h"
#include "formats/scene/keys.h"
#include "formats/scene/tree.h"
#include "scene/scene.h"

typedef struct scene_reader {
    input *in;
    loader *load;
    rastra_scene *scene;
    const tree *definitions; /* the `materials:` section */
    ARRAY(rastra_material *) materials;
    name_table material_numbers;      /* those of `materials:`, and presets once used */
    name_table mesh_numbers;          /* in the scene's meshes, by a text that stands for what made them */
    ARRAY(rastra_program *) compiled; /* as they were before any uniform was set */
    name_table program_numbers;       /* among those, by their stages */
    texture_batch textures;
    uint64_t primitives;
    bool colors_are_linear; /* in what is being read, so that a name or "#rrggbb" must be decoded from sRGB */
} scene_reader;

#define FAIL_NODE(reader, at, ...) \
    FAIL_AT((reader)->load->error, RASTRA_ERROR_FORMAT, (reader)->in->name, (at)->line, __VA_ARGS__)
/* Puts the node's place before an error that the library set. */
bool blame_node(scene_reader *reader, const tree *at);

/* scene.c: fills an empty scene from a model, or from a scene that is `depth` files
 * down an `extends`. */
bool read_into_scene(input *in, rastra_scene *scene, size_t depth);

/* Adds a model as an object, with the studio's materials. NULL if it fails. */
rastra_object *add_model(input *in, const format *kind, rastra_scene *scene);

/* values.c. A NULL node leaves the value as it is. */
bool check_keys(scene_reader *reader, const tree *mapping, const char *what, const scene_key *keys);
bool read_keys(scene_reader *reader, const tree *mapping, const char *what, const scene_key *keys,
               void *into);
/* The field must last as long as the scene, unless the node is known not to animate it. */
bool read_value(scene_reader *reader, const tree *from, const scene_key *key, void *field);
bool read_numbers(scene_reader *reader, const tree *from, const char *what, size_t least, size_t most,
                  double *values);
bool read_fixed_number(scene_reader *reader, const tree *from, const char *what, double low, double high,
                       double *value);
bool read_fixed_color(scene_reader *reader, const tree *from, const char *what, rastra_color *color);
/* Of a colour or a position. 1 if it has only three. */
double fourth_number(const tree *list);
bool expect_list(scene_reader *reader, const tree *from, const char *what);
bool open_named_file(scene_reader *reader, const tree *name, file_path *found, input *opened);

/* nearest_word.c: keeps whichever candidate is fewest edits from the word. */
typedef struct nearest_word {
    const char *word, *best;
    size_t distance;
} nearest_word;
void consider_word(nearest_word *nearest, const char *candidate);
bool fail_unknown_key(scene_reader *reader, const tree *name, const char *what, const scene_key *keys);

/* models.c: once the objects are there. */
bool takes_model_lights(const tree *lights);
bool read_model_choices(scene_reader *reader, const tree *root);

/* camera.c. One with intrinsics or a projection matrix sets the size of the image, unless the scene has its
 * own. */
bool read_camera(scene_reader *reader, const tree *from, bool has_size);
bool read_camera_file(input *in, rastra_scene *scene, bool has_size);

/* matrices.c. Each row is a list, or all are in one. */
bool read_rows(scene_reader *reader, const tree *from, const char *what, size_t rows, size_t columns,
               double *values);
/* Its last row may be left out. */
bool read_affine_matrix(scene_reader *reader, const tree *from, const char *what, rastra_matrix *into);

/* maps.c. `material` is NULL unless the map is its `texture`. */
bool read_scene_map(scene_reader *reader, const tree *from, bool srgb, rastra_material *material,
                    rastra_map *map);

/* figures.c. The name of the scalars is needed before any model is read, and they are chosen after all are.
 */
bool read_name_of_scalars(scene_reader *reader, const tree *root);
bool read_figure_keys(scene_reader *reader, const tree *root);
bool choose_scalars(const input *in, rastra_scene *scene);

/* programs.c */
bool read_program(scene_reader *reader, const tree *from, const rastra_program **program);

/* settings.c, materials.c, meshes.c and objects.c */
bool read_image_section(scene_reader *reader, const tree *root);
bool read_effect_sections(scene_reader *reader, const tree *root);
bool read_materials(scene_reader *reader, const tree *from);
bool read_material_use(scene_reader *reader, const tree *from, const rastra_material **material);
bool read_mesh_use(scene_reader *reader, const tree *from, const rastra_mesh **mesh);
bool read_objects(scene_reader *reader, const tree *from, const rastra_object *parent);
bool read_lights(scene_reader *reader, const tree *from, const rastra_object *parent);

#endif
