/* Stages 4 and 5 for small triangles, which most are. This is a half-space rasterizer (Pineda, 1988), with
 * the coverage and the depth of the scanline one in spans.simd.c, to the bit. It works in three steps:
 *
 *   1. With a triangle in each lane, it culls them and sets up their edge functions.
 *   2. Still so, it walks their boxes and lists the cells that each may touch. Those are its jobs.
 *   3. With a pixel in each lane, it tests each job's samples against the three edges.
 *
 * An edge function is gradient . (p - a), for an edge that starts at a. The gradient is the edge turned a
 * quarter turn inwards, so the function is positive inside and 0 on the edge. Moving what is constant to the
 * other side leaves the test
 *
 *     gradient . p > threshold
 *
 * where p counts from the triangle's first vertex, and so fits a packed_xy. */
#include "pipeline/raster/raster.h"
#include "pipeline/raster/see_through.h"
#include "pipeline/raster/slivers.h"

/* A value for each triangle of a meshlet: written by vector, and read by triangle. */
typedef int32_t int_per_triangle[MESHLET_SIZE + LANES];
typedef float float_per_triangle[MESHLET_SIZE + LANES];

enum { JOB_ROOM = 1024 };

typedef struct triangle_setup {
    _Alignas(64) int_per_triangle gradient[3], threshold[3]; /* a gradient is a packed_xy */
    float_per_triangle depth, depth_per_x, depth_per_y;
    int_per_triangle id, side, visible;

    /* One flat loop over jobs has no branch to mispredict, as a loop for each triangle would. */
    int32_t job[JOB_ROOM + LANES];        /* the cell times MESHLET_SIZE, plus the triangle */
    int32_t job_corner[JOB_ROOM + LANES]; /* a packed_xy: the cell's corner, from the first vertex */
    size_t job_count;
} triangle_setup;

typedef struct edge_functions {
    packed_xy gradient[3];
    vint threshold[3];
} edge_functions;

INLINE vmask inside_all(const edge_functions *edges, packed_xy point) {
    return vi_less(edges->threshold[0], packed_dot(edges->gradient[0], point)) &
           vi_less(edges->threshold[1], packed_dot(edges->gradient[1], point)) &
           vi_less(edges->threshold[2], packed_dot(edges->gradient[2], point));
}

/* Step 3. */

/* One triangle, in the lanes of one cell. */
typedef struct triangle_in_cell {
    size_t triangle, cell;
    edge_functions edges;
    packed_xy corner;
    vfloat x, y; /* the same corner */
    depth_plane plane;
    vint id;
} triangle_in_cell;

INLINE triangle_in_cell load_job(const triangle_setup *setup, size_t i) {
    const size_t triangle = (size_t)setup->job[i] % MESHLET_SIZE;
    const packed_xy corner = {vi_splat(setup->job_corner[i])};
    triangle_in_cell job = {
        .triangle = triangle,
        .cell = (size_t)setup->job[i] / MESHLET_SIZE,
        .corner = corner,
        .x = v_from_int(packed_x(corner)),
        .y = v_from_int(packed_y(corner)),
        .plane = {setup->depth[triangle], setup->depth_per_x[triangle], setup->depth_per_y[triangle]},
        .id = vi_splat(setup->id[triangle])};
    UNROLLED
    for (int edge = 0; edge < 3; edge++) {
        job.edges.gradient[edge].word = vi_splat(setup->gradient[edge][triangle]);
        job.edges.threshold[edge] = vi_splat(setup->threshold[edge][triangle]);
    }
    return job;
}

INLINE vmask covers(const triangle_in_cell *job, const tile_state *tile, int sample) {
    return inside_all(&job->edges, packed_add(job->corner, tile->sample_offsets[sample]));
}

/* Whole numbers of this size add exactly as floats. */
INLINE vfloat depth_of(const triangle_in_cell *job, const tile_state *tile, int sample, float nearest) {
    return depth_at(job->plane, job->x + tile->sample_x[sample], job->y + tile->sample_y[sample], nearest);
}

