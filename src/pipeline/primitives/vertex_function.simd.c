/* Hands a meshlet's vertices to the vertex function of a user's shader. */
#include "pipeline/primitives/primitives.h"

static varying_slot slot_of_component(size_t component) {
    if (component < 3)
        return (varying_slot)(SLOT_POSITION + component);
    return (varying_slot)(component < 8 ? SLOT_NORMAL + component - 3 : SLOT_COLOR + component - 8);
}

_Static_assert(SLOT_UV == SLOT_NORMAL + 3 && SLOT_CUSTOM == SLOT_COLOR + 4, "those slots lie in two runs");

void take_function_results(vertex_stage *vertices, const float *results) {
    for (size_t i = 0; i < FUNCTION_COMPONENTS; i++)
        vertices->component[slot_of_component(i)] = results + i * shaded_stride(vertices->count);
}

void run_vertex_function(vertex_stage *vertices) {
    const draw_item *item = vertices->item;
    float *copies[SLOT_COUNT];
    for (size_t component = 0; component < FUNCTION_COMPONENTS; component++) {
        const varying_slot slot = slot_of_component(component);
        const float *original = vertices->component[slot];
        copies[slot] = vertices->shaded + component * shaded_stride(vertices->count);
        for (size_t i = 0; i < vertices->count; i += LANES)
            v_store(copies[slot] + i, original ? v_load(original + i) : absent_component(slot));
    }
    take_function_results(vertices, vertices->shaded);

    /* The shader works in the mesh's own space, not in the one that the vertices are stored in. */
    const matrix for_normals = matrix_for_normals(&item->instance->to_mesh);
    const transform to_mesh = transform_from_matrix(&item->instance->to_mesh);
    const transform normals_to_mesh = transform_from_matrix(&for_normals);
    for (size_t i = 0; i < vertices->count; i += LANES) {
        const v3 position = v3_load(&vertices->component[SLOT_POSITION], i);
        const v3 normal = v3_load(&vertices->component[SLOT_NORMAL], i);
        v3_store(&copies[SLOT_POSITION], i, v3_transform(&to_mesh, position));
        v3_store(&copies[SLOT_NORMAL], i, v3_normalize(v3_transform_direction(&normals_to_mesh, normal)));
    }

    const rastra_shader *shader = item->key.material->shader;
    rastra_vertex_batch batch = {.count = vertices->count,
                                 .uniforms = shader->uniforms,
                                 .time = vertices->pass->input->frame.time,
                                 .model = item->model};
    memcpy(batch.position, &copies[SLOT_POSITION], sizeof batch.position);
    memcpy(batch.normal, &copies[SLOT_NORMAL], sizeof batch.normal);
    memcpy(batch.uv, &copies[SLOT_UV], sizeof batch.uv);
    memcpy(batch.color, &copies[SLOT_COLOR], sizeof batch.color);
    memcpy(batch.varying, &copies[SLOT_CUSTOM], sizeof batch.varying);
    shader->vertex(&batch);
}
