/* Stage 4, primitive assembly: sends each primitive of a meshlet down the path that suits it. */
#include "pipeline/primitives/clip.h"
#include "pipeline/primitives/lines.h"
#include "pipeline/primitives/primitives.h"
#include "pipeline/raster/raster.h"

INLINE transformed_vertex vertex_at(const vertex_stage *vertices, uint32_t number) {
    const vec3 eye = {vertices->eye[0][number], vertices->eye[1][number], vertices->eye[2][number]};
    return (transformed_vertex){eye, vertices->screen[number]};
}

/* Face culling: counter-clockwise is the front, unless the transform mirrors. False if that
 * side is culled. */
static bool choose_side(const tile_state *tile, bool clockwise, face_side *side) {
    const bool back = clockwise != tile->item->mirrored;
    *side = back && tile->pass->settings->two_sided ? SIDE_BACK : SIDE_FRONT;
    return tile->item->cull != (back ? RASTRA_CULL_BACK : RASTRA_CULL_FRONT);
}

static void draw_triangle(tile_state *tile, size_t primitive, const transformed_vertex corners[3]) {
    const camera_view *view = &tile->pass->view;
    screen_polygon polygon;
    face_side side;
    if (!clip_triangle(view, corners, &polygon) ||
        !choose_side(tile, polygon_twice_area(&polygon) > 0, &side))
        return;
    begin_primitive(tile, primitive);
    if (!fill_polygon(tile, &polygon, next_id(tile, side)) || !tile->plane_quads)
        return;
    float barycentrics[BARY_FIELDS];
    triangle_barycentrics(view, corners, &polygon, barycentrics);
    keep_visible(tile, primitive, side, tile->meshlet->primitives[primitive], barycentrics);
}

static void draw_line(tile_state *tile, size_t primitive, face_side side, uint32_t from, uint32_t to) {
    const draw_item *item = tile->item;
    const camera_view *view = &tile->pass->view;
    const transformed_vertex ends[2] = {vertex_at(&tile->vertices, from), vertex_at(&tile->vertices, to)};
    if (ends[0].screen.outcode & ends[1].screen.outcode & OUT_ANY_PLANE)
        return;

    begin_primitive(tile, primitive);
    screen_polygon polygon;
    float barycentrics[BARY_FIELDS];
    if (widen_line(view, ends, item->width, item->depth_bias, &polygon, barycentrics) &&
        fill_line(tile, &polygon, next_id(tile, side)))
        keep_visible(tile, primitive, side, from | to << CORNER_BITS | from << 2 * CORNER_BITS, barycentrics);
}

/* The strokes of the meshlet in hand that have been drawn: for each vertex and side, a bit for each vertex
 * that it was joined to. A point is a vertex that is joined to itself. */
typedef struct stroke_set {
    uint64_t joined[MESHLET_VERTICES][2][MESHLET_VERTICES / 64];
} stroke_set;

/* Two triangles share an edge, and several a corner. A solid stroke need be drawn only once. */
INLINE bool is_new_stroke(stroke_set *drawn, face_side side, uint32_t from, uint32_t to) {
    const size_t other = max_size(from, to);
    uint64_t *word = &drawn->joined[min_size(from, to)][side][other / 64];
    const bool is_new = !(*word >> other % 64 & 1);
    *word |= (uint64_t)1 << other % 64;
    return is_new;
}

/* Lines and points, or a triangle as its edges or its corners. */
static void draw_unfilled(tile_state *tile, size_t primitive, const transformed_vertex corners[3],
                          stroke_set *drawn) {
    const uint32_t word = tile->meshlet->primitives[primitive];
    const rastra_primitive stored = tile->item->instance->part->kind;
    const bool as_lines = tile->item->drawn_as == RASTRA_LINES;
    face_side side = SIDE_FRONT;
    if (stored == RASTRA_TRIANGLES && !choose_side(tile, is_clockwise(&tile->pass->view, corners), &side))
        return;

    int strokes = stored == RASTRA_TRIANGLES ? 3 : 1;
    if (stored == RASTRA_LINES && !as_lines)
        strokes = 2;
    for (int i = 0; i < strokes; i++) {
        /* A wireframe shows the file's polygons, not the triangles that they were cut into. */
        const bool inner_edge = word >> (3 * CORNER_BITS + i) & 1;
        if (as_lines && inner_edge && tile->item->key.role != ROLE_OUTLINE)
            continue;
        const uint32_t from = primitive_corner(word, i),
                       to = as_lines ? primitive_corner(word, (i + 1) % 3) : from;
        if (drawn && !is_new_stroke(drawn, side, from, to))
            continue;
        if (as_lines)
            draw_line(tile, primitive, side, from, to);
        else
            draw_point(tile, primitive, side, from);
    }
}

static void draw_primitive(tile_state *tile, size_t primitive, stroke_set *drawn) {
    const uint32_t word = tile->meshlet->primitives[primitive];
    const transformed_vertex corners[3] = {vertex_at(&tile->vertices, primitive_corner(word, 0)),
                                           vertex_at(&tile->vertices, primitive_corner(word, 1)),
                                           vertex_at(&tile->vertices, primitive_corner(word, 2))};
    if (corners[0].screen.outcode & corners[1].screen.outcode & corners[2].screen.outcode & OUT_ANY_PLANE)
        return;
    if (tile->item->key.filled)
        draw_triangle(tile, primitive, corners);
    else
        draw_unfilled(tile, primitive, corners, drawn);
}

/* The stencil counts every stroke, and so does blending. */
static void draw_strokes(tile_state *tile) {
    const bool once =
        tile->item->key.opacity == OPACITY_SOLID && tile->item->instance->part->kind == RASTRA_TRIANGLES;
    stroke_set drawn;
    memset(drawn.joined, 0, once ? tile->meshlet->vertex_count * sizeof *drawn.joined : 0);
    for (size_t primitive = 0; primitive < tile->meshlet->count; primitive++)
        draw_primitive(tile, primitive, once ? &drawn : NULL);
}

void draw_primitives(tile_state *tile) {
    if (tile->item->instance->part->kind == RASTRA_POINTS) {
        draw_points(tile);
        return;
    }
    if (!tile->item->key.filled) {
        draw_strokes(tile);
        return;
    }
    const size_t count = tile->meshlet->count;
    unsigned remaining[MESHLET_VECTORS];
    if (!tile->pass->input->spans_only)
        draw_small_triangles(tile, remaining);
    else
        for (size_t first = 0; first < count; first += LANES)
            remaining[first / LANES] = mask_bits(mask_before(first, count));

    for (size_t first = 0; first < count; first += LANES)
        for (unsigned lanes = remaining[first / LANES]; lanes; lanes &= lanes - 1)
            draw_primitive(tile, first + (size_t)first_lane(lanes), NULL);
}
