/* Texture sampling, with answers worked out from the texels. */
#include "support.h"

#define GREY(level) (0xff000000u | 0x010101u * (level))
#define TEXTURED(options) \
    FLAT_VIEW "shading: unlit\n" CARD "  scale: 1.03125\n  material: {diffuse: 1, texture: {" options "}}\n"

/* The u of a pixel of that card. */
static double u_at(int x) {
    return (x + 0.5) / 33;
}

static void write_ramp(void) {
    uint32_t ramp[256];
    for (uint32_t i = 0; i < 256; i++)
        ramp[i] = GREY(i);
    write_png("ramp.png", 256, 1, ramp);
}

TEST(wraps_and_transforms_move_the_coordinate) {
    write_ramp();
    const double u = 3 * u_at(26) - 1;
    assert_grey(render_yaml(TEXTURED("file: ramp.png, filter: linear, scale: 3, offset: -1")), 26, 16, u - 1);
    assert_grey(
        render_yaml(TEXTURED("file: ramp.png, filter: linear, scale: 3, offset: -1, wrap: [mirror, clamp]")),
        26, 16, 2 - u);
    assert_grey(render_yaml(TEXTURED("file: ramp.png, filter: linear, scale: 3, offset: -1, wrap: clamp")),
                26, 16, 1);
    assert_grey(render_yaml(TEXTURED("file: ramp.png, filter: linear, rotate: -90")), 5, 8, 1 - u_at(8));
}

TEST(v_starts_at_the_bottom_row_and_filters_differ) {
    write_png("two.png", 1, 2, (const uint32_t[]){GREY(255), GREY(0)});
    assert_grey(render_yaml(TEXTURED("file: two.png, magnify: nearest")), 16, 14, 1);
    assert_grey(render_yaml(TEXTURED("file: two.png, minify: nearest")), 16, 14, 2 * (1 - u_at(14)) - 0.5);
}

TEST(mip_levels_are_averages_and_anisotropy_keeps_detail) {
    write_png("stripes.png", 2, 2, (const uint32_t[]){GREY(0), GREY(200), GREY(0), GREY(200)});
    assert_grey(render_yaml(TEXTURED("file: stripes.png, scale: [1, 99]")), 8, 16, 100 / 255.0);
    assert_grey(render_yaml(TEXTURED("file: stripes.png, scale: [1, 99], anisotropy: 16")), 8, 16,
                200 / 255.0 * (2 * u_at(8) - 0.5));
}

TEST(interpolation_is_perspective_correct) {
    write_ramp();
    const rastra_image *image = render_yaml("image: {width: 65, height: 65}\ncamera: {position: [-1.5, 0.5, "
                                            "0], target: [0.2, 0, 0]}\nshading: unlit\n"
                                            "objects: [{mesh: {shape: plane}, material: {diffuse: 1, "
                                            "texture: {file: ramp.png, filter: linear}}}]");
    assert_grey(image, 32, 32, 0.6);
}

TEST(each_mode_acts_as_in_opengl) {
    static const char *const scene =
        FLAT_VIEW "shading: unlit\n" CARD "  material: {diffuse: 0.5, alpha_mode: opaque, texture: {file: "
                  "one.png, mode: %s, blend_color: 0.9}}\n";
    write_png("one.png", 1, 1, (const uint32_t[]){0x33666666});
    assert_grey(render_yaml(scene, "modulate"), 16, 16, 0.2);
    assert_grey(render_yaml(scene, "replace"), 16, 16, 0.4);
    assert_grey(render_yaml(scene, "decal"), 16, 16, 0.5 * 0.8 + 0.4 * 0.2);
    assert_grey(render_yaml(scene, "blend"), 16, 16, 0.5 * 0.6 + 0.9 * 0.4);
    assert_grey(render_yaml(scene, "add"), 16, 16, 0.9);
}

TEST(specular_emission_and_opacity_maps_multiply_their_terms) {
    static const char *const scene = FLAT_VIEW "lighting: {ambient: 0}\nlights: [{type: directional}]\n" CARD
                                               "  material: {diffuse: 0, %s: one.png}\n";
    write_png("one.png", 1, 1, (const uint32_t[]){GREY(102)});
    assert_grey(render_yaml(scene, "specular: 0.5, specular_map"), 16, 16, 0.2);
    assert_grey(render_yaml(scene, "emission: 0.5, emission_map"), 16, 16, 0.2);
    assert_grey(render_yaml(scene, "emission: 0.5, opacity_map"), 16, 16, 0.2);
    assert_grey(render_yaml(scene, "emission: 0.5, alpha_mode: mask, opacity_map"), 16, 16, 0);
}

