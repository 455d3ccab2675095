/* Writes the data planes, and the map of a depth pass. All come from the sample at the pixel's centre,
 * which is the last. */
#include "image/image.h"
#include "pipeline/output/output.h"
#include "pipeline/programs/program_planes.h"

/* The cell at that pixel of the tile, as far as it lies within the tile. */
INLINE void store_cell(const tile_state *tile, int x, int y, vfloat cell, float *to, size_t pitch) {
    float values[CELL_HEIGHT][CELL_WIDTH];
    v_store(values[0], cell);
    if (x + CELL_WIDTH <= tile->width && y + CELL_HEIGHT <= tile->height) {
        UNROLLED
        for (size_t row = 0; row < CELL_HEIGHT; row++)
            memcpy(to + row * pitch, values[row], sizeof values[row]);
        return;
    }
    for (int row = 0; row < min_int(CELL_HEIGHT, tile->height - y); row++, to += pitch)
        memcpy(to, values[row], sizeof(float) * (size_t)min_int(CELL_WIDTH, tile->width - x));
}

void write_depth_map(const tile_state *tile) {
    const size_t pitch = (size_t)tile->pass->region.width;
    const visibility_block *block = tile->blocks;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->width; x += CELL_WIDTH, block++)
            store_cell(tile, x, y, block->nearest.depth,
                       tile->pass->depth_map + (size_t)(tile->y + y) * pitch + (size_t)(tile->x + x), pitch);
}

/* The normal's planes come first. Normalizing does away with the division by w. */
static v3 normals_of(const tile_state *tile, vint ids, int x, int y) {
    enum { FLOAT4S = (PLANES_VARYINGS + 3 * 3 + 3) / 4 };
    vfloat fields[4 * FLOAT4S], normal[3];
    v_load_records(tile->space->attribute_planes.items, planes_of_ids(ids), FLOAT4S, fields);
    const vfloat across = v_from_int(lane_x() + x) + 0.5f - fields[PLANES_X];
    const vfloat down = v_from_int(lane_y() + y) + 0.5f - fields[PLANES_Y];
    for (size_t i = 0; i < 3; i++) {
        const vfloat *plane = &fields[PLANES_VARYINGS + 3 * i];
        normal[i] = plane[0] + (plane[1] * across + plane[2] * down);
    }
    return v3_normalize_any((v3){normal[0], normal[1], normal[2]});
}

static vec3 corner_in_eye_space(const draw_item *item, const packed_meshlet *meshlet, uint32_t vertex) {
    const vec3 stored = {meshlet_component(meshlet, 0)[vertex], meshlet_component(meshlet, 1)[vertex],
                         meshlet_component(meshlet, 2)[vertex]};
    const vec3 p = has_vertex_function(item) ? rastra_matrix_apply(&item->instance->to_mesh, stored) : stored;
    const float(*row)[4] = item->to_eye.row;
    return (vec3){vec3_dot(vec3_from_floats(row[0]), p) + row[0][3],
                  vec3_dot(vec3_from_floats(row[1]), p) + row[1][3],
                  vec3_dot(vec3_from_floats(row[2]), p) + row[2][3]};
}

static uint32_t program_word(const tile_state *tile, uint32_t id, int field) {
    const shading_state *surface = &tile->space->surfaces.items[planes_word(tile, id, PLANES_SURFACE)];
    return planes_word(tile, id, 4 * (int)surface->program_planes + field);
}

/* In the primitive that was drawn, which a later stage may have made. */
static vec3 program_barycentrics(const tile_state *tile, uint32_t id, int x, int y) {
    float fields[PROGRAM_FIELDS];
    for (int i = 0; i < PROGRAM_FIELDS; i++)
        fields[i] = float_from_bits(program_word(tile, id, i));

    const vec3 at = {1, x + 0.5 - fields[PROGRAM_X], y + 0.5 - fields[PROGRAM_Y]};
    const double w = 1 / vec3_dot(vec3_from_floats(&fields[PROGRAM_INVERSE_W]), at);
    const double second = clamp_double(w * vec3_dot(vec3_from_floats(&fields[PROGRAM_SECOND]), at), 0, 1);
    const double third =
        clamp_double(w * vec3_dot(vec3_from_floats(&fields[PROGRAM_THIRD]), at), 0, 1 - second);
    return (vec3){1 - second - third, second, third};
}

