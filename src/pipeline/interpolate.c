/* Perspective-correct interpolation. What is linear on the screen is not a varying but the varying over w,
 * so a record holds the planes of that and of 1 / w, and each fragment divides one by the other. */
#include "pipeline/batch.h"

/* A vector's records: one that every lane shares, or a vector for each field. */
typedef struct fields {
    const float *shared;
    const vfloat *gathered;
} fields;

INLINE vfloat field(fields from, bool shared, size_t number) {
    return shared ? v_splat(from.shared[number]) : from.gathered[number];
}

INLINE vfloat plane_at(fields from, bool shared, size_t number, vfloat x, vfloat y) {
    return field(from, shared, number) +
           (field(from, shared, number + 1) * x + field(from, shared, number + 2) * y);
}

INLINE void interpolate_vector(batch *into, size_t i, fields from, bool shared, vint place, vfloat tile_x,
                               vfloat tile_y) {
    const surface *look_of = into->surface;
    const view *seen = &into->run->seen;
    /* Shading is at the pixel's centre. A thin primitive may be far from there, so it is shaded at its
     * sample. */
    const vint center = (place & 0x7f007f00) | 0x00800080;
    place = vi_select(vi_less((vint)field(from, shared, RECORD_SURFACE), vi_splat(0)), place, center);
    const vfloat pixel_x = into->x[i] = v_from_int(place & 0xffff) * (1.0f / SUBPIXELS) + tile_x;
    const vfloat pixel_y = into->y[i] = v_from_int(place >> 16) * (1.0f / SUBPIXELS) + tile_y;
    const vfloat x = pixel_x - field(from, shared, RECORD_X), y = pixel_y - field(from, shared, RECORD_Y);

    const vfloat key = plane_at(from, shared, RECORD_KEY, x, y),
                 w = seen->perspective ? 1 / v_at_least(key, TINY) : v_splat(1);
    const vfloat key_slope[2] = {field(from, shared, RECORD_KEY + 1), field(from, shared, RECORD_KEY + 2)};
    if (look_of->needs_position) {
        put_v3(&into->value[SLOT_POSITION], i, unproject(seen, pixel_x, pixel_y, key, w));
        into->key_slope[0][i] = key_slope[0];
        into->key_slope[1][i] = key_slope[1];
    }
    for (size_t k = 0, number = RECORD_VARYINGS, count = look_of->slot_count; k < count; k++, number += 3) {
        const size_t which = look_of->slots[k];
        const vfloat linear = plane_at(from, shared, number, x, y),
                     value = which < SLOT_EDGE ? linear * w : linear;
        into->value[which][i] = value;
        if (which - SLOT_UV >= SLOPED_SLOTS)
            continue;
        for (size_t axis = 0; axis < 2; axis++) { /* the quotient rule */
            const vfloat slope = field(from, shared, number + 1 + axis);
            into->slope[which - SLOT_UV][axis][i] =
                seen->perspective ? (slope - value * key_slope[axis]) * w : slope;
        }
    }
}

void interpolate(batch *into, const quad *records, const uint32_t *ids, const uint32_t *places, int tile_x,
                 int tile_y) {
    const vfloat x = v_splat((float)tile_x), y = v_splat((float)tile_y);
    for (size_t i = 0; i < into->vectors; i++, ids += LANES, places += LANES) {
        if (vi_is_uniform(vi_load(ids))) {
            interpolate_vector(into, i, (fields){.shared = (const float *)(const void *)(records + ids[0])},
                               true, vi_load(places), x, y);
            continue;
        }
        vfloat gathered[4 * RECORD_MAX_QUADS];
        v_load_records(records, ids, into->surface->record_quads, gathered);
        interpolate_vector(into, i, (fields){.gathered = gathered}, false, vi_load(places), x, y);
    }
}
