/* Takes a meshlet or some patches from the mesh, and runs the vertex shader on them. */
#include "base/invariant.h"
#include "base/simd_math.h"
#include "pipeline/programs/stages.h"

typedef float vertex_floats[MESHLET_VERTICES];

typedef struct mesh_vertices {
    _Alignas(64) vertex_floats streams[STREAMS][4];
    uint32_t stored[MESHLET_VERTICES]; /* their places in the meshlet */
    uint32_t ids[MESHLET_VERTICES];    /* and in the mesh's arrays */
    bool has_stream[STREAMS], has_ids;
    const draw_item *item;
    const packed_meshlet *meshlet; /* NULL for patches */
    const primitive_group *group;
    size_t padded; /* their count, in whole blocks */
} mesh_vertices;

static bool reads_stream(const running_stage *run, const rastra_program *program, vertex_stream stream) {
    for (size_t i = 0; i < input_count(run); i++)
        if (input_at(run, i)->source == INPUT_VARYING && program->streams[input_at(run, i)->vertex] == stream)
            return true;
    return false;
}

/* A mesh that lacks normals or tangents gets those of its faces, and so its triangles share no vertex. */
static bool goes_by_faces(const running_stage *run, const draw_item *item) {
    const submesh *part = item->instance->part;
    return part->kind == RASTRA_TRIANGLES &&
           ((!part->component[ATTRIBUTE_NORMAL] && reads_stream(run, item->program, STREAM_NORMAL)) ||
            (!part->component[ATTRIBUTE_TANGENT] && reads_stream(run, item->program, STREAM_TANGENT)));
}

static void take_meshlet(mesh_vertices *from, bool by_faces, primitive_group *group) {
    const packed_meshlet *meshlet = from->meshlet;
    group->count = meshlet->count;
    group->vertex_count = by_faces ? 3 * group->count : meshlet->vertex_count;
    for (size_t i = 0; i < group->count; i += LANES) {
        const vint words = vi_load(&meshlet->primitives[i]);
        for (int k = 0; k < 3; k++)
            vi_store(&group->corners[k][i], words >> CORNER_BITS * k & CORNER_MASK);
        vi_store(&group->inner_edges[i], words >> 3 * CORNER_BITS);
    }
    memcpy(group->ids, meshlet_source_numbers(meshlet), group->count * sizeof *group->ids);

    for (size_t i = 0; i < group->vertex_count; i += LANES)
        vi_store(&from->stored[i], vi_lane_numbers() + (int32_t)i);
    for (uint32_t i = 0; by_faces && i < group->vertex_count; i++) {
        from->stored[i] = group->corners[i % 3][i / 3];
        group->corners[i % 3][i / 3] = i;
    }
    fill_out_block(from->stored, group->vertex_count);
}

static void take_patches(mesh_vertices *from, size_t number, primitive_group *group) {
    const vertex_map *map = from->item->mesh->vertex_map;
    INVARIANT(map->patch_size > 0);
    const size_t size = map->patch_size, first = number * patches_in_group(size);
    group->count = min_size(patches_in_group(size), patch_count(from->item->mesh) - first);
    group->vertex_count = group->count * size;
    for (uint32_t i = 0; i < group->vertex_count; i++) {
        from->ids[i] = map->corners[3 * (first * size + i)];
        group->corners[i % size][i / size] = i;
        group->ids[i / size] = (uint32_t)(first + i / size);
    }
    fill_out_block(from->ids, group->vertex_count);
    from->has_ids = true;
}

/* A model from a file keeps no arrays, so there a vertex has the number of a corner that it is at. */
static const uint32_t *vertex_ids(mesh_vertices *from) {
    const primitive_group *group = from->group;
    const vertex_map *map = from->item->mesh->vertex_map;
    for (size_t i = 0; !from->has_ids && i < group->count; i++)
        for (size_t k = 0; k < group->corner_count; k++)
            from->ids[group->corners[k][i]] = map ? map->corners[3 * (size_t)group->ids[i] + k]
                                                  : (uint32_t)(group->corner_count * group->ids[i] + k);

    fill_out_block(from->ids, group->vertex_count);
    from->has_ids = true;
    return from->ids;
}

