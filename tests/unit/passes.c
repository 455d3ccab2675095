/* Drawing over a target, the stencil, meshes that change, and many views in one call. */
#include "support.h"

enum { SIDE = 32 };
#define DEPTH_AND_STENCIL (RASTRA_PLANE_DEPTH | RASTRA_PLANE_STENCIL)

static const rastra_camera flat = {.position = {0, 0, 5},
                                   .projection = RASTRA_ORTHOGRAPHIC,
                                   .left = 0,
                                   .right = SIDE,
                                   .bottom = 0,
                                   .top = SIDE,
                                   .near_plane = 1,
                                   .far_plane = 9};
static const rastra_material red = {.diffuse = {1, 0, 0}, .opacity = 1},
                             green = {.diffuse = {0, 1, 0}, .opacity = 1};

/* It covers the columns from `left` up to `right`. */
static rastra_draw band(float left, float right, float z, const rastra_material *material,
                        const rastra_stencil *stencil) {
    const float positions[] = {left, 0, z, right, 0, z, right, SIDE, z, left, SIDE, z};
    const rastra_mesh_desc desc = {.vertex_count = 4,
                                   .positions = positions,
                                   .index_count = 6,
                                   .indices = (uint32_t[]){0, 1, 2, 0, 2, 3}};
    return (rastra_draw){
        .mesh = keep_mesh(rastra_mesh_create(&desc, NULL)),
        .style = {.material = material, .shading = RASTRA_SHADING_UNLIT, .stencil = stencil}};
}

static rastra_image *new_target(void) {
    return keep_image(rastra_image_create(SIDE, SIDE, DEPTH_AND_STENCIL, NULL));
}

static rastra_image *draw(rastra_image *target, unsigned kept, int samples, const rastra_draw *draws,
                          size_t count) {
    rastra_settings settings = rastra_settings_default();
    settings.width = settings.height = SIDE;
    settings.samples = samples;
    settings.background = (rastra_color){0, 0, 1};
    const rastra_frame frame = {
        .settings = &settings, .camera = flat, .draws = draws, .draw_count = count, .kept_planes = kept};
    assert_true(rastra_render_frame(shared_renderer(), &frame, target, NULL));
    return target;
}

TEST(two_passes_that_keep_colour_and_depth_equal_one) {
    const rastra_draw draws[] = {band(4, 20, 1, &red, NULL), band(12, 28, 0, &green, NULL)};
    for (int samples = 1; samples <= 4; samples += 3) {
        const rastra_image *whole = draw(new_target(), 0, samples, draws, 2);
        for (size_t first = 0; first < 2; first++) {
            rastra_image *parts = draw(new_target(), 0, samples, &draws[first], 1);
            draw(parts, RASTRA_PLANE_COLOR | RASTRA_PLANE_DEPTH, samples, &draws[1 - first], 1);
            assert_same_image(parts, whole);
            assert_memory_equal(parts->depth, whole->depth, sizeof(float) * SIDE * SIDE);
        }
    }
}

TEST(a_photograph_shows_through_edges_and_glass) {
    rastra_image *photograph = new_target();
    rastra_fill_rect(photograph, (rastra_rect){0, 0, SIDE, SIDE}, (rastra_color){1, 1, 1}, 1);
    const rastra_material faint = {.diffuse = {0, 0, 0}, .opacity = 0.25f};
    draw(photograph, RASTRA_PLANE_COLOR, 4,
         (rastra_draw[]){band(4.5f, 8, 0, &red, NULL), band(12, 16, 0, &faint, NULL)}, 2);
    assert_grey(photograph, 0, 9, 1);
    assert_color(photograph, 4, 9, 1, 0.5, 0.5);
    assert_color(photograph, 5, 9, 1, 0, 0);
    assert_grey(photograph, 13, 9, 0.75);
    assert_near(photograph->depth[0], 0, 0);
}

/* Each column of the stencil starts at 8 times its number, and the last at 255. */
static rastra_image *with_ramp(rastra_image *target) {
    for (int i = 0; i < SIDE * SIDE; i++)
        target->stencil[i] = (uint8_t)(i % SIDE == SIDE - 1 ? 255 : i % SIDE * 8);
    return target;
}

