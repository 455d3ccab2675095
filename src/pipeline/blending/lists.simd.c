/* Blends a cell whose fragments came out of order, as an A-buffer does (Carpenter, 1984). They have been
 * shaded, and their colours kept. Each sample's are sorted here, in all lanes at once. */
#include "pipeline/blending/layer_stack.h"

/* One fragment in each lane. A lane that has none is at NO_DEPTH, with colour 0. */
typedef struct layer {
    depth_and_rank place;
    vint color; /* twice its number among the kept colours, and 1 more if it is in linear light */
} layer;

/* Puts the nearer of two layers first in each lane. False if that changed nothing. */
INLINE bool compare_and_swap(layer *first, layer *second) {
    const layer a = *first, b = *second;
    const vmask swapped = is_in_front(b.place, a.place);
    *first = (layer){select_depth(swapped, b.place, a.place), vi_select(swapped, b.color, a.color)};
    *second = (layer){select_depth(swapped, a.place, b.place), vi_select(swapped, a.color, b.color)};
    return mask_any(swapped);
}

/* Batcher's merge exchange, with the letters of Knuth's algorithm 5.2.2M. All lanes compare the same two
 * layers. */
static void network_sort(layer *layers, size_t n) {
    const size_t half = (size_t)1 << (63 - __builtin_clzll(n - 1));
    for (size_t p = half; p > 0; p /= 2)
        for (size_t q = half, r = 0, d = p; d > 0; d = q - p, q /= 2, r = p)
            for (size_t i = r; i + d < n; i += (i + 1) & (p - 1) ? 1 : p + 1)
                compare_and_swap(&layers[i], &layers[i + d]);
}

INLINE bool is_empty(const layer *fragments) {
    return !mask_any(vi_nonzero(fragments->color));
}

/* False if the group has nothing at this sample. */
INLINE bool load_layer(const tile_state *tile, const kept_group *group, int sample, layer *loaded) {
    const int first = group->first_sample;
    if (sample < first || sample >= first + group->samples)
        return false;

    const covered_block *block = &tile->space->ordered.items[group->block + (uint32_t)(sample - first)];
    const depth_and_rank place =
        listed_depth(tile, &tile->space->listed.items[block->primitive], block->cell, sample);
    const vmask lanes = unhidden(block_at(tile, block->cell, sample), mask_from_bits(block->lanes), place);
    const vint colors = vi_expand_bits(group->lanes, 2 * vi_lane_numbers()) + (int32_t)group->first_color;
    loaded->place = select_depth(lanes, place, (depth_and_rank){v_splat(NO_DEPTH), vi_splat(0)});
    loaded->color = vi_select(lanes, colors, vi_splat(0));
    return mask_any(lanes);
}

/* A cell's groups lie far apart, so each would miss the cache. What follows one in memory is most often the
 * same primitive's in the next cells. */
INLINE void prefetch_group(const workspace *space, const kept_group *group) {
    const char *colors = (const char *)&space->kept_colors.items[group->first_color / 2];
    UNROLLED
    for (size_t line = 0; line < sizeof(float4) * 2 * LANES; line += 64)
        __builtin_prefetch(colors + line);
    __builtin_prefetch((const char *)group + 64);
    __builtin_prefetch((const char *)&space->ordered.items[group->block] + 64);
}

/* The fragments come nearly in order, so insertion sorts most lists in one pass, and closes their gaps as it
 * goes. It gives up after as many steps as a network would take. Returns how many layers there are. */
static size_t sort_layers(const tile_state *tile, const layered_cell *cell, size_t groups, int sample,
                          layer *layers) {
    size_t count = 0, steps_left = 64 + 6 * groups;
    const kept_group *const kept = tile->space->kept_groups.items;
    const kept_group *group = &kept[cell->last_kept];
    for (size_t i = 0; i < groups; i++) {
        group = &kept[group->next];
        prefetch_group(tile->space, group);
        if (!load_layer(tile, group, sample, &layers[count]))
            continue;

        for (size_t at = count; at > 0 && steps_left > 0; at--, steps_left--)
            if (!compare_and_swap(&layers[at - 1], &layers[at]))
                break;
        count += !is_empty(&layers[count]);
    }
    if (!steps_left && count > 1)
        network_sort(layers, count);
    return count;
}

/* Layers in a row that are in one colour space. */
typedef struct layer_run {
    blended_layers layers; /* the transmittance is of all the layers so far */
    vfloat reaching;       /* the transmittance before it */
    vmask linear;
} layer_run;

/* As if there were nothing before it. */
INLINE v4 lay_run_over(const layer_run *run, v4 behind) {
    const vfloat scale = 1 / run->reaching;
    const blended_layers own = {v3_scale(run->layers.color, scale), run->layers.transmittance * scale};
    return lay_over(own, run->linear, behind);
}

/* A run that is over, in some lanes. */
typedef struct ended_run {
    layer_run run;
    vmask lanes;
} ended_run;

/* A run ends where a layer of the other space shows. The runs then lie over one another from far to near. */
static v4 blend_sorted(const tile_state *tile, const layer *layers, size_t count, ended_run *ended,
                       v4 behind) {
    layer_run run = {no_layers(), v_splat(1), mask_from_bits(0)};
    size_t ended_count = 0;
    for (size_t i = 0; i < count; i++) {
        vfloat rgba[4];
        v_load_records(tile->space->kept_colors.items, layers[i].color >> 1, 1, rgba);
        const vfloat before = run.layers.transmittance;
        const vmask shows = v_less(before * (1 - rgba[3]), before);
        const vmask switches = shows & (run.linear ^ vi_nonzero(layers[i].color & 1));
        const vmask ends = switches & v_less(before, run.reaching);
        if (mask_any(ends)) {
            ended[ended_count++] = (ended_run){run, ends};
            run.layers.color = v3_select(ends, v3_zero(), run.layers.color);
            run.reaching = v_select(ends, before, run.reaching);
        }
        run.linear ^= switches;
        blend_under(&run.layers, (v3){rgba[0], rgba[1], rgba[2]}, rgba[3], v_splat(LEAST_TRANSMITTANCE));
    }

    behind = lay_run_over(&run, behind);
    while (ended_count) {
        const ended_run *last = &ended[--ended_count];
        const v4 both = lay_run_over(&last->run, behind);
        behind = (v4){v3_select(last->lanes, both.rgb, behind.rgb), v_select(last->lanes, both.a, behind.a)};
    }
    return behind;
}

bool blend_list(tile_state *tile, size_t cell, int sample, v4 *behind) {
    const layered_cell *own = &tile->layers->cells[cell];
    const size_t most = own->kept_count;
    if (!most)
        return true;
    if (!RESERVE_VECTORS(&tile->space->sorted_layers, most * (sizeof(layer) + sizeof(ended_run))))
        return false;

    layer *layers = (layer *)tile->space->sorted_layers.items;
    const size_t count = sort_layers(tile, own, most, sample, layers);
    INVARIANT(count <= most);
    *behind = blend_sorted(tile, layers, count, (ended_run *)(void *)(layers + most), *behind);
    return true;
}
