/* Stage 6: gives each primitive that won a sample its record, the planes of its varyings. Flat and Gouraud
 * shading are lit here. What is hidden when its turn comes never gets this far. */
#include "pipeline/tile.h"

/* The slots that are the same over a flat-shaded triangle. */
static uint32_t facet_slots(const surface *of) {
    return of->faceted ? 7u << SLOT_NORMAL | 63u << SLOT_BASE : 0;
}

INLINE vfloat component_at(const vertex_stage *vertices, size_t which, size_t first) {
    const float *from = vertices->component[which];
    return from ? v_load(from + first) : absent_component(which);
}

INLINE v3 triple_at(const vertex_stage *vertices, size_t which, size_t first) {
    return (v3){component_at(vertices, which, first), component_at(vertices, which + 1, first),
                component_at(vertices, which + 2, first)};
}

static void load_normals(tile *in, size_t first, side which) {
    batch *values = &in->batch;
    const transform turn = in->item->normals_to_eye;
    /* A lone point has no back, so it is lit on the side that shows. */
    const bool face_camera = in->item->piece->part->kind != RASTRA_TRIANGLES && in->run->settings->two_sided;
    for (size_t i = 0; i < values->vectors; i++) {
        const v3 n = v3_turn(&turn, triple_at(&in->vertices, SLOT_NORMAL, first + i * LANES));
        vfloat scale = v_inverse_sqrt(v3_dot(n, n));
        if (which == SIDE_BACK)
            scale = -scale;
        if (face_camera)
            scale = v_select(v_less(n.z, v_splat(0)), -scale, scale);
        put_v3(&values->value[SLOT_NORMAL], i, v3_scale(n, scale));
    }
}

static void load_solid_coordinates(tile *in, size_t first) {
    const matrix identity = rastra_matrix_identity();
    const transform to_mesh =
        transform_from_matrix(has_vertex_shader(in->item) ? &identity : &in->item->piece->to_mesh);
    for (size_t i = 0; i < in->batch.vectors; i++)
        put_v3(&in->batch.value[SLOT_SOLID], i,
               v3_transform(&to_mesh, triple_at(&in->vertices, SLOT_POSITION, first + i * LANES)));
}

/* Fills the batch with the varyings of the vertices from `first` on. */
static void evaluate_vertices(tile *in, size_t first, side which) {
    batch *values = &in->batch;
    const surface *look_of = values->surface;
    const bool lit = look_of->method == METHOD_LIT_EARLY && !look_of->faceted;
    const uint32_t copied = (look_of->slot_set | (lit && look_of->vertex_color ? 7u << SLOT_COLOR : 0)) &
                            ((1u << SLOT_BASE) - 1) & ~(7u << SLOT_NORMAL | 7u << SLOT_SOLID);
    for (uint32_t left = copied; left; left &= left - 1)
        for (size_t i = 0, each = (size_t)first_lane(left); i < values->vectors; i++)
            values->value[each][i] = component_at(&in->vertices, each, first + i * LANES);
    if (lit || (has_slot(look_of, SLOT_NORMAL) && !look_of->faceted))
        load_normals(in, first, which);
    if (has_slot(look_of, SLOT_SOLID))
        load_solid_coordinates(in, first);
    if (!lit)
        return;
    for (size_t axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < values->vectors; i++)
            values->value[SLOT_POSITION + axis][i] = v_load(&in->vertices.eye[axis][first + i * LANES]);
    light_classic(values);
}

/* Stores the varyings that differ between vertices in quads, ready to be fetched by corner. */
static void prepare_vertices(tile *in, side which, const uint8_t *slots, size_t count) {
    batch *values = &in->batch;
    for (size_t first = 0; count && first < in->vertices.count; first += BATCH_SIZE) {
        values->vectors = divide_up(min_size(BATCH_SIZE, in->vertices.count - first), LANES);
        evaluate_vertices(in, first, which);
        for (size_t k = 0; k < count; k += 4) {
            const vfloat *from[4];
            for (size_t j = 0; j < 4; j++)
                from[j] = values->value[slots[min_size(k + j, count - 1)]];
            for (size_t i = 0; i < values->vectors; i++)
                v_store_quads_in_a_row(&in->vertices.varyings[k / 4][first + i * LANES],
                                       (const vfloat[]){from[0][i], from[1][i], from[2][i], from[3][i]});
        }
    }
}

INLINE v3 gather_corner(const float *const from[3], vint words, int corner_number) {
    const vint index = words >> CORNER_BITS * corner_number & CORNER_MASK;
    return (v3){v_gather(from[0], index), v_gather(from[1], index), v_gather(from[2], index)};
}

/* Fills the batch with each triangle's centroid and own normal, and lights it there if that is the method. */
static void evaluate_facets(tile *in, const winner_list *list, side which) {
    batch *values = &in->batch;
    const float *const eye[3] = {in->vertices.eye[0], in->vertices.eye[1], in->vertices.eye[2]},
                       *const *color = &in->vertices.component[SLOT_COLOR];
    const vfloat outwards = v_splat((which == SIDE_BACK) != in->item->mirrored ? -1 : 1),
                 third = v_splat(1.0f / 3);
    values->vectors = divide_up(list->count, LANES);
    for (size_t i = 0; i < values->vectors; i++) {
        const vint words = vi_load(&list->word[i * LANES]);
        const v3 a = gather_corner(eye, words, 0), b = gather_corner(eye, words, 1),
                 c = gather_corner(eye, words, 2);
        put_v3(&values->value[SLOT_POSITION], i, v3_scale(v3_add(v3_add(a, b), c), third));
        put_v3(&values->value[SLOT_NORMAL], i,
               v3_scale(v3_normalize_any(v3_cross(v3_sub(b, a), v3_sub(c, a))), outwards));
        if (values->surface->vertex_color)
            put_v3(&values->value[SLOT_COLOR], i,
                   v3_scale(v3_add(v3_add(gather_corner(color, words, 0), gather_corner(color, words, 1)),
                                   gather_corner(color, words, 2)),
                            third));
    }
    if (values->surface->method == METHOD_LIT_EARLY)
        light_classic(values);
}

