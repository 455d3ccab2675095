/* Clips the primitives of a meshlet, by Sutherland and Hodgman's method, into new meshlets. */
#include "geometry/section/cutter.h"

enum { MOST_CORNERS = 3 + RASTRA_MAX_SECTIONS, MADE = UINT16_MAX };

typedef struct clipped_corner {
    float values[MOST_COMPONENTS];
    uint16_t vertex;    /* of the meshlet, or MADE */
    bool is_inner_edge; /* the one that starts here */
} clipped_corner;

typedef struct clipped_polygon {
    clipped_corner corners[MOST_CORNERS + 1];
    size_t count;
} clipped_polygon;

void start_submesh(cutter *work, size_t components) {
    work->kept.count = work->cut.count = 0;
    work->components = components;
    work->draft.count = work->draft.vertex_count = 0;
}

static bool finish_draft(cutter *work) {
    meshlet_draft *draft = &work->draft;
    if (!draft->count)
        return true;
    float *vertices = arena_allocate(&work->storage,
                                     (work->components * draft->vertex_count + VECTOR_SLACK) * sizeof(float));
    uint32_t *words =
        arena_allocate(&work->storage, (3 * (size_t)draft->count + VECTOR_SLACK) * sizeof(uint32_t));
    if (!vertices || !words)
        return false;

    box3 box = box3_empty();
    for (size_t i = 0; i < draft->vertex_count; i++) {
        box = box3_include(box, vec3_from_floats(draft->vertices[i]));
        for (size_t k = 0; k < work->components; k++)
            vertices[k * draft->vertex_count + i] = draft->vertices[i][k];
    }
    for (size_t k = 0; k < 3; k++)
        memcpy(words + k * draft->count, draft->words[k], draft->count * sizeof *words);

    listed_meshlet made = {.meshlet = {vertices, words, draft->vertex_count, draft->count}};
    vec3_to_floats(box3_center(box), made.center);
    vec3_to_floats(vec3_add(box3_half_size(box), (vec3){1e-6, 1e-6, 1e-6}),
                   made.half_size); /* for the rounding */
    draft->count = draft->vertex_count = 0;
    memset(draft->copy_of, 0, sizeof draft->copy_of);
    return ARRAY_PUSH(&work->cut, made);
}

static uint32_t draft_vertex(cutter *work, const clipped_corner *corner) {
    meshlet_draft *draft = &work->draft;
    if (corner->vertex != MADE && draft->copy_of[corner->vertex])
        return draft->copy_of[corner->vertex] - 1u;
    memcpy(draft->vertices[draft->vertex_count], corner->values, work->components * sizeof(float));
    if (corner->vertex != MADE)
        draft->copy_of[corner->vertex] = (uint16_t)(draft->vertex_count + 1);
    return draft->vertex_count++;
}

static uint32_t word_of(uint32_t a, uint32_t b, uint32_t c, uint32_t inner_edges) {
    return a | b << CORNER_BITS | c << 2 * CORNER_BITS | inner_edges << 3 * CORNER_BITS;
}

/* As a fan. A line or a point repeats its last corner. */
static bool draft_polygon(cutter *work, const clipped_corner whole[3], const clipped_polygon *left,
                          uint32_t number) {
    meshlet_draft *draft = &work->draft;
    if ((draft->count + MOST_CORNERS > MESHLET_SIZE ||
         draft->vertex_count + MOST_CORNERS + 3 > MESHLET_VERTICES) &&
        !finish_draft(work))
        return false;

    uint32_t originals[3], vertices[MOST_CORNERS] = {0};
    for (size_t i = 0; i < 3; i++)
        originals[i] = draft_vertex(work, &whole[i]);
    for (size_t i = 0; i < max_size(left->count, 3); i++)
        vertices[i] = i < left->count ? draft_vertex(work, &left->corners[i]) : vertices[i - 1];

    for (size_t i = 2; i < max_size(left->count, 3); i++) {
        uint32_t inner = 0;
        if (left->count >= 3)
            inner = (i > 2 || left->corners[0].is_inner_edge ? INNER_EDGE_01 : 0u) |
                    (left->corners[i - 1].is_inner_edge ? INNER_EDGE_12 : 0u) |
                    (i + 1 < left->count || left->corners[i].is_inner_edge ? INNER_EDGE_20 : 0u);
        draft->words[0][draft->count] = word_of(vertices[0], vertices[i - 1], vertices[i], inner);
        draft->words[1][draft->count] = number;
        draft->words[2][draft->count++] = word_of(originals[0], originals[1], originals[2], 0);
    }
    return true;
}

