/* From a Gaussian in space to one on the screen, by the local affine approximation of Zwicker and others,
 * "EWA splatting" (2002). */
#include "pipeline/splats/kernels.h"

/* In square pixels. It keeps a thin splat from falling between the pixels' centres. */
#define LOW_PASS 0.3f
/* The Jacobian of a splat far outside the view is taken at this share of the image from its middle. */
#define JACOBIAN_LIMIT 0.65f
#define HALF_LOG2_E 0.72134752f

typedef struct projected {
    vfloat fields[12]; /* as in a screen_splat */
    vmask is_seen;
} projected;

enum { X, Y, ACROSS, SHEAR, DOWN, LOG_OPACITY, REACH_X, REACH_Y, RED, DISTANCE = RED + 3 };

/* a^T C b */
INLINE vfloat through_covariance(v3 a, const vfloat c[6], v3 b) {
    return a.x * (c[0] * b.x + c[3] * b.y + c[4] * b.z) + a.y * (c[3] * b.x + c[1] * b.y + c[5] * b.z) +
           a.z * (c[4] * b.x + c[5] * b.y + c[2] * b.z);
}

/* The pixel along one axis, and its gradient in the cloud's space. */
INLINE vfloat project_along(const camera_view *view, const transform *to_eye, int axis, vfloat coordinate,
                            vfloat inverse_w, v3 *gradient) {
    const float focal = view->scale[axis] / SUBPIXELS, shift = view->shift[axis] / SUBPIXELS,
                size = (float)(axis ? view->height : view->width);
    const vfloat from_middle = focal * coordinate * inverse_w + shift;
    const vfloat lean = view->perspective
                            ? v_clamp(from_middle, -JACOBIAN_LIMIT * size, JACOBIAN_LIMIT * size) - shift
                            : v_splat(0);
    *gradient = v3_scale(
        v3_madd(v3_scale(v3_splat(to_eye->row[axis]), v_splat(focal)), v3_splat(to_eye->row[2]), lean),
        inverse_w);
    return from_middle + size / 2;
}

INLINE void find_shape(const splat_pass *pass, const splat_item *item, const splat_block *block, size_t lane,
                       v3 in_eye, projected *to) {
    const vfloat inverse_w = pass->view.perspective ? 1 / v_at_least(-in_eye.z, 1e-30f) : v_splat(1);
    const float fineness = pass->input->stroke_scale > 0 ? pass->input->stroke_scale : 1,
                low_pass = LOW_PASS * fineness * fineness;
    vfloat covariance[6];
    for (size_t k = 0; k < 6; k++)
        covariance[k] = v_load(&block->covariance[k][lane]);
    v3 right, below;
    to->fields[X] = project_along(&pass->view, &item->to_eye, 0, in_eye.x, inverse_w, &right);
    to->fields[Y] = project_along(&pass->view, &item->to_eye, 1, in_eye.y, inverse_w, &below);

    const vfloat xx = v_at_least(through_covariance(right, covariance, right), 0) + low_pass;
    const vfloat yy = v_at_least(through_covariance(below, covariance, below), 0) + low_pass;
    const vfloat xy = through_covariance(right, covariance, below), shear = xy / yy;
    const vfloat along_row = v_at_least(xx - shear * xy, low_pass); /* the variance of x, given y */
    const vfloat room = v_at_least(to->fields[LOG_OPACITY] - FAINTEST_POWER, 0) * (1.001f / HALF_LOG2_E);
    to->fields[ACROSS] = v_sqrt(HALF_LOG2_E / along_row);
    to->fields[SHEAR] = shear;
    to->fields[DOWN] = v_sqrt(HALF_LOG2_E / yy);
    to->fields[REACH_X] = v_sqrt(room * (along_row + shear * xy)) + 0.01f;
    to->fields[REACH_Y] = v_sqrt(room * yy) + 0.01f;
    to->is_seen &= v_less(xx + yy + v_abs(xy), v_splat(1e16f));
}

/* The real spherical harmonics after the constant one, with the signs that the trainer of Kerbl and others
 * has. */
INLINE void evaluate_harmonics(v3 direction, vfloat basis[MOST_HARMONIC_TERMS]) {
    const vfloat x = direction.x, y = direction.y, z = direction.z, xx = x * x, yy = y * y, zz = z * z;
    basis[0] = -0.48860251f * y;
    basis[1] = 0.48860251f * z;
    basis[2] = -0.48860251f * x;
    basis[3] = 1.09254843f * x * y;
    basis[4] = -1.09254843f * y * z;
    basis[5] = 0.31539157f * (2 * zz - xx - yy);
    basis[6] = -1.09254843f * x * z;
    basis[7] = 0.54627422f * (xx - yy);
    basis[8] = -0.59004359f * y * (3 * xx - yy);
    basis[9] = 2.89061144f * x * y * z;
    basis[10] = -0.45704580f * y * (4 * zz - xx - yy);
    basis[11] = 0.37317633f * z * (2 * zz - 3 * xx - 3 * yy);
    basis[12] = -0.45704580f * x * (4 * zz - xx - yy);
    basis[13] = 1.44530572f * z * (xx - yy);
    basis[14] = -0.59004359f * x * (xx - 3 * yy);
}

