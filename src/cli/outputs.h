/* Writes the files of one frame. These say why they fail. */
#ifndef CLI_OUTPUTS_H
#define CLI_OUTPUTS_H

#include "cli/plan.h"

typedef struct frame_names {
    char paths[OUTPUT_KINDS][PATH_SIZE]; /* empty where there is none */
} frame_names;

typedef struct finished_frame {
    rastra_image *image;
    rastra_camera camera;
    int width, height; /* of the whole image */
    rastra_rect region;
} finished_frame;

void name_outputs(const plan *work, size_t input, size_t frame, frame_names *names);
bool outputs_exist(const frame_names *names);
/* Whether they also are no older than any file that the render would read. */
bool outputs_are_current(const plan *work, const frame_names *names, const rastra_scene *scene);
/* Makes the folders that a pattern leads to, and finds out early what could not be written. */
bool prepare_outputs(const plan *work, const frame_names *names, const rastra_scene *scene);
/* But for an image that goes into a movie or a sheet. */
bool write_outputs(const plan *work, const frame_names *names, const finished_frame *frame, int threads);

bool is_same_file(const char *one, const char *other);
/* False if the output is a file that the scene was made of. */
bool spares_inputs(const char *output, const rastra_scene *scene);
/* Of everything before the name's last slash. A failure shows when the file is written. */
void make_folders(const char *name);

/* camera_json.c */
bool save_camera(const char *name, const finished_frame *frame, rastra_error *error);

#endif
