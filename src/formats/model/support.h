/* What the readers of models share. */
#ifndef FORMATS_MODEL_SUPPORT_H
#define FORMATS_MODEL_SUPPORT_H

#include "formats/io/input.h"
#include "geometry/mesh.h"

bool within_triangle_limit(const input *in, uint64_t primitives);
/* Uses the source up, as the mesh's one instance. */
bool finish_model(const input *in, rastra_mesh *mesh, mesh_source *source);
build_options build_options_of(const loader *load);
/* For files that have colours and no material. */
rastra_material vertex_color_material(void);
/* Stands for a channel that a file did not give. */
#define MISSING_COLOR (-1.0f)
/* Brings colours that were read as they stand to 0..1, by the largest of them. False if it warns, and
 * warnings are errors. */
bool normalize_colors(const input *in, mesh_source *source);
/* Lists a property that the model could be coloured by. `chosen` is set if the load's options ask for that
 * one. */
bool offer_scalars(const input *in, rastra_mesh *mesh, const char *name, bool *chosen);
/* guess_up.c */
void guess_up(rastra_mesh *mesh, const char *extension);
/* mend_materials.c: undoes the usual slips of exporters, once the textures are loaded. */
void mend_materials(rastra_mesh *mesh);
/* Puts the scene that the load's options ask for into `chosen`, if they ask for one. `noun` is the format's
 * word for it. */
bool choose_scene(const input *in, const char *noun, const char *const *names, size_t count,
                  uint32_t *chosen);

#endif
