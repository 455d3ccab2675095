/* Point clouds. Each reader fills an empty mesh, or is false with the error set. */
#ifndef FORMATS_CLOUD_CLOUD_H
#define FORMATS_CLOUD_CLOUD_H

#include "formats/model/support.h"

/* text_table.c: XYZ, PTS and CSV. */
bool read_point_table(input *in, const char *extension, rastra_mesh *mesh);
/* las.c, npy_points.c and pcd.c */
bool read_las(input *in, rastra_mesh *mesh);
bool read_npy_points(input *in, rastra_mesh *mesh);
bool read_pcd(input *in, rastra_mesh *mesh);

#endif
