/* Which samples a triangle covers. Half-transparent white over black is 128 only where every sample is
 * covered exactly once: a gap gives less, and an overlap more. */
#include "support.h"

#include "scene/frame.h"

enum { WIDTH = 300, HEIGHT = 170, CELLS = 24 };

static rastra_image *draw(const rastra_mesh *mesh, rastra_camera camera, int samples, float opacity,
                          bool spans_only) {
    rastra_settings settings = rastra_settings_default();
    rastra_material white = rastra_material_default();
    settings.width = WIDTH;
    settings.height = HEIGHT;
    settings.samples = samples;
    white.diffuse = grey(1);
    white.opacity = opacity;
    const rastra_draw only = {.mesh = mesh, .style = {.material = &white, .shading = RASTRA_SHADING_UNLIT}};
    pipeline_frame input;
    assert_true(settle_frame(
        &(rastra_frame){.settings = &settings, .camera = camera, .draws = &only, .draw_count = 1}, NULL,
        &input, NULL));
    input.target = keep_image(
        rastra_image_create(WIDTH, HEIGHT, opacity < 1 ? 0 : RASTRA_PLANE_DEPTH | RASTRA_PLANE_IDS, NULL));
    input.shortcuts_off = spans_only ? SHORTCUT_SMALL_AND_THIN : 0;
    pipeline *stages = pipeline_create(NULL, RASTRA_ISA_AUTO, NULL);
    assert_true(pipeline_render(stages, &input, &(rastra_statistics){0}, NULL));
    pipeline_free(stages);
    return input.target;
}

/* A world unit is a pixel, with y downwards. */
static const rastra_camera pixel_camera = {.position = {0, 0, -5},
                                           .up = {0, -1, 0},
                                           .projection = RASTRA_ORTHOGRAPHIC,
                                           .right = WIDTH,
                                           .bottom = -HEIGHT};

static rastra_mesh *triangles_of(const float *positions, size_t count) {
    return keep_mesh(
        rastra_mesh_create(&(rastra_mesh_desc){.vertex_count = 3 * count, .positions = positions}, NULL));
}

/* A jittered grid over a rectangle, with random diagonals. With `snap`, corners fall on pixel centres and
 * sample places, where ties are. */
static rastra_mesh *random_sheet(uint64_t seed, double width, double height, bool snap) {
    static float corners[CELLS + 1][CELLS + 1][3];
    static uint32_t indices[CELLS][CELLS][6];
    for (uint32_t j = 0; j <= CELLS; j++)
        for (uint32_t i = 0; i <= CELLS; i++) {
            const double x = (i + 0.4 * next_random(&seed) - 0.2) / CELLS - 0.5,
                         y = (j + 0.4 * next_random(&seed) - 0.2) / CELLS - 0.5,
                         grain = snap ? (seed >> 40 & 1 ? 2 : 8) : 1024;
            vec3_to_floats((vec3){floor((WIDTH / 2.0 + x * width) * grain) / grain,
                                  floor((HEIGHT / 2.0 + y * height) * grain) / grain, 0},
                           corners[j][i]);
            const uint32_t a = j * (CELLS + 1) + i, b = a + 1, c = b + CELLS + 1, d = c - 1;
            if (i < CELLS && j < CELLS)
                memcpy(indices[j][i],
                       next_random(&seed) < 0.5 ? (uint32_t[]){a, b, c, a, c, d}
                                                : (uint32_t[]){a, d, b, b, c, d},
                       sizeof indices[j][i]);
        }
    return keep_mesh(rastra_mesh_create(&(rastra_mesh_desc){.vertex_count = sizeof corners / 12,
                                                            .positions = corners[0][0],
                                                            .index_count = sizeof indices / 4,
                                                            .indices = indices[0][0]},
                                        NULL));
}

static size_t count_level(const rastra_image *image, int level) {
    size_t count = 0;
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        count += image->pixels[4 * i] == level;
    return count;
}

