/* Perspective-correct interpolation. What is linear on the screen is not a varying but the varying over w.
 * So a primitive has the planes of that and of 1 / w, and each fragment divides one by the other. */
#include "pipeline/raster/raster.h"

INLINE vfloat plane_at(const vfloat plane[3], vfloat x, vfloat y) {
    return plane[0] + (plane[1] * x + plane[2] * y);
}

/* A normal needs no w, since its length does not matter. */
INLINE v3 normal_at(const vfloat *fields, vfloat x, vfloat y) {
    const vfloat *planes = &fields[PLANES_VARYINGS];
    return v3_normalize((v3){plane_at(planes, x, y), plane_at(planes + 3, x, y), plane_at(planes + 6, x, y)});
}

typedef enum wanted_values {
    ALL_VALUES,
    DIRECTIONS, /* the normal, and a position of any length along its ray */
    NO_POSITIONS,
    NO_DERIVATIVES, /* nor positions */
    FOR_ALPHA
} wanted_values;

/* Copies of what every vector needs, which the compiler can then keep in registers. */
typedef struct interpolator {
    unprojection view;
    float least_depth;
    bool needs_position, needs_normal, needs_derivatives, at_centers, directions_only;
    const uint8_t *slots;
    size_t first_slot, slot_count; /* the first after the normal, and all */
} interpolator;

/* Floats from 2^15 are a subpixel apart, so subpixels can be added to their bits. */
void place_fragments(tile_state *tile, const uint32_t *positions) {
    _Static_assert(SUBPIXEL_BITS == 23 - 15, "the last bit of such a float is a subpixel");
    shading_batch *batch = &tile->batch;
    batch->is_square = batch->has_level_normal = false;
    const vint left = (vint)v_splat(0x1p15f + (float)tile->x), top = (vint)v_splat(0x1p15f + (float)tile->y);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const packed_xy position = {vi_load(&positions[i * LANES])};
        batch->x[i] = (vfloat)(left + packed_x(position)) - 0x1p15f;
        batch->y[i] = (vfloat)(top + packed_y(position)) - 0x1p15f;
    }
}

INLINE void interpolate_vector(shading_batch *batch, size_t i, const interpolator *setup,
                               const vfloat *fields) {
    vfloat pixel_x = batch->x[i], pixel_y = batch->y[i];
    /* MSAA shades at the pixel's centre. A thin primitive may be far from there, measured in its own width,
     * and its varyings would be wildly extrapolated. So it is shaded at its sample. */
    if (setup->at_centers) {
        const vmask thin = vi_less((vint)fields[PLANES_SURFACE], vi_splat(0));
        batch->x[i] = pixel_x = v_select(thin, pixel_x, v_floor(pixel_x) + 0.5f);
        batch->y[i] = pixel_y = v_select(thin, pixel_y, v_floor(pixel_y) + 0.5f);
    }
    const vfloat x = pixel_x - fields[PLANES_X];
    const vfloat y = pixel_y - fields[PLANES_Y];

    const bool perspective = setup->view.perspective;
    const vfloat depth = plane_at(&fields[PLANES_DEPTH], x, y);
    /* A pixel's centre may lie past the horizon of a plane that its samples see. It must not be lit from
     * infinitely far away, where sums overflow. */
    const vfloat w =
        perspective && !setup->directions_only ? 1 / v_at_least(depth, setup->least_depth) : v_splat(1);
    const vfloat depth_slope[2] = {fields[PLANES_DEPTH + 1], fields[PLANES_DEPTH + 2]};
    if (setup->needs_position)
        put_v3(&batch->value[SLOT_POSITION], i, unproject(&setup->view, pixel_x, pixel_y, depth, w));
    if (setup->needs_position && !setup->directions_only) {
        batch->depth_derivative[0][i] = depth_slope[0];
        batch->depth_derivative[1][i] = depth_slope[1];
    }

    if (setup->needs_normal) /* its root is taken here, while the divider idles */
        put_v3(&batch->value[SLOT_NORMAL], i, normal_at(fields, x, y));

    UNROLLED
    for (size_t k = setup->first_slot; k < setup->slot_count; k++) {
        const size_t slot = setup->slots[k], number = PLANES_VARYINGS + 3 * k;
        const vfloat over_w = plane_at(&fields[number], x, y);
        const vfloat value =
            slot < SLOT_EDGE ? over_w * w : over_w; /* a distance on the screen is linear there */
        batch->value[slot][i] = value;
        if (slot - SLOT_UV >= TEXTURE_COORDINATE_SLOTS || !setup->needs_derivatives)
            continue;
        /* The quotient rule: for a = A / D, a' = (A' - a D') / D. */
        UNROLLED
        for (size_t axis = 0; axis < 2; axis++) {
            const vfloat slope = fields[number + 1 + axis];
            batch->derivative[slot - SLOT_UV][axis][i] =
                perspective ? (slope - value * depth_slope[axis]) * w : slope;
        }
    }
}

