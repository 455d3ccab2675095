#include "cli/apply.h"

#include <math.h>
#include <string.h>

rastra_load_options load_options_of(const options *asked) {
    /* To the library 0 means that it chooses. */
    const double crease_angle =
        given(asked, OPTION_CREASE_ANGLE) ? fmax(number_or(asked, OPTION_CREASE_ANGLE, 0), 1e-3) : 0;
    return (rastra_load_options){.root = asked->values[OPTION_ROOT].text,
                                 .warn = given(asked, OPTION_QUIET) ? note_warning : say_warning,
                                 .strict = given(asked, OPTION_STRICT),
                                 .threads = (int)number_or(asked, OPTION_THREADS, 0),
                                 .crease_angle = crease_angle,
                                 .limits = asked->limits,
                                 .scene = asked->values[OPTION_SCENE].text,
                                 .scalars = asked->values[OPTION_SCALARS].text};
}

rastra_renderer *create_renderer(const options *asked, int threads) {
    rastra_error error;
    const rastra_renderer_options wanted = {.threads =
                                                threads ? threads : (int)number_or(asked, OPTION_THREADS, 0),
                                            .isa = (rastra_isa)number_or(asked, OPTION_ISA, RASTRA_ISA_AUTO),
                                            .warn = given(asked, OPTION_QUIET) ? note_warning : say_warning};
    rastra_renderer *renderer = rastra_renderer_create(&wanted, &error);
    if (!renderer)
        say("rastra: %s", error.message);
    return renderer;
}

bool load_environment(const options *asked, rastra_environment **panorama) {
    const char *name = asked->values[OPTION_ENVIRONMENT].text;
    const rastra_load_options load = load_options_of(asked);
    rastra_error error;
    *panorama = NULL;
    if (!name || !strcmp(name, "studio") || !strcmp(name, "none"))
        return true;
    *panorama = rastra_environment_load(name, &load, &error);
    return *panorama || COMPLAIN("%s", error.message);
}

static void apply_quality(const options *asked, rastra_settings *settings) {
    static const int samples[] = {1, 4, 8};
    if (given(asked, OPTION_QUALITY)) {
        const size_t level = (size_t)number_or(asked, OPTION_QUALITY, 0);
        settings->samples = samples[level];
        if (level != 1)
            settings->shadows = settings->occlusion = level == 2;
        if (level == 2 && settings->shadow_size < 2048)
            settings->shadow_size = 2048;
    }
    if (given(asked, OPTION_SAMPLES))
        settings->samples = samples[(size_t)number_or(asked, OPTION_SAMPLES, 0)];
    settings->shadows |= given(asked, OPTION_SHADOWS);
    settings->occlusion |= given(asked, OPTION_OCCLUSION);
}