TEST(a_random_sheet_covers_every_sample_once) {
    static const int samples[] = {1, 4, 8};
    for (uint64_t seed = 0; seed < 18; seed++) {
        const double spread =
            1.1 * (double)(1 << seed % 6 * 2); /* from small triangles to far past the guard band */
        const rastra_mesh *sheet = random_sheet(seed, spread * WIDTH, spread * HEIGHT, seed % 4 < 2);
        assert_int_equal(count_level(draw(sheet, pixel_camera, samples[seed / 6], 0.5f, seed % 5 == 0), 128),
                         WIDTH * HEIGHT);
    }
}

TEST(a_shell_round_the_camera_covers_every_sample_once) {
    uint64_t seed = 5;
    for (int i = 0; i < 12; i++) {
        const rastra_mesh *shell = keep_mesh(rastra_mesh_shape(
            &(rastra_shape_desc){
                .shape = i % 3 ? RASTRA_SHAPE_SPHERE : RASTRA_SHAPE_BOX, .slices = 4 + i, .stacks = 3 + i},
            NULL));
        const vec3 eye = {0.5 * next_random(&seed) - 0.25, 0.5 * next_random(&seed) - 0.25, 0.25},
                   target = {next_random(&seed), next_random(&seed) - 0.5, next_random(&seed) - 0.5};
        assert_int_equal(
            count_level(
                draw(shell,
                     (rastra_camera){
                         .position = eye, .target = target, .fov = 130, .near_plane = 1e-4, .far_plane = 9},
                     4, 0.5f, false),
                128),
            WIDTH * HEIGHT);
    }
}

TEST(the_two_sides_of_a_clip_plane_share_every_sample) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        const rastra_mesh *sheet = random_sheet(seed, 2000, 2000, false);
        rastra_camera nearer = {.position = {150, 0, 100},
                                .target = {160, 80, 0},
                                .fov = 30,
                                .near_plane = 1,
                                .far_plane = 128},
                      farther = nearer;
        farther.near_plane = nearer.far_plane;
        farther.far_plane = 1000;
        const rastra_image *a = draw(sheet, nearer, 1, 0.5f, false),
                           *b = draw(sheet, farther, 1, 0.5f, false);
        assert_true(count_level(a, 128) > 5000 && count_level(b, 128) > 5000);
        for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
            assert_int_equal(a->pixels[4 * i] + b->pixels[4 * i], 128);
    }
}

/* The rounds differ in their camera and their samples. */
static void assert_matches_spans(const rastra_mesh *soup, uint64_t round) {
    const rastra_camera camera =
        round % 2 ? pixel_camera : (rastra_camera){.position = {100, 60, 220}, .target = {150, 85, 0}};
    const int samples = round < 2 ? 1 : round < 4 ? 4 : 8;
    const rastra_image *a = draw(soup, camera, samples, 1, false), *b = draw(soup, camera, samples, 1, true);
    assert_true(count_level(a, 255) > 5000);
    assert_same_image(a, b);
    assert_memory_equal(a->depth, b->depth, sizeof(float) * WIDTH * HEIGHT);
    assert_memory_equal(a->ids, b->ids, 2 * sizeof(uint32_t) * WIDTH * HEIGHT);
    assert_same_image(draw(soup, camera, samples, 0.25f, false), draw(soup, camera, samples, 0.25f, true));
}

TEST(small_triangles_match_spans_to_the_bit) {
    static float positions[600][9];
    for (uint64_t round = 0, seed = 9; round < 6; round++) {
        for (size_t i = 0; i < COUNT_OF(positions); i++) {
            const double size = pow(100, next_random(&seed)),
                         center[3] = {WIDTH * next_random(&seed), HEIGHT * next_random(&seed), 0};
            for (size_t k = 0; k < 9; k++)
                positions[i][k] = (float)(floor(8 * (center[k % 3] + size * (next_random(&seed) - 0.5))) / 8);
        }
        assert_matches_spans(triangles_of(positions[0], COUNT_OF(positions)), round);
    }
}

