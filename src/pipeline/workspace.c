#include "pipeline/workspace.h"

/* clang-format off */
#define EACH_ARRAY(DO) \
    DO(visits) DO(visit_order) DO(surfaces) DO(attribute_planes) DO(normal_cones) DO(assembled) \
    DO(visibility) DO(stencil) DO(layers) DO(slots) \
    DO(listed) DO(coverage) DO(ordered) DO(sort_keys) DO(kept_colors) \
    DO(uniform_values) DO(machine_blocks) DO(patch_rows)
/* clang-format on */

/* A tile asks for the same few again and again. Any other repeats are removed when the
 * requests are served. */
void request_texture(workspace *space, const rastra_texture *texture, level_request needed) {
    enum { RECENT = 32 };
    space->lacks_texture = true;
    const size_t count = space->requests.count;
    for (size_t i = count - min_size(count, RECENT); i < count; i++) {
        texture_request *request = &space->requests.items[i];
        if (request->texture == texture) {
            merge_request(&request->needed, &needed);
            return;
        }
    }
    space->failed |= !ARRAY_PUSH(&space->requests, (texture_request){texture, needed});
}

workspace *workspaces_create(size_t count, size_t tile_bytes) {
    workspace *spaces = NEW_ZEROED(workspace, count);
    for (size_t i = 0; spaces && i < count; i++) {
        spaces[i].tile = memory_allocate_zeroed(1, tile_bytes);
        if (!spaces[i].tile) {
            workspaces_free(spaces, count);
            return NULL;
        }
    }
    return spaces;
}

/* Freeing first spares a copy of contents that nobody needs. */
static bool reserve_as_much(workspace *space, const workspace *other) {
    bool ok = true;
#define MATCH(array)                                               \
    if (space->array.capacity < other->array.capacity) {           \
        ARRAY_FREE(&space->array);                                 \
        ok &= ARRAY_RESERVE(&space->array, other->array.capacity); \
    }
    EACH_ARRAY(MATCH)
    return ok;
}

bool workspaces_level(workspace *spaces, size_t count) {
    bool ok = true;
    for (size_t i = 1; i < count; i++)
        ok &= reserve_as_much(&spaces[0], &spaces[i]);
    for (size_t i = 1; i < count; i++)
        ok &= reserve_as_much(&spaces[i], &spaces[0]);
    return ok;
}

void workspaces_free(workspace *spaces, size_t count) {
#define FREE(array) free(spaces[i].array.items);
    for (size_t i = 0; spaces && i < count; i++) {
        free(spaces[i].tile);
        free(spaces[i].stage_buffers);
        free(spaces[i].requests.items);
        EACH_ARRAY(FREE)
    }
    free(spaces);
}
