#include "scene/guides.h"

#include "image/image.h"
#include "pipeline/shading/lights.h"
#include "scene/framing.h"

/* In radii of the scene. */
#define GROUND_REACH 8
#define MARKER_SHARE_OF_HEIGHT 0.014
enum { GRID_STEPS = 10 };

static double radius_of(box3 bounds) {
    return box3_is_empty(bounds) ? 0 : vec3_length(box3_half_size(bounds));
}

/* A directional light has no place, so its marker stands just outside the scene. */
static vec3 marker_place(const rastra_light *light, const rastra_camera *camera, box3 drawn) {
    const rastra_light moved = light_in_world(light, camera);
    if (light->type != RASTRA_LIGHT_DIRECTIONAL || box3_is_empty(drawn))
        return moved.position;
    return vec3_madd(box3_center(drawn), vec3_normalize(moved.direction), -0.75 * radius_of(drawn));
}

box3 bounds_with_guides(const rastra_frame *frame, const rastra_camera *camera, box3 drawn) {
    const rastra_settings *settings = frame->settings;
    box3 all = drawn;
    for (size_t i = 0; i < frame->light_count; i++)
        if (frame->lights[i].marker)
            all = box3_include(all, marker_place(&frame->lights[i], camera, drawn));
    const bool wide = settings->ground || settings->grid || settings->axes;
    const bool marked = memcmp((const char *)&all, (const char *)&drawn, sizeof all) != 0;
    if (box3_is_empty(all) || !(wide || marked))
        return all;
    const vec3 room = vec3_scale((vec3){1, 1, 1}, (wide ? 1.5 * GROUND_REACH : 0.25) * radius_of(all));
    return (box3){vec3_sub(all.min, room), vec3_add(all.max, room)};
}

static rastra_mesh *create_grid(void) {
    float ends[2 * GRID_STEPS + 1][12];
    for (int i = 0; i <= 2 * GRID_STEPS; i++) {
        const float at = (float)(i - GRID_STEPS);
        memcpy(ends[i],
               (const float[]){at, 0, -GRID_STEPS, at, 0, GRID_STEPS, -GRID_STEPS, 0, at, GRID_STEPS, 0, at},
               sizeof ends[i]);
    }
    return rastra_mesh_create(&(rastra_mesh_desc){.primitive = RASTRA_LINES,
                                                  .vertex_count = 4 * COUNT_OF(ends),
                                                  .positions = ends[0]},
                              NULL);
}

rastra_color axis_color(int axis) {
    return (const rastra_color[]){{0.95f, 0.3f, 0.3f}, {0.4f, 0.85f, 0.3f}, {0.3f, 0.5f, 1}}[axis];
}

static rastra_mesh *create_axes(void) {
    static const float ends[] = {0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1};
    float colors[6][4];
    for (int i = 0; i < 6; i++)
        memcpy(colors[i], (const float[]){axis_color(i / 2).r, axis_color(i / 2).g, axis_color(i / 2).b, 1},
               sizeof colors[i]);
    return rastra_mesh_create(
        &(rastra_mesh_desc){
            .primitive = RASTRA_LINES, .vertex_count = 6, .positions = ends, .colors = (const float *)colors},
        NULL);
}

static const rastra_mesh *shape_of(guides *kept, guide_shape which) {
    rastra_mesh **shape = &kept->shapes[which];
    if (*shape)
        return *shape;
    if (which == GUIDE_PLANE)
        *shape = rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_PLANE}, NULL);
    else if (which == GUIDE_BALL)
        *shape = rastra_mesh_shape(
            &(rastra_shape_desc){.shape = RASTRA_SHAPE_SPHERE, .slices = 20, .stacks = 10}, NULL);
    else
        *shape = which == GUIDE_GRID ? create_grid() : create_axes();
    return *shape;
}

/* Takes +Y to `up`. */
static matrix standing_at(vec3 place, vec3 up, double size) {
    const vec3 y = vec3_scale(up, size), z = vec3_scale(front_for(up), size), x = vec3_cross(up, z);
    return matrix_from_rows((vec3){x.x, y.x, z.x}, (vec3){x.y, y.y, z.y}, (vec3){x.z, y.z, z.z}, place);
}

/* The arrays have room. */
static bool add_guide(guides *kept, guide_shape which, matrix placement, rastra_color color,
                      float line_width) {
    rastra_material *material = &kept->materials.items[kept->draws.count];
    *material = rastra_material_default();
    material->diffuse = color;
    kept->draws.items[kept->draws.count++] = (rastra_draw){
        .mesh = shape_of(kept, which),
        .matrix = placement,
        .style = {.material = material, .shading = RASTRA_SHADING_UNLIT, .line_width = line_width}};
    return kept->shapes[which];
}

