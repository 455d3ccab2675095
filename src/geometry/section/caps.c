/* Joins the segments in which a plane crosses a solid into rings, and fills those. */
#include "geometry/section/cutter.h"

#define NO_PARTNER UINT32_MAX
/* These are shares of the mesh's size. Ends from different submeshes differ by rounding. */
#define WIDEST_GAP 1e-3
/* Caps of solids that overlap lie this far apart, so that one of them shows cleanly. */
#define TONE_STEP 2e-5

static int compare_solids(const void *first, const void *second) {
    const cut_segment *a = first, *b = second;
    return a->solid != b->solid ? (a->solid > b->solid) - (a->solid < b->solid)
                                : memcmp((const char *)a->ends, (const char *)b->ends, sizeof a->ends);
}

static int compare_ends(const void *first, const void *second) {
    const segment_end *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->number > b->number) - (a->number < b->number);
}

/* Gives each end that has no partner the nearest other within reach. */
static void pair_ends(cutter *work, double reach) {
    enum { MOST_TRIED = 64 };
    uint32_t *partners = work->partners.items;
    segment_end *ends = work->ends.items;
    size_t unpaired = 0;
    for (size_t i = 0; i < work->ends.count; i++) {
        uint32_t *own = &partners[ends[i].number], best = NO_PARTNER;
        double nearest = reach;
        for (size_t k = i + 1; *own == NO_PARTNER && k < min_size(work->ends.count, i + MOST_TRIED) &&
                               ends[k].key - ends[i].key <= nearest;
             k++) {
            const double distance = vec3_length(vec3_sub(ends[k].place, ends[i].place));
            if (distance <= nearest && partners[ends[k].number] == NO_PARTNER &&
                (ends[k].number ^ 1) != ends[i].number) {
                best = ends[k].number;
                nearest = distance;
            }
        }
        if (best != NO_PARTNER) {
            *own = best;
            partners[best] = ends[i].number;
        }
        if (*own == NO_PARTNER)
            ends[unpaired++] = ends[i];
    }
    work->ends.count = unpaired;
}

static bool find_partners(cutter *work, const cut_segment *segments, size_t count, double size) {
    if (!ARRAY_RESIZE(&work->ends, 2 * count) || !ARRAY_RESIZE(&work->partners, 2 * count))
        return false;
    for (uint32_t i = 0; i < 2 * count; i++) {
        const vec3 place = segments[i / 2].ends[i % 2];
        work->ends.items[i] = (segment_end){sorting_key(place), place, i};
        work->partners.items[i] = NO_PARTNER;
    }
    qsort(work->ends.items, work->ends.count, sizeof(segment_end), compare_ends);
    pair_ends(work, 0);
    pair_ends(work, WIDEST_GAP * size);
    pair_ends(work, size / 4); /* across the cracks of a solid */
    return true;
}

/* The ring runs as most of its segments do. Those that it takes are marked as of no solid. */
static bool follow_ring(cutter *work, cut_segment *segments, uint32_t end, double size) {
    ring_set *rings = &work->rings;
    const size_t first = rings->points.count;
    ptrdiff_t forwards = 0;
    for (; end != NO_PARTNER && segments[end / 2].solid != NO_SOLID; end = work->partners.items[end ^ 1]) {
        const vec3 point = segments[end / 2].ends[end % 2];
        segments[end / 2].solid = NO_SOLID;
        forwards += end % 2 ? -1 : 1;
        const bool is_new =
            rings->points.count == first ||
            (vec3_largest(vec3_sub(point, rings->points.items[rings->points.count - 1])) > 1e-7 * size &&
             vec3_largest(vec3_sub(point, rings->points.items[first])) > 1e-7 * size);
        if (is_new && !ARRAY_PUSH(&rings->points, point))
            return false;
    }

    for (size_t low = first, high = rings->points.count - 1; forwards < 0 && low < high; low++, high--) {
        const vec3 swapped = rings->points.items[low];
        rings->points.items[low] = rings->points.items[high];
        rings->points.items[high] = swapped;
    }
    if (rings->points.count < first + 3)
        rings->points.count = first;
    return rings->points.count == first || ARRAY_PUSH(&rings->ends, (uint32_t)rings->points.count);
}

