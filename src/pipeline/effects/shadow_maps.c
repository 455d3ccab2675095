/* Renders what each light sees. The maps depend on the scene alone, never on the region. */
#include "base/exact_math.h"
#include "pipeline/effects/effects.h"
#include "pipeline/effects/shadow_casters.h"

enum { MIN_MAP_SIZE = 64, MAX_MAP_SIZE = 8192 };
/* What all maps together may hold: 128 MiB, or one cube at the size that was asked for if that is more. */
#define MOST_TEXELS 0x1p25
/* A view wider than this tangent wastes its texels on the rim, and a cube takes its place. */
#define WIDEST_TANGENT 2.0

/* Sets the camera's window round a box. False if a perspective one cannot see all of it well. */
static bool frame_box(rastra_camera *camera, box3 box) {
    const matrix aim = matrix_look_at(camera->position, camera->target, camera->up);
    box3 projected = box3_empty();
    for (int i = 0; i < 8; i++) {
        vec3 p =
            rastra_matrix_apply(&aim, (vec3){i & 1 ? box.max.x : box.min.x, i & 2 ? box.max.y : box.min.y,
                                             i & 4 ? box.max.z : box.min.z});
        if (camera->projection == RASTRA_FRUSTUM) {
            if (!(max_double(fabs(p.x), fabs(p.y)) < -p.z * WIDEST_TANGENT))
                return false;
            p = vec3_scale(p, camera->near_plane / -p.z);
        }
        projected = box3_include(projected, (vec3){p.x, p.y, 0});
    }
    const vec3 center = box3_center(projected);
    const double half = vec3_largest(box3_half_size(projected));
    camera->left = center.x - half;
    camera->right = center.x + half;
    camera->bottom = center.y - half;
    camera->top = center.y + half;
    return true;
}

static void look_along(rastra_camera *camera, vec3 direction, double fov) {
    camera->projection = RASTRA_PERSPECTIVE;
    camera->fov = fov;
    camera->target = vec3_madd(camera->position, direction, camera->far_plane);
    camera->up = fabs(direction.y) < 0.9 ? (vec3){0, 1, 0} : (vec3){0, 0, 1};
}

/* False if the light needs a cube, in which case the camera is ready for its faces. */
static bool fit_camera(box3 casters, const rastra_light *light, rastra_camera *camera) {
    const vec3 center = box3_center(casters), direction = vec3_normalize(light->direction);
    const double radius = vec3_length(box3_half_size(casters));
    if (light->type == RASTRA_LIGHT_DIRECTIONAL) {
        *camera = (rastra_camera){.projection = RASTRA_ORTHOGRAPHIC,
                                  .position = center,
                                  .target = vec3_madd(center, direction, radius),
                                  .up = vec3_perpendicular(direction),
                                  .near_plane = -1.01 * radius,
                                  .far_plane = 1.01 * radius};
        return frame_box(camera, casters);
    }
    const vec3 to_center = vec3_sub(center, light->position);
    const double reach = 1.01 * (vec3_length(to_center) + radius);
    *camera = (rastra_camera){.projection = RASTRA_FRUSTUM,
                              .position = light->position,
                              .target = center,
                              .up = vec3_perpendicular(to_center),
                              .near_plane = 1e-5 * reach,
                              .far_plane = reach};
    const bool framed = !vec3_is_zero(to_center) && frame_box(camera, casters);
    const double tangent =
        light->type == RASTRA_LIGHT_SPOT && light->cutoff < 90 ? exact_tan(light->cutoff) : INFINITY;
    if (tangent > (framed ? (camera->top - camera->bottom) / (2 * camera->near_plane) : WIDEST_TANGENT))
        return framed;
    look_along(camera, direction, 2 * light->cutoff);
    return true;
}

/* Many lights share the memory by having smaller maps. Each of them then matters less to the picture. */
static int affordable_size(pipeline *state, const pipeline_frame *input) {
    const double asked = clamp_int(input->frame.settings->shadow_size, MIN_MAP_SIZE, MAX_MAP_SIZE);
    const double most_texels = max_double(MOST_TEXELS, 6 * asked * asked);
    if (6 * (double)state->lighting.lights.count * asked * asked <= most_texels)
        return (int)asked;
    double faces = 0;
    for (size_t i = 0; i < state->lighting.lights.count; i++) {
        const rastra_light light =
            light_in_world(state->lighting.lights.items[i].source, &input->frame.camera);
        pipeline_frame lit = *input;
        rastra_camera camera;
        if (light.casts_shadow)
            faces += fit_camera(choose_casters(&state->casters, &light, &lit), &light, &camera) ? 1 : 6;
    }
    return (int)clamp_double(sqrt(most_texels / max_double(faces, 1)), MIN_MAP_SIZE, asked);
}

