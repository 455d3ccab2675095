#include "pipeline/shading/lights.h"

#include "base/exact_math.h"
#include "image/image.h"

/* 2^-12 is a sixteenth of a step of colour. x^e is that small for x up to 2^(-12 / e). */
#define NEGLIGIBLE_LOG2 (-12.0)

fixed_power prepare_power(double exponent) {
    if (!(exponent > 0))
        return (fixed_power){.negligible = -1};
    return (fixed_power){.exponent = (float)exponent,
                         .negligible = (float)min_double(exact_exp2(NEGLIGIBLE_LOG2 / exponent), 0.9999),
                         .whole = exponent == floor(exponent) && exponent <= 1024 ? (uint32_t)exponent : 0};
}

static matrix camera_to_world(const rastra_camera *camera) {
    const matrix to_eye = sheared_view(camera);
    return matrix_inverse(&to_eye);
}

rastra_light light_in_world(const rastra_light *light, const rastra_camera *camera) {
    rastra_light moved = *light;
    if (light->space == RASTRA_SPACE_CAMERA) {
        const matrix to_world = camera_to_world(camera);
        moved.position = rastra_matrix_apply(&to_world, light->position);
        moved.direction = matrix_apply_direction(&to_world, light->direction);
        moved.space = RASTRA_SPACE_WORLD;
    }
    return moved;
}

static void set_attenuation(eye_light *result, const rastra_light *light, double unit) {
    /* Irradiance P / (4 pi d^2), and one more pi from the Lambertian rho / pi. */
    const double radiometric[3] = {0, 0, 4 * PI * PI / light->watts};
    const double *k = light->watts > 0 ? radiometric : light->attenuation;
    result->inverse_range = light->range > 0 ? (float)min_double(1 / (light->range * unit), 1e18) : 0;
    vec3_to_floats((vec3){k[0], k[1] / unit, k[2] / unit / unit}, result->attenuation);
}

bool is_ordinary_color(rastra_color color) {
    return color.r >= 0 && color.g >= 0 && color.b >= 0 && color_largest(color) < 1e15f;
}

static eye_light light_in_eye_space(const rastra_light *light, const camera_view *view) {
    const bool fixed = light->space == RASTRA_SPACE_WORLD;
    const float intensity = light->has_intensity ? (float)light->intensity : 1;
    eye_light result = {.type = light->type,
                        .ambient = color_scale(light->ambient, intensity),
                        .diffuse = color_scale(light->diffuse, intensity),
                        .specular = color_scale(light->specular, intensity),
                        .has_ambient = !color_is_black(light->ambient),
                        .has_specular = !color_is_black(light->specular),
                        .source = light};
    vec3_to_floats(fixed ? rastra_matrix_apply(&view->world_to_eye, light->position)
                         : vec3_scale(light->position, view->unit),
                   result.position);
    vec3_to_floats(
        vec3_scale(vec3_normalize(fixed ? matrix_apply_direction(&view->world_to_eye, light->direction)
                                        : light->direction),
                   -1),
        result.backwards);
    set_attenuation(&result, light, view->unit);
    if (light->type == RASTRA_LIGHT_SPOT) {
        result.cos_cutoff = light->cutoff >= 180 ? -2 : (float)exact_cos(light->cutoff);
        result.spot_exponent = prepare_power(light->exponent);
        const double inner = max_double(light->cutoff - light->penumbra, 0);
        if (light->penumbra > 0)
            result.penumbra_scale = (float)(1 / max_double(exact_cos(inner) - result.cos_cutoff, 0.001));
    }
    return result;
}

rastra_light rastra_light_default(rastra_light_type type) {
    return (rastra_light){.type = type,
                          .direction = {0, 0, -1},
                          .diffuse = {1, 1, 1},
                          .specular = {1, 1, 1},
                          .attenuation = {1, 0, 0},
                          .cutoff = 45,
                          .enabled = true,
                          .casts_shadow = true};
}

/* A sphere is a little larger than the range, so that rounding cannot cull a light that gives anything. */
static bool find_spheres(frame_lighting *lighting) {
    if (!ARRAY_RESIZE(&lighting->spheres, divide_up(lighting->lights.count, SPHERES_IN_A_GROUP)))
        return false;
    for (size_t i = 0; i < lighting->spheres.count; i++)
        lighting->spheres.items[i] = (light_spheres){.radius_squared = {0}};

    lighting->has_ranges = false;
    for (size_t i = 0; i < lighting->lights.count; i++) {
        const eye_light *light = &lighting->lights.items[i];
        const bool has_range = light->type != RASTRA_LIGHT_DIRECTIONAL && light->inverse_range > 0;
        const float radius = has_range ? 1.001f / light->inverse_range : INFINITY;
        light_spheres *group = &lighting->spheres.items[i / SPHERES_IN_A_GROUP];
        for (size_t axis = 0; axis < 3; axis++)
            group->center[axis][i % SPHERES_IN_A_GROUP] = light->position[axis];
        group->radius_squared[i % SPHERES_IN_A_GROUP] = radius * radius;
        lighting->has_ranges |= has_range;
    }
    return true;
}

static void survey_lights(frame_lighting *lighting, const rastra_settings *settings,
                          const camera_view *view) {
    bool has_ambient = false, ordinary = is_ordinary_color(settings->ambient);
    lighting->all_directional = true;
    for (size_t i = 0; i < lighting->lights.count; i++) {
        const eye_light *light = &lighting->lights.items[i];
        lighting->all_directional &= light->type == RASTRA_LIGHT_DIRECTIONAL;
        has_ambient |= light->has_ambient;
        ordinary &= is_ordinary_color(light->diffuse) && is_ordinary_color(light->specular);
    }

    lighting->may_be_tinted = ordinary && !has_ambient;
    lighting->all_even = lighting->all_directional && !has_ambient && view->perspective &&
                         settings->local_viewer && settings->specular == RASTRA_SPECULAR_BLINN;
}

bool lighting_prepare(frame_lighting *lighting, const rastra_frame *frame, const camera_view *view) {
    lighting->lights.count = 0;
    lighting->occlusion = (occlusion_map){0};
    lighting->contact = (shadow_map){0};
    for (size_t i = 0; i < frame->light_count; i++)
        if (frame->lights[i].enabled &&
            !ARRAY_PUSH(&lighting->lights, light_in_eye_space(&frame->lights[i], view)))
            return false;
    survey_lights(lighting, frame->settings, view);

    const matrix eye_to_world = matrix_inverse(&view->world_to_eye), turn = camera_to_world(&frame->camera);
    /* A panorama's +Y is the camera's `up`. */
    const vec3 up = camera_up(&frame->camera), unturned = front_for(up);
    const matrix rotation = rastra_matrix_rotation(frame->settings->environment_rotation, up);
    const vec3 front = matrix_apply_direction(&rotation, unturned);
    const matrix upright = matrix_from_rows(vec3_cross(up, front), up, front, (vec3){0, 0, 0});
    const matrix to_panorama = matrix_compose(&upright, &turn);
    lighting->eye_to_world = transform_from_matrix(&eye_to_world);
    lighting->directions_to_world = transform_from_matrix(&turn);
    lighting->directions_to_panorama = transform_from_matrix(&to_panorama);
    return find_spheres(lighting);
}
