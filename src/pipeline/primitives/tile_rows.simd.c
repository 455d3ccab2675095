/* A meshlet of long thin triangles, as CAD programs export them, fills little of its bounding box. Binning it
 * by that box would send it to many tiles that it never touches. So a meshlet with a large box is binned row
 * by row of tiles, each with the columns that its edges reach there. */
#include "pipeline/primitives/primitives.h"

/* In pixels. It covers snapping, and the rounding here, many times over. */
#define MARGIN 1.0f

typedef struct edge_vector {
    vfloat x[2], y[2]; /* of its ends, in pixels */
    vfloat x_per_y;
} edge_vector;

/* Returns how many vectors there are. Spare lanes repeat a primitive. */
static size_t project_edges(const camera_view *view, const vertex_stage *vertices,
                            const packed_meshlet *meshlet, edge_vector *edges) {
    _Alignas(64) float screen[2][VERTEX_ROOM];
    for (size_t i = 0; i < vertices->count; i += LANES) {
        const vfloat inverse_w = view->perspective ? -1 / v_load(&vertices->eye[2][i]) : v_splat(1);
        for (int axis = 0; axis < 2; axis++) {
            const vfloat subpixels =
                v_load(&vertices->eye[axis][i]) * inverse_w * view->scale[axis] + view->shift[axis];
            const float center = (float)(axis ? view->height : view->width) / 2;
            v_store(&screen[axis][i], subpixels * (1.0f / SUBPIXELS) + center);
        }
    }
    size_t count = 0;
    for (size_t first = 0; first < meshlet->count; first += LANES) {
        const vint corners =
            vi_select(mask_before(first, meshlet->count), vi_load(meshlet->primitives + first),
                      vi_splat((int32_t)meshlet->primitives[0]));
        vfloat x[3], y[3];
        for (int i = 0; i < 3; i++) {
            x[i] = v_gather(screen[0], corner_vertices(corners, i));
            y[i] = v_gather(screen[1], corner_vertices(corners, i));
        }
        for (int a = 0; a < 3; a++) {
            const int b = (a + 1) % 3;
            const vfloat slope = v_clamp((x[b] - x[a]) / (y[b] - y[a]), -1e9f, 1e9f);
            edges[count++] = (edge_vector){{x[a], x[b]}, {y[a], y[b]}, slope};
        }
    }
    return count;
}

/* Within a band of rows, a triangle reaches farthest on one of its edges. An edge does so at its ends, once
 * those have been slid along it into the band. */
static void reach_in_band(const edge_vector *edges, size_t count, float top, float bottom, float *left,
                          float *right) {
    vfloat low = v_splat(INFINITY), high = v_splat(-INFINITY);
    for (const edge_vector *edge = edges; edge < edges + count; edge++) {
        const vmask crosses = v_at_most(v_min(edge->y[0], edge->y[1]), v_splat(bottom)) &
                              v_at_most(v_splat(top), v_max(edge->y[0], edge->y[1]));
        for (int end = 0; end < 2; end++) {
            const vfloat x =
                edge->x[end] + (v_clamp(edge->y[end], top, bottom) - edge->y[end]) * edge->x_per_y;
            low = v_select(crosses, v_min(x, low), low);
            high = v_select(crosses, v_max(x, high), high);
        }
    }
    *left = v_least_lane(low);
    *right = -v_least_lane(-high);
}

bool bin_by_tile_rows(const render_pass *pass, vertex_stage *vertices, binned_meshlet whole,
                      meshlet_bin *bin) {
    const draw_item *item = &pass->items[whole.item];
    edge_vector edges[3 * MESHLET_SIZE / LANES];
    vertices_to_eye(vertices, item, whole.meshlet, pass->input->frame.time);
    const size_t count = project_edges(&pass->view, vertices, whole.meshlet, edges);
    const float margin = MARGIN + item->width;

    for (int top = whole.top, bottom; top <= whole.bottom; top = bottom + 1) {
        bottom = min_int(((top - pass->region.y) | (pass->tile_height - 1)) + pass->region.y, whole.bottom);
        float left, right;
        reach_in_band(edges, count, (float)top - margin, (float)(bottom + 1) + margin, &left, &right);
        left = max_float(left - margin, whole.left);
        right = min_float(right + margin, whole.right);
        if (!(left <= right))
            continue;
        binned_meshlet band = whole;
        band.left = (uint16_t)left;
        band.right = (uint16_t)right;
        band.top = (uint16_t)top;
        band.bottom = (uint16_t)bottom;
        if (!ARRAY_PUSH(&bin->meshlets, band))
            return false;
    }
    return true;
}
