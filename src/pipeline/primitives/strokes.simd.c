/* Stage 4 for lines and points, which together are called strokes. A line is widened into a rectangle and a
 * point into a square, and those are filled by the same rules as a triangle. */
#include "pipeline/primitives/clip.h"
#include "pipeline/primitives/primitives.h"
#include "pipeline/primitives/triangle_vector.h"

/* Up to this width, the gap where two lines meet at an angle is too small to hold a pixel. */
#define WIDEST_WITHOUT_CAPS 1.5f

/* A stroke is a word. It has its two vertices where a primitive has its first two, and then these. A point is
 * a vertex that is joined to itself. */
enum {
    STROKE_PRIMITIVE = 2 * CORNER_BITS,
    STROKE_PLACE = STROKE_PRIMITIVE + MESHLET_SHIFT, /* among the three of its primitive */
    STROKE_SIDE = STROKE_PLACE + 2,
    STROKE_VERTICES_MASK = (1 << STROKE_PRIMITIVE) - 1
};

typedef struct stroke_list {
    _Alignas(64) uint32_t words[3 * MESHLET_SIZE + LANES];
    size_t count;
} stroke_list;

/* Which strokes a meshlet has. */

/* For each vertex and side, a bit for each vertex that it has been joined to. A row is cleared when it is
 * first needed, since a tile takes few of a meshlet's strokes. */
typedef struct stroke_set {
    uint64_t joined[MESHLET_VERTICES][2][MESHLET_VERTICES / 64];
    bool has_row[MESHLET_VERTICES][2];
} stroke_set;

INLINE bool is_new_stroke(stroke_set *listed, face_side side, uint32_t from, uint32_t to) {
    const size_t row = min_size(from, to), other = max_size(from, to);
    if (!listed->has_row[row][side])
        memset(listed->joined[row][side], 0, sizeof listed->joined[row][side]);
    listed->has_row[row][side] = true;

    uint64_t *word = &listed->joined[row][side][other / 64];
    const bool is_new = !(*word >> other % 64 & 1);
    *word |= (uint64_t)1 << other % 64;
    return is_new;
}

/* False if the triangle is culled. */
static bool find_side(const vertex_stage *vertices, uint32_t word, face_side *side) {
    *side = SIDE_FRONT;
    if (vertices->item->cull == RASTRA_CULL_NONE && !vertices->item->has_sides)
        return true;

    transformed_vertex corners[3];
    corners_of(vertices, word, corners);
    return choose_side(vertices, is_clockwise(vertices->view, corners), side);
}

/* The edges or the corners of a triangle, or the ends of a line. Those that `listed` has are left out. */
static void split_primitive(const vertex_stage *vertices, uint32_t primitive, stroke_set *listed,
                            stroke_list *strokes) {
    const draw_item *item = vertices->item;
    const uint32_t word = vertices->meshlet->primitives[primitive];
    const bool is_triangle = item->kind == RASTRA_TRIANGLES;
    const bool as_lines = item->drawn_as == RASTRA_LINES;
    face_side side = SIDE_FRONT;
    if (is_triangle && !find_side(vertices, word, &side))
        return;

    /* A wireframe shows the file's polygons, not the triangles that they were cut into. */
    const uint32_t inner_edges = as_lines && item->key.role != ROLE_OUTLINE ? word >> 3 * CORNER_BITS : 0;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        if (inner_edges >> i & 1 || (i == 2 && !is_triangle))
            continue;

        const uint32_t from = primitive_corner(word, i);
        const uint32_t to = as_lines ? primitive_corner(word, (i + 1) % 3) : from;
        strokes->words[strokes->count] = from | to << CORNER_BITS | primitive << STROKE_PRIMITIVE |
                                         (uint32_t)i << STROKE_PLACE | (uint32_t)side << STROKE_SIDE;
        strokes->count += !listed || is_new_stroke(listed, side, from, to);
    }
}

/* Two triangles share an edge, and several a corner. A solid stroke need be drawn only once, but the stencil
 * counts every one, and so does blending. */
