/* Stage 5 for solid lines and triangles that are about a pixel wide or less. They would leave most of a
 * cell's lanes empty. So this walks along each one pixel by pixel, with a step in each lane, and draws single
 * samples. */
#include "pipeline/raster/sliver_walk.h"

/* A step crosses the needle's width, with a sample more for each side. */
enum { MOST_SAMPLES = MAX_TILE_SIZE * (NEEDLE_WIDTH / SUBPIXELS + 2) };

/* The samples of one number that one needle covers. */
typedef struct sample_list {
    _Alignas(64)
        uint32_t pixels[MOST_SAMPLES + LANES]; /* words of a packed_xy: along the major axis, and the minor */
    size_t count;
} sample_list;

/* The samples of several short needles are drawn together, since one loop is mispredicted less than a loop
 * for each. More than this would too often pass the test and then lose to one another. */
enum { GATHERED_SAMPLES = 128, PLACED_ROOM = GATHERED_SAMPLES + MOST_SAMPLES + LANES };

typedef struct placed_samples {
    _Alignas(64) uint32_t words[PLACED_ROOM]; /* of the visibility buffer */
    uint32_t needles[PLACED_ROOM];            /* as lanes */
    float depths[PLACED_ROOM];
    size_t count;
} placed_samples;

/* Tests one pixel for each step. `at_step` has the edge functions where the minor axis is 0. Returns the new
 * count. */
INLINE size_t add_covered(const sliver_walks *walks, int lane, int corners, const vuint at_step[4], vint step,
                          vint at, vmask tested, sample_list *list, size_t count) {
    vuint signs = {0};
    UNROLLED
    for (int i = 0; i < corners; i++)
        signs |= at_step[i] + (vuint)at * walks->edges[i].per_minor[lane];

    const unsigned covered = mask_bits(tested & vi_less(vi_splat(-1), (vint)signs));
    INVARIANT(count <= MOST_SAMPLES);
    vi_store(&list->pixels[count], vi_compress_bits(covered, step | vi_shift_left(at, 16)));
    return count + (size_t)__builtin_popcount(covered);
}

/* The sample of the pixel (i, j) lies at (i + along, j + across), so it is between the two lines if j is
 * between low + slope (i + along) - across and the same for high. */
INLINE void find_samples(const render_pass *pass, const sliver_walks *walks, int lane, int sample,
                         int corners, sample_list *list) {
    const bool steep = walks->is_steep[lane];
    const float along = (float)(steep ? pass->sample_y : pass->sample_x)[sample] / SUBPIXELS;
    const float across = (float)(steep ? pass->sample_x : pass->sample_y)[sample] / SUBPIXELS;
    const float slope = walks->slope[lane], shift = slope * along - across + 1; /* 1 more, to round up */
    const float low = walks->low[lane] + shift, high = walks->high[lane] + shift;
    const vint least = vi_splat(walks->minor.first[lane]), past_most = vi_splat(walks->minor.last[lane] + 1);
    const int end = walks->major.last[lane] + 1;

    vint step = vi_lane_numbers() + walks->major.first[lane];
    vuint at_step[4];
    UNROLLED
    for (int i = 0; i < corners; i++) {
        const sliver_edge *edge = &walks->edges[i];
        at_step[i] =
            edge->start[lane] + (uint32_t)edge->at_sample[sample][lane] + (vuint)step * edge->per_major[lane];
    }

    size_t count = 0;
    for (int first = walks->major.first[lane]; first < end; first += LANES) {
        const vfloat rise = v_from_int(step) * slope;
        const vint stop =
            vi_select(vi_less(step, vi_splat(end)), vi_min(vi_from_float(rise + high), past_most), least);
        vint at = vi_max(vi_from_float(rise + low), least);

        /* A line is so often over two pixels somewhere that a branch on that would cost more than it saves.
         */
        if (corners == 4) {
            count = add_covered(walks, lane, corners, at_step, step, at, vi_less(at, stop), list, count);
            at += 1;
        }
        do {
            count = add_covered(walks, lane, corners, at_step, step, at, vi_less(at, stop), list, count);
            at += 1;
        } while (mask_any(vi_less(at, stop)));

        step += LANES;
        UNROLLED
        for (int i = 0; i < corners; i++)
            at_step[i] += walks->edges[i].per_major[lane] * LANES;
    }
    list->count = count;
}

enum { BLOCK_WORDS = sizeof(visibility_block) / sizeof(int32_t) };

