/* A pinhole camera renders a larger and finer picture, and each pixel is looked up in that. Data comes from
 * the one nearest pixel, so it is never blended. */
#include "base/error.h"
#include "image/image.h"
#include "pipeline/view.h"
#include "scene/distortion.h"
#include "scene/figure/figure.h"

/* The model is solved at the corners of cells, in pixels of the image, and interpolated between them. */
enum { CELL = 4, FINENESS = 2, BAND_PIXELS = 1 << 21 };
/* How far beyond its own window the lens may see, in widths of that. */
#define WIDEST_VIEW 1.0

typedef struct lens {
    const pipeline_frame *input;
    rastra_settings settings; /* of the pinhole picture */
    rastra_camera camera;
    double pitch[2]; /* the size of one of its pixels in the window */

    /* Of the band of rows in hand. */
    rastra_rect band, cells;
    vec3 *corners; /* of the cells, in pixels of the pinhole picture */
    rastra_rect needed;
    rastra_image *source;
} lens;

/* The pinhole's pixels line up with the image's, and are the same whichever region is rendered. */
static void choose_pinhole(lens *work) {
    const rastra_frame *frame = &work->input->frame;
    const window own = camera_window(&frame->camera, frame->settings->width, frame->settings->height);
    const int sides[2] = {frame->settings->width, frame->settings->height};
    const double spans[2] = {own.right - own.left, own.top - own.bottom};
    const double most = MAX_IMAGE_SIZE / ((1 + 2 * WIDEST_VIEW) * max_int(sides[0], sides[1]) + 2),
                 fineness = min_double(FINENESS, most);
    int sizes[2];
    double margins[2];
    for (int axis = 0; axis < 2; axis++) {
        work->pitch[axis] = spans[axis] / sides[axis] / fineness;
        margins[axis] = floor(WIDEST_VIEW * sides[axis] * fineness) * work->pitch[axis];
        sizes[axis] = (int)((1 + 2 * WIDEST_VIEW) * sides[axis] * fineness);
    }

    work->settings = *frame->settings;
    work->settings.width = sizes[0];
    work->settings.height = sizes[1];
    work->settings.edge_width *= (float)fineness;
    work->settings.occlusion_radius /= (float)(1 + 2 * WIDEST_VIEW);
    work->settings.transparent_background |= frame->kept_planes & RASTRA_PLANE_COLOR;
    work->camera = frame->camera;
    work->camera.projection = RASTRA_PINHOLE;
    work->camera.zoom = 1;
    work->camera.left = own.left - margins[0];
    work->camera.right = work->camera.left + sizes[0] * work->pitch[0];
    work->camera.top = own.top + margins[1];
    work->camera.bottom = work->camera.top - sizes[1] * work->pitch[1];
}

static void solve_corners(void *context, range rows, size_t worker) {
    (void)worker;
    const lens *work = context;
    const rastra_frame *frame = &work->input->frame;
    for (int row = (int)rows.begin; row < (int)rows.end; row++)
        for (int column = 0; column < work->cells.width; column++) {
            const vec3 point =
                window_point_of_pixel(&frame->camera, frame->settings->width, frame->settings->height,
                                      (work->cells.x + column) * CELL, (work->cells.y + row) * CELL);
            work->corners[row * work->cells.width + column] =
                (vec3){(point.x - work->camera.left) / work->pitch[0],
                       (work->camera.top - point.y) / work->pitch[1], 0};
        }
}

static rastra_rect pixels_needed(const lens *work) {
    box3 all = box3_empty();
    for (int i = 0; i < work->cells.width * work->cells.height; i++)
        if (vec3_is_finite(work->corners[i]))
            all = box3_include(all, work->corners[i]);
    const int left = (int)clamp_double(all.min.x - 1, 0, work->settings.width - 1),
              top = (int)clamp_double(all.min.y - 1, 0, work->settings.height - 1);
    return (rastra_rect){left, top, (int)clamp_double(all.max.x + 2, left + 1, work->settings.width) - left,
                         (int)clamp_double(all.max.y + 2, top + 1, work->settings.height) - top};
}

static vec3 mix(vec3 a, vec3 b, double t) {
    return vec3_madd(a, vec3_sub(b, a), t);
}

/* Bilinear, with each colour weighed by its alpha. */
static uint32_t filtered_color(const lens *work, vec3 at) {
    const rastra_image *source = work->source;
    const double x = floor(at.x - 0.5), y = floor(at.y - 0.5);
    double sum[4] = {0};
    for (int i = 0; i < 4; i++) {
        const int right = i % 2, down = i / 2;
        const uint8_t *pixel =
            image_pixel(source, clamp_int((int)x + right - work->needed.x, 0, source->width - 1),
                        clamp_int((int)y + down - work->needed.y, 0, source->height - 1));
        const double weight =
            (right ? at.x - 0.5 - x : x + 1.5 - at.x) * (down ? at.y - 0.5 - y : y + 1.5 - at.y) * pixel[3];
        for (int k = 0; k < 4; k++)
            sum[k] += k < 3 ? weight * pixel[k] : weight;
    }
    const double scale = sum[3] > 0 ? 1 / (255 * sum[3]) : 0;
    return pack_color(
        (rastra_color){(float)(sum[0] * scale), (float)(sum[1] * scale), (float)(sum[2] * scale)},
        (float)(sum[3] / 255));
}

