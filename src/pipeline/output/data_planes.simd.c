/* Writes depth, normals and ids, and the keys of a depth pass. All come from the sample at the pixel's
 * centre, which is the last. */
#include "image/image.h"
#include "pipeline/output/output.h"

/* The lanes whose primitive is part of the model, and not a guide or the ground. */
static vmask in_model(const tile_state *tile, vint ids) {
    unsigned lanes = 0;
    for (unsigned left = mask_bits(vi_nonzero(ids)); left; left &= left - 1) {
        uint32_t number;
        if (source_of_id(tile, (uint32_t)ids[first_lane(left)], &number)->object)
            lanes |= left & -left;
    }
    return mask_from_bits(lanes);
}

/* The nearest surface at each pixel that is at least so opaque, in 255ths. */
static visibility_block nearest_surface(const tile_state *tile, size_t cell, int least_alpha) {
    const size_t samples = (size_t)tile->pass->samples;
    visibility_block nearest = tile->blocks[cell * samples + samples - 1];
    for (size_t layer = tile->space->next_layer.items[cell]; layer;
         layer = tile->space->next_layer.items[layer]) {
        const visibility_block *blocks = &tile->blocks[layer * samples], *center = &blocks[samples - 1];
        const vint alpha = vi_shift_right_unsigned(sample_color(blocks, (int)samples - 1, vi_splat(0)), 24);
        const vmask counts = vi_less(vi_splat(least_alpha - 1), alpha) & in_model(tile, center->id);
        nearest.depth = v_select(counts, center->depth, nearest.depth);
        nearest.id = vi_select(counts, center->id, nearest.id);
    }
    return nearest;
}

void write_depth_map(const tile_state *tile) {
    const size_t pitch = (size_t)tile->pass->region.width;
    size_t cell = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->width; x += CELL_WIDTH, cell++) {
            float depths[CELL_HEIGHT][CELL_WIDTH],
                *to = tile->pass->depth_map + (size_t)(tile->y + y) * pitch + (size_t)(tile->x + x);
            v_store(depths[0],
                    has_layers(tile) ? nearest_surface(tile, cell, 128).depth : tile->blocks[cell].depth);
            for (int row = 0; row < min_int(CELL_HEIGHT, tile->height - y); row++, to += pitch)
                if (x + CELL_WIDTH <= tile->width)
                    memcpy(to, depths[row], sizeof depths[row]);
                else
                    memcpy(to, depths[row], sizeof(float) * (size_t)(tile->width - x));
        }
}

static v3 normals_of(const tile_state *tile, vint ids, int x, int y) {
    _Alignas(64) uint32_t index[LANES];
    vfloat field[16], normal[3];
    vi_store(index, ids);
    v_load_records(tile->space->attribute_planes.items, index, 4, field);
    const vfloat across = v_from_int(lane_x() + x) + 0.5f - field[PLANES_X];
    const vfloat down = v_from_int(lane_y() + y) + 0.5f - field[PLANES_Y];
    for (size_t i = 0; i < 3; i++) {
        const vfloat *plane = &field[PLANES_VARYINGS + 3 * i];
        normal[i] = plane[0] + (plane[1] * across + plane[2] * down);
    }
    return v3_normalize_any((v3){normal[0], normal[1], normal[2]});
}

static void write_cell(const tile_state *tile, size_t cell, int x, int y) {
    const render_pass *pass = tile->pass;
    const rastra_image *target = pass->input->target;
    const visibility_block nearest = nearest_surface(tile, cell, 1);
    const vfloat distance = pass->view.perspective ? 1 / nearest.depth : -nearest.depth;
    const v3 normals = target->normals && mask_any(vi_nonzero(nearest.id))
                           ? normals_of(tile, nearest.id, tile->x + x, tile->y + y)
                           : v3_zero();
    for (int lane = 0; lane < LANES; lane++) {
        const int across = x + lane % CELL_WIDTH, down = y + lane / CELL_WIDTH;
        if (across >= tile->width || down >= tile->height)
            continue;
        const size_t at = image_index(target, tile->x + across - pass->region.x + pass->input->target_x,
                                      tile->y + down - pass->region.y + pass->input->target_y);
        uint32_t number = 0;
        const uint32_t object =
            nearest.id[lane] ? source_of_id(tile, (uint32_t)nearest.id[lane], &number)->object : 0;
        if (target->depth)
            target->depth[at] = object ? (float)(distance[lane] / pass->view.unit) : 0;
        if (target->normals)
            vec3_to_floats(object ? (vec3){normals.x[lane], normals.y[lane], normals.z[lane]}
                                  : (vec3){0, 0, 0},
                           &target->normals[3 * at]);
        if (target->ids)
            memcpy(&target->ids[2 * at], (const uint32_t[]){object, object ? number + 1 : 0},
                   2 * sizeof(uint32_t));
    }
}

void write_data_planes(const tile_state *tile) {
    size_t cell = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->width; x += CELL_WIDTH)
            write_cell(tile, cell++, x, y);
}
