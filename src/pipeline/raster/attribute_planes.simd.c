/* Stage 6: gives each visible primitive the planes of its varyings, a vector of primitives at a time. Flat
 * and Gouraud shading are lit here. What is hidden when its turn comes never gets this far. */
#include "pipeline/primitives/triangle_vector.h"
#include "pipeline/raster/normal_cone.h"
#include "pipeline/raster/planes_vector.h"
#include "pipeline/shading/shading.h"

/* The varyings that differ between a meshlet's vertices, four to a float4, so that a corner's can be fetched
 * at once. */
typedef struct vertex_varyings {
    float4 fours[(SLOT_EDGE + 3) / 4][VERTEX_ROOM];
} vertex_varyings;

/* The slots that are the same all over a flat-shaded triangle. */
static slot_set facet_slots(const shading_state *surface) {
    return surface->faceted ? SLOTS(SLOT_NORMAL, 3) | SLOTS(SLOT_PRIMARY, 3) | SLOTS(SLOT_SPECULAR, 3) : 0;
}

INLINE vfloat component_at(const vertex_stage *vertices, size_t slot, size_t first) {
    const float *values = vertices->component[slot];
    return values ? v_load(values + first) : absent_component(slot);
}

INLINE v3 triple_at(const vertex_stage *vertices, size_t slot, size_t first) {
    return (v3){component_at(vertices, slot, first), component_at(vertices, slot + 1, first),
                component_at(vertices, slot + 2, first)};
}

static void load_normals(tile_state *tile, size_t first, face_side side) {
    shading_batch *batch = &tile->batch;
    const transform to_eye = tile->visit.item->normals_to_eye;
    /* A lone point has no back, so it is lit on the side that shows. */
    const bool face_camera = tile->visit.item->kind != RASTRA_TRIANGLES && tile->pass->settings->two_sided;
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 normal =
            v3_transform_direction(&to_eye, triple_at(&tile->vertices, SLOT_NORMAL, first + i * LANES));
        vfloat scale = v_inverse_sqrt(v3_dot(normal, normal));
        if (side == SIDE_BACK)
            scale = -scale;
        if (face_camera)
            scale = v_select(v_less(normal.z, v_splat(0)), -scale, scale);
        put_v3(&batch->value[SLOT_NORMAL], i, v3_scale(normal, scale));
    }
}

/* A tangent lies in the surface, and so is transformed as positions are. Its sign gives the front's bitangent
 * from the normal, which a mirror and a back face each reverse. */
static void load_tangents(tile_state *tile, size_t first, face_side side) {
    shading_batch *batch = &tile->batch;
    const transform to_eye = tile->visit.item->to_eye;
    const float handedness = tile->visit.item->mirrored != (side == SIDE_BACK) ? -1.0f : 1.0f;
    for (size_t i = 0; i < batch->vectors; i++) {
        const v3 tangent = triple_at(&tile->vertices, SLOT_TANGENT, first + i * LANES);
        put_v3(&batch->value[SLOT_TANGENT], i, v3_normalize_any(v3_transform_direction(&to_eye, tangent)));
        batch->value[SLOT_TANGENT + 3][i] =
            handedness * component_at(&tile->vertices, SLOT_TANGENT + 3, first + i * LANES);
    }
}

/* A 3D texture is sampled at the positions in the mesh's space, where a vertex shader has
 * already put them. */
static void load_solid_coordinates(tile_state *tile, size_t first) {
    const matrix identity = rastra_matrix_identity();
    const transform to_mesh = transform_from_matrix(
        has_vertex_function(tile->visit.item) ? &identity : &tile->visit.item->instance->to_mesh);
    for (size_t i = 0; i < tile->batch.vectors; i++) {
        const v3 position = triple_at(&tile->vertices, SLOT_POSITION, first + i * LANES);
        put_v3(&tile->batch.value[SLOT_SOLID], i, v3_transform(&to_mesh, position));
    }
}

