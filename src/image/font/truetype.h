/* Antialiased text in DejaVu Sans, through stb_truetype. */
#ifndef IMAGE_FONT_TRUETYPE_H
#define IMAGE_FONT_TRUETYPE_H

#include <rastra.h>

/* Lettering up to this size needs no allocation, so a frame keeps to it. */
enum { LARGEST_FIGURE_EM = 128 };

/* Moves the raster position past the text. If `halo` is not NULL, the letters get a rim of that colour. */
void draw_truetype(rastra_image *target, rastra_raster *at, const char *text, const rastra_color *halo);

#endif
