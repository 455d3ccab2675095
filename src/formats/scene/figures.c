/* The keys of a scene file that make a figure: sections, scalars and labels. */
#include "formats/io/words.h"
#include "formats/scene/reader.h"

#include <stdio.h>

static bool read_text(scene_reader *reader, const tree *from, const char *key, const char **text) {
    if (!from)
        return true;
    if (from->kind != TREE_SCALAR)
        return FAIL_NODE(reader, from, "'%s' needs a text", key);
    *text = arena_copy_text(&reader->scene->storage, from->text, strlen(from->text));
    return allocated(reader->load, *text);
}

static bool read_section_list(scene_reader *reader, const tree *from) {
    if (!from || !expect_list(reader, from, "sections"))
        return !from;
    if (from->count > RASTRA_MAX_SECTIONS)
        return FAIL_NODE(reader, from, "there can be at most %d sections", RASTRA_MAX_SECTIONS);
    rastra_section *sections = arena_allocate(&reader->scene->storage, from->count * sizeof *sections);
    if (!allocated(reader->load, sections))
        return false;

    for (size_t i = 0; i < from->count; i++) {
        sections[i].has_color = tree_find(from->items[i], "color");
        if (!read_keys(reader, from->items[i], "a section", section_keys, &sections[i]))
            return false;
        if (vec3_is_zero(sections[i].normal))
            return FAIL_NODE(reader, from->items[i], "a section needs a 'normal' that is not zero");
    }
    reader->scene->settings.sections = sections;
    reader->scene->settings.section_count = (uint32_t)from->count;
    return true;
}

static bool read_labels(scene_reader *reader, const tree *from) {
    if (!from || !expect_list(reader, from, "labels"))
        return !from;
    rastra_label *labels = arena_allocate(&reader->scene->storage, from->count * sizeof *labels);
    if (!allocated(reader->load, labels))
        return false;

    for (size_t i = 0; i < from->count; i++) {
        if (!read_keys(reader, from->items[i], "a label", label_keys, &labels[i]) ||
            !read_text(reader, tree_find(from->items[i], "text"), "text", &labels[i].text))
            return false;
        if (!labels[i].text)
            return FAIL_NODE(reader, from->items[i], "a label needs a 'text'");
    }
    reader->scene->settings.labels = labels;
    reader->scene->settings.label_count = (uint32_t)from->count;
    return true;
}

static bool read_scalars(scene_reader *reader, const tree *from) {
    rastra_scalars *scalars = &reader->scene->settings.scalars;
    if (!from)
        return true;
    *scalars =
        (rastra_scalars){.source = RASTRA_SCALARS_OF_MESH, .has_nan_color = tree_find(from, "nan_color")};
    if (from->kind == TREE_SCALAR)
        return true;

    double ends[2] = {0, 0};
    bool has_legend = true;
    const bool ok = read_keys(reader, from, "'scalars'", scalar_keys, scalars) &&
                    read_numbers(reader, tree_find(from, "range"), "range", 2, 2, ends) &&
                    read_value(reader, tree_find(from, "legend"),
                               &(scene_key){.name = "legend", .type = VALUE_BOOL}, &has_legend) &&
                    read_text(reader, tree_find(from, "title"), "title", &scalars->title);
    scalars->low = ends[0];
    scalars->high = ends[1];
    scalars->no_legend = !has_legend;
    return ok;
}

bool read_figure_keys(scene_reader *reader, const tree *root) {
    return read_section_list(reader, tree_find(root, "sections")) &&
           read_labels(reader, tree_find(root, "labels")) && read_scalars(reader, tree_find(root, "scalars"));
}

bool read_name_of_scalars(scene_reader *reader, const tree *root) {
    const tree *scalars = tree_find(root, "scalars");
    const tree *name = scalars && scalars->kind == TREE_SCALAR ? scalars : tree_find(scalars, "name");
    return reader->load->options.scalars || read_text(reader, name, "name", &reader->load->options.scalars);
}

bool choose_scalars(const input *in, rastra_scene *scene) {
    const char *asked = in->load->options.scalars;
    const int axis = asked ? word_number(asked, "x|y|z") : -1;
    if (!asked)
        return true;
    scene->settings.scalars.source =
        axis < 0 ? RASTRA_SCALARS_OF_MESH : (rastra_scalar_source)(RASTRA_SCALARS_X + axis);
    bool is_found = axis >= 0;
    for (size_t i = 0; i < scene->meshes.count; i++)
        is_found |= scene->meshes.items[i]->traits.scalars.name != NULL;
    if (is_found)
        return true;

    char offered[500] = "x, y, z";
    rastra_entry entry;
    for (size_t i = 0; strlen(offered) < 400 && rastra_scene_list(scene, RASTRA_SCALARS, i, &entry); i++)
        snprintf(offered + strlen(offered), sizeof offered - strlen(offered), ", %.60s", entry.name);
    return FAIL_AT(in->load->error, RASTRA_ERROR_ARGUMENT, in->name, 0,
                   "there are no scalars named '%.100s'; it has %s", asked, offered);
}
