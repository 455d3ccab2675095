#include "base/invariant.h"
#include "pipeline/programs/shaded_meshlet.h"

enum { STORE_CHUNK_BYTES = 512 << 10, ALIGNMENT = 64 };

static void *take(meshlet_store *store, size_t bytes) {
    bytes = divide_up(bytes, ALIGNMENT) * ALIGNMENT;
    INVARIANT(bytes <= STORE_CHUNK_BYTES);
    if (store->used + bytes > STORE_CHUNK_BYTES) {
        store->filled_chunks++;
        store->used = 0;
    }

    if (store->filled_chunks == store->chunks.count) {
        char *chunk = NEW(char, STORE_CHUNK_BYTES);
        if (!chunk || !ARRAY_PUSH(&store->chunks, chunk)) {
            free(chunk);
            return NULL;
        }
    }
    store->used += bytes;
    return store->chunks.items[store->filled_chunks] + store->used - bytes;
}

const shaded_meshlet *store_meshlet(meshlet_store *store, const shaded_meshlet *made, size_t budget) {
    _Static_assert(sizeof *made <= ALIGNMENT, "the vertices follow it");
    const bool keeps_vertices = store->filled_chunks * STORE_CHUNK_BYTES < budget;
    shaded_meshlet *kept = take(store, ALIGNMENT + (keeps_vertices ? made->bytes : 0));
    if (!kept)
        return NULL;

    *kept = *made;
    kept->packed.vertices =
        keeps_vertices ? memcpy((char *)kept + ALIGNMENT, made->packed.vertices, made->bytes) : NULL;
    const size_t to_primitives = (uintptr_t)made->packed.primitives - (uintptr_t)made->packed.vertices;
    if (keeps_vertices && to_primitives < made->bytes)
        kept->packed.primitives = (const uint32_t *)kept->packed.vertices + to_primitives / sizeof(uint32_t);
    return kept;
}

void store_free(meshlet_store *store) {
    for (size_t i = 0; i < store->chunks.count; i++)
        free(store->chunks.items[i]);
    free(store->chunks.items);
}