__attribute__((noinline)) static void settle_ties(tile_state *tile, triangle_setup *setup, size_t i) {
    const triangle_in_cell job = load_job(setup, i);
    for (int sample = 0; sample < tile->pass->samples; sample++)
        setup->visible[job.triangle] |=
            (int32_t)mask_bits(draw_opaque(tile, block_at(tile, job.cell, sample), covers(&job, tile, sample),
                                           depth_of(&job, tile, sample, tile->binned->nearest), job.id));
}

INLINE void run_solid_jobs(tile_state *tile, triangle_setup *setup, int samples) {
    const float nearest = tile->binned->nearest;
    visibility_block *const blocks = tile->blocks;
    for (size_t i = 0, count = setup->job_count; i < count; i++) {
        const triangle_in_cell job = load_job(setup, i);
        depth_outcome outcome = no_outcome();
        UNROLLED
        for (int sample = 0; sample < samples; sample++)
            draw_if_nearer(&blocks[job.cell * (size_t)samples + (size_t)sample], covers(&job, tile, sample),
                           depth_of(&job, tile, sample, nearest), job.id, &outcome);
        setup->visible[job.triangle] |= (int32_t)mask_bits(outcome.passed);
        if (__builtin_expect(mask_any(outcome.tied), 0))
            settle_ties(tile, setup, i);
    }
}

INLINE void run_layer_jobs(tile_state *tile, triangle_setup *setup, int samples) {
    const float nearest = tile->binned->nearest;
    for (size_t i = 0, count = setup->job_count; i < count; i++) {
        const triangle_in_cell job = load_job(setup, i);
        for (int sample = 0; sample < samples; sample++)
            setup->visible[job.triangle] |= (int32_t)mask_bits(
                draw_even_layer(tile, (sample_address){job.cell, sample, samples}, covers(&job, tile, sample),
                                depth_of(&job, tile, sample, nearest), job.id));
    }
}

/* Every sample is written to the list, and the count moves past those that may be seen. That
 * needs no branch. */
INLINE void run_pending_jobs(tile_state *tile, triangle_setup *setup, int samples) {
    if (!reserve_pending(tile, setup->job_count * (size_t)samples))
        return;
    const float nearest = tile->binned->nearest;
    const visibility_block *const blocks = tile->blocks;
    pending_list pending = tile->pending;
    for (size_t i = 0, count = setup->job_count; i < count; i++) {
        const triangle_in_cell job = load_job(setup, i);
        for (int sample = 0; sample < samples; sample++) {
            const vmask passed = add_pending(
                &pending, blocks, (sample_address){job.cell, sample, samples}, covers(&job, tile, sample),
                depth_of(&job, tile, sample, nearest), (uint32_t)setup->id[job.triangle]);
            setup->visible[job.triangle] |= (int32_t)mask_bits(passed);
        }
    }
    tile->pending.count = pending.count;
}

/* The usual cases each get a copy of the loop, in which the compiler knows them. Data planes add a sample. */
static void run_jobs(tile_state *tile, triangle_setup *setup) {
    const int samples = tile->pass->samples;
    const bool solid = tile->item->key.opacity == OPACITY_SOLID;
    const bool even = tile->item->key.opacity == OPACITY_UNIFORM;
    if (solid && samples == 1)
        run_solid_jobs(tile, setup, 1);
    else if (solid && samples == 4)
        run_solid_jobs(tile, setup, 4);
    else if (solid && samples == 5)
        run_solid_jobs(tile, setup, 5);
    else if (solid)
        run_solid_jobs(tile, setup, samples);
    else if (even && samples == 1)
        run_layer_jobs(tile, setup, 1);
    else if (even)
        run_layer_jobs(tile, setup, samples);
    else if (samples == 1)
        run_pending_jobs(tile, setup, 1);
    else
        run_pending_jobs(tile, setup, samples);
    setup->job_count = 0;
}

/* Step 2. */

/* Trivial reject: a cell is wholly outside an edge if its sample that lies farthest along the gradient is.
 * These edge functions make that test, when they are given the cell's corner. */