static void apply_look(const options *asked, rastra_settings *settings) {
    const option_value *background = &asked->values[OPTION_BACKGROUND];
    if (background->text) {
        settings->transparent_background = !strcasecmp(background->text, "transparent");
        settings->background = background->color;
        settings->environment_background = false;
    }
    if (given(asked, OPTION_COLOR)) {
        settings->overrides.has_color = true;
        settings->overrides.color = asked->values[OPTION_COLOR].color;
    }
    if (given(asked, OPTION_SHADING))
        settings->overrides.shading =
            (rastra_shading)(RASTRA_SHADING_FLAT + number_or(asked, OPTION_SHADING, 0));
    if (given(asked, OPTION_POLYGON_MODE))
        settings->style.polygon_mode =
            (rastra_polygon_mode)(RASTRA_POLYGON_FILL + number_or(asked, OPTION_POLYGON_MODE, 0));
    settings->style.line_width = (float)number_or(asked, OPTION_LINE_WIDTH, settings->style.line_width);
    settings->edge_width = (float)number_or(asked, OPTION_LINE_WIDTH, settings->edge_width);
    settings->style.point_size = (float)number_or(asked, OPTION_POINT_SIZE, settings->style.point_size);
    settings->exposure = (float)number_or(asked, OPTION_EXPOSURE, settings->exposure);
    settings->tone_map = (rastra_tone_map)number_or(asked, OPTION_TONE_MAP, settings->tone_map);
    settings->overrides.no_textures |= given(asked, OPTION_NO_TEXTURES);
    settings->environment_rotation =
        (float)number_or(asked, OPTION_ENVIRONMENT_ROTATION, settings->environment_rotation);
    settings->background_blur = (float)number_or(asked, OPTION_SKY, settings->background_blur);
    settings->environment_background |= given(asked, OPTION_SKY);
    settings->outlines |= given(asked, OPTION_OUTLINES);
    settings->edges |= given(asked, OPTION_EDGES);
    settings->ground |= given(asked, OPTION_GROUND);
    settings->linear |= given(asked, OPTION_LINEAR);
    settings->grid |= given(asked, OPTION_GRID);
    settings->axes |= given(asked, OPTION_AXES);
    settings->dimensions |= given(asked, OPTION_DIMENSIONS);
    settings->compare |= given(asked, OPTION_COMPARE);
}

static bool asks_for_view_along_axis(const options *asked) {
    const bool named = number_or(asked, OPTION_VIEW, VIEW_ISOMETRIC) < VIEW_ISOMETRIC;
    const double unset = named ? 0 : (double)NAN;
    return fmod(number_or(asked, OPTION_AZIMUTH, unset), 90) == 0 &&
           fmod(number_or(asked, OPTION_ELEVATION, unset), 90) == 0 && !given(asked, OPTION_TURNTABLE);
}

/* Seen straight on, parallel faces would have one colour under the studio's lights. */
static void apply_eye_dome(const options *asked, rastra_settings *settings) {
    const bool straight_on = asks_for_view_along_axis(asked);
    const rastra_shading shading = settings->overrides.shading;
    if (shading == RASTRA_SHADING_UNLIT || shading == RASTRA_SHADING_NORMALS)
        settings->eye_dome = 0;
    else if (straight_on && settings->studio_environment && settings->fit_points && settings->eye_dome == 0)
        settings->eye_dome = 1;
    settings->eye_dome = (float)number_or(asked, OPTION_EYE_DOME, settings->eye_dome);
}

static bool apply_choice(const options *asked, option which, rastra_listing kind, rastra_scene *scene,
                         rastra_error *error) {
    return !given(asked, which) || rastra_scene_choose(scene, kind, asked->values[which].text, error);
}

static bool apply_camera(const options *asked, rastra_scene *scene, rastra_error *error) {
    const char *name = asked->values[OPTION_CAMERA].text;
    return name && !strcasecmp(name + stem_length(name), ".json")
               ? rastra_scene_load_camera(scene, name, error)
               : apply_choice(asked, OPTION_CAMERA, RASTRA_CAMERAS, scene, error);
}

bool apply_shaders(const options *asked, rastra_scene *scene, rastra_error *error) {
    const rastra_load_options load = load_options_of(asked);
    if (asked->shaders.count &&
        !rastra_scene_load_program(scene, asked->shaders.items, asked->shaders.count, &load, error))
        return false;

    for (size_t i = 0; i < asked->uniforms.count; i++) {
        const char *text = asked->uniforms.items[i], *equals = strchr(text, '=');
        char name[PATH_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)(equals - text), text);
        if (!rastra_scene_set_uniform(scene, name, equals + 1, &load, error))
            return false;
    }
    return true;
}

double middle_along(const rastra_info *info, rastra_vec3 normal) {
    return (normal.x * (info->min.x + info->max.x) + normal.y * (info->min.y + info->max.y) +
            normal.z * (info->min.z + info->max.z)) /
           2;
}

