/* Animations: section 3.11. */
#include "formats/gltf/accessors.h"
#include "formats/io/words.h"

/* In the rig's storage. */
static const float *keep_values(gltf_reader *reader, const accessor *from, size_t count) {
    const size_t floats = count * from->width;
    float *values = read_floats(reader, from, (selection){.count = count}, from->width, 0);
    float *kept = values ? arena_allocate(&reader->model->storage, floats * sizeof *kept) : NULL;
    for (size_t i = 0; kept && i < floats; i++) {
        kept[i] = values[i];
        if (!isfinite(values[i]))
            fail_value(reader->doc, from->json, NULL, "element %zu is not a finite number", i / from->width);
    }
    free(values);
    return had_memory(reader->doc, kept) ? kept : NULL;
}

static bool read_keys(gltf_reader *reader, const json_t *sampler, const accessor *times, channel *to) {
    document *doc = reader->doc;
    const size_t element_width = to->path == PATH_WEIGHTS ? 1 : to->width;
    to->between_keys = (interpolation)get_choice(doc, sampler, "interpolation", "linear|step|cubicspline", 0);
    to->key_count = times->count;
    accessor values;
    if (!open_accessor(reader, sampler, "output", element_width, element_width, &values) ||
        !claim(reader, sampler, to->key_count, to->width))
        return false;
    const size_t each_key = (to->between_keys == INTERPOLATE_CUBIC ? 3 : 1) * (to->width / element_width);
    to->times = keep_values(reader, times, to->key_count);
    to->values = keep_values(reader, &values, to->key_count * each_key);
    for (size_t i = 1; to->times && i < to->key_count; i++)
        if (to->times[i] < to->times[i - 1])
            return fail_value(doc, sampler, "input", "the times must rise, but key %zu comes before key %zu",
                              i, i - 1);
    return !doc->failed;
}

/* A channel that moves nothing still counts for the length. One whose target an extension names is left to
 * the warning about that extension. */
static bool read_channel(gltf_reader *reader, const json_t *json, const json_t *samplers, clip *to) {
    document *doc = reader->doc;
    const json_t *target = get_object(doc, json, "target");
    const json_t *sampler = item_of(samplers, require_index(doc, json, "sampler", samplers));
    const size_t node = get_index(doc, target, "node", reader->all.nodes);
    const int path = word_number(get_text(doc, target, "path", ""), "translation|rotation|scale|weights");
    accessor times;
    if (doc->failed || !open_accessor(reader, sampler, "input", 1, 1, &times))
        return false;
    if (node == NOT_FOUND || path < 0 || !times.count)
        return true;
    channel made = {.node = reader->nodes[node].number, .path = (channel_path)path};
    made.width = path == PATH_WEIGHTS    ? reader->model->nodes.items[made.node].weight_count
                 : path == PATH_ROTATION ? 4
                                         : 3;
    if (!read_keys(reader, sampler, &times, &made) || !made.times)
        return false;
    to->duration = max_double(made.times[made.key_count - 1], to->duration);
    return !made.width || had_memory(doc, ARRAY_PUSH(&to->channels, made));
}

bool read_animations(gltf_reader *reader) {
    document *doc = reader->doc;
    for (size_t i = 0; i < json_array_size(reader->all.animations) && !doc->failed; i++) {
        const json_t *json = item_of(reader->all.animations, i);
        const json_t *channels = get_objects(doc, json, "channels"),
                     *samplers = get_objects(doc, json, "samplers");
        const clip empty = {.name = keep_name(reader, json)};
        bool ok = had_memory(doc, ARRAY_PUSH(&reader->model->clips, empty));
        for (size_t k = 0; ok && k < json_array_size(channels); k++)
            ok = read_channel(reader, item_of(channels, k), samplers, &reader->model->clips.items[i]);
    }
    return !doc->failed;
}
