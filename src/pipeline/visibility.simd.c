/* Sends each meshlet of a tile its way. raster/coverage.h has a map of them. */
#include "pipeline/visibility.h"

#include "pipeline/background.h"
#include "pipeline/blending/blending.h"
#include "pipeline/blending/layer_stack.h"
#include "pipeline/raster/raster.h"
#include "pipeline/raster/stencil.h"
#include "pipeline/surfaces.h"
#include "pipeline/visits.h"

/* The primitives of a plain surface are all alike, so unless the data planes ask which is seen, they share
 * one header of attribute planes. So do those of a depth pass, which nothing reads. */
static bool take_surfaces(tile_state *tile) {
    meshlet_visit *visit = &tile->visit;
    workspace *space = tile->space;
    if (tile->pass->purpose == PURPOSE_DEPTH && visit->item->key.opacity == OPACITY_SOLID) {
        visit->plane_float4s = visit->surface[SIDE_FRONT] = visit->surface[SIDE_BACK] = 0;
        return true;
    }
    if (!find_surfaces(tile, visit->item, visit->surface))
        return false;

    const shading_state *surface = &space->surfaces.items[visit->surface[SIDE_FRONT]];
    visit->way = stream_way(tile->pass, surface);
    const bool shares = surface->is_plain && visit->surface[SIDE_BACK] == visit->surface[SIDE_FRONT] &&
                        !names_primitives(tile->pass);
    visit->plane_float4s = shares ? 0 : (uint32_t)surface->plane_float4s;
    if (!shares)
        return true;
    if (!ARRAY_RESERVE(&space->attribute_planes, (size_t)tile->next_planes + 1))
        return false;
    space->attribute_planes.items[tile->next_planes] =
        (float4){.f[PLANES_SURFACE] = float_from_bits(visit->surface[SIDE_FRONT])};
    return true;
}

static bool draw_meshlet(tile_state *tile, size_t rank) {
    meshlet_visit *visit = &tile->visit;
    visit->number = (uint32_t)tile->space->visit_order.items[rank];
    visit->binned = visit_at(tile->space, rank);
    visit->item = &tile->pass->items[visit->binned->item];
    visit->is_listed = visit->item->stencil || visit->item->key.opacity != OPACITY_SOLID;
    visit->lists_hidden = lists_hidden(visit->item);
    start_slab(tile);
    if (!take_surfaces(tile))
        return false;

    write_some_background(tile);
    rasterize_meshlet(tile);
    tile->next_planes += !visit->plane_float4s;
    if (!visit->is_listed)
        tile->has_depth = tile->has_solids = true;
    return !tile->space->failed;
}

/* The data planes and the stencil see the nearest surface that shows at all, whether it is solid or not. */
static void note_centers(tile_state *tile, const shading_state *surface, covered_block *blocks,
                         size_t count) {
    if (surface->key.opacity == OPACITY_VARYING)
        test_alpha(tile, blocks, count, ALPHA_SHOWS_CENTER);
    else if (surface->key.role != ROLE_GROUND && surface->key.material->opacity >= FAINTEST_ALPHA)
        draw_listed(tile, blocks, count, tile->pass->samples - 1);
}

/* Draws listed blocks that are all of one kind of surface. True if they must stay in the list, to be blended.
 */
static bool settle_blocks(tile_state *tile, covered_block *blocks, size_t count) {
    const render_pass *pass = tile->pass;
    const shading_state *surface = surface_of_listed(tile, blocks);
    const opacity_kind opacity = surface->key.opacity;
    if (opacity == OPACITY_INVISIBLE)
        return false;

    if (opacity == OPACITY_SOLID) {
        draw_listed(tile, blocks, count, 0);
    } else if (opacity == OPACITY_CUT_OUT || pass->purpose == PURPOSE_DEPTH) {
        const bool dithers = opacity == OPACITY_VARYING && pass->selection == SELECT_MODELS;
        test_alpha(tile, blocks, count, dithers ? ALPHA_DITHERS : ALPHA_CUTS_OUT);
    } else {
        if (pass->samples > pass->color_samples)
            note_centers(tile, surface, blocks, count);
        if (pass->color_samples)
            return true;
    }
    tile->has_depth = tile->has_solids = true;
    return false;
}

