/* The camera of a scene file, in its own keys or in those that --camera-json writes. */
#include "formats/scene/reader.h"
#include "image/image.h"
#include "scene/frame.h"

#include <float.h>

static bool read_projection(scene_reader *reader, const tree *from, rastra_camera *camera) {
    const tree *ortho = tree_find(from, "ortho");
    const tree *frustum = tree_find(from, "frustum");
    const tree *pinhole = tree_find(from, "pinhole");
    const tree *given = ortho ? ortho : frustum ? frustum : pinhole;
    if (!given)
        return true;
    if (!!ortho + !!frustum + !!pinhole > 1 || (tree_find(from, "fov") && given->kind == TREE_LIST))
        return FAIL_NODE(reader, given, "a camera takes one of 'fov', 'ortho', 'frustum' and 'pinhole'");
    if (camera->fitted && ortho && ortho->kind == TREE_SCALAR) {
        bool flat = false;
        const bool ok = read_value(reader, ortho, &(scene_key){.name = "ortho", .type = VALUE_BOOL}, &flat);
        camera->projection = flat ? RASTRA_ORTHOGRAPHIC : RASTRA_PERSPECTIVE;
        return ok;
    }
    if (camera->fitted)
        return FAIL_NODE(reader, given,
                         "a camera with a window needs a 'position'; a fitted one takes 'ortho: true'");
    double window[4];
    if (!read_numbers(reader, given, ortho ? "ortho" : frustum ? "frustum" : "pinhole", 4, 4, window))
        return false;
    camera->projection = ortho ? RASTRA_ORTHOGRAPHIC : frustum ? RASTRA_FRUSTUM : RASTRA_PINHOLE;
    camera->left = window[0];
    camera->right = window[1];
    camera->bottom = window[2];
    camera->top = window[3];
    return true;
}

static bool read_distortion(scene_reader *reader, const tree *from, rastra_camera *camera) {
    const tree *list = tree_find(from, "distortion");
    if (list && camera->projection == RASTRA_ORTHOGRAPHIC)
        return FAIL_NODE(reader, list, "an orthographic camera has no 'distortion'");
    return read_numbers(reader, list, "distortion", 4, 5, camera->distortion);
}

/* In the struct, 0 means that the plane is fitted. */
static bool keep_zero_plane(scene_reader *reader, const tree *given, const rastra_camera *camera,
                            double *plane) {
    if (!given || given->kind != TREE_SCALAR || *plane != 0)
        return true;
    *plane = DBL_MIN;
    return camera->projection == RASTRA_ORTHOGRAPHIC ||
           FAIL_NODE(
               reader, given,
               "a perspective camera needs 'near' and 'far' above 0; leave them out to have them fitted");
}

/* OpenCV's y and z are the opposites of OpenGL's. */
static matrix turned_over(const matrix *to_camera) {
    const matrix turn = rastra_matrix_scaling((vec3){1, -1, -1});
    return matrix_compose(&turn, to_camera);
}

static bool read_view(scene_reader *reader, const tree *from, matrix *view) {
    static const char *const keys[] = {"view", "extrinsics", "camera_to_world"};
    *view = turned_over((const matrix[]){rastra_matrix_identity()});
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (!tree_find(from, keys[i]))
            continue;
        if (!read_affine_matrix(reader, tree_find(from, keys[i]), keys[i], view))
            return false;
        *view = i == 0 ? *view : i == 1 ? turned_over(view) : matrix_inverse(view);
        break;
    }
    return true;
}

static bool read_intrinsics(scene_reader *reader, const tree *from, rastra_intrinsics *into) {
    static const char *const keys[] = {"fx", "fy", "cx", "cy"};
    double *const fields[] = {&into->fx, &into->fy, &into->cx, &into->cy}, k[9] = {0}, region[4] = {0};
    int centers = 0;
    const tree *rows = tree_find(from, "intrinsics");
    if (!read_rows(reader, rows, "intrinsics", 3, 3, k) ||
        !read_numbers(reader, tree_find(from, "region"), "region", 4, 4, region) ||
        !read_value(reader, tree_find(from, "pixel_centers"),
                    &(scene_key){"pixel_centers", VALUE_CHOICE, 0, 0, 0, "half|whole"}, &centers))
        return false;
    *into = (rastra_intrinsics){into->width, into->height, k[0], k[4], k[2], k[5], k[1], centers == 1, {0}};
    for (size_t i = 0; !rows && i < COUNT_OF(keys); i++) {
        if (!tree_find(from, keys[i]))
            return FAIL_NODE(
                reader, from,
                "this camera needs 'projection', 'intrinsics', or all of 'fx', 'fy', 'cx' and 'cy'");
        if (!read_fixed_number(reader, tree_find(from, keys[i]), keys[i], -1e30, 1e30, fields[i]))
            return false;
    }
    into->cx += region[0];
    into->cy += region[1];
    return true;
}

