/* rastra-cad reads STEP and IGES, and answers as rastra-import does. */
#include "cad/reader.h"
#include "geometry/source.h"
#include "image/image.h"
#include "importer/importer.h"

static void send_primitives(const importer *work, const cad_mesh *made) {
    const uint32_t corners = made->normals ? 3 : 2;
    for (size_t i = 0; i < made->primitive_count; i++) {
        const uint32_t count =
            corners | (made->normals ? (uint32_t)made->inner_edges[i] << INNER_EDGES_SHIFT : 0);
        send_part(work, &count, sizeof count);
        send_part(work, made->corners + i * corners, corners * sizeof(uint32_t));
    }
}

static void on_mesh(void *context, const cad_mesh *made) {
    const importer *work = context;
    const size_t normal_bytes = made->normals ? 3 * sizeof(float) * made->vertex_count : 0;
    const size_t color_bytes = made->colors ? 4 * sizeof(float) * made->vertex_count : 0;
    const mesh_message message = {.vertex_count = (uint32_t)made->vertex_count,
                                  .material = made->colors ? 0 : NO_MATERIAL,
                                  .attributes = (normal_bytes ? 1u << ATTRIBUTE_NORMAL : 0) |
                                                (color_bytes ? 1u << ATTRIBUTE_COLOR : 0),
                                  .is_triangulated = made->normals != NULL,
                                  .is_solid = made->is_solid};
    const size_t size = sizeof message + made->vertex_count * sizeof(vec3) + normal_bytes + color_bytes +
                        made->primitive_count * (made->normals ? 4 : 3) * sizeof(uint32_t);

    begin_message(work, MESSAGE_MESH, size);
    send_part(work, &message, sizeof message);
    send_part(work, made->positions, made->vertex_count * sizeof(vec3));
    send_part(work, made->normals, normal_bytes);
    send_part(work, made->colors, color_bytes);
    send_primitives(work, made);
    end_message(work, size);
}

static void on_instance(void *context, size_t mesh, const double rows[3][4], const char *name) {
    rastra_matrix placement = rastra_matrix_identity();
    memcpy(placement.m, rows, 3 * sizeof *rows);
    send_placement(context, mesh, &placement);
    send_text(context, MESSAGE_PART_NAME, name);
}

static void on_unit(void *context, const char *symbol) {
    send_text(context, MESSAGE_UNIT, symbol);
}

static void on_side_file(void *context, const char *path) {
    send_text(context, MESSAGE_FILE, path);
}

static void on_warning(void *context, const char *text) {
    send_warning(context, text);
}

static bool send_cad(importer *work) {
    const material_message painted = {.vertex_color = RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE,
                                      .diffuse = grey(0.8f),
                                      .specular = grey(0.25f),
                                      .shininess = 48,
                                      .opacity = 1};
    send_message(work, MESSAGE_MATERIAL, &painted, sizeof painted);
    allow_memory_for(work, work->model.size + (4 << 20)); /* a few lines can describe many triangles */

    char problem[600];
    const cad_request request = {"/dev/stdin", work->model.name, !strcmp(work->extension, "iges"),
                                 !work->load.root};
    const cad_listener listener = {work, on_mesh, on_instance, on_unit, on_side_file, on_warning};
    return read_cad(&request, &listener, problem, sizeof problem) || FAIL_INPUT(&work->model, "%s", problem);
}

int main(int argc, char **argv) {
    return serve_request(argc, argv, send_cad);
}
