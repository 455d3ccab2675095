/* Screen-space ambient occlusion. Each texel of a depth map asks a spiral of neighbours how far they rise
 * above its surface. The spiral turns in a 4 x 4 pattern, which a blur of that size then removes. */
#include "pipeline/batch.h"

enum { TAPS = 16 };
/* A neighbour this little above the tangent plane is only the next facet. */
#define FACET_SINE 0.18f

static vint index_at(const view *seen, vint x, vint y) {
    const vint zero = vi_splat(0);
    return vi_min(vi_max(y, zero), vi_splat(seen->height - 1)) * seen->width +
           vi_min(vi_max(x, zero), vi_splat(seen->width - 1));
}

/* Where nothing is drawn, something very far away. */
static vfloat distance_at(const occlusion_map *map, vint index) {
    const vfloat key = v_gather(map->keys, index);
    return map->seen.perspective ? 1 / v_at_least(key, 1e-12f) : v_min(-key, v_splat(1e12f));
}

/* Outside the image too, there is only something very far away. */
static v3 position_at(const occlusion_map *map, vint x, vint y) {
    const vmask inside = vi_less(vi_splat(-1), x | y) & vi_less(x, vi_splat(map->seen.width)) &
                         vi_less(y, vi_splat(map->seen.height));
    const vfloat distance = v_select(inside, distance_at(map, index_at(&map->seen, x, y)), v_splat(1e12f));
    return unproject(&map->seen, v_from_int(x) + 0.5f, v_from_int(y) + 0.5f, -distance, distance);
}

/* The radius in eye space, at a distance. */
static vfloat reach_at(const occlusion_map *map, vfloat distance) {
    return (map->seen.perspective ? distance : v_splat(1)) * (map->radius * SUBPIXELS / map->seen.scale[0]);
}

/* Towards whichever neighbour lies on the same surface. */
static v3 gentler_step(v3 before, v3 at, v3 after) {
    return v3_select(v_less(v_abs(after.z - at.z), v_abs(at.z - before.z)), v3_sub(after, at),
                     v3_sub(at, before));
}

static void store_row(float *row, int x, int width, vfloat values) {
    float lanes[LANES];
    v_store(lanes, values);
    memcpy(row + x, lanes, sizeof(float) * (size_t)min_int(LANES, width - x));
}

static vfloat openness_of_texels(const occlusion_map *map, vint x, vint y) {
    static const float turn_cos[16] = {1,         -1,        0,         0,         -0.70711f, 0.70711f,
                                       0.70711f,  -0.70711f, 0.38268f,  -0.38268f, 0.92388f,  -0.92388f,
                                       -0.92388f, 0.92388f,  -0.38268f, 0.38268f};
    static const float turn_sin[16] = {0,         0,        1,        -1,        -0.70711f, 0.70711f,
                                       -0.70711f, 0.70711f, 0.92388f, -0.92388f, -0.38268f, 0.38268f,
                                       -0.38268f, 0.38268f, 0.92388f, -0.92388f};
    const v3 at = position_at(map, x, y);
    if (mask_all(v_less(at.z, v_splat(-1e11f))))
        return v_splat(1);
    const v3 normal =
        v3_normalize_any(v3_cross(gentler_step(position_at(map, x, y - 1), at, position_at(map, x, y + 1)),
                                  gentler_step(position_at(map, x - 1, y), at, position_at(map, x + 1, y))));
    const vint phase = (y & 3) * 4 + (x & 3);
    const vfloat reach = reach_at(map, -at.z), jitter = v_from_int(phase * 7 & 15) * (1.0f / 16);
    vfloat cosine = v_gather(turn_cos, phase), sine = v_gather(turn_sin, phase), sum = v_splat(0);
    for (int tap = 0; tap < TAPS; tap++) {
        const vfloat length = 1.5f + ((float)tap + jitter) * (map->radius / TAPS);
        const v3 offset =
            v3_sub(position_at(map, x + vi_round(cosine * length), y + vi_round(sine * length)), at);
        const vfloat squared = v3_dot(offset, offset);
        sum += v_at_least(v3_dot(offset, normal) * v_inverse_sqrt(squared) - FACET_SINE, 0) *
               v_saturate(1 - squared / (4 * reach * reach));
        const vfloat turned = cosine * -0.737369f - sine * 0.675490f; /* by the golden angle */
        sine = cosine * 0.675490f - sine * 0.737369f;
        cosine = turned;
    }
    return v_select(v_less(at.z, v_splat(-1e11f)), v_splat(1),
                    v_saturate(1 - sum * (2.6f * map->strength / TAPS)));
}

void measure_occlusion(const occlusion_map *map, int row) {
    const int width = map->seen.width;
    for (int x = 0; x < width; x += LANES)
        store_row(map->raw + (ptrdiff_t)row * width, x, width,
                  openness_of_texels(map, vi_lane_numbers() + x, vi_splat(row)));
}

/* Lets a blur or a look-up take only what lies at about the same distance. */
typedef struct weighted {
    vfloat sum, weight;
} weighted;

static void add_texel(weighted *to, const occlusion_map *map, const float *plane, vint index, vfloat distance,
                      vfloat weight) {
    weight *= v_saturate(1 - v_abs(distance_at(map, index) - distance) * 2 / reach_at(map, distance));
    to->sum += weight * v_gather(plane, index);
    to->weight += weight;
}

static vfloat mean_or_open(weighted of) {
    return (of.sum + 1e-6f) / (of.weight + 1e-6f);
}

void blur_occlusion(const occlusion_map *map, int row) {
    const view *seen = &map->seen;
    for (int first = 0; first < seen->width; first += LANES) {
        const vint x = vi_lane_numbers() + first, y = vi_splat(row);
        const vfloat distance = distance_at(map, index_at(seen, x, y));
        weighted mean = {v_splat(0), v_splat(0)};
        for (int j = -2; j <= 2 && mask_any(v_less(distance, v_splat(1e11f))); j++)
            for (int i = -2; i <= 2; i++)
                add_texel(&mean, map, map->raw, index_at(seen, x + i, y + j), distance,
                          v_splat((i * i == 4 ? 0.5f : 1) * (j * j == 4 ? 0.5f : 1)));
        store_row(map->openness + (ptrdiff_t)row * seen->width, first, seen->width,
                  v_select(v_less(distance, v_splat(1e11f)), mean_or_open(mean), v_splat(1)));
    }
}

vfloat openness_at(const occlusion_map *map, const batch *of, size_t i) {
    const view *image = &of->run->seen;
    const vfloat x = of->x[i] * ((float)map->seen.width / (float)image->width) - 0.5f,
                 y = of->y[i] * ((float)map->seen.height / (float)image->height) - 0.5f;
    const vfloat left = v_floor(x), top = v_floor(y);
    weighted mean = {v_splat(0), v_splat(0)};
    for (int j = 0; j < 2; j++)
        for (int k = 0; k < 2; k++)
            add_texel(&mean, map, map->openness,
                      index_at(&map->seen, vi_from_float(left) + k, vi_from_float(top) + j),
                      -batch_position(of, i).z,
                      (k ? x - left : 1 - (x - left)) * (j ? y - top : 1 - (y - top)) + 0.01f);
    return mean_or_open(mean);
}