INLINE vfloat load_shorts(const int16_t *from) {
    typedef int16_t shorts __attribute__((vector_size(2 * LANES)));
    shorts loaded;
    memcpy(&loaded, from, sizeof loaded);
    return v_from_int(__builtin_convertvector(loaded, vint));
}

INLINE void find_color(const splat_pass *pass, const splat_item *item, size_t block, size_t lane, v3 center,
                       projected *to) {
    const splat_cloud *cloud = item->cloud;
    const size_t terms = harmonic_terms(cloud->degree);
    vfloat basis[MOST_HARMONIC_TERMS];
    if (terms)
        evaluate_harmonics(v3_normalize_any(pass->view.perspective ? v3_sub(center, v3_splat(item->eye))
                                                                   : v3_splat(item->eye)),
                           basis);

    for (size_t k = 0; k < 3; k++) {
        vfloat sum = v_splat(0);
        for (size_t term = 0; term < terms; term++)
            sum += basis[term] *
                   load_shorts(&cloud->harmonics[((block * terms + term) * 3 + k) * SPLATS_PER_BLOCK + lane]);
        to->fields[RED + k] =
            v_clamp(v_load(&cloud->blocks[block].color[k][lane]) + HARMONIC_STEP * sum, 0, 1e6f);
    }
}

/* The first or the last tile along one axis. It clears the lanes that lie wholly beyond the region. */
INLINE vint tile_along(vfloat middle, vfloat reach, int start, int size, bool is_last, vmask *is_seen) {
    const vfloat edge = (is_last ? middle + reach : middle - reach) - (float)start;
    *is_seen &= is_last ? v_positive(edge) : v_less(edge, v_splat((float)size));
    return vi_from_float(v_clamp(edge, 0, (float)size - 0.5f)) >> SPLAT_TILE_SHIFT;
}

/* Floats sort as their bits do, once the negative ones are turned round and put first. */
INLINE vint sorting_bits(vfloat distance) {
    const vint bits = (vint)(distance + 0.0f);
    return bits ^ (bits >> 31 | INT32_MIN);
}

static size_t project_vector(const splat_pass *pass, const splat_item *item, size_t number, size_t slot) {
    const size_t block_number = number / SPLATS_PER_BLOCK - item->first_block,
                 lane = number % SPLATS_PER_BLOCK;
    const splat_block *block = &item->cloud->blocks[block_number];
    const v3 center = {v_load(&block->center[0][lane]), v_load(&block->center[1][lane]),
                       v_load(&block->center[2][lane])};
    const v3 in_eye = v3_transform(&item->to_eye, center);
    const vfloat opacity = v_load(&block->opacity[lane]) * item->opacity;

    projected made;
    made.fields[DISTANCE] = -in_eye.z;
    made.is_seen = v_at_most(v_splat(pass->view.near_plane), -in_eye.z) &
                   v_at_most(-in_eye.z, v_splat(pass->view.far_plane)) &
                   v_at_most(v_splat(FAINTEST_SPLAT), opacity);
    for (size_t i = 0; i < pass->input->frame.settings->section_count; i++)
        made.is_seen &= v_at_most(v3_dot_row(item->planes[i], center) + item->planes[i][3], v_splat(0));
    if (!mask_any(made.is_seen))
        return 0;
    made.fields[LOG_OPACITY] = v_log2(v_at_least(opacity, 1e-6f));
    find_shape(pass, item, block, lane, in_eye, &made);

    const rastra_rect region = pass->input->frame.region;
    vfloat extent[4];
    for (int end = 0; end < 2; end++) {
        const vint column =
            tile_along(made.fields[X], made.fields[REACH_X], region.x, region.width, end, &made.is_seen);
        const vint row =
            tile_along(made.fields[Y], made.fields[REACH_Y], region.y, region.height, end, &made.is_seen);
        extent[end] = (vfloat)(column | vi_shift_left(row, 16));
    }
    if (!mask_any(made.is_seen))
        return 0;
    extent[2] = (vfloat)sorting_bits(-in_eye.z);
    extent[3] = (vfloat)(vi_lane_numbers() + (int32_t)number);
    find_color(pass, item, block_number, lane, center, &made);

    /* Those that are not seen go to the slot after the others, which is free. */
    const size_t count = mask_count(made.is_seen);
    const vint slots = vi_select(made.is_seen, vi_count_before(made.is_seen), vi_splat((int32_t)count));
    v_store_records((float4 *)(void *)&pass->splats.items[slot], slots * 3, 3, made.fields);
    v_store_records((float4 *)(void *)&pass->extents.items[slot], slots, 1, extent);
    return count;
}

size_t project_splats(const splat_pass *pass, range blocks) {
    const splat_item *item = item_of_block(pass, blocks.begin),
                     *last = &pass->items.items[pass->items.count - 1];
    size_t count = 0;
    for (size_t number = blocks.begin * SPLATS_PER_BLOCK; number < blocks.end * SPLATS_PER_BLOCK;
         number += LANES) {
        while (item < last && item[1].first_block <= number / SPLATS_PER_BLOCK)
            item++;
        count += project_vector(pass, item, number, blocks.begin * SPLATS_PER_BLOCK + count);
    }
    return count;
}