INLINE edge_functions edges_for_cells(const triangle_setup *setup, size_t first, int inset) {
    edge_functions edges;
    UNROLLED
    for (int edge = 0; edge < 3; edge++) {
        const packed_xy gradient = {vi_load(&setup->gradient[edge][first])};
        const packed_xy innermost = pack_xy(innermost_sample(packed_x(gradient), CELL_SUBPIXELS_X, inset),
                                            innermost_sample(packed_y(gradient), CELL_SUBPIXELS_Y, inset));
        edges.gradient[edge] = gradient;
        edges.threshold[edge] = vi_load(&setup->threshold[edge][first]) - packed_dot(gradient, innermost);
    }
    return edges;
}

/* Each lane walks its own box, row by row, until the largest is done. */
INLINE void list_jobs(tile_state *tile, triangle_setup *setup, size_t first, vmask walking,
                      cell_range columns, cell_range rows, packed_xy first_corner) {
    const edge_functions edges = edges_for_cells(setup, first, sample_inset(tile->pass));
    const vint steps_across = vi_select(walking, columns.last - columns.first, vi_splat(0));
    const vint steps_down = vi_select(walking, rows.last - rows.first, vi_splat(0));
    const vint last_x = steps_across * CELL_SUBPIXELS_X;
    const packed_xy last_corner = pack_xy(last_x, steps_down * CELL_SUBPIXELS_Y);

    /* From the end of a row to the start of the next. */
    const vint job_to_next_row = (tile->columns - steps_across) * MESHLET_SIZE;
    const vint corner_to_next_row = packed_splat(0, CELL_SUBPIXELS_Y).word - last_x;

    const vint first_cell = rows.first * tile->columns + columns.first;
    vint job = first_cell * MESHLET_SIZE + vi_lane_numbers() + (int32_t)first;
    packed_xy corner = packed_splat(0, 0);
    do {
        if (setup->job_count > JOB_ROOM)
            run_jobs(tile, setup);
        const packed_xy from_vertex = packed_add(first_corner, corner);
        const vmask touched = walking & inside_all(&edges, from_vertex);
        const size_t count = setup->job_count;
        vi_store(&setup->job[count], vi_compress(touched, job));
        vi_store(&setup->job_corner[count], vi_compress(touched, from_vertex.word));
        setup->job_count = count + mask_count(touched);

        walking &= vi_less(corner.word, last_corner.word);
        const vmask row_ends = vi_equal(packed_x(corner), last_x);
        const vint corner_step = vi_select(row_ends, corner_to_next_row, vi_splat(CELL_SUBPIXELS_X));
        job += vi_select(row_ends, job_to_next_row, vi_splat(MESHLET_SIZE));
        corner.word = (vint)((vuint)corner.word + (vuint)corner_step); /* a finished lane may wrap */
    } while (mask_any(walking));
}

/* Step 1. */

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

/* Many tiny triangles fall between the samples. Samples repeat at every pixel, so the distance from the
 * box's side to the next one is a remainder. */
INLINE vmask holds_a_sample(const render_pass *pass, vint left, vint top, vint width, vint height) {
    vmask any = mask_from_bits(0);
    for (int i = 0; i < pass->samples; i++) {
        const vint to_next_column = (pass->sample_x[i] - left) & (SUBPIXELS - 1);
        const vint to_next_row = (pass->sample_y[i] - top) & (SUBPIXELS - 1);
        any |= vi_less(to_next_column, width) & vi_less(to_next_row, height);
    }
    return any;
}

INLINE void set_up_edges(triangle_setup *setup, size_t first, const triangle_vector *t, vmask clockwise) {
    UNROLLED
    for (int a = 0; a < 3; a++) {
        const edge_gradient inwards = gradient_of_edge(t, a, clockwise);
        const packed_xy gradient = pack_xy(inwards.x, inwards.y);
        /* The other two edges pass through the first vertex. */
        const vint on_edge =
            a == 1 ? packed_dot(gradient, pack_xy(t->x[1] - t->x[0], t->y[1] - t->y[0])) : vi_splat(0);

        /* In whole numbers, "at least n" is "more than n - 1". */
        const vint threshold = vi_select(inwards.owns_ties, on_edge - 1, on_edge);
        vi_store(&setup->gradient[a][first], gradient.word);
        vi_store(&setup->threshold[a][first], threshold);
    }
}