/* Always from the kept end, so that the two triangles at an edge get the very same point. */
static clipped_corner crossing(const clipped_corner *kept, const clipped_corner *lost, double share,
                               size_t components) {
    clipped_corner made = {.vertex = MADE};
    for (size_t k = 0; k < components; k++)
        made.values[k] = (float)(kept->values[k] + share * ((double)lost->values[k] - kept->values[k]));
    return made;
}

static void clip_polygon(const clipped_polygon *from, bool is_closed, const cutting_plane *plane,
                         size_t components, clipped_polygon *to) {
    to->count = 0;
    for (size_t i = 0; i < from->count && to->count + 1 < MOST_CORNERS + 1; i++) {
        const clipped_corner *a = &from->corners[i], *b = &from->corners[(i + 1) % from->count];
        const double start = beyond_plane(plane, vec3_from_floats(a->values)),
                     end = beyond_plane(plane, vec3_from_floats(b->values));
        if (start <= 0)
            to->corners[to->count++] = *a;
        if ((start <= 0) == (end <= 0) || (!is_closed && i + 1 == from->count))
            continue;
        to->corners[to->count] = start <= 0 ? crossing(a, b, start / (start - end), components)
                                            : crossing(b, a, end / (end - start), components);
        to->corners[to->count++].is_inner_edge = start > 0 && a->is_inner_edge;
    }
    to->count = min_size(to->count, MOST_CORNERS);
}

bool clip_meshlet(cutter *work, const packed_meshlet *meshlet, rastra_primitive kind,
                  const plane_set *planes) {
    const size_t corner_count = 3 - (size_t)kind;
    memset(work->draft.copy_of, 0, sizeof work->draft.copy_of);
    for (uint32_t i = 0; i < meshlet->count; i++) {
        const uint32_t word = meshlet->primitives[i];
        clipped_polygon polygons[2];
        clipped_corner whole[3];
        for (int k = 0; k < 3; k++) {
            whole[k].vertex = (uint16_t)primitive_corner(word, k);
            whole[k].is_inner_edge = word >> (3 * CORNER_BITS + k) & 1;
            for (size_t c = 0; c < max_size(work->components, 3); c++)
                whole[k].values[c] = meshlet_component(meshlet, c)[whole[k].vertex];
            polygons[0].corners[k] = whole[k];
        }

        polygons[0].count = corner_count;
        for (size_t k = 0; k < planes->count; k++)
            clip_polygon(&polygons[k % 2], kind == RASTRA_TRIANGLES, &planes->planes[k], work->components,
                         &polygons[1 - k % 2]);
        const clipped_polygon *left = &polygons[planes->count % 2];
        if (left->count >= corner_count &&
            !draft_polygon(work, whole, left, meshlet_source_numbers(meshlet)[i]))
            return false;
    }
    return true;
}

bool finish_submesh(cutter *work, const submesh_instance *like) {
    if (!finish_draft(work))
        return false;
    const size_t count = work->kept.count + work->cut.count, stride = count + VECTOR_SLACK;
    if (!count)
        return true;
    submesh *part = arena_allocate(&work->storage, sizeof *part);
    packed_meshlet *meshlets = arena_allocate(&work->storage, stride * sizeof *meshlets);
    float *boxes = arena_allocate(&work->storage, 6 * stride * sizeof *boxes);
    if (!part || !meshlets || !boxes)
        return false;

    for (size_t i = 0; i < count; i++) {
        const listed_meshlet *each =
            i < work->kept.count ? &work->kept.items[i] : &work->cut.items[i - work->kept.count];
        meshlets[i] = each->meshlet;
        for (size_t axis = 0; axis < 3; axis++) {
            boxes[axis * stride + i] = each->center[axis];
            boxes[(3 + axis) * stride + i] = each->half_size[axis];
        }
    }
    *part = *like->part;
    part->meshlets = meshlets;
    part->meshlet_count = count;
    part->cut_meshlet_count = work->cut.count;
    for (size_t axis = 0; axis < 3; axis++) {
        part->center[axis] = boxes + axis * stride;
        part->half_size[axis] = boxes + (3 + axis) * stride;
    }

    submesh_instance made = *like;
    made.part = part;
    return ARRAY_PUSH(&work->instances, made);
}