/* Up to 5,000 pixels long and 16 wide, at every slope. Some are level or upright, and some tie in depth. */
TEST(slivers_match_spans_to_the_bit) {
    static float positions[200][9];
    for (uint64_t round = 0, seed = 3; round < 6; round++) {
        for (size_t i = 0; i < COUNT_OF(positions); i++) {
            const double angle = 2 * M_PI * (i % 4 ? next_random(&seed) : (double)(i / 4 % 8) / 8),
                         length = 60 * pow(80, next_random(&seed)), width = 16 * next_random(&seed);
            const vec3 center = {WIDTH * next_random(&seed), HEIGHT * next_random(&seed), 0};
            const double along[3] = {-0.5, 0.5, next_random(&seed) - 0.5};
            for (size_t k = 0; k < 3; k++) {
                const double a = along[k] * length, b = k < 2 ? 0 : i % 2 ? width : -width;
                vec3_to_floats((vec3){floor(8 * (center.x + a * cos(angle) - b * sin(angle))) / 8,
                                      floor(8 * (center.y + a * sin(angle) + b * cos(angle))) / 8,
                                      i % 3 ? 4 * next_random(&seed) : 0},
                               &positions[i][3 * k]);
            }
        }
        assert_matches_spans(triangles_of(positions[0], COUNT_OF(positions)), round);
    }
}

TEST(short_lines_cover_what_spans_do) {
    static float ends[1500][6];
    for (uint64_t round = 0, seed = 6; round < 3; round++) {
        for (size_t i = 0; i < COUNT_OF(ends); i++)
            for (size_t axis = 0; axis < 2; axis++) {
                ends[i][axis] = (float)floor(8 * (axis ? HEIGHT : WIDTH) * next_random(&seed)) / 8;
                const double step = floor(4 * (2 * next_random(&seed) - 1) * (double)(i % 40)) / 4;
                ends[i][3 + axis] = ends[i][axis] + (float)(i % 5 == axis ? 0 : step);
            }
        const rastra_mesh *lines = keep_mesh(rastra_mesh_create(
            &(rastra_mesh_desc){
                .primitive = RASTRA_LINES, .vertex_count = 2 * COUNT_OF(ends), .positions = ends[0]},
            NULL));
        const int samples = round ? 4 * (int)round : 1;
        const rastra_image *a = draw(lines, pixel_camera, samples, 0.25f, false);
        assert_true(count_level(a, 0) < WIDTH * HEIGHT - 5000);
        assert_same_image(a, draw(lines, pixel_camera, samples, 0.25f, true));
        assert_same_image(draw(lines, pixel_camera, samples, 1, false),
                          draw(lines, pixel_camera, samples, 1, true));
    }
}

static bool strictly_inside(const float *corners, double x, double y, bool *on_edge) {
    int left = 0, right = 0;
    for (size_t i = 0; i < 3; i++) {
        const float *a = &corners[3 * i], *b = &corners[3 * ((i + 1) % 3)];
        const double side = ((double)b[0] - a[0]) * (y - a[1]) - ((double)b[1] - a[1]) * (x - a[0]);
        left += side > 0;
        right += side < 0;
    }
    *on_edge |= left + right < 3 && !(left && right);
    return left == 3 || right == 3;
}

/* They cross many tiles, so this checks the binning by rows as well. */
TEST(slivers_cover_the_pixels_that_their_edges_enclose) {
    float positions[20][9] = {{0}};
    for (uint64_t round = 0, seed = 4; round < 12; round++) {
        for (size_t i = 0; i < COUNT_OF(positions); i++)
            for (size_t axis = 0; axis < 2; axis++) {
                const double start = floor(64 * (600 * next_random(&seed) - 150)) / 64;
                positions[i][axis] = (float)start;
                positions[i][3 + axis] = (float)(start + floor(64 * 6 * next_random(&seed)) / 64);
                positions[i][6 + axis] = (float)(floor(64 * (600 * next_random(&seed) - 150)) / 64);
            }
        const rastra_image *image =
            draw(triangles_of(positions[0], COUNT_OF(positions)), pixel_camera, 1, 1, false);
        assert_true(count_level(image, 255) > 200);
        for (int at = 0; at < WIDTH * HEIGHT; at++) {
            const int x = at % WIDTH, y = at / WIDTH;
            bool inside = false, on_edge = false;
            for (size_t i = 0; i < COUNT_OF(positions); i++)
                inside |= strictly_inside(positions[i], x + 0.5, y + 0.5, &on_edge);
            assert_true(on_edge || inside == (image_pixel(image, x, y)[0] == 255));
        }
    }
}

