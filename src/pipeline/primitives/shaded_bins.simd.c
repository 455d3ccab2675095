/* Stage 2 for an item whose shader may move a vertex anywhere. The shader runs, and what it has made is
 * culled and kept. */
#include "pipeline/primitives/primitives.h"
#include "pipeline/programs/stages.h"

/* For the vertices that all bins together keep. */
#define SHADED_BUDGET ((size_t)256 << 20)

typedef struct shaded_binning {
    const render_pass *pass;
    vertex_stage *vertices;
    uint32_t item;
    meshlet_bin *bin;
} shaded_binning;

/* The bin's last entry is for the meshlet in hand, which is about to be overwritten. */
static bool keep_last(const shaded_binning *work, const shaded_meshlet *made) {
    const render_pass *pass = work->pass;
    meshlet_bin *bin = work->bin;
    const size_t budget =
        pass->input->shortcuts_off & SHORTCUT_KEPT_VERTICES ? 0 : SHADED_BUDGET / pass->bin_count;
    const shaded_meshlet *kept = store_meshlet(&bin->shaded, made, budget);
    if (!kept)
        return false;

    /* Assembling it may take the vertices in hand, since it is the last that was made. */
    const size_t first = bin->meshlets.count - 1;
    bin->meshlets.items[first].meshlet = &made->packed;
    const bool ok = assemble_wide_meshlets(pass, work->vertices, first, bin);
    for (size_t i = first; i < bin->meshlets.count; i++)
        bin->meshlets.items[i].meshlet = &kept->packed;
    return ok;
}

static bool bin_after_function(const shaded_binning *work, size_t number) {
    const draw_item *item = &work->pass->items[work->item];
    shaded_meshlet made = {.packed = item->instance->part->meshlets[number], .origin.source = number};
    made.packed.vertices = NULL;
    made.bytes = FUNCTION_COMPONENTS * shaded_stride(made.packed.vertex_count) * sizeof(float);
    load_vertices(work->vertices, work->pass, item, &made.packed);
    made.packed.vertices = work->vertices->shaded;

    const size_t count = work->bin->meshlets.count;
    if (!ARRAY_RESERVE(&work->bin->meshlets, count + 1))
        return false;
    cull_by_vertices(work->vertices, work->item, number, work->bin);
    if (work->bin->meshlets.count == count)
        return true;

    work->bin->meshlets.items[count].may_clip =
        true; /* the box does not tell of a vertex that is not a number */
    return keep_last(work, &made);
}

/* What the vertices of a program's meshlet have in common, and the box around those that have a place. */
typedef struct screen_extent {
    int32_t all_outcodes, any_outcodes;
    int32_t left, top, right, bottom;
    float nearest;
} screen_extent;

static screen_extent measure_vertices(const vertex_stage *vertices) {
    screen_extent found = {OUT_ANY_PLANE, 0, INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN, NO_DEPTH};
    for (const screen_vertex *each = vertices->screen; each < vertices->screen + vertices->count; each++) {
        found.all_outcodes &= each->outcode;
        found.any_outcodes |= each->outcode;
        found.left = min_int(each->x, found.left);
        found.top = min_int(each->y, found.top);
        found.right = max_int(each->x, found.right);
        found.bottom = max_int(each->y, found.bottom);
        found.nearest = max_float(each->depth, found.nearest);
    }
    return found;
}

/* An edge to a vertex that is not before the camera may pass anywhere. */
static bool is_before_camera(const packed_meshlet *meshlet) {
    const float *w = shaded_component(meshlet, SHADED_W);
    bool is_before = true;
    for (size_t i = 0; i < meshlet->vertex_count; i++)
        is_before &= w[i] > 1e-30f;
    return is_before;
}

static bool bin_from_program(void *context, const shaded_meshlet *made) {
    const shaded_binning *work = context;
    const draw_item *item = &work->pass->items[work->item];
    const rastra_rect area = drawn_area(work->pass);
    load_vertices(work->vertices, work->pass, item, &made->packed);
    vertices_to_screen(work->vertices, area, true);

    const screen_extent extent = measure_vertices(work->vertices);
    const bool may_clip = extent.any_outcodes & OUT_UNPROJECTED;
    const bool is_bounded = !may_clip || is_before_camera(&made->packed);
    const int margin = is_bounded ? (int)((made->widest + 0.05f) * SUBPIXELS) : 4 * GUARD_BAND;
    const int left = max_int((extent.left - margin) >> SUBPIXEL_BITS, area.x);
    const int top = max_int((extent.top - margin) >> SUBPIXEL_BITS, area.y);
    const int right = min_int((extent.right + margin) >> SUBPIXEL_BITS, area.x + area.width - 1);
    const int bottom = min_int((extent.bottom + margin) >> SUBPIXEL_BITS, area.y + area.height - 1);
    if (extent.all_outcodes || left > right || top > bottom)
        return true;

    const float greatest_depth = work->vertices->view->greatest_depth;
    const binned_meshlet binned = {.item = work->item,
                                   .nearest = is_bounded ? min_float(extent.nearest, greatest_depth)
                                                         : greatest_depth,
                                   .left = (uint16_t)left,
                                   .top = (uint16_t)top,
                                   .right = (uint16_t)right,
                                   .bottom = (uint16_t)bottom,
                                   .may_clip = may_clip};
    workspace *space = work->vertices->space;
    space->failed |= !ARRAY_PUSH(&work->bin->meshlets, binned) || !keep_last(work, made);
    return !space->failed;
}

bool bin_shaded_meshlets(const render_pass *pass, vertex_stage *vertices, uint32_t item_number,
                         range meshlets, meshlet_bin *bin) {
    shaded_binning work = {pass, vertices, item_number, bin};
    const draw_item *item = &pass->items[item_number];
    workspace *space = vertices->space;
    for (size_t number = meshlets.begin; number < meshlets.end && !space->failed; number++) {
        if (item->program)
            make_meshlets(pass, item, space, (meshlet_origin){.source = number}, bin_from_program, &work);
        else
            space->failed |= !bin_after_function(&work, number);
    }
    return !space->failed;
}
