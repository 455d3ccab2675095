/* Cut-outs and blended layers, against sums worked out here. */
#include "pipeline/blending/slot_order.h"
#include "support.h"

#include "base/scalar.h"

/* Opaque green left of x = 0, and clear right of it. */
static void write_half(void) {
    write_png("half.png", 2, 1, (const uint32_t[]){0xff00ff00, 0x0000ff00});
}

#define HALF_CARD(mode) \
    CARD "  material: {diffuse: 1, alpha_mode: " mode ", texture: {file: half.png, filter: nearest}}\n"
#define WALL \
    "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], translate: [0, 0, -1], material: {diffuse: red}}\n"

TEST(a_cut_out_hides_what_is_behind_its_solid_part_in_every_plane) {
    write_half();
    const rastra_image *images[] = {render_yaml(FLAT_VIEW "shading: unlit\n" HALF_CARD("mask") WALL),
                                    render_yaml(FLAT_VIEW "shading: unlit\n" HALF_CARD("blend") WALL)};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        assert_color(images[i], 8, 16, 0, 1, 0);
        assert_color(images[i], 24, 16, 1, 0, 0);
        assert_near(images[i]->depth[image_index(images[i], 8, 16)], 5, 1e-5);
        assert_near(images[i]->depth[image_index(images[i], 24, 16)], 6, 1e-5);
    }
}

/* The edge runs down the middle of column 16. */
TEST(the_edge_of_a_cut_out_is_multisampled) {
    write_half();
    const rastra_scene *scene = load_text("edge.yaml", FLAT_VIEW "shading: unlit\n" HALF_CARD("mask") WALL);
    const rastra_image *image =
        keep_image(rastra_render(shared_renderer(), scene, &(rastra_render_options){.samples = 4}, NULL));
    assert_color(image, 16, 16, 0.5, 0.5, 0);
}

/* The light slants so that the shadow of the solid half falls on the wall from x = -0.5 to 0.5. */
TEST(a_shadow_follows_the_cut_out) {
    write_half();
    const rastra_image *image = render_yaml(
        FLAT_VIEW "shadows: true\nlighting: {ambient: 0}\n"
                  "lights: [{type: directional, direction: [0.5, 0, -1], specular: 0}]\n" HALF_CARD("mask")
                      WALL);
    assert_color(image, 20, 16, 0, 0, 0);
    assert_color(image, 28, 16, 2 / sqrt(5), 0, 0);
}

static double srgb_of(double light) {
    return 1.055 * pow(light, 1 / 2.4) - 0.055;
}

TEST(layers_blend_in_the_space_that_they_are_lit_in) {
    assert_grey(render_yaml(FLAT_VIEW "shading: unlit\n" CARD "  material: {diffuse: 1, opacity: 0.5}\n"), 16,
                16, 0.5);
    assert_grey(render_yaml(FLAT_VIEW CARD "  material: {model: unlit, diffuse: 1, opacity: 0.5}\n"), 16, 16,
                srgb_of(0.5));
}

/* A white layer of linear light, and a black classic one that halves the sRGB behind it. */
TEST(layers_of_two_spaces_each_blend_in_their_own) {
    static const char *const scene = FLAT_VIEW CARD
        "  material: {model: unlit, diffuse: 1, opacity: 0.5}\n"
        "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], translate: [0, 0, %d], shading: unlit,\n"
        "   material: {diffuse: 0, opacity: 0.5}}\n";
    assert_grey(render_yaml(scene, 1), 16, 16, srgb_of(0.5) / 2);
    assert_grey(render_yaml(scene, -1), 16, 16, srgb_of(0.5));
}

TEST(a_colour_override_keeps_a_metallic_roughness_material_see_through) {
    rastra_scene *scene = load_text("override.yaml", FLAT_VIEW "shading: unlit\n" CARD
                                                               "  material: {roughness: 1, opacity: 0.5}\n");
    rastra_scene_settings(scene)->overrides.color = (rastra_color){1, 0, 0};
    rastra_scene_settings(scene)->overrides.has_color = true;
    assert_color(render_scene(scene), 16, 16, srgb_of(0.5), 0, 0);
}

/* A triangle that fills the view, in the plane z = height + slope x. */
typedef struct sheet {
    double height, slope, level;
    size_t number;
} sheet;

