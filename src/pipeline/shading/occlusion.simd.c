/* Each texel of a depth map asks a spiral of neighbours how far they rise above its tangent plane. The spiral
 * is turned differently in each texel of a 4 x 4 pattern, and a blur of that size then
 * averages the sixteen. */
#include "pipeline/shading/occlusion.h"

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
/* Where nothing is drawn, and outside the image, there is something this far away. Its square
 * fits a float. */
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

INLINE vmask is_within(vint value, int size) {
    return vi_less(vi_splat(-1), value) & vi_less(value, vi_splat(size));
}

INLINE v3 position_of(const unprojection *view, vint x, vint y, vmask inside, vfloat distance) {
    distance = v_select(inside, distance, v_splat(EMPTY_DISTANCE));
    return unproject(view, v_from_int(x) + 0.5f, v_from_int(y) + 0.5f, -distance, distance);
}

/* One tap of the spirals of a vector of texels. The pattern is four texels wide, so it holds for
 * a whole row. */
typedef struct spiral_tap {
    vint across, y, row_start;
    vmask in_map;
} spiral_tap;

typedef struct row_of_spirals {
    spiral_tap taps[TAPS];
    const occlusion_map *map;
    unprojection view;
    int y;
} row_of_spirals;

static void lay_out_spirals(row_of_spirals *row) {
    /* Sixteen directions, 22.5 degrees apart, in an order that sets neighbours far apart. */
    static const float start_cosine[16] = {1,         -1,        0,         0,         -0.70711f, 0.70711f,
                                           0.70711f,  -0.70711f, 0.38268f,  -0.38268f, 0.92388f,  -0.92388f,
                                           -0.92388f, 0.92388f,  -0.38268f, 0.38268f};
    static const float start_sine[16] = {0,         0,        1,        -1,        -0.70711f, 0.70711f,
                                         -0.70711f, 0.70711f, 0.92388f, -0.92388f, -0.38268f, 0.38268f,
                                         -0.38268f, 0.38268f, 0.92388f, -0.92388f};
    /* Seven shares no factor with sixteen, so each place in the pattern also gets radii of its own. */
    const vint phase = (row->y & 3) * 4 + (vi_lane_numbers() & 3);
    const vfloat jitter = v_from_int(phase * 7 & 15) * (1.0f / 16);
    const camera_view *view = &row->map->view;
    vfloat cosine = v_gather(start_cosine, phase), sine = v_gather(start_sine, phase);
    for (int tap = 0; tap < TAPS; tap++) {
        const vfloat texels = FIRST_TAP_RADIUS + ((float)tap + jitter) * (row->map->radius / TAPS);
        const vint y = row->y + vi_round(sine * texels);
        row->taps[tap] = (spiral_tap){vi_round(cosine * texels), y, clamped_index(view, vi_splat(0), y),
                                      is_within(y, view->height)};
        const vfloat next_cosine = cosine * GOLDEN_COSINE - sine * GOLDEN_SINE;
        sine = cosine * GOLDEN_SINE + sine * GOLDEN_COSINE;
        cosine = next_cosine;
    }
}

INLINE v3 positions_near(const row_of_spirals *row, int first, int down) {
    const camera_view *view = &row->map->view;
    const vint x = vi_lane_numbers() + first, y = vi_splat(row->y + down);
    return position_of(&row->view, x, y, is_within(x, view->width) & is_within(y, view->height),
                       load_row(view, row->map->distances, first, row->y + down));
}

INLINE vfloat radius_in_eye_space(const occlusion_map *map, vfloat distance) {
    return (map->view.perspective ? distance : v_splat(1)) * (map->radius * SUBPIXELS / map->view.scale[0]);
}

/* At a silhouette, one of two neighbours is on another surface. The nearer in depth is on this one. */
static v3 step_along_surface(v3 before, v3 center, v3 after) {
    const vmask after_is_nearer = v_less(v_abs(after.z - center.z), v_abs(center.z - before.z));
    return v3_select(after_is_nearer, v3_sub(after, center), v3_sub(center, before));
}

static v3 normal_from_depth(const row_of_spirals *row, int x, v3 center) {
    const v3 down = step_along_surface(positions_near(row, x, -1), center, positions_near(row, x, 1));
    const v3 across =
        step_along_surface(positions_near(row, x - 1, 0), center, positions_near(row, x + 1, 0));
    return v3_normalize_any(v3_cross(down, across));
}

