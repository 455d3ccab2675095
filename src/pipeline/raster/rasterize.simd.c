/* Stage 5: sends each primitive of the meshlet in hand to the rasterizer that suits it, and notes which may
 * be seen. Small triangles come straight from their vertices. All the rest is assembled first. */
#include "pipeline/primitives/primitives.h"
#include "pipeline/primitives/triangle_vector.h"
#include "pipeline/raster/raster.h"
#include "pipeline/raster/small_primitives.h"

/* A thin primitive is quicker to walk along than to find in a box of more cells than this. */
enum { MOST_CELLS_IN_BOX = 24 };

/* The box is in subpixels of the tile. The fill rule lets it cover samples from `low` up to `high` - 1. Pixel
 * i has its samples from i * SUBPIXELS + inset to i * SUBPIXELS + last_sample. */
INLINE cell_range cells_under(vint low, vint high, int inset, int tile_size, int cell_size) {
    const int last_sample = min_int(SUBPIXELS - inset, SUBPIXELS - 1);
    const vint first_pixel = (low - last_sample + SUBPIXELS - 1) >> SUBPIXEL_BITS; /* rounded up */
    const vint last_pixel = (high - 1 - inset) >> SUBPIXEL_BITS;                   /* rounded down */
    const int shift = __builtin_ctz((unsigned)cell_size);
    return (cell_range){vi_max(first_pixel, vi_splat(0)) >> shift,
                        vi_min(last_pixel, vi_splat(tile_size - 1)) >> shift};
}

/* Returns the lanes whose box has any cell. */
INLINE vmask find_cells(const tile_state *tile, box_vector box, placed_primitives *placed) {
    const int inset = sample_inset(tile->pass);
    placed->columns = cells_under(box.left, box.right, inset, tile->width, CELL_WIDTH);
    placed->rows = cells_under(box.top, box.bottom, inset, tile->height, CELL_HEIGHT);
    return mask_not(vi_less(placed->columns.last, placed->columns.first) |
                    vi_less(placed->rows.last, placed->rows.first));
}

/* Keeps what the later stages need to know of primitives whose coverage is listed. Returns their numbers. */
INLINE vint list_primitives(tile_state *tile, const primitive_vector *outline, vmask drawn, vint ids,
                            vint surfaces) {
    workspace *space = tile->space;
    const vint places = vi_select(drawn, vi_count_before(drawn), vi_splat(LANES));
    const lane_indices starts = spill_indices(places * LISTED_QUADS);
    const vfloat zero = v_splat(0);
    const vfloat fields[LISTED_QUADS][4] = {
        {outline->plane[0], outline->plane[1], outline->plane[2], v_splat(tile->visit.binned->nearest)},
        {v_from_int(tile->x * SUBPIXELS - outline->x[0]), v_from_int(tile->y * SUBPIXELS - outline->y[0]),
         (vfloat)outline->rank, (vfloat)ids},
        {(vfloat)surfaces, zero, zero, zero}};

    const size_t first = space->listed.count;
    INVARIANT(first + LANES < space->listed.capacity);
    for (size_t i = 0; i < LISTED_QUADS; i++)
        v_store_quads((quad *)&space->listed.items[first] + i, starts.lane, fields[i]);
    space->listed.count += mask_count(drawn);
    return places + (int32_t)first;
}

/* Each gets its id before it is known to be visible. Returns the quads at which their attribute planes will
 * start. */
INLINE vint give_ids(tile_state *tile, placed_primitives *placed, vmask drawn) {
    const meshlet_visit *visit = &tile->visit;
    const vint planes = vi_count_before(drawn) * (int32_t)visit->plane_quads + (int32_t)tile->next_planes;
    const vmask back = vi_equal(placed->outline.side, vi_splat(SIDE_BACK));
    const vint surfaces = vi_select(back, vi_splat((int32_t)visit->surface[SIDE_BACK]),
                                    vi_splat((int32_t)visit->surface[SIDE_FRONT]));
    const vint ids = planes << SURFACE_BITS | (surfaces & SURFACE_MASK);

    tile->next_planes += (uint32_t)mask_count(drawn) * visit->plane_quads;
    placed->tag = visit->is_listed ? list_primitives(tile, &placed->outline, drawn, ids, surfaces) : ids;
    return planes;
}

