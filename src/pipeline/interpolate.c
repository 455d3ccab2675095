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

/* Copies of what every vector needs, which the compiler can then keep in registers. */
typedef struct layout {
    view seen;
    vfloat tile_x, tile_y;
    bool needs_position;
    const uint8_t *slots;
    size_t slot_count;
} layout;

INLINE void interpolate_vector(batch *into, size_t i, const layout *how, fields from, bool shared,
                               vint place) {
    const bool perspective = how->seen.perspective;
    /* Shading is at the pixel's centre. A thin primitive may be far from there, so it is shaded at its
     * sample. */
    const vint center = (place & 0x7f007f00) | 0x00800080;
    place = vi_select(vi_less((vint)field(from, shared, RECORD_SURFACE), vi_splat(0)), place, center);
    const vfloat pixel_x = v_from_int(place & 0xffff) * (1.0f / SUBPIXELS) + how->tile_x,
                 pixel_y = v_from_int(place >> 16) * (1.0f / SUBPIXELS) + how->tile_y;
    const vfloat x = pixel_x - field(from, shared, RECORD_X), y = pixel_y - field(from, shared, RECORD_Y);

    const vfloat key = plane_at(from, shared, RECORD_KEY, x, y),
                 w = perspective ? 1 / v_at_least(key, TINY) : v_splat(1);
    const vfloat key_slope[2] = {field(from, shared, RECORD_KEY + 1), field(from, shared, RECORD_KEY + 2)};
    if (how->needs_position) {
        put_v3(&into->value[SLOT_POSITION], i, unproject(&how->seen, pixel_x, pixel_y, key, w));
        into->x[i] = pixel_x;
        into->y[i] = pixel_y;
        into->key_slope[0][i] = key_slope[0];
        into->key_slope[1][i] = key_slope[1];
    }
    UNROLLED for (size_t k = 0; k < how->slot_count; k++) {
        const size_t which = how->slots[k], number = RECORD_VARYINGS + 3 * k;
        const vfloat linear = plane_at(from, shared, number, x, y),
                     value = which < SLOT_EDGE ? linear * w : linear;
        into->value[which][i] = value;
        if (which - SLOT_UV >= SLOPED_SLOTS)
            continue;
        UNROLLED for (size_t axis = 0; axis < 2; axis++) { /* the quotient rule */
            const vfloat slope = field(from, shared, number + 1 + axis);
            into->slope[which - SLOT_UV][axis][i] =
                perspective ? (slope - value * key_slope[axis]) * w : slope;
        }
    }
}

INLINE void interpolate_slots(batch *into, const quad *records, const uint32_t *ids, const uint32_t *places,
                              layout how, const uint8_t *slots, size_t slot_count) {
    how.slots = slots;
    how.slot_count = slot_count;
    for (size_t i = 0, count = into->vectors; i < count; i++, ids += LANES, places += LANES) {
        if (vi_is_uniform(vi_load(ids))) {
            interpolate_vector(into, i, &how,
                               (fields){.shared = (const float *)(const void *)(records + ids[0])}, true,
                               vi_load(places));
            continue;
        }
        vfloat gathered[4 * RECORD_MAX_QUADS];
        v_load_records(records, ids, divide_up(RECORD_VARYINGS + 3 * slot_count, 4), gathered);
        interpolate_vector(into, i, &how, (fields){.gathered = gathered}, false, vi_load(places));
    }
}

/* The usual sets of varyings each get a copy of the loop, in which the compiler knows them. */
void interpolate(batch *into, const quad *records, const uint32_t *ids, const uint32_t *places, int tile_x,
                 int tile_y) {
    static const uint8_t textured[] = {SLOT_NORMAL, SLOT_NORMAL + 1, SLOT_NORMAL + 2, SLOT_UV, SLOT_UV + 1},
                         lit_early[] = {SLOT_BASE, SLOT_BASE + 1, SLOT_BASE + 2};
    const surface *look_of = into->surface;
    const layout how = {.seen = into->run->seen,
                        .tile_x = v_splat((float)tile_x),
                        .tile_y = v_splat((float)tile_y),
                        .needs_position = look_of->needs_position};
    switch (look_of->slot_set) {
    case 7 << SLOT_NORMAL: interpolate_slots(into, records, ids, places, how, textured, 3); break;
    case 7 << SLOT_NORMAL | 3 << SLOT_UV:
        interpolate_slots(into, records, ids, places, how, textured, 5);
        break;
    case 7 << SLOT_BASE: interpolate_slots(into, records, ids, places, how, lit_early, 3); break;
    default: interpolate_slots(into, records, ids, places, how, look_of->slots, look_of->slot_count);
    }
}
