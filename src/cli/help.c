#include "cli/options.h"

#include <string.h>

enum { HELP_COLUMN = 26 };

static const struct {
    const char *usage, *summary, *examples;
} about[COMMANDS] = {{"INPUT... [-o OUTPUT]", "Render models or scenes to images, with no display.",
                      "  rastra render cow.obj\n"
                      "  rastra render part.stl -o part.png --size 512x512 --background transparent\n"
                      "  rastra render helmet.glb --quality best --ground\n"
                      "  rastra render models/ -o out/ --skip-existing\n"
                      "  rastra render models/ --sheet -o all.png\n"
                      "  rastra render cow.obj --turntable 60 -o spin.gif\n"
                      "\nIn an output's name, {name} is the input's file name, {stem} is that without its\n"
                      "extension, and {frame} is the frame's number.\n"},
                     {"[INPUT...]", "Show models or scenes in a window. H lists its keys.",
                      "  rastra view cow.obj\n  rastra view scans/ --up z\n"},
                     {"INPUT [--json]", "Say what is in a model or a scene.",
                      "  rastra info part.stl\n  rastra info scene.yaml --json\n"},
                     {"EXPECTED ACTUAL", "Compare two images, or two folders of them.",
                      "  rastra diff old.png new.png --tolerance 2 --max-percent 0.1 -o heat.png\n"
                      "  rastra diff expected/ actual/ --report report.html\n"
                      "\nThe exit status is 0 if they are the same, 1 if they differ, and 2 for trouble.\n"},
                     {"SCENE [--frames N]", "Time the frames of a model or a scene, as the camera turns.",
                      "  rastra bench scene.yaml --frames 50 --threads 2 --json\n"}};

void print_help(command which) {
    printf("Usage: rastra %s %s [OPTION]...\n%s\n", command_names[which], about[which].usage,
           about[which].summary);
    const char *heading = NULL;
    for (const option_spec *spec = option_specs; spec < option_specs + OPTIONS; spec++) {
        if (spec->heading)
            heading = spec->heading;
        if (!(spec->commands >> which & 1))
            continue;
        if (heading)
            printf("\n%s:\n", spec == &option_specs[OPTION_JSON] || spec == &option_specs[OPTION_TIME]
                                  ? (spec->kind ? "Time" : "Output")
                                  : heading);
        heading = NULL;
        const bool has_letter =
            !strcmp(spec->name, "output") || !strcmp(spec->name, "quiet") || !strcmp(spec->name, "help");
        const int width =
            printf("  %s--%s %s", has_letter ? (const char[]){'-', spec->name[0], ',', ' ', '\0'} : "",
                   spec->name, spec->argument);
        printf("%s%*s%s\n", width < HELP_COLUMN ? "" : "\n",
               width < HELP_COLUMN ? HELP_COLUMN - width : HELP_COLUMN, "", spec->help);
    }
    printf("\nExamples:\n%s", about[which].examples);
}

void print_overview(FILE *to) {
    fputs("Usage: rastra COMMAND [OPTION]...\nA 3D renderer that needs no GPU and no display.\n\nCommands:\n",
          to);
    for (command which = 0; which < COMMANDS; which++)
        fprintf(to, "  %-8s%s\n", command_names[which], about[which].summary);
    fputs("\nExamples:\n  rastra cow.obj\n  rastra render --help\n  rastra --version\n", to);
}