/* A batch for the rasterizer of small primitives, with what is kept of each until it is known to be visible.
 */
typedef struct pending_batch {
    small_batch small;
    int_per_primitive side, planes;
} pending_batch;

INLINE void start_vector(pending_batch *batch, size_t first) {
    vi_store(&batch->small.visible[first], vi_splat(0));
    vi_store(&batch->side[first], vi_splat(0));
    vi_store(&batch->planes[first], vi_splat(0));
}

INLINE void admit_vector(tile_state *tile, pending_batch *batch, size_t first, placed_primitives *placed,
                         vmask drawn) {
    vi_store(&batch->side[first], placed->outline.side);
    vi_store(&batch->planes[first], give_ids(tile, placed, drawn));
}

INLINE vmask visible_on_side(const pending_batch *batch, size_t first, face_side side) {
    return vi_nonzero(vi_load(&batch->small.visible[first])) &
           vi_equal(vi_load(&batch->side[first]), vi_splat((int32_t)side));
}

/* The sides that the meshlet's primitives may be shaded as, or none if they need no attribute planes. */
INLINE face_side end_of_sides(const tile_state *tile) {
    if (!tile->visit.plane_quads)
        return SIDE_FRONT;
    return tile->pass->settings->two_sided ? SIDE_BACK + 1 : SIDE_BACK;
}

/* Small triangles. */

/* Returns the lanes that may be seen but must be assembled: the large, and those to be clipped. */
INLINE unsigned add_small_triangles(tile_state *tile, pending_batch *batch, size_t first) {
    const vertex_stage *vertices = &tile->vertices;
    const vmask present = mask_before(first, vertices->meshlet->count);
    const triangle_vector t = load_triangles(vertices, load_primitive_words(vertices->meshlet, first));
    const box_vector box = box_of(t.x, t.y, 3, area_of(tile));
    placed_primitives placed;

    const vmask to_clip = present & needs_clipping(&t) & mask_not(is_outside_one_plane(&t));
    const vmask in_tile = present & mask_not(needs_clipping(&t)) & find_cells(tile, box, &placed);
    const vmask small = in_tile & vi_less(longer_side(box), vi_splat(SMALL_SIZE));
    const unsigned remaining = mask_bits(to_clip | (in_tile & mask_not(small)));

    const vint area = twice_areas(t.x, t.y);
    const vmask drawn = small & is_shown_face(vertices->item, area) & holds_a_sample(tile->pass, box);
    start_vector(batch, first);
    if (!mask_any(drawn))
        return remaining;

    memcpy(placed.outline.x, t.x, sizeof t.x);
    memcpy(placed.outline.y, t.y, sizeof t.y);
    find_depth_planes(vertices->item, &t, area, placed.outline.plane);
    placed.outline.rank =
        ranks_of(vertices->item, vi_load(meshlet_source_numbers(vertices->meshlet) + first));
    placed.outline.side = sides_of(vertices, area);
    placed.clockwise = vi_less(vi_splat(0), area);
    admit_vector(tile, batch, first, &placed, drawn);
    add_small_primitives(tile, &batch->small, first, &placed, drawn, 3);
    return remaining;
}

static void list_visible_triangles(tile_state *tile, const pending_batch *batch, face_side side) {
    const packed_meshlet *meshlet = tile->vertices.meshlet;
    visible_triangles *list = &tile->visit.visible_small[side];
    for (size_t first = 0; first < meshlet->count; first += LANES) {
        const vmask visible = visible_on_side(batch, first, side);
        const size_t count = list->count;
        vi_store(&list->numbers[count], vi_compress(visible, vi_lane_numbers() + (int32_t)first));
        vi_store(&list->vertices[count], vi_compress(visible, vi_load(meshlet->primitives + first)));
        vi_store(&list->planes[count], vi_compress(visible, vi_load(&batch->planes[first])));
        list->count = count + mask_count(visible);
    }
}

