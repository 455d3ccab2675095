/* One primitive on its way to a geometry. */
#ifndef FORMATS_GLTF_PRIMITIVE_H
#define FORMATS_GLTF_PRIMITIVE_H

#include "formats/gltf/accessors.h"

typedef struct primitive_reader {
    gltf_reader *file;
    document *doc;
    const json_t *json, *attributes;
    bytes draco;
    uv_plan coordinates;
    bool wants_tangents;

    selection vertices; /* those that its indices use */
    uint32_t *vertex_numbers;
    mesh_source source;
} primitive_reader;

/* topology.c: fills the source's corners and its run, and chooses the vertices. */
bool read_topology(primitive_reader *work, size_t vertex_count, uint32_t material_slot);
/* vertices.c. The first opens the positions, and the second reads all that the vertices have. */
bool open_attribute(primitive_reader *work, const char *name, size_t narrowest, size_t widest,
                    accessor *opened);
bool read_vertices(primitive_reader *work, const accessor *positions);

/* splats.c: a primitive with KHR_gaussian_splatting. NULL if it fails. */
const geometry *read_splat_primitive(primitive_reader *work);

#endif
