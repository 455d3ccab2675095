#include "cli/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool refuse(const option_spec *spec, const char *text) {
    if (spec->kind == TAKES_COLOR)
        return COMPLAIN("rastra: '%s' is not a colour for --%s; use #rrggbb, r,g,b or a name", text,
                        spec->name);
    if (spec->kind == TAKES_CHOICE || spec->high > 1e9 || spec == &option_specs[OPTION_SIZE])
        return COMPLAIN("rastra: --%s takes %s, not '%s'", spec->name, spec->argument, text);
    return COMPLAIN("rastra: --%s takes %s, from %.10g to %.10g, not '%s'", spec->name, spec->argument,
                    spec->low, spec->high, text);
}

static bool parse_choice(const char *choices, const char *text, double *place) {
    text += text[0] == '+';
    if (!strcasecmp(text, "jpeg"))
        text = "jpg";
    if (!strcasecmp(text, "isometric"))
        text = "iso";
    if (!strcasecmp(text, "gray"))
        text = "grey";
    if (!strcasecmp(text, "diverging"))
        text = "coolwarm";
    for (*place = 0;; ++*place) {
        const size_t length = strcspn(choices, "|");
        if (length == strlen(text) && !strncasecmp(choices, text, length))
            return true;
        if (!choices[length])
            return false;
        choices += length + 1;
    }
}

/* The marks between the numbers are those that the help shows between their capitals. */
static bool parse_numbers(const option_spec *spec, const char *text, double *numbers) {
    for (const char *mark = spec->argument;; mark++, numbers++) {
        char *end;
        mark += strcspn(mark, ",x/-");
        *numbers = spec->kind == TAKES_WHOLE_NUMBERS ? (double)strtoll(text, &end, 10) : strtod(text, &end);
        if (end == text || !(*numbers >= spec->low && *numbers <= spec->high) ||
            (*end != *mark && !(*end == 'X' && *mark == 'x')))
            return false;
        if (!*mark)
            return true;
        text = end + 1;
    }
}

/* A number, and perhaps K, M, G or T: powers of 1024 for bytes, and of 1000 for the rest. NAN if
 * it is none. */
static double parse_amount(const char *text, bool of_bytes) {
    static const char *const prefixes = "kKmMgGtT";
    char *end;
    double value = strtod(text, &end);
    const char *prefix = *end ? strchr(prefixes, *end) : NULL;
    for (ptrdiff_t steps = prefix ? (prefix - prefixes) / 2 + 1 : 0; steps > 0; steps--)
        value *= of_bytes ? 1024 : 1000;
    end += prefix != NULL;
    return !*end || (of_bytes && (!strcasecmp(end, "b") || !strcasecmp(end, "ib"))) ? value : (double)NAN;
}

