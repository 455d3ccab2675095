/* The lower level of rendering: meshes, matrices and materials in, your own pixel buffer out.
 * Include <rastra.h>, not this file. */

typedef struct rastra_renderer rastra_renderer;

typedef enum rastra_isa {
    RASTRA_ISA_AUTO,
    RASTRA_ISA_PORTABLE,
    RASTRA_ISA_AVX2,
    RASTRA_ISA_AVX512,
    RASTRA_ISA_NEON
} rastra_isa;

/* No option changes a pixel. */
typedef struct rastra_renderer_options {
    int threads; /* default: rastra_core_count() */
    rastra_isa isa;
    /* A model's large textures are decoded when a picture first needs them. If one then turns out to be
     * damaged, it is left out and this is told, on the thread that renders. */
    void (*warn)(void *context, const char *message);
    void *context;
    uint64_t reserved[4];
} rastra_renderer_options;

/* The cores that this process may use, container quotas included. */
int rastra_core_count(void);
rastra_renderer *rastra_renderer_create(const rastra_renderer_options *options, rastra_error *error);
void rastra_renderer_free(rastra_renderer *renderer);

/* About a renderer and its last frame. Times are wall-clock milliseconds. */
typedef struct rastra_statistics {
    rastra_isa isa;
    int threads;
    double total_ms;
    double serial_ms;                 /* the part of the total with one thread at work */
    double shadows_ms, occlusion_ms;  /* the passes before the picture's own */
    double binning_ms, visibility_ms; /* the stages of the picture's pass */
    double shading_ms, resolve_ms;
    uint64_t reserved[8];
} rastra_statistics;

rastra_statistics rastra_renderer_statistics(const rastra_renderer *renderer);

typedef enum rastra_shading {
    RASTRA_SHADING_INHERIT,
    RASTRA_SHADING_FLAT,
    RASTRA_SHADING_GOURAUD,
    RASTRA_SHADING_PHONG,
    RASTRA_SHADING_UNLIT,
    RASTRA_SHADING_NORMALS,
    RASTRA_SHADING_TOON
} rastra_shading;

typedef enum rastra_cull {
    RASTRA_CULL_INHERIT,
    RASTRA_CULL_NONE,
    RASTRA_CULL_BACK,
    RASTRA_CULL_FRONT
} rastra_cull;

typedef enum rastra_polygon_mode {
    RASTRA_POLYGON_INHERIT,
    RASTRA_POLYGON_FILL,
    RASTRA_POLYGON_WIREFRAME,
    RASTRA_POLYGON_POINTS
} rastra_polygon_mode;

typedef enum rastra_comparison {
    RASTRA_ALWAYS,
    RASTRA_NEVER,
    RASTRA_LESS,
    RASTRA_LESS_OR_EQUAL,
    RASTRA_EQUAL,
    RASTRA_NOT_EQUAL,
    RASTRA_GREATER_OR_EQUAL,
    RASTRA_GREATER
} rastra_comparison;

typedef enum rastra_stencil_op {
    RASTRA_STENCIL_KEEP,
    RASTRA_STENCIL_ZERO,
    RASTRA_STENCIL_REPLACE,
    RASTRA_STENCIL_INVERT,
    RASTRA_STENCIL_INCREMENT,
    RASTRA_STENCIL_DECREMENT, /* these stop at 255 and at 0 */
    RASTRA_STENCIL_INCREMENT_WRAP,
    RASTRA_STENCIL_DECREMENT_WRAP
} rastra_stencil_op;

/* As glStencilFunc, glStencilOp and glStencilMask. The stencil has one value for each pixel, and sees the
 * fragments at its centre in the order of the draws and their primitives. Draws in a row that point to the
 * same one of these show at the pixels where any of their fragments passed. */
typedef struct rastra_stencil {
    rastra_comparison test; /* of `reference` with the stored value, both under `test_mask` */
    uint8_t reference, test_mask, write_mask;
    bool invisible; /* it draws no colour and no depth, and casts no shadow */
    rastra_stencil_op on_fail, on_depth_fail, on_pass;
    uint64_t reserved[4];
} rastra_stencil;

/* It always passes, changes nothing, and has every bit of both masks set. */
rastra_stencil rastra_stencil_default(void);

/* How a mesh is drawn. A zero field is inherited: from the parent object, then from the settings. */
typedef struct rastra_style {
    const rastra_material *material; /* never set: the mesh's own, else the default */
    rastra_shading shading;
    rastra_cull cull;
    rastra_polygon_mode polygon_mode;
    float line_width, point_size; /* in pixels */
    uint32_t unused;
    const rastra_stencil *stencil; /* borrowed */
    uint32_t reserved[2];
} rastra_style;

