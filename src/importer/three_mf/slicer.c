#include "importer/three_mf/slicer.h"

#include "base/scalar.h"
#include "importer/three_mf/package.h"

#include <jansson.h>

#define BAMBU_OBJECTS "Metadata/model_settings.config"
#define BAMBU_SETTINGS "Metadata/project_settings.config"
#define PRUSA_OBJECTS "Metadata/Slic3r_PE_model.config"
#define PRUSA_SETTINGS "Metadata/Slic3r_PE.config"

typedef struct project_reader {
    loader *load;
    slicer_project *project;
    bool in_object, in_volume, in_plate, has_filled_plate;
    char object_id[32]; /* of the plate's instance in hand */
} project_reader;

static uint32_t count_or_zero(const xml_element *element, const char *name) {
    const double value = number_or(element, name, 0);
    return value >= 0 && value < UINT32_MAX ? (uint32_t)value : 0;
}

static volume_role role_named(const char *name) {
    if (word_number(name, "negative_part|negativevolume") >= 0)
        return VOLUME_NEGATIVE;
    return word_number(name, "modifier_part|support_blocker|support_enforcer|"
                             "parametermodifier|supportblocker|supportenforcer") >= 0
               ? VOLUME_HELPER
               : VOLUME_SOLID;
}

static bool add_volume(slicer_project *project, const xml_element *element) {
    slicer_volume volume = {.role = role_named(text_or(element, "subtype", ""))};
    if (text_or(element, "lastid", NULL))
        volume.triangles =
            (range){count_or_zero(element, "firstid"), count_or_zero(element, "lastid") + (size_t)1};
    else
        volume.component_id = count_or_zero(element, "id");
    if (!ARRAY_PUSH(&project->volumes, volume))
        return false;
    project->objects.items[project->objects.count - 1].volumes.end++;
    return true;
}

static void read_volume_setting(slicer_volume *volume, const xml_element *element) {
    const char *key = text_or(element, "key", "");
    if (is_word(key, "extruder"))
        volume->filament = count_or_zero(element, "value");
    else if (is_word(key, "volume_type"))
        volume->role = role_named(text_or(element, "value", ""));
    else if (is_word(key, "modifier") && count_or_zero(element, "value") && volume->role == VOLUME_SOLID)
        volume->role = VOLUME_HELPER;
}

typedef struct copy_key {
    char text[64];
} copy_key;

static copy_key key_of_copy(const char *object_id, size_t copy) {
    copy_key key;
    snprintf(key.text, sizeof key.text, "%.31s %zu", object_id, copy);
    return key;
}

bool is_on_plate(const slicer_project *project, const char *object_id, size_t copy, uint32_t plate) {
    const size_t own = name_table_find(&project->plate_numbers, key_of_copy(object_id, copy).text);
    return own == plate || (own == NOT_FOUND && !project->has_other_filled_plates);
}

/* False if memory ran out. */
static bool read_plate_setting(project_reader *reader, const xml_element *element) {
    slicer_project *project = reader->project;
    if (element->depth == 2)
        return ARRAY_PUSH(&project->plate_names, "");

    const char *key = text_or(element, "key", ""), *value = text_or(element, "value", "");
    const uint32_t plate = (uint32_t)project->plate_names.count - 1;
    if (is_word(key, "plater_name")) {
        project->plate_names.items[plate] = arena_copy_text(&project->texts, value, strlen(value));
        return project->plate_names.items[plate];
    }
    if (is_word(key, "object_id"))
        snprintf(reader->object_id, sizeof reader->object_id, "%s", value);
    if (!is_word(key, "instance_id"))
        return true;

    if (!reader->has_filled_plate)
        project->first_filled_plate = plate;
    reader->has_filled_plate = true;
    project->has_other_filled_plates |= plate != project->first_filled_plate;
    return name_table_set(&project->plate_numbers,
                          key_of_copy(reader->object_id, count_or_zero(element, "value")).text, plate);
}

