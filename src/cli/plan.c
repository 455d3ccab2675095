#include "cli/plan.h"
#include "cli/apply.h"
#include "platform/libc.h"

#include <stdlib.h>
#include <string.h>

static bool skip(const char **text, const char *word) {
    const bool there = !strncmp(*text, word, strlen(word));
    *text += there ? strlen(word) : 0;
    return there;
}

/* -1 is the one that was asked for. */
static int view_of_frame(const options *asked, size_t frame) {
    static const int of_sheet[SHEET_VIEWS] = {-1,         VIEW_ISOMETRIC, VIEW_TOP,  VIEW_BOTTOM,
                                              VIEW_FRONT, VIEW_RIGHT,     VIEW_BACK, VIEW_LEFT};
    return asked->view_count > 1 ? (int)asked->views[frame % asked->view_count]
                                 : of_sheet[frame % SHEET_VIEWS];
}

const char *name_of_view(const options *asked, size_t frame) {
    static const char *const names[] = {"front", "right", "back", "left", "top", "bottom", "iso"};
    const int view = asked->view_count == 1 && !given(asked, OPTION_SHEET) ? (int)asked->views[0]
                                                                           : view_of_frame(asked, frame);
    return view < 0 ? NULL : names[view];
}

options options_for_view(const options *asked, size_t frame) {
    options own = *asked;
    const int view = view_of_frame(asked, frame);
    if (view < 0)
        return own;
    own.values[OPTION_VIEW] = (option_value){.text = "", .numbers = {view}};
    if (view == VIEW_ISOMETRIC && given(asked, OPTION_SHEET))
        own.values[OPTION_ORTHO].text = "";
    own.values[OPTION_AZIMUTH] = own.values[OPTION_ELEVATION] = (option_value){0};
    own.values[OPTION_POSITION] = own.values[OPTION_TARGET] = (option_value){0};
    return own;
}

bool expand_pattern(const plan *work, const char *pattern, const listed_file *input, size_t frame,
                    char name[PATH_SIZE]) {
    const char *file = strcmp(input->path, "-") ? input->name : "stdin";
    /* A stem of dots alone would name another folder. */
    const char *own = base_name(file);
    const bool has_stem = (size_t)stem_length(own) > strspn(own, ".");
    const int stem = (int)(own - file) + (has_stem ? stem_length(own) : (int)strlen(own));
    size_t length = 0;
    while (*pattern && length < PATH_SIZE) {
        char *at = name + length;
        const size_t room = PATH_SIZE - length;
        if (skip(&pattern, "{name}"))
            length += (size_t)snprintf(at, room, "%s", file);
        else if (skip(&pattern, "{stem}"))
            length += (size_t)snprintf(at, room, "%.*s", stem, file);
        else if (skip(&pattern, "{frame}"))
            length += (size_t)snprintf(at, room, "%04zu", frame);
        else if (given(work->asked, OPTION_VIEW) && skip(&pattern, "{view}"))
            length += (size_t)snprintf(
                at, room, "%s", name_of_view(work->asked, frame) ? name_of_view(work->asked, frame) : "");
        else
            length += (size_t)snprintf(at, room, "%c", *pattern++);
    }
    return length < PATH_SIZE;
}

bool is_in_shard(const plan *work, size_t input, size_t frame) {
    if (work->movie)
        return input % work->shards == work->shard;
    return (input * work->frame_count + frame - work->first_frame) % work->shards == work->shard;
}

