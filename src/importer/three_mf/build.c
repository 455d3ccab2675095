/* Sends the items of a 3MF package's build. */
#include "formats/model/support.h"
#include "importer/three_mf/package.h"

/* Components of components can multiply without end. */
enum { MOST_PLACEMENTS = 10000000 };

/* An object is sent once for each filament that it is placed in. */
static bool place_meshes(package *from, resource *object, uint32_t filament, const matrix *to_world) {
    const bool sliced = from->project.objects.count || from->project.filament_colors.count;
    if (filament > max_size(from->project.filament_colors.count, 1)) {
        if (from->project.filament_colors.count)
            name_omission(from, OMITS_FILAMENTS);
        filament = 1;
    }
    size_t form = 0;
    while (form < object->forms.count && object->forms.items[form].filament != filament)
        form++;
    if (form == object->forms.count) {
        const size_t first = from->meshes_sent;
        if (!(sliced ? send_printed_object(from, object, filament) : send_object(from, object)) ||
            !allocated(&from->work->load,
                       ARRAY_PUSH(&object->forms, (sent_form){filament, {first, from->meshes_sent}})))
            return false;
    }
    const range meshes = object->forms.items[form].meshes;
    for (size_t mesh = meshes.begin; mesh < meshes.end; mesh++) {
        send_placement(from->work, mesh, to_world);
        send_text(from->work, MESSAGE_PART_NAME, object->name);
    }
    return true;
}

/* Volumes are listed in the order of the components, some of which may be the same object. */
static slicer_volume volume_of(const package *from, const slicer_object *settings, size_t component,
                               const char *id) {
    const size_t count = settings ? settings->volumes.end - settings->volumes.begin : 0;
    const unsigned long wanted = strtoul(id, NULL, 10);
    for (size_t i = 0; wanted && i < count; i++) {
        const slicer_volume *volume =
            &from->project.volumes.items[settings->volumes.begin + (component + i) % count];
        if (volume->component_id == wanted)
            return *volume;
    }
    return (slicer_volume){.role = VOLUME_SOLID};
}

static bool place(package *from, placement what, const matrix *outer, uint32_t filament, size_t depth) {
    importer *work = from->work;
    if (depth > work->load.options.limits.nesting)
        return FAIL_LIMIT(&work->load, work->model.name, 0, "the components are nested too deep", nesting);
    if (++from->placements > MOST_PLACEMENTS)
        return FAIL_AT(work->load.error, RASTRA_ERROR_LIMIT, work->model.name, 0,
                       "a 3MF file may place at most %d objects", MOST_PLACEMENTS);
    if (!read_part(from, what.part))
        return false;
    const size_t number = name_table_find(&from->resource_numbers, what.object);
    if (number >= from->resources.count)
        return FAIL_INPUT(&work->model, "there is no object %s", what.object);
    const matrix to_world = matrix_compose(outer, &what.transform);
    resource *object = &from->resources.items[number];
    const slicer_object *settings = object->settings;
    if (settings && settings->filament)
        filament = settings->filament;
    if (object->triangles.count && !place_meshes(from, object, filament, &to_world))
        return false;
    /* Reading another part moves the resources, but not their components. */
    const placement_list components = object->components;
    for (size_t i = 0; i < components.count; i++) {
        const slicer_volume volume = volume_of(from, settings, i, components.items[i].id);
        if (volume.role == VOLUME_SOLID && !place(from, components.items[i], &to_world,
                                                  volume.filament ? volume.filament : filament, depth + 1))
            return false;
    }
    return true;
}

static void free_package(package *all) {
    for (size_t i = 0; i < all->resources.count; i++)
        free_resource(&all->resources.items[i]);
    free(all->resources.items);
    free(all->textures.items);
    free(all->build.items);
    name_table_free(&all->resource_numbers);
    name_table_free(&all->parts_read);
    name_table_free(&all->material_numbers);
    arena_free(&all->text);
    free_slicer_project(&all->project);
    close_archive(&all->zip);
}

/* Small exporters leave the relationships out, and slicers then take the model from its usual place. */
static bool find_start_part(package *all) {
    if (has_member(&all->zip, "_rels/.rels") && !read_part(all, "_rels/.rels"))
        return false;
    if (!all->start_part || !has_member(&all->zip, all->start_part))
        all->start_part = has_member(&all->zip, "3D/3dmodel.model")
                              ? "3D/3dmodel.model"
                              : first_member_of_type(&all->zip, "model");
    return all->start_part || FAIL_INPUT(&all->work->model, "the archive holds no 3MF model");
}

/* A project's plates lie far apart, so one is drawn: the first that has something on it, unless another is
 * asked for. */
static bool choose_plate(package *all, uint32_t *chosen) {
    const slicer_project *project = &all->project;
    importer *work = all->work;
    *chosen = project->first_filled_plate;
    if (!choose_scene(&work->model, "plate", project->plate_names.items, project->plate_names.count, chosen))
        return false;

    for (uint32_t i = 0; i < project->plate_names.count; i++) {
        char text[256];
        snprintf(text, sizeof text, "%c%s", i == *chosen ? '*' : ' ', project->plate_names.items[i]);
        send_text(work, MESSAGE_SCENE_NAME, text);
    }
    if (project->has_other_filled_plates && !work->load.options.scene) {
        char text[128];
        snprintf(text, sizeof text, "only one of %zu plates is drawn; choose another with --scene, from 0",
                 project->plate_names.count);
        send_warning(work, text);
    }
    return true;
}

static bool place_build(package *all, uint32_t plate) {
    const matrix identity = rastra_matrix_identity();
    name_table copies = {0}; /* of each object so far */
    bool ok = true;
    for (size_t i = 0; ok && i < all->build.count; i++) {
        const placement item = all->build.items[i];
        const size_t copy =
            name_table_find(&copies, item.id) == NOT_FOUND ? 0 : name_table_find(&copies, item.id);
        ok = allocated(&all->work->load, name_table_set(&copies, item.id, copy + 1));
        if (ok && is_on_plate(&all->project, item.id, copy, plate))
            ok = place(all, item, &identity, 1, 0);
    }
    name_table_free(&copies);
    return ok;
}

static bool has_model(package *all) {
    return all->build.count || !first_member_of_type(&all->zip, "gcode") ||
           FAIL_INPUT(&all->work->model, "this is a sliced job, which holds G-code and no model; save the "
                                         "project from the slicer, or export an STL");
}

bool send_three_mf(importer *work) {
    package all = {.work = work, .unit = "mm"};
    uint32_t plate;
    const bool ok = open_archive(work, &all.zip) && find_start_part(&all) &&
                    read_slicer_project(&all.zip, &all.project) && read_part(&all, all.start_part) &&
                    has_model(&all) && choose_plate(&all, &plate) && place_build(&all, plate);
    if (ok)
        send_text(work, MESSAGE_UNIT, all.unit);
    free_package(&all);
    return ok;
}