/* At softness 1 the filter reaches three texels of a map of 1024. A softer edge is a wider filter, and past
 * the widest, a coarser map. */
static void choose_resolution(shadow_map *map, double size, float softness) {
    const double radius = clamp_double(softness, 0, 32) * size * 3 / 1024;
    map->radius = (int)clamp_double(radius + 0.5, 1, MAX_FILTER_RADIUS);
    map->size =
        max_int(MIN_MAP_SIZE, (int)(radius > MAX_FILTER_RADIUS ? size * MAX_FILTER_RADIUS / radius : size));
}

static bool render_map(pipeline *state, const pipeline_frame *input, const camera_view *eye, int size,
                       eye_light *light) {
    static const vec3 faces[6] = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
    shadow_map *map = &light->shadow;
    const rastra_light in_world = light_in_world(light->source, &input->frame.camera);
    pipeline_frame lit = *input;
    const box3 casters = choose_casters(&state->casters, &in_world, &lit);
    rastra_camera camera;
    map->cube = !fit_camera(casters, &in_world, &camera);
    choose_resolution(map, size, input->frame.settings->shadow_softness);
    camera.zoom = 1 - 2.0 * (map->radius + 2) / map->size; /* a rim for the filter to read */
    const size_t texels = (size_t)map->size * (size_t)map->size;
    const size_t first = state->shadow_depths.count;
    const size_t count = map->cube ? 6 : 1;
    if (!ARRAY_RESIZE(&state->shadow_depths, first + count * texels))
        return false;

    camera_view view;
    for (size_t face = 0; face < count; face++) {
        if (map->cube)
            look_along(&camera, faces[face], 90);
        view = view_of_camera(&camera, map->size, map->size);
        if (!render_depth(state, &lit, &view, SELECT_MODELS,
                          state->shadow_depths.items + first + face * texels))
            return false;
    }
    /* A tent of radius 4 averages a dither that repeats every 4 texels exactly. */
    if (state->items.has_glass || state->items.has_partial_opacity)
        map->radius = max_int(map->radius, 4);

    /* A cube's last face looks down -Z with +Y up, so its axes are the world's. */
    const matrix eye_to_world = matrix_inverse(&eye->world_to_eye);
    const matrix from_eye = matrix_compose(&view.world_to_eye, &eye_to_world);
    map->from_eye = transform_from_matrix(&from_eye);
    map->perspective = view.perspective;
    for (int axis = 0; axis < 2; axis++) {
        map->scale[axis] = view.scale[axis] / SUBPIXELS;
        map->shift[axis] = view.shift[axis] / SUBPIXELS + (float)map->size / 2;
    }
    return true;
}

bool render_shadow_maps(pipeline *state, const pipeline_frame *input, const camera_view *view) {
    if (box3_is_empty(input->bounds) || !(vec3_largest(box3_half_size(input->bounds)) > 0))
        return true;
    if (!measure_casters(&state->casters, input))
        return false;

    state->shadow_depths.count = 0;
    const int size = affordable_size(state, input);
    eye_light *lights = state->lighting.lights.items;
    for (size_t i = 0; i < state->lighting.lights.count; i++) {
        const bool culls = !(input->shortcuts_off & SHORTCUT_LIGHT_CULLING);
        const bool matters = lights[i].source->casts_shadow && (!culls || reaches_view(&lights[i], view));
        if (matters && !render_map(state, input, view, size, &lights[i]))
            return false;
    }
    /* Only now has the array stopped moving. */
    for (size_t i = 0, first = 0; i < state->lighting.lights.count; i++) {
        shadow_map *map = &lights[i].shadow;
        if (map->size)
            map->depths = state->shadow_depths.items + first;
        first += (size_t)map->size * (size_t)map->size * (map->cube ? 6 : 1);
    }
    return true;
}
