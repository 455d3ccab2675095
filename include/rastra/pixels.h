/* Drawing straight into a rendered image, as with glRasterPos, glBitmap and glDrawPixels. Whatever falls
 * outside an image is left out. Include <rastra.h>, not this file. */

/* Where the top left corner of the next thing goes. */
typedef struct rastra_raster {
    int x, y;
    float depth; /* above 0: what the image's depth plane shows to be nearer hides the drawing */
    bool valid;  /* if not, nothing is drawn */
    rastra_color color;
    int scale;       /* pixels to a bit of a bitmap or of text; 0: 1 */
    float font_size; /* above 0: text is antialiased DejaVu Sans, with an em of so many pixels, up to 1024 */
    uint32_t unused;
    uint64_t reserved[1];
} rastra_raster;

/* White, at a pixel, over everything. */
rastra_raster rastra_raster_at_window(int x, int y);
/* White, at a point of an object (of the world if `model` is NULL). Not valid outside the camera's view. */
rastra_raster rastra_raster_at_point(const rastra_camera *camera, int width, int height,
                                     const rastra_matrix *model, rastra_vec3 point);

/* These two move the raster position to the right of what they drew. A bitmap's rows run from top to bottom,
 * padded to whole bytes, with the leftmost pixel in the highest bit. Text is UTF-8, in the Latin, Greek or
 * Cyrillic alphabet. */
void rastra_draw_bitmap(rastra_image *target, rastra_raster *at, int width, int height, const uint8_t *bits);
void rastra_draw_text(rastra_image *target, rastra_raster *at, const char *text);
/* The size of the text at scale 1. */
rastra_rect rastra_text_extent(const char *text);

/* The size of the text in that `font_size`. */
rastra_rect rastra_text_measure(const char *text, float font_size);

/* Blends a colour over a rectangle. */
void rastra_fill_rect(rastra_image *target, rastra_rect rect, rastra_color color, float opacity);
/* Blends an image over the target by its alpha. If both have depth, the nearer is seen and depth is written.
 * If both have a stencil, that is written too. */
void rastra_draw_pixels(rastra_image *target, const rastra_raster *at, const rastra_image *source);
/* Copies the colour, the depth or the stencil of a rectangle exactly. The images may be one and the same. */
void rastra_copy_pixels(rastra_image *target, int x, int y, const rastra_image *source, rastra_rect from,
                        unsigned planes);
/* A new image of a rectangle, with its depth and stencil if the source has those. */
rastra_image *rastra_read_pixels(const rastra_image *source, rastra_rect from, rastra_error *error);
