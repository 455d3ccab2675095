/* Wavefront OBJ: what is checked and settled once every line is read. */
#include "formats/obj/obj.h"
#include "formats/obj/reader.h"

/* Many exporters write all three indices, although the file has no values for one of them. */
static bool check_indices(obj_reader *obj) {
    static const char names[INDEX_KINDS][20] = {"vertices", "texture coordinates", "normals"};
    for (index_kind kind = 0; kind < INDEX_KINDS; kind++) {
        const furthest_index furthest = obj->furthest[kind];
        if (furthest.index <= obj->counts[kind])
            continue;
        if (kind == INDEX_POSITION || obj->counts[kind])
            return FAIL_AT(obj->in->load->error, RASTRA_ERROR_FORMAT, obj->in->name, furthest.line,
                           "index %llu is out of range: the file has %llu %s",
                           (unsigned long long)furthest.index, (unsigned long long)obj->counts[kind],
                           names[kind]);
        obj->source.attributes[kind == INDEX_UV ? ATTRIBUTE_UV : ATTRIBUTE_NORMAL].indices.count = 0;
    }
    return true;
}

static bool finish_geometry(obj_reader *obj) {
    const input *in = obj->in;
    mesh_source *source = &obj->source;
    if (!check_indices(obj))
        return false;
    if (obj->short_face_line && !loader_warn(in->load, in->name, obj->short_face_line,
                                             "a face with fewer than three corners is left out"))
        return false;
    if (obj->free_form_line &&
        !loader_warn(in->load, in->name, obj->free_form_line,
                     "free-form curves and surfaces are left out; export polygons instead"))
        return false;
    if (!normalize_colors(obj->in, source))
        return false;
    if (source->corners.count)
        return true;
    source->attributes[ATTRIBUTE_NORMAL].per_vertex =
        obj->counts[INDEX_NORMAL] == obj->counts[INDEX_POSITION];
    return allocated(in->load, source_make_point_cloud(source, obj->material));
}

/* Vertex colours show wherever there is no texture. */
static bool show_vertex_colors(obj_reader *obj, rastra_mesh *mesh) {
    for (size_t i = 0; source_value_count(&obj->source, ATTRIBUTE_COLOR) && i <= obj->library.used.count;
         i++) {
        rastra_material *material = i < mesh->materials.count ? mesh->materials.items[i] : NULL;
        if (!material && !allocated(obj->in->load, mesh_add_material(mesh, i, vertex_color_material())))
            return false;
        if (material && !material->texture.texture)
            material->vertex_color = RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE;
    }
    return true;
}

bool read_obj(input *in, rastra_mesh *mesh) {
    obj_reader obj = {.in = in, .smoothing = SMOOTH_BY_ANGLE};
    const bool ok = read_obj_lines(&obj) && finish_geometry(&obj) && library_read(&obj.library, in, mesh) &&
                    show_vertex_colors(&obj, mesh) && finish_model(in, mesh, &obj.source);
    source_free(&obj.source);
    library_free(&obj.library);
    free(obj.corners.items);
    return ok;
}
