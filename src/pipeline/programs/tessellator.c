#include "pipeline/programs/tessellator.h"

/* Coordinates are whole multiples of 1 / ONE. So 1 - t is exact, and two patches that run along an edge in
 * opposite directions put their vertices at the very same places. */
enum { ONE = 1 << 22, SIDE_VERTICES = MOST_TESSELLATION + 1 };

typedef struct division {
    int count; /* of its segments */
    int32_t at[SIDE_VERTICES];
} division;

static float clamp_level(float level, tessellation_spacing spacing) {
    const float least = spacing == SPACING_FRACTIONAL_EVEN ? 2 : 1;
    return min_float(max_float(level, least),
                     (float)(MOST_TESSELLATION - (spacing == SPACING_FRACTIONAL_ODD)));
}

/* A fractional level f gives segments of length 1 / f, and two shorter ones on either side of the middle. */
static division divide(float asked, tessellation_spacing spacing) {
    double level = clamp_level(asked, spacing);
    division made = {.count = (int)ceil(level)};
    if (spacing == SPACING_EQUAL)
        level = made.count;
    else
        made.count += made.count % 2 != (spacing == SPACING_FRACTIONAL_ODD);

    const int half = made.count / 2;
    for (int i = 0; i <= half; i++) {
        const double from_end = i < half || made.count == 1 ? i / level : 0.5 - made.count % 2 * 0.5 / level;
        made.at[i] = (int32_t)(from_end * ONE + 0.5);
        made.at[made.count - i] = ONE - made.at[i];
    }
    return made;
}

/* An inner level of 1 counts as just above that, so that the outer edges have something to be joined to. */
static division divide_inside(float level, tessellation_spacing spacing) {
    return divide(max_float(level, 1.0001f), spacing);
}

static uint16_t add_vertex(tessellation_pattern *made, int32_t u, int32_t v) {
    made->u[made->vertex_count] = (float)u / ONE;
    made->v[made->vertex_count] = (float)v / ONE;
    return (uint16_t)made->vertex_count++;
}

static void add_primitive(tessellation_pattern *made, uint16_t a, uint16_t b, uint16_t c) {
    memcpy(made->corners[made->count++], (const uint16_t[]){a, b, c}, sizeof made->corners[0]);
}

/* One side of a ring, counter-clockwise. */
typedef struct ring_side {
    int count;
    const int32_t *along;
    uint16_t vertices[SIDE_VERTICES];
} ring_side;

/* Fills the strip between two sides, always with the segment whose middle comes first. Where those tie, the
 * diagonals lean towards the middle of the side. */
static void stitch(tessellation_pattern *made, const ring_side *outer, const ring_side *inner) {
    for (int i = 0, j = 0; i < outer->count || j < inner->count;) {
        const int32_t outer_middle = i < outer->count ? outer->along[i] + outer->along[i + 1] : INT32_MAX;
        const int32_t inner_middle = j < inner->count ? inner->along[j] + inner->along[j + 1] : INT32_MAX;
        if (outer_middle < inner_middle || (outer_middle == inner_middle && outer_middle >= ONE)) {
            add_primitive(made, outer->vertices[i], outer->vertices[i + 1], inner->vertices[j]);
            i++;
        } else {
            add_primitive(made, outer->vertices[i], inner->vertices[j + 1], inner->vertices[j]);
            j++;
        }
    }
}

/* Each side ends where the next begins. */
static void close_ring(ring_side *sides, int count) {
    for (int i = 0; i < count; i++)
        sides[i].vertices[sides[i].count] = sides[(i + 1) % count].vertices[0];
}

/* Ring k lies where the perpendiculars from the k-th points of two edges meet. In an equilateral triangle,
 * that gives the opposite corner 2 / 3 of the weight that those points have along their edges. */
static void add_triangle_ring(tessellation_pattern *made, const division *const edges[3], int k,
                              ring_side sides[3]) {
    for (int side = 0; side < 3; side++) {
        sides[side] = (ring_side){.count = edges[side]->count - 2 * k, .along = &edges[side]->at[k]};
        const int32_t third = sides[side].along[0] / 3;
        for (int i = 0; i < sides[side].count; i++) {
            int32_t weights[3]; /* w, u and v */
            weights[side] = ONE - sides[side].along[i] - third;
            weights[(side + 1) % 3] = sides[side].along[i] - third;
            weights[(side + 2) % 3] = 2 * third;
            sides[side].vertices[i] = add_vertex(made, weights[1], weights[2]);
        }
    }

    if (!sides[0].count)
        sides[0].vertices[0] = sides[1].vertices[0] = sides[2].vertices[0] =
            add_vertex(made, ONE / 3, ONE / 3);
    close_ring(sides, 3);
}