/* False if none remain. */
static bool draw_small_triangles(tile_state *tile, unsigned remaining[MESHLET_VECTORS]) {
    pending_batch batch;
    batch.small.job_count = 0;
    unsigned any = 0;
    for (size_t first = 0, count = tile->vertices.meshlet->count; first < count; first += LANES)
        any |= remaining[first / LANES] = add_small_triangles(tile, &batch, first);
    run_small_jobs(tile, &batch.small);

    for (face_side side = SIDE_FRONT; side < end_of_sides(tile); side++)
        list_visible_triangles(tile, &batch, side);
    return any;
}

/* Assembled primitives. */

/* Twice a triangle's area is about its length times its width. So is that of half a rectangle. */
INLINE vmask is_sliver(const placed_primitives *placed, vint length) {
    vfloat error;
    const vfloat area = rough_twice_areas(placed->outline.x, placed->outline.y, &error);
    return v_less(area, v_from_int(length) * (float)SLIVER_WIDTH);
}

INLINE void add_assembled(tile_state *tile, pending_batch *batch, size_t first, vint numbers, vmask present,
                          int corners) {
    const screen_primitive *assembled = tile->visit.assembled;
    placed_primitives placed;
    load_primitives(assembled, numbers, &placed.outline);
    placed.clockwise = mask_from_bits(ALL_LANES);
    const box_vector box = box_of(placed.outline.x, placed.outline.y, corners, area_of(tile));
    const vmask drawn = present & find_cells(tile, box, &placed) & holds_a_sample(tile->pass, box);
    start_vector(batch, first);
    if (!mask_any(drawn))
        return;

    admit_vector(tile, batch, first, &placed, drawn);
    const vmask eligible =
        tile->pass->input->shortcuts_off & SHORTCUT_SMALL_AND_THIN ? mask_from_bits(0) : drawn;
    const vint length = longer_side(box);
    const vint cells =
        (placed.columns.last - placed.columns.first + 1) * (placed.rows.last - placed.rows.first + 1);
    const vmask thin = eligible & is_sliver(&placed, length);
    const vmask small = eligible & vi_less(length, vi_splat(SMALL_SIZE)) &
                        mask_not(thin & vi_less(vi_splat(MOST_CELLS_IN_BOX), cells));
    const vmask slivers = thin & mask_not(small);

    unsigned visible = mask_any(slivers) ? draw_slivers(tile, &placed, mask_bits(slivers)) : 0;
    for (unsigned lanes = mask_bits(drawn & mask_not(small | slivers)); lanes; lanes &= lanes - 1) {
        const int lane = first_lane(lanes);
        visible |= (unsigned)draw_spans(tile, &assembled[numbers[lane]], placed.tag[lane]) << lane;
    }
    vi_store(&batch->small.visible[first], vi_one_if(mask_from_bits(visible)));
    if (mask_any(small))
        add_small_primitives(tile, &batch->small, first, &placed, small, corners);
}

static void draw_assembled_batch(tile_state *tile, const uint32_t *numbers, size_t count) {
    pending_batch batch;
    batch.small.job_count = 0;
    for (size_t first = 0; first < count; first += LANES) {
        if (corner_count(tile->visit.item) == 3)
            add_assembled(tile, &batch, first, vi_load(&numbers[first]), mask_before(first, count), 3);
        else
            add_assembled(tile, &batch, first, vi_load(&numbers[first]), mask_before(first, count), 4);
    }
    run_small_jobs(tile, &batch.small);

    for (face_side side = SIDE_FRONT; side < end_of_sides(tile); side++) {
        visible_primitives *list = &tile->visit.visible_assembled[side];
        for (size_t first = 0; first < count; first += LANES) {
            const vmask visible = visible_on_side(&batch, first, side);
            vi_store(&list->numbers[list->count], vi_compress(visible, vi_load(&numbers[first])));
            vi_store(&list->planes[list->count], vi_compress(visible, vi_load(&batch.planes[first])));
            list->count += mask_count(visible);
        }
    }
}