bool apply_figure(const options *asked, rastra_section sections[RASTRA_MAX_SECTIONS], rastra_scene *scene,
                  rastra_error *error) {
    rastra_settings *settings = rastra_scene_settings(scene);
    rastra_info info;
    if (asked->section_count && !rastra_scene_info(scene, &info, error))
        return false;
    for (size_t i = 0; i < asked->section_count; i++) {
        sections[i] = asked->sections[i];
        sections[i].offset =
            isnan(sections[i].offset) ? middle_along(&info, sections[i].normal) : sections[i].offset;
        settings->sections = sections;
        settings->section_count = asked->section_count;
    }
    if (asked->label_count) {
        settings->labels = asked->labels;
        settings->label_count = asked->label_count;
    }

    rastra_scalars *scalars = &settings->scalars;
    scalars->colormap = (rastra_colormap)number_or(asked, OPTION_COLORMAP, scalars->colormap);
    scalars->no_legend |= given(asked, OPTION_NO_LEGEND);
    if (given(asked, OPTION_RANGE)) {
        scalars->low = asked->values[OPTION_RANGE].numbers[0];
        scalars->high = asked->values[OPTION_RANGE].numbers[1];
    }
    if (scalars->source || !(given(asked, OPTION_COLORMAP) || given(asked, OPTION_RANGE)))
        return true;
    *error = (rastra_error){RASTRA_ERROR_ARGUMENT,
                            "--colormap and --range need --scalars, which says what to colour by"};
    return false;
}

bool apply_choices(const options *asked, rastra_scene *scene, rastra_error *error) {
    return apply_choice(asked, OPTION_ANIMATION, RASTRA_CLIPS, scene, error) &&
           apply_choice(asked, OPTION_VARIANT, RASTRA_VARIANTS, scene, error) &&
           apply_camera(asked, scene, error) &&
           (!given(asked, OPTION_LIGHTS) || rastra_scene_use_model_lights(scene, error));
}

bool apply_settings(const options *asked, const rastra_environment *panorama, double time,
                    rastra_scene *scene, rastra_error *error) {
    rastra_settings *settings = rastra_scene_settings(scene);
    if (!isnan(time))
        rastra_scene_set_time(scene, time);
    apply_quality(asked, settings);
    apply_look(asked, settings);
    apply_eye_dome(asked, settings);
    if (given(asked, OPTION_ENVIRONMENT)) {
        settings->environment = panorama;
        settings->studio_environment = !strcmp(asked->values[OPTION_ENVIRONMENT].text, "studio");
    }
    if (given(asked, OPTION_SIZE)) {
        settings->width = (int)asked->values[OPTION_SIZE].numbers[0];
        settings->height = (int)asked->values[OPTION_SIZE].numbers[1];
    }
    if (given(asked, OPTION_MOUSE)) {
        const double *pixel = asked->values[OPTION_MOUSE].numbers;
        settings->mouse[0] = settings->mouse[2] = (float)(pixel[0] / settings->width);
        settings->mouse[1] = settings->mouse[3] = (float)(1 - pixel[1] / settings->height);
    }

    const unsigned long long most =
        asked->limits.image_size && asked->limits.image_size < 32768 ? asked->limits.image_size : 32768;
    if (fmax(settings->width, settings->height) <= (double)most)
        return true;
    error->status = RASTRA_ERROR_LIMIT;
    snprintf(error->message, sizeof error->message,
             "an image of %d x %d is too large: the limit 'image_size' is %llu", settings->width,
             settings->height, most);
    return false;
}

bool place_camera(const rastra_scene *scene, rastra_camera *camera, rastra_error *error) {
    const rastra_camera before = *camera;
    if (!before.fitted)
        return true;
    if (!rastra_scene_resolve_camera(scene, &(rastra_render_options){.camera = &before}, camera, error))
        return false;
    camera->near_plane = before.near_plane;
    camera->far_plane = before.far_plane;
    return true;
}

