/* Stages 4 and 5 for small triangles, which most are. A vector of them is culled and set up at once, and each
 * then tests whole cells against its edges. The fill rule and the depth are those of spans.c, to the bit. */
#include "pipeline/depth_test.h"

/* Within this many subpixels a coordinate fits 16 bits, and an edge function is one vi_dot16. */
enum { SMALL_SIZE = 64 * SUBPIXELS };

typedef struct triangles {
    vint x[3], y[3], outcode[3];
    vfloat key[3];
} triangles;

/* A value for each triangle of a cluster: written by vector, and read by primitive. */
typedef int32_t integers[CLUSTER_SIZE + LANES];
typedef float floats[CLUSTER_SIZE + LANES];

enum { JOB_ROOM = 1024 };

typedef struct setup {
    /* A sample is inside an edge where gradient . place > threshold. */
    _Alignas(64) integers gradient[3], threshold[3];
    floats x, y; /* the corner of its box of cells, from the first vertex */
    floats key, key_per_x, key_per_y;
    integers id, side, won;

    /* A job is one cell of one triangle. One flat loop over jobs has no branch to mispredict. */
    int32_t job[JOB_ROOM + LANES];       /* the cell, then the primitive */
    int32_t job_place[JOB_ROOM + LANES]; /* the cell's corner, from that of the box */
    size_t job_count;
} setup;

INLINE vint pair(vint low, vint high) {
    return (low & 0xffff) | vi_shift_left(high, 16);
}
INLINE vint least(const vint v[3]) {
    return vi_min(vi_min(v[0], v[1]), v[2]);
}
INLINE vint most(const vint v[3]) {
    return vi_max(vi_max(v[0], v[1]), v[2]);
}

INLINE triangles load_triangles(const tile *in, vint words) {
    triangles t;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        vfloat fields[4];
        load_corner(in->vertices.screen, words, i, fields);
        t.x[i] = (vint)fields[0];
        t.y[i] = (vint)fields[1];
        t.key[i] = fields[2];
        t.outcode[i] = (vint)fields[3];
    }
    return t;
}

/* Positive if clockwise. */
INLINE vint twice_areas(const triangles *t) {
    return vi_dot16(pair(t->x[1] - t->x[0], t->x[2] - t->x[0]), pair(t->y[2] - t->y[0], t->y[0] - t->y[1]));
}

/* The plane of a value that rises by these amounts from the first vertex to the others. */
INLINE void slopes(const triangles *t, vfloat rise_b, vfloat rise_c, vfloat inverse_area, vfloat *per_x,
                   vfloat *per_y) {
    *per_x = (rise_b * v_from_int(t->y[2] - t->y[0]) - rise_c * v_from_int(t->y[1] - t->y[0])) * inverse_area;
    *per_y = (rise_c * v_from_int(t->x[1] - t->x[0]) - rise_b * v_from_int(t->x[2] - t->x[0])) * inverse_area;
}

/* Whether the box holds a sample. One on its right or bottom side could not be covered. */
INLINE vmask holds_a_sample(const pass *run, vint left, vint top, vint width, vint height) {
    vmask any = mask_from_bits(0);
    for (int i = 0; i < run->samples; i++)
        any |= vi_less((run->sample_x[i] - left) & (SUBPIXELS - 1), width) &
               vi_less((run->sample_y[i] - top) & (SUBPIXELS - 1), height);
    return any;
}

/* The first and last cell along one axis, from subpixels of the tile. */
INLINE void cell_range(vint low, vint high, int inset, int pixels, int cell_size, vint *first, vint *last) {
    const int shift = __builtin_ctz((unsigned)cell_size);
    *first = vi_max((low + inset) >> SUBPIXEL_BITS, vi_splat(0)) >> shift;
    *last = vi_min((high - inset - 2) >> SUBPIXEL_BITS, vi_splat(pixels - 1)) >> shift;
}

