/* The values of a scene file, fixed or animated, and the mappings that a table of keys describes. */
#include "formats/io/words.h"
#include "formats/scene/reader.h"
#include "image/image.h"

bool blame_node(scene_reader *reader, const tree *at) {
    const rastra_error cause = *reader->load->error;
    return FAIL_AT(reader->load->error, cause.status, reader->in->name, at->line, "%s", cause.message);
}

bool expect_list(scene_reader *reader, const tree *from, const char *what) {
    return from->kind == TREE_LIST || FAIL_NODE(reader, from, "'%s' needs a list", what);
}

bool open_named_file(scene_reader *reader, const tree *name, file_path *found, input *opened) {
    *opened = (input){0};
    if (!*name->text)
        return FAIL_NODE(reader, name, "the name of a file is needed here");
    return find_side_file(reader->load, reader->in->name, name->line, name->text, SEARCH_AS_NAMED, found) &&
           input_open(opened, reader->load, found->text);
}

static bool is_number(const tree *from, double *value) {
    const char *text = from->text;
    return parse_number(&text, ',', value) && !*text && isfinite(*value);
}

bool read_fixed_number(scene_reader *reader, const tree *from, const char *what, double low, double high,
                       double *value) {
    if (!from)
        return true;
    if (!is_number(from, value))
        return *from->text ? FAIL_NODE(reader, from, "'%s' needs a number, not '%.60s'", what, from->text)
                           : FAIL_NODE(reader, from, "'%s' needs a number", what);
    if (*value >= low && *value <= high)
        return true;
    char bound[NUMBER_TEXT_SIZE];
    format_number(*value < low ? low : high, false, bound);
    return FAIL_NODE(reader, from, "'%s' must be at %s %s, not %.60s", what, *value < low ? "least" : "most",
                     bound, from->text);
}

bool read_numbers(scene_reader *reader, const tree *from, const char *what, size_t least, size_t most,
                  double *values) {
    if (!from)
        return true;
    if (from->kind != TREE_LIST || from->count < least || from->count > most)
        return least == most
                   ? FAIL_NODE(reader, from, "'%s' needs a list of %zu numbers", what, most)
                   : FAIL_NODE(reader, from, "'%s' needs a list of %zu or %zu numbers", what, least, most);
    for (size_t i = 0; i < from->count; i++)
        if (!read_fixed_number(reader, from->items[i], what, -1e300, 1e300, &values[i]))
            return false;
    return true;
}

/* As in OpenGL, a colour may have an alpha and a position a w. Those who need the fourth number look for it.
 */
static bool read_four_as_three(scene_reader *reader, const tree *from, const scene_key *key,
                               double value[3]) {
    double four[4] = {0};
    if (!read_numbers(reader, from, key->name, 4, 4, four))
        return false;
    for (size_t i = 0; i < 3; i++)
        value[i] = key->type == VALUE_COLOR || four[3] == 0 ? four[i] : four[i] / four[3];
    return true;
}

double fourth_number(const tree *list) {
    double value;
    return list && list->kind == TREE_LIST && list->count == 4 && is_number(list->items[3], &value) ? value
                                                                                                    : 1;
}

