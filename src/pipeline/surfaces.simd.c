#include "pipeline/surfaces.h"

/* Finds a key's shading state in the tile, or adds it. A key that the cache has lost merely gets a second. */
static bool find_surface(tile_state *tile, const material_key *key, uint32_t *number) {
    workspace *space = tile->space;
    uint64_t words[sizeof *key / 8], hash = 0;
    memcpy(words, key, sizeof words);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        hash = (hash ^ words[i]) * 0x9e3779b97f4a7c15; /* Fibonacci hashing */

    uint32_t *cached = &tile->surface_cache[(hash >> 48) % SURFACE_CACHE_SIZE];
    if (*cached >= space->surfaces.count ||
        memcmp(&space->surfaces.items[*cached].key, key, sizeof *key) != 0) {
        if (!ARRAY_RESERVE(&space->surfaces, space->surfaces.count + 1))
            return false;
        *cached = (uint32_t)space->surfaces.count++;
        shading_state_prepare(&space->surfaces.items[*cached], key, tile->pass->settings,
                              tile->pass->purpose);
    }
    *number = *cached;
    return true;
}

bool find_surfaces(tile_state *tile, const draw_item *item, uint32_t numbers[2]) {
    material_key key = item->key;
    if (!find_surface(tile, &key, &numbers[SIDE_FRONT]))
        return false;

    numbers[SIDE_BACK] = numbers[SIDE_FRONT];
    key.back = item->has_sides && (item->program || has_own_back(key.material));
    if (key.back && !find_surface(tile, &key, &numbers[SIDE_BACK]))
        return false;

    /* Another renderer has decoded the texture since the item was made, so the item may be of the wrong kind.
     */
    const rastra_texture *texture = item->undecoded;
    if (texture && (is_decoded(texture_chain(texture)) || texture_chain(texture)->damaged))
        request_texture(tile->space, texture, whole_level(texture->levels - 1));
    return true;
}
