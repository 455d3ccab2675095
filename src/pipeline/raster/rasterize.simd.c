/* Stage 5: sends each primitive of the meshlet in hand to the rasterizer that suits it, and notes which may
 * be seen. Small triangles come straight from their vertices. All the rest is assembled first. */
#include "pipeline/primitives/primitives.h"
#include "pipeline/primitives/triangle_vector.h"
#include "pipeline/raster/listed_primitives.h"
#include "pipeline/raster/normal_cone.h"
#include "pipeline/raster/raster.h"
#include "pipeline/raster/small_primitives.h"

/* A thin primitive is quicker to walk along than to find in a box of more cells than this. */
enum { MOST_CELLS_IN_BOX = 24 };

INLINE vint cells_in_box(const placed_primitives *placed) {
    return (placed->columns.last - placed->columns.first + 1) * (placed->rows.last - placed->rows.first + 1);
}

/* Spans repay their set-up sooner for a listed primitive, since they leave its cells in a row for the sort.
 */
INLINE vmask repays_spans(const tile_state *tile, const placed_primitives *placed) {
    enum { CELLS_IF_LISTED = 20, CELLS_IF_SOLID = 80 };
    return vi_less(vi_splat(tile->visit.is_listed ? CELLS_IF_LISTED : CELLS_IF_SOLID), cells_in_box(placed));
}

/* Returns the lanes whose box has any cell. */
INLINE vmask find_cells(const tile_state *tile, box_vector box, placed_primitives *placed) {
    const int inset = sample_inset(tile->pass);
    placed->columns = cells_under(box.left, box.right, inset, tile->width, CELL_WIDTH);
    placed->rows = cells_under(box.top, box.bottom, inset, tile->height, CELL_HEIGHT);
    return mask_not(vi_less(placed->columns.last, placed->columns.first) |
                    vi_less(placed->rows.last, placed->rows.first));
}

/* Each gets its id before it is known to be visible. Returns the float4s at which their attribute planes will
 * start. */