/* All of its vectors have the normal of the first. */
INLINE void interpolate_flat_square(shading_batch *batch, interpolator setup, const vfloat *fields) {
    const v3 normal = normal_at(fields, batch->x[0] - fields[PLANES_X], batch->y[0] - fields[PLANES_Y]);
    setup.needs_normal = false;
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        interpolate_vector(batch, i, &setup, fields);
        put_v3(&batch->value[SLOT_NORMAL], i, normal);
    }
}

/* `usual` promises perspective, and no MSAA. */
INLINE void interpolate_with(tile_state *tile, const uint32_t *starts, const uint8_t *slots,
                             size_t slot_count, wanted_values wanted, bool usual) {
    shading_batch *batch = &tile->batch;
    const float4 *planes = tile->space->attribute_planes.items;
    const bool for_alpha = wanted == FOR_ALPHA, has_normal = slot_count && slots[0] == SLOT_NORMAL;
    interpolator setup = {.view = tile->pass->rays,
                          .least_depth = 0.5f / tile->pass->view.far_plane,
                          .directions_only = wanted == DIRECTIONS,
                          .needs_position = wanted == ALL_VALUES || wanted == DIRECTIONS,
                          .needs_normal = has_normal && !for_alpha,
                          .needs_derivatives = wanted != NO_DERIVATIVES,
                          .at_centers = !usual && !for_alpha && tile->pass->color_samples > 1,
                          .first_slot = has_normal ? 3 : 0,
                          .slots = slots,
                          .slot_count = slot_count};
    setup.view.perspective |= usual;
    const size_t float4s = divide_up(PLANES_VARYINGS + 3 * slot_count, 4);
    vfloat fields[4 * PLANES_MAX_FLOAT4S];
    for (size_t i = 0, count = batch->vectors; i < count;) {
        const uint32_t *first = &starts[i * LANES];
        const vint primitives = vi_load(first);
        if (!vi_is_uniform(primitives)) {
            vfloat gathered[4 * PLANES_MAX_FLOAT4S];
            const float4_places places = places_from(first);
            v_load_placed_records(planes, &places, float4s, gathered);
            interpolate_vector(batch, i++, &setup, gathered);
            continue;
        }
        /* A run of one primitive needs no gathering, and its planes are loaded once. */
        UNROLLED
        for (size_t k = 0; k < float4s; k++) {
            UNROLLED
            for (size_t j = 0; j < 4; j++)
                fields[4 * k + j] = v_splat(planes[*first + k].f[j]);
        }
        if (setup.needs_normal && batch->has_level_normal) {
            interpolate_flat_square(batch, setup, fields);
            return;
        }

        size_t end = batch->is_square ? count : i + 1;
        while (end < count && mask_all(vi_equal(vi_load(&starts[end * LANES]), primitives)))
            end++;
        for (; i < end; i++)
            interpolate_vector(batch, i, &setup, fields);
    }
}

INLINE void interpolate_slots(tile_state *tile, const uint32_t *starts, const uint8_t *slots,
                              size_t slot_count, wanted_values wanted) {
    if (tile->pass->view.perspective && (tile->pass->color_samples <= 1 || wanted == FOR_ALPHA))
        interpolate_with(tile, starts, slots, slot_count, wanted, true);
    else
        interpolate_with(tile, starts, slots, slot_count, wanted, false);
}

