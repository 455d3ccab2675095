/* Point clouds. Each reader fills an empty mesh, or is false with the error set. */
#ifndef FORMATS_CLOUD_CLOUD_H
#define FORMATS_CLOUD_CLOUD_H

#include "formats/model/support.h"

/* columns.c: XYZ, PTS and CSV. */
bool read_point_table(input *in, const char *extension, rastra_mesh *mesh);
/* pcd.c */
bool read_pcd(input *in, rastra_mesh *mesh);

#endif