/* `from` is SIZE_MAX for none. */
static void copy_data(const lens *work, size_t from, size_t to) {
    const rastra_image *target = work->input->target;
    for (rastra_plane plane = RASTRA_PLANE_DEPTH; plane <= RASTRA_PLANE_OBJECTS; plane <<= 1) {
        const size_t size = plane == RASTRA_PLANE_STENCIL ? 1 : 4 * plane_channels(plane);
        char *values = (char *)data_plane(target, plane);
        if (values && from == SIZE_MAX)
            memset(values + to * size, 0, size);
        else if (values)
            memcpy(values + to * size, (const char *)data_plane(work->source, plane) + from * size, size);
    }
}

static void look_up_pixel(const lens *work, int x, int y, vec3 at) {
    const rastra_frame *frame = &work->input->frame;
    rastra_image *target = work->input->target;
    const bool is_seen =
        at.x >= 0 && at.y >= 0 && at.x < work->settings.width && at.y < work->settings.height;
    const size_t from =
        is_seen ? image_index(work->source, (int)at.x - work->needed.x, (int)at.y - work->needed.y)
                : SIZE_MAX;
    uint32_t color = work->settings.transparent_background ? 0 : pack_color(work->settings.background, 1);
    if (is_seen && frame->settings->samples > 1)
        color = filtered_color(work, at);
    else if (is_seen)
        memcpy(&color, work->source->pixels + 4 * from, sizeof color);

    const bool keeps_depth = frame->kept_planes & RASTRA_PLANE_DEPTH && target->depth;
    const float depth = keeps_depth && is_seen ? work->source->depth[from] : 0;
    if (keeps_depth && is_behind_pixel(target, x, y, depth > 0 ? depth : INFINITY))
        return;
    if (frame->kept_planes & RASTRA_PLANE_COLOR)
        blend_pixel(image_pixel(target, x, y), (const uint8_t *)&color);
    else
        memcpy(image_pixel(target, x, y), &color, sizeof color);
    copy_data(work, from, image_index(target, x, y));
}

static void look_up_rows(void *context, range rows, size_t worker) {
    (void)worker;
    const lens *work = context;
    const rastra_rect region = work->input->frame.region;
    for (int y = work->band.y + (int)rows.begin; y < work->band.y + (int)rows.end; y++)
        for (int x = region.x; x < region.x + region.width; x++) {
            const vec3
                *above =
                    &work->corners[(y / CELL - work->cells.y) * work->cells.width + x / CELL - work->cells.x],
                *below = above + work->cells.width;
            const double across = (x % CELL + 0.5) / CELL, down = (y % CELL + 0.5) / CELL;
            look_up_pixel(work, x - region.x, y - region.y,
                          mix(mix(above[0], above[1], across), mix(below[0], below[1], across), down));
        }
}

static bool render_band(lens *work, pipeline *state, pool *workers, rastra_statistics *statistics,
                        rastra_error *error) {
    const rastra_rect band = work->band;
    work->cells =
        (rastra_rect){band.x / CELL, band.y / CELL, (band.x + band.width - 1) / CELL + 2 - band.x / CELL,
                      (band.y + band.height - 1) / CELL + 2 - band.y / CELL};
    pool_run_ranges(workers, (size_t)work->cells.height, 4, solve_corners, work);
    work->needed = pixels_needed(work);

    unsigned planes = 0;
    for (rastra_plane plane = RASTRA_PLANE_DEPTH; plane <= RASTRA_PLANE_OBJECTS; plane <<= 1)
        planes |= data_plane(work->input->target, plane) ? plane : 0u;
    pipeline_frame pinhole = *work->input;
    pinhole.frame.settings = &work->settings;
    pinhole.frame.camera = work->camera;
    pinhole.frame.region = work->needed;
    pinhole.frame.kept_planes = 0;
    pinhole.stroke_scale = FINENESS;
    pinhole.probe = NULL;
    pinhole.target = work->source = image_allocate(work->needed.width, work->needed.height, planes, error);

    const bool ok = work->source && pipeline_render(state, &pinhole, statistics, error);
    if (ok)
        pool_run_ranges(workers, (size_t)band.height, 8, look_up_rows, work);
    rastra_image_free(work->source);
    return ok;
}

bool render_through_lens(pipeline *state, pool *workers, const pipeline_frame *input,
                         rastra_statistics *statistics, rastra_error *error) {
    const rastra_rect region = input->frame.region;
    const int rows = min_int(max_int(BAND_PIXELS / region.width, CELL), region.height);
    lens work = {.input = input,
                 .corners = NEW(vec3, (size_t)(region.width / CELL + 3) * (size_t)(rows / CELL + 3))};
    bool ok = work.corners || FAIL_MEMORY(error);
    choose_pinhole(&work);
    for (int y = 0; ok && y < region.height; y += rows) {
        work.band = (rastra_rect){region.x, region.y + y, region.width, min_int(rows, region.height - y)};
        ok = render_band(&work, state, workers, statistics, error);
    }
    free(work.corners);
    return ok;
}
