/* Binary STL. Stored normals are too often wrong to use. Corners are welded on the way in: first within each
 * stretch of facets, in parallel and in cache, and then the fifth or so that are left with all the rest. */
#include "formats/model/support.h"
#include "formats/stl/stl.h"
#include "geometry/weld.h"
#include "platform/libc.h"

enum { PLAIN_MATERIAL, COLORED_MATERIAL };
enum { COLORS = 1 << 15, VALID_BIT = COLORS, ALL_ZERO = 2 * COLORS };
enum { STRETCH_FACETS = 8192, STRETCH_CORNERS = 3 * STRETCH_FACETS, ROUND = 4, RECENT_BITS = 15 };

/* Three floats, compared by their bits. */
typedef struct stored_position {
    uint32_t x, y, z;
} stored_position;

typedef struct stretch {
    const uint8_t *facets;
    size_t count, kept_count;
    stored_position kept[STRETCH_CORNERS];
    uint16_t recent[1 << RECENT_BITS], indices[STRETCH_CORNERS]; /* into `kept` */
    uint32_t in_whole[STRETCH_CORNERS]; /* the index in the source of each that was kept */
    uint32_t colors[STRETCH_FACETS];    /* or ALL_ZERO */
} stretch;

typedef struct stl_reader {
    input *in;
    mesh_source source;
    welder corners;
    stretch *welding, *merging; /* a round of each */
    size_t merging_count;

    bool failed;
    uint64_t claimed;  /* how many more facets the header promises; zeros after them only pad the file */
    bool materialise;  /* colours follow that maker's rules, not VisCAM's */
    uint32_t *palette; /* the index plus one of each 15-bit colour */
} stl_reader;

/* Materialise puts red lowest and clears the top bit; VisCAM puts blue lowest and sets it. */
static bool color_of_facet(stl_reader *stl, uint32_t bits, uint32_t *index) {
    *index = NO_INDEX;
    if (bits % COLORS == 0 || (bits >= VALID_BIT) == stl->materialise || bits == UINT16_MAX)
        return true;
    if (!stl->palette)
        stl->palette = NEW_ZEROED(uint32_t, COLORS);
    if (!stl->palette)
        return false;
    uint32_t *known = &stl->palette[bits % COLORS];
    if (!*known) {
        const float low = (float)(bits & 31) / 31, high = (float)(bits >> 10 & 31) / 31;
        if (!source_add_value(&stl->source, ATTRIBUTE_COLOR,
                              (const float[]){stl->materialise ? low : high, (float)(bits >> 5 & 31) / 31,
                                              stl->materialise ? high : low, 1}))
            return false;
        *known = (uint32_t)source_value_count(&stl->source, ATTRIBUTE_COLOR);
    }
    *index = *known - 1;
    return true;
}

static bool add_facet(stl_reader *stl, const uint32_t indices[3], uint32_t color_bits) {
    uint32_t color;
    if (!color_bits && !stl->palette && stl->source.runs.count)
        return source_add_primitive(&stl->source, indices[0], indices[1], indices[2]);
    if (!color_of_facet(stl, color_bits, &color) ||
        !source_start_run(&stl->source, RASTRA_TRIANGLES,
                          color == NO_INDEX ? PLAIN_MATERIAL : COLORED_MATERIAL, SMOOTH_BY_ANGLE))
        return false;

    source_corner corners[3];
    for (size_t i = 0; i < 3; i++) {
        corners[i] = corner_at(indices[i]);
        corners[i].attribute[ATTRIBUTE_COLOR] = color;
    }
    return source_add_corners(&stl->source, corners, 3);
}

static inline stored_position stored_at(const uint8_t *bytes) {
    stored_position stored;
    memcpy(&stored, bytes, sizeof stored);
    return stored;
}

