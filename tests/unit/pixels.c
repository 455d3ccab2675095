/* The raster position, bitmaps, text and rectangles. */
#include "support.h"

static rastra_image *blank(int width, int height) {
    return keep_image(rastra_image_create(width, height, RASTRA_PLANE_DEPTH, NULL));
}

TEST(a_bitmap_sets_its_bits_and_is_clipped) {
    rastra_image *image = blank(8, 2);
    rastra_raster at = rastra_raster_at_window(-1, 0);
    rastra_draw_bitmap(image, &at, 10, 3, (const uint8_t[]){0xc0, 0xc0, 0x20, 0, 0xff, 0xff});
    for (int i = 0; i < 16; i++)
        assert_int_equal(image->pixels[4 * (size_t)i], i == 0 || i == 7 || i == 9 ? 255 : 0);
    assert_int_equal(at.x, 9);
}

TEST(text_stays_within_its_extent) {
    rastra_image *image = blank(80, 60);
    rastra_raster at = rastra_raster_at_window(0, 0);
    at.scale = 2;
    rastra_draw_text(image, &at, "Hgy\nX");
    const rastra_rect size = rastra_text_extent("Hgy\nX");
    size_t inked = 0;
    for (int i = 0; i < 80 * 60; i++) {
        inked += image->pixels[4 * (size_t)i] > 0;
        assert_true(!image->pixels[4 * (size_t)i] || (i % 80 < 2 * size.width && i / 80 < 2 * size.height));
    }
    assert_true(inked > 100 && at.x == 2 * size.width);
}

TEST(a_raster_position_is_projected_and_depth_tested) {
    const rastra_camera camera = {.position = {0, 0, 4}, .fov = 90};
    const rastra_matrix model = rastra_matrix_translation((vec3){2.1, 0, 0});
    rastra_raster at = rastra_raster_at_point(&camera, 20, 20, &model, (vec3){0, 1, 0});
    assert_true(at.valid && at.x == 15 && at.y == 7 && at.depth == 4);
    assert_false(rastra_raster_at_point(&camera, 20, 20, NULL, (vec3){0, 0, 5}).valid);
    rastra_image *image = blank(20, 20);
    image->depth[image_index(image, 15, 7)] = 3;
    image->depth[image_index(image, 16, 7)] = 5;
    rastra_draw_bitmap(image, &at, 2, 1, (const uint8_t[]){0xc0});
    assert_grey(image, 15, 7, 0);
    assert_grey(image, 16, 7, 1);
}

TEST(an_overlapping_copy_moves_colour_and_depth) {
    rastra_image *image = blank(4, 4);
    for (size_t i = 0; i < 16; i++)
        image->depth[i] = image->pixels[4 * i] = (uint8_t)i;
    rastra_copy_pixels(image, 1, 1, image, (rastra_rect){0, 0, 9, 9},
                       RASTRA_PLANE_COLOR | RASTRA_PLANE_DEPTH);
    const rastra_image *part = keep_image(rastra_read_pixels(image, (rastra_rect){1, 1, 3, 3}, NULL));
    for (size_t i = 0; i < 9; i++)
        assert_true(part->pixels[4 * i] == i / 3 * 4 + i % 3 && part->depth[i] == part->pixels[4 * i]);
}

TEST(drawn_pixels_blend_and_the_nearer_wins) {
    rastra_image *under = blank(2, 1), *over = blank(2, 1);
    rastra_fill_rect(under, (rastra_rect){0, 0, 2, 1}, (rastra_color){1, 0, 0}, 1);
    rastra_fill_rect(over, (rastra_rect){0, 0, 2, 1}, (rastra_color){0, 0, 1}, 0.25f);
    under->depth[0] = under->depth[1] = 2;
    over->depth[0] = 1;
    over->depth[1] = 3;
    rastra_draw_pixels(under, &(rastra_raster){.valid = true}, over);
    assert_color(under, 0, 0, 0.75, 0, 0.25);
    assert_color(under, 1, 0, 1, 0, 0);
    assert_true(under->depth[0] == 1 && under->depth[1] == 2);
}

TEST(letters_beyond_ascii_have_shapes_of_their_own) {
    static const char *const texts[] = {"?", "e", "é", "ж", "Ж", "λ", "й", "и", "e\xcc\x81"};
    rastra_image *drawn[COUNT_OF(texts)];
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        rastra_raster at = rastra_raster_at_window(2, 4);
        drawn[i] = keep_image(rastra_image_create(12, 16, 0, NULL));
        rastra_draw_text(drawn[i], &at, texts[i]);
        for (size_t k = 0; k < i; k++)
            assert_int_equal(count_differing(drawn[i], drawn[k], 0) == 0, i == 8 && k == 2);
    }
}

SUITE(pixels, CASE(a_bitmap_sets_its_bits_and_is_clipped), CASE(text_stays_within_its_extent),
      CASE(a_raster_position_is_projected_and_depth_tested), CASE(an_overlapping_copy_moves_colour_and_depth),
      CASE(drawn_pixels_blend_and_the_nearer_wins), CASE(letters_beyond_ascii_have_shapes_of_their_own))
