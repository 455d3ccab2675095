/* Full-HD pictures, which reach what the small golden ones cannot: whole tiles, triangles that span several,
 * and ambient occlusion on a grid coarser than the image. They are too large to keep, so their checksums are.
 * To look at them, set RASTRA_LARGE_PICTURES to a folder. */
#include "support.h"

#include <zlib.h>

typedef struct large_picture {
    const char *scene;
    int samples;
    rastra_shading shading;
    uint32_t checksum;
} large_picture;

static const large_picture pictures[] = {
    {"light-spot", 1, RASTRA_SHADING_GOURAUD, 0x259584eb},
    {"light-point", 4, RASTRA_SHADING_GOURAUD, 0xd7954781},
    {"model-stl", 4, RASTRA_SHADING_FLAT, 0xe519763c},
    {"texture-filters", 1, RASTRA_SHADING_PHONG, 0x81743f50},
    {"maps", 4, RASTRA_SHADING_PHONG, 0x4cd68d1d},
    {"clipping", 4, RASTRA_SHADING_PHONG, 0xed646e7c},
    {"polygon-modes", 4, RASTRA_SHADING_INHERIT, 0xbe70781e},
    {"occlusion", 1, RASTRA_SHADING_PHONG, 0x905651a6},
    {"transparency", 4, RASTRA_SHADING_PHONG, 0xbc7d8310},
    {"showcase", 8, RASTRA_SHADING_PHONG, 0x9220235d},
};

static uint32_t checksum_of(const large_picture *picture) {
    char path[512];
    snprintf(path, sizeof path, "scenes/%s.yaml", picture->scene);
    rastra_scene *scene = load_file(path);
    rastra_scene_settings(scene)->overrides.shading = picture->shading;
    const rastra_render_options options = {.width = 1920, .height = 1080, .samples = picture->samples};
    rastra_image *image = rastra_render(shared_renderer(), scene, &options, NULL);
    assert_non_null(image);

    const char *folder = getenv("RASTRA_LARGE_PICTURES");
    if (folder) {
        snprintf(path, sizeof path, "%s/%s.png", folder, picture->scene);
        assert_true(rastra_image_save(image, path, NULL));
    }
    const uint32_t checksum = (uint32_t)crc32_z(0, image->pixels, image->stride * (size_t)image->height);
    rastra_image_free(image);
    return checksum;
}

TEST(large_pictures_have_their_recorded_checksums) {
    size_t changed = 0;
    for (size_t i = 0; i < COUNT_OF(pictures); i++) {
        const uint32_t checksum = checksum_of(&pictures[i]);
        if (checksum == pictures[i].checksum)
            continue;
        print_error("%s now has the checksum 0x%08x\n", pictures[i].scene, checksum);
        changed++;
    }
    assert_int_equal(changed, 0);
}

SUITE(large_pictures, CASE(large_pictures_have_their_recorded_checksums))
