/* The upper level of rendering: load or build a scene, and render it. Include <rastra.h>, not this file. */

typedef struct rastra_scene rastra_scene;

/* A node of the scene graph. A point is scaled, then rotated, then translated. */
typedef struct rastra_object {
    const rastra_mesh *mesh; /* NULL for a mere group */
    rastra_vec3 translate, scale;
    double angle; /* about `axis` */
    rastra_vec3 axis;
    rastra_style style;
    const char *name;            /* borrowed; may be NULL */
    const rastra_matrix *matrix; /* borrowed; if not NULL, an affine transform that acts before the scale */
    const void *place;           /* in its scene; the library's own */
    uint64_t reserved[1];
} rastra_object;

typedef enum rastra_file_kind {
    RASTRA_FILE_OTHER, /* such as a texture, an MTL file or a licence */
    RASTRA_FILE_MODEL,
    RASTRA_FILE_SCENE,
    RASTRA_FILE_UNREAD /* a well-known format that cannot be loaded, such as USD */
} rastra_file_kind;

/* What a file is meant to be, by its name and its first bytes. A damaged model is still a model. */
rastra_file_kind rastra_file_identify(const char *path);

/* An empty scene with the default settings, a fitted camera and the studio lights. */
rastra_scene *rastra_scene_create(rastra_error *error);
/* Reads a scene file, a model in the studio set-up, or a fragment shader to draw over the whole image. The
 * path "-" is standard input. */
rastra_scene *rastra_scene_load(const char *path, const rastra_load_options *options, rastra_error *error);
rastra_scene *rastra_scene_load_memory(const void *bytes, size_t size, const char *name,
                                       const rastra_load_options *options, rastra_error *error);
/* Adds a model to a scene, with the materials that it would have by itself in the studio. NULL if it fails.
 */
rastra_object *rastra_scene_add_model(rastra_scene *scene, const char *path,
                                      const rastra_load_options *options, rastra_error *error);
/* Suits the view to the meshes, as for a bare model: which way is up, and eye-dome lighting for bare points.
 */
void rastra_scene_present(rastra_scene *scene);
/* Takes the camera, and the size of the image, from a file such as --camera-json writes. */
bool rastra_scene_load_camera(rastra_scene *scene, const char *path, rastra_error *error);
/* Writes a scene file that extends the one that was loaded with the present camera, lights, settings and
 * time. Fails rather than overwrite a file. */
bool rastra_scene_save_view(const rastra_scene *scene, const char *path, rastra_error *error);
void rastra_scene_free(rastra_scene *scene);

/* These give parts of the scene to change in place. They last as long as it does, and new ones start at
 * their defaults. NULL means that memory ran out. */
rastra_settings *rastra_scene_settings(rastra_scene *scene);
rastra_camera *rastra_scene_camera(rastra_scene *scene);
rastra_object *rastra_scene_add_object(rastra_scene *scene, const rastra_object *parent);
rastra_material *rastra_scene_add_material(rastra_scene *scene);
rastra_light *rastra_scene_add_light(rastra_scene *scene, rastra_light_type type);
/* It and all under it then show nothing. Every object keeps its index. */
void rastra_scene_remove_object(rastra_scene *scene, rastra_object *object);
void rastra_scene_clear_lights(rastra_scene *scene);
/* By index from 0, in the order of adding; NULL past the last. */
rastra_light *rastra_scene_light(rastra_scene *scene, size_t index);
rastra_object *rastra_scene_object(rastra_scene *scene, size_t index);
/* The files that were read to make the scene, from index 0 until NULL. */
const char *rastra_scene_file(const rastra_scene *scene, size_t index);

/* The programs that were loaded with the scene or into it, likewise. */
rastra_program *rastra_scene_program(rastra_scene *scene, size_t index);
/* Draws every object with a program, from files as rastra_program_load takes them. */
bool rastra_scene_load_program(rastra_scene *scene, const char *const *paths, size_t count,
                               const rastra_load_options *options, rastra_error *error);
/* Sets a uniform in each of those programs, from text: numbers with commas between them, a colour, the name
 * of a quantity, or an image file for each layer of a sampler. It warns if none of them has the uniform. */
bool rastra_scene_set_uniform(rastra_scene *scene, const char *name, const char *text,
                              const rastra_load_options *options, rastra_error *error);
/* From an object's space to the world. A copy of an object has the parent of its original. */
rastra_matrix rastra_object_matrix(const rastra_object *object);

typedef enum rastra_motion {
    RASTRA_MOTION_KEYS, /* straight lines between keyframes */
    RASTRA_MOTION_SPIN, /* value + rate * t; for an angle, a spin */
    RASTRA_MOTION_SINE  /* value + amplitude * sin(360 * t / period + phase) */
} rastra_motion;

typedef struct rastra_keyframe {
    double time, value[3];
} rastra_keyframe;