/* A table that forgets on a collision will do, since the merge finds the few twins that it lets through. */
static void weld_stretch(stretch *each) {
    uint16_t *recent = memset(each->recent, 0, sizeof each->recent);
    stored_position *kept = each->kept;
    size_t count = 1;
    kept[0] = stored_at(each->facets + sizeof *kept);
    for (size_t i = 0; i < each->count; i++) {
        const uint8_t *facet = each->facets + i * STL_FACET_SIZE;
        const stored_position normal = stored_at(facet);
        const uint32_t color = little_endian(facet + 4 * sizeof normal, 2);
        uint32_t any_bits = color | normal.x | normal.y | normal.z;
        for (size_t k = 0; k < 3; k++) {
            const stored_position p = stored_at(facet + (k + 1) * sizeof normal);
            const uint64_t mixed =
                p.x * 0x9e3779b97f4a7c15 + p.y * 0xc2b2ae3d27d4eb4f + p.z * 0xd6e8feb86659fd93;
            uint16_t *slot = &recent[mixed >> (64 - RECENT_BITS)];
            if ((kept[*slot].x ^ p.x) | (kept[*slot].y ^ p.y) | (kept[*slot].z ^ p.z)) {
                *slot = (uint16_t)count;
                kept[count++] = p;
            }
            each->indices[3 * i + k] = *slot;
            any_bits |= p.x | p.y | p.z;
        }
        each->colors[i] = any_bits ? color : ALL_ZERO;
    }
    each->kept_count = count;
}

static bool add_positions(stl_reader *stl, stretch *from) {
    bool ok = true;
    for (size_t first = 0; ok && first < from->kept_count; first += WELD_BATCH) {
        const size_t count = min_size(WELD_BATCH, from->kept_count - first);
        float stored[WELD_BATCH][3];
        vec3 positions[WELD_BATCH];
        memcpy(stored, from->kept + first, count * sizeof *stored);
        for (size_t i = 0; i < count; i++)
            positions[i] = vec3_from_floats(stored[i]);
        ok = welder_add(&stl->corners, &stl->source, positions, count, from->in_whole + first);
    }
    return ok;
}

/* Most files have no colours and no padding. Then a stretch needs only its corners renumbered. */
static bool is_plain(const stl_reader *stl, const stretch *from) {
    uint32_t any_color = 0;
    for (size_t i = 0; i < from->count; i++)
        any_color |= from->colors[i];
    return !any_color && !stl->palette && stl->source.runs.count;
}

/* The corners have been reserved. */
static bool add_stretch(stl_reader *stl, stretch *from) {
    bool ok = add_positions(stl, from);
    const size_t plain = ok && is_plain(stl, from) ? from->count : 0;
    uint32_t *corners = stl->source.corners.items + stl->source.corners.count;
    for (size_t i = 0; i < 3 * plain; i++)
        corners[i] = from->in_whole[from->indices[i]];
    stl->source.corners.count += 3 * plain;

    for (size_t i = plain; ok && i < from->count; i++) {
        const uint16_t *own = &from->indices[3 * i];
        const uint32_t indices[3] = {from->in_whole[own[0]], from->in_whole[own[1]], from->in_whole[own[2]]};
        const bool pads = i >= stl->claimed && from->colors[i] == ALL_ZERO;
        stl->source.all_in_use &= !pads;
        ok = pads || add_facet(stl, indices, from->colors[i] % ALL_ZERO);
    }
    stl->claimed -= min_size((size_t)stl->claimed, from->count);
    return ok;
}

/* The first job merges the last round while the others weld this one. */
static void do_job(void *context, size_t index, size_t worker) {
    (void)worker;
    stl_reader *stl = context;
    if (index)
        weld_stretch(&stl->welding[index - 1]);
    for (size_t i = 0; !index && i < stl->merging_count; i++)
        stl->failed = stl->failed || !add_stretch(stl, &stl->merging[i]);
}