static bool add_marker(guides *kept, const pipeline_frame *input, const rastra_light *light) {
    const rastra_camera *camera = &input->frame.camera;
    const vec3 place = marker_place(light, camera, input->bounds);
    const window bounds = camera_window(camera, 1, 1);
    const double size =
        MARKER_SHARE_OF_HEIGHT * (bounds.top - bounds.bottom) *
        (camera->projection == RASTRA_ORTHOGRAPHIC ? 1 : rastra_camera_project(camera, 1, 1, place).z);
    const float brightest = color_largest(light->diffuse);
    return !(size > 0) ||
           add_guide(
               kept, GUIDE_BALL, standing_at(place, (vec3){0, 1, 0}, size),
               light->enabled && brightest > 0 ? color_scale(light->diffuse, 1 / brightest) : grey(0.35f), 0);
}

double round_step(double least) {
    double step = 1;
    while (step > least)
        step /= 10;
    while (10 * step < least)
        step *= 10;
    return step * (2 * step >= least ? 2 : 5 * step >= least ? 5 : 10);
}

/* A light of the world may cast a long shadow. Without one, the ground need only hold the contact shadow, and
 * the ambient occlusion, which reaches twice its radius. */
static double ground_reach(const rastra_frame *frame, vec3 center, double radius) {
    for (size_t i = 0; i < frame->light_count; i++)
        if (frame->lights[i].space == RASTRA_SPACE_WORLD)
            return GROUND_REACH * radius;
    const rastra_settings *settings = frame->settings;
    const camera_view view = view_of_camera(&frame->camera, settings->width, settings->height);
    const double farthest =
        vec3_length(vec3_sub(center, frame->camera.position)) + CONTACT_SHADOW_REACH * radius;
    const double pixel = (view.perspective ? farthest : 1 / view.unit) * SUBPIXELS / fabsf(view.scale[0]);
    const double pixels = (double)settings->occlusion_radius * min_int(settings->width, settings->height);
    const double occluded = settings->occlusion ? radius + 2 * max_double(pixels, 4) * pixel : 0;
    return clamp_double(occluded, CONTACT_SHADOW_REACH * radius, GROUND_REACH * radius);
}

static bool add_floor(guides *kept, pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    const double radius = radius_of(input->bounds);
    const vec3 up = camera_up(&input->frame.camera), center = box3_center(input->bounds);
    if (!(radius > 0))
        return true;
    double drop = frame_support(&input->frame, VISIBLE_VERTICES, center, vec3_scale(up, -1));
    if (!isfinite(drop))
        drop = frame_support(&input->frame, ALL_VERTICES, center, vec3_scale(up, -1));
    const vec3 under = vec3_madd(center, up, -drop - 1e-4 * radius);
    const rastra_color behind = settings->background;
    const float shift = behind.r + behind.g + behind.b > 1.5f ? -0.22f : 0.16f;
    if (settings->ground) {
        kept->ground =
            (rastra_draw){.mesh = shape_of(kept, GUIDE_PLANE),
                          .matrix = standing_at(under, up, ground_reach(&input->frame, center, radius)),
                          .style.cull = RASTRA_CULL_BACK};
        input->ground = &kept->ground;
    }
    /* The axes start at the origin, unless that is far away. */
    const vec3 origin = vec3_length(center) < 4 * radius ? (vec3){0, 0, 0} : under;
    kept->axes_origin = origin;
    kept->axes_length = radius;
    kept->grid_step = round_step(radius / GRID_STEPS);
    return (!settings->ground || kept->ground.mesh) &&
           (!settings->grid ||
            add_guide(kept, GUIDE_GRID, standing_at(under, up, kept->grid_step),
                      (rastra_color){behind.r + shift, behind.g + shift, behind.b + shift}, 1)) &&
           (!settings->axes ||
            add_guide(kept, GUIDE_AXES, standing_at(origin, (vec3){0, 1, 0}, radius), grey(1), 2));
}

bool guides_prepare(guides *kept, pipeline_frame *input) {
    const rastra_frame *frame = &input->frame;
    const size_t most = frame->light_count + 2;
    kept->draws.count = 0;
    kept->grid_step = kept->axes_length = 0;
    bool ok = ARRAY_RESERVE(&kept->draws, most) && ARRAY_RESERVE(&kept->materials, most);
    if (frame->settings->ground || frame->settings->grid || frame->settings->axes)
        ok = ok && add_floor(kept, input);
    for (size_t i = 0; ok && i < frame->light_count; i++)
        ok = !frame->lights[i].marker || add_marker(kept, input, &frame->lights[i]);
    input->guides = kept->draws.items;
    input->guide_count = kept->draws.count;
    return ok;
}

void guides_free(guides *kept) {
    for (guide_shape which = 0; which < GUIDE_SHAPES; which++)
        rastra_mesh_free(kept->shapes[which]);
    free(kept->draws.items);
    free(kept->materials.items);
}
