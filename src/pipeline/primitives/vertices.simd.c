/* Stage 3, the vertex transform: a meshlet's vertices go to eye space, and from there to the screen. */
#include "pipeline/primitives/primitives.h"
#include "pipeline/programs/stages.h"

static void find_components(vertex_stage *vertices, const submesh *part, const packed_meshlet *meshlet) {
    static const varying_slot slots[ATTRIBUTE_KINDS] = {
        [ATTRIBUTE_NORMAL] = SLOT_NORMAL,   [ATTRIBUTE_UV] = SLOT_UV,      [ATTRIBUTE_UV2] = SLOT_UV + 2,
        [ATTRIBUTE_UV3] = SLOT_UV + 4,      [ATTRIBUTE_UV4] = SLOT_UV + 6, [ATTRIBUTE_UV5] = SLOT_UV + 8,
        [ATTRIBUTE_TANGENT] = SLOT_TANGENT, [ATTRIBUTE_COLOR] = SLOT_COLOR};
    memset(vertices->component, 0, sizeof vertices->component);
    for (size_t i = 0; i < 3; i++)
        vertices->component[SLOT_POSITION + i] = meshlet_component(meshlet, i);
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++)
        for (size_t i = 0; part->component[kind] && i < attribute_width(kind); i++)
            vertices->component[slots[kind] + i] = meshlet_component(meshlet, part->component[kind] + i);
    vertices->count = meshlet->vertex_count;
}

static bool take_first(void *context, const shaded_meshlet *made) {
    *(const shaded_meshlet **)context = made;
    return false;
}

static bool load_from_program(vertex_stage *vertices, const shaded_meshlet *shaded) {
    if (!shaded->packed.vertices)
        make_meshlets(vertices->pass, vertices->item, vertices->space, shaded->origin, take_first,
                      (void *)&shaded);

    vertices->view = &vertices->pass->clip.view;
    vertices->meshlet = &shaded->packed;
    vertices->count = shaded->packed.vertex_count;
    vertices->width = shaded->widest;
    return shaded->packed.vertices;
}

static void load_from_function(vertex_stage *vertices, const shaded_meshlet *shaded) {
    const submesh *part = vertices->item->instance->part;
    vertices->meshlet = &part->meshlets[shaded->origin.source];
    find_components(vertices, part, vertices->meshlet);
    if (shaded->packed.vertices)
        take_function_results(vertices, shaded->packed.vertices);
    else
        run_vertex_function(vertices);
}

bool load_vertices(vertex_stage *vertices, const render_pass *pass, const draw_item *item,
                   const packed_meshlet *meshlet) {
    vertices->pass = pass;
    vertices->item = item;
    if (item->program)
        return load_from_program(vertices, (const shaded_meshlet *)meshlet);

    vertices->view = &pass->view;
    vertices->meshlet = meshlet;
    vertices->width = item->width;
    if (has_vertex_function(item))
        load_from_function(vertices, (const shaded_meshlet *)meshlet);
    else
        find_components(vertices, item->instance->part, meshlet);

    const transform to_eye = item->to_eye;
    const float *const position[3] = {vertices->component[SLOT_POSITION],
                                      vertices->component[SLOT_POSITION + 1],
                                      vertices->component[SLOT_POSITION + 2]};
    float *const eye[3] = {vertices->eye[0], vertices->eye[1], vertices->eye[2]};
    for (size_t i = 0, count = meshlet->vertex_count; i < count; i += LANES)
        v3_store(eye, i, v3_transform(&to_eye, v3_load(position, i)));
    return true;
}

INLINE vint bit_if(vmask mask, int bit) {
    return vi_select(mask, vi_splat(bit), vi_splat(0));
}

/* The outcodes for the two sides of the area along one axis. It compares x with side * w, not x / w with the
 * side, since that stays right for a vertex behind the camera. */
INLINE vint side_outcodes(const vertex_stage *vertices, int axis, vfloat coordinate, vfloat w) {
    const camera_view *view = vertices->view;
    const float margin = 1 + vertices->width;
    const float start = (float)(axis ? vertices->area.y : vertices->area.x);
    const float length = (float)(axis ? vertices->area.height : vertices->area.width);
    const float center = (float)(axis ? view->height : view->width) / 2;

    const float low = (start - margin - center) * SUBPIXELS - (view->is_clip_space ? 0 : view->shift[axis]);
    const float high = low + (length + 2 * margin) * SUBPIXELS;
    const vfloat scaled = coordinate * (view->is_clip_space ? 1 : view->scale[axis]);
    return bit_if(v_less(scaled, w * low), axis ? OUT_TOP : OUT_LEFT) |
           bit_if(v_less(w * high, scaled), axis ? OUT_BOTTOM : OUT_RIGHT);
}