static rastra_image *draw_sheets(const sheet *sheets, size_t count, float opacity, int size) {
    float *positions = test_calloc(count, 9 * sizeof(float)),
          *colors = test_calloc(count, 12 * sizeof(float));
    for (size_t i = 0; i < 3 * count; i++) {
        const sheet *each = &sheets[i / 3];
        const double x = i % 3 == 1 ? 6 : -2, y = i % 3 == 2 ? 6 : -2;
        vec3_to_floats((vec3){x, y, each->height + each->slope * x}, &positions[3 * i]);
        vec3_to_floats((vec3){each->level, each->level, each->level}, &colors[4 * i]);
        colors[4 * i + 3] = 1;
    }
    rastra_scene *scene = load_text("sheets.yaml", FLAT_VIEW "shading: unlit\n");
    rastra_object *object = rastra_scene_add_object(scene, NULL);
    rastra_material *material = rastra_scene_add_material(scene);
    material->opacity = opacity;
    material->vertex_color = true;
    object->style.material = material;
    object->mesh = keep_mesh(rastra_mesh_create(
        &(rastra_mesh_desc){.vertex_count = 3 * count, .positions = positions, .colors = colors}, NULL));
    test_free(positions);
    test_free(colors);
    const rastra_render_options options = {.width = size, .height = size};
    return keep_image(rastra_render(shared_renderer(), scene, &options, NULL));
}

/* Far to near. Of two at one depth, the one that was drawn first is in front. */
static int compare_sheets(const void *first, const void *second) {
    const sheet *a = first, *b = second;
    if (a->height != b->height)
        return a->height < b->height ? -1 : 1;
    return a->number > b->number ? -1 : 1;
}

static double blend_at(const sheet *sheets, size_t count, double opacity, double x) {
    sheet *here = test_calloc(count, sizeof *here);
    for (size_t i = 0; i < count; i++)
        here[i] = (sheet){sheets[i].height + sheets[i].slope * x, 0, sheets[i].level, i};
    qsort(here, count, sizeof *here, compare_sheets);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += opacity * (here[i].level - sum);
    test_free(here);
    return sum;
}

#define HALF_PANE(color, placing) \
    "- {mesh: {shape: plane}, shading: unlit, material: {diffuse: " color ", opacity: 0.5}, " placing "}\n"

/* Specks in front of a red pane, and a blue one at that angle behind it. */
static const rastra_image *render_specks_and_panes(int specks, int angle) {
    enum { LINE = 200 };
    char text[110 * LINE] = FLAT_VIEW "objects:\n" HALF_PANE("red", "rotate: [90, 1, 0, 0]");
    snprintf(text + strlen(text), LINE, HALF_PANE("blue", "rotate: [%d, 1, 0, 0], translate: [0, 0, -0.2]"),
             angle);
    for (int i = 0; i < specks; i++) {
        const int column = i % 15 - 7, row = i / 15 + 2;
        snprintf(text + strlen(text), LINE,
                 HALF_PANE("1", "rotate: [90, 1, 0, 0], scale: 0.04, translate: [%g, %g, %g]"),
                 0.125 * column, 0.125 * row, 1 + 0.01 * i);
    }
    return render_scene(load_text("specks.yaml", text));
}

/* Each speck is a slab of its own, and they may be more than a tile can keep. A slanted pane reaches nearer
 * than the straight one, and so is drawn first, but in the middle it lies behind. */
TEST(separate_layers_keep_their_order_however_many_slabs_come_first) {
    static const int speck_counts[] = {0, 62, 63, 64, 100};
    for (size_t i = 0; i < COUNT_OF(speck_counts); i++) {
        assert_color(render_specks_and_panes(speck_counts[i], 90), 16, 16, 0.5, 0, 0.25);
        assert_color(render_specks_and_panes(speck_counts[i], 45), 16, 16, 0.5, 0, 0.25);
    }
}

TEST(a_hundred_faint_layers_add_up) {
    sheet sheets[100];
    for (size_t i = 0; i < COUNT_OF(sheets); i++)
        sheets[i] = (sheet){.height = 0.01 * (double)i, .level = 1};
    assert_grey(draw_sheets(sheets, COUNT_OF(sheets), 0.001f, 33), 16, 16, 1 - pow(0.999, 100));
}