static void split_primitives(const vertex_stage *vertices, stroke_list *strokes) {
    const draw_item *item = vertices->item;
    const packed_meshlet *meshlet = vertices->meshlet;
    const bool shares_vertices = meshlet->vertex_count < 3 * meshlet->count;
    const bool once = shares_vertices && item->key.opacity == OPACITY_SOLID && !item->stencil &&
                      item->kind == RASTRA_TRIANGLES;
    stroke_set listed;
    memset(listed.has_row, 0, sizeof listed.has_row);

    for (size_t first = 0; first < meshlet->count; first += LANES) {
        corner_places places;
        place_corners(load_primitive_words(meshlet, first), &places);
        const triangle_vector t = load_triangles(vertices, &places);
        const vmask kept = mask_before(first, meshlet->count) & mask_not(is_outside_one_plane(&t));
        for (unsigned lanes = mask_bits(kept); lanes; lanes &= lanes - 1)
            split_primitive(vertices, (uint32_t)first + (uint32_t)first_lane(lanes), once ? &listed : NULL,
                            strokes);
    }
}

static void list_strokes(const vertex_stage *vertices, stroke_list *strokes) {
    const packed_meshlet *meshlet = vertices->meshlet;
    strokes->count = 0;
    if (vertices->item->drawn_as != vertices->item->kind) {
        split_primitives(vertices, strokes);
        return;
    }

    const int32_t own_vertices =
        vertices->item->drawn_as == RASTRA_LINES ? STROKE_VERTICES_MASK : CORNER_MASK;
    for (size_t first = 0; first < meshlet->count; first += LANES) {
        const vint numbers = vi_lane_numbers() + (int32_t)first;
        vi_store(&strokes->words[first],
                 (load_primitive_words(meshlet, first) & own_vertices) | numbers << STROKE_PRIMITIVE);
    }
    strokes->count = meshlet->count;
}

/* Where they lie. */

/* One end of a stroke in each lane. */
typedef struct stroke_end {
    vint x, y, outcode;
    vfloat depth, inverse_w;
    vfloat along; /* from 0 at the line's first vertex to 1 at its second */
} stroke_end;

INLINE stroke_end load_end(const vertex_stage *vertices, vint strokes, int number) {
    vfloat fields[4];
    v_load_records((const float4 *)vertices->screen, corner_vertices(strokes, number), 1, fields);
    const vfloat inverse_w = vertices->view->perspective ? fields[2] : v_splat(1);
    return (stroke_end){.inverse_w =
                            vertices->item->program ? 1 / gather_w(vertices, strokes, number) : inverse_w,
                        .x = (vint)fields[0],
                        .y = (vint)fields[1],
                        .depth = fields[2],
                        .outcode = (vint)fields[3],
                        .along = v_splat((float)number)};
}

/* As bias_depth. */
INLINE vfloat biased_depth(const vertex_stage *vertices, const stroke_end *end) {
    return end->depth + end->inverse_w * bias_step(vertices->view, vertices->item->depth_bias);
}

/* Moves the ends in one lane to where the line is cut. False if nothing is left of it. */
static bool clip_ends(const vertex_stage *vertices, uint32_t stroke, int lane, stroke_end ends[2]) {
    const camera_view *view = vertices->view;
    const transformed_vertex from = vertex_at(vertices, primitive_corner(stroke, 0));
    const transformed_vertex to = vertex_at(vertices, primitive_corner(stroke, 1));
    clip_vertex clipped[2] = {to_clip_space(view, &from), to_clip_space(view, &to)};
    clipped[1].along = 1;
    if (!is_finite_vertex(&from) || !is_finite_vertex(&to) || !clip_line(view, &clipped[0], &clipped[1]))
        return false;

    for (size_t i = 0; i < 2; i++) {
        const screen_vertex projected = project_to_screen(view, &clipped[i]);
        ends[i].x[lane] = projected.x;
        ends[i].y[lane] = projected.y;
        ends[i].depth[lane] = projected.depth;
        ends[i].inverse_w[lane] = view->is_clip_space ? (float)(1 / clipped[i].w)
                                  : view->perspective ? projected.depth
                                                      : 1;
        ends[i].along[lane] = (float)clipped[i].along;
    }
    return true;
}

