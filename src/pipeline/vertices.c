/* Stage 3: a cluster's vertices go to eye space, and from there to the screen. */
#include "pipeline/tile.h"

static void find_components(vertex_stage *into, const part *layout, const cluster *shape) {
    static const slot slots[ATTRIBUTE_KINDS] = {SLOT_NORMAL, SLOT_UV, SLOT_UV2, SLOT_COLOR};
    memset(into->component, 0, sizeof into->component);
    for (size_t i = 0; i < 3; i++)
        into->component[SLOT_POSITION + i] = cluster_component(shape, i);
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++)
        for (size_t i = 0; layout->component[kind] && i < attribute_width(kind); i++)
            into->component[slots[kind] + i] = cluster_component(shape, layout->component[kind] + i);
    into->count = shape->vertex_count;
}

void vertices_to_eye(vertex_stage *into, const item *from, const cluster *shape, double time) {
    find_components(into, from->piece->part, shape);
    if (has_vertex_shader(from))
        run_vertex_shader(into, from, time);
    const transform to_eye = from->to_eye;
    const float *x = into->component[SLOT_POSITION], *y = into->component[SLOT_POSITION + 1],
                *z = into->component[SLOT_POSITION + 2];
    for (size_t i = 0; i < shape->vertex_count; i += LANES) {
        const v3 eye = v3_transform(&to_eye, (v3){v_load(x + i), v_load(y + i), v_load(z + i)});
        v_store(&into->eye[0][i], eye.x);
        v_store(&into->eye[1][i], eye.y);
        v_store(&into->eye[2][i], eye.z);
    }
}

INLINE vint bit_if(vmask mask, int bit) {
    return vi_select(mask, vi_splat(bit), vi_splat(0));
}

/* Compares x with edge * w, which is right on both sides of the camera. */
INLINE vint side_codes(vfloat scaled, vfloat w, float shift, int size, int start, int length, float margin,
                       int low_bit) {
    const float low = ((float)start - margin - (float)size / 2) * SUBPIXELS - shift,
                high = low + ((float)length + 2 * margin) * SUBPIXELS;
    return bit_if(v_less(scaled, w * low), low_bit) | bit_if(v_less(w * high, scaled), 2 * low_bit);
}

INLINE vint outcodes(const tile *in, v3 eye, vfloat x, vfloat y) {
    const view *seen = &in->run->seen;
    const vfloat distance = -eye.z, w = seen->perspective ? distance : v_splat(1);
    const vmask not_near = v_at_most(v_splat(seen->near_plane), distance),
                not_far = v_at_most(distance, v_splat(seen->far_plane));
    const vmask placed =
        not_near & not_far & v_less(v_abs(x), v_splat(GUARD_BAND)) & v_less(v_abs(y), v_splat(GUARD_BAND));
    const float margin = 1 + in->item->width;
    return side_codes(eye.x * seen->scale[0], w, seen->shift[0], seen->width, in->x, in->width, margin,
                      OUT_LEFT) |
           side_codes(eye.y * seen->scale[1], w, seen->shift[1], seen->height, in->y, in->height, margin,
                      OUT_TOP) |
           bit_if(mask_not(not_near), OUT_NEAR) | bit_if(mask_not(not_far), OUT_FAR) |
           bit_if(mask_not(placed), OUT_UNPROJECTED);
}

void vertices_to_screen(tile *in) {
    const view seen = in->run->seen;
    vertex_stage *vertices = &in->vertices;
    const bool classify = in->entry->may_clip || !in->item->look.filled || has_vertex_shader(in->item);
    for (size_t i = 0, count = vertices->count; i < count; i += LANES) {
        const v3 eye = {v_load(&vertices->eye[0][i]), v_load(&vertices->eye[1][i]),
                        v_load(&vertices->eye[2][i])};
        const vfloat inverse_w = seen.perspective ? -1 / eye.z : v_splat(1);
        const vfloat x = eye.x * inverse_w * seen.scale[0] + seen.shift[0],
                     y = eye.y * inverse_w * seen.scale[1] + seen.shift[1];
        const vint snapped_x = vi_round(v_clamp(x, -GUARD_BAND, GUARD_BAND)) + seen.width * (SUBPIXELS / 2);
        const vint snapped_y = vi_round(v_clamp(y, -GUARD_BAND, GUARD_BAND)) + seen.height * (SUBPIXELS / 2);
        const vfloat fields[4] = {(vfloat)snapped_x, (vfloat)snapped_y, seen.perspective ? inverse_w : eye.z,
                                  (vfloat)(classify ? outcodes(in, eye, x, y) : vi_splat(0))};
        v_store_quads_in_a_row((quad *)(void *)&vertices->screen[i], fields);
    }
}
