/* Writes depth, normals and ids, and the map of a depth pass. All come from the sample at the pixel's centre,
 * which is the last. */
#include "image/image.h"
#include "pipeline/output/output.h"

/* Half a step of colour. A fainter layer cannot be seen, so it does not count. */
#define FAINTEST_ALPHA (0.5f / 255)

void write_depth_map(const tile_state *tile) {
    const size_t pitch = (size_t)tile->pass->region.width;
    const visibility_block *block = tile->blocks;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->width; x += CELL_WIDTH, block++) {
            float depths[CELL_HEIGHT][CELL_WIDTH];
            v_store(depths[0], block->depth);
            float *to = tile->pass->depth_map + (size_t)(tile->y + y) * pitch + (size_t)(tile->x + x);
            for (int row = 0; row < min_int(CELL_HEIGHT, tile->height - y); row++, to += pitch)
                if (x + CELL_WIDTH <= tile->width)
                    memcpy(to, depths[row], sizeof depths[row]);
                else
                    memcpy(to, depths[row], sizeof(float) * (size_t)(tile->width - x));
        }
}

/* The nearest surface at each pixel, see-through or not. The ground's layer has no alpha of its own. */
static visibility_block nearest_surface(const tile_state *tile, size_t cell) {
    const int center = tile->pass->samples - 1;
    const layer_list *list = &tile->layer_lists[cell];
    visibility_block nearest = *block_at(tile, cell, center);
    for (uint32_t number = layer_count(tile, cell); number-- > 0;) {
        const layer_block *layer = layer_at(tile, list, number) + center;
        const vmask counts = vi_nonzero(layer->id) & v_at_most(v_splat(FAINTEST_ALPHA), layer->alpha);
        nearest.depth = v_select(counts, layer->depth, nearest.depth);
        nearest.id = vi_select(counts, layer->id, nearest.id);
    }
    return nearest;
}

/* The normal's planes come first. Normalizing does away with the division by w. */
static v3 normals_of(const tile_state *tile, vint ids, int x, int y) {
    enum { QUADS = (PLANES_VARYINGS + 3 * 3 + 3) / 4 };
    vfloat fields[4 * QUADS], normal[3];
    v_load_records(tile->space->attribute_planes.items, spill_indices(ids).lane, QUADS, fields);
    const vfloat across = v_from_int(lane_x() + x) + 0.5f - fields[PLANES_X];
    const vfloat down = v_from_int(lane_y() + y) + 0.5f - fields[PLANES_Y];
    for (size_t i = 0; i < 3; i++) {
        const vfloat *plane = &fields[PLANES_VARYINGS + 3 * i];
        normal[i] = plane[0] + (plane[1] * across + plane[2] * down);
    }
    return v3_normalize_any((v3){normal[0], normal[1], normal[2]});
}

static void write_cell(const tile_state *tile, size_t cell, int x, int y) {
    const camera_view *view = &tile->pass->view;
    const rastra_image *target = tile->pass->input->target;
    const visibility_block nearest = nearest_surface(tile, cell);
    const vfloat distance = view->perspective ? 1 / nearest.depth : -nearest.depth;
    v3 normals = v3_zero();
    if (target->normals && mask_any(vi_nonzero(nearest.id)))
        normals = normals_of(tile, nearest.id, tile->x + x, tile->y + y);

    for (int lane = 0; lane < LANES; lane++) {
        const int across = x + lane % CELL_WIDTH, down = y + lane / CELL_WIDTH;
        if (across >= tile->width || down >= tile->height)
            continue;
        const size_t at = image_index(target, target_x(tile) + across, target_y(tile) + down);
        uint32_t primitive = 0;
        const uint32_t id = (uint32_t)nearest.id[lane];
        const uint32_t object = id ? source_of_id(tile, id, &primitive)->object : 0;
        if (target->depth)
            target->depth[at] = object ? (float)(distance[lane] / view->unit) : 0;
        if (target->normals) {
            const vec3 normal = {normals.x[lane], normals.y[lane], normals.z[lane]};
            vec3_to_floats(object ? normal : (vec3){0, 0, 0}, &target->normals[3 * at]);
        }
        if (target->ids) {
            target->ids[2 * at] = object;
            target->ids[2 * at + 1] = object ? primitive + 1 : 0;
        }
    }
}

void write_data_planes(const tile_state *tile) {
    size_t cell = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->width; x += CELL_WIDTH)
            write_cell(tile, cell++, x, y);
}