/* A corner's weight is 0 along the opposite side, so over its gradient it is the distance from that side. */
static void edge_planes(const vfloat basis[BASIS_FIELDS], vint words, vfloat *planes) {
    for (int edge = 0; edge < 3; edge++, planes += 3) {
        vfloat weight[3];
        for (int i = 0; i < 3; i++)
            weight[i] = edge == 0   ? basis[BASIS_THIRD + i]
                        : edge == 2 ? basis[BASIS_SECOND + i]
                                    : basis[BASIS_ONE + i] - basis[BASIS_SECOND + i] - basis[BASIS_THIRD + i];
        const vmask drawn = vi_equal(words >> (3 * CORNER_BITS + edge) & 1, vi_splat(0));
        const vfloat scale = v_inverse_sqrt(weight[1] * weight[1] + weight[2] * weight[2]);
        for (int i = 0; i < 3; i++)
            planes[i] = v_select(drawn, weight[i] * scale, v_splat(i ? 0 : 1e6f));
    }
}

/* The planes of one vector of winners, in the order of the surface's slots. */
INLINE void varying_planes(const tile *in, size_t vector, vint words, const vfloat basis[BASIS_FIELDS],
                           vfloat *planes) {
    const surface *look_of = in->batch.surface;
    const uint32_t constant = facet_slots(look_of);
    vfloat corners[3][4];
    for (size_t k = 0, fetched = 0; k < look_of->slot_count; k++, planes += 3) {
        const slot which = look_of->slots[k];
        if (which == SLOT_EDGE) {
            edge_planes(basis, words, planes);
            return;
        }
        if (constant >> which & 1) {
            for (int i = 0; i < 3; i++)
                planes[i] = in->batch.value[which][vector] * basis[BASIS_ONE + i];
            continue;
        }
        if (fetched % 4 == 0)
            for (int i = 0; i < 3; i++)
                load_corner(in->vertices.varyings[fetched / 4], words, i, corners[i]);
        const vfloat first = corners[0][fetched % 4], to_second = corners[1][fetched % 4] - first,
                     to_third = corners[2][fetched % 4] - first;
        for (int i = 0; i < 3; i++)
            planes[i] = first * basis[BASIS_ONE + i] +
                        (to_second * basis[BASIS_SECOND + i] + to_third * basis[BASIS_THIRD + i]);
        fetched++;
    }
}

static void write_list(tile *in, winner_list *list, side which) {
    const winners *won = &in->won[which];
    quad *records = in->space->records.items;
    /* Spare lanes write to record 0, which nothing reads. */
    vi_store(&list->word[list->count], vi_splat(0));
    vi_store(&list->id[list->count], vi_splat(0));
    if (in->batch.surface->faceted)
        evaluate_facets(in, list, which);
    vfloat fields[4 * RECORD_MAX_QUADS], basis[BASIS_FIELDS];
    for (size_t i = 0; i < 4; i++)
        fields[4 * in->record_quads - 1 - i] = v_splat(0);
    for (size_t first = 0; first < list->count; first += LANES) {
        const vint words = vi_load(&list->word[first]);
        if (list == &won->small)
            basis_of_small_triangles(in, words, basis);
        else
            for (int field = 0; field < BASIS_FIELDS; field++)
                basis[field] = v_load(&won->basis[field][first]);
        fields[RECORD_X] = basis[BASIS_X];
        fields[RECORD_Y] = basis[BASIS_Y];
        fields[RECORD_SURFACE] =
            (vfloat)(vi_select(v_positive(basis[BASIS_THIN]), vi_splat(INT32_MIN), vi_splat(0)) |
                     (int32_t)in->surface[which]);
        fields[RECORD_SOURCE] = (vfloat)vi_load(&list->source[first]);
        for (int i = 0; i < 3; i++)
            fields[RECORD_KEY + i] = basis[BASIS_KEY + i];
        varying_planes(in, first / LANES, words, basis, &fields[RECORD_VARYINGS]);
        for (size_t k = 0; k < in->record_quads; k++)
            v_store_quads(records + k, &list->id[first], &fields[4 * k]);
    }
}

void write_records(tile *in, side which) {
    winners *won = &in->won[which];
    const surface *look_of = in->batch.surface = &in->space->surfaces.items[in->surface[which]];
    in->batch.shadowed = in->batch.occluded = false;
    uint8_t slots[SLOT_EDGE];
    size_t count = 0;
    for (size_t k = 0; k < look_of->slot_count && look_of->slots[k] < SLOT_EDGE; k++)
        if (!(facet_slots(look_of) >> look_of->slots[k] & 1))
            slots[count++] = look_of->slots[k];
    prepare_vertices(in, which, slots, count);
    if (won->small.count)
        write_list(in, &won->small, which);
    if (won->other.count)
        write_list(in, &won->other, which);
}
