#include "cli/apply.h"
#include "cli/commands.h"

#include <inttypes.h>

/* Enough for millimetres at the size of the Earth. */
enum { DIGITS = 12 };

typedef struct count {
    const char *name;
    uint64_t value;
} count;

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
    fputs(", \"files\": [", stdout);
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
    for (size_t i = 1; rastra_scene_file(scene, i); i++)
        print_name("side file", rastra_scene_file(scene, i));
}

int run_info(const options *asked) {
    const rastra_load_options load = load_options_of(asked);
    rastra_error error;
    rastra_info info;
    rastra_scene *scene = rastra_scene_load(asked->inputs[0], &load, &error);
    if (scene && given(asked, OPTION_TIME))
        rastra_scene_set_time(scene, number_or(asked, OPTION_TIME, 0));
    const bool ok = scene && rastra_scene_info(scene, &info, &error);
    if (ok) {
        const count counts[] = {{"triangles", info.triangles}, {"lines", info.lines},
                                {"points", info.points},       {"objects", info.objects},
                                {"materials", info.materials}, {"textures", info.textures},
                                {"lights", info.lights},       {NULL, 0}};
        (given(asked, OPTION_JSON) ? print_json : print_table)(asked->inputs[0], scene, &info, counts);
    } else {
        say("%s", error.message);
    }
    rastra_scene_free(scene);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
