/* Textures, and the ways to sample them. Include <rastra.h>, not this file. */

typedef struct rastra_texture rastra_texture;

typedef struct rastra_texture_desc {
    int width, height;
    int depth;             /* slices of a 3D texture; default 1 */
    const uint8_t *pixels; /* RGBA, copied; rows from top to bottom, slices from w = 0 */
    bool srgb;             /* average the mip levels in linear light */
    uint64_t reserved[4];
} rastra_texture_desc;

rastra_texture *rastra_texture_create(const rastra_texture_desc *desc, rastra_error *error);
/* `squares` to a side, starting with `first` at the origin. `solid` makes it a 3D texture of cubes. */
rastra_texture *rastra_texture_checker(int squares, rastra_color first, rastra_color second, bool solid,
                                       rastra_error *error);
/* These read what rastra_image_load does. */
rastra_texture *rastra_texture_load(const char *path, const rastra_load_options *options,
                                    rastra_error *error);
rastra_texture *rastra_texture_load_memory(const void *bytes, size_t size, const rastra_load_options *options,
                                           rastra_error *error);
/* Replaces the part of one slice whose top left corner is (x, y), and rebuilds the mip levels. */
bool rastra_texture_replace(rastra_texture *texture, int x, int y, int slice, const rastra_image *patch,
                            rastra_error *error);
void rastra_texture_free(rastra_texture *texture);

typedef enum rastra_wrap { RASTRA_WRAP_REPEAT, RASTRA_WRAP_CLAMP, RASTRA_WRAP_MIRROR } rastra_wrap;

typedef enum rastra_filter {
    RASTRA_FILTER_TRILINEAR, /* linear within and between mip levels; as linear when magnifying */
    RASTRA_FILTER_LINEAR,
    RASTRA_FILTER_NEAREST,
    /* As OpenGL's of these names: the filter within a mip level, and then that between levels. */
    RASTRA_FILTER_NEAREST_MIPMAP_NEAREST,
    RASTRA_FILTER_LINEAR_MIPMAP_NEAREST,
    RASTRA_FILTER_NEAREST_MIPMAP_LINEAR
} rastra_filter;

/* A texture and how it lies on a surface. v = 0 is the bottom row. A 3D texture is sampled at the mesh's own
 * positions in place of its texture coordinates. Zero is the default of every field. */
typedef struct rastra_map {
    const rastra_texture *texture; /* NULL: no map */
    rastra_wrap wrap[3];           /* along u, v and w */
    rastra_filter minify, magnify;
    int anisotropy; /* the most trilinear samples along a slanted footprint, up to 16 */
    int uv_set;     /* from 0 to 4 */
    /* Coordinates are scaled (0 means 1), turned counter-clockwise about the origin, then offset. */
    float scale[3], rotate, offset[3];
    uint32_t reserved[4];
} rastra_map;

/* Light from all around, for metallic-roughness materials. */
typedef struct rastra_environment rastra_environment;

/* From an equirectangular panorama of linear RGB floats, whose top row is straight up. */
rastra_environment *rastra_environment_create(int width, int height, const float *rgb, rastra_error *error);
/* From a Radiance .hdr panorama. */
rastra_environment *rastra_environment_load(const char *path, const rastra_load_options *options,
                                            rastra_error *error);
void rastra_environment_free(rastra_environment *environment);
