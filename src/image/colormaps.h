/* Colours for values. */
#ifndef IMAGE_COLORMAPS_H
#define IMAGE_COLORMAPS_H

#include <rastra.h>

enum { COLORMAP_SIZE = 256 };

/* In sRGB. For classes, entry n is the colour of the number n. */
void fill_colormap(rastra_colormap map, rastra_color table[COLORMAP_SIZE]);

#endif