/* What a row lacks is 0, but for a fourth number, which is 1. */
static void load_named(mesh_vertices *from, const named_attribute *named, size_t scalar, range vertices,
                       float *to) {
    const uint32_t *ids = vertex_ids(from);
    for (size_t i = vertices.begin; i < vertices.end; i++)
        *to++ = scalar < named->width ? named->values[ids[i] * named->width + scalar] : (float)(scalar == 3);
}

static const vertex_floats *load_stream(mesh_vertices *from, vertex_stream stream);

static vec3 vector_at(const vertex_floats *components, size_t vertex) {
    return (vec3){components[0][vertex], components[1][vertex], components[2][vertex]};
}

static vec3 edge_of(const vertex_floats *components, size_t vertex, size_t corner) {
    const size_t first = vertex - vertex % 3;
    return vec3_sub(vector_at(components, first + corner), vector_at(components, first));
}

/* The tangent is the way in which u grows, made square to the normal (Lengyel, 2001). */
static void derive_from_faces(mesh_vertices *from, vertex_stream stream) {
    const vertex_floats *positions = load_stream(from, STREAM_POSITION), *uvs = load_stream(from, STREAM_UV);
    const vertex_floats *normals = stream == STREAM_TANGENT ? load_stream(from, STREAM_NORMAL) : NULL;
    vertex_floats *to = from->streams[stream];
    for (size_t i = 0; i < from->group->vertex_count; i++) {
        const vec3 a = edge_of(positions, i, 1), b = edge_of(positions, i, 2);
        vec3 made = vec3_cross(a, b);
        if (normals) {
            const vec3 a_uv = edge_of(uvs, i, 1), b_uv = edge_of(uvs, i, 2), normal = vector_at(normals, i);
            const double sign = vec3_cross(a_uv, b_uv).z < 0 ? -1 : 1;
            const vec3 along_u = vec3_madd(vec3_scale(a, sign * b_uv.y), b, -sign * a_uv.y);
            made = vec3_madd(along_u, normal, -vec3_dot(along_u, normal));
            made = vec3_is_zero(made) ? vec3_perpendicular(normal) : made;
            to[3][i] = (float)sign;
        }

        made = vec3_normalize(made);
        to[0][i] = (float)made.x;
        to[1][i] = (float)made.y;
        to[2][i] = (float)made.z;
    }
    for (size_t k = 0; k < 4; k++)
        fill_out_block(to[k], from->group->vertex_count);
}

/* From the space that the vertices are stored in to the mesh's own. */
static void move_to_mesh(mesh_vertices *from, vertex_stream stream) {
    const matrix *to_mesh = &from->item->instance->to_mesh;
    const matrix for_normals = stream == STREAM_NORMAL ? matrix_for_normals(to_mesh) : *to_mesh;
    const transform move = transform_from_matrix(&for_normals);
    float *const components[3] = {from->streams[stream][0], from->streams[stream][1],
                                  from->streams[stream][2]};
    for (size_t i = 0; i < from->padded; i += LANES) {
        const v3 stored = v3_load((const float *const *)components, i);
        v3_store(components, i,
                 stream == STREAM_POSITION ? v3_transform(&move, stored)
                                           : v3_normalize_any(v3_transform_direction(&move, stored)));
    }
}

static void fill_defaults(mesh_vertices *from, vertex_stream stream, size_t first_component) {
    static const float defaults[STREAMS][4] = {{0, 0, 0, 1}, {0, 0, 0, 1}, {0, 0, 1, 1}, {0, 0, 0, 1},
                                               {0, 0, 0, 1}, {1, 1, 1, 1}, {1, 0, 0, 1}};
    for (size_t k = first_component; k < 4; k++)
        for (size_t i = 0; i < from->padded; i += LANES)
            v_store(&from->streams[stream][k][i], v_splat(defaults[stream][k]));
}

