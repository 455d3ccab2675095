/* What a slicer's project says of its objects beside the 3MF model. Bambu Studio and OrcaSlicer make each
 * volume a component. PrusaSlicer makes it a run of the object's triangles. */
#ifndef IMPORTER_THREE_MF_SLICER_H
#define IMPORTER_THREE_MF_SLICER_H

#include "base/pool.h"
#include "importer/zip.h"

/* Modifiers, blockers and enforcers only steer the slicer. */
typedef enum volume_role { VOLUME_SOLID, VOLUME_NEGATIVE, VOLUME_HELPER } volume_role;

/* Filaments count from 1, and 0 is that of the whole. */
typedef struct slicer_volume {
    uint32_t component_id; /* 0 for a run of triangles */
    range triangles;
    volume_role role;
    uint32_t filament;
} slicer_volume;

typedef struct slicer_object {
    range volumes;
    uint32_t filament;
} slicer_object;

typedef struct slicer_project {
    ARRAY(slicer_object) objects;
    ARRAY(slicer_volume) volumes;
    name_table object_numbers;       /* by their ids in the start part */
    ARRAY(uint32_t) filament_colors; /* packed; 0 where there is none */

    ARRAY(const char *) plate_names;
    name_table plate_numbers; /* by an object's id and the number of its copy */
    uint32_t first_filled_plate;
    bool has_other_filled_plates;
    arena texts;
} slicer_project;

/* It stays empty if no slicer wrote the package. */
bool read_slicer_project(zip_archive *archive, slicer_project *project);
/* What no plate lists lies beside them, and is shown only if there are none. */
bool is_on_plate(const slicer_project *project, const char *object_id, size_t copy, uint32_t plate);
void free_slicer_project(slicer_project *project);

#endif
