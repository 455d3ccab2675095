/* Random frames have one set of pixels. RASTRA_RANDOM_FRAMES sets how many are tried. */
#include "random_scene.h"
#include "support.h"

#include "scene/frame.h"
#include "scene/guides.h"

enum {
    USUAL_COUNT = 120,
    KEPT_PLANES = RASTRA_PLANE_DEPTH | RASTRA_PLANE_STENCIL,
    ALL_PLANES = KEPT_PLANES | RASTRA_PLANE_NORMALS | RASTRA_PLANE_IDS | RASTRA_PLANE_BARYCENTRICS
};

static uint64_t frame_count(void) {
    const char *asked = getenv("RASTRA_RANDOM_FRAMES");
    return asked ? strtoull(asked, NULL, 10) : USUAL_COUNT;
}

/* What it holds, for a frame to keep, depends only on the place in the whole image. */
static rastra_image *new_target(const rastra_frame *frame, rastra_rect region, unsigned planes) {
    rastra_image *target =
        rastra_image_create(region.width, region.height, planes | frame->kept_planes, NULL);
    assert_non_null(target);
    for (int y = 0; y < region.height; y++)
        for (int x = 0; x < region.width; x++) {
            const int band = (region.x + x + 2 * (region.y + y)) / 9;
            const uint8_t pixel[4] = {(uint8_t)(40 * band), 90, 200, band % 3 ? 255 : 100};
            memcpy(image_pixel(target, x, y), pixel, sizeof pixel);
            if (target->depth)
                target->depth[image_index(target, x, y)] = (float)(band % 8);
            if (target->stencil)
                target->stencil[image_index(target, x, y)] = (uint8_t)(band % 4);
        }
    return target;
}

static rastra_image *render_part(rastra_renderer *renderer, rastra_frame frame, rastra_rect region,
                                 unsigned planes) {
    rastra_image *target = new_target(&frame, region, planes);
    rastra_error error;
    frame.region = region;
    if (!rastra_render_frame(renderer, &frame, target, &error))
        fail_msg("%s", error.message);
    return target;
}

/* The name of a plane in which the part differs from the whole, or NULL. */
static const char *find_difference(const rastra_image *part, const rastra_image *whole, rastra_rect region) {
    const struct {
        const char *name;
        const void *part, *whole;
        size_t pixel_size;
    } planes[] = {{"colour", part->pixels, whole->pixels, 4},
                  {"depth", part->depth, whole->depth, 4},
                  {"normals", part->normals, whole->normals, 12},
                  {"ids", part->ids, whole->ids, 8},
                  {"barycentrics", part->barycentrics, whole->barycentrics, 12},
                  {"stencil", part->stencil, whole->stencil, 1}};
    for (size_t i = 0; i < COUNT_OF(planes); i++)
        for (int y = 0; planes[i].part && y < region.height; y++) {
            const size_t size = planes[i].pixel_size;
            const char *own = (const char *)planes[i].part + size * image_index(part, 0, y);
            const char *other =
                (const char *)planes[i].whole + size * image_index(whole, region.x, region.y + y);
            if (memcmp(own, other, size * (size_t)region.width) != 0)
                return planes[i].name;
        }
    return NULL;
}

static rastra_rect random_region(rastra_rect all, uint64_t *seed) {
    rastra_rect region;
    region.x = (int)(next_random(seed) * all.width / 2);
    region.y = (int)(next_random(seed) * all.height / 2);
    region.width = 1 + (int)(next_random(seed) * (all.width - region.x));
    region.height = 1 + (int)(next_random(seed) * (all.height - region.y));
    return region;
}

/* Each renderer has an instruction set and a number of threads of its own, and draws the whole and a part. */
static void check_renderers(uint64_t number, rastra_renderer *const *renderers, size_t count) {
    random_scene scene;
    random_scene_make(&scene, number);
    const rastra_rect all = {0, 0, scene.settings.width, scene.settings.height};
    rastra_image *whole = render_part(renderers[0], scene.frame, all, ALL_PLANES);

    uint64_t seed = number;
    for (size_t turn = 1; turn < 2 * count; turn++) {
        const rastra_rect region = turn % 2 ? random_region(all, &seed) : all;
        const unsigned planes = next_random(&seed) < 0.5 ? ALL_PLANES : 0;
        rastra_image *part = render_part(renderers[turn / 2], scene.frame, region, planes);
        const char *plane = find_difference(part, whole, region);
        if (plane)
            fail_msg("frame %d differs in its %s in turn %zu", (int)number, plane, turn);
        rastra_image_free(part);
    }
    rastra_image_free(whole);
    random_scene_free(&scene);
}

TEST(a_random_frame_is_the_same_on_any_instruction_set_threads_and_region) {
    rastra_renderer *renderers[MOST_RENDERERS];
    size_t count = create_renderers(renderers);
    for (uint64_t number = 0; number < frame_count(); number++)
        check_renderers(number, renderers, count);
    while (count)
        rastra_renderer_free(renderers[--count]);
}

static rastra_image *render_without(pipeline *stages, const rastra_frame *frame, unsigned shortcuts) {
    pipeline_frame input;
    guides extras = {0};
    assert_true(settle_frame(frame, NULL, &input, NULL) && guides_prepare(&extras, &input));
    input.target = new_target(frame, input.frame.region, shortcuts % 3 ? 0 : ALL_PLANES);
    input.shortcuts_off = shortcuts;
    assert_true(pipeline_render(stages, &input, &(rastra_statistics){0}, NULL));
    guides_free(&extras);
    return input.target;
}

/* Without the stream and the counting, every layer goes through the lists. */
TEST(a_random_frame_is_the_same_whichever_way_it_takes_through_a_tile) {
    static const unsigned choices[] = {SHORTCUT_COUNTING, SHORTCUT_SLABS, SHORTCUT_STREAM | SHORTCUT_COUNTING,
                                       ALL_SHORTCUTS};
    pipeline *stages = pipeline_create(NULL, RASTRA_ISA_AUTO, NULL);
    for (uint64_t number = 0; number < frame_count(); number++) {
        random_scene scene;
        random_scene_make(&scene, ~number);
        const rastra_rect all = {0, 0, scene.settings.width, scene.settings.height};
        rastra_image *usual = render_without(stages, &scene.frame, 0);
        for (size_t i = 0; i < COUNT_OF(choices); i++) {
            rastra_image *other = render_without(stages, &scene.frame, choices[i]);
            const char *plane = find_difference(other, usual, all);
            if (plane)
                fail_msg("frame %d differs in its %s without the shortcuts %u", (int)number, plane,
                         choices[i]);
            rastra_image_free(other);
        }
        rastra_image_free(usual);
        random_scene_free(&scene);
    }
    pipeline_free(stages);
}

SUITE(random_frames, CASE(a_random_frame_is_the_same_on_any_instruction_set_threads_and_region),
      CASE(a_random_frame_is_the_same_whichever_way_it_takes_through_a_tile))
