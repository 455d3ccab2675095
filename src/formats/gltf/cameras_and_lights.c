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
static rastra_light read_light(document *doc, const json_t *json) {
    rastra_light light =
        rastra_light_default((rastra_light_type)get_choice(doc, json, "type", "point|directional|spot", -1));
    double color[3] = {1, 1, 1};
    get_numbers(doc, json, "color", 3, color);
    float scaled[3];
    for (size_t i = 0; i < 3; i++)
        scaled[i] = (float)clamp_double(color[i] * get_number(doc, json, "intensity", 1) / PI, 0, 1e12);
    light.diffuse = light.specular = (rastra_color){scaled[0], scaled[1], scaled[2]};
    if (light.type == RASTRA_LIGHT_DIRECTIONAL)
        return light;
    light.attenuation[0] = 0;
    light.attenuation[2] = 1;
    light.range = max_double(get_number(doc, json, "range", 0), 0);
    if (light.type == RASTRA_LIGHT_SPOT) {
        const json_t *cone = get_object(doc, json, "spot");
        light.cutoff = clamp_double(get_number(doc, cone, "outerConeAngle", PI / 4) * DEGREES, 0, 180);
        light.penumbra =
            clamp_double(light.cutoff - get_number(doc, cone, "innerConeAngle", 0) * DEGREES, 0, 180);
    }
    return light;
}

bool read_cameras_and_lights(gltf_reader *reader) {
    document *doc = reader->doc;
    rig *model = reader->model;
    for (size_t i = 0; i < json_array_size(reader->all.cameras); i++) {
        const json_t *json = item_of(reader->all.cameras, i);
        const rig_camera camera = {keep_name(reader, json), NONE, read_lens(doc, json)};
        if (!had_memory(doc, ARRAY_PUSH(&model->cameras, camera)))
            return false;
    }
    /* The scene's nodes come first, so a camera is at the first of those that has it. */
    for (uint32_t i = 0; i < reader->node_order.count && !doc->failed; i++) {
        const json_t *node = item_of(reader->all.nodes, reader->node_order.items[i]);
        const size_t camera = get_index(doc, node, "camera", reader->all.cameras);
        if (camera != NOT_FOUND && model->cameras.items[camera].node == NONE)
            model->cameras.items[camera].node = i;
        const size_t number =
            get_index(doc, get_extension(doc, node, "KHR_lights_punctual"), "light", reader->all.lights);
        if (number == NOT_FOUND || !reader->nodes[reader->node_order.items[i]].shown)
            continue;
        const json_t *json = item_of(reader->all.lights, number);
        const rig_light light = {keep_name(reader, json), i, read_light(doc, json)};
        had_memory(doc, ARRAY_PUSH(&model->lights, light));
    }
    return !doc->failed;
}