INLINE void set_up_edges(setup *out, size_t first, const triangles *t, vmask clockwise, vint origin_x,
                         vint origin_y) {
    UNROLLED
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3;
        const vint dx = t->x[b] - t->x[a], dy = t->y[b] - t->y[a];
        const vint per_x = vi_select(clockwise, -dy, dy), per_y = vi_select(clockwise, dx, -dx);
        /* The gradient points inwards: to the right from a left edge, straight down from a top one. */
        const vmask top_or_left = vi_less(vi_splat(0), (vint)((vuint)per_x * 65536 + (vuint)per_y));
        const vint gradient = pair(per_x, per_y),
                   on_edge = vi_dot16(gradient, pair(t->x[a] - origin_x, t->y[a] - origin_y));
        vi_store(&out->gradient[a][first], gradient);
        vi_store(&out->threshold[a][first], vi_select(top_or_left, on_edge - 1, on_edge));
    }
}

INLINE void do_jobs(tile *in, setup *all, int samples, bool layered) {
    const float nearest = in->entry->nearest;
    const vint *const sample_places = in->sample_places;
    block *const blocks = in->blocks;
    for (size_t i = 0, count = all->job_count; i < count; i++) {
        const size_t primitive = (size_t)all->job[i] % CLUSTER_SIZE,
                     cell = (size_t)all->job[i] / CLUSTER_SIZE;
        const key_plane plane = {all->key[primitive], all->key_per_x[primitive], all->key_per_y[primitive]};
        const float x = all->x[primitive], y = all->y[primitive];
        const uint32_t id = (uint32_t)all->id[primitive];
        const int32_t corner_place = all->job_place[i];
        vint gradient[3], threshold[3];
        UNROLLED for (int edge = 0; edge < 3; edge++) {
            gradient[edge] = vi_splat(all->gradient[edge][primitive]);
            threshold[edge] = vi_splat(all->threshold[edge][primitive]);
        }
        vmask won = mask_from_bits(0);
        for (int sample = 0; sample < samples; sample++) {
            const vint place = sample_places[sample] + corner_place;
            const vmask covered = vi_less(threshold[0], vi_dot16(gradient[0], place)) &
                                  vi_less(threshold[1], vi_dot16(gradient[1], place)) &
                                  vi_less(threshold[2], vi_dot16(gradient[2], place));
            const vfloat key =
                key_at(plane, v_from_int(place & 0xffff) + x, v_from_int(place >> 16) + y, nearest);
            won |= layered
                       ? draw_layered(in, cell, sample, covered, key, id)
                       : draw_opaque(in, &blocks[cell * (size_t)samples + (size_t)sample], covered, key, id);
        }
        all->won[primitive] |= (int32_t)mask_bits(won);
    }
}

static void finish_jobs(tile *in, setup *all) {
    const int samples = in->run->samples;
    if (in->item->look.layered)
        do_jobs(in, all, samples, true);
    else if (samples == 1)
        do_jobs(in, all, 1, false);
    else if (samples == 4)
        do_jobs(in, all, 4, false);
    else
        do_jobs(in, all, samples, false);
    all->job_count = 0;
}

/* Walks the boxes of a vector of triangles together, and makes a job of each cell that is not wholly outside
 * an edge. A cell is tested at its corner that lies furthest in. */
INLINE void list_cells(tile *in, setup *all, size_t first, vmask walking, vint first_cell, vint columns,
                       vint rows) {
    const int inset = in->run->samples == 1 ? SUBPIXELS / 2 : 0;
    const vint zero = vi_splat(0), last_x = (columns - 1) * (CELL_WIDTH * SUBPIXELS),
               end = rows * (CELL_HEIGHT * SUBPIXELS << 16);
    const vint to_next_row = (in->columns + 1 - columns) * CLUSTER_SIZE;
    vint gradient[3], threshold[3], place = zero,
                                    job = first_cell * CLUSTER_SIZE + vi_lane_numbers() + (int32_t)first;
    UNROLLED for (int edge = 0; edge < 3; edge++) {
        gradient[edge] = vi_load(&all->gradient[edge][first]);
        const vint innermost = vi_select(vi_less(vi_shift_left(gradient[edge], 16), zero), vi_splat(inset),
                                         vi_splat(CELL_WIDTH * SUBPIXELS - inset)) |
                               vi_select(vi_less(gradient[edge], zero), vi_splat(inset << 16),
                                         vi_splat((CELL_HEIGHT * SUBPIXELS - inset) << 16));
        threshold[edge] = vi_load(&all->threshold[edge][first]) - vi_dot16(gradient[edge], innermost);
    }
    do {
        if (all->job_count > JOB_ROOM)
            finish_jobs(in, all);
        const vmask touched = walking & vi_less(threshold[0], vi_dot16(gradient[0], place)) &
                              vi_less(threshold[1], vi_dot16(gradient[1], place)) &
                              vi_less(threshold[2], vi_dot16(gradient[2], place));
        const size_t count = all->job_count;
        vi_store(&all->job[count], vi_compress(touched, job));
        vi_store(&all->job_place[count], vi_compress(touched, place));
        all->job_count = count + mask_count(touched);
        const vmask row_ends = vi_equal(place & 0xffff, last_x);
        job += vi_select(row_ends, to_next_row, vi_splat(CLUSTER_SIZE));
        place = (vint)((vuint)place + (vuint)vi_select(row_ends, (CELL_HEIGHT * SUBPIXELS << 16) - last_x,
                                                       vi_splat(CELL_WIDTH * SUBPIXELS)));
        walking &= vi_less(place, end);
    } while (mask_any(walking));
}