static rastra_mesh *rectangle(float left, float top, float right, float bottom) {
    return triangles_of((const float[]){left, top, 0, right, top, 0, right, bottom, 0, left, top, 0, right,
                                        bottom, 0, left, bottom, 0},
                        2);
}

TEST(a_tie_belongs_to_the_top_and_left_edges) {
    const rastra_image *image = draw(rectangle(2.5f, 3.5f, 6.5f, 5.5f), pixel_camera, 1, 1, false);
    assert_int_equal(count_level(image, 255), 4 * 2);
    assert_grey(image, 2, 3, 1);
    assert_grey(image, 5, 4, 1);
}

TEST(four_samples_lie_where_the_interface_says) {
    static const float eighths[4][2] = {{3, 7}, {7, 5}, {1, 3}, {5, 1}};
    for (size_t i = 0; i < 4; i++) {
        const float x = 9 + eighths[i][0] / 8, y = 9 + eighths[i][1] / 8;
        assert_grey(draw(rectangle(x, y, x + 1.0f / 128, y + 1.0f / 128), pixel_camera, 4, 1, false), 9, 9,
                    0.25);
    }
}

TEST(huge_thin_empty_and_non_finite_triangles) {
    assert_int_equal(
        count_level(draw(rectangle(-1e9f, -1e9f, 1e9f, 1e9f), pixel_camera, 4, 0.5f, false), 128),
        WIDTH * HEIGHT);
    assert_int_equal(
        count_level(draw(rectangle(-1e4f, 20.49f, 1e4f, 20.51f), pixel_camera, 1, 0.5f, false), 128), WIDTH);
    const float flawed[] = {0.5f, 0.5f, 0, 50.5f, 50.5f, 0, 99.5f,    99.5f, 0, NAN, 0,     0,
                            90,   0,    0, 0,     90,    0, INFINITY, 0,     0, 90,  0,     0,
                            0,    90,   0, 1,     1,     0, 2.25f,    1,     0, 1,   2.25f, 0};
    const rastra_image *image = draw(triangles_of(flawed, 4), pixel_camera, 1, 1, false);
    assert_int_equal(count_level(image, 0), WIDTH * HEIGHT - 1);
    assert_grey(image, 1, 1, 1);
}

/* It is larger than a tile, and its sides lie on the centres of pixels. */
TEST(a_huge_point_has_its_left_and_top_sides_only) {
    const rastra_image *image =
        render_yaml("image: {width: 400, height: 400}\ncamera: {position: [0, 0, 5], ortho: [-1, 1, -1, "
                    "1]}\npoint_size: 301\n"
                    "objects: [{material: {diffuse: 1}, mesh: {positions: [0, 0, 0], points: [0]}}]\n");
    for (int at = 0; at < 400 * 400; at++) {
        const int x = at % 400, y = at / 400;
        assert_int_equal(image_pixel(image, x, y)[0] == 255, x >= 49 && x < 350 && y >= 49 && y < 350);
    }
}

TEST(lines_and_points_have_their_size) {
    const rastra_image *image = render_yaml(
        FLAT_VIEW "line_width: 3\npoint_size: 5\nobjects:\n- material: {diffuse: 1}\n"
                  "  mesh: {positions: [-9, 0, 0, 9, 0, 0, 0, 0.5, 0], lines: [0, 1], points: [2]}\n");
    size_t lit = 0;
    for (size_t i = 0; i < (size_t)33 * 33; i++)
        lit += image->pixels[4 * i] == 255;
    assert_int_equal(lit, 3 * 33 + 5 * 5);
}

SUITE(coverage, CASE(slivers_cover_the_pixels_that_their_edges_enclose),
      CASE(a_random_sheet_covers_every_sample_once), CASE(a_shell_round_the_camera_covers_every_sample_once),
      CASE(the_two_sides_of_a_clip_plane_share_every_sample), CASE(small_triangles_match_spans_to_the_bit),
      CASE(short_lines_cover_what_spans_do), CASE(slivers_match_spans_to_the_bit),
      CASE(a_tie_belongs_to_the_top_and_left_edges), CASE(four_samples_lie_where_the_interface_says),
      CASE(huge_thin_empty_and_non_finite_triangles), CASE(lines_and_points_have_their_size),
      CASE(a_huge_point_has_its_left_and_top_sides_only))
