/* Blends the splats of one tile, from near to far. Every pixel decides for itself when it is finished, so the
 * cells that are passed over change no bit. */
#include "image/image.h"
#include "pipeline/splats/kernels.h"
#include "pipeline/tile.h"

enum {
    COLUMNS = SPLAT_TILE_SIZE / CELL_WIDTH,
    ROWS = SPLAT_TILE_SIZE / CELL_HEIGHT,
    CELLS = COLUMNS * ROWS,
    LOOK_AHEAD = 12
};
#define MOST_ALPHA 0.99f
/* What lies behind can then move a colour by half a step at most. */
#define FINISHED (1.0f / 512)

typedef struct splat_cell {
    v3 color;
    vfloat clearness; /* the share of light that still gets through */
} splat_cell;

/* Only for a frame with meshes or data planes. */
typedef struct cell_extras {
    vfloat layer_distance; /* infinite once the layer is blended in */
    vint layer;            /* its packed colour */
    vfloat median;         /* the distance at which the splats take half of the light */
    vint median_slot;      /* that splat's, plus one */
} cell_extras;

typedef struct splat_tile {
    const splat_pass *pass;
    rastra_rect area;
    splat_cell *cells;
    cell_extras *extras;
    uint32_t open[ROWS]; /* a bit for each cell that may have a pixel which is not finished */
} splat_tile;

/* For powers from -8 to 0, within two parts in ten thousand. */
INLINE vfloat quick_exp2(vfloat power) {
    const vfloat shifted = power + 0x1.8p23f, f = power - (shifted - 0x1.8p23f);
    return (vfloat)((vint)(0.99992807f + f * (0.69326099f + f * (0.24261112f + f * 0.05517165f))) +
                    vi_shift_left((vint)shifted, 23));
}

INLINE vfloat channel_of(vint packed, int channel) {
    return v_from_int(vi_shift_right_unsigned(packed, 8 * channel) & 255) * (1.0f / 255);
}

INLINE void blend_packed(splat_cell *cell, vint packed) {
    const vfloat weight = cell->clearness * channel_of(packed, 3);
    cell->color = v3_madd(cell->color,
                          (v3){channel_of(packed, 0), channel_of(packed, 1), channel_of(packed, 2)}, weight);
    cell->clearness -= weight;
}

INLINE void blend_layer(splat_cell *cell, cell_extras *extras, vmask lanes) {
    blend_packed(cell, vi_select(lanes, extras->layer, vi_splat(0)));
    extras->layer_distance = v_select(lanes, v_splat(INFINITY), extras->layer_distance);
}

INLINE void blend_cell(splat_tile *tile, int number, const screen_splat *shape, uint32_t slot, vfloat power,
                       bool has_extras) {
    splat_cell *cell = &tile->cells[number];
    cell_extras *extras = &tile->extras[number];
    const vmask covered = v_at_most(v_splat(FAINTEST_POWER), power);
    if (has_extras) {
        const vmask is_behind = covered & v_less(extras->layer_distance, v_splat(shape->distance));
        if (mask_any(is_behind))
            blend_layer(cell, extras, is_behind);
    }

    const vfloat before = cell->clearness,
                 alpha = v_min(quick_exp2(v_at_least(power, -9)), v_splat(MOST_ALPHA));
    const vfloat weight = v_or_zero(covered & v_less(v_splat(FINISHED), before), before * alpha);
    cell->color = v3_madd(cell->color, v3_splat(shape->color), weight);
    cell->clearness = before - weight;
    if (has_extras) {
        const vmask passes_half = v_less(v_splat(0.5f), before) & v_at_most(before - weight, v_splat(0.5f));
        extras->median = v_select(passes_half, v_splat(shape->distance), extras->median);
        extras->median_slot = vi_select(passes_half, vi_splat((int32_t)slot + 1), extras->median_slot);
    }
}

/* The first and the last cell along an axis that has a pixel's centre between those places. */
INLINE int first_cell(float from_corner, int cell_size) {
    return (int)min_float(max_float(from_corner + 0.499f, 0), SPLAT_TILE_SIZE) / cell_size;
}
INLINE int end_cell(float from_corner, int cell_size) {
    return ((int)min_float(max_float(from_corner + 0.501f, 0), SPLAT_TILE_SIZE) + cell_size - 1) / cell_size;
}

