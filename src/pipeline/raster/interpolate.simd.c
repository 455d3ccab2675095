/* Perspective-correct interpolation. What is linear on the screen is not a varying but the varying over w.
 * So a primitive has the planes of that and of 1 / w, and each fragment divides one by the other. */
#include "pipeline/raster/raster.h"

/* The attribute planes of a vector of fragments: one primitive's, or a vector for each field. */
typedef struct plane_fields {
    const float *shared;
    const vfloat *gathered;
} plane_fields;

INLINE vfloat field(plane_fields planes, bool shared, size_t number) {
    return shared ? v_splat(planes.shared[number]) : planes.gathered[number];
}

INLINE vfloat plane_at(plane_fields planes, bool shared, size_t number, vfloat x, vfloat y) {
    return field(planes, shared, number) +
           (field(planes, shared, number + 1) * x + field(planes, shared, number + 2) * y);
}

/* Copies of what every vector needs, which the compiler can then keep in registers. */
typedef struct interpolator {
    camera_view view;
    vfloat tile_x, tile_y;
    bool needs_position, at_samples, directions_only;
    const uint8_t *slots;
    size_t first_slot, slot_count;
} interpolator;

INLINE packed_xy center_of_pixel(packed_xy sample) {
    const vint whole_pixels = sample.word & ~packed_splat(SUBPIXELS - 1, SUBPIXELS - 1).word;
    return (packed_xy){whole_pixels | packed_splat(SUBPIXELS / 2, SUBPIXELS / 2).word};
}

INLINE void interpolate_vector(shading_batch *batch, size_t i, const interpolator *setup, plane_fields planes,
                               bool shared, packed_xy sample) {
    /* MSAA shades at the pixel's centre. A thin primitive may be far from there, measured in its own width,
     * and its varyings would be wildly extrapolated. So it is shaded at its sample. */
    const vmask thin = vi_less((vint)field(planes, shared, PLANES_SURFACE), vi_splat(0));
    const packed_xy point = {setup->at_samples ? sample.word
                                               : vi_select(thin, sample.word, center_of_pixel(sample).word)};
    const vfloat pixel_x = v_from_int(packed_x(point)) * (1.0f / SUBPIXELS) + setup->tile_x;
    const vfloat pixel_y = v_from_int(packed_y(point)) * (1.0f / SUBPIXELS) + setup->tile_y;
    const vfloat x = pixel_x - field(planes, shared, PLANES_X);
    const vfloat y = pixel_y - field(planes, shared, PLANES_Y);

    const bool perspective = setup->view.perspective;
    const vfloat depth = plane_at(planes, shared, PLANES_DEPTH, x, y);
    const vfloat w = perspective && !setup->directions_only ? 1 / v_at_least(depth, TINY) : v_splat(1);
    const vfloat depth_slope[2] = {field(planes, shared, PLANES_DEPTH + 1),
                                   field(planes, shared, PLANES_DEPTH + 2)};
    if (setup->needs_position)
        put_v3(&batch->value[SLOT_POSITION], i, unproject(&setup->view, pixel_x, pixel_y, depth, w));
    if (setup->needs_position && !setup->directions_only) {
        batch->x[i] = pixel_x;
        batch->y[i] = pixel_y;
        batch->depth_derivative[0][i] = depth_slope[0];
        batch->depth_derivative[1][i] = depth_slope[1];
    }

    UNROLLED
    for (size_t k = setup->first_slot; k < setup->slot_count; k++) {
        const size_t slot = setup->slots[k], number = PLANES_VARYINGS + 3 * k;
        const vfloat over_w = plane_at(planes, shared, number, x, y);
        const vfloat value = slot < SLOT_EDGE ? over_w * w : over_w; /* a distance on the screen is linear */
        batch->value[slot][i] = value;
        if (slot - SLOT_UV >= TEXTURE_COORDINATE_SLOTS)
            continue;
        /* The quotient rule: for a = A / D, a' = (A' - a D') / D. */
        UNROLLED
        for (size_t axis = 0; axis < 2; axis++) {
            const vfloat slope = field(planes, shared, number + 1 + axis);
            batch->derivative[slot - SLOT_UV][axis][i] =
                perspective ? (slope - value * depth_slope[axis]) * w : slope;
        }
    }
}

