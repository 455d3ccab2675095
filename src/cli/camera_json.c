/* A frame's camera, in the conventions of OpenGL and of OpenCV. docs/data-and-batches.md
 * describes the keys. */
#include "cli/outputs.h"

enum { EXACT_DIGITS = 17 };

static void print_rows(text_buffer *to, const char *name, const rastra_matrix *matrix, size_t size) {
    add_text(to, ",\n  \"%s\": [", name);
    for (size_t row = 0; row < size; row++) {
        add_text(to, "%s", row ? ", " : "");
        add_json_numbers(to, matrix->m[row], size, EXACT_DIGITS);
    }
    add_text(to, "]");
}

static void print_camera(text_buffer *to, const finished_frame *frame) {
    const rastra_camera *camera = &frame->camera;
    const rastra_matrix view = rastra_camera_view(camera);
    const rastra_matrix projection = rastra_camera_projection(camera, frame->width, frame->height);
    const bool flat = camera->projection == RASTRA_ORTHOGRAPHIC;
    const double(*p)[4] = projection.m, fx = p[0][0] * frame->width / 2, fy = p[1][1] * frame->height / 2;
    const double cx = (1 + (flat ? p[0][3] : -p[0][2])) * frame->width / 2 - frame->region.x;
    const double cy = (1 - (flat ? p[1][3] : -p[1][2])) * frame->height / 2 - frame->region.y;
    const rastra_matrix turn_over = rastra_matrix_scaling((rastra_vec3){1, -1, -1});
    const rastra_matrix extrinsics = rastra_matrix_multiply(&turn_over, &view);
    const rastra_matrix to_world = {{{view.m[0][0], view.m[1][0], view.m[2][0], camera->position.x},
                                     {view.m[0][1], view.m[1][1], view.m[2][1], camera->position.y},
                                     {view.m[0][2], view.m[1][2], view.m[2][2], camera->position.z},
                                     {0, 0, 0, 1}}};
    add_text(to,
             "{\n  \"type\": \"%s\",\n  \"width\": %d,\n  \"height\": %d,\n  \"region\": [%d, %d, %d, %d]",
             flat ? "orthographic" : "perspective", frame->width, frame->height, frame->region.x,
             frame->region.y, frame->image->width, frame->image->height);
    add_text(to,
             ",\n  \"near\": %.17g,\n  \"far\": %.17g,\n  \"fx\": %.17g,\n  \"fy\": %.17g,\n  \"cx\": "
             "%.17g,\n  \"cy\": %.17g",
             camera->near_plane, camera->far_plane, fx, fy, cx, cy);
    print_rows(to, "intrinsics",
               &(rastra_matrix){{{fx, -p[0][1] * frame->width / 2, cx}, {0, fy, cy}, {0, 0, 1}}}, 3);
    print_rows(to, "extrinsics", &extrinsics, 4);
    print_rows(to, "view", &view, 4);
    print_rows(to, "camera_to_world", &to_world, 4);
    print_rows(to, "projection", &projection, 4);
    if (!flat) {
        add_text(to, ",\n  \"distortion\": ");
        add_json_numbers(to, camera->distortion, COUNT_OF(camera->distortion), EXACT_DIGITS);
    }
    add_text(to, "\n}\n");
}

bool save_camera(const char *name, const finished_frame *frame, rastra_error *error) {
    text_buffer whole = {0};
    print_camera(&whole, frame);
    return save_text(&whole, name, error);
}