/* Returns the lanes of which something is left. */
INLINE vmask load_lines(const vertex_stage *vertices, vint strokes, vmask present, stroke_end ends[2]) {
    ends[0] = load_end(vertices, strokes, 0);
    ends[1] = load_end(vertices, strokes, 1);
    unsigned kept =
        mask_bits(present & mask_not(vi_nonzero(ends[0].outcode & ends[1].outcode & OUT_ANY_PLANE)));

    const vmask unprojected = vi_nonzero((ends[0].outcode | ends[1].outcode) & OUT_UNPROJECTED);
    for (unsigned lanes = kept & mask_bits(unprojected); lanes; lanes &= lanes - 1) {
        const int lane = first_lane(lanes);
        if (!clip_ends(vertices, (uint32_t)strokes[lane], lane, ends))
            kept &= ~(1u << lane);
    }
    return mask_from_bits(kept);
}

/* Sets the origin, and makes every plane that of a point there. */
INLINE void start_barycentrics(const stroke_end *origin, vfloat planes[BARY_FIELDS]) {
    for (size_t i = 0; i < BARY_FIELDS; i++)
        planes[i] = v_splat(0);
    planes[BARY_X] = v_from_int(origin->x) * (1.0f / SUBPIXELS);
    planes[BARY_Y] = v_from_int(origin->y) * (1.0f / SUBPIXELS);
    planes[BARY_DEPTH] = origin->depth;
    planes[BARY_INVERSE_W] = origin->inverse_w;
}

/* The plane of a value that runs from one end of a line to the other, and is constant across it. */
INLINE void set_ramp(vfloat plane[3], const vfloat progress[2], vfloat start, vfloat end) {
    plane[0] = start;
    plane[1] = progress[0] * (end - start);
    plane[2] = progress[1] * (end - start);
}

/* `progress` is the gradient of the plane that is 0 at a and 1 at b. A line shorter than its width stays at
 * 0, as its varyings would be extrapolated far past its ends. */
INLINE void find_line_barycentrics(const vertex_stage *vertices, const stroke_end *a, const stroke_end *b,
                                   const vfloat direction[2], vfloat length, vfloat planes[BARY_FIELDS]) {
    const vmask stubby = v_less(length, v_splat(vertices->item->width * SUBPIXELS));
    const vfloat per_pixel = v_select(stubby, v_splat(0), SUBPIXELS / length);
    const vfloat progress[2] = {direction[0] * per_pixel, direction[1] * per_pixel};

    start_barycentrics(a, planes);
    set_ramp(&planes[BARY_DEPTH], progress, a->depth, b->depth);
    set_ramp(&planes[BARY_INVERSE_W], progress, a->inverse_w, b->inverse_w);
    set_ramp(&planes[BARY_SECOND], progress, a->along * a->inverse_w, b->along * b->inverse_w);
}

INLINE void place_corner(primitive_vector *primitives, int corner, const stroke_end *end, vfloat dx,
                         vfloat dy) {
    primitives->x[corner] = end->x + vi_from_float(v_floor(dx + 0.5f));
    primitives->y[corner] = end->y + vi_from_float(v_floor(dy + 0.5f));
}

/* The depth rises along the edge from the first corner, and is level along the one that ends there. Returns
 * the lanes that snapping has left some area. */
INLINE vmask find_line_depth(primitive_vector *lines, vfloat from, vfloat to) {
    const vfloat along_x = v_from_int(lines->x[1] - lines->x[0]),
                 along_y = v_from_int(lines->y[1] - lines->y[0]);
    const vfloat across_x = v_from_int(lines->x[3] - lines->x[0]),
                 across_y = v_from_int(lines->y[3] - lines->y[0]);
    const vfloat area = along_x * across_y - across_x * along_y;
    const vfloat rise_over_area = (to - from) / area;
    lines->plane[0] = from;
    lines->plane[1] = across_y * rise_over_area;
    lines->plane[2] = -across_x * rise_over_area;
    return v_positive(area);
}