/* A vertex function's meshlet may not have been kept, so this is the mesh's own. */
static const packed_meshlet *stored_meshlet(const draw_item *item, const binned_meshlet *binned) {
    if (!has_vertex_function(item))
        return binned->meshlet;
    return &item->instance->part->meshlets[((const shaded_meshlet *)binned->meshlet)->origin.source];
}

/* A corner's weight is the area of the triangle between the point and the other two corners, as seen along
 * the ray. Snapping can leave the point a hair outside. */
static vec3 barycentrics_at(const tile_state *tile, uint32_t id, int x, int y, vec3 point) {
    uint32_t number;
    const binned_meshlet *binned = source_of_id(tile, id, &number);
    const draw_item *item = &tile->pass->items[binned->item];
    if (item->program)
        return program_barycentrics(tile, id, x, y);

    const packed_meshlet *meshlet = stored_meshlet(item, binned);
    const uint32_t word = whole_primitive(item->instance->part, meshlet, number);
    vec3 to[3];
    for (int i = 0; i < 3; i++)
        to[i] = vec3_sub(corner_in_eye_space(item, meshlet, primitive_corner(word, i)), point);
    const vec3 side = vec3_sub(to[1], to[0]), ray = tile->pass->view.perspective ? point : (vec3){0, 0, 1};
    if (item->kind != RASTRA_TRIANGLES) {
        const double along = clamp_double(-vec3_dot(to[0], side) / vec3_dot(side, side), 0, 1);
        return (vec3){1 - along, along, 0};
    }
    double areas[3], total = 0, sum = 0;
    for (int i = 0; i < 3; i++)
        total += areas[i] = vec3_dot(vec3_cross(to[(i + 1) % 3], to[(i + 2) % 3]), ray);
    for (int i = 0; i < 3; i++)
        sum += areas[i] = clamp_double(areas[i] / total, 0, 1);
    return sum > 0 ? vec3_scale((vec3){areas[0], areas[1], areas[2]}, 1 / sum) : (vec3){1, 0, 0};
}

/* What the pixels of a cell show. Where that is no object, all is 0. */
typedef struct cell_data {
    vint id, object, draw, primitive;
    vfloat distance;
    v3 normal;
} cell_data;

static cell_data find_cell_data(const tile_state *tile, size_t cell, int x, int y) {
    const camera_view *view = &tile->pass->view;
    const visibility_block seen = *center_block(tile, cell);
    cell_data data = {.id = seen.id};
    vfloat bias = v_splat(0);
    for (vmask left = vi_nonzero(seen.id); mask_any(left);) {
        const int32_t id = seen.id[first_lane(mask_bits(left))];
        uint32_t number;
        const binned_meshlet *binned = source_of_id(tile, (uint32_t)id, &number);
        const draw_item *item = &tile->pass->items[binned->item];
        const uint32_t primitive = item->program ? program_word(tile, (uint32_t)id, PROGRAM_PRIMITIVE_ID)
                                                 : meshlet_source_numbers(binned->meshlet)[number];
        const vmask same = vi_equal(seen.id, vi_splat(id));
        data.object = vi_select(same, vi_splat((int32_t)item->object), data.object);
        data.draw = vi_select(same, vi_splat(item->object ? (int32_t)item->draw : 0), data.draw);
        data.primitive =
            vi_select(same, vi_splat(item->object ? (int32_t)(primitive + 1) : 0), data.primitive);
        if (item->depth_bias > 0)
            bias = v_select(same, v_splat(bias_step(view, item->depth_bias)), bias);
        left &= mask_not(same);
    }
    const vmask shown = vi_nonzero(data.object);
    if (!mask_any(shown))
        return data;

    /* A line or a point lies farther away than its biased depth says. */
    const vfloat distance = view->perspective ? 1 / seen.nearest.depth : -seen.nearest.depth;
    const vfloat unbiased = distance + (view->perspective ? distance * bias : bias);
    data.distance = v_or_zero(shown, v_select(v_positive(bias), unbiased, distance));
    if (tile->pass->input->target->normals)
        data.normal = v3_select(shown, normals_of(tile, seen.id, tile->x + x, tile->y + y), v3_zero());
    return data;
}

/* The planes that are worked out in doubles, one pixel at a time. */
static void write_place(const tile_state *tile, const cell_data *data, int lane, int x, int y,
                        const matrix *eye_to_world) {
    const rastra_image *target = tile->pass->input->target;
    const size_t at = image_index(target, target_x(tile) + x, target_y(tile) + y);
    const bool shown = data->object[lane];
    const vec3 zero = {0, 0, 0},
               point = point_at(&tile->pass->view, tile->x + x, tile->y + y, data->distance[lane]);
    if (target->positions)
        vec3_to_floats(shown ? rastra_matrix_apply(eye_to_world, point) : zero, &target->positions[3 * at]);
    if (target->barycentrics)
        vec3_to_floats(
            shown ? barycentrics_at(tile, (uint32_t)data->id[lane], tile->x + x, tile->y + y, point) : zero,
            &target->barycentrics[3 * at]);
}