static bool choose_frames(const options *asked, plan *made) {
    const double *frames = asked->values[OPTION_FRAMES].numbers;
    const double *shard = asked->values[OPTION_SHARD].numbers;
    const double *region = asked->values[OPTION_REGION].numbers;
    const double *size = asked->values[OPTION_SIZE].numbers;
    if (frames[0] > frames[1])
        return COMPLAIN("rastra: --frames needs A no greater than B");
    if (shard[0] > shard[1])
        return COMPLAIN("rastra: --shard needs I from 1 to N");
    if (given(asked, OPTION_REGION) &&
        (region[2] < 1 || region[3] < 1 ||
         (given(asked, OPTION_SIZE) && (region[0] + region[2] > size[0] || region[1] + region[3] > size[1]))))
        return COMPLAIN("rastra: --region needs a rectangle of at least one pixel, inside the image");
    made->first_frame = (size_t)frames[0];
    made->frame_count = (size_t)(given(asked, OPTION_FRAMES) ? frames[1] - frames[0] + 1
                                                             : number_or(asked, OPTION_TURNTABLE, 1));
    if (asked->view_count > 1 && (given(asked, OPTION_FRAMES) || given(asked, OPTION_TURNTABLE)))
        return COMPLAIN("rastra: several views go with neither --frames nor --turntable");
    made->named_views =
        asked->view_count > 1 || (made->sheet && made->inputs->count == 1 && made->frame_count == 1);
    if (made->named_views)
        made->frame_count = asked->view_count > 1 ? asked->view_count : SHEET_VIEWS;
    if (made->sheet &&
        (given(asked, OPTION_REGION) || given(asked, OPTION_SHARD) || given(asked, OPTION_UPDATE)))
        return COMPLAIN("rastra: --sheet goes with neither --region nor --shard nor --update");
    made->shard = (size_t)number_or(asked, OPTION_SHARD, 1) - 1;
    made->shards = given(asked, OPTION_SHARD) ? (size_t)shard[1] : 1;
    return true;
}

static const char *extension_in(const char *pattern) {
    const char *dot = strrchr(base_name(pattern), '.');
    return dot && !strchr(dot, '{') ? dot + 1 : NULL;
}

static bool check_pattern(const plan *made, output_kind kind) {
    static const char *const formats[] = {"png", "jpg", "jpeg", "webp", "bmp", "tga", "ppm", "npy", "exr"};
    const char *pattern = made->patterns[kind];
    const bool streamed = !strcmp(pattern, "-"), is_image = kind == OUTPUT_IMAGE;
    const char *extension = is_image && made->format ? made->format : extension_in(pattern);
    if (streamed && kind != OUTPUT_CAMERA && is_terminal(STANDARD_OUTPUT))
        return COMPLAIN("rastra: an image would garble this terminal; pipe it on, or give -o a file's name");
    if (is_image && made->movie)
        return !strstr(pattern, "{frame}") ||
               COMPLAIN("%s: a movie holds all the frames; leave {frame} out", pattern);
    const bool has_views = made->asked->view_count > 1;
    const bool has_one_name = made->frame_count > 1 && !strstr(pattern, "{frame}") &&
                              !(has_views && strstr(pattern, "{view}")) && !streamed &&
                              !(is_image && made->sheet);
    if (has_one_name && has_views)
        return COMPLAIN("rastra: every view would be written to '%s'; put {view} in the name", pattern);
    if (kind == OUTPUT_DEPTH && given(made->asked, OPTION_DEPTH_SCALE) && extension &&
        strcasecmp(extension, "png") != 0)
        return COMPLAIN("%s: --depth-scale writes a PNG; the exact formats need no scale", pattern);
    if (has_one_name)
        return COMPLAIN("rastra: every frame would be written to '%s'; put {frame} in the name, or write a "
                        ".gif, .webp or .mp4",
                        pattern);
    if (kind == OUTPUT_CAMERA || !extension)
        return true;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (!strcasecmp(extension, formats[i]))
            return true;
    return COMPLAIN("%s: cannot write this format; use .png, .jpg, .webp, .bmp, .tga, .ppm, .npy or .exr%s",
                    pattern, is_image && !made->sheet ? ", or for a movie .gif, .mp4 or .webm" : "");
}

typedef struct claim {
    char *name; /* one spelling for each file, as far as its folder exists */
    const char *input;
} claim;

static int compare_claims(const void *a, const void *b) {
    return compare_paths(((const claim *)a)->name, ((const claim *)b)->name);
}

static char *usual_spelling(const char *name) {
    char folder[PATH_SIZE], real[PATH_SIZE];
    folder_of(name, folder);
    text_buffer whole = {0};
    add_text(&whole, "%s/%s", resolve_path(folder, real) ? real : folder, base_name(name));
    return whole.text;
}

