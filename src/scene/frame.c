#include "scene/frame.h"

#include "base/error.h"
#include "base/memory.h"
#include "image/image.h"
#include "scene/framing.h"

rastra_settings rastra_settings_default(void) {
    return (rastra_settings){.width = 1024,
                             .height = 768,
                             .samples = 1,
                             .ambient = {0.2f, 0.2f, 0.2f},
                             .local_viewer = true,
                             .environment_intensity = 1,
                             .exposure = 1,
                             .shadow_size = 1024,
                             .shadow_softness = 1,
                             .occlusion_radius = 0.06f,
                             .occlusion_strength = 1,
                             .edge_color = {0.08f, 0.08f, 0.1f},
                             .edge_width = 1};
}

static bool check_image(const rastra_settings *settings, rastra_rect region, rastra_error *error) {
    if (settings->width < 1 || settings->height < 1 || settings->width > MAX_IMAGE_SIZE ||
        settings->height > MAX_IMAGE_SIZE)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "an image cannot be %d x %d; each side is 1 to %d pixels",
                    settings->width, settings->height, MAX_IMAGE_SIZE);
    if (settings->samples != 1 && settings->samples != 4 && settings->samples != 8)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "there can be 1, 4 or 8 samples, not %d",
                    settings->samples);
    if (region.x < 0 || region.y < 0 || region.width < 1 || region.height < 1 ||
        region.width > settings->width - region.x || region.height > settings->height - region.y)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "the region %d,%d,%d,%d does not lie in an image of %d x %d", region.x, region.y,
                    region.width, region.height, settings->width, settings->height);
    return true;
}

static bool check_figure(const rastra_settings *settings, rastra_error *error) {
    if (settings->section_count > RASTRA_MAX_SECTIONS)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "there can be at most %d sections", RASTRA_MAX_SECTIONS);
    for (size_t i = 0; i < settings->section_count; i++) {
        const rastra_section *section = &settings->sections[i];
        if (vec3_is_zero(section->normal) || !vec3_is_finite(section->normal) || !isfinite(section->offset))
            return FAIL(error, RASTRA_ERROR_ARGUMENT,
                        "a section needs a finite offset, and a normal that is not zero");
    }
    const rastra_scalars *scalars = &settings->scalars;
    return (scalars->source <= RASTRA_SCALARS_Z && scalars->colormap <= RASTRA_COLORMAP_CLASSES &&
            isfinite(scalars->high - scalars->low)) ||
           FAIL(error, RASTRA_ERROR_ARGUMENT,
                "the scalars need a known source and colour map, and a finite range");
}

static const char *fault_of(const rastra_camera *camera) {
    const bool flat = camera->projection == RASTRA_ORTHOGRAPHIC;
    if (!vec3_is_finite(camera->position) || !vec3_is_finite(camera->target) || !vec3_is_finite(camera->up) ||
        !isfinite(camera->near_plane + camera->far_plane + camera->zoom + camera->roll + camera->azimuth +
                  camera->elevation + camera->skew + camera->right - camera->left + camera->top -
                  camera->bottom))
        return "has a value that is not finite";
    if (!(camera->fov >= 0 && camera->fov < 180))
        return "needs a field of view between 0 and 180 degrees";
    for (size_t i = 0; i < COUNT_OF(camera->distortion); i++)
        if (!(fabs(camera->distortion[i]) < 1e6))
            return "has a coefficient of distortion that is not finite, or is huge";
    if (camera->zoom < 0)
        return "needs a zoom above 0";
    if (!flat && (camera->near_plane < 0 || camera->far_plane < 0))
        return "needs its near and far planes in front of it";
    if (camera->near_plane != 0 && camera->far_plane != 0 && camera->near_plane >= camera->far_plane)
        return "needs its near plane before its far plane";
    if (camera->fitted)
        return NULL;
    if (vec3_is_zero(vec3_sub(camera->position, camera->target)))
        return "is at its own target";
    if (camera->projection != RASTRA_PERSPECTIVE &&
        !(camera->left < camera->right && camera->bottom < camera->top))
        return "needs a window with left < right and bottom < top";
    return NULL;
}

bool check_camera(const rastra_camera *camera, rastra_error *error) {
    const char *fault = fault_of(camera);
    return !fault || FAIL(error, RASTRA_ERROR_ARGUMENT, "the camera %s", fault);
}

static void widen_window(rastra_camera *camera, double aspect) {
    const double middle = (camera->left + camera->right) / 2,
                 half = (camera->top - camera->bottom) / 2 * aspect;
    camera->left = middle - half;
    camera->right = middle + half;
}

bool settle_frame(const rastra_frame *frame, pool *workers, pipeline_frame *settled, rastra_error *error) {
    const rastra_settings *settings = frame->settings;
    *settled = (pipeline_frame){.frame = *frame};
    rastra_rect *region = &settled->frame.region;
    rastra_camera *camera = &settled->frame.camera;
    if (!region->x && !region->y && !region->width && !region->height)
        *region = (rastra_rect){0, 0, settings->width, settings->height};
    if (!check_image(settings, *region, error) || !check_figure(settings, error) ||
        !check_camera(camera, error))
        return false;

    const survey drawn = survey_draws(frame, workers);
    settled->bounds = drawn.bounds;
    if (camera->fitted) {
        *camera = fit_camera_to_draws(
            frame, &drawn, settings->compare ? max_int(settings->width / PANELS, 1) : settings->width,
            settings->height);
        if (settings->compare)
            widen_panel_camera(camera, settings);
    }
    if (camera->window_follows_image)
        widen_window(camera, (double)settings->width / settings->height);
    fit_depth_planes(camera, frame, &drawn);
    return check_camera(camera, error);
}
