/* Cuts a mesh by planes, and caps its solids. What is left is a mesh like any other, so shadows, outlines and
 * the data planes follow the cut by themselves. It shares the meshlets that no plane crosses. */
#ifndef GEOMETRY_SECTION_SECTION_H
#define GEOMETRY_SECTION_SECTION_H

#include "geometry/mesh.h"

/* Neighbouring solids get caps of different tones. */
enum { CAP_TONES = 3 };

/* It keeps what has normal . p <= offset. */
typedef struct cutting_plane {
    vec3 normal;
    double offset;
    const rastra_material *cap_materials; /* CAP_TONES of them */
} cutting_plane;

typedef struct plane_set {
    cutting_plane planes[RASTRA_MAX_SECTIONS];
    size_t count;
} plane_set;

/* Holds what has been cut, until it is emptied. */
typedef struct cutter cutter;

cutter *cutter_create(void);
void cutter_empty(cutter *work);
void cutter_free(cutter *work);
/* The planes are in the world. Returns the mesh itself if none of it is cut away, and NULL if memory ran out.
 */
const rastra_mesh *cut_mesh(cutter *work, const rastra_mesh *mesh, const matrix *to_world,
                            const plane_set *planes);

#endif
