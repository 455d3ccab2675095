/* The soft shadow that a broad light from above leaves on the ground.
 *
 * Two depth maps, from below and from above, give the heights between which the model stands over each texel.
 * A slice of it at height h hides part of the sky from all the ground within about h. So each slice is
 * blurred by its height, and the darkest wins. The shadow is thus sharp and dark where the model touches. */
#include "base/simd_math.h"
#include "pipeline/effects/effects.h"

enum { SIZE = CONTACT_MAP_SIZE, TEXELS = SIZE * SIZE, SLICES = 12 };
/* Of a box blur, for each unit of height. Three of them together reach three times as far. */
#define SPREAD 0.55

typedef struct slicing {
    const float *bottoms, *tops; /* as depths, of which the first fall with the height */
    float *slices;
    double unit, texel; /* of the depths, and a texel's width in the scene */
} slicing;

INLINE vfloat load_or_zero(const float *plane, int x, int y) {
    return y >= 0 && y < SIZE ? v_load(plane + (ptrdiff_t)y * SIZE + x) : v_splat(0);
}

/* A box blur, as a running sum down each column. The radius need not be whole. */
static void blur_columns(const float *from, float *to, double radius) {
    const int whole = (int)radius;
    const float rim = (float)(radius - whole), share = (float)(1 / (2 * radius + 1));
    vfloat sums[SIZE / LANES] = {{0}};
    for (int y = -whole; y < SIZE; y++)
        for (int x = 0; x < SIZE; x += LANES) {
            const vfloat before = load_or_zero(from, x, y - whole - 1),
                         after = load_or_zero(from, x, y + whole + 1);
            const vfloat sum = sums[x / LANES] += load_or_zero(from, x, y + whole) - before;
            if (y >= 0)
                v_store(to + (ptrdiff_t)y * SIZE + x, (sum + rim * (before + after)) * share);
        }
}

/* In squares, which stay in the cache. */
static void transpose(const float *from, float *to) {
    enum { SQUARE = 8 };
    for (int top = 0; top < SIZE; top += SQUARE)
        for (int x = 0; x < SIZE; x++)
            for (int y = top; y < top + SQUARE; y++)
                to[x * SIZE + y] = from[y * SIZE + x];
}

/* Three box blurs come close to a Gaussian one. Two calls do both axes. */
static void blur_and_transpose(float *plane, float *spare, double radius) {
    blur_columns(plane, spare, radius);
    blur_columns(spare, plane, radius);
    blur_columns(plane, spare, radius);
    transpose(spare, plane);
}

/* Each is half as high again as the one before. Higher ones count for less, which fades the shadow's rim. */
static void blur_slice(void *context, size_t index, size_t worker) {
    (void)worker;
    const slicing *work = context;
    double top = 1.2;
    for (size_t i = 0; i < index; i++)
        top *= 1.5;
    const double to_depth = work->texel * work->unit, bottom = index ? top / 1.5 : 0;
    const float weight = 1 - 0.45f * (float)index / SLICES;
    float *slice = work->slices + 2 * index * TEXELS, *spare = slice + TEXELS;
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) {
            /* From above the map is mirrored, and a dithered surface may be missing from it. */
            const float highest = work->tops[y * SIZE + SIZE - 1 - x];
            const bool reaches = highest > bottom * to_depth || highest == NO_DEPTH;
            slice[y * SIZE + x] = -work->bottoms[y * SIZE + x] < top * to_depth && reaches ? weight : 0;
        }
    blur_and_transpose(slice, spare, SPREAD * top);
    blur_and_transpose(slice, spare, SPREAD * top);
}

/* The fourth-power norm is a maximum without creases. The shadow fades out before the map ends. */
static void combine_slices(const float *slices, float *map) {
    for (int i = 0; i < TEXELS; i += LANES) {
        vfloat sum = v_splat(0);
        for (size_t k = 0; k < SLICES; k++) {
            /* The bound keeps the power from being a slow denormal. */
            const vfloat value = v_at_least(v_load(&slices[2 * k * TEXELS + (size_t)i]), 1e-6f);
            sum += (value * value) * (value * value);
        }
        const int column = i % SIZE, row = i / SIZE;
        const vfloat x = (v_from_int(vi_lane_numbers() + column) + 0.5f) * (2.0f / SIZE) - 1;
        const float y = ((float)row + 0.5f) * (2.0f / SIZE) - 1;
        const vfloat from_middle_squared = x * x + y * y, darkness = v_sqrt(v_sqrt(sum));
        const vfloat fade = v_ease(1 - 1.02f * v_sqrt(from_middle_squared) * from_middle_squared);
        v_store(&map[i], 1.15f * darkness / (1 + 0.55f * darkness) * fade);
    }
}

bool render_contact_shadow(pipeline *state, const pipeline_frame *input, const camera_view *eye) {
    const vec3 floor = matrix_column(&input->ground->matrix, 3), up = camera_up(&input->frame.camera);
    const double radius = vec3_length(box3_half_size(input->bounds)), half = CONTACT_SHADOW_REACH * radius;
    if (!ARRAY_RESIZE(&state->contact_planes, (size_t)(3 + 2 * SLICES) * TEXELS))
        return false;
    float *map = state->contact_planes.items, *bottoms = map + TEXELS, *tops = bottoms + TEXELS;
    rastra_camera camera = {.position = floor,
                            .target = vec3_madd(floor, up, radius),
                            .up = vec3_perpendicular(up),
                            .projection = RASTRA_ORTHOGRAPHIC,
                            .left = -half,
                            .right = half,
                            .bottom = -half,
                            .top = half,
                            .near_plane = -4 * radius,
                            .far_plane = 4 * radius};
    const camera_view from_below = view_of_camera(&camera, SIZE, SIZE);
    camera.target = vec3_madd(floor, up, -radius);
    const camera_view from_above = view_of_camera(&camera, SIZE, SIZE);
    if (!render_depth(state, input, &from_below, SELECT_MODELS, bottoms) ||
        !render_depth(state, input, &from_above, SELECT_MODELS, tops))
        return false;
    pool_run(state->workers, SLICES, blur_slice,
             &(slicing){bottoms, tops, tops + TEXELS, from_below.unit, 2 * half / SIZE});
    combine_slices(tops + TEXELS, map);

    const matrix eye_to_world = matrix_inverse(&eye->world_to_eye),
                 from_eye = matrix_compose(&from_below.world_to_eye, &eye_to_world);
    state->lighting.contact =
        (shadow_map){.depths = map,
                     .from_eye = transform_from_matrix(&from_eye),
                     .size = SIZE,
                     .scale = {from_below.scale[0] / SUBPIXELS, from_below.scale[1] / SUBPIXELS}};
    return true;
}
