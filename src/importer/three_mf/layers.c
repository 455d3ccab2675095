/* A texture whose tile style is "none" ends at its edge, where the layer under it shows. Triangles are cut
 * there. */
#include "importer/three_mf/package.h"

enum { MOST_CORNERS = 3 + 4 };

typedef struct painted_corner {
    vec3 position;
    paint look;
} painted_corner;

typedef struct painted_polygon {
    painted_corner corners[MOST_CORNERS + 1];
    size_t count;
} painted_polygon;

static const texture_part *ending_layer(const package *from, const paint *corner) {
    const texture_part *texture =
        corner->texture && corner->color ? &from->textures.items[corner->texture - 1] : NULL;
    return texture && (texture->ends[0] || texture->ends[1]) ? texture : NULL;
}

static bool add_fan(resource *to, const painted_polygon *polygon, bool is_textured) {
    for (size_t i = 2; i < polygon->count; i++) {
        const uint32_t first = (uint32_t)to->vertices.count;
        if (!ARRAY_PUSH(&to->triangles, (triangle){{first, first + 1, first + 2}}))
            return false;
        for (size_t k = 0; k < 3; k++) {
            painted_corner corner = polygon->corners[k ? i + k - 2 : 0];
            corner.look.texture = is_textured ? corner.look.texture : 0;
            if (!ARRAY_PUSH(&to->vertices, corner.position) || !ARRAY_PUSH(&to->corner_paints, corner.look))
                return false;
        }
    }
    return true;
}

static void add_corner(painted_polygon *to, painted_corner corner) {
    to->corners[to->count] = corner;
    to->count += to->count < MOST_CORNERS;
}

/* The four borders are u = 0, u = 1, v = 0 and v = 1. */
static float beyond_border(const painted_corner *corner, int border) {
    return border % 2 ? corner->look.uv[border / 2] - 1 : -corner->look.uv[border / 2];
}

static void split_at_border(painted_polygon *inside, int border, painted_polygon *outside) {
    const painted_polygon whole = *inside;
    inside->count = outside->count = 0;
    for (size_t i = 0; i < whole.count; i++) {
        const painted_corner *a = &whole.corners[i], *b = &whole.corners[(i + 1) % whole.count];
        const float from = beyond_border(a, border), to = beyond_border(b, border);
        add_corner(from > 0 ? outside : inside, *a);
        if ((from > 0) == (to > 0))
            continue;

        const float t = from / (from - to);
        painted_corner crossing = {vec3_madd(a->position, vec3_sub(b->position, a->position), t), a->look};
        for (int axis = 0; axis < 2; axis++)
            crossing.look.uv[axis] += t * (b->look.uv[axis] - a->look.uv[axis]);
        add_corner(inside, crossing);
        add_corner(outside, crossing);
    }
}

static bool add_trimmed(const package *from, const resource *object, size_t number, resource *to) {
    painted_polygon inside = {.count = 3}, outside;
    for (size_t k = 0; k < 3; k++)
        inside.corners[k] =
            (painted_corner){object->vertices.items[object->triangles.items[number].vertex[k]],
                             object->corner_paints.items[3 * number + k]};

    const texture_part *layer = ending_layer(from, &inside.corners[0].look);
    for (int border = 0; layer && border < 4; border++) {
        if (!layer->ends[border / 2])
            continue;
        split_at_border(&inside, border, &outside);
        if (!add_fan(to, &outside, false))
            return false;
    }
    return add_fan(to, &inside, true);
}

bool trim_layers(const package *from, const resource *object, resource *trimmed) {
    bool any = false, ok = true;
    for (size_t i = 0; i < object->corner_paints.count; i += 3)
        any |= ending_layer(from, &object->corner_paints.items[i]) != NULL;
    for (size_t i = 0; ok && any && i < object->corner_paints.count / 3; i++)
        ok = add_trimmed(from, object, i, trimmed);
    return ok;
}
