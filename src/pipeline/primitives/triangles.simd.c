/* Stage 4, primitive assembly, for triangles. Most go a vector at a time. Those that must be clipped, and
 * those that are too large for 32-bit arithmetic, go one by one. */
#include "pipeline/primitives/clip.h"
#include "pipeline/primitives/primitives.h"
#include "pipeline/primitives/triangle_vector.h"

/* In subpixels: the longest side of the box, and twice the area, that the vectors take. */
enum { MOST_LENGTH = 1 << 20 };
#define MOST_TWICE_AREA 0x1p30f

/* As find_depth_planes, for one triangle of any size. */
static depth_plane plane_through(const draw_item *item, const screen_vertex *a, const screen_vertex *b,
                                 const screen_vertex *c, int64_t area) {
    const float inverse_area = 1 / (float)area;
    const float rise1 = b->depth - a->depth, rise2 = c->depth - a->depth;
    const float dx1 = (float)(b->x - a->x), dy1 = (float)(b->y - a->y);
    const float dx2 = (float)(c->x - a->x), dy2 = (float)(c->y - a->y);
    depth_plane plane = {.at_origin = a->depth,
                         .per_x = (rise1 * dy2 - rise2 * dy1) * inverse_area,
                         .per_y = (rise2 * dx1 - rise1 * dx2) * inverse_area};

    if (item->backs_yield && (area > 0) != item->mirrored)
        plane.at_origin -= BACK_FACE_SUBPIXELS * (fabsf(plane.per_x) + fabsf(plane.per_y)) +
                           BACK_FACE_ROUNDING * fabsf(plane.at_origin);
    return plane;
}

/* Adds the polygon as a fan of triangles, each a copy of `part` with its own corners. */
static bool add_fan(const draw_item *item, const screen_polygon *polygon, bool clockwise,
                    screen_primitive *part, primitive_list *list) {
    const screen_vertex *v = polygon->vertices;
    for (size_t i = 2; i < polygon->count; i++) {
        /* Snapping can turn a sliver of a clipped polygon over, on to its neighbours. */
        const int64_t area = twice_area(&v[0], &v[i - 1], &v[i]);
        if (area == 0 || (area > 0) != clockwise)
            continue;

        const screen_vertex *second = &v[clockwise ? i - 1 : i], *third = &v[clockwise ? i : i - 1];
        memcpy(part->x, (int32_t[]){v->x, second->x, third->x, third->x}, sizeof part->x);
        memcpy(part->y, (int32_t[]){v->y, second->y, third->y, third->y}, sizeof part->y);
        part->plane = plane_through(item, &v[0], &v[i - 1], &v[i], area);
        if (!ARRAY_PUSH(list, *part))
            return false;
    }
    return true;
}

static bool assemble_one(const vertex_stage *vertices, size_t number, int32_t rank, primitive_list *list) {
    const camera_view *view = vertices->view;
    const uint32_t word = vertices->meshlet->primitives[number];
    transformed_vertex corners[3];
    corners_of(vertices, word, corners);

    screen_polygon polygon;
    if (!clip_triangle(view, corners, &polygon))
        return true;

    const bool clockwise = polygon_twice_area(&polygon) > 0;
    face_side side;
    if (!choose_side(vertices, clockwise, &side))
        return true;

    screen_primitive part = {.rank = rank, .vertices = word, .number = (uint32_t)number, .side = side};
    triangle_barycentrics(view, corners, &polygon, part.barycentrics);
    return add_fan(vertices->item, &polygon, clockwise, &part, list);
}

/* A quick test in floats: false where a triangle is surely culled, or surely misses the area. Along each
 * edge's normal, the triangle reaches from 0 to twice its own area. If the other lies wholly to one side of
 * that, the normal is a separating axis. */