/* The end of the blocks from `first` on that belong to one material. */
static size_t end_of_material(const tile_state *tile, size_t first) {
    const coverage_list *blocks = &tile->space->ordered;
    const material_key *key = &surface_of_listed(tile, &blocks->items[first])->key;
    size_t end = first;
    for (; end < blocks->count; end += (size_t)tile->pass->samples) {
        const material_key *other = &surface_of_listed(tile, &blocks->items[end])->key;
        if (other->material != key->material || other->program_item != key->program_item ||
            other->opacity != key->opacity || other->role != key->role)
            break;
    }
    return end;
}

/* A fragment that a mask or a shader takes away is not there for the stencil either. */
static bool has_holes(const shading_state *surface) {
    const rastra_material *material = surface->key.material;
    const draw_item *item = surface->key.program_item;
    const bool varies = surface->key.opacity == OPACITY_CUT_OUT || surface->key.opacity == OPACITY_VARYING;
    const bool discards =
        item ? item->program->linked->discards : material->shader && material->shader->see_through;
    return varies && (material->alpha_mode == RASTRA_ALPHA_MASK || discards);
}

/* The coverage from `start` on is that of a run of draws with one stencil state. */
static bool settle_run(tile_state *tile, const rastra_stencil *stencil, size_t start) {
    coverage_list *pending = &tile->space->coverage, *run = &tile->space->ordered;
    INVARIANT(run->count == 0);
    if (!order_by_rank(tile, start))
        return false;

    for (size_t first = 0, end; tile->pass->has_alpha && first < run->count; first = end) {
        end = end_of_material(tile, first);
        if (has_holes(surface_of_listed(tile, &run->items[first])))
            test_alpha(tile, &run->items[first], end - first, ALPHA_LEAVES_HOLES);
    }
    apply_stencil(tile, stencil, run->items, run->count);

    for (size_t first = 0, end; !stencil->invisible && first < run->count; first = end) {
        end = end_of_material(tile, first);
        if (!settle_blocks(tile, &run->items[first], end - first))
            continue;
        memcpy(&pending->items[pending->count], &run->items[first], (end - first) * sizeof(covered_block));
        pending->count += end - first;
    }
    run->count = 0;
    return true;
}

/* How full the lists were before some meshlets. */
typedef struct list_marks {
    size_t coverage, listed;
} list_marks;

static list_marks mark_lists(const workspace *space) {
    return (list_marks){space->coverage.count, space->listed.count};
}

/* Sees to what has been listed since the marks. What is left in the lists then waits to be blended. */
static bool settle_listed(tile_state *tile, list_marks marks) {
    workspace *space = tile->space;
    const rastra_stencil *stencil = tile->visit.item->stencil;
    const size_t count = space->coverage.count - marks.coverage;
    if (count && stencil && !settle_run(tile, stencil, marks.coverage))
        return false;
    if (count && !stencil && !settle_blocks(tile, &space->coverage.items[marks.coverage], count))
        space->coverage.count = marks.coverage;

    if (space->coverage.count == marks.coverage)
        space->listed.count = marks.listed;
    if (space->coverage.count && !tile->layers && !start_layers(tile))
        return false;
    if (space->coverage.count > marks.coverage)
        end_slab(tile);
    return true;
}

bool draw_visits(tile_state *tile) {
    workspace *space = tile->space;
    const size_t count = space->visits.count;
    list_marks marks = mark_lists(space);
    for (size_t rank = next_visit(tile, 0), next; rank < count; rank = next) {
        next = next_visit(tile, rank + 1);
        if (!draw_meshlet(tile, rank))
            return false;
        if (!tile->visit.is_listed)
            continue;
        if (is_overfull(tile))
            return true;

        const binned_meshlet *following = next < count ? visit_at(space, next) : NULL;
        const draw_item *item = tile->visit.item;
        if (item->stencil && following && tile->pass->items[following->item].run == item->run)
            continue;
        if (!settle_listed(tile, marks))
            return false;

        /* Among runs of draws, a solid may still follow. */
        if (tile->layers && following && !tile->pass->has_stencil &&
            !blend_some_layers(tile, following->nearest))
            return false;
        marks = mark_lists(space);
    }
    return !tile->layers || finish_layers(tile);
}