/* It gives the image its size too, unless `has_size`. */
static bool read_calibrated_camera(scene_reader *reader, const tree *from, bool has_size) {
    rastra_settings *settings = &reader->scene->settings;
    rastra_camera *camera = &reader->scene->camera;
    rastra_intrinsics intrinsics = {.width = settings->width, .height = settings->height};
    const tree *rows = tree_find(from, "projection");
    matrix view, projection;
    if (!read_keys(reader, from, "'camera'", calibration_keys, &intrinsics) ||
        !read_view(reader, from, &view) ||
        !(rows ? read_rows(reader, rows, "projection", 4, 4, (double *)projection.m)
               : read_intrinsics(reader, from, &intrinsics)))
        return false;
    const matrix pose = turned_over(&view);
    if (!(rows ? rastra_camera_from_matrices(camera, &view, &projection, reader->load->error)
               : rastra_camera_from_intrinsics(camera, &intrinsics, &pose, reader->load->error)))
        return blame_node(reader, from);
    if ((uint64_t)max_int(intrinsics.width, intrinsics.height) > reader->load->options.limits.image_size)
        return FAIL_LIMIT(reader->load, reader->in->name, from->line, "the image is too large", image_size);
    if (!has_size) {
        settings->width = intrinsics.width;
        settings->height = intrinsics.height;
    }
    return read_distortion(reader, from, camera) &&
           read_fixed_number(reader, tree_find(from, "near"), "near", -1e300, 1e300, &camera->near_plane) &&
           read_fixed_number(reader, tree_find(from, "far"), "far", -1e300, 1e300, &camera->far_plane) &&
           (check_camera(camera, reader->load->error) || blame_node(reader, from));
}

bool read_camera_file(input *in, rastra_scene *scene, bool has_size) {
    arena storage = {0};
    scene_reader reader = {.in = in, .load = in->load, .scene = scene};
    const tree *root = input_decode_text(in) ? read_tree(in, &storage) : NULL;
    const bool ok =
        root && (root->kind == TREE_MAPPING ? read_camera(&reader, root, has_size)
                                            : FAIL_NODE(&reader, root, "this is not the file of a camera"));
    arena_free(&storage);
    return ok;
}

static bool read_named_camera(scene_reader *reader, const tree *name, bool has_size) {
    file_path found;
    input in;
    const bool ok =
        open_named_file(reader, name, &found, &in) && read_camera_file(&in, reader->scene, has_size);
    input_close(&in);
    return ok;
}

bool read_camera(scene_reader *reader, const tree *from, bool has_size) {
    rastra_camera *camera = &reader->scene->camera;
    if (!from)
        return true;
    if (from->kind == TREE_SCALAR)
        return read_named_camera(reader, from, has_size);
    const vec3 up = camera->up;
    scene_stop_animating(reader->scene, camera, sizeof *camera);
    reader->scene->model_camera.mesh = NULL;
    if (tree_find(from, "projection") || tree_find(from, "intrinsics") || tree_find(from, "fx"))
        return read_calibrated_camera(reader, from, has_size);
    *camera = tree_find(from, "position") ? (rastra_camera){0} : rastra_camera_studio();
    camera->up = up;
    if (!read_keys(reader, from, "'camera'", camera_keys, camera))
        return false;
    if (camera->fitted && (tree_find(from, "target") || tree_find(from, "roll")))
        return FAIL_NODE(reader, from, "a camera with a 'target' or a 'roll' needs a 'position'");
    if (!camera->fitted && (tree_find(from, "azimuth") || tree_find(from, "elevation")))
        return FAIL_NODE(reader, from, "a camera takes a 'position' or angles, not both");
    return read_projection(reader, from, camera) && read_distortion(reader, from, camera) &&
           keep_zero_plane(reader, tree_find(from, "near"), camera, &camera->near_plane) &&
           keep_zero_plane(reader, tree_find(from, "far"), camera, &camera->far_plane) &&
           (check_camera(camera, reader->load->error) || blame_node(reader, from));
}