/* Each has an id whether or not it goes on to win a sample, and ties in depth need to know whose it is. */
INLINE void give_ids(tile *in, setup *all, size_t first, vmask wanted) {
    const uint32_t quads = in->record_quads, source = in->visit << CLUSTER_SHIFT | (uint32_t)first;
    const vint ids = vi_select(
        wanted, vi_expand(wanted, vi_lane_numbers()) * (int32_t)quads + (int32_t)(quads ? in->next_id : 0),
        vi_splat(0));
    const lane_indices places = indices_of(ids);
    quad *records = in->space->records.items;
    vi_store(&all->id[first], ids);
    UNROLLED for (uint32_t lane = 0; lane < LANES; lane++) records[places.of[lane]].f[RECORD_SOURCE] =
        float_from_bits(source + lane);
    in->next_id += (uint32_t)mask_count(wanted) * quads;
}

/* Returns the lanes that are not small, and may be seen. */
INLINE unsigned set_up_vector(tile *in, size_t first, setup *all) {
    const item *style = in->item;
    const vmask present = mask_before(first, in->cluster->count);
    const triangles t =
        load_triangles(in, vi_select(present, vi_load(in->cluster->primitives + first), vi_splat(0)));
    const vint left = least(t.x) - in->x * SUBPIXELS, right = most(t.x) - in->x * SUBPIXELS;
    const vint top = least(t.y) - in->y * SUBPIXELS, bottom = most(t.y) - in->y * SUBPIXELS;
    const int inset = in->run->samples == 1 ? SUBPIXELS / 2 - 1 : 0;
    vint first_column, last_column, first_row, last_row;
    cell_range(left, right, inset, in->width, CELL_WIDTH, &first_column, &last_column);
    cell_range(top, bottom, inset, in->height, CELL_HEIGHT, &first_row, &last_row);

    const vmask unprojected = vi_nonzero((t.outcode[0] | t.outcode[1] | t.outcode[2]) & OUT_UNPROJECTED);
    const vmask to_clip = present & unprojected &
                          vi_equal(t.outcode[0] & t.outcode[1] & t.outcode[2] & OUT_ANY_PLANE, vi_splat(0));
    const vmask in_tile =
        present & mask_not(unprojected | vi_less(last_column, first_column) | vi_less(last_row, first_row));
    const vmask small = in_tile & vi_less(vi_max(right - left, bottom - top), vi_splat(SMALL_SIZE));
    const unsigned others = mask_bits(to_clip | (in_tile & mask_not(small)));

    const vint area = twice_areas(&t);
    const vmask clockwise = vi_less(vi_splat(0), area), counter_clockwise = vi_less(area, vi_splat(0));
    const vmask front = style->mirrored ? clockwise : counter_clockwise,
                back = style->mirrored ? counter_clockwise : clockwise;
    const vmask facing = style->cull == RASTRA_CULL_BACK    ? front
                         : style->cull == RASTRA_CULL_FRONT ? back
                                                            : front | back;
    const vmask wanted = small & facing & holds_a_sample(in->run, left, top, right - left, bottom - top);
    vi_store(&all->won[first], vi_splat(0));
    vi_store(&all->side[first],
             vi_select(back, vi_splat(in->run->settings->two_sided), vi_splat(SIDE_FRONT)));
    vi_store(&all->id[first], vi_splat(0));
    if (!mask_any(wanted))
        return others;

    give_ids(in, all, first, wanted);
    const vint origin_x = (first_column * CELL_WIDTH + in->x) * SUBPIXELS,
               origin_y = (first_row * CELL_HEIGHT + in->y) * SUBPIXELS;

    vfloat key_per_x, key_per_y;
    set_up_edges(all, first, &t, clockwise, origin_x, origin_y);
    slopes(&t, t.key[1] - t.key[0], t.key[2] - t.key[0], 1 / v_from_int(area), &key_per_x, &key_per_y);
    v_store(&all->x[first], v_from_int(origin_x - t.x[0]));
    v_store(&all->y[first], v_from_int(origin_y - t.y[0]));
    v_store(&all->key[first], t.key[0]);
    v_store(&all->key_per_x[first], key_per_x);
    v_store(&all->key_per_y[first], key_per_y);
    list_cells(in, all, first, wanted, first_row * in->columns + first_column,
               vi_select(wanted, last_column - first_column + 1, vi_splat(1)),
               vi_select(wanted, last_row - first_row + 1, vi_splat(1)));
    return others;
}

