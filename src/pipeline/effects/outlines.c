/* Lines on silhouettes, creases and the borders of objects, as in a technical drawing (Saito and Takahashi,
 * 1990). They are found between the texels of a finer image, and so owe nothing to the triangulation. */
#include "pipeline/effects/effects.h"
#include "pipeline/effects/surface_band.h"

/* Of 30 degrees, a little under the angle at which computed normals break. */
#define CREASE_COSINE 0.866f
/* In widths of a texel: a step in depth that the slope of neither side explains. */
#define LEAST_STEP 1.5
#define WIDEST_LINE 16.0f

typedef struct texel_step {
    int x, y;
} texel_step;

static bool is_step(const surface_band *band, size_t before, size_t a, size_t b, size_t after) {
    const float *depth = band->planes.depth;
    const double rise = (double)depth[b] - depth[a];
    const double rise_before = is_covered(band, before) ? (double)depth[a] - depth[before] : 0;
    const double rise_after = is_covered(band, after) ? (double)depth[after] - depth[b] : 0;
    const double slack = LEAST_STEP * texel_width(band, depth[a]) + 1e-5 * fabs((double)depth[a]);
    const double low = min_double(rise_before, rise_after), high = max_double(rise_before, rise_after);
    return rise < low - fabs(low) - slack || rise > high + fabs(high) + slack;
}

/* Points and lines have no normal, or none that means a surface. */
static bool is_edge(const surface_band *band, int x, int y, texel_step step) {
    const size_t a = texel_number(band, x, y), b = texel_number(band, x + step.x, y + step.y);
    const vec3 first = vec3_from_floats(&band->planes.normals[3 * a]),
               second = vec3_from_floats(&band->planes.normals[3 * b]);
    if (vec3_is_zero(first) && vec3_is_zero(second))
        return false;
    if (band->planes.ids[2 * a] != band->planes.ids[2 * b])
        return true;
    return band->planes.ids[2 * a + 1] != band->planes.ids[2 * b + 1] &&
           (vec3_dot(first, second) < CREASE_COSINE ||
            is_step(band, texel_number(band, x - step.x, y - step.y), a, b,
                    texel_number(band, x + 2 * step.x, y + 2 * step.y)));
}

enum { EDGE_ON_RIGHT = 1, EDGE_BELOW = 2 };

/* Most texels show the same primitive as their neighbours, and that is soon told. */
static void find_edges(void *context, range rows, size_t worker) {
    (void)worker;
    const surface_band *band = context;
    const int width = band->texels.width;
    for (int y = band->texels.y + (int)rows.begin; y < band->texels.y + (int)rows.end; y++) {
        const size_t first = texel_number(band, band->texels.x, y);
        const uint32_t *id = &band->planes.ids[2 * first],
                       *below = &band->planes.ids[2 * texel_number(band, band->texels.x, y + 1)];
        for (int i = 0, x = band->texels.x; i < width; i++, x++, id += 2, below += 2) {
            const bool on_right = i + 1 < width && memcmp(id, id + 2, 2 * sizeof *id) != 0 &&
                                  is_edge(band, x, y, (texel_step){1, 0});
            const bool under =
                memcmp(id, below, 2 * sizeof *id) != 0 && is_edge(band, x, y, (texel_step){0, 1});
            band->marks[first + (size_t)i] =
                (uint8_t)((on_right ? EDGE_ON_RIGHT : 0) | (under ? EDGE_BELOW : 0));
        }
    }
}

static float line_width(const rastra_settings *settings) {
    return (float)clamp_double(settings->edge_width, 0, WIDEST_LINE) * 1.25f;
}

static int reach_in_texels(const rastra_settings *settings, int factor) {
    return (int)((line_width(settings) / 2 + 0.5f) * (float)factor) + 1;
}

/* It reads eight at a time, and so a few past the last, which at worst says no in vain. */
static bool is_blank(const uint8_t *marks, int count) {
    uint64_t any = 0;
    for (int i = 0; i < count; i += 8) {
        uint64_t eight;
        memcpy(&eight, marks + i, sizeof eight);
        any |= eight;
    }
    return !any;
}

/* In pixels, from the centre of one. */
static double distance_to_edge(const surface_band *band, int pixel_x, int pixel_y, int reach) {
    const double center_x = (pixel_x + 0.5) * band->factor, center_y = (pixel_y + 0.5) * band->factor;
    const int left = max_int((int)center_x - reach, band->texels.x),
              right = min_int((int)center_x + reach, band->texels.x + band->texels.width - 1);
    const int top = max_int((int)center_y - reach, band->texels.y),
              bottom = min_int((int)center_y + reach, band->texels.y + band->texels.height - 1);
    double least = INFINITY;
    for (int y = top; y <= bottom; y++) {
        const uint8_t *mark = &band->marks[texel_number(band, left, y)];
        if (is_blank(mark, right - left + 1))
            continue;
        for (int x = left; x <= right; x++, mark++) {
            const double dx = x + 0.5 - center_x, dy = y + 0.5 - center_y;
            if (*mark & EDGE_ON_RIGHT)
                least = min_double((dx + 0.5) * (dx + 0.5) + dy * dy, least);
            if (*mark & EDGE_BELOW)
                least = min_double(dx * dx + (dy + 0.5) * (dy + 0.5), least);
        }
    }
    return sqrt(least) / band->factor;
}

/* The "over" operator, on a pixel with straight alpha. */
static void ink_pixel(uint8_t *pixel, rastra_color ink, double coverage) {
    const double behind = pixel[3] / 255.0 * (1 - coverage), alpha = coverage + behind;
    const float channels[3] = {ink.r, ink.g, ink.b};
    for (size_t i = 0; i < 3; i++)
        pixel[i] = to_byte((coverage * channels[i] + behind * pixel[i] / 255) / alpha);
    pixel[3] = to_byte(alpha);
}

static void draw_lines(void *context, range rows, size_t worker) {
    (void)worker;
    const surface_band *band = context;
    const rastra_settings *settings = band->picture->settings;
    const int reach = reach_in_texels(settings, band->factor);
    for (int y = band->pixels.y + (int)rows.begin; y < band->pixels.y + (int)rows.end; y++)
        for (int x = band->pixels.x; x < band->pixels.x + band->pixels.width; x++) {
            const double coverage = line_width(settings) / 2 + 0.5 - distance_to_edge(band, x, y, reach);
            if (coverage > 0 && line_width(settings) > 0)
                ink_pixel(pixel_in_target(band, x, y), settings->edge_color,
                          min_double(coverage, min_float(line_width(settings), 1)));
        }
}

bool draw_outlines(pipeline *state, const render_pass *picture) {
    const int factor = clamp_int(MAX_IMAGE_SIZE / max_int(picture->view.width, picture->view.height), 1,
                                 picture->settings->samples > 1 ? 3 : 2);
    return apply_by_bands(
        state, picture,
        &(band_effect){factor, reach_in_texels(picture->settings, factor) + 3, find_edges, draw_lines});
}
