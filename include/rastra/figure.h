/* What turns a picture into a figure: sections, colour maps and labels. They are part of rastra_settings.
 * Include <rastra.h>, not this file. */

/* Cuts away all where normal . p > offset, in the world. A closed mesh gets a cap, which counts in the data
 * planes. */
typedef struct rastra_section {
    rastra_vec3 normal;
    double offset;
    bool has_color;
    rastra_color color; /* of the caps */
    uint64_t reserved[4];
} rastra_section;

enum { RASTRA_MAX_SECTIONS = 16 };

typedef enum rastra_colormap {
    RASTRA_COLORMAP_VIRIDIS,
    RASTRA_COLORMAP_COOLWARM, /* diverging, from blue to red */
    RASTRA_COLORMAP_GREY,
    RASTRA_COLORMAP_CLASSES /* a colour for each whole number, whatever the range */
} rastra_colormap;

typedef enum rastra_scalar_source {
    RASTRA_SCALARS_NONE,
    RASTRA_SCALARS_OF_MESH, /* from rastra_load_options or rastra_mesh_desc; a mesh that has none keeps its
                               look */
    RASTRA_SCALARS_X,       /* in the world */
    RASTRA_SCALARS_Y,
    RASTRA_SCALARS_Z
} rastra_scalar_source;

/* Colours surfaces by a value, which is interpolated and then looked up at each pixel. */
typedef struct rastra_scalars {
    rastra_scalar_source source;
    rastra_colormap colormap;
    double low, high; /* if they are equal, the range is that of the data */
    bool no_legend, has_nan_color;
    rastra_color nan_color;
    const char *title; /* of the legend; borrowed; default: the values' name */
    uint64_t reserved[1];
} rastra_scalars;

/* Text that points at a place of the world. Nothing hides it. */
typedef struct rastra_label {
    const char *text; /* UTF-8; borrowed */
    rastra_vec3 position;
    uint64_t reserved[4];
} rastra_label;