TEST(the_stencil_is_tested_as_in_opengl) {
    for (int test = RASTRA_ALWAYS; test <= RASTRA_GREATER; test++) {
        const rastra_stencil state = {.test = (rastra_comparison)test, .reference = 0x90, .test_mask = 0x38};
        const rastra_image *image = draw(with_ramp(new_target()), RASTRA_PLANE_STENCIL, 4,
                                         (rastra_draw[]){band(0, SIDE, 0, &red, &state)}, 1);
        for (int x = 0; x < SIDE; x++) {
            const int stored = x * 8 & 0x38, reference = 0x10;
            const bool passes[] = {true, false,
                                   reference<stored, reference <= stored, reference == stored,
                                             reference != stored, reference >= stored, reference>
                                       stored};
            assert_color(image, x, 20, passes[test], 0, !passes[test]);
            assert_near(image->depth[x], passes[test] ? 5 : 0, 1e-5);
        }
    }
}

TEST(the_stencil_is_written_as_in_opengl) {
    /* What becomes of 0, 16 and 255. */
    static const uint8_t results[][3] = {{0, 16, 255}, {0, 0, 0},    {77, 77, 77}, {255, 239, 0},
                                         {1, 17, 255}, {0, 15, 254}, {1, 17, 0},   {255, 15, 254}};
    static const uint8_t masks[] = {0xff, 0x0f};
    for (size_t i = 0; i < 2 * COUNT_OF(results); i++) {
        const uint8_t mask = masks[i % 2];
        const rastra_stencil state = {
            .reference = 77, .write_mask = mask, .on_pass = (rastra_stencil_op)(i / 2)};
        const uint8_t *stencil = draw(with_ramp(new_target()), RASTRA_PLANE_STENCIL, 1,
                                      (rastra_draw[]){band(0, SIDE, 0, &red, &state)}, 1)
                                     ->stencil;
        const uint8_t after[] = {stencil[0], stencil[2], stencil[SIDE - 1]};
        for (size_t j = 0; j < 3; j++)
            assert_int_equal(after[j], (results[i / 2][j] & mask) | (results[0][j] & ~mask));
    }
}

TEST(the_stencil_counts_hidden_fragments_and_masks_later_draws) {
    rastra_stencil count = rastra_stencil_default(), twice = rastra_stencil_default();
    count.invisible = true;
    count.on_depth_fail = RASTRA_STENCIL_INCREMENT;
    twice.test = RASTRA_EQUAL;
    twice.reference = 2;
    twice.on_fail = RASTRA_STENCIL_INVERT;
    const rastra_draw draws[] = {band(0, 24, 1, &red, NULL), band(4, 16, 0, NULL, &count),
                                 band(8, SIDE, -1, NULL, &count), band(0, 20, 2, &green, &twice)};
    const rastra_image *image = draw(with_ramp(new_target()), 0, 4, draws, COUNT_OF(draws));
    assert_color(image, 6, 3, 1, 0, 0);
    assert_color(image, 10, 3, 0, 1, 0);
    assert_color(image, 28, 3, 0, 0, 1);
    const uint8_t *row = image->stencil;
    assert_memory_equal(((uint8_t[]){row[1], row[6], row[10], row[22], row[28]}),
                        ((uint8_t[]){255, 254, 2, 1, 0}), 5);
}

/* Guides hide nothing from the data planes, and the stencil is one of those even if it is the only one. */
TEST(guides_leave_no_holes_in_the_stencil) {
    rastra_stencil mark = rastra_stencil_default();
    mark.reference = 7;
    mark.on_pass = RASTRA_STENCIL_REPLACE;
    rastra_settings settings = rastra_settings_default();
    settings.width = settings.height = SIDE;
    settings.axes = true;
    rastra_frame frame = {.settings = &settings,
                          .camera = flat,
                          .draws = (rastra_draw[]){band(-SIDE, SIDE, -1, &red, &mark)},
                          .draw_count = 1};
    frame.camera.position.x = frame.camera.target.x = -SIDE / 2.0;

    rastra_image *image = keep_image(rastra_image_create(SIDE, SIDE, RASTRA_PLANE_STENCIL, NULL));
    assert_true(rastra_render_frame(shared_renderer(), &frame, image, NULL));
    size_t on_guides = 0;
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) {
        assert_int_equal(image->stencil[i], 7);
        on_guides += image->pixels[4 * i + 1] > 0;
    }
    assert_true(on_guides > 0);
}