static bool parse_limit(const char *text, rastra_limits *limits) {
    static const char *const names = "file_bytes|triangles|texture_size|image_size|nesting|alias_expansion|"
                                     "import_seconds|texture_bytes|shader_work";
    uint64_t *const fields[] = {&limits->file_bytes,     &limits->triangles,     &limits->texture_size,
                                &limits->image_size,     &limits->nesting,       &limits->alias_expansion,
                                &limits->import_seconds, &limits->texture_bytes, &limits->shader_work};
    const char *equals = strchr(text, '=');
    char name[32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
    double place;
    if (!parse_choice(names, name, &place))
        return COMPLAIN("rastra: --limit takes NAME=N, not '%s'; the names are %s", text, names);
    const double value = equals ? parse_amount(equals + 1, strstr(name, "bytes")) : 0;
    if (!(value >= 1 && value < 1e19))
        return COMPLAIN("rastra: --limit takes NAME=N with a number such as 5000, 1e6 or 10M, not '%s'",
                        text);
    *fields[(size_t)place] = (uint64_t)value;
    return true;
}

static bool add_to_list(const option_spec *spec, const char *text, text_list *list) {
    if (!*text || (strchr(spec->argument, '=') && (text[0] == '=' || !strchr(text, '='))))
        return COMPLAIN("rastra: --%s takes %s, not '%s'", spec->name, spec->argument, text);
    if (list->count == MOST_REPEATS)
        return COMPLAIN("rastra: --%s can be given at most %d times", spec->name, MOST_REPEATS);
    list->items[list->count++] = text;
    return true;
}

/* Three numbers with commas between them. Returns what follows, or NULL. */
static const char *parse_vector(const char *text, rastra_vec3 *vector) {
    double *const parts[] = {&vector->x, &vector->y, &vector->z};
    for (size_t i = 0; i < 3; i++) {
        char *end;
        *parts[i] = strtod(text, &end);
        if (end == text || !isfinite(*parts[i]) || (i < 2 && *end != ','))
            return NULL;
        text = end + (i < 2);
    }
    return text;
}

static bool parse_section(const char *text, options *asked) {
    const double sign = *text == '-' ? -1 : 1;
    const char *letter = text + (*text == '-' || *text == '+'), *axes = "xyzXYZ",
               *found = *letter ? strchr(axes, *letter) : NULL;
    const ptrdiff_t axis = found ? (found - axes) % 3 : -1;
    rastra_section made = {.normal = {sign * (axis == 0), sign * (axis == 1), sign * (axis == 2)},
                           .offset = NAN};
    const char *rest = found ? letter + 1 : parse_vector(text, &made.normal);
    if (rest && *rest == '=') {
        char *end;
        made.offset = (found ? sign : 1) * strtod(rest + 1, &end);
        rest = end > rest + 1 && isfinite(made.offset) ? end : NULL;
    }

    if (!rest || *rest || (made.normal.x == 0 && made.normal.y == 0 && made.normal.z == 0))
        return COMPLAIN(
            "rastra: --section takes an axis such as x, -y or z=0.5, or a normal such as 1,1,0=2, not '%s'",
            text);
    if (asked->section_count == RASTRA_MAX_SECTIONS)
        return COMPLAIN("rastra: --section can be given at most %d times", RASTRA_MAX_SECTIONS);
    asked->sections[asked->section_count++] = made;
    return true;
}

static bool parse_label(const char *text, options *asked) {
    rastra_label made = {0};
    const char *rest = parse_vector(text, &made.position);
    if (!rest || *rest != '=')
        return COMPLAIN("rastra: --label takes X,Y,Z=TEXT, not '%s'", text);
    if (asked->label_count == MOST_REPEATS)
        return COMPLAIN("rastra: --label can be given at most %d times", MOST_REPEATS);
    made.text = rest + 1;
    asked->labels[asked->label_count++] = made;
    return true;
}

static bool parse_views(const char *text, options *asked) {
    double *place = asked->values[OPTION_VIEW].numbers;
    asked->view_count = 0;
    for (const char *at = text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        char word[16];
        snprintf(word, sizeof word, "%.*s", (int)strcspn(at, ","), at);
        if (asked->view_count == MOST_VIEWS || !parse_choice(option_specs[OPTION_VIEW].argument, word, place))
            return refuse(&option_specs[OPTION_VIEW], text);
        asked->views[asked->view_count++] = (unsigned)*place;
    }
    *place = asked->views[0];
    return true;
}

static bool parse_value(option which, const char *text, options *asked) {
    const option_spec *spec = &option_specs[which];
    option_value *value = &asked->values[which];
    value->text = text;
    if (which == OPTION_SIZE && *text && !text[strspn(text, "0123456789")] && strtod(text, NULL) >= 1) {
        value->numbers[0] = value->numbers[1] = fmin(strtod(text, NULL), spec->high);
        return true;
    }
    if (which == OPTION_SECTION || which == OPTION_LABEL || which == OPTION_VIEW)
        return (which == OPTION_SECTION ? parse_section
                : which == OPTION_LABEL ? parse_label
                                        : parse_views)(text, asked);
    switch (spec->kind) {
    case TAKES_NOTHING: return true;
    case TAKES_TEXT:
        return *text || COMPLAIN("rastra: --%s takes %s, not an empty name", spec->name, spec->argument);
    case TAKES_MANY:
        return add_to_list(spec, text, which == OPTION_SHADER ? &asked->shaders : &asked->uniforms);
    case TAKES_LIMIT: return parse_limit(text, &asked->limits);
    case TAKES_CHOICE: return parse_choice(spec->argument, text, value->numbers) || refuse(spec, text);
    case TAKES_COLOR:
        return (which == OPTION_BACKGROUND && !strcasecmp(text, "transparent")) ||
               rastra_color_parse(text, &value->color) || refuse(spec, text);
    default: return parse_numbers(spec, text, value->numbers) || refuse(spec, text);
    }
}

static bool find_option(command which, const char *argument, option *found) {
    char name[32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument + 2, "="), argument + 2);
    if (argument[1] != '-')
        snprintf(name, sizeof name, "%s",
                 argument[1] == 'o'        ? "output"
                 : !strcmp(argument, "-h") ? "help"
                 : !strcmp(argument, "-q") ? "quiet"
                                           : "");
    for (*found = 0; *found < OPTIONS; ++*found) {
        const option_spec *spec = &option_specs[*found];
        if (spec->commands >> which & 1 && !strcmp(spec->name, name))
            return true;
    }
    const char *word = argument + strspn(argument, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const char *meant = suggest_option(which, name);
    return COMPLAIN("rastra %s: unknown option '%s'; %s%s%s'rastra %s --help' lists them",
                    command_names[which], argument, meant ? "did you mean --" : "", meant ? meant : "",
                    meant ? "? " : "", command_names[which]);
}

/* Moves `*next` past the option and its value. */
static bool parse_option(command which, char ***next, char **end, options *asked) {
    const char *argument = *(*next)++, *equals = strchr(argument, '=');
    const char *attached = argument[1] != '-' ? (argument[2] ? argument + 2 : NULL)
                           : equals           ? equals + 1
                                              : NULL;
    option found;
    if (!find_option(which, argument, &found))
        return false;
    const option_spec *spec = &option_specs[found];
    if (spec->kind == TAKES_NOTHING)
        return attached ? COMPLAIN("rastra: --%s takes no value", spec->name) : parse_value(found, "", asked);
    if (!attached && *next == end)
        return COMPLAIN("rastra: --%s needs %s", spec->name, spec->argument);
    return parse_value(found, attached ? attached : *(*next)++, asked);
}

static bool check_inputs(command which, size_t count) {
    const bool many = which == COMMAND_RENDER;
    if (which == COMMAND_VIEW || (many ? count > 0 : count == (which == COMMAND_DIFF ? 2 : 1)))
        return true;
    return COMPLAIN("rastra %s: it needs %s; see 'rastra %s --help'", command_names[which],
                    which == COMMAND_DIFF ? "two images or two folders"
                    : many                ? "a model or a scene"
                                          : "one model or scene",
                    command_names[which]);
}

bool parse_options(command which, int count, char **arguments, options *asked, int *status) {
    *asked = (options){.inputs = arguments};
    *status = EXIT_USAGE;
    bool options_over = false;
    for (char **next = arguments, **end = arguments + count; next < end;) {
        if (options_over || (*next)[0] != '-' || !(*next)[1]) {
            asked->inputs[asked->input_count++] = *next++;
        } else if (!strcmp(*next, "--")) {
            options_over = true;
            next++;
        } else if (!parse_option(which, &next, end, asked)) {
            return false;
        }
    }
    if (!given(asked, OPTION_HELP))
        return check_inputs(which, asked->input_count);
    print_help(which);
    *status = finish_output(EXIT_DONE, EXIT_FAILED);
    return false;
}