/* Fills the batch with the varyings of the vertices from `first` on. */
static void evaluate_vertices(tile_state *tile, size_t first, face_side side) {
    shading_batch *batch = &tile->batch;
    const shading_state *surface = batch->surface;
    const bool gouraud = surface->method == METHOD_CLASSIC_PER_VERTEX && !surface->faceted;

    const slot_set taken_as_stored =
        SLOTS(SLOT_UV, 2 * UV_SETS) | SLOTS(SLOT_COLOR, 4) | SLOTS(SLOT_CUSTOM, RASTRA_MAX_VARYINGS);
    const slot_set needed = surface->varyings | (gouraud && surface->vertex_color ? SLOTS(SLOT_COLOR, 3) : 0);
    for (slot_set left = needed & taken_as_stored; left; left &= left - 1) {
        const size_t slot = first_slot(left);
        for (size_t i = 0; i < batch->vectors; i++)
            batch->value[slot][i] = component_at(&tile->vertices, slot, first + i * LANES);
    }
    if (gouraud || (has_slot(surface, SLOT_NORMAL) && !surface->faceted))
        load_normals(tile, first, side);
    if (has_slot(surface, SLOT_TANGENT))
        load_tangents(tile, first, side);
    for (size_t i = 0; has_slot(surface, SLOT_SCALE) && i < batch->vectors; i++)
        batch->value[SLOT_SCALE][i] = v_splat(scale_to_eye(tile->visit.item));
    if (has_slot(surface, SLOT_SOLID))
        load_solid_coordinates(tile, first);
    if (!gouraud)
        return;

    for (size_t axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < batch->vectors; i++)
            batch->value[SLOT_POSITION + axis][i] = v_load(&tile->vertices.eye[axis][first + i * LANES]);
    light_classic(batch);
}

static void prepare_vertices(tile_state *tile, face_side side, const uint8_t *slots, size_t count,
                             vertex_varyings *varyings) {
    shading_batch *batch = &tile->batch;
    for (size_t first = 0; count && first < tile->vertices.count; first += BATCH_SIZE) {
        batch->vectors = divide_up(min_size(BATCH_SIZE, tile->vertices.count - first), LANES);
        evaluate_vertices(tile, first, side);
        for (size_t k = 0; k < count; k += 4) {
            const vfloat *four[4];
            for (size_t j = 0; j < 4; j++)
                four[j] = batch->value[slots[min_size(k + j, count - 1)]];
            for (size_t i = 0; i < batch->vectors; i++)
                v_store_float4s_in_a_row(&varyings->fours[k / 4][first + i * LANES],
                                         (const vfloat[]){four[0][i], four[1][i], four[2][i], four[3][i]});
        }
    }
}

INLINE v3 gather_corner(const float *const components[3], vint corners, int corner_number) {
    const vint vertices = corner_vertices(corners, corner_number);
    return (v3){v_gather(components[0], vertices), v_gather(components[1], vertices),
                v_gather(components[2], vertices)};
}

INLINE v3 mean_of_three(v3 a, v3 b, v3 c) {
    return v3_scale(v3_add(v3_add(a, b), c), v_splat(1.0f / 3));
}

/* Fills the batch with each triangle's centroid and own normal, and lights it there if that is the method. */
static void evaluate_facets(tile_state *tile, const uint32_t *words, size_t count, face_side side) {
    shading_batch *batch = &tile->batch;
    const float *const eye[3] = {tile->vertices.eye[0], tile->vertices.eye[1], tile->vertices.eye[2]};
    const float *const *color = &tile->vertices.component[SLOT_COLOR];
    const vfloat outwards = v_splat((side == SIDE_BACK) != tile->visit.item->mirrored ? -1 : 1);

    batch->vectors = divide_up(count, LANES);
    for (size_t i = 0; i < batch->vectors; i++) {
        const vint corners = vi_load(&words[i * LANES]);
        const v3 a = gather_corner(eye, corners, 0);
        const v3 b = gather_corner(eye, corners, 1);
        const v3 c = gather_corner(eye, corners, 2);
        const v3 normal = v3_normalize_any(v3_cross(v3_sub(b, a), v3_sub(c, a)));
        put_v3(&batch->value[SLOT_POSITION], i, mean_of_three(a, b, c));
        put_v3(&batch->value[SLOT_NORMAL], i, v3_scale(normal, outwards));
        if (batch->surface->vertex_color)
            put_v3(&batch->value[SLOT_COLOR], i,
                   mean_of_three(gather_corner(color, corners, 0), gather_corner(color, corners, 1),
                                 gather_corner(color, corners, 2)));
    }
    if (batch->surface->method == METHOD_CLASSIC_PER_VERTEX)
        light_classic(batch);
}