static bool read_object_setting(void *context, const xml_element *element) {
    project_reader *reader = context;
    slicer_project *project = reader->project;
    if (element->depth == 2) {
        reader->in_object = is_word(element->name, "object");
        reader->in_plate = is_word(element->name, "plate");
    }
    if (reader->in_plate)
        return allocated(reader->load, read_plate_setting(reader, element));
    if (!reader->in_object)
        return true;
    if (element->depth == 2) {
        const slicer_object object = {.volumes = {project->volumes.count, project->volumes.count}};
        return allocated(reader->load, name_table_set(&project->object_numbers, text_or(element, "id", ""),
                                                      project->objects.count) &&
                                           ARRAY_PUSH(&project->objects, object));
    }
    if (element->depth == 3) {
        reader->in_volume = word_number(element->name, "part|volume") >= 0;
        if (is_word(text_or(element, "key", ""), "extruder"))
            project->objects.items[project->objects.count - 1].filament = count_or_zero(element, "value");
        return !reader->in_volume || allocated(reader->load, add_volume(project, element));
    }
    if (reader->in_volume)
        read_volume_setting(&project->volumes.items[project->volumes.count - 1], element);
    return true;
}

static bool read_bambu_colors(importer *work, const char *text, slicer_project *project) {
    json_error_t problem;
    json_t *settings = json_loads(text, 0, &problem);
    if (!settings)
        send_warning(work, "the filaments' colours are left out, as " BAMBU_SETTINGS " is not JSON");
    const json_t *colors = json_object_get(settings, "filament_colour");
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(colors); i++) {
        const char *color = json_string_value(json_array_get(colors, i));
        ok = ARRAY_PUSH(&project->filament_colors, opaque_color(color ? color : ""));
    }
    json_decref(settings);
    return ok;
}

/* A line such as `; extruder_colour = "";#FF8000`. Its colours replace those read so far, but
 * for its gaps. */
static bool read_prusa_colors(const char *text, const char *line_start, slicer_project *project) {
    const char *at = strstr(text, line_start);
    if (at)
        at += strlen(line_start);
    for (size_t i = 0; at; i++) {
        if (i == project->filament_colors.count && !ARRAY_PUSH(&project->filament_colors, 0))
            return false;
        at += strspn(at, " \"");
        if (*at == '#')
            project->filament_colors.items[i] = opaque_color(at);
        at += strcspn(at, ";\r\n");
        at = *at == ';' ? at + 1 : NULL;
    }
    return true;
}

static bool read_colors(zip_archive *archive, slicer_project *project) {
    const bool bambu = has_member(archive, BAMBU_SETTINGS);
    if (!bambu && !has_member(archive, PRUSA_SETTINGS))
        return true;
    byte_list bytes = {0};
    bool ok = unpack_member(archive, bambu ? BAMBU_SETTINGS : PRUSA_SETTINGS, &bytes);
    const char *text = (const char *)bytes.items;
    ok = ok &&
         allocated(&archive->work->load, bambu ? read_bambu_colors(archive->work, text, project)
                                               : read_prusa_colors(text, "; filament_colour =", project) &&
                                                     read_prusa_colors(text, "; extruder_colour =", project));
    free(bytes.items);
    return ok;
}

static void warn_of_omissions(const importer *work, const slicer_project *project) {
    bool negative = false, recolors = false;
    for (size_t i = 0; i < project->volumes.count; i++) {
        const slicer_volume *volume = &project->volumes.items[i];
        negative |= volume->role == VOLUME_NEGATIVE;
        recolors |= volume->role == VOLUME_HELPER && volume->filament;
    }
    if (negative)
        send_warning(work, "negative volumes are not cut out of the model");
    if (recolors)
        send_warning(work, "the filaments of modifier volumes are left out");
}

bool read_slicer_project(zip_archive *archive, slicer_project *project) {
    const char *objects = has_member(archive, BAMBU_OBJECTS) ? BAMBU_OBJECTS : PRUSA_OBJECTS;
    project_reader reader = {.load = &archive->work->load, .project = project};
    if (has_member(archive, objects) && !read_xml(archive, objects, read_object_setting, &reader)) {
        if (reader.load->error->status != RASTRA_ERROR_FORMAT)
            return false;
        /* Some releases wrote names unescaped. The model is whole without these settings. */
        send_warning(archive->work,
                     "the slicer's settings are damaged, so some volumes may be drawn wrongly");
        *reader.load->error = (rastra_error){0};
    }
    warn_of_omissions(archive->work, project);
    return read_colors(archive, project);
}

void free_slicer_project(slicer_project *project) {
    free(project->objects.items);
    free(project->volumes.items);
    free(project->filament_colors.items);
    name_table_free(&project->object_numbers);
    free(project->plate_names.items);
    name_table_free(&project->plate_numbers);
    arena_free(&project->texts);
}
