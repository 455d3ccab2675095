/* The sections of a scene file that fill its settings. */
#include "formats/image/read.h"
#include "formats/io/words.h"
#include "formats/scene/reader.h"

static bool read_background(scene_reader *reader, const tree *image) {
    rastra_settings *settings = &reader->scene->settings;
    const tree *background = tree_find(image, "background");
    for (size_t i = 0; !background && i < image->count; i += 2)
        if (is_word(image->items[i]->text, "background"))
            return FAIL_NODE(reader, image->items[i],
                             "'background' has no value; a \"#rrggbb\" needs quotes");
    if (!background)
        return true;
    settings->transparent_background = is_word(background->text, "transparent");
    settings->environment_background = is_word(background->text, "environment");
    return settings->transparent_background || settings->environment_background ||
           read_value(reader, background, &(scene_key){.name = "background", .type = VALUE_COLOR},
                      &settings->background);
}

bool read_image_section(scene_reader *reader, const tree *root) {
    rastra_settings *settings = &reader->scene->settings;
    const tree *image = tree_find(root, "image");
    if (!image)
        return true;
    if (!read_keys(reader, image, "'image'", image_keys, settings))
        return false;
    if (settings->samples != 1 && settings->samples != 4 && settings->samples != 8)
        return FAIL_NODE(reader, tree_find(image, "samples"), "'samples' must be 1, 4 or 8");
    if ((uint64_t)max_int(settings->width, settings->height) > reader->load->options.limits.image_size)
        return FAIL_LIMIT(reader->load, reader->in->name, image->line, "the image is too large", image_size);
    return read_background(reader, image);
}

static bool read_panorama(scene_reader *reader, const tree *from) {
    rastra_scene *scene = reader->scene;
    if (!from)
        return true;
    scene->settings.environment = NULL;
    scene->settings.studio_environment = is_word(from->text, "studio");
    if (word_number(from->text, "studio|none") >= 0)
        return true;
    file_path found;
    input in = {0};
    const bool opened =
        allocated(reader->load, ARRAY_RESERVE(&scene->environments, scene->environments.count + 1)) &&
        open_named_file(reader, from, &found, &in);
    rastra_environment *panorama = opened ? read_environment(&in) : NULL;
    input_close(&in);
    if (panorama)
        scene->settings.environment = scene->environments.items[scene->environments.count++] = panorama;
    return panorama;
}

/* Either true or false, or its options, which turn it on. The first key of the table is the switch. */
static bool read_effect(scene_reader *reader, const tree *root, const char *name, const scene_key *keys) {
    const tree *from = tree_find(root, name);
    bool *enabled = (bool *)((char *)&reader->scene->settings + keys->offset);
    if (!from || from->kind != TREE_MAPPING)
        return read_value(reader, from, &(scene_key){.name = name, .type = VALUE_BOOL}, enabled);
    *enabled = true;
    return read_keys(reader, from, name, keys, &reader->scene->settings);
}

/* What it leaves out is as in OpenGL, except that the colour is the background's, and an `end` makes it
 * linear. */
static bool read_fog(scene_reader *reader, const tree *from) {
    rastra_settings *settings = &reader->scene->settings;
    if (!from)
        return true;
    settings->fog = (rastra_fog){.mode = tree_find(from, "end") ? RASTRA_FOG_LINEAR : RASTRA_FOG_EXP,
                                 .color = settings->background,
                                 .density = 1,
                                 .end = 1};
    return read_keys(reader, from, "'fog'", fog_keys, settings);
}

bool read_effect_sections(scene_reader *reader, const tree *root) {
    rastra_settings *settings = &reader->scene->settings;
    const tree *lighting = tree_find(root, "lighting"), *overrides = tree_find(root, "overrides");
    if (overrides)
        settings->overrides = (rastra_overrides){.has_color = tree_find(overrides, "color"),
                                                 .has_shininess = tree_find(overrides, "shininess"),
                                                 .program = settings->overrides.program};
    return read_keys(reader, lighting, "'lighting'", lighting_keys, settings) &&
           read_panorama(reader, tree_find(lighting, "environment")) &&
           read_keys(reader, overrides, "'overrides'", override_keys, settings) &&
           read_program(reader, tree_find(overrides, "program"), &settings->overrides.program) &&
           read_fog(reader, tree_find(root, "fog")) && read_effect(reader, root, "shadows", shadow_keys) &&
           read_effect(reader, root, "occlusion", occlusion_keys) &&
           read_effect(reader, root, "edges", edge_keys);
}