/* `is_inside_out` is set if the triangles then face against the normal. */
static bool triangulate_section(cutter *work, cut_segment *segments, size_t count, vec3 normal, double size,
                                bool *is_inside_out) {
    ring_set *rings = &work->rings;
    rings->points.count = rings->ends.count = 0;
    bool ok = find_partners(work, segments, count, size);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = segments[i].solid == NO_SOLID || follow_ring(work, segments, 2 * i, size);

    double area = 0;
    for (size_t i = 0; ok && i < rings->ends.count; i++)
        area += vec3_dot(ring_normal(rings, i), normal);
    *is_inside_out = area < 0;
    return ok && fill_rings(rings, vec3_scale(normal, area < 0 ? -1 : 1));
}

static bool is_on_ring(const ring_set *rings, uint32_t a, uint32_t b) {
    const uint32_t low = a < b ? a : b, high = a < b ? b : a;
    size_t ring = 0;
    for (size_t above = rings->ends.count; ring + 1 < above;) {
        const size_t middle = (ring + above) / 2;
        *(rings->ends.items[middle - 1] <= low ? &ring : &above) = middle;
    }
    const uint32_t first = ring ? rings->ends.items[ring - 1] : 0, last = rings->ends.items[ring] - 1;
    return high <= last && (high == low + 1 || (low == first && high == last));
}

/* Each triangle goes through the clipper as a meshlet of its own. */
static bool clip_cap(cutter *work, const matrix *to_stored, vec3 lift, bool is_inside_out,
                     const plane_set *others) {
    const ring_set *rings = &work->rings;
    for (size_t i = 0; i < rings->triangles.count; i += 3) {
        const uint32_t *found = &rings->triangles.items[i];
        const uint32_t corners[3] = {found[0], found[is_inside_out ? 2 : 1], found[is_inside_out ? 1 : 2]};
        float vertices[3][3];
        uint32_t words[2] = {1 << CORNER_BITS | 2 << 2 * CORNER_BITS, (uint32_t)work->primitive_count++};
        for (size_t k = 0; k < 3; k++) {
            const vec3 stored =
                rastra_matrix_apply(to_stored, vec3_add(rings->points.items[corners[k]], lift));
            vertices[0][k] = (float)stored.x;
            vertices[1][k] = (float)stored.y;
            vertices[2][k] = (float)stored.z;
            words[0] |= (uint32_t)!is_on_ring(rings, corners[k], corners[(k + 1) % 3])
                        << ((size_t)3 * CORNER_BITS + k);
        }
        if (!clip_meshlet(work, &(packed_meshlet){(const float *)vertices, words, 3, 1}, RASTRA_TRIANGLES,
                          others))
            return false;
    }
    return true;
}

bool add_caps(cutter *work, const rastra_mesh *mesh, const solid_map *solids, const plane_set *planes,
              size_t plane) {
    cut_segment *segments = work->segments[plane].items;
    const size_t count = work->segments[plane].count;
    if (!count)
        return true;
    qsort(segments, count, sizeof *segments, compare_solids);

    const matrix to_mesh = storage_for(mesh->bounds), to_stored = matrix_inverse(&to_mesh);
    const double size = vec3_largest(box3_half_size(mesh->bounds));
    const vec3 normal = vec3_normalize(planes->planes[plane].normal);
    plane_set others = planes_before(&to_mesh, planes);
    others.planes[plane] = others.planes[--others.count];
    const submesh like = {.kind = RASTRA_TRIANGLES,
                          .bounds = matrix_apply_box(&to_stored, mesh->bounds),
                          .unit = to_mesh.m[0][0]};

    for (size_t first = 0, end = 0; first < count; first = end) {
        const uint32_t solid = segments[first].solid, tone = (work->solids_before + solid) % CAP_TONES;
        while (end < count && segments[end].solid == solid)
            end++;
        const submesh_instance cap = {.part = &like,
                                      .material = &planes->planes[plane].cap_materials[tone],
                                      .to_mesh = to_mesh,
                                      .number = solids->instance_of_solid[solid],
                                      .is_cap = true};
        bool is_inside_out;
        start_submesh(work, 3);
        if (!triangulate_section(work, segments + first, end - first, normal, size, &is_inside_out) ||
            !clip_cap(work, &to_stored, vec3_scale(normal, -TONE_STEP * size * tone), is_inside_out,
                      &others) ||
            !finish_submesh(work, &cap))
            return false;
    }
    return true;
}