/* The counts reach each way of sorting, and the largest overflows a tile's memory. */
TEST(crossing_and_coinciding_layers_keep_their_order) {
    static const size_t counts[] = {3, 40, 300, 2500, 24000};
    static sheet sheets[24000];
    uint64_t seed = 8;
    for (size_t turn = 0; turn < 2 * COUNT_OF(counts); turn++) {
        const size_t count = counts[turn / 2];
        const float opacity = 2.0f / (float)count;
        for (size_t i = 0; i < count; i++) {
            const double height = next_random(&seed), slope = (next_random(&seed) - 0.5) / 4;
            sheets[i] = turn % 2 ? (sheet){floor(4 * height) / 4, 0, (double)i / (double)count, i}
                                 : (sheet){height, slope, height + slope > 0.5, i};
        }
        const rastra_image *image = draw_sheets(sheets, count, opacity, 33);
        for (int x = 0; x < 33; x += 4)
            assert_grey(image, x, x, blend_at(sheets, count, opacity, (x - 16) / 16.0));
    }
}

/* Their depths lie so far apart that a sort key has no room for what tells the last two from each other. */
TEST(crossing_layers_keep_their_order_over_any_range_of_depths) {
    static const float depths[] = {3e37f, -1e-30f, 0.0f, -3e37f, -0.0f, 1e-30f, -1.0000002f, -1.0000001f};
    static const int32_t near_to_far[] = {0, 5, 2, 4, 1, 7, 6, 3};
    vint farness[COUNT_OF(depths)], order[COUNT_OF(depths) + ORDER_SLACK];
    uint64_t spare[2 * COUNT_OF(depths)];
    for (size_t i = 0; i < COUNT_OF(depths); i++)
        farness[i] = farness_of(v_splat(depths[i]));
    farness[0][1] = NO_FRAGMENT;

    assert_int_equal(sort_slots(&(slot_list){farness, 1, COUNT_OF(depths)}, order, spare), COUNT_OF(depths));
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        assert_int_equal(order[i][0], near_to_far[i]);
        assert_int_equal(order[i][1], i + 1 < COUNT_OF(depths) ? near_to_far[i + 1] : NO_FRAGMENT);
    }
}

TEST(layers_behind_a_nearly_opaque_stack_change_nothing) {
    sheet sheets[60];
    for (size_t i = 0; i < COUNT_OF(sheets); i++)
        sheets[i] = (sheet){.height = 0.01 * (double)(i * 7 % 60), .level = (double)(i % 5) / 4};
    assert_grey(draw_sheets(sheets, COUNT_OF(sheets), 0.6f, 33), 16, 16,
                blend_at(sheets, COUNT_OF(sheets), 0.6, 0));
}

#define SHEET(z, color, opacity)                                                            \
    "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], scale: 9, translate: [2, 0, " z "],\n" \
    "   material: {diffuse: " color ", opacity: " opacity "}}\n"

/* The dense one is found to hide the rest only when the next, which has passed the depth test, needs room.
 * That happens at some number of layers. */
TEST(a_layer_that_turns_solid_hides_the_next) {
    const char *dense = SHEET("0.1", "[0, 0, 0]", "0.999755"), *hidden = SHEET("0", "[1, 1, 1]", "0.5");
    char faint[2000];
    for (int count = 0, length = 0; count < 12; count++) {
        length += snprintf(faint + length, sizeof faint - (size_t)length, SHEET("0.%d", "[0, 0, 0]", "0.01"),
                           99 - count);
        assert_grey(render_yaml(FLAT_VIEW "shading: unlit\nobjects:\n%s%s%s", faint, dense, hidden), 16, 16,
                    0);
    }
}

SUITE(see_through, CASE(a_layer_that_turns_solid_hides_the_next),
      CASE(a_cut_out_hides_what_is_behind_its_solid_part_in_every_plane),
      CASE(the_edge_of_a_cut_out_is_multisampled), CASE(a_shadow_follows_the_cut_out),
      CASE(layers_of_two_spaces_each_blend_in_their_own),
      CASE(layers_blend_in_the_space_that_they_are_lit_in),
      CASE(a_colour_override_keeps_a_metallic_roughness_material_see_through),
      CASE(separate_layers_keep_their_order_however_many_slabs_come_first),
      CASE(a_hundred_faint_layers_add_up), CASE(crossing_and_coinciding_layers_keep_their_order),
      CASE(crossing_layers_keep_their_order_over_any_range_of_depths),
      CASE(layers_behind_a_nearly_opaque_stack_change_nothing))