/* The unit is a power of two, so multiplying by its inverse is exact. */
static void write_cells(const tile_state *tile) {
    const rastra_image target = *tile->pass->input->target;
    const matrix eye_to_world =
        target.positions ? matrix_inverse(&tile->pass->view.world_to_eye) : (matrix){0};
    const double scale = 1 / tile->pass->view.unit;
    const bool keeping = keeps(tile->pass, RASTRA_PLANE_DEPTH);
    size_t cell = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->width; x += CELL_WIDTH) {
            const cell_data data = find_cell_data(tile, cell++, x, y);
            const vmask inside =
                vi_less(lane_x() + x, vi_splat(tile->width)) & vi_less(lane_y() + y, vi_splat(tile->height));
            const size_t corner = image_index(&target, target_x(tile) + x, target_y(tile) + y);
            for (unsigned left = mask_bits(keeping ? inside & vi_nonzero(data.object) : inside); left;
                 left &= left - 1) {
                const int lane = first_lane(left), across = lane % CELL_WIDTH, down = lane / CELL_WIDTH;
                const size_t at = corner + (size_t)down * (size_t)target.width + (size_t)across;
                if (target.depth)
                    target.depth[at] = (float)(data.distance[lane] * scale);
                if (target.normals) {
                    target.normals[3 * at] = data.normal.x[lane];
                    target.normals[3 * at + 1] = data.normal.y[lane];
                    target.normals[3 * at + 2] = data.normal.z[lane];
                }
                if (target.ids) {
                    target.ids[2 * at] = (uint32_t)data.object[lane];
                    target.ids[2 * at + 1] = (uint32_t)data.primitive[lane];
                }
                if (target.objects)
                    target.objects[at] = (uint32_t)data.draw[lane];
                if (target.positions || target.barycentrics)
                    write_place(tile, &data, lane, x + across, y + down, &eye_to_world);
            }
        }
}

/* Depth alone, of nothing but the triangles of models, needs no look at what each pixel shows. */
static void write_only_depth(const tile_state *tile) {
    const camera_view *view = &tile->pass->view;
    const rastra_image *target = tile->pass->input->target;
    const float scale = (float)(1 / view->unit);
    const bool perspective = view->perspective;
    const size_t pitch = (size_t)target->width;
    size_t cell = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT) {
        float *row = &target->depth[image_index(target, target_x(tile), target_y(tile) + y)];
        for (int x = 0; x < tile->width; x += CELL_WIDTH) {
            const visibility_block seen = *center_block(tile, cell++);
            const vfloat distance = perspective ? 1 / seen.nearest.depth : -seen.nearest.depth;
            store_cell(tile, x, y, v_or_zero(vi_nonzero(seen.id), distance * scale), row + x, pitch);
        }
    }
}

static bool wants_only_depth(const render_pass *pass) {
    const rastra_image *target = pass->input->target;
    return !target->normals && !target->ids && !target->positions && !target->barycentrics &&
           !target->objects && !keeps(pass, RASTRA_PLANE_DEPTH) && !pass->input->ground &&
           !pass->input->guide_count && !pass->has_strokes && pass->view.unit > 0x1p-100 &&
           pass->view.unit < 0x1p100;
}

void write_data_planes(const tile_state *tile) {
    if (wants_only_depth(tile->pass))
        write_only_depth(tile);
    else
        write_cells(tile);
}

void clear_data_planes(const tile_state *tile) {
    const rastra_image *target = tile->pass->input->target;
    const struct {
        void *values;
        size_t pixel_size;
    } planes[] = {{target->depth, 4},   {target->normals, 12},   {target->ids, 8},
                  {target->objects, 4}, {target->positions, 12}, {target->barycentrics, 12}};
    for (size_t i = 0; i < COUNT_OF(planes) && !keeps(tile->pass, RASTRA_PLANE_DEPTH); i++)
        for (int y = 0; planes[i].values && y < tile->height; y++)
            memset((char *)planes[i].values +
                       planes[i].pixel_size * image_index(target, target_x(tile), target_y(tile) + y),
                   0, planes[i].pixel_size * (size_t)tile->width);
}
