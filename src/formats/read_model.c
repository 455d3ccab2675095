#include "formats/read_model.h"

#include "formats/archive/unpack.h"
#include "formats/cloud/cloud.h"
#include "formats/gltf/gltf.h"
#include "formats/import/import.h"
#include "formats/obj/obj.h"
#include "formats/off/off.h"
#include "formats/ply/ply.h"
#include "formats/splats/splat_files.h"
#include "formats/stl/stl.h"
#include "geometry/mesh.h"

bool unpack_and_detect(input *in, format *kind) {
    enum { MOST_WRAPPINGS = 3 };
    for (int wrappings = 0; wrappings <= MOST_WRAPPINGS; wrappings++) {
        bool is_three_mf = false;
        if (!detect_format(in, kind))
            return false;
        if (kind->kind != FORMAT_GZIP && kind->kind != FORMAT_ZIP)
            return true;
        if (!(kind->kind == FORMAT_GZIP ? unpack_gzip(in) : unpack_zip(in, &is_three_mf)))
            return false;
        if (is_three_mf) {
            *kind = (format){.kind = FORMAT_IMPORTED, .extension = "3mf"};
            return true;
        }
    }
    return FAIL_INPUT(in, "this is an archive within archives; unpack it first");
}

static bool read_by_kind(input *in, const format *kind, rastra_mesh *mesh) {
    switch (kind->kind) {
    case FORMAT_OBJ: return read_obj(in, mesh);
    case FORMAT_STL_TEXT: return read_stl_text(in, mesh);
    case FORMAT_STL_BINARY: return read_stl_binary(in, mesh);
    case FORMAT_PLY: return read_ply(in, mesh);
    case FORMAT_GLTF: return read_gltf(in, mesh);
    case FORMAT_OFF: return read_off(in, mesh);
    case FORMAT_POINT_TABLE: return read_point_table(in, kind->extension, mesh);
    case FORMAT_PCD: return read_pcd(in, mesh);
    case FORMAT_LAS: return read_las(in, mesh);
    case FORMAT_NPY: return read_npy_points(in, mesh);
    case FORMAT_DOT_SPLAT: return read_dot_splat(in, mesh);
    case FORMAT_SPZ: return read_spz(in, mesh);
    case FORMAT_IMPORTED: return read_imported(in, kind->extension, mesh);
    case FORMAT_SHADER: return FAIL_INPUT(in, "this is a shader, where a model is needed");
    default: return FAIL_INPUT(in, "this is a scene, where a model is needed");
    }
}

rastra_mesh *read_model(input *in, const format *kind) {
    rastra_mesh *mesh = mesh_create_empty();
    bool ok = allocated(in->load, mesh) && read_by_kind(in, kind, mesh);
    in->line = 0;
    if (ok) {
        for (size_t i = 0; i < mesh->materials.count; i++)
            mesh->traits.decals_win |= is_decal_material(mesh->materials.items[i]);
        mesh->traits.unit = kind->kind == FORMAT_GLTF ? "m" : mesh->traits.unit;
        guess_up(mesh, kind->extension);
    }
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