/* The planes of one vector of primitives, in the order of the surface's slots. barycentrics.h has the sum. */
INLINE void varying_planes(const tile_state *tile, const vertex_varyings *varyings, size_t vector,
                           vint corners, const corner_places *places, const vfloat barycentrics[BARY_FIELDS],
                           vfloat *planes) {
    const shading_state *surface = tile->batch.surface;
    const slot_set constant = facet_slots(surface);
    vfloat at_corner[3][4];
    for (size_t k = 0, fetched = 0; k < surface->slot_count; k++, planes += 3) {
        const varying_slot slot = surface->slots[k];
        if (slot == SLOT_EDGE) { /* its three slots are the last */
            edge_distance_planes(barycentrics, corners, planes);
            return;
        }
        if (constant >> slot & 1) {
            for (int i = 0; i < 3; i++)
                planes[i] = tile->batch.value[slot][vector] * barycentrics[BARY_INVERSE_W + i];
            continue;
        }
        if (fetched % 4 == 0) {
            UNROLLED
            for (int i = 0; i < 3; i++)
                v_load_float4s(varyings->fours[fetched / 4], &places->corner[i], at_corner[i]);
        }
        const vfloat first = at_corner[0][fetched % 4];
        const vfloat to_second = at_corner[1][fetched % 4] - first;
        const vfloat to_third = at_corner[2][fetched % 4] - first;
        UNROLLED
        for (int i = 0; i < 3; i++)
            planes[i] = first * barycentrics[BARY_INVERSE_W + i] +
                        (to_second * barycentrics[BARY_SECOND + i] + to_third * barycentrics[BARY_THIRD + i]);
        fetched++;
    }
}

/* The unit normals at the corners of one vector of triangles. */
INLINE void load_corner_normals(const tile_state *tile, const vertex_varyings *varyings, size_t vector,
                                vint corners, v3 normals[3]) {
    UNROLLED
    for (int i = 0; i < 3; i++) {
        if (tile->batch.surface->faceted) {
            normals[i] = batch_normal(&tile->batch, vector);
            continue;
        }
        vfloat fields[4];
        v_load_records(varyings->fours[0], corner_vertices(corners, i), 1, fields);
        normals[i] = (v3){fields[0], fields[1], fields[2]};
    }
}

/* A normal's length does not matter. So where the corners have one normal, its planes can be level, and give
 * the very same bits at every pixel. fragments.simd.c makes use of that. */
static void level_flat_normals(const tile_state *tile, const vertex_varyings *varyings, size_t vector,
                               vint corners, vmask large, vfloat planes[9]) {
    v3 normals[3];
    load_corner_normals(tile, varyings, vector, corners, normals);
    vmask flat = large;
    for (size_t i = 1; i < 3; i++)
        flat &= v_equal(normals[0].x, normals[i].x) & v_equal(normals[0].y, normals[i].y) &
                v_equal(normals[0].z, normals[i].z);

    const vfloat level[3] = {normals[0].x, normals[0].y, normals[0].z};
    for (size_t axis = 0; axis < 3; axis++, planes += 3) {
        planes[0] = v_select(flat, level[axis], planes[0]);
        planes[1] = v_select(flat, v_splat(0), planes[1]);
        planes[2] = v_select(flat, v_splat(0), planes[2]);
    }
}

/* Visible primitives, up to a batch of them. Each array is filled out to a whole vector. */
typedef struct visible_run {
    const uint32_t *vertices, *numbers; /* as the meshlet has them */
    const uint32_t *planes;
    const uint32_t *assembled; /* their numbers among the assembled; NULL for small triangles */
    size_t count;
} visible_run;

static void write_cones(const tile_state *tile, const vertex_varyings *varyings, visible_run run) {
    const draw_item *item = tile->visit.item;
    const bool has_cones =
        item->key.filled && !item->program && !(tile->pass->input->shortcuts_off & SHORTCUT_NORMAL_CONES);
    for (size_t first = 0; first < run.count; first += LANES) {
        normal_cones cones = unknown_cones(item->object);
        if (has_cones) {
            v3 normals[3];
            load_corner_normals(tile, varyings, first / LANES, vi_load(&run.vertices[first]), normals);
            cones = cones_around(normals, item->object);
        }
        store_cones(tile, vi_load(&run.planes[first]), cones);
    }
}

