/* Each texel of a depth map asks a spiral of neighbours how far they rise above its tangent plane. The spiral
 * is turned differently in each texel of a 4 x 4 pattern, and a blur of that size then averages the sixteen.
 */
#include "pipeline/effects/occlusion.h"

enum { TAPS = 16 };
/* Taps a golden angle (137.5 degrees) apart never line up, so they cover a disc evenly. */
#define GOLDEN_COSINE (-0.737369f)
#define GOLDEN_SINE 0.675490f
/* In texels. A nearer tap could round to the centre itself. */
#define FIRST_TAP_RADIUS 1.5f
/* A neighbour up to ten degrees above the tangent plane is only the next facet of a curved surface. */
#define FACET_SINE 0.18f
/* At the foot of a wall only half of the taps land on the wall, and they are faded. This gain makes up for
 * it, so that at strength 1 such a corner loses about half of its light, as a real one does. */
#define GAIN 2.6f
/* Where nothing is drawn, and outside the image, there is something this far away. Its square fits a float.
 */
#define EMPTY_DISTANCE 1e12f

static vmask is_drawn(vfloat distance) {
    return v_less(distance, v_splat(1e11f)); /* a tenth of EMPTY_DISTANCE, clear of any rounding */
}

INLINE vint clamped_index(const camera_view *view, vint x, vint y) {
    const vint column = vi_min(vi_max(x, vi_splat(0)), vi_splat(view->width - 1));
    const vint row = vi_min(vi_max(y, vi_splat(0)), vi_splat(view->height - 1));
    return row * view->width + column;
}

/* A vector of texels in a row. Beyond the map, its edge is repeated. */
INLINE vfloat load_row(const camera_view *view, const float *plane, int x, int y) {
    if (x >= 0 && x + LANES <= view->width)
        return v_load(plane + (ptrdiff_t)clamp_int(y, 0, view->height - 1) * view->width + x);
    return v_gather(plane, clamped_index(view, vi_lane_numbers() + x, vi_splat(y)));
}

INLINE void store_row(float *row, int x, int width, vfloat values) {
    float lanes[LANES];
    v_store(lanes, values);
    if (x + LANES <= width)
        memcpy(row + x, lanes, sizeof lanes);
    else
        memcpy(row + x, lanes, sizeof(float) * (size_t)(width - x));
}

void find_distances(const occlusion_map *map, int row) {
    for (int x = 0; x < map->view.width; x += LANES) {
        const vfloat depth = load_row(&map->view, map->distances, x, row);
        store_row(map->distances + (ptrdiff_t)row * map->view.width, x, map->view.width,
                  map->view.perspective ? 1 / v_at_least(depth, 1e-12f)
                                        : v_min(-depth, v_splat(EMPTY_DISTANCE)));
    }
}

INLINE v3 position_of(const camera_view *view, vint x, vint y, vfloat distance) {
    const vmask neither_negative = vi_less(vi_splat(-1), x | y);
    const vmask inside =
        neither_negative & vi_less(x, vi_splat(view->width)) & vi_less(y, vi_splat(view->height));
    distance = v_select(inside, distance, v_splat(EMPTY_DISTANCE));
    const unprojection inverse = unprojection_of(view);
    return unproject(&inverse, v_from_int(x) + 0.5f, v_from_int(y) + 0.5f, -distance, distance);
}

INLINE v3 position_at(const occlusion_map *map, vint x, vint y) {
    return position_of(&map->view, x, y, v_gather(map->distances, clamped_index(&map->view, x, y)));
}

static v3 positions_in_row(const occlusion_map *map, int x, int y) {
    return position_of(&map->view, vi_lane_numbers() + x, vi_splat(y),
                       load_row(&map->view, map->distances, x, y));
}

INLINE vfloat radius_in_eye_space(const occlusion_map *map, vfloat distance) {
    return (map->view.perspective ? distance : v_splat(1)) * (map->radius * SUBPIXELS / map->view.scale[0]);
}

/* At a silhouette, one of two neighbours is on another surface. The nearer in depth is on this one. */
static v3 step_along_surface(v3 before, v3 center, v3 after) {
    const vmask after_is_nearer = v_less(v_abs(after.z - center.z), v_abs(center.z - before.z));
    return v3_select(after_is_nearer, v3_sub(after, center), v3_sub(center, before));
}

static v3 normal_from_depth(const occlusion_map *map, int x, int y, v3 center) {
    const v3 down =
        step_along_surface(positions_in_row(map, x, y - 1), center, positions_in_row(map, x, y + 1));
    const v3 across =
        step_along_surface(positions_in_row(map, x - 1, y), center, positions_in_row(map, x + 1, y));
    return v3_normalize_any(v3_cross(down, across));
}

