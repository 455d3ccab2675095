/* Hands batches to the vertex and fragment functions of a material's shader. */
#include "pipeline/fragment_call.h"
#include "pipeline/tile.h"

INLINE v3 load_triple(const float *const from[3], size_t i) {
    return (v3){v_load(from[0] + i), v_load(from[1] + i), v_load(from[2] + i)};
}

INLINE void store_triple(float *const to[3], size_t i, v3 a) {
    v_store(to[0] + i, a.x);
    v_store(to[1] + i, a.y);
    v_store(to[2] + i, a.z);
}

/* Makes every component a copy that the shader may change. */
static void copy_components(vertex_stage *of, float *copies[SLOT_COUNT]) {
    for (size_t which = 0; which < SLOT_COUNT; which++) {
        copies[which] = of->shaded[which];
        const vfloat absent = absent_component(which);
        for (size_t i = 0; i < of->count; i += LANES)
            v_store(copies[which] + i, of->component[which] ? v_load(of->component[which] + i) : absent);
        of->component[which] = copies[which];
    }
}

void run_vertex_shader(vertex_stage *of, const item *from, double time) {
    float *copies[SLOT_COUNT];
    copy_components(of, copies);
    const matrix for_normals = matrix_for_normals(&from->piece->to_mesh);
    const transform to_mesh = transform_from_matrix(&from->piece->to_mesh),
                    normals_to_mesh = transform_from_matrix(&for_normals);
    for (size_t i = 0; i < of->count; i += LANES) {
        store_triple(&copies[SLOT_POSITION], i,
                     v3_transform(&to_mesh, load_triple(&of->component[SLOT_POSITION], i)));
        store_triple(&copies[SLOT_NORMAL], i,
                     v3_normalize(v3_turn(&normals_to_mesh, load_triple(&of->component[SLOT_NORMAL], i))));
    }
    const rastra_shader *shader = from->look.material->shader;
    rastra_vertex_batch shown = {
        .count = of->count, .uniforms = shader->uniforms, .time = time, .model = from->model};
    memcpy(shown.position, &copies[SLOT_POSITION], sizeof shown.position);
    memcpy(shown.normal, &copies[SLOT_NORMAL], sizeof shown.normal);
    memcpy(shown.uv, &copies[SLOT_UV], sizeof shown.uv);
    memcpy(shown.color, &copies[SLOT_COLOR], sizeof shown.color);
    memcpy(shown.varying, &copies[SLOT_CUSTOM], sizeof shown.varying);
    shader->vertex(&shown);
}

static void sample_for_shader(const fragment_call *call, const rastra_map *map, const float *const at[3],
                              float *const rgba[4]) {
    const batch *of = call->fragments;
    if (!map->texture) {
        for (size_t i = 0; i < 4 * call->shown.count; i++)
            rgba[i % 4][i / 4] = 1;
        return;
    }
    sampler how = sampler_of(map, of->surface->linear);
    const bool solid = how.coordinates == SLOT_SOLID;
    how.coordinates = SLOT_UV;
    for (size_t i = 0; i < of->vectors; i++) {
        footprint area = footprint_of(of, &how, i);
        area.at = v3_transform(&how.placement, (v3){v_load(at[0] + i * LANES), v_load(at[1] + i * LANES),
                                                    solid ? v_load(at[2] + i * LANES) : v_splat(0)});
        const v4 texel = sample_footprint(&how, &area);
        store_triple(rgba, i * LANES, texel.rgb);
        v_store(rgba[3] + i * LANES, texel.a);
    }
}

static float *floats_of(vfloat *vectors) {
    return (float *)vectors;
}

void run_fragment_shader(batch *of) {
    const rastra_shader *shader = of->surface->shader;
    const lighting *lit = of->run->lit;
    column position[3], normal[3];
    vint discard[BATCH_VECTORS];
    for (size_t i = 0; i < of->vectors; i++) {
        put_v3(position, i, v3_transform(&lit->eye_to_world, batch_position(of, i)));
        put_v3(normal, i, v3_turn(&lit->directions_to_world, batch_normal(of, i)));
        discard[i] = vi_splat(0);
    }
    fragment_call call = {.shown = {.count = of->vectors * LANES,
                                    .uniforms = shader->uniforms,
                                    .time = of->run->input->frame.time,
                                    .window = {floats_of(of->x), floats_of(of->y)},
                                    .uv = {floats_of(of->value[SLOT_UV]), floats_of(of->value[SLOT_UV + 1])},
                                    .discard = (int32_t *)discard},
                          .sample = sample_for_shader,
                          .fragments = of};
    for (size_t k = 0; k < 3; k++) {
        call.shown.position[k] = floats_of(position[k]);
        call.shown.normal[k] = floats_of(normal[k]);
    }
    for (size_t k = 0; k < 4; k++)
        call.shown.color[k] = floats_of(of->result[k]);
    for (size_t k = 0; k < RASTRA_MAX_VARYINGS; k++)
        call.shown.varying[k] = floats_of(of->value[SLOT_CUSTOM + k]);
    shader->fragment(&call.shown);
    for (size_t i = 0; i < of->vectors; i++)
        of->result[3][i] = of->surface->look.layered
                               ? v_or_zero(vi_equal(discard[i], vi_splat(0)), of->result[3][i])
                               : v_splat(1);
}
