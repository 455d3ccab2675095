#include "scene/flatten.h"

#include "pipeline/pipeline.h"
#include "platform/float_environment.h"

enum { NODES_PER_JOB = 1024 };

static matrix local_matrix(const rastra_object *object) {
    matrix m =
        object->angle != 0 ? rastra_matrix_rotation(object->angle, object->axis) : rastra_matrix_identity();
    const double translate[3] = {object->translate.x, object->translate.y, object->translate.z};
    for (int row = 0; row < 3; row++) {
        m.m[row][0] *= object->scale.x;
        m.m[row][1] *= object->scale.y;
        m.m[row][2] *= object->scale.z;
        m.m[row][3] = translate[row];
    }
    return object->matrix ? matrix_compose(&m, object->matrix) : m;
}

rastra_matrix rastra_object_matrix(const rastra_object *object) {
    WITH_DEFAULT_FLOATS;
    const node *place = node_of(object);
    matrix to_world = local_matrix(object);
    for (const node *above = place ? place->parent : NULL; above; above = above->parent) {
        const matrix outer = local_matrix(&above->object);
        to_world = matrix_compose(&outer, &to_world);
    }
    return to_world;
}

static void place_node(rastra_draw *draws, const node *each) {
    rastra_draw *draw = &draws[each->number];
    *draw = (rastra_draw){
        .mesh = each->object.mesh, .matrix = local_matrix(&each->object), .style = each->object.style};
    if (!each->parent)
        return;
    const rastra_draw *outer = &draws[each->parent->number];
    draw->matrix = matrix_compose(&outer->matrix, &draw->matrix);
    draw->style = inherit_style(draw->style, &outer->style);
}

typedef struct placing {
    const rastra_scene *scene;
    rastra_draw *draws;
} placing;

static void place_leaves(void *context, range nodes, size_t worker) {
    (void)worker;
    const placing *work = context;
    for (size_t i = nodes.begin; i < nodes.end; i++)
        if (!work->scene->nodes.items[i]->has_children)
            place_node(work->draws, work->scene->nodes.items[i]);
}

static rastra_light place_light(const rastra_light *light) {
    rastra_light placed = *light;
    if (light->parent) {
        const matrix to_world = rastra_object_matrix(light->parent);
        placed.position = rastra_matrix_apply(&to_world, light->position);
        placed.direction = matrix_apply_direction(&to_world, light->direction);
    }
    return placed;
}

bool flatten_scene(flat_scene *into, const rastra_scene *scene, const rastra_render_options *options,
                   pool *workers, rastra_frame *frame) {
    const rastra_render_options asked = options ? *options : (rastra_render_options){0};
    if (!ARRAY_RESIZE(&into->draws, scene->nodes.count) || !ARRAY_RESIZE(&into->lights, scene->lights.count))
        return false;
    for (size_t i = 0; i < scene->groups.count; i++)
        place_node(into->draws.items, scene->groups.items[i]);
    pool_run_ranges(workers, scene->nodes.count, NODES_PER_JOB, place_leaves,
                    &(placing){scene, into->draws.items});
    for (size_t i = 0; i < scene->lights.count; i++)
        into->lights.items[i] = place_light(scene->lights.items[i]);

    into->settings = asked.settings ? *asked.settings : scene->settings;
    if (asked.width)
        into->settings.width = asked.width;
    if (asked.height)
        into->settings.height = asked.height;
    if (asked.samples)
        into->settings.samples = asked.samples;
    *frame = (rastra_frame){.settings = &into->settings,
                            .camera = asked.camera ? *asked.camera : scene->camera,
                            .lights = into->lights.items,
                            .light_count = into->lights.count,
                            .draws = into->draws.items,
                            .draw_count = into->draws.count,
                            .time = scene->time,
                            .region = asked.region,
                            .kept_planes = asked.kept_planes};
    return true;
}

void flat_scene_free(flat_scene *flat) {
    free(flat->draws.items);
    free(flat->lights.items);
}
