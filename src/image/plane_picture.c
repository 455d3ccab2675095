/* The data planes as pictures to look at. Where nothing is drawn they are black. */
#include "base/vec3.h"
#include "image/image.h"

typedef struct depth_range {
    float nearest, farthest;
} depth_range;

static depth_range range_of_depth(const rastra_image *image) {
    depth_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < image_index(image, 0, image->height); i++)
        if (image->depth[i] != 0)
            range = (depth_range){min_float(range.nearest, image->depth[i]),
                                  max_float(range.farthest, image->depth[i])};
    return range;
}

/* The nearest is white and the farthest dark grey. */
static rastra_color color_of_depth(float depth, depth_range range) {
    if (depth == 0)
        return grey(0);
    return grey(range.farthest > range.nearest
                    ? 1 - 0.85f * (depth - range.nearest) / (range.farthest - range.nearest)
                    : 1);
}

static rastra_color color_of_normal(const float n[3]) {
    if (n[0] == 0 && n[1] == 0 && n[2] == 0)
        return grey(0);
    return (rastra_color){n[0] / 2 + 0.5f, n[1] / 2 + 0.5f, n[2] / 2 + 0.5f};
}

static float scrambled_level(uint32_t number, uint32_t multiplier) {
    return (float)(number * multiplier >> 24) / 255;
}

/* A hue for each object, and a shade of it for each triangle. */
static rastra_color color_of_ids(const uint32_t ids[2]) {
    if (!ids[0])
        return grey(0);
    const rastra_color hue = {0.25f + 0.75f * scrambled_level(ids[0], 0xd1b54a33),
                              0.25f + 0.75f * scrambled_level(ids[0], 0xabc98389),
                              0.25f + 0.75f * scrambled_level(ids[0], 0x4cb92ba7)};
    return color_scale(hue, 0.6f + 0.4f * scrambled_level(ids[1], 0x9e3779b9));
}

static box3 range_of_positions(const rastra_image *image) {
    box3 box = box3_empty();
    for (size_t i = 0; i < image_index(image, 0, image->height); i++)
        if (!vec3_is_zero(vec3_from_floats(&image->positions[3 * i])))
            box = box3_include(box, vec3_from_floats(&image->positions[3 * i]));
    return box;
}

static rastra_color color_of_position(vec3 p, box3 box) {
    const vec3 share = vec3_scale(vec3_sub(p, box.min), 1 / vec3_largest(vec3_sub(box.max, box.min)));
    return vec3_is_zero(p) ? grey(0) : (rastra_color){(float)share.x, (float)share.y, (float)share.z};
}

static rastra_color color_at(const rastra_image *image, rastra_plane plane, size_t i, depth_range range,
                             box3 box) {
    switch (plane) {
    case RASTRA_PLANE_DEPTH: return color_of_depth(image->depth[i], range);
    case RASTRA_PLANE_NORMALS: return color_of_normal(&image->normals[3 * i]);
    case RASTRA_PLANE_IDS: return color_of_ids(&image->ids[2 * i]);
    case RASTRA_PLANE_OBJECTS: return color_of_ids((const uint32_t[]){image->objects[i], 1});
    case RASTRA_PLANE_POSITIONS: return color_of_position(vec3_from_floats(&image->positions[3 * i]), box);
    case RASTRA_PLANE_STENCIL: return grey((float)image->stencil[i] / 255);
    default:
        return (rastra_color){image->barycentrics[3 * i], image->barycentrics[3 * i + 1],
                              image->barycentrics[3 * i + 2]};
    }
}

rastra_image *image_of_plane(const rastra_image *image, rastra_plane plane, rastra_error *error) {
    rastra_image *picture = rastra_image_create(image->width, image->height, 0, error);
    if (!picture)
        return NULL;
    const depth_range range = plane == RASTRA_PLANE_DEPTH ? range_of_depth(image) : (depth_range){0, 0};
    const box3 box = plane == RASTRA_PLANE_POSITIONS ? range_of_positions(image) : box3_empty();
    for (size_t i = 0; i < image_index(image, 0, image->height); i++) {
        const rastra_color color = color_at(image, plane, i, range, box);
        const uint32_t pixel = pack_color(color, 1);
        memcpy(&picture->pixels[4 * i], &pixel, 4);
    }
    return picture;
}
