/* Animations: section 3.11. */
#include "base/invariant.h"
#include "formats/gltf/accessors.h"
#include "formats/io/words.h"

#include <stdio.h>

/* What a channel's target says, by itself or through KHR_animation_pointer. */
typedef struct channel_target {
    size_t node;        /* NOT_FOUND if it is none */
    int path;           /* a channel_path, or -1 */
    size_t only_weight; /* NOT_FOUND for all of them */
    const char *pointer;
} channel_target;

static channel_target read_target(gltf_reader *reader, const json_t *target) {
    static const char paths[] = "translation|rotation|scale|weights|extensions/khr_node_visibility/visible";
    document *doc = reader->doc;
    const char *pointer = get_text(doc, get_extension(doc, target, "KHR_animation_pointer"), "pointer", "");
    if (!*pointer)
        return (channel_target){get_index(doc, target, "node", reader->all.nodes),
                                word_number(get_text(doc, target, "path", ""), paths), NOT_FOUND, ""};

    const char *rest = pointer;
    const size_t node = take_pointer_index(&rest, "/nodes/", reader->all.nodes);
    if (!strncmp(rest, "weights/", 8))
        return (channel_target){node, PATH_WEIGHTS, (uint16_t)strtoul(rest + 8, NULL, 10), pointer};
    return (channel_target){node, word_number(rest, paths), NOT_FOUND, pointer};
}

/* A fault is left for the reading of the clip to report. */
bool find_animated(gltf_reader *reader) {
    document *doc = reader->doc;
    if (doc->failed)
        return false;

    for (size_t i = 0; i < json_array_size(reader->all.animations); i++) {
        const json_t *channels = json_object_get(item_of(reader->all.animations, i), "channels");
        for (size_t k = 0; k < json_array_size(channels); k++) {
            const channel_target target =
                read_target(reader, json_object_get(item_of(channels, k), "target"));
            if (doc->failed || target.node == NOT_FOUND)
                continue;
            reader->nodes[target.node].has_moving_weights |= target.path == PATH_WEIGHTS;
            reader->nodes[target.node].has_moving_visibility |= target.path == PATH_VISIBILITY;
        }
        doc->failed = false;
    }
    return true;
}

/* In the rig's storage. NULL if it fails. */
static const gltf_keys *keep_keys(gltf_reader *reader, const json_t *sampler, const char *key,
                                  const accessor *from) {
    gltf_keys *kept = &reader->keys[get_index(reader->doc, sampler, key, reader->all.accessors)];
    if (kept->values)
        return kept;

    const size_t floats = from->count * from->width;
    float *values = read_floats(reader, from, (selection){.count = from->count}, from->width, 0);
    float *copy = values ? arena_allocate(&reader->model->storage, floats * sizeof *copy) : NULL;
    kept->never_fall = true;
    for (size_t i = 0; copy && i < floats && !reader->doc->failed; i++) {
        copy[i] = values[i];
        kept->never_fall &= !i || values[i] >= values[i - 1];
        if (!isfinite(values[i]))
            fail_value(reader->doc, from->json, NULL, "element %zu is not a finite number", i / from->width);
    }
    free(values);
    kept->values = had_memory(reader->doc, copy) ? copy : NULL;
    return kept->values ? kept : NULL;
}

static bool read_keys(gltf_reader *reader, const json_t *sampler, const accessor *times, channel *to) {
    document *doc = reader->doc;
    const size_t element_width = to->path == PATH_WEIGHTS ? 1 : to->width;
    to->between_keys = (interpolation)get_choice(doc, sampler, "interpolation", "linear|step|cubicspline", 0);
    to->key_count = times->count;
    const gltf_keys *instants = doc->failed ? NULL : keep_keys(reader, sampler, "input", times);
    if (!instants)
        return false;
    if (!instants->never_fall)
        return fail_value(doc, sampler, "input", "the times must rise");
    to->times = instants->values;
    if (!to->width)
        return true;

    accessor values;
    if (!open_accessor(reader, sampler, "output", element_width, element_width, &values))
        return false;
    const uint64_t needed = (uint64_t)to->key_count * (to->between_keys == INTERPOLATE_CUBIC ? 3 : 1) *
                            (to->width / element_width);
    if (values.count < needed)
        return fail_value(doc, values.json, "count", "there are %zu elements, where %llu are needed",
                          values.count, (unsigned long long)needed);
    const gltf_keys *outputs = keep_keys(reader, sampler, "output", &values);
    to->values = outputs ? outputs->values : NULL;
    return outputs;
}

static channel aim_at_node(const gltf_reader *reader, channel_target target) {
    channel aimed = {
        .node = reader->nodes[target.node].number, .path = (channel_path)target.path, .width = 1};
    if (target.path <= PATH_SCALE)
        aimed.width = target.path == PATH_ROTATION ? 4 : 3;
    else if (target.only_weight != NOT_FOUND)
        aimed.first = target.only_weight;
    else if (target.path == PATH_WEIGHTS)
        aimed.width = reader->model->nodes.items[aimed.node].weight_count;
    return aimed;
}

/* A channel that moves nothing still counts for the length. */
static bool read_channel(gltf_reader *reader, const json_t *json, const json_t *samplers, clip *to) {
    document *doc = reader->doc;
    const json_t *target_json = get_object(doc, json, "target");
    const json_t *sampler = item_of(samplers, require_index(doc, json, "sampler", samplers));
    const channel_target target = read_target(reader, target_json);
    accessor times;
    if (doc->failed || !open_accessor(reader, sampler, "input", 1, 1, &times))
        return false;

    const bool is_of_node = target.node != NOT_FOUND && target.path >= 0;
    if (!times.count || !(is_of_node || *target.pointer))
        return true;
    channel made = is_of_node ? aim_at_node(reader, target) : (channel){.path = PATH_PROPERTY};
    if ((!is_of_node && !aim_at_property(reader, target_json, target.pointer, &made)) ||
        !read_keys(reader, sampler, &times, &made))
        return false;
    INVARIANT(made.times);
    to->duration = max_double(made.times[made.key_count - 1], to->duration);
    return !made.width || had_memory(doc, ARRAY_PUSH(&to->channels, made));
}

/* The rest of the model does not need it, so it keeps its number and moves nothing. */
static bool forgive_clip(gltf_reader *reader, size_t number) {
    rastra_error *error = reader->load->error;
    const size_t length = strlen(error->message);
    if (error->status != RASTRA_ERROR_FORMAT || reader->load->options.strict)
        return false;

    snprintf(error->message + length, sizeof error->message - length, "; animation %zu is left out", number);
    reader->model->clips.items[number].channels.count = 0;
    reader->doc->failed = !loader_forgive(reader->load);
    return !reader->doc->failed;
}

bool read_animations(gltf_reader *reader) {
    document *doc = reader->doc;
    for (size_t i = 0; i < json_array_size(reader->all.animations); i++) {
        const json_t *json = item_of(reader->all.animations, i);
        const clip empty = {.name = keep_name(reader, json)};
        if (!had_memory(doc, ARRAY_PUSH(&reader->model->clips, empty)))
            return false;

        const json_t *channels = get_objects(doc, json, "channels"),
                     *samplers = get_objects(doc, json, "samplers");
        for (size_t k = 0; !doc->failed && k < json_array_size(channels); k++)
            read_channel(reader, item_of(channels, k), samplers, &reader->model->clips.items[i]);
        if (doc->failed && !forgive_clip(reader, i))
            return false;
    }
    return true;
}
