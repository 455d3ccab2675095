/* The info command, for one stage of a program. */
#include "cli/apply.h"
#include "cli/commands.h"

static const char *const stage_names[RASTRA_STAGES] = {"vertex", "tess_control", "tess_evaluation",
                                                       "geometry", "fragment"};
static const char *const kind_names[] = {
    [RASTRA_INPUT] = "input", [RASTRA_OUTPUT] = "output", [RASTRA_UNIFORM] = "uniform"};

/* A name in GLSL has nothing that would need escaping. */
static void print_variable(const rastra_variable *each, bool as_json) {
    printf(as_json ? "{\"type\": \"%s\", \"name\": \"%s\"" : "%s %s", each->type, each->name);
    if (each->location >= 0)
        printf(as_json ? ", \"location\": %d" : ", at location %d", each->location);
    if (each->binding)
        printf(as_json ? ", \"binding\": \"%s\"" : ", filled with the %s", each->binding);
    putchar(as_json ? '}' : '\n');
}

static void print_variables(const rastra_program *program, rastra_variable_kind kind, bool as_json) {
    if (as_json)
        printf(", \"%ss\": [", kind_names[kind]);

    rastra_variable each;
    for (size_t i = 0, printed = 0; rastra_program_list(program, i, &each); i++) {
        if (each.kind != kind)
            continue;
        if (as_json)
            fputs(printed++ ? ", " : "", stdout);
        else
            printf("%-11s", kind_names[kind]);
        print_variable(&each, as_json);
    }
    if (as_json)
        putchar(']');
}

static void print_heading(const char *file, const rastra_program *program, bool as_json) {
    rastra_variable first = {.stage = rastra_file_stage(file)};
    rastra_program_list(program, 0, &first);
    if (as_json) {
        fputs("{\"file\": ", stdout);
        print_json_text(stdout, file);
        printf(", \"format\": \"GLSL\", \"stage\": \"%s\"", stage_names[first.stage]);
        return;
    }

    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, file);
    printf("file       %s\nformat     GLSL\nstage      %s\n", clean, stage_names[first.stage]);
}

int run_shader_info(const options *asked) {
    const char *file = asked->inputs[0];
    const rastra_load_options load = load_options_of(asked);
    const bool as_json = given(asked, OPTION_JSON);
    rastra_error error;
    rastra_program *program = rastra_program_load(&file, 1, true, &load, &error);
    if (!program) {
        say_error("-", &error);
        return EXIT_FAILED;
    }

    print_heading(file, program, as_json);
    for (rastra_variable_kind kind = RASTRA_INPUT; kind <= RASTRA_UNIFORM; kind++)
        print_variables(program, kind, as_json);
    if (as_json)
        puts("}");
    rastra_program_free(program);
    return EXIT_DONE;
}
