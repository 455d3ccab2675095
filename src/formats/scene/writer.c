/* Saves a view: a scene file that extends another with a camera, lights and settings. Numbers
 * keep every bit. */
#include "base/number.h"
#include "base/unicode.h"
#include "formats/io/output.h"
#include "formats/scene/keys.h"
#include "image/environment.h"
#include "platform/files.h"
#include "platform/float_environment.h"
#include "scene/distortion.h"
#include "scene/scene.h"

#include <stdio.h>

static void write_numbers(output *out, const double *values, size_t count, bool as_float) {
    for (size_t i = 0; i < count; i++) {
        char text[NUMBER_TEXT_SIZE];
        format_number(values[i], as_float, text);
        output_print(out, "%s%s", count == 1 ? "" : i ? ", " : "[", text);
    }
    output_print(out, "%s\n", count == 1 ? "" : "]");
}

static void write_color(output *out, const rastra_color *color) {
    write_numbers(out, (const double[]){color->r, color->g, color->b}, 3, true);
}

static const char *choice_at(const scene_key *key, const void *field) {
    const char *word = key->choices;
    for (int left = *(const int *)field; left > 0 && strchr(word, '|'); left--)
        word = strchr(word, '|') + 1;
    return word;
}

static void write_value(output *out, const scene_key *key, const void *field) {
    const vec3 *vector = field;
    switch (key->type) {
    case VALUE_BOOL: output_print(out, "%s\n", *(const bool *)field ? "true" : "false"); break;
    case VALUE_INT: output_print(out, "%d\n", *(const int *)field); break;
    case VALUE_FLOAT: write_numbers(out, &(double){*(const float *)field}, 1, true); break;
    case VALUE_DOUBLE: write_numbers(out, field, 1, false); break;
    case VALUE_VECTOR: write_numbers(out, (const double[]){vector->x, vector->y, vector->z}, 3, false); break;
    case VALUE_COLOR: write_color(out, field); break;
    default: output_print(out, "%.*s\n", (int)strcspn(choice_at(key, field), "|"), choice_at(key, field));
    }
}

/* Leaves out the keys in `skipped`, a list with a space on either side of each. */
static void write_keys(output *out, const char *indent, const scene_key *keys, const void *from,
                       const char *skipped) {
    for (const scene_key *key = keys; key->name; key++) {
        const void *field = (const char *)from + key->offset;
        char spaced[40];
        snprintf(spaced, sizeof spaced, " %s ", key->name);
        if (key->type == VALUE_OWN_WAY || strstr(skipped, spaced) ||
            (key->type == VALUE_CHOICE && *choice_at(key, field) == '|'))
            continue;
        output_print(out, "%s%s: ", indent, key->name);
        write_value(out, key, field);
    }
}

static void write_section(output *out, const char *name, const scene_key *keys, const void *from,
                          const char *skipped) {
    output_print(out, "%s:\n", name);
    write_keys(out, "  ", keys, from, skipped);
}

/* From the folder of the file being written, so that the two can move together. What YAML cannot hold gets
 * percent escapes. */
static void write_path(output *out, const char *full) {
    file_path given, folder;
    folder_of(out->final.text, given.text);
    output_print(out, "\"");
    if (out->temporary.text[0] && resolve_path(given.text, folder.text)) {
        size_t shared = 0, i = 0;
        for (; folder.text[i] && folder.text[i] == full[i]; i++)
            shared = full[i] == '/' ? i : shared;
        if (!folder.text[i] && full[i] == '/')
            shared = i;
        for (i = shared; shared && folder.text[i]; i++)
            output_print(out, "%s", folder.text[i] == '/' ? "../" : "");
        full += shared ? shared + 1 : 0;
    }
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, full);
    const bool plain = !strcmp(clean, full) && !strpbrk(full, "\"\\");
    for (; *full; full++)
        output_print(out,
                     plain || (*full >= ' ' && *full <= '~' && !strchr("\"\\%", *full)) ? "%c" : "%%%02X",
                     (uint8_t)*full);
    output_print(out, "\"\n");
}

static void write_camera(output *out, const rastra_camera *camera) {
    const bool has_window = !camera->fitted && camera->projection != RASTRA_PERSPECTIVE;
    char skipped[96];
    snprintf(skipped, sizeof skipped, " %s %s %s %s %s %s %s ",
             camera->fitted ? "position target roll" : "azimuth elevation",
             has_window || camera->fov == 0 ? "fov" : "", camera->near_plane == 0 ? "near" : "",
             camera->far_plane == 0 ? "far" : "", camera->zoom == 0 ? "zoom" : "",
             camera->mirrored ? "" : "mirrored", camera->skew == 0 ? "skew" : "");
    write_section(out, "camera", camera_keys, camera, skipped);
    if (camera->fitted && camera->fov == 0)
        output_print(out, "  fov: 45\n");
    if (camera->fitted && camera->projection == RASTRA_ORTHOGRAPHIC)
        output_print(out, "  ortho: true\n");
    if (has_distortion(camera)) {
        output_print(out, "  distortion: ");
        write_numbers(out, camera->distortion, COUNT_OF(camera->distortion), false);
    }
    if (!has_window)
        return;
    output_print(out, "  %s: ",
                 camera->projection == RASTRA_ORTHOGRAPHIC ? "ortho"
                 : camera->projection == RASTRA_FRUSTUM    ? "frustum"
                                                           : "pinhole");
    write_numbers(out, (const double[]){camera->left, camera->right, camera->bottom, camera->top}, 4, false);
}