static bool run_round(stl_reader *stl, size_t count) {
    const uint8_t *facets = input_take(stl->in, count * STL_FACET_SIZE);
    const size_t stretches = divide_up(count, STRETCH_FACETS);
    stretch *welded = stl->welding;
    if (!facets)
        return false;
    for (size_t i = 0; i < stretches; i++) {
        welded[i].facets = facets + i * STRETCH_FACETS * STL_FACET_SIZE;
        welded[i].count = min_size(STRETCH_FACETS, count - i * STRETCH_FACETS);
    }
    pool_run(stretches + stl->merging_count > 1 ? stl->in->load->workers : NULL, 1 + stretches, do_job, stl);
    stl->welding = stl->merging;
    stl->merging = welded;
    stl->merging_count = stretches;
    return allocated(stl->in->load, !stl->failed);
}

static bool read_header_color(stl_reader *stl, const uint8_t *header, rastra_mesh *mesh) {
    const uint8_t *color = memmem(header, 76, "COLOR=", 6);
    stl->materialise = color;
    if (!color || !(color[6] | color[7] | color[8]))
        return true;
    rastra_material material = rastra_material_default();
    material.diffuse = (rastra_color){(float)color[6] / 255, (float)color[7] / 255, (float)color[8] / 255};
    return allocated(stl->in->load, mesh_add_material(mesh, PLAIN_MATERIAL, material));
}

/* The size is believed over a count that is too low, since exporters that stream never fill it in. */
static bool count_facets(input *in, uint32_t claimed, uint64_t *count) {
    const uint64_t room = input_remaining(in) / STL_FACET_SIZE;
    const bool exact = input_remaining(in) % STL_FACET_SIZE == 0;
    if (claimed > room && !(exact && __builtin_bswap32(claimed) == room))
        return FAIL_INPUT(
            in, "the header promises %u facets, but the file has room for %llu; it may have been cut short",
            claimed, (unsigned long long)room);
    if (!claimed && !exact)
        return FAIL_INPUT(in, "the header has no count of facets, and the size fits none");
    *count = exact ? room : claimed;
    return within_triangle_limit(in, *count);
}

static bool read_facets(stl_reader *stl, size_t count) {
    const size_t at_once = (size_t)ROUND * STRETCH_FACETS;
    const size_t round = min_size(divide_up(count, STRETCH_FACETS), ROUND);
    stretch *stretches = NEW(stretch, 2 * round);
    if (!stretches)
        return FAIL_MEMORY(stl->in->load->error);
    stl->welding = stretches;
    stl->merging = stretches + round;
    bool ok = allocated(stl->in->load, welder_reserve(&stl->corners, count / 2) &&
                                           ARRAY_RESERVE(&stl->source.corners, 3 * count) &&
                                           ARRAY_RESERVE(&stl->source.positions, count / 2 + count / 16));
    for (size_t done = 0; ok && done < count; done += at_once)
        ok = run_round(stl, min_size(at_once, count - done));
    ok = ok && run_round(stl, 0);

    free(stretches);
    welder_free(&stl->corners);
    return ok;
}

bool read_stl_binary(input *in, rastra_mesh *mesh) {
    const uint8_t *header = input_take(in, STL_HEADER_SIZE);
    if (!header)
        return FAIL_INPUT(in, "the file is too short to be an STL file");
    stl_reader stl = {
        .in = in, .source = {.welded = true, .all_in_use = true}, .claimed = little_endian(header + 80, 4)};
    uint64_t count = 0;
    const bool ok = read_header_color(&stl, header, mesh) &&
                    count_facets(in, (uint32_t)stl.claimed, &count) && read_facets(&stl, (size_t)count) &&
                    (!stl.palette || allocated(in->load, mesh_add_material(mesh, COLORED_MATERIAL,
                                                                           vertex_color_material()))) &&
                    finish_model(in, mesh, &stl.source);
    source_free(&stl.source);
    free(stl.palette);
    return ok;
}