static vfloat measure_texels(const row_of_spirals *row, int first) {
    const occlusion_map *map = row->map;
    const v3 center = positions_near(row, first, 0);
    const vmask drawn = is_drawn(-center.z);
    if (!mask_any(drawn))
        return v_splat(1);
    const v3 normal = normal_from_depth(row, first, center);
    const vfloat radius = radius_in_eye_space(map, -center.z), fading = 1 / (4 * radius * radius);

    vfloat occlusion = v_splat(0);
    for (const spiral_tap *tap = row->taps; tap < row->taps + TAPS; tap++) {
        const vint x = vi_lane_numbers() + first + tap->across;
        const vint column = vi_min(vi_max(x, vi_splat(0)), vi_splat(map->view.width - 1));
        const v3 neighbour = position_of(&row->view, x, tap->y, tap->in_map & vi_equal(x, column),
                                         v_gather(map->distances, tap->row_start + column));
        const v3 offset = v3_sub(neighbour, center);
        const vfloat distance_squared = v3_dot(offset, offset);
        const vfloat elevation_sine = v3_dot(offset, normal) * v_inverse_sqrt(distance_squared);
        /* What is over two radii away only passes in front, and must leave no halo. */
        const vfloat falloff = v_saturate(1 - distance_squared * fading);
        occlusion += v_at_least(elevation_sine - FACET_SINE, 0) * falloff;
    }
    return v_select(drawn, v_saturate(1 - occlusion * (GAIN * map->strength / TAPS)), v_splat(1));
}

void measure_occlusion(const occlusion_map *map, int row) {
    const int width = map->view.width;
    row_of_spirals spirals = {.map = map, .view = unprojection_of(&map->view), .y = row};
    lay_out_spirals(&spirals);
    for (int x = 0; x < width; x += LANES)
        store_row(map->noisy + (ptrdiff_t)row * width, x, width, measure_texels(&spirals, x));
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

/* `inner` promises that no tap passes the left or the right side. */
INLINE vfloat blur_texels(const occlusion_map *map, int x, int row, bool inner) {
    const camera_view *view = &map->view;
    weighted_sum total = start_sum(map, load_row(view, map->distances, x, row));
    const vmask drawn = is_drawn(total.distance);
    for (int dy = -2; dy <= 2 && mask_any(drawn); dy++) {
        const ptrdiff_t middle = (ptrdiff_t)clamp_int(row + dy, 0, view->height - 1) * view->width + x;
        UNROLLED
        for (int dx = -2; dx <= 2; dx++)
            add_texel(&total,
                      inner ? v_load(map->noisy + middle + dx) : load_row(view, map->noisy, x + dx, row + dy),
                      inner ? v_load(map->distances + middle + dx)
                            : load_row(view, map->distances, x + dx, row + dy),
                      v_splat(blur_weight(dx) * blur_weight(dy)));
    }
    return v_select(drawn, weighted_mean(total), v_splat(1));
}

void blur_occlusion(const occlusion_map *map, int row) {
    const int width = map->view.width;
    for (int x = 0; x < width; x += LANES)
        store_row(map->visibility + (ptrdiff_t)row * width, x, width,
                  x >= 2 && x + LANES + 2 <= width ? blur_texels(map, x, row, true)
                                                   : blur_texels(map, x, row, false));
}

INLINE void gather_square(const float *plane, const lane_indices *corner, int width, vint texels[4]) {
    const uint32_t *words = (const uint32_t *)(const void *)plane;
    vi_gather_pairs(words, corner->lane, &texels[0], &texels[1]);
    vi_gather_pairs(words + width, corner->lane, &texels[2], &texels[3]);
}

/* Bilateral upsampling. Every texel keeps a little weight, in case it alone is on the fragment's surface. */
INLINE vfloat upsample(const occlusion_map *map, vfloat x, vfloat y, vfloat distance) {
    const vfloat left = v_clamp(v_floor(x), 0, (float)map->view.width - 2);
    const vfloat top = v_clamp(v_floor(y), 0, (float)map->view.height - 2);
    const lane_indices corner = spill_indices(vi_from_float(top) * map->view.width + vi_from_float(left));
    vint values[4], distances[4];
    gather_square(map->visibility, &corner, map->view.width, values);
    const vint least = vi_min(vi_min(values[0], values[1]), vi_min(values[2], values[3]));
    if (mask_all(v_equal((vfloat)least, v_splat(1))))
        return v_splat(1);

    gather_square(map->distances, &corner, map->view.width, distances);
    const vfloat across = v_saturate(x - left), down = v_saturate(y - top);
    weighted_sum total = start_sum(map, distance);
    UNROLLED
    for (int k = 0; k < 4; k++) {
        const vfloat bilinear = (k % 2 ? across : 1 - across) * (k / 2 ? down : 1 - down);
        add_texel(&total, (vfloat)values[k], (vfloat)distances[k], bilinear + 0.01f);
    }
    return weighted_mean(total);
}

void find_screen_visibility(const occlusion_map *map, shading_batch *batch) {
    const occlusion_map own = *map; /* which the compiler can keep in registers */
    const camera_view *image = &batch->pass->view;
    const float per_x = (float)own.view.width / (float)image->width,
                per_y = (float)own.view.height / (float)image->height;
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        batch->screen_visibility[i] = upsample(&own, batch->x[i] * per_x - 0.5f, batch->y[i] * per_y - 0.5f,
                                               -batch_position(batch, i).z);
}
