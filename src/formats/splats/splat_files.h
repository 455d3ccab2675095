/* Files of Gaussian splats. Each reader fills an empty mesh, or is false with the error set. */
#ifndef FORMATS_SPLATS_SPLAT_FILES_H
#define FORMATS_SPLATS_SPLAT_FILES_H

#include "formats/model/support.h"
#include "geometry/splats.h"

/* dot_splat.c and spz.c */
bool read_dot_splat(input *in, rastra_mesh *mesh);
bool read_spz(input *in, rastra_mesh *mesh);

/* support.c. The first warns of degrees that are not drawn, and is NULL if it fails. */
splat_cloud *start_splats(const input *in, uint64_t count, size_t degree);
/* Takes the cloud over. `ok` tells whether it was all read. Training leaves +Y pointing down. */
bool finish_splats(const input *in, rastra_mesh *mesh, splat_cloud *cloud, bool ok, vec3 up);
double natural_exp(double x);

#endif