/* Row by row, through the parallelogram that holds the ellipse. Returns how many rows that is. */
INLINE int blend_splat(splat_tile *tile, uint32_t slot, bool has_extras) {
    const screen_splat shape = tile->pass->splats.items[slot];
    const float x = shape.x - (float)tile->area.x, y = shape.y - (float)tile->area.y;
    const int top = first_cell(y - shape.reach_y, CELL_HEIGHT),
              bottom = end_cell(y + shape.reach_y, CELL_HEIGHT);
    const uint32_t box =
        (1u << end_cell(x + shape.reach_x, CELL_WIDTH)) - (1u << first_cell(x - shape.reach_x, CELL_WIDTH));
    const float half_width = 1.001f * shape.reach_y * shape.down / shape.across +
                             fabsf(shape.shear) * (CELL_HEIGHT / 2.0f - 0.49f) + 0.01f;
    const bool is_slanted = half_width + CELL_WIDTH < shape.reach_x;
    const vfloat centers_x = v_from_int(lane_x() + tile->area.x) + 0.5f,
                 centers_y = v_from_int(lane_y() + tile->area.y) + 0.5f;

    for (int row = top; row < bottom; row++) {
        uint32_t columns = box & tile->open[row];
        if (is_slanted) {
            const float middle = x + shape.shear * (((float)row + 0.5f) * CELL_HEIGHT - y);
            columns &= (1u << end_cell(middle + half_width, CELL_WIDTH)) -
                       (1u << first_cell(middle - half_width, CELL_WIDTH));
        }
        const vfloat dy = centers_y + (float)(row * CELL_HEIGHT) - shape.y, down = shape.down * dy;
        const vfloat peak = shape.log_opacity - down * down, ridge = shape.x + shape.shear * dy;
        for (; columns; columns &= columns - 1) {
            const int column = __builtin_ctz(columns);
            const vfloat across = shape.across * (centers_x + (float)(column * CELL_WIDTH) - ridge);
            blend_cell(tile, row * COLUMNS + column, &shape, slot, peak - across * across, has_extras);
        }
    }
    return bottom - top;
}

/* False if none is left. */
static bool close_finished_cells(splat_tile *tile) {
    uint32_t any = 0;
    for (int row = 0; row < ROWS; row++) {
        for (uint32_t left = tile->open[row]; left; left &= left - 1) {
            const int column = __builtin_ctz(left);
            tile->open[row] &= ~(
                (uint32_t)!mask_any(v_less(v_splat(FINISHED), tile->cells[row * COLUMNS + column].clearness))
                << column);
        }
        any |= tile->open[row];
    }
    return any;
}

INLINE void blend_list(splat_tile *tile, const splat_list *order, bool has_extras) {
    int rows = 0;
    for (size_t i = 0; i < order->count; i++) {
        const screen_splat *later =
            &tile->pass->splats.items[(uint32_t)order->items[min_size(i + LOOK_AHEAD, order->count - 1)]];
        __builtin_prefetch(later);
        __builtin_prefetch(&later->distance);
        rows += blend_splat(tile, (uint32_t)order->items[i], has_extras) + 1;
        if (rows < 4 * CELLS)
            continue;
        rows = 0;
        if (!close_finished_cells(tile))
            return;
    }
}

static size_t place_in_target(const splat_pass *pass, int x, int y) {
    const pipeline_frame *input = pass->input;
    return image_index(input->target, x - input->frame.region.x + input->target_x,
                       y - input->frame.region.y + input->target_y);
}

static uint8_t *pixel_at(const splat_pass *pass, int x, int y) {
    const pipeline_frame *input = pass->input;
    return image_pixel(input->target, x - input->frame.region.x + input->target_x,
                       y - input->frame.region.y + input->target_y);
}

/* The edge of a mesh covers a part of pixels whose centres it misses, and those take a neighbour's distance.
 */
