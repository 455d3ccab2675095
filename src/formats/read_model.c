#include "formats/read_model.h"

#include "formats/gltf/gltf.h"
#include "formats/import/import.h"
#include "formats/obj/obj.h"
#include "formats/ply/ply.h"
#include "formats/stl/stl.h"
#include "geometry/mesh.h"

static bool read_by_kind(input *in, const format *kind, rastra_mesh *mesh) {
    switch (kind->kind) {
    case FORMAT_OBJ: return read_obj(in, mesh);
    case FORMAT_STL_TEXT: return read_stl_text(in, mesh);
    case FORMAT_STL_BINARY: return read_stl_binary(in, mesh);
    case FORMAT_PLY: return read_ply(in, mesh);
    case FORMAT_GLTF: return read_gltf(in, mesh);
    case FORMAT_IMPORTED: return read_imported(in, kind->extension, mesh);
    default: return FAIL_INPUT(in, "this is a scene, where a model is needed");
    }
}

rastra_mesh *read_model(input *in, const format *kind) {
    rastra_mesh *mesh = mesh_create_empty();
    bool ok = allocated(in->load, mesh) && read_by_kind(in, kind, mesh);
    in->line = 0;
    if (ok && !mesh->submeshes.count)
        ok = FAIL_INPUT(in, "there is nothing to draw: the file has no faces, lines or points");
    bool has_area = false;
    for (size_t i = 0; ok && i < mesh->submeshes.count; i++)
        has_area |= !mesh->submeshes.items[i].part->degenerate;
    if (ok &&
        (has_area || loader_warn(in->load, in->name, 0, "no face has any area, so nothing will be seen")))
        return mesh;
    rastra_mesh_free(mesh);
    return NULL;
}