TEST(a_bump_map_leans_the_normal_by_its_slope) {
    write_ramp();
    const rastra_image *image = render_yaml(
        FLAT_VIEW "shading: normals\n" CARD
                  "  material: {bump_map: {file: ramp.png, filter: linear}, bump_height: 0.75}\n");
    assert_color(image, 16, 16, 0.5 - 0.6 / 2, 0.5, 0.5 + 0.8 / 2);
}

TEST(a_normal_map_follows_mirrored_coordinates) {
    static const char *const scene =
        FLAT_VIEW "shading: normals\n" CARD "  material: {normal_map: {file: lean.png, scale: [%d, 1]}}\n";
    write_png("lean.png", 1, 1, (const uint32_t[]){0xffd4aad4}); /* (2, 1, 2) / 3 */
    assert_color(render_yaml(scene, 1), 16, 16, 5.0 / 6, 2.0 / 3, 5.0 / 6);
    assert_color(render_yaml(scene, -1), 16, 16, 1.0 / 6, 2.0 / 3, 5.0 / 6);
}

TEST(a_solid_texture_is_sampled_at_the_position) {
    write_png("black.png", 1, 1, (const uint32_t[]){GREY(0)});
    write_png("white.png", 1, 1, (const uint32_t[]){GREY(255)});
    /* The plane's own z runs down the picture. */
    assert_grey(render_yaml(FLAT_VIEW
                            "shading: unlit\n" CARD
                            "  material: {diffuse: 1, texture: {slices: [black.png, white.png]}}\n"),
                16, 16 + 6, 2 * 6.0 / 16 - 0.5);
}

TEST(replacing_part_of_a_texture_reaches_its_mip_levels) {
    uint32_t black[16] = {0}, white[4] = {UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX};
    rastra_texture *texture = rastra_texture_create(
        &(rastra_texture_desc){.width = 4, .height = 4, .pixels = (uint8_t *)black}, NULL);
    const rastra_image patch = {.width = 2, .height = 2, .pixels = (uint8_t *)white};
    assert_false(rastra_texture_replace(texture, 3, 0, 0, &patch, NULL));
    assert_true(rastra_texture_replace(texture, 2, 0, 0, &patch, NULL));
    rastra_scene *scene = load_text("patch.yaml", FLAT_VIEW "shading: unlit\n" CARD);
    rastra_material *material = rastra_scene_add_material(scene);
    material->texture.texture = texture;
    material->texture_mode = RASTRA_TEXTURE_REPLACE;
    material->alpha_mode = RASTRA_ALPHA_OPAQUE;
    rastra_scene_object(scene, 0)->style.material = material;
    assert_grey(render_scene(scene), 24, 8, 1);
    material->texture.scale[0] = 100;
    assert_grey(render_scene(scene), 24, 8, 0.25);
    rastra_texture_free(texture);
}

static const rastra_image *one_block(const char *kind, const uint8_t *block, size_t size) {
    uint8_t file[128 + 16] = {'D', 'D', 'S', ' ', 124, [12] = 4, [16] = 4};
    memcpy(file + 84, kind, 4);
    memcpy(file + 128, block, size);
    return keep_image(rastra_image_load(write_bytes("block.dds", file, 128 + size), NULL, NULL));
}

/* The grey at a place in a repeating texture, counted in texels from its top left corner. */
static double filtered_grey(const uint32_t *texels, int width, int height, double x, double y) {
    const double left = floor(x - 0.5), top = floor(y - 0.5);
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        const int column = (int)left + i % 2, row = (int)top + i / 2;
        const double weight = (1 - fabs(x - 0.5 - column)) * (1 - fabs(y - 0.5 - row));
        sum += weight * (texels[(row + height) % height * width + (column + width) % width] & 255);
    }
    return sum / 255;
}