static vfloat measure_texels(const occlusion_map *map, int first, int row) {
    /* Sixteen directions, 22.5 degrees apart, in an order that sets neighbours far apart. */
    static const float start_cosine[16] = {1,         -1,        0,         0,         -0.70711f, 0.70711f,
                                           0.70711f,  -0.70711f, 0.38268f,  -0.38268f, 0.92388f,  -0.92388f,
                                           -0.92388f, 0.92388f,  -0.38268f, 0.38268f};
    static const float start_sine[16] = {0,         0,        1,        -1,        -0.70711f, 0.70711f,
                                         -0.70711f, 0.70711f, 0.92388f, -0.92388f, -0.38268f, 0.38268f,
                                         -0.38268f, 0.38268f, 0.92388f, -0.92388f};
    const vint x = vi_lane_numbers() + first, y = vi_splat(row);
    const v3 center = positions_in_row(map, first, row);
    const vmask drawn = is_drawn(-center.z);
    if (!mask_any(drawn))
        return v_splat(1);
    const v3 normal = normal_from_depth(map, first, row, center);
    const vfloat radius = radius_in_eye_space(map, -center.z), fading = 1 / (4 * radius * radius);

    /* Seven shares no factor with sixteen, so each place in the pattern also gets radii of its own. */
    const vint phase = (y & 3) * 4 + (x & 3);
    const vfloat jitter = v_from_int(phase * 7 & 15) * (1.0f / 16);
    vfloat cosine = v_gather(start_cosine, phase);
    vfloat sine = v_gather(start_sine, phase);
    vfloat occlusion = v_splat(0);
    for (int tap = 0; tap < TAPS; tap++) {
        const vfloat texels = FIRST_TAP_RADIUS + ((float)tap + jitter) * (map->radius / TAPS);
        const v3 neighbour = position_at(map, x + vi_round(cosine * texels), y + vi_round(sine * texels));
        const v3 offset = v3_sub(neighbour, center);
        const vfloat distance_squared = v3_dot(offset, offset);
        const vfloat elevation_sine = v3_dot(offset, normal) * v_inverse_sqrt(distance_squared);
        /* What is over two radii away only passes in front, and must leave no halo. */
        const vfloat falloff = v_saturate(1 - distance_squared * fading);
        occlusion += v_at_least(elevation_sine - FACET_SINE, 0) * falloff;

        const vfloat next_cosine = cosine * GOLDEN_COSINE - sine * GOLDEN_SINE;
        sine = cosine * GOLDEN_SINE + sine * GOLDEN_COSINE;
        cosine = next_cosine;
    }
    return v_select(drawn, v_saturate(1 - occlusion * (GAIN * map->strength / TAPS)), v_splat(1));
}

void measure_occlusion(const occlusion_map *map, int row) {
    const int width = map->view.width;
    for (int x = 0; x < width; x += LANES)
        store_row(map->noisy + (ptrdiff_t)row * width, x, width, measure_texels(map, x, row));
}

/* A bilateral filter: a texel counts only if its distance is within half a radius of the centre's. */
typedef struct weighted_sum {
    vfloat distance, fading;
    vfloat sum, weight;
} weighted_sum;

INLINE weighted_sum start_sum(const occlusion_map *map, vfloat distance) {
    return (weighted_sum){distance, 2 / radius_in_eye_space(map, distance), v_splat(0), v_splat(0)};
}

INLINE void add_texel(weighted_sum *total, vfloat value, vfloat distance, vfloat weight) {
    weight *= v_saturate(1 - v_abs(distance - total->distance) * total->fading);
    total->sum += weight * value;
    total->weight += weight;
}

/* Where no texel counts, the two small terms make it 1: no occlusion. */
static vfloat weighted_mean(weighted_sum total) {
    return (total.sum + 1e-6f) / (total.weight + 1e-6f);
}

/* Five taps with the outer two halved are centred, and still weigh each of the pattern's four alike. */
static float blur_weight(int offset) {
    return offset == -2 || offset == 2 ? 0.5f : 1;
}

void blur_occlusion(const occlusion_map *map, int row) {
    const camera_view *view = &map->view;
    for (int x = 0; x < view->width; x += LANES) {
        weighted_sum total = start_sum(map, load_row(view, map->distances, x, row));
        const vmask drawn = is_drawn(total.distance);
        for (int dy = -2; dy <= 2 && mask_any(drawn); dy++) {
            UNROLLED
            for (int dx = -2; dx <= 2; dx++)
                add_texel(&total, load_row(view, map->noisy, x + dx, row + dy),
                          load_row(view, map->distances, x + dx, row + dy),
                          v_splat(blur_weight(dx) * blur_weight(dy)));
        }
        store_row(map->visibility + (ptrdiff_t)row * view->width, x, view->width,
                  v_select(drawn, weighted_mean(total), v_splat(1)));
    }
}

/* Bilateral upsampling. Every texel keeps a little weight, in case it alone is on the fragment's surface. */
vfloat ambient_visibility(const occlusion_map *map, const shading_batch *batch, size_t i) {
    const camera_view *image = &batch->pass->view;
    const vfloat x = batch->x[i] * ((float)map->view.width / (float)image->width) - 0.5f;
    const vfloat y = batch->y[i] * ((float)map->view.height / (float)image->height) - 0.5f;
    const vfloat left = v_clamp(v_floor(x), 0, (float)map->view.width - 2);
    const vfloat top = v_clamp(v_floor(y), 0, (float)map->view.height - 2);
    const vfloat across = v_saturate(x - left), down = v_saturate(y - top);

    weighted_sum total = start_sum(map, -batch_position(batch, i).z);
    UNROLLED
    for (int dy = 0; dy < 2; dy++) {
        const lane_indices pairs =
            spill_indices((vi_from_float(top) + dy) * map->view.width + vi_from_float(left));
        vint values[2], distances[2];
        vi_gather_pairs((const uint32_t *)(const void *)map->visibility, pairs.lane, &values[0], &values[1]);
        vi_gather_pairs((const uint32_t *)(const void *)map->distances, pairs.lane, &distances[0],
                        &distances[1]);
        UNROLLED
        for (int dx = 0; dx < 2; dx++) {
            const vfloat bilinear = (dx ? across : 1 - across) * (dy ? down : 1 - down);
            add_texel(&total, (vfloat)values[dx], (vfloat)distances[dx], bilinear + 0.01f);
        }
    }
    return weighted_mean(total);
}