/* Finds the depths, and turns each pixel into its word of the visibility buffer. */
INLINE void place_samples(const tile_state *tile, const placed_primitives *needles, bool steep, int lane,
                          int sample, sample_list *list, placed_samples *placed) {
    const spread_plane plane = spread(primitive_in_lane(needles, lane).plane, tile->visit.binned->nearest);
    const int first_x = tile->x * SUBPIXELS + tile->pass->sample_x[sample] - needles->outline.x[0][lane];
    const int first_y = tile->y * SUBPIXELS + tile->pass->sample_y[sample] - needles->outline.y[0][lane];
    const int words_per_cell = tile->pass->samples * BLOCK_WORDS,
              words_per_row = tile->columns * words_per_cell;
    const vint picks_x = vi_splat(steep ? 1 << 16 : 1), picks_y = vi_splat(steep ? 1 : 1 << 16);

    const size_t start = placed->count;
    placed->count += list->count;
    vi_store(&list->pixels[list->count], vi_splat(0));
    for (size_t first = 0, count = list->count; first < count; first += LANES) {
        const vint pixels = vi_load(&list->pixels[first]);
        const vint x = vi_dot16(pixels, picks_x), y = vi_dot16(pixels, picks_y);
        const vfloat depth =
            depth_at(plane, v_from_int(x * SUBPIXELS + first_x), v_from_int(y * SUBPIXELS + first_y));
        const vint in_cell =
            (y & (CELL_HEIGHT - 1)) * CELL_WIDTH + (x & (CELL_WIDTH - 1)) + sample * BLOCK_WORDS;
        const vint words = (y >> __builtin_ctz(CELL_HEIGHT)) * words_per_row +
                           vi_dot16(x >> __builtin_ctz(CELL_WIDTH), vi_splat(words_per_cell)) + in_cell;
        vi_store(&placed->words[start + first], words);
        vi_store(&placed->needles[start + first], vi_splat(lane));
        v_store(&placed->depths[start + first], depth);
    }
}

/* Keeps the samples that are not behind the z-buffer. */
static void test_samples(const tile_state *tile, placed_samples *placed) {
    const visibility_block *const buffer = tile->blocks;
    vi_store(&placed->words[placed->count], vi_splat(0));
    size_t kept = 0;
    for (size_t first = 0, count = placed->count; first < count; first += LANES) {
        const vint words = vi_load(&placed->words[first]), needles = vi_load(&placed->needles[first]);
        const vfloat depth = v_load(&placed->depths[first]);
        const vfloat nearest = (vfloat)vi_gather_from(buffer, &placed->words[first]);

        const unsigned passed = mask_bits(mask_before(first, count) & v_at_most(nearest, depth));
        vi_store(&placed->words[kept], vi_compress_bits(passed, words));
        vi_store(&placed->needles[kept], vi_compress_bits(passed, needles));
        vi_store(&placed->depths[kept], vi_compress_bits(passed, (vint)depth));
        kept += (size_t)__builtin_popcount(passed);
    }
    placed->count = kept;
}

/* As draw_opaque. Empties the list, and returns the needles that may be seen. */
static unsigned draw_samples(tile_state *tile, const placed_primitives *needles, placed_samples *placed) {
    enum {
        RANK = offsetof(visibility_block, nearest.rank) / sizeof(int32_t),
        ID = offsetof(visibility_block, id) / sizeof(int32_t)
    };
    test_samples(tile, placed);

    float *const depths = (float *)tile->blocks;
    int32_t *const words = (int32_t *)tile->blocks;
    int32_t visible[LANES] = {0};
    for (size_t i = 0, count = placed->count; i < count; i++) {
        const size_t at = placed->words[i], lane = placed->needles[i];
        const float depth = placed->depths[i];
        const int32_t rank = needles->outline.rank[lane];
        if (depths[at] < depth || (depths[at] == depth && rank < words[at + RANK])) {
            depths[at] = depth;
            words[at + RANK] = rank;
            words[at + ID] = needles->tag[lane];
            visible[lane] = -1;
        }
    }
    placed->count = 0;
    return mask_bits(mask_from_words(vi_load(visible)));
}

INLINE unsigned walk_needles(tile_state *tile, const placed_primitives *needles, unsigned lanes,
                             int corners) {
    sliver_walks walks;
    set_up_walks(tile, needles, corners, (step_size){1, 1}, &walks);

    placed_samples placed;
    placed.count = 0;
    unsigned visible = 0;
    for (; lanes; lanes &= lanes - 1) {
        const int lane = first_lane(lanes);
        for (int sample = 0; sample < tile->pass->samples; sample++) {
            sample_list list;
            find_samples(tile->pass, &walks, lane, sample, corners, &list);
            place_samples(tile, needles, walks.is_steep[lane], lane, sample, &list, &placed);
            if (placed.count > GATHERED_SAMPLES)
                visible |= draw_samples(tile, needles, &placed);
        }
    }
    return visible | draw_samples(tile, needles, &placed);
}

unsigned draw_needles(tile_state *tile, const placed_primitives *needles, unsigned lanes) {
    INVARIANT(!tile->visit.is_listed);
    if (corner_count(tile->visit.item) == 3)
        return walk_needles(tile, needles, lanes, 3);
    return walk_needles(tile, needles, lanes, 4);
}