void make_orthographic(rastra_camera *camera, double aspect) {
    rastra_camera unzoomed = *camera;
    unzoomed.zoom = 1;
    unzoomed.near_plane = camera->near_plane > 0 ? camera->near_plane : 1;
    unzoomed.far_plane = 2 * unzoomed.near_plane;
    camera->top = rastra_camera_project(&unzoomed, 1, 1, camera->target).z /
                  rastra_camera_projection(&unzoomed, 1, 1).m[1][1];
    camera->bottom = -camera->top;
    camera->right = camera->top * aspect;
    camera->left = -camera->right;
    camera->projection = RASTRA_ORTHOGRAPHIC;
}

void look_from(named_view which, rastra_camera *camera) {
    /* The last is the angle at which a cube's three faces look alike. */
    static const double angles[][2] = {
        {0, 0}, {90, 0}, {180, 0}, {270, 0}, {0, 90}, {0, -90}, {45, 35.264389682754654}};
    if (!camera->fitted)
        *camera = (rastra_camera){
            .up = camera->up, .projection = camera->projection, .fov = camera->fov, .fitted = true};
    camera->azimuth = angles[which][0];
    camera->elevation = angles[which][1];
}

static void choose_direction(const options *asked, rastra_camera *camera) {
    const bool named = given(asked, OPTION_VIEW), usual = !named && !camera->fitted;
    if (!named && !given(asked, OPTION_AZIMUTH) && !given(asked, OPTION_ELEVATION))
        return;
    if (named || usual)
        look_from((named_view)number_or(asked, OPTION_VIEW, VIEW_FRONT), camera);
    camera->azimuth =
        number_or(asked, OPTION_AZIMUTH, usual ? rastra_camera_studio().azimuth : camera->azimuth);
    camera->elevation =
        number_or(asked, OPTION_ELEVATION, usual ? rastra_camera_studio().elevation : camera->elevation);
}

static rastra_vec3 vector_or(const options *asked, option which, rastra_vec3 fallback) {
    const double *v = asked->values[which].numbers;
    return given(asked, which) ? (rastra_vec3){v[0], v[1], v[2]} : fallback;
}

bool choose_camera(const options *asked, rastra_scene *scene, rastra_camera *camera, rastra_error *error) {
    static const rastra_vec3 ups[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
    const rastra_settings *settings = rastra_scene_settings(scene);
    *camera = *rastra_scene_camera(scene);
    if (given(asked, OPTION_UP))
        camera->up = ups[(size_t)number_or(asked, OPTION_UP, 0)];
    if (given(asked, OPTION_FOV))
        camera->projection = RASTRA_PERSPECTIVE;
    camera->fov = number_or(asked, OPTION_FOV, camera->fov);
    choose_direction(asked, camera);
    if (given(asked, OPTION_DISTORTION))
        memcpy(camera->distortion, asked->values[OPTION_DISTORTION].numbers, sizeof camera->distortion);
    if (given(asked, OPTION_ZOOM))
        camera->zoom = (camera->zoom > 0 ? camera->zoom : 1) * number_or(asked, OPTION_ZOOM, 1);
    if (given(asked, OPTION_POSITION) || given(asked, OPTION_TARGET)) {
        if (!place_camera(scene, camera, error))
            return false;
        camera->position = vector_or(asked, OPTION_POSITION, camera->position);
        camera->target = vector_or(asked, OPTION_TARGET, camera->target);
        if (camera->projection != RASTRA_FRUSTUM)
            camera->near_plane = 0;
        camera->far_plane = 0;
    }
    if (!given(asked, OPTION_ORTHO) || camera->projection == RASTRA_ORTHOGRAPHIC)
        return true;
    if (camera->fitted)
        camera->projection = RASTRA_ORTHOGRAPHIC;
    else
        make_orthographic(camera, (double)settings->width / settings->height);
    return true;
}