static void write_lights(output *out, const rastra_scene *scene) {
    output_print(out, "lights:%s\n", scene->lights.count ? "" : " []");
    for (size_t i = 0; i < scene->lights.count; i++) {
        const rastra_light *light = scene->lights.items[i];
        output_print(out, "  - type: ");
        write_value(out, light_keys, &light->type);
        char skipped[48];
        snprintf(skipped, sizeof skipped, " %s %s ",
                 light->type == RASTRA_LIGHT_SPOT ? "" : "cutoff exponent penumbra",
                 light->has_intensity ? "" : "intensity");
        write_keys(out, "    ", light_keys + 1, light, skipped);
        output_print(out, "    attenuation: ");
        write_numbers(out, light->attenuation, 3, false);
        if (light->parent && node_of(light->parent))
            output_print(out, "    parent: %zu\n", node_of(light->parent)->number);
    }
}

/* By number, since names may repeat. With several models, that keeps the choice of the first. */
static void write_choice(output *out, const rastra_scene *scene, const char *key, rastra_listing kind) {
    size_t number = 0;
    rastra_entry entry = {0};
    while (rastra_scene_list(scene, kind, number, &entry) && !entry.chosen)
        number++;
    if (entry.chosen)
        output_print(out, "%s: %zu\n", key, number);
    else if (number)
        output_print(out, "%s: none\n", key);
}

static void write_settings(output *out, const rastra_settings *settings) {
    const rastra_overrides *overrides = &settings->overrides;
    write_keys(out, "", top_keys, settings, "");
    write_section(out, "image", image_keys, settings, "");
    const char *background = settings->environment_background   ? "environment\n"
                             : settings->transparent_background ? "transparent\n"
                                                                : "";
    output_print(out, "  background: %s", background);
    if (!*background)
        write_color(out, &settings->background);
    write_section(out, "lighting", lighting_keys, settings, "");
    output_print(out, "  environment: %s",
                 settings->environment          ? ""
                 : settings->studio_environment ? "studio\n"
                                                : "none\n");
    if (settings->environment)
        write_path(out, settings->environment->path);
    write_section(out, "shadows", shadow_keys, settings, "");
    write_section(out, "occlusion", occlusion_keys, settings, "");
    write_section(out, "edges", edge_keys, settings, "");
    if (settings->fog.mode)
        write_section(out, "fog", fog_keys, settings, "");
    write_section(out, "overrides", override_keys, settings,
                  overrides->has_color       ? (overrides->has_shininess ? "" : " shininess ")
                  : overrides->has_shininess ? " color "
                                             : " color shininess ");
}

static void write_text(output *out, const char *key, const char *text) {
    output_print(out, "%s: \"", key);
    for (; *text; text++)
        output_print(out, (uint8_t)*text < ' ' || strchr("\"\\\x7f", *text) ? "\\x%02x" : "%c",
                     (uint8_t)*text);
    output_print(out, "\"\n");
}

static void write_sections_and_labels(output *out, const rastra_settings *settings) {
    output_print(out, "sections:%s\n", settings->section_count ? "" : " []");
    for (size_t i = 0; i < settings->section_count; i++) {
        output_print(out, "  -\n");
        write_keys(out, "    ", section_keys, &settings->sections[i],
                   settings->sections[i].has_color ? "" : " color ");
    }
    output_print(out, "labels:%s\n", settings->label_count ? "" : " []");
    for (size_t i = 0; i < settings->label_count; i++) {
        write_text(out, "  - text", settings->labels[i].text ? settings->labels[i].text : "");
        write_keys(out, "    ", label_keys, &settings->labels[i], "");
    }
}

static void write_scalars(output *out, const rastra_scene *scene) {
    const rastra_scalars *scalars = &scene->settings.scalars;
    if (!scalars->source)
        return;
    write_section(out, "scalars", scalar_keys, scalars, scalars->has_nan_color ? "" : " nan_color ");
    output_print(out, "  legend: %s\n  range: ", scalars->no_legend ? "false" : "true");
    write_numbers(out, (const double[]){scalars->low, scalars->high}, 2, false);
    if (scalars->title)
        write_text(out, "  title", scalars->title);

    const char *name = scalars->source >= RASTRA_SCALARS_X
                           ? (const char *const[]){"x", "y", "z"}[(scalars->source - RASTRA_SCALARS_X) % 3]
                           : NULL;
    for (size_t i = 0; !name && i < scene->meshes.count; i++)
        name = scene->meshes.items[i]->traits.scalars.name;
    if (name && *name)
        write_text(out, "  name", name);
}

bool rastra_scene_save_view(const rastra_scene *scene, const char *path, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!scene->origin || (scene->settings.environment && !scene->settings.environment->path))
        return FAIL_AT(error, RASTRA_ERROR_ARGUMENT, path, 0,
                       "a view can be saved only of a scene and a panorama that came from files");
    output out;
    if (!output_open(&out, path, NEVER_OVERWRITE, error))
        return false;
    output_print(&out, "version: 1\nextends: ");
    write_path(&out, scene->origin);
    output_print(&out, "time: ");
    write_numbers(&out, &scene->time, 1, false);
    if (scene->crease_angle > 0) {
        output_print(&out, "crease_angle: ");
        write_numbers(&out, &scene->crease_angle, 1, false);
    }
    write_choice(&out, scene, "animation", RASTRA_CLIPS);
    write_choice(&out, scene, "variant", RASTRA_VARIANTS);
    write_camera(&out, &scene->camera);
    write_settings(&out, &scene->settings);
    write_sections_and_labels(&out, &scene->settings);
    write_scalars(&out, scene);
    write_lights(&out, scene);
    return output_finish(&out, true, error);
}
