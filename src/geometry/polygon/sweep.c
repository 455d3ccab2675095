/* Triangulates by a line that sweeps from top to bottom (Garey, Johnson, Preparata and Tarjan, 1978), in one
 * pass. The line crosses the polygon in regions, each between a left edge and a right one. A vertex starts,
 * continues, splits, merges or ends regions.
 *
 * All that is left to cut above the line in a region is a chain of vertices that bends away from the inside.
 * Each new vertex cuts off the triangles that it can see of that chain. After a merge a region has two
 * chains, until its next vertex finishes one or takes one to each side. */
#include "base/invariant.h"
#include "geometry/polygon/outline.h"
#include "geometry/polygon/treap.h"

/* Every vertex is moved this far inwards. That parts the edges which touch, as the two sides of the cut that
 * leads to a hole do. It is far above rounding, and far below anything that can be seen. */
#define INSET 0x1p-36
/* Triangles that overlap or stick out add up to more than the polygon. This much more is put down to
 * rounding. */
#define MOST_EXCESS_AREA 1e-4
/* The section of a scan crosses itself here and there, and is still best filled this way. */
#define MOST_ERROR_OF_RINGS 1e-2

typedef enum chain_side { ON_LEFT, ON_RIGHT } chain_side;

/* A stack of vertices, as links that are never freed. Link 0 is none. */
typedef struct chain_link {
    uint32_t vertex, above;
} chain_link;

typedef struct chain {
    uint32_t lowest; /* 0: there is no chain */
    chain_side side; /* of the lowest vertex */
} chain;

/* Edge i runs from vertex i to the next. Left edges run down, and right edges up. */
typedef struct region {
    uint32_t left_edge, right_edge;
    chain chains[2]; /* by chain_side; the right one only after a merge */
} region;

typedef struct event {
    double y, x;
    uint32_t vertex;
} event;

typedef struct sweep {
    outline *polygon;
    outline_vertex *ring; /* moved inwards */
    event *events;
    uint32_t *region_of_edge;
    region *regions; /* from 1 */
    chain_link *links;
    treap order; /* of the regions, from left to right */
    uint32_t event_count, region_count, link_count;
    bool *is_met; /* by vertex, whether the line has reached its ring; NULL if there is only one */
    bool tangled;
} sweep;

static chain extended(sweep *state, uint32_t above, uint32_t vertex, chain_side side) {
    state->links[++state->link_count] = (chain_link){vertex, above};
    return (chain){state->link_count, side};
}

/* Joins a vertex to the whole chain. */
static void finish_chain(sweep *state, chain done, uint32_t vertex) {
    const chain_link *links = state->links;
    for (uint32_t at = done.lowest; links[at].above; at = links[at].above)
        state->tangled |=
            !add_triangle(state->polygon, vertex, links[at].vertex, links[links[at].above].vertex);
}

static chain add_to_chain(sweep *state, chain old, uint32_t vertex, chain_side side) {
    const chain_link *links = state->links;
    if (side != old.side) { /* from across the region, it sees them all */
        finish_chain(state, old, vertex);
        return extended(state, extended(state, 0, links[old.lowest].vertex, side).lowest, vertex, side);
    }
    uint32_t at = old.lowest;
    for (; links[at].above; at = links[at].above) {
        const uint32_t middle = links[at].vertex, top = links[links[at].above].vertex;
        const double bend = turn(&state->ring[top], &state->ring[middle], &state->ring[vertex]);
        if (side == ON_LEFT ? bend <= 0 : bend >= 0)
            break;
        state->tangled |= !add_triangle(state->polygon, vertex, middle, top);
    }
    return extended(state, at, vertex, side);
}

/* The vertex lies on one side of the region. After a merge, it finishes the chain on that side. */
static void continue_region(sweep *state, region *area, uint32_t vertex, chain_side side) {
    chain open = area->chains[ON_LEFT];
    if (area->chains[ON_RIGHT].lowest) {
        finish_chain(state, area->chains[side], vertex);
        open = area->chains[side == ON_LEFT ? ON_RIGHT : ON_LEFT];
    }
    area->chains[ON_LEFT] = add_to_chain(state, open, vertex, side);
    area->chains[ON_RIGHT].lowest = 0;
}

static void set_edges(sweep *state, uint32_t number, uint32_t left_edge, uint32_t right_edge) {
    state->regions[number].left_edge = left_edge;
    state->regions[number].right_edge = right_edge;
    state->region_of_edge[left_edge] = state->region_of_edge[right_edge] = number;
}

