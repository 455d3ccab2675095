#include "geometry/build_queue.h"

/* In primitives. The second bounds the memory of the sources that wait. */
enum { LARGEST_WAITING = 1 << 16, MOST_WAITING = 1 << 18 };

static void build_one(void *context, size_t index, size_t worker) {
    (void)worker;
    const build_queue *queue = context;
    build_options alone = queue->options;
    alone.workers = NULL;
    queue->waiting.items[index].built = geometry_build(&queue->waiting.items[index].source, &alone);
}

bool build_queue_finish(build_queue *queue) {
    pool_run(queue->options.workers, queue->waiting.count, build_one, queue);
    bool ok = true;
    for (size_t i = 0; i < queue->waiting.count; i++) {
        const queued_source *each = &queue->waiting.items[i];
        ok = ok && each->built && ARRAY_PUSH(&queue->mesh->geometries, each->built);
        if (ok)
            *each->result = each->built;
        else
            geometry_free(each->built);
    }
    ARRAY_FREE(&queue->waiting);
    queue->waiting_primitives = 0;
    return ok;
}

bool build_queue_add(build_queue *queue, mesh_source *source, const geometry **result) {
    const size_t primitives = source_primitive_count(source);
    if (primitives > LARGEST_WAITING) {
        *result = build_queue_finish(queue) ? mesh_add_geometry(queue->mesh, source, &queue->options) : NULL;
        source_free(source);
        return *result;
    }
    if (!ARRAY_PUSH(&queue->waiting, (queued_source){*source, result, NULL})) {
        source_free(source);
        return false;
    }
    *source = (mesh_source){0};
    queue->waiting_primitives += primitives;
    return queue->waiting_primitives < MOST_WAITING || build_queue_finish(queue);
}
