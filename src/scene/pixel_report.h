/* Puts into words what a probe has collected. */
#ifndef SCENE_PIXEL_REPORT_H
#define SCENE_PIXEL_REPORT_H

#include "pipeline/programs/probe.h"

typedef struct line_printer {
    void (*print)(void *context, const char *line);
    void *context;
} line_printer;

/* False if memory ran out. */
bool report_pixel(const pixel_probe *probe, const uint8_t color[4], line_printer to);

#endif