/* Makes room for the attribute planes of so many more primitives, and for their place among the listed. */
static bool make_room(tile_state *tile, size_t primitives) {
    workspace *space = tile->space;
    const size_t quads =
        tile->next_planes + (primitives + LANES) * tile->visit.plane_quads + PLANES_MAX_QUADS;
    const size_t listed = space->listed.count + primitives + LANES + 1;
    const bool fits_id = quads < 1u << (31 - SURFACE_BITS);
    space->failed |= !fits_id || !ARRAY_RESERVE(&space->attribute_planes, quads) ||
                     (tile->visit.is_listed && !ARRAY_RESERVE(&space->listed, listed));
    return !space->failed;
}

/* With `reaches`, only those that reach the tile's columns. */
static void draw_assembled(tile_state *tile, const screen_primitive *assembled, size_t count,
                           const uint32_t *reaches) {
    INVARIANT(count <= MOST_PRIMITIVES);
    _Alignas(64) uint32_t numbers[MOST_PRIMITIVES + LANES];
    size_t chosen = 0;
    for (size_t first = 0; first < count; first += LANES) {
        vmask lanes = mask_before(first, count);
        if (reaches) {
            const vint reach = vi_load(&reaches[first]);
            lanes = vi_less(reach & 0xffff, vi_splat(tile->x + tile->width)) &
                    vi_less(vi_splat(tile->x - 1), vi_shift_right_unsigned(reach, 16));
        }
        vi_store(&numbers[chosen], vi_compress(lanes, vi_lane_numbers() + (int32_t)first));
        chosen += mask_count(lanes);
    }
    if (!chosen || !make_room(tile, chosen))
        return;

    fill_out_vector(numbers, chosen);
    tile->visit.assembled = assembled;
    for (size_t first = 0; first < chosen; first += SMALL_BATCH)
        draw_assembled_batch(tile, numbers + first, min_size(chosen - first, SMALL_BATCH));
}

static void draw_from_vertices(tile_state *tile) {
    vertex_stage *vertices = &tile->vertices;
    primitive_list *assembled = &tile->space->assembled;
    vertices_to_eye(vertices, tile->pass, tile->visit.item, tile->visit.binned->meshlet);
    vertices_to_screen(vertices, area_of(tile), tile->visit.binned->may_clip);
    assembled->count = 0;

    unsigned remaining[MESHLET_VECTORS];
    if (!tile->visit.item->key.filled || tile->pass->input->shortcuts_off & SHORTCUT_SMALL_AND_THIN)
        tile->space->failed |= !assemble_meshlet(vertices, assembled);
    else if (make_room(tile, MESHLET_SIZE) && draw_small_triangles(tile, remaining))
        tile->space->failed |= !assemble_triangles(vertices, remaining, assembled);
    draw_assembled(tile, assembled->items, assembled->count, NULL);
}

static void draw_from_band(tile_state *tile) {
    const meshlet_visit *visit = &tile->visit;
    const meshlet_bin *bin = &tile->pass->bins[visit->binned->bin];
    const uint32_t *header = band_header(bin, visit->binned);
    draw_assembled(tile, &bin->primitives.items[header[BAND_FIRST_PRIMITIVE]], header[BAND_PRIMITIVE_COUNT],
                   header + BAND_HEADER);

    if (visit->visible_assembled[SIDE_FRONT].count || visit->visible_assembled[SIDE_BACK].count)
        vertices_to_eye(&tile->vertices, tile->pass, visit->item, visit->binned->meshlet);
}

void rasterize_meshlet(tile_state *tile) {
    meshlet_visit *visit = &tile->visit;
    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++)
        visit->visible_small[side].count = visit->visible_assembled[side].count = 0;

    if (visit->binned->band)
        draw_from_band(tile);
    else
        draw_from_vertices(tile);

    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++)
        if (visit->visible_small[side].count || visit->visible_assembled[side].count)
            write_attribute_planes(tile, side);
}
