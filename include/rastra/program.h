/* Programs in GLSL. Include <rastra.h>, not this file. docs/shaders.md describes the language and what it is
 * given.
 *
 * A program holds the values of its uniforms, as in OpenGL. Put it in a material's `program`. */

typedef struct rastra_program rastra_program;

typedef enum rastra_stage {
    RASTRA_STAGE_VERTEX,
    RASTRA_STAGE_TESS_CONTROL,
    RASTRA_STAGE_TESS_EVALUATION,
    RASTRA_STAGE_GEOMETRY,
    RASTRA_STAGE_FRAGMENT,
    RASTRA_STAGES
} rastra_stage;

typedef struct rastra_source {
    const char *text;  /* NULL: the program does not have this stage */
    const char *name;  /* for messages; default: the stage's */
    size_t first_line; /* the same; default 1 */
} rastra_source;

typedef struct rastra_program_desc {
    rastra_source sources[RASTRA_STAGES];
    /* Checks each stage by itself, which then needs no `main`. The program can be listed, but not drawn with.
     */
    bool only_checks;
    uint64_t work_limit; /* as rastra_limits.shader_work */
    uint64_t reserved[8];
} rastra_program_desc;

/* If the vertex or the fragment stage is left out, a plain one takes its place. An error's message may have
 * two more lines: the source, and a caret under the fault. */
rastra_program *rastra_program_create(const rastra_program_desc *desc, rastra_error *error);
/* The stage that a file's extension names, such as .vert or .frag. RASTRA_STAGES if it is no shader. */
rastra_stage rastra_file_stage(const char *path);
/* The same from files, one for each stage. */
rastra_program *rastra_program_load(const char *const *paths, size_t count, bool only_checks,
                                    const rastra_load_options *options, rastra_error *error);
/* One with the same code, which is not compiled again, and with values of its own. */
rastra_program *rastra_program_copy(const rastra_program *program, rastra_error *error);
void rastra_program_free(rastra_program *program);

/* A uniform's name may go on to a member or an element, as in "lamps[2].color". These ignore a name that the
 * program does not have, since a shader may leave out what it does not use. */

/* A matrix goes row by row. An array may be given fewer elements than it has, and an element may be followed
 * by the next ones. */
bool rastra_program_set_uniform(rastra_program *program, const char *name, const double *values, size_t count,
                                rastra_error *error);
/* The values themselves, to change in place or to animate. NULL if there are none. */
double *rastra_program_uniform(rastra_program *program, const char *name, size_t *count);
/* Has each draw fill it in: with "model", "view", "projection", "model_view", "view_projection",
 * "model_view_projection", "normal_matrix", "camera_position", "time", "resolution" or "mouse". */
bool rastra_program_bind_uniform(rastra_program *program, const char *name, const char *quantity,
                                 rastra_error *error);
/* One map, or one for each layer of an array, or six for a cube: +X, -X, +Y, -Y, +Z, -Z. The maps are copied,
 * and their textures are borrowed. */
bool rastra_program_set_texture(rastra_program *program, const char *name, const rastra_map *maps,
                                size_t count, rastra_error *error);
/* Feeds an input of the vertex shader with "position", "normal", "uv", "uv2", "color" or "tangent". */
bool rastra_program_bind_attribute(rastra_program *program, const char *name, const char *stream,
                                   rastra_error *error);

typedef enum rastra_variable_kind { RASTRA_INPUT, RASTRA_OUTPUT, RASTRA_UNIFORM } rastra_variable_kind;

/* Its texts last as long as the program. */
typedef struct rastra_variable {
    rastra_variable_kind kind;
    rastra_stage stage; /* the first that declares it */
    const char *name, *type;
    int location;        /* -1 if it has none */
    const char *binding; /* the quantity or the stream that fills it; may be NULL */
    uint64_t reserved[4];
} rastra_variable;

/* By index from 0, with the built-in ones that the stages use. False past the last. */
bool rastra_program_list(const rastra_program *program, size_t index, rastra_variable *variable);