static void tessellate_triangle(const float *levels, tessellation_spacing spacing,
                                tessellation_pattern *made) {
    const division outer[3] = {divide(levels[1], spacing), divide(levels[2], spacing),
                               divide(levels[0], spacing)};
    const division inner = divide_inside(levels[OUTPUT_INNER_LEVELS], spacing);
    const bool is_whole =
        outer[0].count * outer[1].count * outer[2].count == 1 && !(levels[OUTPUT_INNER_LEVELS] > 1);
    const int rings = is_whole ? 0 : inner.count / 2;

    ring_side sides[2][3];
    add_triangle_ring(made, (const division *const[]){&outer[0], &outer[1], &outer[2]}, 0, sides[0]);
    for (int k = 1; k <= rings; k++) {
        add_triangle_ring(made, (const division *const[]){&inner, &inner, &inner}, k, sides[k % 2]);
        for (int side = 0; side < 3; side++)
            stitch(made, &sides[(k + 1) % 2][side], &sides[k % 2][side]);
    }

    const ring_side *last = sides[rings % 2];
    if (last->count == 1)
        add_primitive(made, last[0].vertices[0], last[1].vertices[0], last[2].vertices[0]);
}

/* The cells go in squares, so that the primitives which follow one another lie close together. */
static void fill_grid(tessellation_pattern *made, uint16_t first, int columns, int rows) {
    enum { SQUARE = 8 };
    for (int bottom = 0; bottom < rows; bottom += SQUARE)
        for (int x = 0; x < columns; x++)
            for (int y = bottom; y < min_int(bottom + SQUARE, rows); y++) {
                const uint16_t a = (uint16_t)(first + y * (columns + 1) + x), b = a + 1;
                const uint16_t d = (uint16_t)(a + columns + 1), c = d + 1;
                const bool rises = (2 * x < columns) == (2 * y < rows);
                add_primitive(made, a, b, rises ? c : d);
                add_primitive(made, rises ? a : b, c, d);
            }
}

static void tessellate_quad(const float *levels, tessellation_spacing spacing, tessellation_pattern *made) {
    division edges[4];
    ring_side outer[4];
    for (int side = 0; side < 4; side++) {
        edges[side] = divide(levels[(side + 1) % 4], spacing);
        outer[side] = (ring_side){.count = edges[side].count, .along = edges[side].at};
        for (int i = 0; i < edges[side].count; i++) {
            const int32_t t = edges[side].at[i], u[4] = {t, ONE, ONE - t, 0};
            outer[side].vertices[i] = add_vertex(made, u[side], u[(side + 3) % 4]);
        }
    }
    close_ring(outer, 4);

    const float *inside = &levels[OUTPUT_INNER_LEVELS];
    if (made->vertex_count == 4 && !(inside[0] > 1) && !(inside[1] > 1)) {
        add_primitive(made, 0, 1, 2);
        add_primitive(made, 0, 2, 3);
        return;
    }

    const division grid[2] = {divide_inside(inside[0], spacing), divide_inside(inside[1], spacing)};
    const int columns = grid[0].count - 2, rows = grid[1].count - 2, first = (int)made->vertex_count;
    for (int y = 0; y <= rows; y++)
        for (int x = 0; x <= columns; x++)
            add_vertex(made, grid[0].at[x + 1], grid[1].at[y + 1]);

    for (int side = 0; side < 4; side++) {
        ring_side inner = {.count = side % 2 ? rows : columns, .along = &grid[side % 2].at[1]};
        for (int i = 0; i <= inner.count; i++) {
            const int x[4] = {i, columns, columns - i, 0}, y[4] = {0, i, rows, rows - i};
            inner.vertices[i] = (uint16_t)(first + y[side] * (columns + 1) + x[side]);
        }
        stitch(made, &outer[side], &inner);
    }
    fill_grid(made, (uint16_t)first, columns, rows);
}

static void tessellate_isolines(const float *levels, tessellation_spacing spacing,
                                tessellation_pattern *made) {
    const division lines = divide(levels[0], SPACING_EQUAL), segments = divide(levels[1], spacing);
    for (int line = 0; line < lines.count; line++)
        for (int i = 0; i <= segments.count; i++) {
            const uint16_t end = add_vertex(made, segments.at[i], lines.at[line]);
            if (i > 0)
                add_primitive(made, end - 1, end, end);
        }
}

void tessellate(const stage_layout *layout, const float levels[OUTPUT_LEVELS], tessellation_pattern *made) {
    made->vertex_count = made->count = 0;
    const int edges = layout->input == LAYOUT_ISOLINES ? 2 : layout->input == LAYOUT_QUADS ? 4 : 3;
    for (int i = 0; i < edges; i++)
        if (!(levels[i] > 0))
            return;

    if (layout->input == LAYOUT_ISOLINES)
        tessellate_isolines(levels, layout->spacing, made);
    else if (layout->input == LAYOUT_QUADS)
        tessellate_quad(levels, layout->spacing, made);
    else
        tessellate_triangle(levels, layout->spacing, made);

    if (layout->point_mode) {
        made->count = 0;
        for (uint16_t i = 0; i < (uint16_t)made->vertex_count; i++)
            add_primitive(made, i, i, i);
    }
    for (size_t i = 0; layout->clockwise && edges > 2 && i < made->count; i++) {
        uint16_t *corners = made->corners[i];
        memcpy(corners, (const uint16_t[]){corners[1], corners[0], corners[2]}, sizeof made->corners[0]);
    }
}