/* Adds an empty region at a vertex. `on_left` gets the region whose left edge is the nearest to its left. */
static uint32_t insert_region(sweep *state, uint32_t vertex, uint32_t *on_left) {
    const outline_vertex *ring = state->ring;
    uint32_t parent = 0;
    bool to_right = false;
    *on_left = 0;
    for (uint32_t at = state->order.root; at; at = state->order.nodes[at].child[to_right]) {
        const outline_vertex *top = &ring[state->regions[at].left_edge];
        to_right = turn(top, &ring[top->after], &ring[vertex]) > 0;
        parent = at;
        if (to_right)
            *on_left = at;
    }
    const uint32_t added = ++state->region_count;
    state->regions[added] = (region){0};
    treap_insert(&state->order, added, parent, to_right);
    return added;
}

/* A ring turns left at its highest vertex, unless that lies within a region, which makes it a hole. */
static void orient_ring(sweep *state, uint32_t highest, uint32_t on_left) {
    outline_vertex *ring = state->ring;
    INVARIANT(ring);
    const outline_vertex *bottom = on_left ? &ring[state->regions[on_left].right_edge] : NULL;
    const bool is_hole = bottom && turn(bottom, &ring[bottom->after], &ring[highest]) > 0;
    const bool reverses = is_hole == (turn_at(ring, highest) > 0);
    for (uint32_t at = highest; !state->is_met[at];) {
        const uint32_t after = ring[at].after;
        state->is_met[at] = true;
        if (reverses) {
            ring[at].after = ring[at].before;
            ring[at].before = after;
        }
        at = after;
    }
}

static void start_or_split(sweep *state, uint32_t vertex) {
    uint32_t on_left;
    const uint32_t added = insert_region(state, vertex, &on_left);
    if (state->is_met && !state->is_met[vertex])
        orient_ring(state, vertex, on_left);

    const uint32_t before = state->ring[vertex].before;
    region *right = &state->regions[added];
    if (turn_at(state->ring, vertex) > 0 || !on_left) {
        right->chains[ON_LEFT] = extended(state, 0, vertex, ON_LEFT);
        set_edges(state, added, vertex, before);
        return;
    }
    /* The split is joined to the lowest vertex above it. The part on that vertex's side starts
     * a new chain. */
    region *left = &state->regions[on_left];
    chain halves[2] = {left->chains[ON_LEFT], left->chains[ON_RIGHT]};
    if (!halves[ON_RIGHT].lowest) {
        const chain whole = halves[ON_RIGHT] = halves[ON_LEFT];
        halves[whole.side] = extended(state, 0, state->links[whole.lowest].vertex, whole.side);
    }
    left->chains[ON_LEFT] = add_to_chain(state, halves[ON_LEFT], vertex, ON_RIGHT);
    left->chains[ON_RIGHT].lowest = 0;
    right->chains[ON_LEFT] = add_to_chain(state, halves[ON_RIGHT], vertex, ON_LEFT);
    set_edges(state, added, vertex, left->right_edge);
    set_edges(state, on_left, left->left_edge, before);
}

static void end_or_merge(sweep *state, uint32_t vertex) {
    const uint32_t on_left = state->region_of_edge[vertex];
    const uint32_t on_right = state->region_of_edge[state->ring[vertex].before];
    region *left = &state->regions[on_left], *right = &state->regions[on_right];
    if (on_left == on_right) {
        finish_chain(state, left->chains[ON_LEFT], vertex);
        finish_chain(state, left->chains[ON_RIGHT], vertex);
    } else {
        continue_region(state, left, vertex, ON_RIGHT);
        continue_region(state, right, vertex, ON_LEFT);
        left->chains[ON_RIGHT] = right->chains[ON_LEFT];
        set_edges(state, on_left, left->left_edge, right->right_edge);
    }
    treap_remove(&state->order, on_right);
}