typedef enum wanted_values { ALL_VALUES, DIRECTIONS, ALPHA_AT_CENTERS, ALPHA_AT_SAMPLES } wanted_values;

INLINE void interpolate_slots(tile_state *tile, const uint32_t *ids, const uint32_t *positions,
                              const uint8_t *slots, size_t slot_count, wanted_values wanted) {
    shading_batch *batch = &tile->batch;
    const quad *planes = tile->space->attribute_planes.items;
    const bool for_alpha = wanted == ALPHA_AT_CENTERS || wanted == ALPHA_AT_SAMPLES;
    const interpolator setup = {.view = tile->pass->view,
                                .tile_x = v_splat((float)tile->x),
                                .tile_y = v_splat((float)tile->y),
                                .directions_only = wanted == DIRECTIONS,
                                .needs_position = !for_alpha && batch->surface->needs_position,
                                .at_samples = wanted == ALPHA_AT_SAMPLES,
                                .first_slot = for_alpha && slot_count && slots[0] == SLOT_NORMAL ? 3 : 0,
                                .slots = slots,
                                .slot_count = slot_count};
    for (size_t i = 0, count = batch->vectors; i < count; i++, ids += LANES, positions += LANES) {
        const packed_xy samples = {vi_load(positions)};
        if (vi_is_uniform(vi_load(ids))) {
            const plane_fields shared = {.shared = (const float *)(const void *)(planes + ids[0])};
            interpolate_vector(batch, i, &setup, shared, true, samples);
            continue;
        }
        vfloat gathered[4 * PLANES_MAX_QUADS];
        v_load_records(planes, ids, divide_up(PLANES_VARYINGS + 3 * slot_count, 4), gathered);
        interpolate_vector(batch, i, &setup, (plane_fields){.gathered = gathered}, false, samples);
    }
}

static const uint8_t normal_and_uv[] = {SLOT_NORMAL, SLOT_NORMAL + 1, SLOT_NORMAL + 2, SLOT_UV, SLOT_UV + 1};
static const uint8_t lit_color[] = {SLOT_PRIMARY, SLOT_PRIMARY + 1, SLOT_PRIMARY + 2};

/* Lights that are all infinitely far away ask only which way the normal and the viewer lie. Then w, which
 * would just scale those, can be left at 1. */
static bool needs_only_directions(const render_pass *pass, const shading_state *surface) {
    return pass->lighting->all_directional && !pass->settings->shadows && !pass->settings->occlusion &&
           surface->method != METHOD_SHADOW_ONLY && !surface->shader && !surface->lobes;
}

/* The usual sets of varyings each get a copy of the loop, in which the compiler knows them. */
void interpolate(tile_state *tile, const uint32_t *ids, const uint32_t *positions) {
    const shading_state *surface = tile->batch.surface;
    if (surface->varyings == SLOTS(SLOT_NORMAL, 3) && needs_only_directions(tile->pass, surface))
        interpolate_slots(tile, ids, positions, normal_and_uv, 3, DIRECTIONS);
    else if (surface->varyings == SLOTS(SLOT_NORMAL, 3))
        interpolate_slots(tile, ids, positions, normal_and_uv, 3, ALL_VALUES);
    else if (surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_UV, 2)))
        interpolate_slots(tile, ids, positions, normal_and_uv, 5, ALL_VALUES);
    else if (surface->varyings == SLOTS(SLOT_PRIMARY, 3))
        interpolate_slots(tile, ids, positions, lit_color, 3, ALL_VALUES);
    else
        interpolate_slots(tile, ids, positions, surface->slots, surface->slot_count, ALL_VALUES);
}

void interpolate_for_alpha(tile_state *tile, const uint32_t *ids, const uint32_t *positions,
                           bool at_samples) {
    const shading_state *surface = tile->batch.surface;
    const bool usual = surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_UV, 2));
    if (usual && at_samples)
        interpolate_slots(tile, ids, positions, normal_and_uv, 5, ALPHA_AT_SAMPLES);
    else if (usual)
        interpolate_slots(tile, ids, positions, normal_and_uv, 5, ALPHA_AT_CENTERS);
    else
        interpolate_slots(tile, ids, positions, surface->slots, surface->slot_count,
                          at_samples ? ALPHA_AT_SAMPLES : ALPHA_AT_CENTERS);
}
