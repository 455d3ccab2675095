/* A frame: the passes for shadows and occlusion, the pass for the picture, and the effects upon that. */
#include "base/error.h"
#include "base/isa.h"
#include "pipeline/effects/effects.h"
#include "pipeline/splats/splats.h"
#include "platform/clock.h"

extern const kernel_table kernels_portable, kernels_avx2, kernels_avx512, kernels_neon;

static const kernel_table *const copies[] = COPIES_OF(kernels);

pipeline *pipeline_create(pool *workers, rastra_isa isa, rastra_error *error) {
    /* The pixels are the same, so another set can stand in for one that this build left out. */
    const bool runs = (size_t)isa < COUNT_OF(copies) && processor_runs(isa);
    if (isa == RASTRA_ISA_AUTO || (runs && !copies[isa])) {
        isa = best_isa();
    } else if (!runs) {
        error_set(error, RASTRA_ERROR_UNSUPPORTED, NULL, 0,
                  "this processor lacks that instruction set; 'auto' picks one that it has");
        return NULL;
    }
    pipeline *state = NEW(pipeline, 1);
    if (!state)
        return or_out_of_memory(NULL, error);
    *state = (pipeline){.workers = workers, .isa = isa, .kernels = copies[isa]};
    state->spaces = workspaces_create(pool_size(workers), state->kernels->tile_bytes);
    if (state->spaces)
        return state;
    pipeline_free(state);
    return or_out_of_memory(NULL, error);
}

void pipeline_free(pipeline *state) {
    if (!state)
        return;
    workspaces_free(state->spaces, pool_size(state->workers));
    bins_free(state);
    draw_items_free(&state->items);
    free(state->program_tables.items);
    free(state->finished_pixels.items);
    free(state->tile_order.items);
    free(state->lighting.lights.items);
    free(state->lighting.spheres.items);
    free(state->shadow_depths.items);
    free(state->occlusion_planes.items);
    free(state->contact_planes.items);
    free(state->casters.boxes.items);
    free(state->casters.chosen.items);
    free(state->band_words.items);
    free(state->edge_words.items);
    splat_pass_free(&state->splats);
    rastra_image_free(state->backdrop_image);
    rastra_texture_free(state->backdrop);
    free(state);
}

rastra_isa pipeline_isa(const pipeline *state) {
    return state->isa;
}

static size_t count_lights(const frame_lighting *lighting, rastra_space space) {
    size_t count = 0;
    for (size_t i = 0; i < lighting->lights.count; i++)
        count += lighting->lights.items[i].source->space == space;
    return count;
}

/* Lights of the world cast their own shadows on the ground. Any other lighting gives a contact shadow. */
static bool render_shadows(pipeline *state, const pipeline_frame *input, const camera_view *view) {
    const size_t world_lights = count_lights(&state->lighting, RASTRA_SPACE_WORLD);
    state->lighting.has_world_lights = world_lights > 0;
    if ((input->frame.settings->shadows || (input->ground && world_lights > 0)) &&
        !render_shadow_maps(state, input, view))
        return false;
    const bool only_world_lights = world_lights > 0 && world_lights == state->lighting.lights.count;
    return !input->ground || only_world_lights || render_contact_shadow(state, input, view);
}

static bool draw_meshes(pipeline *state, const pipeline_frame *input, rastra_statistics *statistics) {
    const rastra_settings *settings = input->frame.settings;
    render_pass picture = {.input = input,
                           .view = view_of_camera(&input->frame.camera, settings->width, settings->height),
                           .region = input->frame.region,
                           .purpose = input->target->normals ? PURPOSE_PICTURE_AND_NORMALS : PURPOSE_PICTURE,
                           .selection = SELECT_ALL};
    if (!lighting_prepare(&state->lighting, &input->frame, &picture.view))
        return false;

    const double start = clock_ms();
    if (!render_shadows(state, input, &picture.view))
        return false;
    const double shadows_done = clock_ms();
    if (settings->occlusion && !render_occlusion_map(state, input))
        return false;
    statistics->shadows_ms += shadows_done - start;
    statistics->occlusion_ms += clock_ms() - shadows_done;

    picture.settings = settings;
    return draw_picture(state, &picture, statistics) &&
           (!(settings->eye_dome > 0) || apply_eye_dome(state, &picture)) &&
           (!settings->outlines || draw_outlines(state, &picture));
}

/* The target gets the background, and the meshes go to a layer, with the target's own data planes. */
static bool draw_meshes_as_layer(pipeline *state, const pipeline_frame *input,
                                 rastra_statistics *statistics) {
    const rastra_image *target = input->target;
    rastra_image colors = {
        .width = target->width, .height = target->height, .pixels = target->pixels, .stride = target->stride};
    pipeline_frame background = *input;
    background.frame.draw_count = background.guide_count = 0;
    background.ground = NULL;
    background.target = &colors;
    if (!draw_meshes(state, &background, statistics) ||
        !ARRAY_RESIZE(&state->splats.layer_pixels, (size_t)target->width * (size_t)target->height))
        return false;

    rastra_settings settings = *input->frame.settings;
    settings.transparent_background = true;
    settings.environment_background = false;
    rastra_image layer = *target;
    layer.pixels = (uint8_t *)state->splats.layer_pixels.items;
    layer.stride = 0;
    pipeline_frame meshes = *input;
    meshes.frame.settings = &settings;
    meshes.frame.kept_planes &= ~(unsigned)RASTRA_PLANE_COLOR;
    meshes.target = &layer;
    return draw_meshes(state, &meshes, statistics) &&
           measure_layer(state, &(render_pass){.input = &meshes,
                                               .settings = &settings,
                                               .view = state->splats.view,
                                               .region = input->frame.region});
}

static bool run_passes(pipeline *state, const pipeline_frame *input, rastra_statistics *statistics) {
    const camera_view view =
        view_of_camera(&input->frame.camera, input->frame.settings->width, input->frame.settings->height);
    if (!find_splats(&state->splats, input, &view))
        return false;
    if (!state->splats.block_count)
        return draw_meshes(state, input, statistics);
    return (state->splats.has_layer ? draw_meshes_as_layer : draw_meshes)(state, input, statistics) &&
           draw_splats(state, statistics);
}

bool pipeline_render(pipeline *state, const pipeline_frame *input, rastra_statistics *statistics,
                     rastra_error *error) {
    state->failure.status = RASTRA_OK;
    if (run_passes(state, input, statistics))
        return true;
    return state->failure.status ? FAIL(error, state->failure.status, "%s", state->failure.message)
                                 : FAIL_MEMORY(error);
}
