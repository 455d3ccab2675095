/* Stage 6 for the primitives of a program. */
#include "pipeline/programs/program_planes.h"

#include "pipeline/raster/planes_vector.h"

typedef float four_floats __attribute__((vector_size(16), may_alias));
typedef int32_t four_words __attribute__((vector_size(16), may_alias));

/* The data planes get the normal of what was drawn, on the side that shows. It follows from the plane of the
 * depth. In perspective that is 1 / -z = d + a x / -z + b y / -z, or a x + b y - d z = 1, with d the depth on
 * the axis. */
static void find_normal_planes(const tile_state *tile, const vfloat *barycentrics, vfloat planes[9]) {
    const unprojection view = tile->pass->rays;
    const vfloat *depth = &barycentrics[BARY_DEPTH];
    const vfloat on_axis = depth[0] + depth[1] * (view.axis[0] - barycentrics[BARY_X]) +
                           depth[2] * (view.axis[1] - barycentrics[BARY_Y]);
    for (size_t i = 0; i < 9; i++)
        planes[i] = v_splat(0);
    planes[0] = -depth[1] / view.per_pixel[0];
    planes[3] = -depth[2] / view.per_pixel[1];
    planes[6] = view.perspective ? on_axis : v_splat(1);
}

static void find_program_fields(const vertex_stage *vertices, const planes_vector *started,
                                vfloat fields[PROGRAM_FIELDS]) {
    const packed_meshlet *meshlet = vertices->meshlet;
    memcpy(&fields[PROGRAM_INVERSE_W], &started->barycentrics[BARY_INVERSE_W], 9 * sizeof *fields);
    fields[PROGRAM_X] = started->barycentrics[BARY_X];
    fields[PROGRAM_Y] = started->barycentrics[BARY_Y];
    fields[PROGRAM_PRIMITIVE_ID] = (vfloat)vi_gather(shaded_primitive_ids(meshlet), started->numbers);
    fields[PROGRAM_SECOND_W] = gather_w(vertices, started->corners, 1);
    fields[PROGRAM_THIRD_W] = gather_w(vertices, started->corners, 2);
    fields[PROGRAM_POINT_SIZE] = fields[PROGRAM_FIELDS - 1] = v_splat(0);
    if (vertices->item->drawn_as == RASTRA_POINTS)
        fields[PROGRAM_POINT_SIZE] =
            v_gather(shaded_component(meshlet, SHADED_POINT_SIZE), corner_vertices(started->corners, 0));
}

/* What is the same at both corners adds exactly nothing, even if it is infinite. */
INLINE four_floats difference(four_words to, four_words from, four_words is_flat) {
    const four_words differs = (to != from) & ~is_flat;
    return (four_floats)(to & differs) - (four_floats)(from & differs);
}

/* A flat word is that of the primitive's last vertex, as in OpenGL. */
static void write_varyings(const vertex_stage *vertices, const planes_vector *started, float4 *records) {
    const linked_program *linked = vertices->item->program->linked;
    const lane_indices corners = spill_indices(started->corners), numbers = spill_indices(started->numbers),
                       places = spill_indices(started->places);
    for (size_t four = 0; 4 * four < linked->varying_words; four++) {
        const four_words *values = (const four_words *)shaded_varyings(vertices->meshlet, four);
        const bool *flags = &linked->is_flat[4 * four];
        const four_words is_flat = -(four_words){flags[0], flags[1], flags[2], flags[3]};
        for (size_t lane = 0; lane < started->count; lane++) {
            const four_words first = values[primitive_corner(corners.lane[lane], 0)];
            const four_words last =
                values[primitive_corner(vertices->meshlet->primitives[numbers.lane[lane]], 2)];
            four_floats *to = (four_floats *)&records[places.lane[lane] + 3 * four];
            to[0] = (four_floats)((first & ~is_flat) | (last & is_flat));
            to[1] = difference(values[primitive_corner(corners.lane[lane], 1)], first, is_flat);
            to[2] = difference(values[primitive_corner(corners.lane[lane], 2)], first, is_flat);
        }
    }
}

void finish_program_planes(tile_state *tile, const planes_vector *started) {
    const shading_state *surface = tile->batch.surface;
    vfloat *fields = started->fields, *planes = &fields[PLANES_VARYINGS];
    fields[PLANES_SURFACE] =
        (vfloat)((vint)fields[PLANES_SURFACE] & ~THIN_BIT); /* all are shaded at the centres */
    if (has_slot(surface, SLOT_NORMAL)) {
        find_normal_planes(tile, started->barycentrics, planes);
        planes += 9;
    }
    if (has_slot(surface, SLOT_EDGE))
        edge_distance_planes(started->barycentrics, started->corners, planes);
    find_program_fields(&tile->vertices, started, &fields[4 * surface->program_planes]);

    float4 *records = tile->space->attribute_planes.items;
    const size_t float4s = surface->program_planes + PROGRAM_FLOAT4S;
    v_store_records(records, started->places, float4s, fields);
    write_varyings(&tile->vertices, started, records + float4s);
}
