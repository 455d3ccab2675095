/* Stage 4: sends each primitive of a cluster down the path that suits it. */
#include "pipeline/tile.h"

static clip_vertex vertex_at(const vertex_stage *vertices, uint32_t number) {
    return (clip_vertex){{vertices->eye[0][number], vertices->eye[1][number], vertices->eye[2][number]},
                         vertices->screen[number]};
}

/* Counter-clockwise is the front. False if that side is culled. */
static bool choose_side(const tile *in, bool clockwise, side *which) {
    const bool back = clockwise != in->item->mirrored;
    *which = back && in->run->settings->two_sided ? SIDE_BACK : SIDE_FRONT;
    return in->item->cull != (back ? RASTRA_CULL_BACK : RASTRA_CULL_FRONT);
}

/* Readies the next record for a primitive of the cluster in hand. */
static void begin_primitive(const tile *in, size_t primitive) {
    in->space->records.items[in->next_id].f[RECORD_SOURCE] =
        float_from_bits(in->visit << CLUSTER_SHIFT | (uint32_t)primitive);
}

static void keep_winner(tile *in, side which, uint32_t word, const float basis[BASIS_FIELDS]) {
    winners *won = &in->won[which];
    for (int field = 0; field < BASIS_FIELDS; field++)
        won->basis[field][won->other.count] = basis[field];
    won->other.word[won->other.count] = word;
    won->other.id[won->other.count] = in->next_id;
    won->other.source[won->other.count++] = record_word(in->space->records.items, in->next_id, RECORD_SOURCE);
    in->next_id += in->record_quads;
}

static void draw_triangle(tile *in, size_t primitive, const clip_vertex corners[3]) {
    screen_polygon polygon;
    side which;
    if (!clip_triangle(&in->run->seen, corners, &polygon) ||
        !choose_side(in, polygon_twice_area(&polygon) > 0, &which))
        return;
    begin_primitive(in, primitive);
    if (!fill_polygon(in, &polygon) || !in->record_quads)
        return;
    float basis[BASIS_FIELDS];
    basis_of_triangle(&in->run->seen, corners, &polygon, basis);
    keep_winner(in, which, in->cluster->primitives[primitive], basis);
}

/* A line from one vertex to another, or a point at the first. */
static void draw_stroke(tile *in, size_t primitive, side which, uint32_t from, uint32_t to) {
    const item *style = in->item;
    const clip_vertex ends[2] = {vertex_at(&in->vertices, from), vertex_at(&in->vertices, to)};
    if (ends[0].screen.outcode & ends[1].screen.outcode & OUT_ANY_PLANE)
        return;
    screen_polygon polygon;
    float basis[BASIS_FIELDS];
    if (!(style->drawn_as == RASTRA_LINES ? outline_line : outline_point)(&in->run->seen, ends, style->width,
                                                                          style->lift, &polygon, basis))
        return;
    begin_primitive(in, primitive);
    if (style->drawn_as == RASTRA_LINES ? fill_polygon(in, &polygon)
                                        : fill_square(in, &polygon.vertices[0], &polygon.vertices[2]))
        keep_winner(in, which, from | to << CORNER_BITS | from << 2 * CORNER_BITS, basis);
}

static void draw_unfilled(tile *in, size_t primitive, const clip_vertex corners[3]) {
    const uint32_t word = in->cluster->primitives[primitive];
    const rastra_primitive kind = in->item->piece->part->kind;
    const bool lines = in->item->drawn_as == RASTRA_LINES;
    side which = SIDE_FRONT;
    if (kind == RASTRA_TRIANGLES && !choose_side(in, is_clockwise(&in->run->seen, corners), &which))
        return;
    const int strokes = kind == RASTRA_TRIANGLES ? 3 : kind == RASTRA_LINES && !lines ? 2 : 1;
    for (int i = 0; i < strokes; i++) {
        const bool inner_edge = word >> (3 * CORNER_BITS + i) & 1;
        if (!lines || !inner_edge || in->item->look.role == ROLE_OUTLINE)
            draw_stroke(in, primitive, which, primitive_corner(word, i),
                        primitive_corner(word, lines ? (i + 1) % 3 : i));
    }
}

static void draw_one(tile *in, size_t primitive) {
    const uint32_t word = in->cluster->primitives[primitive];
    const clip_vertex corners[3] = {vertex_at(&in->vertices, primitive_corner(word, 0)),
                                    vertex_at(&in->vertices, primitive_corner(word, 1)),
                                    vertex_at(&in->vertices, primitive_corner(word, 2))};
    if (corners[0].screen.outcode & corners[1].screen.outcode & corners[2].screen.outcode & OUT_ANY_PLANE)
        return;
    if (in->item->look.filled)
        draw_triangle(in, primitive, corners);
    else
        draw_unfilled(in, primitive, corners);
}

void draw_primitives(tile *in) {
    const size_t count = in->cluster->count;
    unsigned left[CLUSTER_VECTORS];
    if (in->item->look.filled && !in->run->input->spans_only)
        draw_small_triangles(in, left);
    else
        for (size_t first = 0; first < count; first += LANES)
            left[first / LANES] = mask_bits(mask_before(first, count));
    for (size_t first = 0; first < count; first += LANES)
        for (unsigned lanes = left[first / LANES]; lanes; lanes &= lanes - 1)
            draw_one(in, first + (size_t)first_lane(lanes));
}
