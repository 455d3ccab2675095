/* What a surface is made of. Include <rastra.h>, not this file. */

typedef enum rastra_material_model {
    RASTRA_MODEL_CLASSIC,            /* OpenGL's lighting equation */
    RASTRA_MODEL_METALLIC_ROUGHNESS, /* glTF's; `diffuse` is the base colour, and colours are linear */
    RASTRA_MODEL_UNLIT,              /* glTF's unlit extension; colours are linear */
    /* Metallic-roughness as pyrender has it: an even ambient light, no lobes, and a plain gamma of 2.2. */
    RASTRA_MODEL_COOK_TORRANCE
} rastra_material_model;

/* The term that the mesh's vertex colours stand in for. */
typedef enum rastra_vertex_color {
    RASTRA_VERTEX_COLOR_NONE,
    RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE,
    RASTRA_VERTEX_COLOR_AMBIENT,
    RASTRA_VERTEX_COLOR_DIFFUSE,
    RASTRA_VERTEX_COLOR_SPECULAR,
    RASTRA_VERTEX_COLOR_EMISSION,
    RASTRA_VERTEX_COLOR_MULTIPLY /* they tint ambient and diffuse, as in glTF */
} rastra_vertex_color;

/* How `texture` acts on the lit colour, as in glTexEnv. */
typedef enum rastra_texture_mode {
    RASTRA_TEXTURE_MODULATE,
    RASTRA_TEXTURE_REPLACE,
    RASTRA_TEXTURE_DECAL,
    RASTRA_TEXTURE_BLEND,
    RASTRA_TEXTURE_ADD,
    RASTRA_TEXTURE_OVERLAY /* it lies over `blend_color` by its alpha, and the two then modulate */
} rastra_texture_mode;

typedef enum rastra_alpha_mode {
    RASTRA_ALPHA_AUTO, /* blend if the opacity, a map or a vertex colour is below 1 */
    RASTRA_ALPHA_OPAQUE,
    RASTRA_ALPHA_MASK, /* solid from `alpha_cutoff` up, absent below */
    RASTRA_ALPHA_BLEND
} rastra_alpha_mode;

/* More for the metallic-roughness model, as glTF's KHR_materials extensions define it. A map multiplies the
 * value before it, by the channel that is named. */
typedef struct rastra_lobes {
    float ior; /* the index of refraction, which also sets how much a dielectric reflects */
    float specular_strength;
    rastra_map specular_strength_map; /* alpha */
    rastra_color specular_color;
    rastra_map specular_color_map;
    /* The older way: `specular_color` is the reflectance itself, and its map's alpha multiplies 1 -
     * `roughness`. */
    bool specular_glossiness;

    float clearcoat;
    rastra_map clearcoat_map; /* red */
    float clearcoat_roughness;
    rastra_map clearcoat_roughness_map; /* green */
    float clearcoat_normal_strength;
    rastra_map clearcoat_normal_map;

    rastra_map sheen_map; /* multiplies the material's `sheen` */
    float sheen_roughness;
    rastra_map sheen_roughness_map; /* alpha */

    float anisotropy;
    rastra_map anisotropy_map; /* blue; red and green are a direction */
    float anisotropy_rotation; /* counter-clockwise from the tangent */

    float iridescence;
    rastra_map iridescence_map; /* red */
    float iridescence_ior;
    float iridescence_thinnest, iridescence_thickest; /* in nanometres */
    rastra_map iridescence_thickness_map; /* green picks between those; with no map, the thickest */

    float transmission;
    rastra_map transmission_map; /* red */
    float thickness;             /* in the mesh's units; 0 for a thin wall, which bends no light */
    rastra_map thickness_map;    /* green */
    rastra_color attenuation_color;
    float attenuation_distance; /* through which white turns to that colour; 0: never */
    uint64_t reserved[64];
} rastra_lobes;

/* Those that change nothing. */
rastra_lobes rastra_lobes_default(void);

typedef struct rastra_material {
    rastra_material_model model;
    rastra_color ambient, diffuse, specular, emission;
    float shininess;
    float metallic, roughness;
    rastra_color sheen; /* cloth's glow where it turns away, for the metallic-roughness model */
    float opacity;
    rastra_alpha_mode alpha_mode;
    float alpha_cutoff;
    rastra_vertex_color vertex_color;
    bool single_sided; /* back faces are culled, unless the draw says otherwise */
    /* Under two-sided lighting, back faces take their four colours and shininess from here. */
    const struct rastra_material *back;

    rastra_map texture;
    rastra_texture_mode texture_mode;
    rastra_color blend_color;          /* for RASTRA_TEXTURE_BLEND and _OVERLAY */
    rastra_map specular_map;           /* multiplies the highlights */
    rastra_map emission_map;           /* multiplies `emission` */
    rastra_map opacity_map;            /* its alpha if it has any, else its red */
    rastra_map bump_map;               /* heights, in red */
    rastra_map normal_map;             /* tangent space, with green along +v */
    rastra_map metallic_roughness_map; /* blue multiplies `metallic`, green `roughness` */
    rastra_map occlusion_map;          /* red multiplies ambient light */
    float bump_height;                 /* of white above black, as a share of the map's width */
    float normal_strength, occlusion_strength;

    int toon_bands;      /* steps of light under RASTRA_SHADING_TOON */
    float outline_width; /* in pixels, under RASTRA_SHADING_TOON */
    rastra_color outline_color;

    const rastra_shader *shader;
    const rastra_lobes *lobes; /* borrowed; NULL: the defaults */
    bool faces_viewer;         /* under RASTRA_MODEL_COOK_TORRANCE, every normal points at the camera */
    /* GLSL, which takes the place of the lighting, the maps and `shader`; borrowed. */
    const struct rastra_program *program;
    uint64_t reserved[29];
} rastra_material;

/* OpenGL's default: ambient 0.2, diffuse 0.8, no highlight. */
rastra_material rastra_material_default(void);
/* Sets the colours and shininess of a named preset, such as "gold". False if there is none. */
bool rastra_material_preset(const char *name, rastra_material *material);
/* The presets' names, from index 0 until NULL. */
const char *rastra_material_preset_name(size_t index);
