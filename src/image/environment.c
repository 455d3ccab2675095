/* Blurs a panorama once for each roughness, so that shading needs only a look-up (the split sum of Karis). */
#include "image/environment.h"

#include "base/error.h"
#include "base/exact_math.h"
#include "base/memory.h"
#include "base/vec3.h"
#include "platform/float_environment.h"

enum { SHARP_SIZE = 256, LEAST_COLUMNS = 2048, LEAST_ROWS = 1024 };

/* Radiance times solid angle, then the solid angle, for a cell of an octahedral map. */
typedef struct cell {
    float sum[4];
    float direction[3];
} cell;

static vec3 direction_of_cell(int x, int y, int size) {
    const double u = (2 * x + 1.0) / size - 1, v = (2 * y + 1.0) / size - 1, up = 1 - fabs(u) - fabs(v);
    return vec3_normalize(up < 0 ? (vec3){copysign(1 - fabs(v), u), up, copysign(1 - fabs(u), v)}
                                 : (vec3){u, up, v});
}

static int cell_of_direction(vec3 d) {
    const double length = fabs(d.x) + fabs(d.y) + fabs(d.z), x = d.x / length, z = d.z / length;
    const double u = d.y < 0 ? copysign(1 - fabs(z), x) : x, v = d.y < 0 ? copysign(1 - fabs(x), z) : z;
    return min_int((int)((v + 1) * SHARP_SIZE / 2), SHARP_SIZE - 1) * SHARP_SIZE +
           min_int((int)((u + 1) * SHARP_SIZE / 2), SHARP_SIZE - 1);
}

/* Every pixel is added to a cell, so that a small bright sun keeps its energy. The middle column faces -Z. */
static bool collect_panorama(int width, int height, const float *rgb, cell *cells) {
    const int columns = width * ((LEAST_COLUMNS + width - 1) / width);
    const int rows = height * ((LEAST_ROWS + height - 1) / height);
    vec3 *around = NEW(vec3, (size_t)columns);
    if (!around)
        return false;
    for (int x = 0; x < columns; x++)
        around[x] = (vec3){-exact_sin(360 * (x + 0.5) / columns), 0, exact_cos(360 * (x + 0.5) / columns)};
    for (int y = 0; y < rows; y++) {
        const double ring = exact_sin(180 * (y + 0.5) / rows), up = exact_cos(180 * (y + 0.5) / rows);
        const float *row = rgb + 3 * (size_t)(y / (rows / height)) * (size_t)width;
        for (int x = 0; x < columns; x++) {
            float *sum = cells[cell_of_direction(vec3_madd((vec3){0, up, 0}, around[x], ring))].sum;
            for (int channel = 0; channel < 3; channel++)
                sum[channel] +=
                    (float)(ring * clamp_double(row[3 * (x / (columns / width)) + channel], 0, 1e8));
            sum[3] += (float)ring;
        }
    }
    free(around);
    return true;
}

/* In place, to half the size. */
static void merge_cells(cell *cells, int size) {
    for (int y = 0; y < size / 2; y++)
        for (int x = 0; x < size / 2; x++) {
            const cell *from = &cells[2 * y * size + 2 * x];
            cell merged;
            for (int i = 0; i < 4; i++)
                merged.sum[i] = from[0].sum[i] + from[1].sum[i] + from[size].sum[i] + from[size + 1].sum[i];
            vec3_to_floats(direction_of_cell(x, y, size / 2), merged.direction);
            cells[y * (size / 2) + x] = merged;
        }
}

static float4 mean_of(const float sum[4]) {
    const float share = sum[3] > 0 ? 1 / sum[3] : 0;
    return (float4){{sum[0] * share, sum[1] * share, sum[2] * share, 0}};
}

/* Weighs by the GGX lobe seen head-on, times the cosine. At roughness 1 that is the cosine alone. */
static float4 blur_towards(vec3 direction, float roughness, const cell *cells, int size) {
    const float alpha_squared = roughness * roughness * roughness * roughness;
    float d[3], sum[4] = {0};
    vec3_to_floats(direction, d);
    for (const cell *each = cells; each < cells + (size_t)size * (size_t)size; each++) {
        const float cosine =
            d[0] * each->direction[0] + d[1] * each->direction[1] + d[2] * each->direction[2];
        if (cosine <= (roughness < 0.3f ? 0.8f : 0))
            continue;
        const float spread = (1 + cosine) / 2 * (alpha_squared - 1) + 1, weight = cosine / (spread * spread);
        for (int i = 0; i < 4; i++)
            sum[i] += weight * each->sum[i];
    }
    return mean_of(sum);
}