typedef enum rastra_specular { RASTRA_SPECULAR_BLINN, RASTRA_SPECULAR_PHONG } rastra_specular;

typedef enum rastra_tone_map {
    RASTRA_TONE_MAP_AUTO, /* neutral for metallic-roughness materials, none for the others */
    RASTRA_TONE_MAP_NONE,
    RASTRA_TONE_MAP_NEUTRAL /* Khronos PBR Neutral */
} rastra_tone_map;

/* What wins over every object and material. */
typedef struct rastra_overrides {
    rastra_shading shading;
    bool has_color, has_shininess, no_textures;
    rastra_color color;
    float shininess;
    const struct rastra_program *program; /* borrowed */
    uint64_t reserved[3];
} rastra_overrides;

typedef enum rastra_fog_mode {
    RASTRA_FOG_NONE,
    RASTRA_FOG_LINEAR, /* from none at `start` to full at `end` */
    RASTRA_FOG_EXP,    /* a surface at distance d keeps exp(-density d) of its colour */
    RASTRA_FOG_EXP2    /* exp(-(density d)^2) */
} rastra_fog_mode;

/* As glFog. Distances are measured along the line of sight. */
typedef struct rastra_fog {
    rastra_fog_mode mode;
    rastra_color color;
    float density, start, end;
    uint32_t reserved[3];
} rastra_fog;

typedef struct rastra_settings {
    int width, height;
    int samples; /* 1, 4 or 8 */
    rastra_color background;
    bool transparent_background;
    rastra_style style;
    rastra_overrides overrides;

    rastra_color ambient;
    rastra_specular specular;
    bool local_viewer, two_sided;
    /* What lights metallic-roughness materials from all around: a panorama, else the
     * studio, else `ambient`. */
    const rastra_environment *environment;
    bool studio_environment;
    float environment_intensity;

    /* Classic materials in linear light, with sRGB textures and output. The other models always are. */
    bool linear;
    float exposure; /* multiplies linear light */
    rastra_tone_map tone_map;

    bool shadows;
    int shadow_size;       /* texels to a side of a shadow map */
    float shadow_softness; /* the width of a shadow's edge; 1 is normal, 0 hard */
    bool ground;           /* a floor under everything that shows only its shadow */
    bool occlusion;
    float occlusion_radius; /* as a share of the image's smaller side */
    float occlusion_strength;

    bool edges; /* draws the edges of polygons over them */
    rastra_color edge_color;
    float edge_width;
    bool grid, axes;
    bool compare; /* flat, Gouraud and Phong side by side */

    bool outlines;   /* on silhouettes, creases and borders, in the colour and the width of edges */
    bool fit_points; /* points with no size of their own get one that suits their spacing */
    bool environment_background; /* the surroundings show in place of the background */
    float background_blur;       /* of those, as a roughness from 0 to 1 */
    float environment_rotation;  /* counter-clockwise about `up` */
    float eye_dome;              /* above 0, darkens what has nearer neighbours; 1 is normal */
    rastra_fog fog;
    /* For programs: where the mouse is, and where its button went down, which is negative once it is up. Both
     * are shares of the image, from its bottom left corner. */
    float mouse[4];

    const rastra_section *sections; /* borrowed */
    const rastra_label *labels;     /* borrowed */
    uint32_t section_count, label_count;
    rastra_scalars scalars;
    bool dimensions; /* the overall sizes, along the world's axes */
    uint64_t reserved[4];
} rastra_settings;

/* Those of an empty scene file. */
rastra_settings rastra_settings_default(void);
/* Those that a bare model gets, and the material of one that has none. */
rastra_settings rastra_settings_studio(void);
rastra_material rastra_material_studio(void);

typedef struct rastra_draw {
    const rastra_mesh *mesh;
    rastra_matrix matrix; /* affine, from the mesh to the world; all zero: the identity */
    rastra_style style;
    uint64_t reserved[2];
} rastra_draw;

typedef struct rastra_frame {
    const rastra_settings *settings; /* NULL: the defaults, at the size of the target */
    rastra_camera camera;
    const rastra_light *lights;
    size_t light_count;
    const rastra_draw *draws; /* at equal depth the earlier one is seen */
    size_t draw_count;
    double time;        /* for shaders */
    rastra_rect region; /* the part of the image to render; zero: all of it */
    /* The target's colour, depth or stencil is drawn over rather than cleared, if its rastra_plane bit is
     * here. The other data planes go with the depth. At equal depth the new surface is seen. */
    unsigned kept_planes;
    uint64_t reserved[7];
} rastra_frame;

/* Fills every plane that `target` has. Its size must be that of the region. */
bool rastra_render_frame(rastra_renderer *renderer, const rastra_frame *frame, rastra_image *target,
                         rastra_error *error);
