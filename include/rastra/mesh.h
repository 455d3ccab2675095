/* Geometry, ready to draw. Include <rastra.h>, not this file. */

/* One from a file also holds that file's materials, textures and instances. */
typedef struct rastra_mesh rastra_mesh;

typedef enum rastra_primitive { RASTRA_TRIANGLES, RASTRA_LINES, RASTRA_POINTS } rastra_primitive;

/* Numbers for the input of that name in a vertex shader. */
typedef struct rastra_attribute {
    const char *name;
    size_t width; /* from 1 to 16 for each vertex */
    const float *values;
} rastra_attribute;

/* Everything is copied. */
typedef struct rastra_mesh_desc {
    rastra_primitive primitive;
    size_t vertex_count;
    const float *positions; /* 3 for each vertex */
    const float *normals;   /* 3; NULL: computed */
    const float *uvs;       /* 2; optional */
    const float *colors;    /* 4; optional */
    size_t index_count;
    const uint32_t *indices; /* NULL: the vertices in order */
    rastra_vec3 origin;      /* added to the positions, also in updates, for places too far off for a float */
    const rastra_attribute *attributes;
    size_t attribute_count;
    /* From 1 to 32: the indices are patches of that many vertices, for a program's tessellation or geometry
     * stage. Without one, the vertices show as points. */
    size_t patch_size;
    const double *scalars; /* 1; optional: values to colour by, in place of `uvs`. See rastra_scalars. */
    uint64_t reserved[1];
} rastra_mesh_desc;

rastra_mesh *rastra_mesh_create(const rastra_mesh_desc *desc, rastra_error *error);
/* Moves the vertices of such a mesh, many times faster than making it anew. There are three floats for each
 * vertex, and all must be finite. Normals that are NULL are computed, with the creases that the mesh began
 * with. If it fails, the mesh is as it was. */
bool rastra_mesh_update(rastra_mesh *mesh, size_t vertex_count, const float *positions, const float *normals,
                        rastra_error *error);

/* Gaussian splats. Everything is copied. */
typedef struct rastra_splats_desc {
    size_t count;
    const float *centers;   /* 3 for each splat */
    const float *scales;    /* 3: its standard deviations along its own axes */
    const float *rotations; /* 4: a quaternion, as w, x, y and z; optional */
    const float *opacities; /* 1, from 0 to 1; optional */
    const float *colors;    /* 3; or else: */
    const float *harmonics; /* red, green and blue for each of (degree + 1)^2 terms */
    int degree;             /* from 0 to 3 */
    rastra_vec3 origin;     /* added to the centres */
    uint64_t reserved[4];
} rastra_splats_desc;

rastra_mesh *rastra_mesh_create_splats(const rastra_splats_desc *desc, rastra_error *error);

/* Each fills the cube from -1 to 1 as far as it can, with Y as its axis. The flat ones face +Y. */
typedef enum rastra_shape {
    RASTRA_SHAPE_PLANE,
    RASTRA_SHAPE_BOX,
    RASTRA_SHAPE_SPHERE,
    RASTRA_SHAPE_CYLINDER,
    RASTRA_SHAPE_CONE,
    RASTRA_SHAPE_DISK,
    RASTRA_SHAPE_TORUS,
    RASTRA_SHAPE_BEZIER,
    RASTRA_SHAPE_PARAMETRIC,
    RASTRA_SHAPE_TEAPOT
} rastra_shape;

/* A point of a parametric surface. Leave `normal` zero to have it derived. */
typedef struct rastra_surface_point {
    rastra_vec3 position, normal;
} rastra_surface_point;

typedef struct rastra_shape_desc {
    rastra_shape shape;
    int slices, stacks; /* cells along u and v; the defaults suit the shape */
    double thickness;   /* the radius of a torus's tube; default 0.3 */
    /* Bicubic Bezier patches: 16 control points each, in four rows along u. */
    const rastra_vec3 *control_points;
    size_t patch_count;
    /* A parametric surface, for u and v from 0 to 1. Its front is where u turns counter-clockwise into v. */
    rastra_surface_point (*surface)(void *context, double u, double v);
    void *context;
    uint64_t reserved[6];
} rastra_shape_desc;

rastra_mesh *rastra_mesh_shape(const rastra_shape_desc *desc, rastra_error *error);

/* Reads any model file. For memory, `name` appears in messages, hints at the format and
 * locates side files. */
rastra_mesh *rastra_mesh_load(const char *path, const rastra_load_options *options, rastra_error *error);
rastra_mesh *rastra_mesh_load_memory(const void *bytes, size_t size, const char *name,
                                     const rastra_load_options *options, rastra_error *error);
void rastra_mesh_free(rastra_mesh *mesh);

/* Poses a model that you loaded, at an instant of its clip of that number. A number that it lacks gives its
 * stored pose. A scene poses its own models: see rastra_scene_choose. */
void rastra_mesh_pose(rastra_mesh *mesh, size_t clip, double time);
