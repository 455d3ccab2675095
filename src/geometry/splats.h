/* Gaussian splats (Kerbl, Kopanas, Leimkuehler and Drettakis, 2023), as the pipeline reads them.
 *
 * A cloud belongs to a geometry that has a point at each centre. Those points serve for its bounds, and show
 * in its place under any polygon mode but fill. */
#ifndef GEOMETRY_SPLATS_H
#define GEOMETRY_SPLATS_H

#include "geometry/mesh.h"

enum { SPLATS_PER_BLOCK = 16, MOST_HARMONIC_DEGREE = 3, MOST_HARMONIC_TERMS = 15 };

/* The constant spherical harmonic, 1 / (2 sqrt(pi)). */
#define HARMONIC_0 0.28209479177387814
/* The other terms are kept in 16 bits, in steps of this. */
#define HARMONIC_STEP 0x1p-12f
#define FAINTEST_SPLAT (1.0f / 255)

/* The terms after the constant one. */
static inline size_t harmonic_terms(size_t degree) {
    return (degree + 1) * (degree + 1) - 1;
}

typedef struct splat_block {
    _Alignas(64) float center[3][SPLATS_PER_BLOCK]; /* from the cloud's origin */
    float covariance[6][SPLATS_PER_BLOCK];          /* xx, yy, zz, xy, xz and yz */
    float color[3][SPLATS_PER_BLOCK], opacity[SPLATS_PER_BLOCK];
} splat_block;

typedef struct splat_cloud {
    size_t count, degree;
    splat_block *blocks;
    int16_t *harmonics; /* by block, term, channel and splat */
    vec3 origin;
    bool has_origin;
    matrix to_stored; /* to the space of its geometry's vertices */
} splat_cloud;

/* One splat, as a reader has it. */
typedef struct splat {
    vec3 center, scale; /* the second has its standard deviations */
    double rotation[4]; /* a quaternion of any length, with w first */
    double opacity;
    double color[3]; /* 0.5 plus the constant term */
} splat;

/* All are clear to begin with. NULL if memory ran out. */
splat_cloud *splats_create(size_t count, size_t degree);
void splats_free(splat_cloud *cloud);
/* One that has a number which is not finite stays clear. */
void splats_set(splat_cloud *cloud, size_t number, const splat *given);
/* `term` counts from the first after the constant one. */
void splats_set_harmonic(splat_cloud *cloud, size_t number, size_t term, size_t channel, double value);
/* splat_points.c: takes the cloud over, even if memory runs out, which gives NULL. It adds a material at that
 * slot. */
const geometry *mesh_add_splats(rastra_mesh *mesh, splat_cloud *cloud, size_t slot, pool *workers);

#endif