static float distance_of_layer(const splat_pass *pass, int x, int y) {
    static const int steps[9][2] = {{0, 0},   {-1, 0}, {1, 0},  {0, -1}, {0, 1},
                                    {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const rastra_rect area = pass->depth_area;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        const int column = clamp_int(x + steps[i][0] - area.x, 0, area.width - 1),
                  row = clamp_int(y + steps[i][1] - area.y, 0, area.height - 1);
        const float distance = pass->layer_depths.items[(size_t)row * (size_t)area.width + (size_t)column];
        if (distance != 0)
            return (float)(distance * pass->view.unit);
    }
    return 3e38f;
}

/* What the target held is opaque wherever its depth is kept. */
static void load_extras(splat_tile *tile) {
    const splat_pass *pass = tile->pass;
    const float *kept =
        pass->input->frame.kept_planes & RASTRA_PLANE_DEPTH ? pass->input->target->depth : NULL;
    for (int i = 0; i < CELLS; i++)
        tile->extras[i] = (cell_extras){.layer_distance = v_splat(INFINITY)};
    for (int y = 0; (pass->has_layer || kept) && y < tile->area.height; y++)
        for (int x = 0; x < tile->area.width; x++) {
            const size_t place = place_in_target(pass, tile->area.x + x, tile->area.y + y);
            uint32_t color = pass->has_layer ? pass->layer_pixels.items[place] : 0, under;
            float distance =
                color >> 24 ? distance_of_layer(pass, tile->area.x + x, tile->area.y + y) : INFINITY;
            if (kept && kept[place] != 0) {
                memcpy(&under, pixel_at(pass, tile->area.x + x, tile->area.y + y), sizeof under);
                blend_pixel((uint8_t *)&under, (const uint8_t *)&color);
                color = under;
                distance = (float)(kept[place] * pass->view.unit);
            }
            cell_extras *extras = &tile->extras[y / CELL_HEIGHT * COLUMNS + x / CELL_WIDTH];
            extras->layer[y % CELL_HEIGHT * CELL_WIDTH + x % CELL_WIDTH] = (int32_t)color;
            extras->layer_distance[y % CELL_HEIGHT * CELL_WIDTH + x % CELL_WIDTH] = distance;
        }
}

static void write_data(const splat_pass *pass, int x, int y, float distance, uint32_t slot) {
    const rastra_image *target = pass->input->target;
    const size_t place = place_in_target(pass, x, y), number = pass->extents.items[slot].number;
    const splat_item *item = item_of_block(pass, number / SPLATS_PER_BLOCK);
    const double depth = distance / pass->view.unit;
    if (target->depth)
        target->depth[place] = (float)depth;
    if (target->ids)
        memcpy(
            &target->ids[2 * place],
            (const uint32_t[]){item->object, (uint32_t)(number - item->first_block * SPLATS_PER_BLOCK + 1)},
            8);
    if (target->objects)
        target->objects[place] = item->draw;
    if (target->positions)
        vec3_to_floats(rastra_matrix_apply(&pass->eye_to_world, point_at(&pass->view, x, y, distance)),
                       &target->positions[3 * place]);
    if (target->normals)
        memset(&target->normals[3 * place], 0, 3 * sizeof(float));
    if (target->barycentrics)
        memset(&target->barycentrics[3 * place], 0, 3 * sizeof(float));
}

/* A constant size makes the usual case one move. */
INLINE void copy_cell_row(void *to, const void *from, size_t pixels) {
    if (pixels == CELL_WIDTH)
        memcpy(to, from, CELL_WIDTH * sizeof(uint32_t));
    else
        memcpy(to, from, pixels * sizeof(uint32_t));
}

/* Over what the target has, which may be transparent. */
static void write_cell(const splat_tile *tile, splat_cell cell, int x, int y) {
    const size_t width = (size_t)min_int(CELL_WIDTH, tile->area.width - x);
    const int height = min_int(CELL_HEIGHT, tile->area.height - y);
    const vmask is_untouched = v_equal(cell.clearness, v_splat(1));
    uint32_t pixels[CELL_HEIGHT][CELL_WIDTH] = {{0}};
    for (int row = 0; row < height; row++)
        copy_cell_row(pixels[row], pixel_at(tile->pass, tile->area.x + x, tile->area.y + y + row), width);

    const vint old = vi_load(pixels);
    blend_packed(&cell, old);
    const vfloat alpha = 1 - cell.clearness;
    const vint color = v3_pack_opaque(v3_scale(cell.color, 1 / v_at_least(alpha, 1e-6f))) & 0xffffff;
    vi_store(pixels, vi_select(is_untouched, old, color | vi_shift_left(vi_round(alpha * 255), 24)));
    for (int row = 0; row < height; row++)
        copy_cell_row(pixel_at(tile->pass, tile->area.x + x, tile->area.y + y + row), pixels[row], width);
}

static void write_tile(splat_tile *tile, bool has_extras) {
    for (int y = 0; y < tile->area.height; y += CELL_HEIGHT)
        for (int x = 0; x < tile->area.width; x += CELL_WIDTH) {
            const int number = y / CELL_HEIGHT * COLUMNS + x / CELL_WIDTH;
            cell_extras *extras = &tile->extras[number];
            if (has_extras)
                blend_layer(&tile->cells[number], extras, v_less(extras->layer_distance, v_splat(INFINITY)));
            if (!mask_all(v_equal(tile->cells[number].clearness, v_splat(1))))
                write_cell(tile, tile->cells[number], x, y);
            for (int lane = 0; has_extras && lane < LANES; lane++) {
                const int column = x + lane % CELL_WIDTH, row = y + lane / CELL_WIDTH;
                if (extras->median_slot[lane] && column < tile->area.width && row < tile->area.height)
                    write_data(tile->pass, tile->area.x + column, tile->area.y + row, extras->median[lane],
                               (uint32_t)extras->median_slot[lane] - 1);
            }
        }
}

bool blend_splats(const splat_pass *pass, splat_scratch *scratch, rastra_rect area) {
    if (!RESERVE_VECTORS(&scratch->cells, CELLS * (sizeof(splat_cell) + sizeof(cell_extras))))
        return false;
    splat_tile tile = {.pass = pass, .area = area, .cells = (splat_cell *)scratch->cells.items};
    tile.extras = (cell_extras *)(tile.cells + CELLS);
    for (int i = 0; i < CELLS; i++)
        tile.cells[i] = (splat_cell){v3_zero(), v_splat(1)};
    for (int row = 0; row * CELL_HEIGHT < area.height; row++)
        tile.open[row] = (1u << (area.width + CELL_WIDTH - 1) / CELL_WIDTH) - 1;

    const bool has_extras = pass->has_layer || has_data_planes(pass->input->target);
    if (has_extras) {
        load_extras(&tile);
        blend_list(&tile, &scratch->order, true);
    } else {
        blend_list(&tile, &scratch->order, false);
    }
    write_tile(&tile, has_extras);
    return true;
}