/* The widths lie on both sides of those at which the stored texture gains a strip. */
TEST(filtering_and_replacing_reach_across_the_strips_of_a_texture) {
    enum { WIDEST = 70, HEIGHT = 37, SIZE = 150 };
    static const int widths[] = {1, 31, 32, 33, 64, WIDEST};
    uint32_t texels[WIDEST * HEIGHT];
    uint64_t seed = 3;
    rastra_scene *scene = load_text("strips.yaml", FLAT_VIEW "shading: unlit\n" CARD "  scale: 1.03125\n");
    rastra_material *material = rastra_scene_add_material(scene);
    material->texture_mode = RASTRA_TEXTURE_REPLACE;
    material->texture.minify = RASTRA_FILTER_LINEAR;
    rastra_scene_object(scene, 0)->style.material = material;

    for (const int *width = widths; width < widths + COUNT_OF(widths); width++) {
        for (size_t i = 0; i < COUNT_OF(texels); i++)
            texels[i] = GREY((uint32_t)(256 * next_random(&seed)));
        rastra_texture *texture = rastra_texture_create(
            &(rastra_texture_desc){.width = *width, .height = HEIGHT, .pixels = (uint8_t *)texels}, NULL);
        texels[0] = GREY(77);
        const rastra_image corner = {.width = 1, .height = 1, .pixels = (uint8_t *)texels};
        assert_true(rastra_texture_replace(texture, 0, 0, 0, &corner, NULL));

        material->texture.texture = texture;
        const rastra_render_options options = {.width = SIZE, .height = SIZE};
        const rastra_image *image = keep_image(rastra_render(shared_renderer(), scene, &options, NULL));
        for (int y = 0; y < SIZE; y++)
            for (int x = 0; x < SIZE; x++)
                assert_grey(image, x, y,
                            filtered_grey(texels, *width, HEIGHT, (x + 0.5) * *width / SIZE,
                                          (y + 0.5) * HEIGHT / SIZE));
        rastra_texture_free(texture);
    }
}

TEST(compressed_blocks_decode_to_their_palettes) {
    assert_memory_equal(one_block("DXT1", (const uint8_t[8]){0, 0xf8, 0x1f, 0, 0xe4}, 8)->pixels,
                        ((const uint32_t[]){0xff0000ff, 0xffff0000, 0xff5500aa, 0xffaa0055}), 16);
    assert_memory_equal(one_block("DXT1", (const uint8_t[8]){0x1f, 0, 0, 0xf8, 0xe4}, 8)->pixels,
                        ((const uint32_t[]){0xffff0000, 0xff0000ff, 0xff800080, 0}), 16);
    assert_memory_equal(one_block("DXT5", (const uint8_t[16]){210, 0, 0x88, 0x0e}, 16)->pixels,
                        ((const uint32_t[]){210u << 24, 0, 180u << 24, 30u << 24}), 16);
}

TEST(srgb_texels_survive_linear_light) {
    write_png("one.png", 1, 1, (const uint32_t[]){GREY(102)});
    static const char *const scene =
        FLAT_VIEW CARD "  material: {model: unlit, diffuse: %g, texture: one.png}\n";
    assert_grey(render_yaml(scene, 1.0), 16, 16, 0.4);
    assert_grey(render_yaml(scene, 0.5), 16, 16, 0.455 * pow(0.5, 1 / 2.4) - 0.055);
}

TEST(every_srgb_byte_comes_back_as_itself) {
    uint32_t ramp[256];
    for (uint32_t i = 0; i < 256; i++)
        ramp[i] = GREY(i);
    write_png("ramp.png", 256, 1, ramp);
    const rastra_image *image = render_yaml(
        "image: {width: 256, height: 2}\ncamera: {position: [0, 0, 5], ortho: [-1, 1, -0.001, 0.001]}\n" CARD
        "  material: {model: unlit, diffuse: 1, texture: ramp.png}\n");
    for (int i = 0; i < 256; i++)
        assert_int_equal(image_pixel(image, i, 0)[0], i);
}

SUITE(textures, CASE(every_srgb_byte_comes_back_as_itself), CASE(wraps_and_transforms_move_the_coordinate),
      CASE(v_starts_at_the_bottom_row_and_filters_differ),
      CASE(mip_levels_are_averages_and_anisotropy_keeps_detail), CASE(interpolation_is_perspective_correct),
      CASE(each_mode_acts_as_in_opengl), CASE(specular_emission_and_opacity_maps_multiply_their_terms),
      CASE(a_bump_map_leans_the_normal_by_its_slope), CASE(a_normal_map_follows_mirrored_coordinates),
      CASE(a_solid_texture_is_sampled_at_the_position),
      CASE(replacing_part_of_a_texture_reaches_its_mip_levels),
      CASE(filtering_and_replacing_reach_across_the_strips_of_a_texture),
      CASE(compressed_blocks_decode_to_their_palettes), CASE(srgb_texels_survive_linear_light))