/* A number, a vector or a colour. One number stands for three of a colour or a scale. */
static bool read_triple(scene_reader *reader, const tree *from, const scene_key *key, bool checked,
                        double value[3]) {
    rastra_color color;
    if (!from)
        return true;
    if (key->type == VALUE_FLOAT || key->type == VALUE_DOUBLE)
        return read_fixed_number(reader, from, key->name, checked ? key->low : -1e30,
                                 checked ? key->high : 1e30, value);
    if ((key->type == VALUE_COLOR || is_word(key->name, "scale")) && is_number(from, value)) {
        value[1] = value[2] = value[0];
    } else if (key->type == VALUE_COLOR && from->kind == TREE_SCALAR) {
        if (!rastra_color_parse(from->text, &color))
            return FAIL_NODE(reader, from,
                             "'%.60s' is not a colour; use [r, g, b], \"#rrggbb\" in quotes, or a name",
                             from->text);
        if (reader->colors_are_linear && !strchr(from->text, ','))
            color = color_to_linear(color);
        memcpy(value, (const double[]){color.r, color.g, color.b}, 3 * sizeof *value);
    } else if (from->kind == TREE_LIST && from->count == 4 &&
               (key->type == VALUE_COLOR || is_word(key->name, "position"))) {
        if (!read_four_as_three(reader, from, key, value))
            return false;
    } else if (!read_numbers(reader, from, key->name, 3, 3, value)) {
        return false;
    }
    return key->type != VALUE_COLOR || vec3_largest((vec3){value[0], value[1], value[2]}) < 1e30 ||
           FAIL_NODE(reader, from, "'%s' is too large", key->name);
}

bool read_fixed_color(scene_reader *reader, const tree *from, const char *what, rastra_color *color) {
    double v[3] = {color->r, color->g, color->b};
    if (!read_triple(reader, from, &(scene_key){.name = what, .type = VALUE_COLOR}, true, v))
        return false;
    *color = (rastra_color){(float)v[0], (float)v[1], (float)v[2]};
    return true;
}

static bool read_keyframes(scene_reader *reader, const tree *list, const scene_key *key,
                           rastra_keyframe *frames) {
    for (size_t i = 0; i < list->count; i++) {
        const tree *pair = list->items[i];
        if (pair->kind != TREE_LIST || pair->count != 2)
            return FAIL_NODE(reader, pair, "a keyframe is [time, value]");
        if (!read_fixed_number(reader, pair->items[0], "time", -1e30, 1e30, &frames[i].time) ||
            !read_triple(reader, pair->items[1], key, true, frames[i].value))
            return false;
    }
    return true;
}

static bool read_animation(scene_reader *reader, const tree *from, const scene_key *key, void *field) {
    const tree *keys = tree_find(from, "keys");
    const tree *spin = tree_find(from, "spin");
    const tree *sine = tree_find(from, "sine");
    rastra_animation moving = {.number = key->type == VALUE_DOUBLE ? field : NULL,
                               .fraction = key->type == VALUE_FLOAT ? field : NULL,
                               .vector = key->type == VALUE_VECTOR ? field : NULL,
                               .color = key->type == VALUE_COLOR ? field : NULL,
                               .motion = spin   ? RASTRA_MOTION_SPIN
                                         : sine ? RASTRA_MOTION_SINE
                                                : RASTRA_MOTION_KEYS,
                               .period = 1};
    if (!read_keys(reader, from, "an animation", animation_keys, &moving))
        return false;
    if (!!keys + !!spin + !!sine != 1)
        return FAIL_NODE(reader, from, "to animate '%s', give one of 'keys', 'spin' and 'sine'", key->name);
    if (!read_triple(reader, tree_find(from, "from"), key, true, moving.value) ||
        !read_triple(reader, spin, key, false, moving.rate) ||
        !read_triple(reader, sine, key, false, moving.amplitude) ||
        !read_fixed_number(reader, tree_find(from, "period"), "period", 1e-9, 1e30, &moving.period) ||
        !read_fixed_number(reader, tree_find(from, "phase"), "phase", -1e30, 1e30, &moving.phase) ||
        (keys && !expect_list(reader, keys, "keys")))
        return false;
    moving.key_count = keys ? keys->count : 0;
    rastra_keyframe *frames = NEW_ZEROED(rastra_keyframe, moving.key_count);
    moving.keys = frames;
    const bool ok =
        allocated(reader->load, frames) && (!keys || read_keyframes(reader, keys, key, frames)) &&
        (rastra_scene_animate(reader->scene, &moving, reader->load->error) || blame_node(reader, from));
    free(frames);
    return ok;
}

/* YAML has several words for each. -1 if it is neither. */
static int truth_of(const tree *from) {
    const int number = word_number(from->text, "false|true|no|yes|off|on");
    return number < 0 ? -1 : number % 2;
}

