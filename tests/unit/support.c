#include "support.h"

#include "geometry/mesh.h"

#include <unistd.h>

static rastra_renderer *renderer;
static ARRAY(rastra_image *) images;
static ARRAY(rastra_scene *) scenes;
static ARRAY(rastra_mesh *) meshes;
static char folder[PATH_SIZE];

void check_near(double value, double expected, double tolerance, const char *file, int line) {
    if (fabs(value - expected) <= tolerance)
        return;
    print_error("%.9g is not within %g of %.9g\n", value, tolerance, expected);
    _fail(file, line);
}

void check_color(const rastra_image *image, int x, int y, vec3 expected, const char *file, int line) {
    const double channels[3] = {expected.x, expected.y, expected.z};
    for (int i = 0; i < 3; i++)
        check_near(image_pixel(image, x, y)[i], 255 * clamp_double(channels[i], 0, 1), 1, file, line);
}

uint64_t count_differing(const rastra_image *a, const rastra_image *b, int tolerance) {
    rastra_difference difference = {0};
    assert_true(rastra_image_compare(a, b, tolerance, &difference, NULL, NULL));
    return difference.differing;
}

rastra_renderer *shared_renderer(void) {
    if (!renderer)
        renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 3}, NULL);
    return renderer;
}

size_t create_renderers(rastra_renderer *renderers[MOST_RENDERERS]) {
    size_t count = 0;
    for (rastra_isa isa = RASTRA_ISA_AUTO; isa <= RASTRA_ISA_NEON; isa++) {
        renderers[count] =
            rastra_renderer_create(&(rastra_renderer_options){.isa = isa, .threads = 1 + (int)isa}, NULL);
        count += renderers[count] != NULL;
    }
    return count;
}

rastra_image *keep_image(rastra_image *image) {
    assert_true(image && ARRAY_PUSH(&images, image));
    return image;
}

rastra_scene *keep_scene(rastra_scene *scene) {
    assert_true(scene && ARRAY_PUSH(&scenes, scene));
    return scene;
}

rastra_mesh *keep_mesh(rastra_mesh *mesh) {
    assert_true(mesh && ARRAY_PUSH(&meshes, mesh));
    return mesh;
}

static bool remove_entry(void *within, const char *name) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", (const char *)within, name);
    if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && !file_remove(path) &&
        folder_list(path, remove_entry, path))
        rmdir(path);
    return true;
}

void release_kept(void) {
    while (images.count)
        rastra_image_free(images.items[--images.count]);
    while (scenes.count)
        rastra_scene_free(scenes.items[--scenes.count]);
    while (meshes.count)
        rastra_mesh_free(meshes.items[--meshes.count]);
    rastra_renderer_free(renderer);
    if (*folder && folder_list(folder, remove_entry, folder))
        rmdir(folder);
}

static void make_folder(void) {
    char name[PATH_SIZE];
    assert_true(file_close(file_create_temporary(false, name)) && file_remove(name));
    assert_true(folder_create(name) && resolve_path(name, folder));
}

const char *scratch_path(const char *name) {
    static char paths[8][512];
    static size_t next;
    if (!*folder)
        make_folder();
    char *path = paths[next++ % COUNT_OF(paths)];
    snprintf(path, sizeof paths[0], "%.200s/%s", folder, name);
    for (char *slash = strchr(path + strlen(folder) + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        folder_create(path);
        *slash = '/';
    }
    return path;
}

const char *write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    assert_true(rastra_file_save(path, bytes, size, NULL));
    return path;
}

const char *write_text(const char *name, const char *text) {
    return write_bytes(name, text, strlen(text));
}

const char *write_png(const char *name, int width, int height, const uint32_t *pixels) {
    const char *path = scratch_path(name);
    assert_true(rastra_image_save(
        &(rastra_image){.width = width, .height = height, .pixels = (uint8_t *)pixels}, path, NULL));
    return path;
}

rastra_scene *load_file(const char *path) {
    rastra_error error;
    rastra_scene *scene = rastra_scene_load(path, &(rastra_load_options){.strict = true}, &error);
    if (!scene)
        fail_msg("%s", error.message);
    return keep_scene(scene);
}

rastra_scene *load_text(const char *name, const char *text) {
    return load_file(write_text(name, text));
}

rastra_info info_of(const rastra_scene *scene) {
    rastra_info info;
    assert_true(rastra_scene_info(scene, &info, NULL));
    return info;
}

rastra_image *render_scene(const rastra_scene *scene) {
    rastra_error error;
    rastra_image *image = rastra_render(
        shared_renderer(), scene,
        &(rastra_render_options){.planes = RASTRA_PLANE_DEPTH | RASTRA_PLANE_NORMALS | RASTRA_PLANE_IDS},
        &error);
    if (!image)
        fail_msg("%s", error.message);
    return keep_image(image);
}

rastra_image *render_yaml(const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return render_scene(load_text("scene.yaml", text));
}

void assert_refused(const char *path, const rastra_load_options *options, const char *expected) {
    rastra_error error;
    assert_null(rastra_scene_load(path, options, &error));
    if (!strstr(error.message, expected))
        fail_msg("'%s' is not in '%s'", expected, error.message);
}

double next_random(uint64_t *seed) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(*seed >> 11) * 0x1p-53;
}

/* By the divergence theorem. */
double volume_of(const rastra_mesh *mesh, double *area, double *lean) {
    const submesh_instance *only = &mesh->submeshes.items[0];
    double volume = *area = 0;
    *lean = 1;
    for (const packed_meshlet *in = only->part->meshlets;
         in < only->part->meshlets + only->part->meshlet_count; in++)
        for (size_t i = 0; i < in->count; i++) {
            vec3 p[3], normal = {0, 0, 0};
            for (int k = 0; k < 3; k++) {
                const uint32_t v = primitive_corner(in->primitives[i], k);
                p[k] = rastra_matrix_apply(&only->to_mesh,
                                           (vec3){meshlet_component(in, 0)[v], meshlet_component(in, 1)[v],
                                                  meshlet_component(in, 2)[v]});
                normal = vec3_add(normal, (vec3){meshlet_component(in, 3)[v], meshlet_component(in, 4)[v],
                                                 meshlet_component(in, 5)[v]});
            }
            const vec3 face = vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0]));
            *lean = min_double(*lean, vec3_dot(vec3_normalize(face), vec3_normalize(normal)));
            volume += vec3_dot(p[0], face) / 6;
            *area += vec3_length(face) / 2;
        }
    return volume;
}