static void write_run(tile_state *tile, const vertex_varyings *varyings, visible_run run, face_side side) {
    const meshlet_visit *visit = &tile->visit;
    float4 *planes = tile->space->attribute_planes.items;
    if (tile->batch.surface->faceted)
        evaluate_facets(tile, run.vertices, run.count, side);
    if (tile->pass->edges)
        write_cones(tile, varyings, run);

    corner_places places[BATCH_VECTORS];
    place_all_corners(run.vertices, run.count, places);

    vfloat fields[4 * PLANES_MAX_FLOAT4S], barycentrics[BARY_FIELDS];
    for (size_t i = 0; i < 4; i++) /* the last float4 may not be full */
        fields[4 * tile->batch.surface->program_planes - 1 - i] = v_splat(0);
    for (size_t first = 0; first < run.count; first += LANES) {
        const vint corners = vi_load(&run.vertices[first]);
        if (run.assembled) {
            load_barycentrics(visit->assembled, vi_load(&run.assembled[first]), barycentrics);
        } else {
            const triangle_vector triangles = load_triangles(&tile->vertices, &places[first / LANES]);
            if (visit->item->program)
                find_program_barycentrics(&tile->vertices, &triangles, corners, barycentrics);
            else
                find_barycentrics(&triangles, tile->pass->view.perspective, barycentrics);
        }

        const vint thin = vi_select(v_positive(barycentrics[BARY_THIN]), vi_splat(THIN_BIT), vi_splat(0));
        fields[PLANES_X] = barycentrics[BARY_X];
        fields[PLANES_Y] = barycentrics[BARY_Y];
        fields[PLANES_SURFACE] = (vfloat)(thin | (int32_t)visit->surface[side]);
        fields[PLANES_SOURCE] =
            (vfloat)(vi_load(&run.numbers[first]) | (int32_t)(visit->number << MESHLET_SHIFT));
        for (int i = 0; i < 3; i++)
            fields[PLANES_DEPTH + i] = barycentrics[BARY_DEPTH + i];
        if (visit->item->program) {
            const planes_vector started = {corners,
                                           vi_load(&run.numbers[first]),
                                           vi_load(&run.planes[first]),
                                           min_size(run.count - first, LANES),
                                           barycentrics,
                                           fields};
            finish_program_planes(tile, &started);
            continue;
        }

        varying_planes(tile, varyings, first / LANES, corners, &places[first / LANES], barycentrics,
                       &fields[PLANES_VARYINGS]);

        const vmask large = v_positive(barycentrics[BARY_LARGE]);
        if (mask_any(large) && has_slot(tile->batch.surface, SLOT_NORMAL))
            level_flat_normals(tile, varyings, first / LANES, corners, large, &fields[PLANES_VARYINGS]);

        const float4_places records = places_from(&run.planes[first]);
        v_store_placed_records(planes, &records, visit->plane_float4s, fields);
    }
}

/* Spare lanes write to float4 0, which nothing reads. */
static void write_small(tile_state *tile, const vertex_varyings *varyings, face_side side) {
    visible_triangles *list = &tile->visit.visible_small[side];
    vi_store(&list->numbers[list->count], vi_splat(0));
    vi_store(&list->vertices[list->count], vi_splat(0));
    vi_store(&list->planes[list->count], vi_splat(0));
    write_run(tile, varyings, (visible_run){list->vertices, list->numbers, list->planes, NULL, list->count},
              side);
}

static void write_assembled(tile_state *tile, const vertex_varyings *varyings, face_side side) {
    visible_primitives *list = &tile->visit.visible_assembled[side];
    vi_store(&list->numbers[list->count], vi_splat(0));
    vi_store(&list->planes[list->count], vi_splat(0));

    for (size_t first = 0; first < list->count; first += BATCH_SIZE) {
        _Alignas(64) uint32_t vertices[BATCH_SIZE], numbers[BATCH_SIZE];
        const size_t count = min_size(list->count - first, BATCH_SIZE);
        for (size_t i = 0; i < divide_up(count, LANES) * LANES; i++) {
            const screen_primitive *primitive = &tile->visit.assembled[list->numbers[first + i]];
            vertices[i] = primitive->vertices;
            numbers[i] = primitive->number;
        }
        write_run(tile, varyings,
                  (visible_run){vertices, numbers, &list->planes[first], &list->numbers[first], count}, side);
    }
}

void write_attribute_planes(tile_state *tile, face_side side) {
    const shading_state *surface = &tile->space->surfaces.items[tile->visit.surface[side]];
    INVARIANT(surface->plane_float4s == tile->visit.plane_float4s);
    tile->batch.surface = surface;
    tile->batch.is_square = tile->batch.shadowed = tile->batch.occluded = tile->batch.screen_occluded = false;

    uint8_t slots[SLOT_EDGE];
    size_t count = 0;
    const slot_set per_vertex =
        surface->key.program_item ? 0 : surface->varyings & ~facet_slots(surface) & ~SLOTS(SLOT_EDGE, 3);
    for (slot_set left = per_vertex; left; left &= left - 1)
        slots[count++] = (uint8_t)first_slot(left);

    vertex_varyings varyings;
    prepare_vertices(tile, side, slots, count, &varyings);
    if (tile->visit.visible_small[side].count)
        write_small(tile, &varyings, side);
    if (tile->visit.visible_assembled[side].count)
        write_assembled(tile, &varyings, side);
}