static const uint8_t normal_and_uv[] = {SLOT_NORMAL, SLOT_NORMAL + 1, SLOT_NORMAL + 2, SLOT_UV, SLOT_UV + 1};
static const uint8_t normal_and_color[] = {SLOT_NORMAL, SLOT_NORMAL + 1, SLOT_NORMAL + 2,
                                           SLOT_COLOR,  SLOT_COLOR + 1,  SLOT_COLOR + 2};
static const uint8_t lit_color[] = {SLOT_PRIMARY, SLOT_PRIMARY + 1, SLOT_PRIMARY + 2};

/* The usual sets of varyings each get copies of the loop, in which the compiler knows them. */

static void interpolate_with_position(tile_state *tile, const uint32_t *planes) {
    const shading_state *surface = tile->batch.surface;
    if (surface->varyings == SLOTS(SLOT_NORMAL, 3) && needs_only_directions(tile->pass, surface))
        interpolate_slots(tile, planes, normal_and_uv, 3, DIRECTIONS);
    else if (surface->varyings == SLOTS(SLOT_NORMAL, 3))
        interpolate_slots(tile, planes, normal_and_uv, 3, ALL_VALUES);
    else if (surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_UV, 2)))
        interpolate_slots(tile, planes, normal_and_uv, 5, ALL_VALUES);
    else if (surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_COLOR, 3)))
        interpolate_slots(tile, planes, normal_and_color, 6, ALL_VALUES);
    else
        interpolate_with(tile, planes, surface->slots, surface->slot_count, ALL_VALUES, false);
}

static void interpolate_without_position(tile_state *tile, const uint32_t *planes) {
    const shading_state *surface = tile->batch.surface;
    if (surface->varyings == SLOTS(SLOT_NORMAL, 3))
        interpolate_slots(tile, planes, normal_and_uv, 3, NO_POSITIONS);
    else if (surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_UV, 2)))
        interpolate_slots(tile, planes, normal_and_uv, 5, NO_POSITIONS);
    else if (surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_COLOR, 3)))
        interpolate_slots(tile, planes, normal_and_color, 6, NO_POSITIONS);
    else if (surface->varyings == SLOTS(SLOT_UV, 2) && !surface->needs_derivatives)
        interpolate_slots(tile, planes, normal_and_uv + 3, 2, NO_DERIVATIVES);
    else if (surface->varyings == SLOTS(SLOT_UV, 2))
        interpolate_slots(tile, planes, normal_and_uv + 3, 2, NO_POSITIONS);
    else if (surface->varyings == SLOTS(SLOT_COLOR, 3))
        interpolate_slots(tile, planes, normal_and_color + 3, 3, NO_POSITIONS);
    else if (surface->varyings == SLOTS(SLOT_PRIMARY, 3))
        interpolate_slots(tile, planes, lit_color, 3, NO_POSITIONS);
    else
        interpolate_with(tile, planes, surface->slots, surface->slot_count, NO_POSITIONS, false);
}

/* A program interpolates its own varyings, a block at a time. */
void interpolate(tile_state *tile, const uint32_t *planes) {
    tile->batch.planes = planes;
    if (tile->batch.surface->key.program_item && !tile->batch.surface->edges)
        return;

    if (tile->batch.surface->needs_position && !has_even_lights(tile->pass, tile->batch.surface))
        interpolate_with_position(tile, planes);
    else if (!tile->batch.surface->is_plain)
        interpolate_without_position(tile, planes);
}

void interpolate_for_alpha(tile_state *tile, const uint32_t *planes) {
    const shading_state *surface = tile->batch.surface;
    if (surface->varyings == (SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_UV, 2)))
        interpolate_slots(tile, planes, normal_and_uv, 5, FOR_ALPHA);
    else if (surface->varyings == SLOTS(SLOT_UV, 2))
        interpolate_slots(tile, planes, normal_and_uv + 3, 2, FOR_ALPHA);
    else if (!surface->is_plain)
        interpolate_with(tile, planes, surface->slots, surface->slot_count, FOR_ALPHA, false);
}