static bool read_choice(scene_reader *reader, const tree *from, const scene_key *key, int *choice) {
    const int truth = truth_of(from);
    const int number = word_number(truth < 0 ? from->text : truth ? "true" : "false", key->choices);
    if (number < 0)
        return FAIL_NODE(reader, from, "'%s' cannot be '%.60s'; it is one of %s", key->name, from->text,
                         key->choices + (key->choices[0] == '|'));
    *choice = number;
    return true;
}

static bool read_whole_number(scene_reader *reader, const tree *from, const scene_key *key, int *field) {
    double value = 0;
    if (!read_fixed_number(reader, from, key->name, key->low, key->high, &value))
        return false;
    *field = (int)value;
    return *field == value || FAIL_NODE(reader, from, "'%s' needs a whole number", key->name);
}

bool read_value(scene_reader *reader, const tree *from, const scene_key *key, void *field) {
    if (!from || key->type == VALUE_OWN_WAY)
        return true;
    if (key->type == VALUE_CHOICE)
        return read_choice(reader, from, key, field);
    if (key->type == VALUE_INT)
        return read_whole_number(reader, from, key, field);
    if (key->type == VALUE_BOOL) {
        *(bool *)field = truth_of(from) > 0;
        return truth_of(from) >= 0 || FAIL_NODE(reader, from, "'%s' needs true or false", key->name);
    }
    /* A setting may be animated in the scene that this one extends. */
    if ((uintptr_t)field - (uintptr_t)&reader->scene->settings < sizeof(rastra_settings))
        scene_stop_animating(reader->scene, field, 1);
    if (from->kind == TREE_MAPPING)
        return read_animation(reader, from, key, field);
    if (key->type == VALUE_COLOR)
        return read_fixed_color(reader, from, key->name, field);
    double v[3] = {0};
    if (!read_triple(reader, from, key, true, v))
        return false;
    if (key->type == VALUE_FLOAT)
        *(float *)field = (float)v[0];
    if (key->type == VALUE_DOUBLE)
        *(double *)field = v[0];
    if (key->type == VALUE_VECTOR)
        *(vec3 *)field = (vec3){v[0], v[1], v[2]};
    return true;
}

static const scene_key *key_named(const scene_key *keys, const char *name) {
    while (keys->name && !is_word(name, keys->name))
        keys++;
    return keys;
}

bool check_keys(scene_reader *reader, const tree *mapping, const char *what, const scene_key *keys) {
    if (mapping->kind != TREE_MAPPING)
        return FAIL_NODE(reader, mapping, "%s needs keys and values, such as '%s: ...'", what, keys->name);
    uint64_t seen = 0;
    for (size_t i = 0; i < mapping->count; i += 2) {
        const tree *name = mapping->items[i];
        const scene_key *key = key_named(keys, name->text);
        if (!key->name) {
            return fail_unknown_key(reader, name, what, keys);
        }
        if (seen >> (key - keys) & 1)
            return FAIL_NODE(reader, name, "'%s' is given twice", key->name);
        seen |= (uint64_t)1 << (key - keys);
    }
    return true;
}

bool read_keys(scene_reader *reader, const tree *mapping, const char *what, const scene_key *keys,
               void *into) {
    if (!mapping || tree_is_null(mapping))
        return true;
    if (!check_keys(reader, mapping, what, keys))
        return false;
    for (size_t i = 0; i < mapping->count; i += 2) {
        const scene_key *key = key_named(keys, mapping->items[i]->text);
        const tree *value = mapping->items[i + 1];
        if (tree_is_null(value) && key->type == VALUE_COLOR)
            return FAIL_NODE(reader, value, "'%s' has no value; a \"#rrggbb\" needs quotes", key->name);
        if (!tree_is_null(value) && !read_value(reader, value, key, (char *)into + key->offset))
            return false;
    }
    return true;
}
