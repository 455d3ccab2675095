/* Builds the geometries of a model that has many. A small one has too little work to share between threads,
 * so small ones wait, and then each thread takes whole ones. */
#ifndef GEOMETRY_BUILD_QUEUE_H
#define GEOMETRY_BUILD_QUEUE_H

#include "geometry/mesh.h"

typedef struct queued_source {
    mesh_source source;
    const geometry **result;
    geometry *built;
} queued_source;

typedef struct build_queue {
    rastra_mesh *mesh; /* which gets the geometries, in the order of their sources */
    build_options options;
    ARRAY(queued_source) waiting;
    size_t waiting_primitives;
} build_queue;

/* Uses the source up. `*result` is set by the time the queue is finished. These are false if
 * memory ran out. */
bool build_queue_add(build_queue *queue, mesh_source *source, const geometry **result);
/* It must be called even after a failure, since it frees the queue. */
bool build_queue_finish(build_queue *queue);

#endif