INLINE void set_up_depth(const draw_item *item, triangle_setup *setup, size_t first, const triangle_vector *t,
                         vint area) {
    vfloat gradient[2];
    find_gradient(t, t->depth[1] - t->depth[0], t->depth[2] - t->depth[0], 1 / v_from_int(area), gradient);
    vfloat depth = t->depth[0];
    if (item->backs_yield) {
        const vmask back = vi_less(vi_splat(0), item->mirrored ? -area : area);
        depth -= v_or_zero(back, BACK_FACE_SUBPIXELS * (v_abs(gradient[0]) + v_abs(gradient[1])) +
                                     BACK_FACE_ROUNDING * v_abs(depth));
    }
    v_store(&setup->depth[first], depth);
    v_store(&setup->depth_per_x[first], gradient[0]);
    v_store(&setup->depth_per_y[first], gradient[1]);
}

/* Each gets an id before it is known to be visible, and a tie in depth will ask whose that is. */
INLINE void give_ids(tile_state *tile, triangle_setup *setup, size_t first, vmask drawn) {
    const uint32_t quads = tile->plane_quads;
    const vint rank = vi_expand(drawn, vi_lane_numbers()); /* 0, 1, 2... in the lanes that are drawn */
    const vint first_quads =
        vi_select(drawn, rank * (int32_t)quads + (int32_t)tile->next_planes, vi_splat(0));
    const vmask back = vi_equal(vi_load(&setup->side[first]), vi_splat(SIDE_BACK));
    const vint surfaces = vi_select(back, vi_splat((int32_t)tile->surface[SIDE_BACK]),
                                    vi_splat((int32_t)tile->surface[SIDE_FRONT]));
    vi_store(&setup->id[first], first_quads << SURFACE_BITS | (surfaces & SURFACE_MASK));
    tile->next_planes += (uint32_t)mask_count(drawn) * quads;

    const lane_indices starts = spill_indices(first_quads);
    const uint32_t source = source_word(tile, first);
    quad *planes = tile->space->attribute_planes.items;
    UNROLLED
    for (uint32_t lane = 0; lane < LANES; lane++)
        planes[starts.lane[lane]].f[PLANES_SOURCE] = float_from_bits(source + lane);
}

/* Face culling. It also notes each triangle's side, and drops those with no area. */
INLINE vmask cull_faces(const tile_state *tile, triangle_setup *setup, size_t first, vmask clockwise,
                        vmask counter_clockwise) {
    const draw_item *item = tile->item;
    const vmask front = item->mirrored ? clockwise : counter_clockwise;
    const vmask back = item->mirrored ? counter_clockwise : clockwise;
    const face_side back_side = tile->pass->settings->two_sided ? SIDE_BACK : SIDE_FRONT;
    vi_store(&setup->side[first], vi_select(back, vi_splat((int32_t)back_side), vi_splat(SIDE_FRONT)));
    if (item->cull == RASTRA_CULL_BACK)
        return front;
    return item->cull == RASTRA_CULL_FRONT ? back : front | back;
}

INLINE void hand_over_slivers(tile_state *tile, triangle_setup *setup, size_t first, vmask lanes,
                              sliver_vector slivers) {
    slivers.depth[0] = v_load(&setup->depth[first]);
    slivers.depth[1] = v_load(&setup->depth_per_x[first]);
    slivers.depth[2] = v_load(&setup->depth_per_y[first]);
    slivers.id = vi_load(&setup->id[first]);
    const vmask visible = mask_from_bits(draw_slivers(tile, &slivers, mask_bits(lanes)));
    vi_store(&setup->visible[first], vi_select(visible, vi_splat(1), vi_splat(0)));
}

