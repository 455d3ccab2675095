/* Joins the stages that a program has, and packs what the last one makes into shaded meshlets. */
#include "pipeline/programs/stages.h"

#include "base/simd_math.h"

INLINE vfloat word_at(const primitive_group *group, size_t word, size_t first) {
    return (vfloat)vi_load(&group->words[word][first]);
}

/* OpenGL's depth runs evenly from the near plane at z = -w to the far one at z = w, as the pipeline's does.
 *
 * But in perspective, z has few bits left for how far away a vertex is. If it is just what the camera's own
 * projection gives, w says the same with all its bits. A skybox sets z = w, and means it. */
INLINE vfloat find_q(const clip_space *space, vfloat z, vfloat w) {
    const vfloat q = w * space->far_depth + (w - z) * ((space->near_depth - space->far_depth) / 2);
    if (!space->perspective)
        return q;
    const vfloat miss = z - (w * space->z_per_w + space->z_at_camera);
    const vmask is_usual = v_less(v_abs(miss), v_abs(w) * 0x1p-20f) & mask_not(v_equal(z, w));
    return v_select(is_usual, v_splat(space->usual_q), q);
}

static void pack_positions(const stage_work *work, const primitive_group *group, float *to, size_t stride) {
    const clip_space *space = &work->pass->clip;
    const bool has_sizes =
        work->item->program->linked->writes_point_size && work->item->drawn_as == RASTRA_POINTS;
    const float point_scale = work->pass->input->stroke_scale > 0 ? work->pass->input->stroke_scale : 1;
    for (size_t i = 0; i < stride; i += LANES) {
        const vfloat w = word_at(group, OUTPUT_POSITION + 3, i);
        const vfloat own[4] = {
            word_at(group, OUTPUT_POSITION, i) * ((float)space->view.width * (SUBPIXELS / 2.0f)),
            word_at(group, OUTPUT_POSITION + 1, i) * ((float)space->view.height * (SUBPIXELS / -2.0f)), w,
            find_q(space, word_at(group, OUTPUT_POSITION + 2, i), w)};
        for (size_t k = 0; k < 4; k++) {
            const float *row = space->to_pass[k];
            v_store(&to[k * stride + i], space->is_other_camera ? own[0] * row[0] + own[1] * row[1] +
                                                                      own[2] * row[2] + own[3] * row[3]
                                                                : own[k]);
        }

        const vfloat size = v_clamp(word_at(group, OUTPUT_POINT_SIZE, i) * point_scale, 1, MAX_STROKE_WIDTH);
        v_store(&to[SHADED_POINT_SIZE * stride + i], has_sizes ? size : v_splat(work->item->width));
    }
}

static void pack_varyings(const primitive_group *group, size_t words, float4 *to, size_t stride) {
    for (size_t first = 0; first < words; first += 4, to += stride)
        for (size_t i = 0; i < stride; i += LANES) {
            vfloat four[4];
            UNROLLED
            for (size_t k = 0; k < 4; k++)
                four[k] = first + k < words ? word_at(group, OUTPUT_VARYINGS + first + k, i) : v_splat(0);
            v_store_float4s_in_a_row(&to[i], four);
        }
}

static void pack_primitives(const primitive_group *group, bool has_inner_edges, uint32_t *to) {
    for (size_t i = 0; i < group->count; i += LANES) {
        vint word = has_inner_edges ? vi_load(&group->inner_edges[i]) << 3 * CORNER_BITS : vi_splat(0);
        for (int k = 0; k < 3; k++)
            word |= (vi_load(&group->corners[k][i]) & CORNER_MASK) << CORNER_BITS * k;
        vi_store(&to[i], word);
    }
    memcpy(to + group->count, group->numbers, group->count * sizeof *to);
    memcpy(to + 2 * group->count, group->ids, group->count * sizeof *to);
    memset(to + 3 * group->count, 0, VECTOR_SLACK * sizeof *to);
}

static bool pack_meshlet(stage_work *work, primitive_group *group) {
    const size_t stride = shaded_stride(group->vertex_count),
                 words = work->item->program->linked->varying_words;
    uint32_t *const start = work->buffers->meshlet;
    uint32_t *const primitives = start + (SHADED_VARYINGS + 4 * divide_up(words, 4)) * stride;
    float *const vertices = (float *)start;
    pack_positions(work, group, vertices, stride);
    pack_varyings(group, words, (float4 *)(void *)(start + SHADED_VARYINGS * stride), stride);
    pack_primitives(group, group == &work->buffers->shaded, primitives);

    shaded_meshlet *made = &work->buffers->made;
    *made = (shaded_meshlet){
        .packed = {vertices, primitives, (uint32_t)group->vertex_count, (uint32_t)group->count},
        .origin = work->origin,
        .bytes = ((size_t)(primitives - start) + 3 * group->count + VECTOR_SLACK) * sizeof *start,
        .widest = work->item->width};
    for (size_t i = 0; work->item->drawn_as == RASTRA_POINTS && i < group->vertex_count; i++)
        made->widest = max_float(made->widest, vertices[SHADED_POINT_SIZE * stride + i]);
    return work->take(work->context, made);
}

static bool after_tessellation(stage_work *work, primitive_group *group) {
    return has_stage(work->item, RASTRA_STAGE_GEOMETRY) ? shade_geometry(work, group, pack_meshlet)
                                                        : pack_meshlet(work, group);
}

static bool after_vertices(stage_work *work, primitive_group *group) {
    return has_stage(work->item, RASTRA_STAGE_TESS_EVALUATION)
               ? tessellate_patches(work, group, after_tessellation)
               : after_tessellation(work, group);
}

void make_meshlets(const render_pass *pass, const draw_item *item, workspace *space, meshlet_origin origin,
                   meshlet_taker *take, void *context) {
    if (!space->stage_buffers)
        space->stage_buffers = NEW_ZEROED(stage_buffers, 1);
    space->failed |= !space->stage_buffers;
    if (!space->failed)
        shade_vertices(&(stage_work){pass, item, space, space->stage_buffers, origin, take, context},
                       after_vertices);
}
