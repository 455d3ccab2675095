/* The boxes of meshlets and submeshes, and how far their vertices reach. */
#include "geometry/geometry.h"

/* A mesh near the origin is not moved, so that meshes which share an edge still share it exactly. */
matrix storage_for(box3 bounds) {
    const double size = vec3_largest(box3_half_size(bounds)), scale = power_of_two_near(size);
    const vec3 center = box3_center(bounds);
    const vec3 origin = vec3_largest(center) > 8 * size ? center : (vec3){0, 0, 0};
    return matrix_from_rows((vec3){scale, 0, 0}, (vec3){0, scale, 0}, (vec3){0, 0, scale}, origin);
}

void geometry_link_part(const geometry *shape, submesh *part, size_t first_meshlet) {
    part->meshlets = shape->meshlets + first_meshlet;
    for (size_t axis = 0; axis < 3; axis++) {
        part->center[axis] = shape->boxes + axis * geometry_box_stride(shape) + first_meshlet;
        part->half_size[axis] = shape->boxes + (3 + axis) * geometry_box_stride(shape) + first_meshlet;
    }
}

void geometry_set_box(geometry *shape, size_t meshlet, size_t axis, float low, float high) {
    const float center = (low + high) / 2;
    shape->boxes[axis * geometry_box_stride(shape) + meshlet] = center;
    shape->boxes[(3 + axis) * geometry_box_stride(shape) + meshlet] =
        max_float(high - center, center - low) * 1.000001f;
}

/* Each meshlet is taken as a patch, whose area is that of the largest side of its box. */
double submesh_spacing(const submesh *part) {
    double sum = 0;
    for (size_t i = 0; i < part->meshlet_count; i++) {
        const double x = part->half_size[0][i], y = part->half_size[1][i], z = part->half_size[2][i];
        sum += 2 * sqrt(vec3_largest((vec3){x * y, y * z, z * x}) / part->meshlets[i].vertex_count);
    }
    return sum / (double)part->meshlet_count;
}

void submesh_fit_bounds(submesh *part) {
    part->bounds = box3_empty();
    for (size_t i = 0; i < part->meshlet_count; i++) {
        const vec3 center = {part->center[0][i], part->center[1][i], part->center[2][i]};
        const vec3 half_size = {part->half_size[0][i], part->half_size[1][i], part->half_size[2][i]};
        part->bounds =
            box3_union(part->bounds, (box3){vec3_sub(center, half_size), vec3_add(center, half_size)});
    }
}

double submesh_support(const submesh *part, vec3 direction, double best, vec3 *farthest) {
    if (vec3_dot(direction, box3_center(part->bounds)) +
            vec3_dot(vec3_abs(direction), box3_half_size(part->bounds)) <
        best)
        return best;
    for (size_t i = 0; i < part->meshlet_count; i++) {
        const vec3 center = {part->center[0][i], part->center[1][i], part->center[2][i]};
        const vec3 half_size = {part->half_size[0][i], part->half_size[1][i], part->half_size[2][i]};
        if (vec3_dot(direction, center) + vec3_dot(vec3_abs(direction), half_size) < best)
            continue;
        const packed_meshlet *meshlet = &part->meshlets[i];
        const float *x = meshlet_component(meshlet, 0);
        const float *y = meshlet_component(meshlet, 1);
        const float *z = meshlet_component(meshlet, 2);
        for (size_t v = 0; v < meshlet->vertex_count; v++) {
            const vec3 vertex = {x[v], y[v], z[v]};
            if (farthest && vec3_dot(direction, vertex) > best)
                *farthest = vertex;
            best = max_double(vec3_dot(direction, vertex), best);
        }
    }
    return best;
}
