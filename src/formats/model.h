/* The readers of models. Each fills an empty mesh. */
#ifndef FORMATS_MODEL_H
#define FORMATS_MODEL_H

#include "formats/detect.h"
#include "geometry/mesh.h"

rastra_mesh *read_model(input *in, const format *kind);

bool read_obj(input *in, rastra_mesh *mesh);
bool read_stl_text(input *in, rastra_mesh *mesh);
bool read_stl_binary(input *in, rastra_mesh *mesh);
bool read_ply(input *in, rastra_mesh *mesh);
bool read_imported(input *in, const char *extension, rastra_mesh *mesh);

/* What the readers share. */
bool within_triangle_limit(const input *in, uint64_t primitives);
/* Uses the source up, as the mesh's one instance. */
bool finish_model(const input *in, rastra_mesh *mesh, mesh_source *source);
build_options build_options_of(const loader *load);
/* For files that have colours and no material. */
rastra_material vertex_color_material(void);
/* Undoes the usual slips of exporters, once the textures are loaded. */
void mend_materials(rastra_mesh *mesh);
/* Brings colours that were read as they stand to 0..1, by the largest of them. */
void normalize_colors(mesh_source *source);

#endif
