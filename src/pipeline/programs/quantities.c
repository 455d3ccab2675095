#include "pipeline/programs/quantities.h"

#include "base/exact_math.h"
#include "image/image.h"
#include "pipeline/programs/clip_space.h"

enum { FRAMES_PER_SECOND = 60, OLD_LIGHTS = 8 };

static matrix matrix_of(const frame_quantities *shared, const draw_item *item, quantity asked) {
    const matrix model_view = matrix_compose(&shared->view, item->model);
    switch (asked) {
    case QUANTITY_MODEL: return *item->model;
    case QUANTITY_MODEL_VIEW_PROJECTION: return rastra_matrix_multiply(&shared->projection, &model_view);
    case QUANTITY_VIEW: return shared->view;
    case QUANTITY_PROJECTION: return shared->projection;
    case QUANTITY_VIEW_PROJECTION: return rastra_matrix_multiply(&shared->projection, &shared->view);
    case QUANTITY_IDENTITY: return rastra_matrix_identity();
    default: return model_view;
    }
}

/* A smaller matrix gets the top left corner, and each of an array gets the same. */
static void put_matrix(const frame_quantities *shared, const draw_item *item, const uniform_binding *binding,
                       double *to) {
    const bool for_normals = binding->quantity == QUANTITY_NORMAL_MATRIX;
    matrix m = matrix_of(shared, item, binding->quantity);
    if (for_normals)
        m.m[0][3] = m.m[1][3] = m.m[2][3] = 0;
    if (for_normals || binding->inverts)
        m = projective_inverse(&m);

    const type *each = without_arrays(binding->part.type);
    for (uint32_t i = 0; i < binding->part.type->size; i++) {
        const uint32_t row = i % each->size / each->columns, column = i % each->columns;
        to[i] = for_normals || binding->transposes ? m.m[column][row] : m.m[row][column];
    }
}

/* OpenGL's old state. Each of these returns the end of what it wrote. */

static double *put_numbers(double *to, const double *numbers, size_t count) {
    memcpy(to, numbers, count * sizeof *to);
    return to + count;
}

static double *put_color(double *to, rastra_color color, double alpha) {
    return put_numbers(to, (const double[]){color.r, color.g, color.b, alpha}, 4);
}

static double *put_vector(double *to, vec3 v, double w) {
    return put_numbers(to, (const double[]){v.x, v.y, v.z, w}, 4);
}

/* The lights that are on come first, in the camera's space. The rest are black. */
static void find_old_lights(const frame_quantities *shared, rastra_light lights[OLD_LIGHTS]) {
    size_t count = 0;
    for (size_t i = 0; i < shared->frame->light_count && count < OLD_LIGHTS; i++) {
        rastra_light light = shared->frame->lights[i];
        const float intensity = light.has_intensity ? (float)light.intensity : 1;
        const rastra_color scale = {intensity, intensity, intensity};
        light.ambient = color_multiply(light.ambient, scale);
        light.diffuse = color_multiply(light.diffuse, scale);
        light.specular = color_multiply(light.specular, scale);
        if (light.space == RASTRA_SPACE_WORLD) {
            light.position = rastra_matrix_apply(&shared->view, light.position);
            light.direction = matrix_apply_direction(&shared->view, light.direction);
        }
        if (light.watts > 0)
            memcpy(light.attenuation, (const double[]){0, 0, 4 * PI * PI / light.watts},
                   sizeof light.attenuation);
        if (light.enabled)
            lights[count++] = light;
    }
    while (count < OLD_LIGHTS)
        lights[count++] =
            (rastra_light){.type = RASTRA_LIGHT_DIRECTIONAL, .direction = {0, 0, -1}, .attenuation = {1}};
}

static double *put_light_source(double *to, const rastra_light *light) {
    const bool is_far = light->type == RASTRA_LIGHT_DIRECTIONAL, is_spot = light->type == RASTRA_LIGHT_SPOT;
    const vec3 place = is_far ? vec3_scale(light->direction, -1) : light->position;
    const double cutoff = is_spot ? light->cutoff : 180;
    to = put_color(to, light->ambient, 1);
    to = put_color(to, light->diffuse, 1);
    to = put_color(to, light->specular, 1);
    to = put_vector(to, place, !is_far);
    to = put_vector(to, vec3_normalize(vec3_add(vec3_normalize(place), (vec3){0, 0, 1})), 1);
    to = put_vector(to, vec3_normalize(light->direction), is_spot ? light->exponent : 0);
    to = put_numbers(to, (const double[]){cutoff, exact_cos(cutoff)}, 2);
    return put_numbers(to, light->attenuation, 3);
}

