/* Errors, vectors, matrices and the options of every loader. Include <rastra.h>, not this file. */

#define RASTRA_VERSION "0.2.0"

/* The version of the library that is running. */
const char *rastra_version(void);

typedef enum rastra_status {
    RASTRA_OK,
    RASTRA_ERROR_MEMORY,
    RASTRA_ERROR_IO,       /* a file could not be opened, read or written */
    RASTRA_ERROR_FORMAT,   /* a file's content is wrong */
    RASTRA_ERROR_LIMIT,    /* an input is past one of rastra_limits */
    RASTRA_ERROR_ARGUMENT, /* the caller passed something impossible */
    RASTRA_ERROR_UNSUPPORTED
} rastra_status;

typedef struct rastra_error {
    rastra_status status;
    /* "file:line: what is wrong", in UTF-8 with no control characters. Only an error in GLSL has more lines.
     */
    char message[1020];
} rastra_error;

typedef struct rastra_vec3 {
    double x, y, z;
} rastra_vec3;

typedef struct rastra_color {
    float r, g, b;
} rastra_color;

typedef struct rastra_rect {
    int x, y, width, height;
} rastra_rect;

/* m[row][column]. It acts on column vectors, so the translation is the last column. */
typedef struct rastra_matrix {
    double m[4][4];
} rastra_matrix;

rastra_matrix rastra_matrix_identity(void);
rastra_matrix rastra_matrix_translation(rastra_vec3 offset);
rastra_matrix rastra_matrix_scaling(rastra_vec3 factors);
/* Counter-clockwise as seen from the tip of the axis. */
rastra_matrix rastra_matrix_rotation(double degrees, rastra_vec3 axis);
/* The transform that applies b, then a. */
rastra_matrix rastra_matrix_multiply(const rastra_matrix *a, const rastra_matrix *b);
/* Transforms a point by the top three rows. */
rastra_vec3 rastra_matrix_apply(const rastra_matrix *matrix, rastra_vec3 point);

/* Reads "#rrggbb", "#rgb", "r,g,b" (0 to 1, or 0 to 255 if any is above 1) or a common name. */
bool rastra_color_parse(const char *text, rastra_color *color);

/* Copies text as valid UTF-8 with no control characters, so that it is safe to show. */
void rastra_text_sanitize(char *out, size_t size, const char *text);

/* What a loader refuses. The comments give the defaults. */
typedef struct rastra_limits {
    uint64_t file_bytes;      /* 16 GiB for each file */
    uint64_t triangles;       /* 500 million in a model or a scene; lines and points count too */
    uint64_t texture_size;    /* 16384 pixels a side */
    uint64_t image_size;      /* 32768 pixels a side, which is also the most */
    uint64_t nesting;         /* 256 levels of YAML or of nodes */
    uint64_t alias_expansion; /* 10 million YAML nodes reached through aliases */
    uint64_t import_seconds;  /* 120 for the importer */
    uint64_t texture_bytes;   /* 8 GiB for all the textures of one load, as files and as mip levels */
    uint64_t shader_work;     /* 8388608 steps in the loops of one vertex or fragment */
    uint64_t reserved[6];
} rastra_limits;

typedef struct rastra_load_options {
    /* Confines side files to this folder, symbolic links resolved. */
    const char *root;
    /* Receives what is wrong but survivable, such as a missing texture. */
    void (*warn)(void *context, const char *message);
    /* Receives the share of the file read so far, on the loading thread. Returning false gives up. */
    bool (*progress)(void *context, double fraction);
    void *context;
    bool strict;         /* warnings fail the load */
    int threads;         /* default: every core that the process may use */
    double crease_angle; /* computed normals break at sharper edges; default: chosen for the model */
    rastra_limits limits;
    const char *scene; /* of a glTF file, or a plate of a slicer's project: its number from 0, or its name */
    const char
        *scalars; /* the property to colour by, in place of a scene file's choice: see rastra_scalars */
    uint64_t reserved[6];
} rastra_load_options;