INLINE vmask may_be_drawn(const vertex_stage *vertices, const triangle_vector *t, vfloat area,
                          vfloat area_error) {
    const rastra_rect rect = vertices->area;
    const float half_width = (float)rect.width * (SUBPIXELS / 2.0f);
    const float half_height = (float)rect.height * (SUBPIXELS / 2.0f);
    const float pixel = SUBPIXELS; /* far more than any rounding here */
    vfloat x[3], y[3];             /* from the middle */
    for (int i = 0; i < 3; i++) {
        x[i] = v_from_int(t->x[i] - rect.x * SUBPIXELS) - half_width;
        y[i] = v_from_int(t->y[i] - rect.y * SUBPIXELS) - half_height;
    }

    vmask dropped = mask_from_bits(0);
    if (vertices->item->cull != RASTRA_CULL_NONE) {
        const bool culls_clockwise = (vertices->item->cull == RASTRA_CULL_BACK) != vertices->item->mirrored;
        dropped = v_less(area_error, culls_clockwise ? area : -area);
    }
    UNROLLED
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3;
        const vfloat dx = x[b] - x[a], dy = y[b] - y[a];
        const vfloat center = dy * x[a] - dx * y[a];
        const vfloat reach =
            v_abs(dy) * (half_width + pixel) + v_abs(dx) * (half_height + pixel) + area_error;
        dropped |=
            v_less(v_at_least(area, 0), center - reach) | v_less(center + reach, v_min(area, v_splat(0)));
    }
    return mask_not(dropped);
}

/* `primitives` has the fields that do not depend on the corners. */
INLINE bool assemble_together(const vertex_stage *vertices, const triangle_vector *t, vmask lanes,
                              primitive_vector *primitives, primitive_list *list) {
    const vint area = twice_areas(t->x, t->y);
    lanes &= is_shown_face(culling_of(vertices->item), area);
    if (!mask_any(lanes))
        return true;

    const vmask clockwise = vi_less(vi_splat(0), area);
    primitives->x[0] = t->x[0];
    primitives->y[0] = t->y[0];
    primitives->x[1] = vi_select(clockwise, t->x[1], t->x[2]);
    primitives->y[1] = vi_select(clockwise, t->y[1], t->y[2]);
    primitives->x[2] = primitives->x[3] = vi_select(clockwise, t->x[2], t->x[1]);
    primitives->y[2] = primitives->y[3] = vi_select(clockwise, t->y[2], t->y[1]);
    primitives->side = sides_of(vertices, area);
    primitives->unused = vi_splat(0);
    find_depth_planes(vertices->item, t, area, primitives->plane);

    vfloat barycentrics[BARY_FIELDS];
    if (vertices->item->program)
        find_program_barycentrics(vertices, t, primitives->vertices, barycentrics);
    else
        find_barycentrics(t, vertices->view->perspective, barycentrics);
    return add_primitives(list, lanes, primitives, barycentrics);
}

static bool assemble_vector(const vertex_stage *vertices, size_t first, vmask lanes, primitive_list *list) {
    const packed_meshlet *meshlet = vertices->meshlet;
    primitive_vector primitives;
    primitives.vertices = load_primitive_words(meshlet, first);
    primitives.number = vi_lane_numbers() + (int32_t)first;
    primitives.rank = ranks_of(vertices->item, vi_load(meshlet_source_numbers(meshlet) + first));

    corner_places places;
    place_corners(primitives.vertices, &places);
    const triangle_vector t = load_triangles(vertices, &places);
    const box_vector box = box_of(t.x, t.y, 3, vertices->area);
    vfloat area_error;
    const vfloat area = rough_twice_areas(t.x, t.y, &area_error);

    const vmask to_clip = lanes & needs_clipping(&t) & mask_not(is_outside_one_plane(&t));
    const vmask whole = lanes & mask_not(needs_clipping(&t)) & box_meets_area(box, vertices->area) &
                        may_be_drawn(vertices, &t, area, area_error);
    const vmask modest =
        vi_less(longer_side(box), vi_splat(MOST_LENGTH)) & v_less(v_abs(area), v_splat(MOST_TWICE_AREA));

    for (unsigned left = mask_bits(to_clip | (whole & mask_not(modest))); left; left &= left - 1) {
        const int lane = first_lane(left);
        if (!assemble_one(vertices, first + (size_t)lane, primitives.rank[lane], list))
            return false;
    }
    return assemble_together(vertices, &t, whole & modest, &primitives, list);
}

bool assemble_triangles(const vertex_stage *vertices, const unsigned lanes[MESHLET_VECTORS],
                        primitive_list *list) {
    for (size_t i = 0; i < divide_up(vertices->meshlet->count, LANES); i++)
        if (lanes[i] && !assemble_vector(vertices, i * LANES, mask_from_bits(lanes[i]), list))
            return false;
    return true;
}