/* Returns the lanes that may be seen but are not for this rasterizer: the large, and those to be clipped. */
INLINE unsigned set_up_triangles(tile_state *tile, triangle_setup *setup, size_t first) {
    const vmask present = mask_before(first, tile->meshlet->count);
    const vint corners = vi_select(present, vi_load(tile->meshlet->primitives + first), vi_splat(0));
    const triangle_vector t = load_triangles(tile, corners);

    const vint left = min_of_three(t.x) - tile->x * SUBPIXELS,
               right = max_of_three(t.x) - tile->x * SUBPIXELS;
    const vint top = min_of_three(t.y) - tile->y * SUBPIXELS,
               bottom = max_of_three(t.y) - tile->y * SUBPIXELS;
    const int inset = sample_inset(tile->pass);
    const cell_range columns = cells_under(left, right, inset, tile->width, CELL_WIDTH);
    const cell_range rows = cells_under(top, bottom, inset, tile->height, CELL_HEIGHT);

    const vmask unprojected = vi_nonzero((t.outcode[0] | t.outcode[1] | t.outcode[2]) & OUT_UNPROJECTED);
    const vmask outside_one_plane = vi_nonzero(t.outcode[0] & t.outcode[1] & t.outcode[2] & OUT_ANY_PLANE);
    const vmask misses_tile = vi_less(columns.last, columns.first) | vi_less(rows.last, rows.first);
    const vmask to_clip = present & unprojected & mask_not(outside_one_plane);
    const vmask in_tile = present & mask_not(unprojected | misses_tile);
    const vint length = vi_max(right - left, bottom - top);
    const vmask small = in_tile & vi_less(length, vi_splat(SMALL_SIZE));
    vmask large = in_tile & mask_not(small), slivers = mask_from_bits(0);
    if (mask_any(large)) {
        large &= may_be_drawn(tile, &t);
        slivers = large & is_sliver(&t, length);
    }
    const unsigned remaining = mask_bits(to_clip | (large & mask_not(slivers)));

    const vint area = twice_areas(&t);
    const vmask clockwise = vi_less(vi_splat(0), area);
    const vmask drawn = (small | slivers) &
                        cull_faces(tile, setup, first, clockwise, vi_less(area, vi_splat(0))) &
                        holds_a_sample(tile->pass, left, top, right - left, bottom - top);
    vi_store(&setup->visible[first], vi_splat(0));
    vi_store(&setup->id[first], vi_splat(0));
    if (!mask_any(drawn))
        return remaining;

    if (tile->plane_quads)
        give_ids(tile, setup, first, drawn);
    set_up_depth(tile->item, setup, first, &t, area);
    if (mask_any(drawn & slivers))
        hand_over_slivers(
            tile, setup, first, drawn & slivers,
            (sliver_vector){.corners = t, .clockwise = clockwise, .columns = columns, .rows = rows});
    if (mask_any(drawn & small)) {
        set_up_edges(setup, first, &t, clockwise);
        const packed_xy first_corner = pack_xy((columns.first * CELL_WIDTH + tile->x) * SUBPIXELS - t.x[0],
                                               (rows.first * CELL_HEIGHT + tile->y) * SUBPIXELS - t.y[0]);
        list_jobs(tile, setup, first, drawn & small, columns, rows, first_corner);
    }
    return remaining;
}

static void list_visible(tile_state *tile, const triangle_setup *setup, face_side side) {
    visible_list *list = &tile->visible[side].small;
    for (size_t first = 0; first < tile->meshlet->count; first += LANES) {
        const vmask visible = vi_nonzero(vi_load(&setup->visible[first])) &
                              vi_equal(vi_load(&setup->side[first]), vi_splat((int32_t)side));
        const vint sources = vi_lane_numbers() + (int32_t)source_word(tile, first);
        const size_t count = list->count;
        vi_store(&list->corners[count], vi_compress(visible, vi_load(tile->meshlet->primitives + first)));
        vi_store(&list->planes[count], vi_compress(visible, planes_of_ids(vi_load(&setup->id[first]))));
        vi_store(&list->source[count], vi_compress(visible, sources));
        list->count = count + mask_count(visible);
    }
}

void draw_small_triangles(tile_state *tile, unsigned remaining[MESHLET_VECTORS]) {
    triangle_setup setup;
    setup.job_count = 0;
    for (size_t first = 0, count = tile->meshlet->count; first < count; first += LANES)
        remaining[first / LANES] = set_up_triangles(tile, &setup, first);
    run_jobs(tile, &setup);

    if (!tile->plane_quads)
        return;
    list_visible(tile, &setup, SIDE_FRONT);
    if (tile->pass->settings->two_sided)
        list_visible(tile, &setup, SIDE_BACK);
}