/* Picks out the triangles that won a sample on one side, a vector at a time. */
static void list_winners(tile *in, const setup *all, side which) {
    winner_list *list = &in->won[which].small;
    for (size_t first = 0; first < in->cluster->count; first += LANES) {
        const vmask won = vi_nonzero(vi_load(&all->won[first])) &
                          vi_equal(vi_load(&all->side[first]), vi_splat((int32_t)which));
        const size_t count = list->count;
        vi_store(&list->word[count], vi_compress(won, vi_load(in->cluster->primitives + first)));
        vi_store(&list->id[count], vi_compress(won, vi_load(&all->id[first])));
        vi_store(&list->source[count],
                 vi_compress(won, vi_lane_numbers() + (int32_t)(in->visit << CLUSTER_SHIFT | first)));
        list->count = count + mask_count(won);
    }
}

void draw_small_triangles(tile *in, unsigned left_to_do[CLUSTER_VECTORS]) {
    setup all;
    all.job_count = 0;

    for (size_t first = 0, count = in->cluster->count; first < count; first += LANES)
        left_to_do[first / LANES] = set_up_vector(in, first, &all);

    finish_jobs(in, &all);
    list_winners(in, &all, SIDE_FRONT);
    if (in->run->settings->two_sided)
        list_winners(in, &all, SIDE_BACK);
}

void basis_of_small_triangles(const tile *in, vint words, vfloat basis[BASIS_FIELDS]) {
    const triangles t = load_triangles(in, words);
    const vfloat area = v_from_int(twice_areas(&t)), per_pixel = SUBPIXELS / area, zero = v_splat(0),
                 one = v_splat(1);
    const bool perspective = in->run->seen.perspective;
    basis[BASIS_X] = v_from_int(t.x[0]) * (1.0f / SUBPIXELS);
    basis[BASIS_Y] = v_from_int(t.y[0]) * (1.0f / SUBPIXELS);
    basis[BASIS_THIN] = v_or_zero(
        v_less(v_abs(area), v_from_int(vi_max(most(t.x) - least(t.x), most(t.y) - least(t.y)) * SUBPIXELS)),
        one);
    basis[BASIS_KEY] = t.key[0];
    slopes(&t, t.key[1] - t.key[0], t.key[2] - t.key[0], per_pixel, &basis[BASIS_KEY + 1],
           &basis[BASIS_KEY + 2]);
    for (int i = 0; i < 3; i++)
        basis[BASIS_ONE + i] = perspective ? basis[BASIS_KEY + i] : i ? zero : one;
    basis[BASIS_SECOND] = basis[BASIS_THIRD] = zero;
    slopes(&t, perspective ? t.key[1] : one, zero, per_pixel, &basis[BASIS_SECOND + 1],
           &basis[BASIS_SECOND + 2]);
    slopes(&t, zero, perspective ? t.key[2] : one, per_pixel, &basis[BASIS_THIRD + 1],
           &basis[BASIS_THIRD + 2]);
}