static void put_lights(const frame_quantities *shared, const rastra_material *material, quantity asked,
                       double *to) {
    rastra_light lights[OLD_LIGHTS];
    find_old_lights(shared, lights);
    for (const rastra_light *light = lights; light < lights + OLD_LIGHTS; light++) {
        if (asked == QUANTITY_LIGHT_SOURCES) {
            to = put_light_source(to, light);
            continue;
        }
        to = put_color(to, color_multiply(light->ambient, material->ambient), 1);
        to = put_color(to, color_multiply(light->diffuse, material->diffuse), material->opacity);
        to = put_color(to, color_multiply(light->specular, material->specular), 1);
    }
}

static void put_material(double *to, const rastra_material *material) {
    to = put_color(to, material->emission, 1);
    to = put_color(to, material->ambient, 1);
    to = put_color(to, material->diffuse, material->opacity);
    to = put_color(to, material->specular, 1);
    *to = material->shininess;
}

static void put_fog(double *to, rastra_fog fog) {
    if (fog.mode == RASTRA_FOG_NONE)
        fog = (rastra_fog){.end = 1e30f};
    to = put_color(to, fog.color, 1);
    put_numbers(to, (const double[]){fog.density, fog.start, fog.end, 1 / ((double)fog.end - fog.start)}, 4);
}

static void put_old_state(const frame_quantities *shared, const draw_item *item,
                          const uniform_binding *binding, double *to) {
    const rastra_settings *settings = shared->frame->settings;
    const rastra_material *front = item->key.material,
                          *material = binding->is_back && front->back ? front->back : front;
    const rastra_color ambient = color_multiply(settings->ambient, material->ambient),
                       glow = material->emission;
    switch (binding->quantity) {
    case QUANTITY_DEPTH_RANGE: put_numbers(to, (const double[]){0, 1, 1}, 3); break;
    case QUANTITY_LIGHT_MODEL: put_color(to, settings->ambient, 1); break;
    case QUANTITY_FOG: put_fog(to, settings->fog); break;
    case QUANTITY_NORMAL_SCALE: *to = vec3_length(matrix_column(item->model, 2)); break;
    case QUANTITY_POINT:
        put_numbers(to, (const double[]){max_float(item->width, 1), 0, MAX_STROKE_WIDTH, 1, 1, 0, 0}, 7);
        break;
    case QUANTITY_MATERIAL: put_material(to, material); break;
    case QUANTITY_SCENE_COLOR: put_color(to, color_add(glow, ambient), material->opacity); break;
    default: put_lights(shared, material, binding->quantity, to);
    }
}

/* Any scalar or vector takes as many of the four as it has room for. */
static void find_vector(const rastra_frame *frame, const draw_item *item, const uniform_binding *binding,
                        double v[4]) {
    const rastra_settings *settings = frame->settings;
    const rastra_map *map =
        binding->quantity == QUANTITY_TEXTURE_SIZE ? map_of_sampler(item, binding->sampler, 0) : NULL;
    switch (binding->quantity) {
    case QUANTITY_CAMERA_POSITION: put_vector(v, frame->camera.position, 1); break;
    case QUANTITY_TIME: v[0] = frame->time; break;
    case QUANTITY_RESOLUTION: put_vector(v, (vec3){settings->width, settings->height, 1}, 1); break;
    case QUANTITY_MOUSE:
        for (size_t i = 0; i < 4; i++)
            v[i] = (double)settings->mouse[i] * (i % 2 ? settings->height : settings->width);
        break;
    case QUANTITY_FRAME: v[0] = floor(frame->time * FRAMES_PER_SECOND + 0.5); break;
    case QUANTITY_FRAME_TIME: v[0] = 1.0 / FRAMES_PER_SECOND; break;
    case QUANTITY_FRAME_RATE: v[0] = FRAMES_PER_SECOND; break;
    case QUANTITY_DATE:
        put_vector(v, (vec3){2000, 0, 1}, frame->time);
        break; /* no picture depends on the clock */
    default:
        if (map)
            put_vector(v, (vec3){map->texture->width, map->texture->height, map->texture->depth}, 1);
    }
}

void fill_bound_uniforms(const frame_quantities *shared, const draw_item *item, double *values) {
    for (size_t i = 0; i < item->program->bindings.count; i++) {
        const uniform_binding *binding = &item->program->bindings.items[i];
        double *to = &values[binding->part.first], v[4] = {0};
        if (binding->quantity <= QUANTITY_VIEW_PROJECTION || binding->quantity == QUANTITY_IDENTITY) {
            put_matrix(shared, item, binding, to);
        } else if (binding->quantity > QUANTITY_IDENTITY) {
            put_old_state(shared, item, binding, to);
        } else {
            find_vector(shared->frame, item, binding, v);
            put_numbers(to, v, binding->part.type->size);
        }
    }
}