/* An input claims its own name, with no `input`. */
static bool list_claims(const plan *made, claim *claims, size_t *count) {
    for (size_t i = 0; i < made->inputs->count; i++) {
        const char *input = made->inputs->files[i].path;
        for (output_kind kind = 0; kind <= OUTPUT_KINDS; kind++) {
            char name[PATH_SIZE];
            if (kind == OUTPUT_KINDS
                    ? (made->inputs->count == 1 && !made->sheet) || !strcmp(input, "-")
                    : !made->patterns[kind] || (kind == OUTPUT_IMAGE && made->sheet && i > 0))
                continue;
            if (kind < OUTPUT_KINDS &&
                !expand_pattern(made, made->patterns[kind], &made->inputs->files[i], made->first_frame, name))
                return COMPLAIN("%s: the output's name is too long", input);
            claims[*count] = (claim){usual_spelling(kind < OUTPUT_KINDS ? name : input),
                                     kind < OUTPUT_KINDS ? input : NULL};
            if (!claims[(*count)++].name)
                return COMPLAIN("rastra: out of memory");
        }
    }
    return true;
}

static bool check_clashes(const plan *made) {
    size_t count = 0;
    claim *claims = calloc(made->inputs->count, (OUTPUT_KINDS + 1) * sizeof *claims);
    bool ok = claims ? list_claims(made, claims, &count) : COMPLAIN("rastra: out of memory");
    if (ok)
        qsort(claims, count, sizeof *claims, compare_claims);
    for (size_t i = 1; ok && i < count; i++) {
        const claim *a = &claims[i - 1], *b = &claims[i];
        if (compare_claims(a, b) || (!a->input && !b->input) || status_of_path(a->name).kind == DEVICE)
            continue;
        if (!a->input || !b->input)
            ok = COMPLAIN("%s: this is an input, and is never overwritten; choose another output", a->name);
        else if (a->input == b->input)
            ok = COMPLAIN("%s: two outputs cannot share this name", base_name(a->name));
        else
            ok = COMPLAIN(
                "rastra: '%s' and '%s' would share the output '%s'; give -o a folder or put {name} in it",
                a->input, b->input, base_name(a->name));
    }
    for (size_t i = 0; i < count; i++)
        free(claims[i].name);
    free(claims);
    return ok;
}

static bool names_folder(const options *asked, const char *output) {
    if (!*base_name(output) || is_folder(output))
        return true;
    return has_folder_input(asked) && !given(asked, OPTION_SHEET) && !strpbrk(base_name(output), ".{") &&
           strcmp(output, "-") != 0;
}

/* WebP may be either, and is a movie if several frames go to one name. */
static movie_format choose_movie(const plan *made, const char *name) {
    const char *extension = made->format ? made->format : name ? extension_in(name) : NULL;
    const movie_format format = extension && !made->sheet ? movie_format_named(extension) : NO_MOVIE;
    return format == MOVIE_WEBP && (made->frame_count == 1 || made->asked->view_count > 1 ||
                                    (name && strstr(name, "{frame}")))
               ? NO_MOVIE
               : format;
}

static void choose_image_pattern(plan *made) {
    const options *asked = made->asked;
    const char *output = asked->values[OPTION_OUTPUT].text;
    const bool is_whole_name = output && !names_folder(asked, output);
    const bool numbered = given(asked, OPTION_FRAMES) || given(asked, OPTION_TURNTABLE);
    made->movie = choose_movie(made, is_whole_name ? output : NULL);
    const char *stem = made->sheet ? (made->inputs->count == 1 ? "{name}.sheet" : "sheet")
                       : asked->view_count > 1 && !made->movie ? "{name}.{view}"
                       : numbered && !made->movie              ? "{name}.{frame}"
                                                               : "{name}";
    snprintf(made->image_pattern, sizeof made->image_pattern, "%s%s%s.%s", output ? output : "",
             output && *base_name(output) ? "/" : "", stem, made->format ? made->format : "png");
    made->patterns[OUTPUT_IMAGE] = is_whole_name ? output : made->image_pattern;
}

bool make_plan(const options *asked, const listing *inputs, plan *made) {
    const option_value *value = asked->values;
    *made = (plan){.asked = asked,
                   .inputs = inputs,
                   .sheet = given(asked, OPTION_SHEET),
                   .format = value[OPTION_FORMAT].text,
                   .patterns = {value[OPTION_DEPTH].text, value[OPTION_NORMALS].text, value[OPTION_IDS].text,
                                value[OPTION_POSITIONS].text, value[OPTION_BARYCENTRICS].text,
                                value[OPTION_OBJECTS].text, value[OPTION_CAMERA_JSON].text}};
    bool ok = choose_frames(asked, made);
    choose_image_pattern(made);
    for (output_kind kind = 0; ok && kind < OUTPUT_KINDS; kind++)
        ok = !made->patterns[kind] || check_pattern(made, kind);
    return ok && check_clashes(made);
}
