#include "cli/batch_report.h"

#include "cli/outputs.h"

#include <stdlib.h>

struct report_entry {
    size_t order;
    char *json;
};

void add_json_parts(text_buffer *to, const rastra_scene *scene) {
    const size_t count = rastra_scene_parts(scene, NULL, 0);
    rastra_part *parts = calloc(count + 1, sizeof *parts);
    to->failed |= !parts;
    if (!parts)
        return;

    rastra_scene_parts(scene, parts, count);
    add_text(to, "[");
    for (size_t i = 0; i < count; i++) {
        add_text(to, "%s{\"id\": %zu, \"object\": %u, \"object_name\": ", i ? ", " : "", i + 1,
                 parts[i].object);
        add_json_text(to, parts[i].object_name);
        add_text(to, ", \"name\": ");
        add_json_text(to, parts[i].name);
        add_text(to, "}");
    }
    add_text(to, "]");
    free(parts);
}

static void add_outputs(text_buffer *to, const plan *work, size_t input, size_t frame) {
    static const char *const keys[OUTPUT_KINDS] = {"depth",        "normals", "ids",    "positions",
                                                   "barycentrics", "objects", "camera", "image"};
    frame_names names;
    name_outputs(work, input, frame, &names);
    const char *separator = ", \"outputs\": {";
    for (output_kind kind = OUTPUT_KINDS; kind-- > 0;) {
        if (!names.paths[kind][0])
            continue;
        add_text(to, "%s\"%s\": ", separator, keys[kind]);
        add_json_text(to, names.paths[kind]);
        separator = ", ";
    }
    add_text(to, "}");
}

void report_image(batch *all, size_t input, size_t frame, outcome result, const rastra_scene *scene,
                  const text_buffer *messages) {
    static const char *const statuses[OUTCOMES] = {"rendered", "skipped", "failed"};
    const plan *work = &all->work;
    text_buffer entry = {0};
    add_text(&entry, "{\"input\": ");
    add_json_text(&entry, work->inputs->files[input].path);
    add_text(&entry, ", \"frame\": %zu, \"status\": \"%s\", \"messages\": [%s]", frame, statuses[result],
             messages->length ? messages->text : "");
    if (given(work->asked, OPTION_VIEW) && name_of_view(work->asked, frame))
        add_text(&entry, ", \"view\": \"%s\"", name_of_view(work->asked, frame));
    if (result != FAILED)
        add_outputs(&entry, work, input, frame);
    if (scene && (work->patterns[OUTPUT_IDS] || work->patterns[OUTPUT_OBJECTS])) {
        add_text(&entry, ", \"ids\": ");
        add_json_parts(&entry, scene);
    }
    add_text(&entry, "}");

    mutex_lock(&all->lock);
    if (!all->report)
        all->report = calloc(all->images, sizeof *all->report);
    if (all->report && !entry.failed)
        all->report[all->reported++] = (struct report_entry){input * work->frame_count + frame, entry.text};
    else
        free(entry.text);
    mutex_unlock(&all->lock);
}

static int compare_entries(const void *first, const void *second) {
    const struct report_entry *a = first, *b = second;
    return (a->order > b->order) - (a->order < b->order);
}

bool save_report(batch *all, const char *name) {
    text_buffer whole = {0};
    add_text(&whole, "{\"rendered\": %zu, \"skipped\": %zu, \"failed\": %zu, \"images\": [",
             all->counts[RENDERED], all->counts[SKIPPED], all->counts[FAILED]);
    if (all->reported)
        qsort(all->report, all->reported, sizeof *all->report, compare_entries);
    for (size_t i = 0; i < all->reported; i++) {
        add_text(&whole, "%s\n  %s", i ? "," : "", all->report[i].json);
        free(all->report[i].json);
    }
    add_text(&whole, "\n]}\n");
    free(all->report);

    rastra_error error;
    whole.failed |= all->reported < all->images;
    return save_text(&whole, name, &error) || COMPLAIN("%s", error.message);
}
