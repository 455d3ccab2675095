/* Cameras, by section 3.10, and KHR_lights_punctual. */
#include "formats/gltf/reader.h"

#include <float.h>

#define DEGREES (180 / PI)

/* The picture's proportions win over the camera's, and its height is kept. A camera that makes no sense is
 * refused only if it is used. */
static rastra_camera read_lens(document *doc, const json_t *json) {
    const json_t *orthographic = get_object(doc, json, "orthographic"),
                 *perspective = get_object(doc, json, "perspective");
    const bool flat =
        orthographic && (!perspective || !strcmp(get_text(doc, json, "type", ""), "orthographic"));
    const json_t *values = flat ? orthographic : perspective;
    rastra_camera lens = {.near_plane = get_number(doc, values, "znear", 0),
                          .far_plane = get_number(doc, values, "zfar", 0)};
    if (!flat) {
        lens.fov = get_number(doc, values, "yfov", 0) * DEGREES;
        return lens;
    }
    lens.projection = RASTRA_ORTHOGRAPHIC;
    lens.window_follows_image = true;
    lens.top = fabs(get_number(doc, values, "ymag", 1));
    lens.bottom = -lens.top;
    if (lens.near_plane == 0)
        lens.near_plane = DBL_MIN; /* 0 would have it fitted */
    return lens;
}

/* An illuminance of E lux makes a white matt surface E / pi nits bright, and that is what a light's colour
 * means here. A candela gives one lux at a metre. */
void set_light_values(rastra_light *light, const light_values *values) {
    float scaled[3];
    for (size_t i = 0; i < 3; i++)
        scaled[i] = (float)clamp_double(values->color[i] * values->intensity / PI, 0, 1e12);
    light->diffuse = light->specular = (rastra_color){scaled[0], scaled[1], scaled[2]};
    if (light->type == RASTRA_LIGHT_DIRECTIONAL)
        return;

    light->attenuation[0] = 0;
    light->attenuation[2] = 1;
    light->range = max_double(values->range, 0);
    if (light->type == RASTRA_LIGHT_SPOT) {
        light->cutoff = clamp_double(values->outer_angle * DEGREES, 0, 180);
        light->penumbra = clamp_double(light->cutoff - values->inner_angle * DEGREES, 0, 180);
    }
}

static rastra_light read_light(document *doc, const json_t *json) {
    const json_t *cone = get_object(doc, json, "spot");
    light_values values = {{1, 1, 1},
                           get_number(doc, json, "intensity", 1),
                           get_number(doc, json, "range", 0),
                           get_number(doc, cone, "innerConeAngle", 0),
                           get_number(doc, cone, "outerConeAngle", PI / 4)};
    get_numbers(doc, json, "color", 3, values.color);

    rastra_light light =
        rastra_light_default((rastra_light_type)get_choice(doc, json, "type", "point|directional|spot", -1));
    set_light_values(&light, &values);
    return light;
}

/* A camera is at the first node that has it. At any further node of the scene it is listed again, after all
 * the others. */
static void place_camera(gltf_reader *reader, size_t number, uint32_t node) {
    rig *model = reader->model;
    rig_camera again = model->cameras.items[number];
    if (again.node == NONE) {
        model->cameras.items[number].node = node;
    } else if (reader->nodes[reader->node_order.items[node]].shown) {
        again.node = node;
        again.name = keep_name(reader, item_of(reader->all.nodes, reader->node_order.items[node]));
        had_memory(reader->doc, ARRAY_PUSH(&model->cameras, again));
    }
}

bool read_cameras_and_lights(gltf_reader *reader) {
    document *doc = reader->doc;
    rig *model = reader->model;
    for (size_t i = 0; i < json_array_size(reader->all.cameras); i++) {
        const json_t *json = item_of(reader->all.cameras, i);
        const rig_camera camera = {keep_name(reader, json), NONE, (uint32_t)i, read_lens(doc, json)};
        if (!had_memory(doc, ARRAY_PUSH(&model->cameras, camera)))
            return false;
    }
    for (uint32_t i = 0; i < reader->node_order.count && !doc->failed; i++) {
        const json_t *node = item_of(reader->all.nodes, reader->node_order.items[i]);
        const size_t camera = get_index(doc, node, "camera", reader->all.cameras);
        if (camera != NOT_FOUND)
            place_camera(reader, camera, i);
        const size_t number =
            get_index(doc, get_extension(doc, node, "KHR_lights_punctual"), "light", reader->all.lights);
        if (number == NOT_FOUND || !reader->nodes[reader->node_order.items[i]].shown)
            continue;
        const json_t *json = item_of(reader->all.lights, number);
        const rig_light light = {keep_name(reader, json), i, (uint32_t)number, read_light(doc, json)};
        had_memory(doc, ARRAY_PUSH(&model->lights, light));
    }
    return !doc->failed;
}
