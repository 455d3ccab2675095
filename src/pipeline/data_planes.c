/* Writes depth, normals and ids, and the keys of a depth pass. All come from the sample at the pixel's
 * centre, which is the last. */
#include "image/image.h"
#include "pipeline/tile.h"

/* The lanes whose primitive is part of the model, and not a guide or the ground. */
static vmask in_model(const tile *in, vint ids) {
    unsigned lanes = 0;
    for (unsigned left = mask_bits(vi_nonzero(ids)); left; left &= left - 1) {
        uint32_t number;
        if (source_of_record(in, (uint32_t)ids[first_lane(left)], &number)->object)
            lanes |= left & -left;
    }
    return mask_from_bits(lanes);
}

/* The nearest surface at each pixel that is at least so opaque, in 255ths. */
static block nearest_surface(const tile *in, size_t cell, int least_alpha) {
    const size_t samples = (size_t)in->run->samples;
    block nearest = in->blocks[cell * samples + samples - 1];
    for (size_t layer = in->space->next_layer.items[cell]; layer;
         layer = in->space->next_layer.items[layer]) {
        const block *blocks = &in->blocks[layer * samples], *center = &blocks[samples - 1];
        const vint alpha = vi_shift_right_unsigned(sample_color(blocks, (int)samples - 1, vi_splat(0)), 24);
        const vmask counts = vi_less(vi_splat(least_alpha - 1), alpha) & in_model(in, center->id);
        nearest.key = v_select(counts, center->key, nearest.key);
        nearest.id = vi_select(counts, center->id, nearest.id);
    }
    return nearest;
}

void write_depth_keys(const tile *in) {
    const size_t pitch = (size_t)in->run->region.width;
    size_t cell = 0;
    for (int y = 0; y < in->height; y += CELL_HEIGHT)
        for (int x = 0; x < in->width; x += CELL_WIDTH, cell++) {
            float keys[CELL_HEIGHT][CELL_WIDTH],
                *to = in->run->keys + (size_t)(in->y + y) * pitch + (size_t)(in->x + x);
            v_store(keys[0], has_layers(in) ? nearest_surface(in, cell, 128).key : in->blocks[cell].key);
            for (int row = 0; row < min_int(CELL_HEIGHT, in->height - y); row++, to += pitch)
                if (x + CELL_WIDTH <= in->width)
                    memcpy(to, keys[row], sizeof keys[row]);
                else
                    memcpy(to, keys[row], sizeof(float) * (size_t)(in->width - x));
        }
}

static v3 normals_of(const tile *in, vint ids, int x, int y) {
    _Alignas(64) uint32_t index[LANES];
    vfloat field[16], normal[3];
    vi_store(index, ids);
    v_load_records(in->space->records.items, index, 4, field);
    const vfloat across = v_from_int(lane_x() + x) + 0.5f - field[RECORD_X],
                 down = v_from_int(lane_y() + y) + 0.5f - field[RECORD_Y];
    for (size_t i = 0; i < 3; i++) {
        const vfloat *plane = &field[RECORD_VARYINGS + 3 * i];
        normal[i] = plane[0] + (plane[1] * across + plane[2] * down);
    }
    return v3_normalize_any((v3){normal[0], normal[1], normal[2]});
}

static void write_cell(const tile *in, size_t cell, int x, int y) {
    const pass *run = in->run;
    const rastra_image *target = run->input->target;
    const block nearest = nearest_surface(in, cell, 1);
    const vfloat distance = run->seen.perspective ? 1 / nearest.key : -nearest.key;
    const v3 normals = target->normals && mask_any(vi_nonzero(nearest.id))
                           ? normals_of(in, nearest.id, in->x + x, in->y + y)
                           : v3_zero();
    for (int lane = 0; lane < LANES; lane++) {
        const int across = x + lane % CELL_WIDTH, down = y + lane / CELL_WIDTH;
        if (across >= in->width || down >= in->height)
            continue;
        const size_t at = image_index(target, in->x + across - run->region.x + run->input->target_x,
                                      in->y + down - run->region.y + run->input->target_y);
        uint32_t number = 0;
        const uint32_t object =
            nearest.id[lane] ? source_of_record(in, (uint32_t)nearest.id[lane], &number)->object : 0;
        if (target->depth)
            target->depth[at] = object ? (float)(distance[lane] / run->seen.unit) : 0;
        if (target->normals)
            vec3_to_floats(object ? (vec3){normals.x[lane], normals.y[lane], normals.z[lane]}
                                  : (vec3){0, 0, 0},
                           &target->normals[3 * at]);
        if (target->ids)
            memcpy(&target->ids[2 * at], (const uint32_t[]){object, object ? number + 1 : 0},
                   2 * sizeof(uint32_t));
    }
}

void write_data_planes(const tile *in) {
    size_t cell = 0;
    for (int y = 0; y < in->height; y += CELL_HEIGHT)
        for (int x = 0; x < in->width; x += CELL_WIDTH)
            write_cell(in, cell++, x, y);
}
