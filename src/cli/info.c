#include "cli/apply.h"
#include "cli/batch_report.h"
#include "cli/commands.h"

#include <inttypes.h>
#include <stdlib.h>

/* Enough for millimetres at the size of the Earth. */
enum { DIGITS = 12 };

typedef struct count {
    const char *name;
    uint64_t value;
} count;

static const struct {
    rastra_listing kind;
    const char *key, *label;
} listings[] = {{RASTRA_CLIPS, "animations", "animation"},
                {RASTRA_CAMERAS, "cameras", "camera"},
                {RASTRA_LIGHTS, "model_lights", "light"},
                {RASTRA_VARIANTS, "variants", "variant"},
                {RASTRA_MATERIALS, "material_names", "material"},
                {RASTRA_EXTENSIONS, "extensions", "extension"},
                {RASTRA_SCENES, "scenes", "scene"},
                {RASTRA_SCALARS, "scalars", "scalars"}};

static void print_json_listing(const rastra_scene *scene, rastra_listing kind, const char *key) {
    printf(", \"%s\": [", key);
    rastra_entry entry;
    for (size_t i = 0; rastra_scene_list(scene, kind, i, &entry); i++) {
        printf("%s%s", i ? ", " : "", kind == RASTRA_CLIPS ? "{\"name\": " : "");
        print_json_text(stdout, entry.name);
        if (kind == RASTRA_CLIPS)
            printf(", \"seconds\": %.7g}", entry.seconds);
    }
    putchar(']');
}

static void print_json(const char *file, const rastra_scene *scene, const rastra_info *info,
                       const count *counts) {
    fputs("{\"file\": ", stdout);
    print_json_text(stdout, file);
    fputs(", \"format\": ", stdout);
    print_json_text(stdout, info->format);
    for (; counts->name; counts++)
        printf(", \"%s\": %" PRIu64, counts->name, counts->value);
    printf(", \"animated\": %s, \"bounds\": %s", info->animated ? "true" : "false",
           info->has_bounds ? "[" : "null");
    for (int i = 0; info->has_bounds && i < 2; i++) {
        const rastra_vec3 corner = i ? info->max : info->min;
        print_json_numbers(stdout, (const double[]){corner.x, corner.y, corner.z}, 3, DIGITS);
        fputs(i ? "]" : ", ", stdout);
    }
    for (size_t i = 0; i < COUNT_OF(listings); i++)
        print_json_listing(scene, listings[i].kind, listings[i].key);
    text_buffer parts = {0};
    add_json_parts(&parts, scene);
    printf(", \"ids\": %s, \"unit\": ", parts.failed ? "null" : parts.text);
    free(parts.text);
    if (info->unit)
        print_json_text(stdout, info->unit);
    printf("%s, \"files\": [", info->unit ? "" : "null");
    for (size_t i = 0; rastra_scene_file(scene, i); i++) {
        fputs(i ? ", " : "", stdout);
        print_json_text(stdout, rastra_scene_file(scene, i));
    }
    puts("]}");
}

static void print_name(const char *label, const char *name) {
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, name);
    printf("%-11s%s\n", label, clean);
}

static void print_listing(const rastra_scene *scene, rastra_listing kind, const char *label) {
    rastra_entry entry;
    if (kind == RASTRA_SCENES && !rastra_scene_list(scene, kind, 1, &entry))
        return;
    for (size_t i = 0; rastra_scene_list(scene, kind, i, &entry); i++) {
        char line[400];
        const int length = snprintf(line, sizeof line, "%zu%s%.300s", i, *entry.name ? "  " : "", entry.name);
        if (kind == RASTRA_CLIPS)
            snprintf(line + length, sizeof line - (size_t)length, "  (%.4g s)", entry.seconds);
        print_name(label, kind == RASTRA_EXTENSIONS || kind == RASTRA_SCALARS ? entry.name : line);
    }
}

static void print_table(const char *file, const rastra_scene *scene, const rastra_info *info,
                        const count *counts) {
    print_name("file", file);
    print_name("format", info->format);
    for (const count *each = counts; each->name; each++)
        if (each->value || each == counts)
            printf("%-11s%" PRIu64 "\n", each->name, each->value);
    if (info->animated)
        print_name("animated", "yes");
    if (info->has_bounds) {
        printf("min        %.7g, %.7g, %.7g\nmax        %.7g, %.7g, %.7g\n", info->min.x + 0, info->min.y + 0,
               info->min.z + 0, info->max.x, info->max.y, info->max.z);
        printf("size       %.6g x %.6g x %.6g\n", info->max.x - info->min.x, info->max.y - info->min.y,
               info->max.z - info->min.z);
    }
    if (info->unit)
        print_name("unit", info->unit);
    for (size_t i = 0; i < COUNT_OF(listings); i++)
        print_listing(scene, listings[i].kind, listings[i].label);
    for (size_t i = 1; rastra_scene_file(scene, i); i++)
        print_name("side file", rastra_scene_file(scene, i));
}

bool print_info(const char *file, const rastra_scene *scene, bool as_json, rastra_error *error) {
    rastra_info info;
    if (!rastra_scene_info(scene, &info, error))
        return false;
    const count counts[] = {{"triangles", info.triangles}, {"lines", info.lines},
                            {"points", info.points},       {"objects", info.objects},
                            {"materials", info.materials}, {"textures", info.textures},
                            {"lights", info.lights},       {NULL, 0}};
    (as_json ? print_json : print_table)(file, scene, &info, counts);
    return true;
}

int run_info(const options *asked) {
    if (rastra_file_stage(asked->inputs[0]) != RASTRA_STAGES)
        return run_shader_info(asked);

    const rastra_load_options load = load_options_of(asked);
    rastra_error error;
    rastra_scene *scene = rastra_scene_load(asked->inputs[0], &load, &error);
    const bool chosen = scene && apply_choices(asked, scene, &error);
    if (chosen && given(asked, OPTION_TIME))
        rastra_scene_set_time(scene, number_or(asked, OPTION_TIME, 0));
    const bool ok = chosen && print_info(asked->inputs[0], scene, given(asked, OPTION_JSON), &error);
    if (!ok)
        say_error(scene ? asked->inputs[0] : "-", &error);
    rastra_scene_free(scene);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
