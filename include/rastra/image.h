/* Pictures, and the data that can be rendered beside them. Include <rastra.h>, not this file. */

/* You may fill one in around your own memory. Rows run from top to bottom. */
typedef struct rastra_image {
    int width, height;
    uint8_t *pixels; /* red, green, blue and straight alpha */
    size_t stride;   /* bytes from one row of `pixels` to the next; 0 for width * 4 */
    /* The planes below are optional and have no padding. They hold one sample of each pixel, so they are
     * never blended across an edge, and 0 where nothing is drawn. */
    float *depth;        /* distance along the view axis, in scene units */
    float *normals;      /* x, y, z in the camera's space */
    uint32_t *ids;       /* the object, then the triangle within its mesh, both counted from 1 */
    float *positions;    /* x, y, z in the world */
    float *barycentrics; /* the weights of the triangle's three corners, before any vertex shader */
    uint8_t *stencil;    /* see rastra_stencil */
    uint32_t
        *objects; /* which of the scene's objects, or of the frame's draws, from 1, whatever else is shown */
    uint64_t reserved[2];
} rastra_image;

typedef enum rastra_plane {
    RASTRA_PLANE_COLOR = 1,
    RASTRA_PLANE_DEPTH = 2,
    RASTRA_PLANE_NORMALS = 4,
    RASTRA_PLANE_IDS = 8,
    RASTRA_PLANE_POSITIONS = 16,
    RASTRA_PLANE_BARYCENTRICS = 32,
    RASTRA_PLANE_STENCIL = 64,
    RASTRA_PLANE_OBJECTS = 128
} rastra_plane;

/* A transparent image. `planes` is a set of rastra_plane bits; colour is always there. */
rastra_image *rastra_image_create(int width, int height, unsigned planes, rastra_error *error);
/* Reads PNG, JPEG, WebP, TIFF, BMP, TGA, PPM or DDS. */
rastra_image *rastra_image_load(const char *path, const rastra_load_options *options, rastra_error *error);
/* Only for images that the library made. */
void rastra_image_free(rastra_image *image);

typedef struct rastra_save_options {
    /* "png", "jpg", "webp", "bmp", "tga", "ppm", or for exact data "npy" or "exr". Default: the path's
     * extension, else PNG. */
    const char *format;
    rastra_plane plane; /* default: colour. The others become a picture to look at, unless they are exact. */
    int threads;        /* default: every core that the process may use */
    double depth_scale; /* above 0: the depth times this, rounded, as a grey PNG of 16 bits; 0 where that does
                           not fit */
    uint64_t reserved[5];
} rastra_save_options;

/* The file appears whole or not at all. The path "-" is standard output. */
bool rastra_image_save(const rastra_image *image, const char *path, rastra_error *error);
bool rastra_image_save_as(const rastra_image *image, const char *path, const rastra_save_options *options,
                          rastra_error *error);
/* Writes any bytes in the same careful way. */
bool rastra_file_save(const char *path, const void *bytes, size_t size, rastra_error *error);

typedef struct rastra_difference {
    uint64_t differing; /* pixels with a channel more than the tolerance apart */
    int worst;          /* the largest difference of a channel, and where it first occurs */
    int worst_x, worst_y;
    double psnr; /* in decibels; infinite for equal images */
    uint64_t reserved[4];
} rastra_difference;

/* Compares images of one size. `heat_map`, if not NULL, has that size too and receives a picture of it. */
bool rastra_image_compare(const rastra_image *a, const rastra_image *b, int tolerance,
                          rastra_difference *difference, rastra_image *heat_map, rastra_error *error);