/* A wide line reaches a quarter of its width past each end, so that joints have no gaps. */
INLINE vmask widen_lines(const vertex_stage *vertices, vint strokes, vmask present, primitive_vector *lines,
                         vfloat barycentrics[BARY_FIELDS]) {
    stroke_end ends[2];
    const vmask kept = load_lines(vertices, strokes, present, ends);
    if (!mask_any(kept))
        return kept;

    const vfloat span_x = v_from_int(ends[1].x - ends[0].x), span_y = v_from_int(ends[1].y - ends[0].y);
    const vfloat length = v_sqrt(v_at_least(span_x * span_x + span_y * span_y, 1));
    const vfloat direction[2] = {span_x / length, span_y / length};

    const float width = vertices->item->width;
    const vfloat half_x = direction[0] * (width * (SUBPIXELS / 2.0f));
    const vfloat half_y = direction[1] * (width * (SUBPIXELS / 2.0f));
    const float cap = width > WIDEST_WITHOUT_CAPS ? 0.5f : 0;
    const vfloat cap_x = cap * half_x, cap_y = cap * half_y;
    place_corner(lines, 0, &ends[0], half_y - cap_x, -half_x - cap_y);
    place_corner(lines, 1, &ends[1], half_y + cap_x, -half_x + cap_y);
    place_corner(lines, 2, &ends[1], -half_y + cap_x, half_x + cap_y);
    place_corner(lines, 3, &ends[0], -half_y - cap_x, half_x - cap_y);

    const vint from = corner_vertices(strokes, 0);
    lines->vertices = (strokes & STROKE_VERTICES_MASK) | from << 2 * CORNER_BITS;
    find_line_barycentrics(vertices, &ends[0], &ends[1], direction, length, barycentrics);
    return kept & find_line_depth(lines, biased_depth(vertices, &ends[0]), biased_depth(vertices, &ends[1]));
}

/* A point is a square at one depth. By the fill rule it has its left and top sides, but not the others. */
INLINE vmask widen_points(const vertex_stage *vertices, vint strokes, vmask present, primitive_vector *points,
                          vfloat barycentrics[BARY_FIELDS]) {
    const stroke_end center = load_end(vertices, strokes, 0);
    const double half = vertices->item->width * (SUBPIXELS / 2.0);
    vint before = vi_splat((int)floor(0.5 - half)), after = vi_splat((int)floor(half + 0.5));
    if (vertices->item->program) {
        const vfloat size =
            v_gather(shaded_component(vertices->meshlet, SHADED_POINT_SIZE), corner_vertices(strokes, 0));
        after = vi_round(size * (SUBPIXELS / 2.0f));
        before = -after;
    }
    points->x[0] = points->x[3] = center.x + before;
    points->x[1] = points->x[2] = center.x + after;
    points->y[0] = points->y[1] = center.y + before;
    points->y[2] = points->y[3] = center.y + after;
    points->plane[0] = biased_depth(vertices, &center);
    points->plane[1] = points->plane[2] = v_splat(0);

    const vint vertex = corner_vertices(strokes, 0);
    points->vertices = vertex | vertex << CORNER_BITS | vertex << 2 * CORNER_BITS;
    start_barycentrics(&center, barycentrics);
    return present & mask_not(vi_nonzero(center.outcode));
}

bool assemble_strokes(const vertex_stage *vertices, primitive_list *list) {
    const draw_item *item = vertices->item;
    stroke_list listed;
    list_strokes(vertices, &listed);

    for (size_t first = 0; first < listed.count; first += LANES) {
        const vmask present = mask_before(first, listed.count);
        const vint strokes = vi_select(present, vi_load(&listed.words[first]), vi_splat(0));
        primitive_vector primitives;
        vfloat barycentrics[BARY_FIELDS];
        const vmask kept = item->drawn_as == RASTRA_LINES
                               ? widen_lines(vertices, strokes, present, &primitives, barycentrics)
                               : widen_points(vertices, strokes, present, &primitives, barycentrics);
        if (!mask_any(kept))
            continue;

        primitives.number = strokes >> STROKE_PRIMITIVE & (MESHLET_SIZE - 1);
        primitives.side = strokes >> STROKE_SIDE;
        primitives.unused = vi_splat(0);
        const vint source_numbers = vi_gather(meshlet_source_numbers(vertices->meshlet), primitives.number);
        primitives.rank =
            (vint)((vuint)ranks_of(item, source_numbers) + (vuint)(strokes >> STROKE_PLACE & 3));
        if (!add_primitives(list, kept, &primitives, barycentrics))
            return false;
    }
    return true;
}