INLINE vint give_ids(tile_state *tile, placed_primitives *placed, vmask drawn) {
    const meshlet_visit *visit = &tile->visit;
    const vint planes = vi_count_before(drawn) * (int32_t)visit->plane_float4s + (int32_t)tile->next_planes;
    const vmask back = vi_equal(placed->outline.side, vi_splat(SIDE_BACK));
    const vint surfaces = vi_select(back, vi_splat((int32_t)visit->surface[SIDE_BACK]),
                                    vi_splat((int32_t)visit->surface[SIDE_FRONT]));
    const vint ids = planes << SURFACE_BITS | (surfaces & SURFACE_MASK);

    tile->next_planes += (uint32_t)mask_count(drawn) * visit->plane_float4s;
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

INLINE void note_visible(small_batch *batch, size_t first, unsigned lanes) {
    vi_store(&batch->visible[first], vi_load(&batch->visible[first]) | vi_one_if(mask_from_bits(lanes)));
}

INLINE vmask visible_on_side(const pending_batch *batch, size_t first, face_side side) {
    return vi_nonzero(vi_load(&batch->small.visible[first])) &
           vi_equal(vi_load(&batch->side[first]), vi_splat((int32_t)side));
}

/* The sides that the meshlet's primitives may be shaded as, or none if they need no attribute planes. */
INLINE face_side end_of_sides(const tile_state *tile) {
    if (!tile->visit.plane_float4s)
        return SIDE_FRONT;
    return tile->visit.item->has_sides ? SIDE_BACK + 1 : SIDE_BACK;
}

/* Small triangles. */

/* Those of a meshlet that are left to be drawn. */
typedef struct small_triangles {
    _Alignas(64) uint32_t numbers[MESHLET_SIZE + LANES];
    uint32_t vertices[MESHLET_SIZE + LANES], source_numbers[MESHLET_SIZE + LANES];
    corner_places places[MESHLET_VECTORS];
    size_t count;
} small_triangles;

/* Most triangles are culled, or hold no sample, so the rest are packed into full vectors before they are set
 * up. `remaining` gets the lanes that may be seen but must be assembled: the large, and those to be clipped.
 */
INLINE void sift_triangles(const tile_state *tile, bool may_clip, small_triangles *kept,
                           unsigned remaining[MESHLET_VECTORS]) {
    const vertex_stage *vertices = &tile->vertices;
    const packed_meshlet meshlet = *vertices->meshlet;
    const rastra_rect area = area_of(tile);
    const face_culling culling = culling_of(vertices->item);
    const render_pass *pass = tile->pass;

    corner_places places[MESHLET_VECTORS];
    for (size_t first = 0; first < meshlet.count; first += LANES)
        place_corners(load_primitive_words(&meshlet, first), &places[first / LANES]);

    size_t count = 0;
    for (size_t first = 0; first < meshlet.count; first += LANES) {
        const corner_places *own = &places[first / LANES];
        const triangle_vector t =
            may_clip ? load_triangles(vertices, own) : load_triangle_corners(vertices, own);
        const box_vector box = box_of(t.x, t.y, 3, area);

        vmask whole = mask_before(first, meshlet.count), to_clip = mask_from_bits(0);
        if (may_clip) {
            to_clip = whole & needs_clipping(&t) & mask_not(is_outside_one_plane(&t));
            whole &= mask_not(needs_clipping(&t));
        }
        const vmask in_tile = whole & box_meets_area(box, area);
        const vmask small = in_tile & vi_less(longer_side(box), vi_splat(SMALL_SIZE));
        const unsigned drawn =
            mask_bits(small & is_shown_face(culling, twice_areas(t.x, t.y)) & holds_a_sample(pass, box));
        remaining[first / LANES] = mask_bits(to_clip | (in_tile ^ small));

        vi_store(&kept->numbers[count], vi_compress_bits(drawn, vi_lane_numbers() + (int32_t)first));
        vi_store(&kept->vertices[count], vi_compress_bits(drawn, vi_load(meshlet.primitives + first)));
        vi_store(&kept->source_numbers[count],
                 vi_compress_bits(drawn, vi_load(meshlet_source_numbers(&meshlet) + first)));
        count += (size_t)__builtin_popcount(drawn);
    }

    kept->count = count;
    vi_store(&kept->numbers[count], vi_splat(0));
    vi_store(&kept->vertices[count], vi_splat(0));
    vi_store(&kept->source_numbers[count], vi_splat(0));
    place_all_corners(kept->vertices, count, kept->places);
}

INLINE void add_small_triangles(tile_state *tile, const small_triangles *kept, pending_batch *batch,
                                size_t first) {
    const vertex_stage *vertices = &tile->vertices;
    const triangle_vector t = load_triangles(vertices, &kept->places[first / LANES]);
    const vint area = twice_areas(t.x, t.y);
    placed_primitives placed;
    const vmask drawn =
        mask_before(first, kept->count) & find_cells(tile, box_of(t.x, t.y, 3, area_of(tile)), &placed);

    UNROLLED
    for (size_t i = 0; i < 3; i++) { /* a memcpy would move half vectors, which are slow to read back whole */
        placed.outline.x[i] = t.x[i];
        placed.outline.y[i] = t.y[i];
    }
    find_depth_planes(vertices->item, &t, area, placed.outline.plane);
    placed.outline.rank = ranks_of(vertices->item, vi_load(&kept->source_numbers[first]));
    placed.outline.side = sides_of(vertices, area);
    placed.clockwise = vi_less(vi_splat(0), area);
    admit_vector(tile, batch, first, &placed, drawn);

    const vmask spanned = drawn & repays_spans(tile, &placed);
    vi_store(&batch->small.visible[first], vi_splat(0));
    if (mask_any(drawn ^ spanned))
        add_small_primitives(tile, &batch->small, first, &placed, drawn ^ spanned, 3);
    if (mask_any(spanned))
        note_visible(&batch->small, first, draw_spans(tile, &placed, mask_bits(spanned)));
}

static void list_visible_triangles(tile_state *tile, const small_triangles *kept, const pending_batch *batch,
                                   face_side side) {
    visible_triangles *list = &tile->visit.visible_small[side];
    size_t count = 0;
    for (size_t first = 0; first < kept->count; first += LANES) {
        const vmask visible = visible_on_side(batch, first, side);
        vi_store(&list->numbers[count], vi_compress(visible, vi_load(&kept->numbers[first])));
        vi_store(&list->vertices[count], vi_compress(visible, vi_load(&kept->vertices[first])));
        vi_store(&list->planes[count], vi_compress(visible, vi_load(&batch->planes[first])));
        count += mask_count(visible);
    }
    list->count = count;
}

static void draw_small_triangles(tile_state *tile, unsigned remaining[MESHLET_VECTORS]) {
    small_triangles kept;
    if (tile->visit.binned->may_clip)
        sift_triangles(tile, true, &kept, remaining);
    else
        sift_triangles(tile, false, &kept, remaining);

    pending_batch batch;
    batch.small.job_count = 0;
    for (size_t first = 0; first < kept.count; first += LANES)
        add_small_triangles(tile, &kept, &batch, first);
    run_small_jobs(tile, &batch.small);

    for (face_side side = SIDE_FRONT; side < end_of_sides(tile); side++)
        list_visible_triangles(tile, &kept, &batch, side);
}

/* Assembled primitives. */

/* Which rasterizer each primitive goes to, as lanes. */
typedef struct rasterizer_choice {
    unsigned small, needles, slivers, spans;
} rasterizer_choice;

INLINE rasterizer_choice choose_rasterizers(const tile_state *tile, const placed_primitives *placed,
                                            box_vector box, vmask drawn) {
    if (tile->pass->input->shortcuts_off & SHORTCUT_SMALL_AND_THIN)
        return (rasterizer_choice){.spans = mask_bits(drawn)};

    /* Twice a triangle's area is about its length times its width. So is that of half a rectangle. */
    vfloat error;
    const vint length = longer_side(box);
    const vfloat width = rough_twice_areas(placed->outline.x, placed->outline.y, &error) / v_from_int(length);

    const vmask is_short = vi_less(length, vi_splat(SMALL_SIZE));
    const vmask worth_walking =
        mask_not(is_short) | vi_less(vi_splat(MOST_CELLS_IN_BOX), cells_in_box(placed));
    const unsigned walked = mask_bits(drawn & worth_walking & v_less(width, v_splat(SLIVER_WIDTH)));
    const unsigned needles =
        tile->visit.is_listed ? 0 : walked & mask_bits(v_less(width, v_splat(NEEDLE_WIDTH)));
    const vmask is_small = is_short & mask_not(repays_spans(tile, placed));
    return (rasterizer_choice){.small = mask_bits(drawn & is_small) & ~walked,
                               .needles = needles,
                               .slivers = walked & ~needles,
                               .spans = mask_bits(drawn & mask_not(is_small)) & ~walked};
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
    const rasterizer_choice choice = choose_rasterizers(tile, &placed, box, drawn);
    unsigned visible = choice.needles ? draw_needles(tile, &placed, choice.needles) : 0;
    visible |= choice.slivers ? draw_slivers(tile, &placed, choice.slivers) : 0;
    visible |= choice.spans ? draw_spans(tile, &placed, choice.spans) : 0;
    note_visible(&batch->small, first, visible);
    if (choice.small)
        add_small_primitives(tile, &batch->small, first, &placed, mask_from_bits(choice.small), corners);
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
    const size_t float4s =
        tile->next_planes + (primitives + LANES) * tile->visit.plane_float4s + PLANES_MAX_FLOAT4S;
    const size_t listed = space->listed.count + primitives + LANES + 1;
    const bool fits_id = float4s < 1u << (31 - SURFACE_BITS);
    space->failed |= !fits_id || !ARRAY_RESERVE(&space->attribute_planes, float4s) ||
                     (tile->pass->edges && !ARRAY_RESERVE(&space->normal_cones, float4s)) ||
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
    if (!load_vertices(vertices, tile->pass, tile->visit.item, tile->visit.binned->meshlet))
        return;
    vertices_to_screen(vertices, area_of(tile), tile->visit.binned->may_clip);
    assembled->count = 0;

    if (!tile->visit.item->key.filled || tile->pass->input->shortcuts_off & SHORTCUT_SMALL_AND_THIN) {
        tile->space->failed |= !assemble_meshlet(vertices, assembled);
    } else if (make_room(tile, MESHLET_SIZE)) {
        unsigned remaining[MESHLET_VECTORS];
        draw_small_triangles(tile, remaining);
        tile->space->failed |= !assemble_triangles(vertices, remaining, assembled);
    }
    draw_assembled(tile, assembled->items, assembled->count, NULL);
}

static void draw_from_band(tile_state *tile) {
    const meshlet_visit *visit = &tile->visit;
    const meshlet_bin *bin = &tile->pass->bins[visit->binned->bin];
    const uint32_t *header = band_header(bin, visit->binned);
    draw_assembled(tile, &bin->primitives.items[header[BAND_FIRST_PRIMITIVE]], header[BAND_PRIMITIVE_COUNT],
                   header + BAND_HEADER);

    if (visit->visible_assembled[SIDE_FRONT].count || visit->visible_assembled[SIDE_BACK].count)
        load_vertices(&tile->vertices, tile->pass, visit->item, visit->binned->meshlet);
}

void rasterize_meshlet(tile_state *tile) {
    meshlet_visit *visit = &tile->visit;
    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++)
        visit->visible_small[side].count = visit->visible_assembled[side].count = 0;

    if (visit->binned->band)
        draw_from_band(tile);
    else
        draw_from_vertices(tile);

    for (face_side side = SIDE_FRONT; side <= SIDE_BACK && !tile->space->failed; side++)
        if (visit->visible_small[side].count || visit->visible_assembled[side].count)
            write_attribute_planes(tile, side);
}