/* As a decal is drawn: the wall marks the stencil, and the decal lies in the wall's own plane. */
TEST(at_equal_depth_a_later_stencil_state_is_seen) {
    rastra_stencil mark = rastra_stencil_default(), marked = rastra_stencil_default();
    mark.reference = marked.reference = 7;
    mark.on_pass = RASTRA_STENCIL_REPLACE;
    marked.test = RASTRA_EQUAL;
    const rastra_draw draws[] = {band(0, 16, 0, &red, &mark), band(8, 24, 0, &green, &marked)};
    for (int samples = 1; samples <= 4; samples += 3) {
        const rastra_image *image = draw(new_target(), 0, samples, draws, COUNT_OF(draws));
        assert_color(image, 4, 3, 1, 0, 0);
        assert_color(image, 12, 3, 0, 1, 0);
        assert_color(image, 20, 3, 0, 0, 1);
    }
}

TEST(layers_with_different_stencil_states_blend_by_depth) {
    const rastra_material faint_red = {.diffuse = {1, 0, 0}, .opacity = 0.5f};
    const rastra_material faint_green = {.diffuse = {0, 1, 0}, .opacity = 0.5f};
    rastra_stencil always = rastra_stencil_default(), right_half = rastra_stencil_default();
    right_half.test = RASTRA_LESS_OR_EQUAL;
    right_half.reference = 8 * SIDE / 2;
    const rastra_draw draws[] = {band(0, SIDE, 1, &faint_red, &always),
                                 band(0, SIDE, 0, &faint_green, &right_half)};
    const rastra_image *image =
        draw(with_ramp(new_target()), RASTRA_PLANE_STENCIL, 4, draws, COUNT_OF(draws));
    assert_color(image, SIDE / 2 - 1, 3, 0.5, 0, 0.5);
    assert_color(image, SIDE / 2, 3, 0.5, 0.25, 0.25);
}

/* The layers fill a tile's lists, so that it is drawn again in pieces. No piece may be blended twice. */
TEST(a_tile_in_pieces_lies_once_over_the_kept_colours) {
    enum { LAYERS = 4000 };
    const rastra_material faint = {.opacity = 0.0004f}, fainter = {.opacity = 0.0002f};
    const rastra_draw pair[] = {band(0, SIDE, 0, &faint, NULL), band(0, SIDE, 0, &fainter, NULL)};
    rastra_draw *draws = test_calloc(LAYERS, sizeof *draws);
    for (size_t i = 0; i < LAYERS; i++)
        draws[i] = pair[i % 2];

    rastra_image *image = new_target();
    rastra_fill_rect(image, (rastra_rect){0, 0, SIDE, SIDE}, (rastra_color){1, 1, 1}, 1);
    draw(image, RASTRA_PLANE_COLOR, 8, draws, LAYERS);
    test_free(draws);
    for (int i = 0; i < SIDE; i++)
        assert_grey(image, i, i, pow(0.9996 * 0.9998, LAYERS / 2.0));
}

TEST(pixel_operations_read_draw_and_copy_the_stencil) {
    rastra_image *image = with_ramp(new_target());
    const rastra_image *piece = keep_image(rastra_read_pixels(image, (rastra_rect){3, 0, 2, 1}, NULL));
    assert_memory_equal(piece->stencil, ((uint8_t[]){24, 32}), 2);
    rastra_draw_pixels(image, (rastra_raster[]){rastra_raster_at_window(0, 0)}, piece);
    rastra_copy_pixels(image, 1, 0, image, (rastra_rect){0, 0, 3, 1}, RASTRA_PLANE_STENCIL);
    assert_memory_equal(image->stencil, ((uint8_t[]){24, 24, 32, 16, 32}), 5);
}

enum { GRID = 40, GRID_VERTICES = GRID * GRID };

static void wave(float positions[GRID_VERTICES][3], float normals[GRID_VERTICES][3], double height,
                 double shift) {
    for (int i = 0; i < GRID_VERTICES; i++) {
        const int row = i / GRID;
        const double x = i % GRID * 0.05 - 1, y = row * 0.05 - 1;
        vec3_to_floats((vec3){x + shift, y, height * x * y}, positions[i]);
        vec3_to_floats(vec3_normalize((vec3){-height * y, -height * x, 1}), normals[i]);
    }
}

