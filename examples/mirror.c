/* A mirror, made with the stencil: mirror OUTPUT */
#include <rastra.h>
#include <stdio.h>

static rastra_matrix placed(rastra_vec3 at, double size) {
    const rastra_matrix shift = rastra_matrix_translation(at);
    const rastra_matrix scale = rastra_matrix_scaling((rastra_vec3){size, size, size});
    return rastra_matrix_multiply(&shift, &scale);
}

/* The mirror is a disk in the plane y = 0. */
static bool draw(rastra_renderer *renderer, const rastra_mesh *disk, const rastra_mesh *torus,
                 rastra_image *target, rastra_error *error) {
    rastra_material gold = rastra_material_default(), glass = gold;
    rastra_material_preset("gold", &gold);
    glass.diffuse = (rastra_color){0.5f, 0.7f, 0.9f};
    glass.opacity = 0.3f;
    rastra_stencil mark = rastra_stencil_default(), within = mark;
    mark.reference = within.reference = 1;
    mark.on_pass = RASTRA_STENCIL_REPLACE;
    mark.invisible = true;
    within.test = RASTRA_EQUAL;

    const rastra_matrix flip = rastra_matrix_scaling((rastra_vec3){1, -1, 1});
    const rastra_matrix tilt = rastra_matrix_rotation(70, (rastra_vec3){1, 0, 0.3});
    const rastra_matrix above = placed((rastra_vec3){0, 1.1, 0}, 1),
                        mirror = placed((rastra_vec3){0, 0, 0.3}, 2);
    const rastra_matrix ring = rastra_matrix_multiply(&above, &tilt);
    rastra_settings settings = rastra_settings_default();
    settings.width = target->width;
    settings.height = target->height;
    settings.samples = 4;
    rastra_light light = rastra_light_default(RASTRA_LIGHT_DIRECTIONAL);
    rastra_frame frame = {.settings = &settings,
                          .camera = {.position = {0, 3, 6}, .target = {0, 0.4, 0}, .fov = 36},
                          .lights = &light,
                          .light_count = 1,
                          .draw_count = 2};

    /* First mark the mirror's pixels, and draw the world upside down in those alone, lit from below. */
    light.direction = (rastra_vec3){-0.4, 1, -1};
    frame.draws = (rastra_draw[]){{.mesh = disk, .matrix = mirror, .style.stencil = &mark},
                                  {.mesh = torus,
                                   .matrix = rastra_matrix_multiply(&flip, &ring),
                                   .style = {.material = &gold, .stencil = &within}}};
    if (!rastra_render_frame(renderer, &frame, target, error))
        return false;

    /* Then draw the tinted glass and the world itself over that. */
    light.direction.y = -1;
    frame.kept_planes = RASTRA_PLANE_COLOR;
    frame.draws = (rastra_draw[]){{.mesh = disk, .matrix = mirror, .style.material = &glass},
                                  {.mesh = torus, .matrix = ring, .style.material = &gold}};
    return rastra_render_frame(renderer, &frame, target, error);
}

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    rastra_error error;
    rastra_renderer *renderer = rastra_renderer_create(NULL, &error);
    rastra_mesh *disk = rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_DISK}, &error);
    rastra_mesh *torus = rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_TORUS}, &error);
    rastra_image *image = rastra_image_create(320, 240, RASTRA_PLANE_DEPTH | RASTRA_PLANE_STENCIL, &error);
    const bool saved = renderer && disk && torus && image && draw(renderer, disk, torus, image, &error) &&
                       rastra_image_save(image, argv[1], &error);
    if (!saved)
        fprintf(stderr, "%s\n", error.message);
    rastra_image_free(image);
    rastra_mesh_free(torus);
    rastra_mesh_free(disk);
    rastra_renderer_free(renderer);
    return !saved;
}
