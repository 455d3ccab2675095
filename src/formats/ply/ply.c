/* Stanford PLY, as text and in both byte orders: faces, strips, edges and point clouds. */
#include "formats/ply/ply.h"
#include "formats/image/texture_batch.h"
#include "formats/ply/reader.h"
#include "image/image.h"

/* Where both have colours, the vertices' win unless they are all the same. */
static bool vertex_colors_vary(const mesh_source *source) {
    const attribute *colors = &source->attributes[ATTRIBUTE_COLOR];
    for (size_t i = 4; colors->per_vertex && i < colors->values.count; i++)
        if (colors->values.items[i] != colors->values.items[i % 4])
            return true;
    return false;
}

static bool read_element(ply_reader *ply, const ply_element *element) {
    ply->element = element;
    memset(ply->value, 0, sizeof ply->value);
    ply->value[PLY_ALPHA] = MISSING_COLOR;
    ply->indices.count = ply->corner_uvs.count = 0;
    const bool draws = element->kind == PLY_FACE || (element->kind == PLY_EDGE && !ply->source.corners.count);
    if (draws && element->count && ply_has(element, PLY_RED) && !ply->has_face_colors &&
        !vertex_colors_vary(&ply->source)) {
        ply->has_face_colors = true;
        ply->source.attributes[ATTRIBUTE_COLOR].values.count = 0;
    }
    return (element->kind != PLY_FACE || within_triangle_limit(ply->in, element->count)) &&
           (!element->property_count || ply_read_rows(ply));
}

static bool add_materials(ply_reader *ply, rastra_mesh *mesh) {
    loader *load = ply->in->load;
    const bool colored = source_value_count(&ply->source, ATTRIBUTE_COLOR) > 0;
    const size_t textures = source_value_count(&ply->source, ATTRIBUTE_UV) && !mesh->traits.scalars.name
                                ? ply->header.texture_files.count
                                : 0;
    texture_batch batch = {0};
    bool ok = true;
    for (size_t i = 0; ok && (colored || textures) && i < max_size(ply->header.texture_files.count, 1); i++) {
        rastra_material *material = mesh_add_material(mesh, i, vertex_color_material());
        ok = allocated(load, material) &&
             (!textures ||
              texture_batch_add_file(&batch, ply->in, ply->header.texture_files.items[i], false,
                                     &material->texture) ||
              loader_forgive(load));
    }
    ok = ok && texture_batch_load(&batch, load, &mesh->textures);
    texture_batch_free(&batch);
    for (size_t i = 0; i < mesh->materials.count; i++) {
        rastra_material *material = mesh->materials.items[i];
        if (!material || !material->texture.texture)
            continue;
        material->vertex_color = RASTRA_VERTEX_COLOR_NONE;
        material->diffuse = grey(1);
    }
    return ok;
}

/* Scalars take the place of the texture coordinates, and so of the textures. */
static void drop_texture_coordinates(ply_header *header) {
    const uint64_t roles = (uint64_t)1 << PLY_U | (uint64_t)1 << PLY_V | (uint64_t)1 << PLY_CORNER_UVS;
    for (size_t i = 0; i < header->elements.count; i++)
        header->elements.items[i].roles &= ~roles;
    for (size_t i = 0; i < header->properties.count; i++)
        if (roles >> header->properties.items[i].role & 1)
            header->properties.items[i].role = PLY_UNUSED;
}

static bool list_scalars(ply_reader *ply, rastra_mesh *mesh) {
    ply_header *header = &ply->header;
    for (size_t i = 0; i < header->elements.count; i++) {
        ply_element *element = &header->elements.items[i];
        for (size_t k = 0; element->kind <= PLY_FACE && k < element->property_count; k++) {
            ply_property *each = &header->properties.items[element->first_property + k];
            const bool is_free = each->role == PLY_UNUSED || each->role == PLY_ALPHA;
            bool chosen = false;
            if (is_free && each->length_type == PLY_NO_LIST &&
                !offer_scalars(ply->in, mesh, each->name, &chosen))
                return false;
            if (!chosen)
                continue;
            each->role = PLY_SCALAR;
            element->roles |= (uint64_t)1 << PLY_SCALAR;
            drop_texture_coordinates(header);
        }
    }
    return true;
}

static bool read_mesh(ply_reader *ply, rastra_mesh *mesh) {
    input *in = ply->in;
    bool ok = list_scalars(ply, mesh);
    for (size_t i = 0; ok && i < ply->header.elements.count; i++)
        ok = read_element(ply, &ply->header.elements.items[i]);
    in->line = 0;
    return ok && normalize_colors(in, &ply->source) &&
           (ply->source.corners.count || allocated(in->load, source_make_point_cloud(&ply->source, 0))) &&
           add_materials(ply, mesh) && finish_model(in, mesh, &ply->source);
}

bool read_ply(input *in, rastra_mesh *mesh) {
    ply_reader ply = {.in = in};
    bool ok = ply_read_header(in, &ply.header) && within_triangle_limit(in, ply.header.vertex_count / 3);
    if (ply.header.encoding != PLY_TEXT)
        in->line = 0;
    ok = ok && (ply_holds_splats(&ply.header) ? ply_read_splats(&ply, mesh) : read_mesh(&ply, mesh));
    ply_header_free(&ply.header);
    source_free(&ply.source);
    ply_free_row(&ply);
    return ok;
}
