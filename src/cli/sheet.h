/* A contact sheet: the images of a run in a grid, each over its label. Those that fail say why. */
#ifndef CLI_SHEET_H
#define CLI_SHEET_H

#include "cli/plan.h"

/* Of a cell, unless another is asked for. */
enum { SHEET_CELL_WIDTH = 384, SHEET_CELL_HEIGHT = 288 };

typedef struct contact_sheet {
    rastra_image *image;
    int columns, cell_width, cell_height;
    float font_size;
    rastra_color paper, ink;
} contact_sheet;

/* Every cell says "failed" until it gets its picture. */
bool sheet_start(contact_sheet *sheet, const plan *work);
/* Threads may fill different cells at once. */
void sheet_put(const contact_sheet *sheet, const plan *work, size_t input, size_t frame,
               const rastra_image *picture);
bool sheet_save(const contact_sheet *sheet, const plan *work, const char *name);

#endif
