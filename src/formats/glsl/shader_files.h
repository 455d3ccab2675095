/* Programs whose stages come from files. Each of these is false or NULL, with the error set, if it fails. */
#ifndef FORMATS_GLSL_SHADER_FILES_H
#define FORMATS_GLSL_SHADER_FILES_H

#include "formats/io/input.h"
#include "scene/scene.h"

/* The stages that have been read so far. All zero has none. */
typedef struct shader_files {
    rastra_program_desc desc;
    arena storage; /* for their texts and names */
} shader_files;

/* The input's text has been decoded. RASTRA_STAGES stands for the stage that its name tells. */
bool add_shader_file(shader_files *files, input *in, rastra_stage stage);
/* These two use the files up. */
rastra_program *compile_shader_files(shader_files *files, loader *load, bool fills_image);
rastra_program *read_program_files(loader *load, const char *const *paths, size_t count, bool only_checks);

/* The scene takes the program over, even if this fails. */
bool keep_program(rastra_scene *scene, rastra_program *program, loader *load);
/* Makes an empty scene show a fragment shader over the whole image. */
bool present_shader(input *in, rastra_scene *scene);

/* uniform_text.c: as rastra_scene_set_uniform. */
bool set_uniform_from_text(rastra_scene *scene, loader *load, const char *name, const char *text);
/* A word that stands for a value: true or false, a colour, or a quantity. */
bool set_uniform_from_word(rastra_program *program, const char *name, const char *word, rastra_error *error);

#endif