static rastra_mesh *grid_of(const float *positions, const float *normals) {
    static uint32_t indices[(GRID - 1) * (GRID - 1)][6];
    for (uint32_t i = 0; i < COUNT_OF(indices); i++) {
        const uint32_t a = i + i / (GRID - 1);
        memcpy(indices[i], (uint32_t[]){a, a + 1, a + GRID, a + 1, a + GRID + 1, a + GRID},
               sizeof indices[i]);
    }
    const rastra_mesh_desc desc = {.vertex_count = GRID_VERTICES,
                                   .positions = positions,
                                   .normals = normals,
                                   .index_count = 6 * COUNT_OF(indices),
                                   .indices = indices[0]};
    return keep_mesh(rastra_mesh_create(&desc, NULL));
}

static rastra_image *picture_of(const rastra_mesh *mesh) {
    rastra_image *image = keep_image(rastra_image_create(200, 150, 0, NULL));
    const rastra_draw one = {.mesh = mesh, .style.shading = RASTRA_SHADING_NORMALS};
    const rastra_frame frame = {
        .camera = {.position = {30, 1, 4}, .target = {30, 0, 0}}, .draws = &one, .draw_count = 1};
    assert_true(rastra_render_frame(shared_renderer(), &frame, image, NULL));
    return image;
}

TEST(an_updated_mesh_looks_like_a_new_one) {
    static float positions[GRID_VERTICES][3], normals[GRID_VERTICES][3];
    wave(positions, normals, 0, 0);
    rastra_mesh *with_normals = grid_of(positions[0], normals[0]), *without = grid_of(positions[0], NULL);
    const rastra_image *empty = picture_of(without);
    wave(positions, normals, 0.6, 30);
    const rastra_image *expected = picture_of(grid_of(positions[0], normals[0]));
    assert_true(count_differing(expected, empty, 0) > 5000);
    assert_true(rastra_mesh_update(with_normals, GRID_VERTICES, positions[0], normals[0], NULL));
    assert_true(rastra_mesh_update(without, GRID_VERTICES, positions[0], NULL, NULL));
    assert_same_image(picture_of(with_normals), expected);
    assert_int_equal(count_differing(picture_of(without), expected, 3), 0);

    positions[0][0] = 0;
    positions[900][1] = NAN;
    assert_false(rastra_mesh_update(with_normals, GRID_VERTICES, positions[0], NULL, NULL));
    assert_false(rastra_mesh_update(with_normals, 3, positions[0], NULL, NULL));
    assert_same_image(picture_of(with_normals), expected);
}

TEST(renderers_on_many_views_give_the_pixels_of_single_ones) {
    enum { VIEWS = 7 };
    const rastra_scene *scene = load_file("scenes/shadows-point.yaml");
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 3}, NULL);
    rastra_camera cameras[VIEWS];
    rastra_render_options options[VIEWS];
    rastra_image targets[VIEWS];
    for (int i = 0; i < VIEWS; i++) {
        cameras[i] = (rastra_camera){.position = {i - 3, 4, 7}};
        options[i] = (rastra_render_options){.width = 40 + i, .height = 30, .camera = &cameras[i]};
        targets[i] = *keep_image(rastra_image_create(40 + i, 30, 0, NULL));
    }
    assert_true(rastra_render_views(renderer, scene, options, targets, VIEWS, NULL));
    for (int i = 0; i < VIEWS; i++)
        assert_same_image(&targets[i], keep_image(rastra_render(renderer, scene, &options[i], NULL)));
    rastra_error error;
    options[5].width = 9;
    assert_false(rastra_render_views(renderer, scene, options, targets, VIEWS, &error));
    assert_int_equal(error.status, RASTRA_ERROR_ARGUMENT);
    rastra_renderer_free(renderer);
}

SUITE(passes, CASE(two_passes_that_keep_colour_and_depth_equal_one),
      CASE(a_photograph_shows_through_edges_and_glass), CASE(the_stencil_is_tested_as_in_opengl),
      CASE(the_stencil_is_written_as_in_opengl),
      CASE(the_stencil_counts_hidden_fragments_and_masks_later_draws),
      CASE(guides_leave_no_holes_in_the_stencil), CASE(at_equal_depth_a_later_stencil_state_is_seen),
      CASE(layers_with_different_stencil_states_blend_by_depth),
      CASE(a_tile_in_pieces_lies_once_over_the_kept_colours),
      CASE(pixel_operations_read_draw_and_copy_the_stencil), CASE(an_updated_mesh_looks_like_a_new_one),
      CASE(renderers_on_many_views_give_the_pixels_of_single_ones))