/* From top to bottom. Level vertices go from left to right, as if the line were tilted by a hair. */
static int compare_events(const void *first, const void *second) {
    const event *a = first, *b = second;
    if (a->y != b->y)
        return a->y > b->y ? -1 : 1;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static event event_at(const outline_vertex *ring, uint32_t vertex) {
    return (event){ring[vertex].y, ring[vertex].x, vertex};
}

static void pass_vertex(sweep *state, const event *here) {
    const uint32_t vertex = here->vertex;
    const event before = event_at(state->ring, state->ring[vertex].before);
    const event after = event_at(state->ring, state->ring[vertex].after);
    const bool comes_down = compare_events(&before, here) < 0;
    const bool goes_up = compare_events(&after, here) < 0;
    if (comes_down == goes_up) {
        (comes_down ? end_or_merge : start_or_split)(state, vertex);
        return;
    }
    const uint32_t number = state->region_of_edge[comes_down ? before.vertex : vertex];
    region *area = &state->regions[number];
    continue_region(state, area, vertex, comes_down ? ON_LEFT : ON_RIGHT);
    set_edges(state, number, comes_down ? vertex : area->left_edge,
              comes_down ? area->right_edge : before.vertex);
}

/* A repeated vertex, or the tip of a spike that comes straight back, makes a triangle with no area. */
static void cut_off_repeats(outline *polygon, outline_vertex *ring) {
    uint32_t left = (uint32_t)polygon->vertices.count;
    for (uint32_t at = 0, sound = 0; left > 3 && sound < left;) {
        const outline_vertex *before = &ring[ring[at].before], *after = &ring[ring[at].after];
        if (coincide(&ring[at], after) || coincide(before, after)) {
            cut_off(polygon, ring, at);
            at = ring[at].before;
            sound -= sound > 2 ? 2 : sound;
            left--;
        } else {
            at = ring[at].after;
            sound++;
        }
    }
}

/* Along the bisector, which is the sum of the two edges' inward normals. */
static void move_inwards(const outline_vertex *original, uint32_t i, outline_vertex *ring) {
    const uint32_t ends[3] = {ring[i].before, i, ring[i].after};
    double x = 0, y = 0;
    for (int edge = 0; edge < 2; edge++) {
        const double dx = original[ends[edge + 1]].x - original[ends[edge]].x;
        const double dy = original[ends[edge + 1]].y - original[ends[edge]].y;
        const double length = max_double(sqrt(dx * dx + dy * dy), 1e-300);
        x -= dy / length;
        y += dx / length;
    }
    const double scale = INSET / max_double(sqrt(x * x + y * y), 1e-300);
    ring[i].x += x * scale;
    ring[i].y += y * scale;
}

static bool covers_polygon_once(const sweep *state) {
    const outline *polygon = state->polygon;
    const outline_vertex *vertices = polygon->vertices.items;
    double area = 0, covered = 0;
    for (size_t i = 0; i < polygon->vertices.count; i++)
        area +=
            turn(&vertices[0], &vertices[i], &vertices[(state->is_met ? state->ring : vertices)[i].after]);
    for (const uint32_t *t = polygon->triangles.items;
         t < polygon->triangles.items + polygon->triangles.count; t += 3)
        covered += fabs(turn(&vertices[t[0]], &vertices[t[1]], &vertices[t[2]]));
    if (state->is_met)
        return fabs(covered - area) <= area * MOST_ERROR_OF_RINGS;
    return polygon->triangles.count / 3 == polygon->most_triangles &&
           covered <= area * (1 + MOST_EXCESS_AREA);
}

static sweep_result run_sweep(sweep *state) {
    outline *polygon = state->polygon;
    const outline_vertex *original = polygon->vertices.items;
    memcpy(state->ring, original, polygon->vertices.count * sizeof *original);
    polygon->triangles.count = 0;
    state->links[0] = (chain_link){0};
    if (!state->is_met)
        cut_off_repeats(polygon, state->ring);
    for (uint32_t i = 0; i < polygon->vertices.count; i++) {
        if (is_cut_off(state->ring, i))
            continue;
        move_inwards(original, i, state->ring);
        state->events[state->event_count++] = event_at(state->ring, i);
    }
    qsort(state->events, state->event_count, sizeof(event), compare_events);
    for (uint32_t i = 0; i < state->event_count && !state->tangled; i++)
        pass_vertex(state, &state->events[i]);
    return !state->tangled && covers_polygon_once(state) ? SWEEP_DONE : SWEEP_TANGLED;
}

static sweep_result sweep_polygon(outline *polygon, bool has_rings) {
    enum { MOST_LINKS_PER_VERTEX = 5 }; /* a split: one new chain, and two for each of its halves */
    const size_t count = polygon->vertices.count;
    if (count >= UINT32_MAX / MOST_LINKS_PER_VERTEX)
        return SWEEP_OUT_OF_MEMORY;
    sweep state = {.polygon = polygon,
                   .ring = NEW(outline_vertex, count),
                   .events = NEW(event, count),
                   .region_of_edge = NEW_ZEROED(uint32_t, count),
                   .regions = NEW(region, count + 1),
                   .links = NEW(chain_link, MOST_LINKS_PER_VERTEX * count + 1),
                   .order.nodes = NEW(treap_node, count + 1),
                   .is_met = has_rings ? NEW_ZEROED(bool, count) : NULL};
    const bool ready = state.ring && state.events && state.region_of_edge && state.regions && state.links &&
                       state.order.nodes && (state.is_met || !has_rings);
    const sweep_result result = ready ? run_sweep(&state) : SWEEP_OUT_OF_MEMORY;
    free(state.ring);
    free(state.events);
    free(state.region_of_edge);
    free(state.regions);
    free(state.links);
    free(state.order.nodes);
    free(state.is_met);
    return result;
}

sweep_result triangulate_by_sweep(outline *polygon) {
    return sweep_polygon(polygon, false);
}

sweep_result triangulate_rings_by_sweep(outline *polygon) {
    return sweep_polygon(polygon, true);
}