static void load_from_meshlet(mesh_vertices *from, vertex_stream stream) {
    static const attribute_kind kinds[STREAMS] = {[STREAM_NORMAL] = ATTRIBUTE_NORMAL,
                                                  [STREAM_UV] = ATTRIBUTE_UV,
                                                  [STREAM_UV2] = ATTRIBUTE_UV2,
                                                  [STREAM_COLOR] = ATTRIBUTE_COLOR,
                                                  [STREAM_TANGENT] = ATTRIBUTE_TANGENT};
    const submesh *part = from->item->instance->part;
    const size_t first = stream > STREAM_POSITION ? part->component[kinds[stream]] : 0;
    const size_t width = stream == STREAM_POSITION ? 3 : first ? attribute_width(kinds[stream]) : 0;
    for (size_t k = 0; k < width; k++)
        for (size_t i = 0; i < from->padded; i += BLOCK_LANES)
            gather_block((block *)(void *)&from->streams[stream][k][i],
                         meshlet_component(from->meshlet, first + k), &from->stored[i]);
    fill_defaults(from, stream, width);

    const bool is_direction = stream == STREAM_NORMAL || stream == STREAM_TANGENT;
    if (width && (is_direction || stream == STREAM_POSITION))
        move_to_mesh(from, stream);
    else if (is_direction && part->kind == RASTRA_TRIANGLES)
        derive_from_faces(from, stream);
}

static const vertex_floats *load_stream(mesh_vertices *from, vertex_stream stream) {
    if (!from->has_stream[stream] && from->meshlet) {
        load_from_meshlet(from, stream);
    } else if (!from->has_stream[stream]) {
        const named_attribute *named =
            stream ? vertex_map_find(from->item->mesh->vertex_map, stream_names[stream]) : NULL;
        for (size_t k = 0; named && k < 4; k++)
            load_named(from, named, k, (range){0, from->padded}, from->streams[stream][k]);
        fill_defaults(from, stream, named ? 4 : 0);
    }
    from->has_stream[stream] = true;
    return (const vertex_floats *)from->streams[stream];
}

/* The mesh's own attribute of that name wins over any stream. */
static void load_attribute(mesh_vertices *from, const stage_input *input, size_t first, block *to) {
    const rastra_program *program = from->item->program;
    const program_variable *read = &program->linked->variables[input->vertex];
    const named_attribute *named = vertex_map_find(from->item->mesh->vertex_map, read->name);
    if (named)
        load_named(from, named, input->word, (range){first, first + BLOCK_LANES}, (float *)to->floats);
    else
        memcpy(to, &load_stream(from, program->streams[input->vertex])[input->word % 4][first], sizeof *to);

    const type_kind kind = without_arrays(read->type)->kind;
    for (size_t i = 0; kind != TYPE_FLOAT && i < BLOCK_LANES; i++)
        to->lanes[i] = (int32_t)(uint32_t)(int64_t)clamp_double(float_from_bits((uint32_t)to->lanes[i]),
                                                                INT32_MIN, UINT32_MAX);
}

static void load_inputs(const running_stage *run, mesh_vertices *from, size_t first) {
    for (size_t i = 0; i < input_count(run); i++) {
        const stage_input *input = input_at(run, i);
        block *to = input_block(&run->machine, i);
        if (input->source == INPUT_VARYING)
            load_attribute(from, input, first, to);
        else if (input->source == INPUT_VERTEX_ID)
            memcpy(to, vertex_ids(from) + first, sizeof *to);
        else
            fill_block(to, from->item->instance->number);
    }
}

bool shade_vertices(stage_work *work, group_taker *next) {
    const draw_item *item = work->item;
    primitive_group *group = &work->buffers->shaded;
    running_stage run;
    if (!start_stage(&run, item, RASTRA_STAGE_VERTEX, work->space))
        return false;

    mesh_vertices from;
    memset(from.has_stream, 0, sizeof from.has_stream);
    from.has_ids = false;
    from.item = item;
    from.group = group;
    from.meshlet = draws_patches(item) ? NULL : &item->instance->part->meshlets[work->origin.source];
    group->corner_count = source_corners(item);
    if (from.meshlet)
        take_meshlet(&from, goes_by_faces(&run, item), group);
    else
        take_patches(&from, work->origin.source, group);
    memcpy(group->numbers, group->ids, group->count * sizeof *group->ids);
    from.padded = divide_up(group->vertex_count, BLOCK_LANES) * BLOCK_LANES;

    for (size_t first = 0; first < group->vertex_count; first += BLOCK_LANES) {
        load_inputs(&run, &from, first);
        if (!run_block(&run))
            return false;
        store_outputs(&run, first, group);
    }
    return next(work, group);
}