/* The tests ask what is inside, so that a vertex that is not a number is outside. */
INLINE vint depth_outcodes(vmask past_near, vmask before_far, vfloat x, vfloat y) {
    const vmask in_guard_band = v_less(v_abs(x), v_splat(GUARD_BAND)) & v_less(v_abs(y), v_splat(GUARD_BAND));
    return bit_if(mask_not(past_near), OUT_NEAR) | bit_if(mask_not(before_far), OUT_FAR) |
           bit_if(mask_not(past_near & before_far & in_guard_band), OUT_UNPROJECTED);
}

INLINE vint outcodes(const vertex_stage *vertices, v3 eye, vfloat x, vfloat y) {
    const camera_view *view = vertices->view;
    const vfloat distance = -eye.z;
    const vfloat w = view->perspective ? distance : v_splat(1);
    const vmask past_near = v_at_most(v_splat(view->near_plane), distance);
    const vmask before_far = v_at_most(distance, v_splat(view->far_plane));
    return side_outcodes(vertices, 0, eye.x, w) | side_outcodes(vertices, 1, eye.y, w) |
           depth_outcodes(past_near, before_far, x, y);
}

/* To the nearest subpixel, counted from the image's corner rather than its centre. */
INLINE vint snap(vfloat from_center, int image_size) {
    return vi_round(v_clamp(from_center, -GUARD_BAND, GUARD_BAND)) + image_size * (SUBPIXELS / 2);
}

INLINE void store_screen_vertices(vertex_stage *vertices, const camera_view *view, size_t first, v3 projected,
                                  vint outcode) {
    const vfloat fields[4] = {(vfloat)snap(projected.x, view->width), (vfloat)snap(projected.y, view->height),
                              projected.z, (vfloat)outcode};
    v_store_float4s_in_a_row((float4 *)(void *)&vertices->screen[first], fields);
}

static void divide_by_w(vertex_stage *vertices, bool needs_outcodes) {
    const camera_view view = *vertices->view;
    const packed_meshlet meshlet = *vertices->meshlet;
    for (size_t i = 0; i < meshlet.vertex_count; i += LANES) {
        const vfloat w = v_load(shaded_component(&meshlet, SHADED_W) + i),
                     q = v_load(shaded_component(&meshlet, SHADED_Q) + i);
        const v3 clip = {v_load(shaded_component(&meshlet, SHADED_X) + i),
                         v_load(shaded_component(&meshlet, SHADED_Y) + i), q};
        const v3 projected = v3_scale(clip, 1 / w);

        vint outcode = vi_splat(0);
        if (needs_outcodes)
            outcode = side_outcodes(vertices, 0, clip.x, w) | side_outcodes(vertices, 1, clip.y, w) |
                      depth_outcodes(v_at_most(q, w * view.greatest_depth),
                                     v_at_most(w * view.least_depth, q), projected.x, projected.y);
        store_screen_vertices(vertices, &view, i, projected, outcode);
    }
}

void vertices_to_screen(vertex_stage *vertices, rastra_rect area, bool may_clip) {
    /* Filled triangles that need no clipping are rejected by their boxes instead. */
    const bool needs_outcodes = may_clip || !vertices->item->key.filled;
    vertices->area = area;
    if (vertices->item->program) {
        divide_by_w(vertices, needs_outcodes);
        return;
    }

    const camera_view view = *vertices->view;
    const float *const positions[3] = {vertices->eye[0], vertices->eye[1], vertices->eye[2]};

    for (size_t i = 0, count = vertices->count; i < count; i += LANES) {
        const v3 eye = v3_load(positions, i);
        const vfloat inverse_w = view.perspective ? -1 / eye.z : v_splat(1);
        const vfloat x = eye.x * inverse_w * view.scale[0] + view.shift[0];
        const vfloat y = eye.y * inverse_w * view.scale[1] + view.shift[1];
        const vfloat depth = view.perspective ? inverse_w : eye.z;
        const vint outcode = needs_outcodes ? outcodes(vertices, eye, x, y) : vi_splat(0);

        store_screen_vertices(vertices, &view, i, (v3){x, y, depth}, outcode);
    }
}