typedef struct rastra_animation {
    /* The field of the scene that moves. Set one of the four. */
    double *number;
    float *fraction;
    rastra_vec3 *vector;
    rastra_color *color;

    rastra_motion motion;
    const rastra_keyframe *keys; /* copied; in order of time */
    size_t key_count;
    bool loop, smooth; /* keys start over after the last; keys ease in and out */
    double value[3], rate[3], amplitude[3], period, phase;
    uint64_t reserved[4];
} rastra_animation;

bool rastra_scene_animate(rastra_scene *scene, const rastra_animation *animation, rastra_error *error);
/* Moves everything to an instant, in seconds. A model plays its first clip, unless another
 * choice was made. */
void rastra_scene_set_time(rastra_scene *scene, double time);

/* What the models that were loaded with the scene bring along. Several models' are numbered in one row. */
typedef enum rastra_listing {
    RASTRA_CLIPS,
    RASTRA_CAMERAS,
    RASTRA_VARIANTS, /* other sets of materials */
    RASTRA_LIGHTS,
    RASTRA_MATERIALS,
    RASTRA_EXTENSIONS, /* of glTF */
    RASTRA_SCENES,     /* see rastra_load_options.scene */
    RASTRA_SCALARS     /* see rastra_load_options.scalars */
} rastra_listing;

typedef struct rastra_entry {
    const char *name; /* may be empty; it lasts as long as the scene */
    double seconds;   /* the length of a clip, after which it starts over */
    bool chosen;      /* a clip, a camera or a variant that is in use */
    uint64_t reserved[6];
} rastra_entry;

/* By index from 0. False past the last. */
bool rastra_scene_list(const rastra_scene *scene, rastra_listing kind, size_t index, rastra_entry *entry);

/* What a number in the `ids` plane stands for, as the scene now is. Its texts last as long as the object's
 * mesh. */
typedef struct rastra_part {
    uint32_t object;                /* as in the `objects` plane */
    const char *object_name, *name; /* the second is the part's in its model; either may be empty */
    uint64_t reserved[4];
} rastra_part;

/* Fills in up to `count` of them, for the numbers from 1, and returns how many there are. */
size_t rastra_scene_parts(const rastra_scene *scene, rastra_part *parts, size_t count);

/* Chooses a clip, a camera or a variant by its index, such as "2", or by its name. NULL or "none" gives the
 * stored pose, a fitted camera, or the usual materials. A fitted camera frames the whole of a clip. */
bool rastra_scene_choose(rastra_scene *scene, rastra_listing kind, const char *which, rastra_error *error);
/* Puts the models' own lights in place of the scene's. Fails if they have none. */
bool rastra_scene_use_model_lights(rastra_scene *scene, rastra_error *error);

typedef struct rastra_info {
    const char *format;                /* such as "OBJ" or "scene" */
    uint64_t triangles, lines, points; /* each instance counts */
    uint64_t objects, materials, textures, lights;
    bool has_bounds;      /* false if there is no vertex */
    rastra_vec3 min, max; /* of the vertices in use, in the world */
    bool animated;
    double time;
    const char *unit; /* of length, such as "mm"; NULL unless the models name one, and agree */
    uint64_t reserved[7];
} rastra_info;

bool rastra_scene_info(const rastra_scene *scene, rastra_info *info, rastra_error *error);

/* A zero field leaves the scene's own. */
typedef struct rastra_render_options {
    int width, height, samples;
    rastra_rect region;
    const rastra_camera *camera;
    unsigned planes;      /* for rastra_render: a set of rastra_plane bits */
    unsigned kept_planes; /* for rastra_render_into: see rastra_frame */
    const rastra_settings *settings;
    uint64_t reserved[7];
} rastra_render_options;

/* The camera that a render with these options uses, with nothing left to fit. */
bool rastra_scene_resolve_camera(const rastra_scene *scene, const rastra_render_options *options,
                                 rastra_camera *camera, rastra_error *error);

rastra_image *rastra_render(rastra_renderer *renderer, const rastra_scene *scene,
                            const rastra_render_options *options, rastra_error *error);
/* The same into an image that you have, of the size of the region. A steady frame allocates nothing. */
bool rastra_render_into(rastra_renderer *renderer, const rastra_scene *scene,
                        const rastra_render_options *options, rastra_image *target, rastra_error *error);
/* The same for many views, each with its own options and target. Each core takes whole views, which for small
 * images is faster than sharing each one out. The renderer's `warn` may then be called from any thread. */
bool rastra_render_views(rastra_renderer *renderer, const rastra_scene *scene,
                         const rastra_render_options *options, rastra_image *targets, size_t count,
                         rastra_error *error);

/* Reports, a line at a time, what the fragment shaders that run for one pixel read, assign and give. */
bool rastra_debug_pixel(rastra_renderer *renderer, const rastra_scene *scene,
                        const rastra_render_options *options, int x, int y,
                        void (*print)(void *context, const char *line), void *context, rastra_error *error);
