/* Lights. Include <rastra.h>, not this file. */

typedef enum rastra_light_type {
    RASTRA_LIGHT_POINT,
    RASTRA_LIGHT_DIRECTIONAL,
    RASTRA_LIGHT_SPOT
} rastra_light_type;

typedef enum rastra_space { RASTRA_SPACE_WORLD, RASTRA_SPACE_CAMERA } rastra_space;

typedef struct rastra_light {
    rastra_light_type type;
    rastra_space space;
    rastra_vec3 position;
    rastra_vec3 direction; /* the way the light travels */
    rastra_color ambient, diffuse, specular;
    double attenuation[3]; /* constant, linear, quadratic */
    double cutoff;         /* a spot's half-angle */
    double exponent;       /* how fast a spot fades from its axis */
    /* Above 0, a point or spot light is a source of this power, and `attenuation` is not used: a surface of
     * reflectance rho at distance d has the radiance rho / pi * watts * cos(t) / (4 pi d^2). */
    double watts;
    bool enabled;
    bool casts_shadow; /* when the settings have shadows */
    bool marker;       /* show where it is */
    /* In a scene: the object that it moves with. Its position and direction are in that object's space. */
    const struct rastra_object *parent;
    double range;    /* above 0, a point or spot light fades to nothing at this distance */
    double penumbra; /* the outer part of `cutoff`, across which a spot fades to nothing */
    bool has_intensity;
    double intensity; /* if it has one, multiplies its three colours */
    uint64_t reserved[4];
} rastra_light;

/* White, at the origin, pointing down -Z, with no attenuation. */
rastra_light rastra_light_default(rastra_light_type type);
