#include "geometry/section/cutter.h"

/* Of a mesh's size. A face that lies in a plane, but for rounding, is cut away by this much. */
#define FLUSH 1e-6

typedef enum box_fate { BOX_KEPT, BOX_CROSSED, BOX_LOST } box_fate;

cutter *cutter_create(void) {
    return NEW_ZEROED(cutter, 1);
}

void cutter_empty(cutter *work) {
    arena_free(&work->storage);
    work->storage = (arena){0};
    work->solids_before = 0;
}

void cutter_free(cutter *work) {
    if (!work)
        return;
    arena_free(&work->storage);
    for (size_t i = 0; i < RASTRA_MAX_SECTIONS; i++)
        free(work->segments[i].items);
    free(work->instances.items);
    free(work->kept.items);
    free(work->cut.items);
    free(work->ends.items);
    free(work->partners.items);
    ring_set_free(&work->rings);
    free(work);
}

/* `crossing` gets a bit for each plane that passes through the box. */
static box_fate fate_of_box(vec3 center, vec3 half_size, const plane_set *planes, unsigned *crossing) {
    bool is_lost = false;
    *crossing = 0;
    for (size_t i = 0; i < planes->count; i++) {
        const vec3 slope = vec3_abs(planes->planes[i].normal);
        const double middle = beyond_plane(&planes->planes[i], center);
        const double reach =
            vec3_dot(slope, half_size) + 1e-7 * vec3_dot(slope, vec3_add(half_size, vec3_abs(center)));
        is_lost |= middle > reach;
        *crossing |= (unsigned)(fabs(middle) <= reach) << i;
    }
    return is_lost ? BOX_LOST : *crossing ? BOX_CROSSED : BOX_KEPT;
}

/* `components` is by the meshlet's vertices. */
static bool gather_segments(cutter *work, const packed_meshlet *meshlet, const matrix *to_mesh,
                            const cutting_plane *plane, size_t plane_number, const uint32_t *components,
                            const uint32_t *solid_of_component) {
    double beyond[MESHLET_VERTICES];
    for (uint32_t i = 0; i < meshlet->vertex_count; i++)
        beyond[i] = beyond_plane(plane, meshlet_position(meshlet, i));
    const bool is_mirrored = matrix_determinant(to_mesh) < 0;

    for (uint32_t i = 0; i < meshlet->count; i++) {
        const uint32_t word = meshlet->primitives[i];
        cut_segment found = {.solid = solid_of_component[components[primitive_corner(word, 0)]]};
        for (int k = 0; found.solid != NO_SOLID && k < 3; k++) {
            const uint32_t a = primitive_corner(word, k), b = primitive_corner(word, (k + 1) % 3);
            const bool leaves = beyond[a] <= 0;
            if (leaves == (beyond[b] <= 0))
                continue;
            const uint32_t kept = leaves ? a : b, lost = leaves ? b : a;
            const vec3 start = meshlet_position(meshlet, kept),
                       step = vec3_sub(meshlet_position(meshlet, lost), start);
            found.ends[leaves != is_mirrored] = rastra_matrix_apply(
                to_mesh, vec3_madd(start, step, beyond[kept] / (beyond[kept] - beyond[lost])));
        }
        const vec3 span = vec3_sub(found.ends[0], found.ends[1]);
        if (!vec3_is_zero(span) && vec3_is_finite(span) && !ARRAY_PUSH(&work->segments[plane_number], found))
            return false;
    }
    return true;
}

static bool cut_instance(cutter *work, const submesh_instance *instance, const instance_solids *solids,
                         const plane_set *in_mesh) {
    const submesh *part = instance->part;
    const plane_set planes = planes_before(&instance->to_mesh, in_mesh);
    unsigned crossing;
    const box_fate whole =
        fate_of_box(box3_center(part->bounds), box3_half_size(part->bounds), &planes, &crossing);
    if (instance->is_hidden || !crossing)
        return whole == BOX_LOST || ARRAY_PUSH(&work->instances, *instance);

    start_submesh(work, submesh_components(part));
    size_t first_vertex = 0;
    for (size_t i = 0; i < part->meshlet_count; first_vertex += part->meshlets[i++].vertex_count) {
        const listed_meshlet each = {part->meshlets[i],
                                     {part->center[0][i], part->center[1][i], part->center[2][i]},
                                     {part->half_size[0][i], part->half_size[1][i], part->half_size[2][i]}};
        const box_fate fate =
            fate_of_box(vec3_from_floats(each.center), vec3_from_floats(each.half_size), &planes, &crossing);
        if (fate == BOX_KEPT ? !ARRAY_PUSH(&work->kept, each)
                             : fate == BOX_CROSSED && !clip_meshlet(work, &each.meshlet, part->kind, &planes))
            return false;

        /* A cap is made whole, and then clipped by the other planes. */
        for (size_t k = 0; solids->component_of_vertex && k < planes.count; k++)
            if (crossing >> k & 1 &&
                !gather_segments(work, &each.meshlet, &instance->to_mesh, &planes.planes[k], k,
                                 solids->component_of_vertex + first_vertex, solids->solid_of_component))
                return false;
    }
    return finish_submesh(work, instance);
}

static bool cut_instances(cutter *work, const rastra_mesh *mesh, const plane_set *planes) {
    const solid_map *solids = solids_of(mesh);
    bool ok = solids;
    for (size_t i = 0; i < planes->count; i++)
        work->segments[i].count = 0;
    for (size_t i = 0; ok && i < mesh->submeshes.count; i++)
        ok = cut_instance(work, &mesh->submeshes.items[i], &solids->instances[i], planes);
    for (size_t i = 0; ok && i < planes->count; i++)
        ok = add_caps(work, mesh, solids, planes, i);
    work->solids_before += ok ? solids->solid_count : 0;
    return ok;
}

const rastra_mesh *cut_mesh(cutter *work, const rastra_mesh *mesh, const matrix *to_world,
                            const plane_set *planes) {
    const box3 bounds = box3_union(mesh->bounds, mesh->stray_bounds);
    if (box3_is_empty(mesh->bounds))
        return mesh;
    plane_set in_mesh = planes_before(to_world, planes);
    for (size_t i = 0; i < planes->count; i++)
        in_mesh.planes[i].offset -=
            FLUSH * vec3_length(in_mesh.planes[i].normal) * vec3_largest(box3_half_size(mesh->bounds));
    unsigned crossing;
    const box_fate fate = fate_of_box(box3_center(bounds), box3_half_size(bounds), &in_mesh, &crossing);
    if (fate == BOX_KEPT)
        return mesh;

    work->instances.count = 0;
    work->primitive_count = mesh_primitive_count(mesh);
    if (fate == BOX_CROSSED && !cut_instances(work, mesh, &in_mesh))
        return NULL;
    rastra_mesh *left = arena_allocate(&work->storage, sizeof *left);
    submesh_instance *instances =
        arena_allocate(&work->storage, (work->instances.count + 1) * sizeof *instances);
    if (!left || !instances)
        return NULL;

    for (size_t i = 0; i < work->instances.count; i++)
        instances[i] = work->instances.items[i];
    left->submeshes.items = instances;
    left->submeshes.count = work->instances.count;
    left->instance_count = mesh->instance_count;
    left->counts[RASTRA_TRIANGLES] = work->primitive_count;
    left->bounds = mesh->bounds;
    left->stray_bounds = mesh->stray_bounds;
    left->has_splats = mesh->has_splats;
    left->traits = mesh->traits;
    return left;
}
