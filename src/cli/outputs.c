#include "cli/outputs.h"

#include <errno.h>
#include <math.h>
#include <string.h>

void name_outputs(const plan *work, size_t input, size_t frame, frame_names *names) {
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++) {
        names->paths[kind][0] = '\0';
        if (work->patterns[kind])
            expand_pattern(work, work->patterns[kind],
                           &work->inputs->files[kind == OUTPUT_IMAGE && work->sheet ? 0 : input], frame,
                           names->paths[kind]);
    }
}

static bool is_file(const char *name) {
    return strcmp(name, "-") != 0 && is_regular_file(name);
}

bool outputs_exist(const frame_names *names) {
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++)
        if (names->paths[kind][0] && !is_file(names->paths[kind]))
            return false;
    return true;
}

/* 0 if there is no such file. */
static double time_of_change(const char *name) {
    return name ? (double)status_of_path(name).changed_ns : 0;
}

bool outputs_are_current(const plan *work, const frame_names *names, const rastra_scene *scene) {
    double newest = time_of_change(work->asked->values[OPTION_ENVIRONMENT].text);
    for (size_t i = 0; rastra_scene_file(scene, i); i++)
        newest = fmax(newest, time_of_change(rastra_scene_file(scene, i)));
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++)
        if (names->paths[kind][0] && time_of_change(names->paths[kind]) < newest)
            return false;
    return outputs_exist(names);
}

bool is_same_file(const char *one, const char *other) {
    const file_status a = status_of_path(one), b = status_of_path(other);
    return is_file(one) && b.kind != NO_FILE && !memcmp(&a.id, &b.id, sizeof a.id);
}

bool spares_inputs(const char *output, const rastra_scene *scene) {
    for (size_t i = 0; is_file(output) && rastra_scene_file(scene, i); i++)
        if (is_same_file(output, rastra_scene_file(scene, i)))
            return COMPLAIN("%s: the render read this file, and never overwrites one; choose another output",
                            output);
    return true;
}

void make_folders(const char *name) {
    char folder[PATH_SIZE];
    for (const char *at = name + root_length(name); *at; at++) {
        if (!is_separator(*at))
            continue;
        snprintf(folder, sizeof folder, "%.*s", (int)(at - name), name);
        folder_create(folder);
    }
}

static bool is_writable(const char *name) {
    char folder[PATH_SIZE];
    folder_of(name, folder);
    const file_kind kind = status_of_path(name).kind;
    if (kind == FOLDER)
        return COMPLAIN("%s: this is a folder; give a file's name", name);
    return may_write(kind == NO_FILE ? folder : name) ||
           COMPLAIN("%s: cannot write: %s", name, strerror(errno));
}

bool prepare_outputs(const plan *work, const frame_names *names, const rastra_scene *scene) {
    const char *panorama = work->asked->values[OPTION_ENVIRONMENT].text;
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++) {
        const char *name = names->paths[kind];
        if (!name[0] || !strcmp(name, "-"))
            continue;
        if (strcmp(name, work->patterns[kind]) != 0 || work->patterns[kind] == work->image_pattern)
            make_folders(name);
        if (panorama && is_same_file(name, panorama))
            return COMPLAIN("%s: this is the panorama, and is never overwritten", name);
        if (!spares_inputs(name, scene) || !is_writable(name))
            return false;
    }
    return true;
}

static void warn_of_lost_depth(const plan *work, const char *name, const rastra_image *image) {
    const double scale = number_or(work->asked, OPTION_DEPTH_SCALE, 0);
    double farthest = 0;
    for (size_t i = 0; scale > 0 && i < (size_t)image->width * (size_t)image->height; i++)
        farthest = fmax(image->depth[i], farthest);
    if (farthest * scale + 0.5 >= UINT16_MAX + 1 && !given(work->asked, OPTION_QUIET))
        say("%s: warning: depths reach %g, and those beyond %g are written as 0; lower --depth-scale", name,
            farthest, UINT16_MAX / scale);
}

bool write_outputs(const plan *work, const frame_names *names, const finished_frame *frame, int threads) {
    bool created[OUTPUT_KINDS] = {false};
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++) {
        const char *name = names->paths[kind];
        if (!name[0] || (kind == OUTPUT_IMAGE && (work->movie || work->sheet)))
            continue;
        if (kind == OUTPUT_DEPTH)
            warn_of_lost_depth(work, name, frame->image);
        const bool is_new = !is_file(name);
        const rastra_save_options save_options = {.format = kind == OUTPUT_IMAGE ? work->format : NULL,
                                                  .plane = plane_of_output(kind),
                                                  .threads = threads,
                                                  .depth_scale =
                                                      number_or(work->asked, OPTION_DEPTH_SCALE, 0)};
        rastra_error error;
        if (kind == OUTPUT_CAMERA ? save_camera(name, frame, &error)
                                  : rastra_image_save_as(frame->image, name, &save_options, &error)) {
            created[kind] = is_new && is_file(name);
            continue;
        }
        for (output_kind earlier = 0; earlier < kind; earlier++)
            if (created[earlier])
                file_remove(names->paths[earlier]);
        return COMPLAIN("%s", error.message);
    }
    return true;
}
