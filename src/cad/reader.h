/* STEP and IGES through Open CASCADE, which has only a C++ interface. This is the C one. */
#ifndef CAD_READER_H
#define CAD_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A part's triangles, or else its curves as lines. */
typedef struct cad_mesh {
    bool is_solid;
    size_t vertex_count, primitive_count;
    const double *positions;
    const float *normals;       /* NULL for lines */
    const float *colors;        /* sRGB and alpha; NULL if the file gives none */
    const uint32_t *corners;    /* three for each triangle, or two for each line */
    const uint8_t *inner_edges; /* for each triangle, a bit for each edge that lies within its face */
} cad_mesh;

/* Meshes count from 0, in the order in which they come. */
typedef struct cad_listener {
    void *context;
    void (*mesh)(void *context, const cad_mesh *made);
    void (*instance)(void *context, size_t mesh, const double rows[3][4], const char *name);
    void (*unit)(void *context, const char *symbol);
    void (*side_file)(void *context, const char *path);
    void (*warning)(void *context, const char *text);
} cad_listener;

typedef struct cad_request {
    const char *path; /* where the bytes can be read */
    const char *name; /* where the file was, and so where the files that it refers to are */
    bool is_iges, may_read_others;
} cad_request;

/* If it fails, `problem` says why. */
bool read_cad(const cad_request *request, const cad_listener *listener, char *problem, size_t problem_size);

#ifdef __cplusplus
}
#endif

#endif