/* Past an edge, an octahedral map goes on as that edge's mirror image. */
static void fill_border(float4 *texels, int size) {
    for (int y = -1; y <= size; y++)
        for (int x = -1; x <= size; x += y < 0 || y == size ? 1 : size + 1) {
            int u = clamp_int(x, 0, size - 1), v = clamp_int(y, 0, size - 1);
            const bool off_x = u != x, off_y = v != y;
            v = off_x ? size - 1 - v : v;
            u = off_y ? size - 1 - u : u;
            texels[(y + 1) * (size + 2) + x + 1] = texels[(v + 1) * (size + 2) + u + 1];
        }
}

static void fill_levels(rastra_environment *made, cell *cells) {
    for (int level = 0, cell_size = SHARP_SIZE; level <= ROUGHEST_LEVEL; level++) {
        const int size = made->level_size[level];
        for (; cell_size > size; cell_size /= 2)
            merge_cells(cells, cell_size);
        float4 *texels = made->texels + made->level_start[level];
        const float roughness = (float)level / ROUGHEST_LEVEL;
        for (int y = 0; y < size; y++)
            for (int x = 0; x < size; x++)
                texels[(y + 1) * (size + 2) + x + 1] =
                    level ? blur_towards(direction_of_cell(x, y, size), roughness, cells, size)
                          : mean_of(cells[y * size + x].sum);
        fill_border(texels, size);
    }
}

/* A very large one keeps only every so many. */
static bool keep_pixels(rastra_environment *made, int width, int height, const float *rgb) {
    enum { LONGEST_SIDE = 8192 };
    const size_t step = divide_up((size_t)max_int(width, height), LONGEST_SIDE);
    const size_t columns = divide_up((size_t)width, step), rows = divide_up((size_t)height, step);
    made->width = (int)columns;
    made->height = (int)rows;
    made->pixels = NEW(float, 3 * columns * rows);
    for (size_t y = 0; made->pixels && y < rows; y++)
        for (size_t x = 0; x < columns; x++)
            for (size_t k = 0; k < 3; k++)
                made->pixels[3 * (y * columns + x) + k] =
                    (float)clamp_double(rgb[3 * step * (y * (size_t)width + x) + k], 0, 1e8);
    return made->pixels;
}

rastra_environment *rastra_environment_create(int width, int height, const float *rgb, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (width < 1 || height < 1 || width > 65536 || height > 65536 || !rgb) {
        error_set(error, RASTRA_ERROR_ARGUMENT, NULL, 0, "a panorama needs pixels, and cannot be %d x %d",
                  width, height);
        return NULL;
    }
    rastra_environment *made = NEW(rastra_environment, 1);
    if (!made)
        return or_out_of_memory(NULL, error);
    *made = (rastra_environment){.level_size = {SHARP_SIZE, 64, 32, 32, 32, 32}};
    for (int level = 0; level <= ROUGHEST_LEVEL; level++)
        made->level_start[level + 1] =
            made->level_start[level] + (made->level_size[level] + 2) * (made->level_size[level] + 2);
    made->texels = NEW(float4, (size_t)made->level_start[ROUGHEST_LEVEL + 1]);
    cell *cells = NEW_ZEROED(cell, (size_t)SHARP_SIZE * SHARP_SIZE);
    const bool ok = made->texels && cells && keep_pixels(made, width, height, rgb) &&
                    collect_panorama(width, height, rgb, cells);
    if (ok)
        fill_levels(made, cells);
    else
        rastra_environment_free(made);
    free(cells);
    return or_out_of_memory(ok ? made : NULL, error);
}

void rastra_environment_free(rastra_environment *environment) {
    if (!environment)
        return;
    free(environment->texels);
    free(environment->pixels);
    free(environment->path);
    free(environment);
}
