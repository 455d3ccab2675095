/* The space that a clip sweeps, for a camera to be fitted to. It is kept as the vertex that gets farthest,
 * over many instants, in each of 98 directions. */
#include "geometry/rig/rig.h"

enum { FEWEST_INSTANTS = 16, MOST_INSTANTS = 64 };

typedef struct sweeping {
    const rastra_mesh *mesh;
    vec3 directions[SWEEP_POINTS], farthest[SWEEP_POINTS];
    double reach[SWEEP_POINTS];
} sweeping;

/* Towards the points of a 5 x 5 x 5 grid that lie on its surface. */
static void choose_directions(sweeping *work) {
    size_t count = 0;
    for (int i = 0; i < 5 * 5 * 5; i++) {
        const int x = i % 5, y = i / 5 % 5, z = i / 25;
        const vec3 direction = {x - 2, y - 2, z - 2};
        if (vec3_largest(direction) < 2)
            continue;
        work->reach[count] = -INFINITY;
        work->directions[count++] = direction;
    }
}

static void reach_out(void *context, size_t index, size_t worker) {
    (void)worker;
    sweeping *work = context;
    const vec3 direction = work->directions[index];
    for (size_t i = 0; i < work->mesh->submeshes.count; i++) {
        const submesh_instance *instance = &work->mesh->submeshes.items[i];
        if (!instance->moves || instance->part->degenerate)
            continue;
        const double offset = vec3_dot(direction, matrix_column(&instance->to_mesh, 3));
        const double to_beat = work->reach[index] - offset;
        vec3 vertex = {0, 0, 0};
        const double reach = submesh_support(instance->part, matrix_pull_back(&instance->to_mesh, direction),
                                             to_beat, &vertex);
        if (reach > to_beat && isfinite(reach + offset)) {
            work->reach[index] = reach + offset;
            work->farthest[index] = rastra_matrix_apply(&instance->to_mesh, vertex);
        }
    }
}

/* Few keys may well be far apart, and unevenly spaced. So those of the busiest channel are visited too. */
void mesh_measure_sweep(rastra_mesh *mesh, uint32_t clip_number, pool *workers) {
    const clip *playing = &mesh->rig->clips.items[clip_number];
    const channel *busiest = NULL;
    for (size_t i = 0; i < playing->channels.count; i++)
        if (!busiest || playing->channels.items[i].key_count > busiest->key_count)
            busiest = &playing->channels.items[i];
    const size_t keys = busiest ? busiest->key_count : 0;
    const size_t instants = min_size(max_size(keys, FEWEST_INSTANTS), MOST_INSTANTS);

    sweeping work = {.mesh = mesh};
    choose_directions(&work);
    mesh->sweep = mesh->rig->sweep;
    mesh->sweep_count = 0;
    for (size_t i = 0; i <= instants + (keys <= FEWEST_INSTANTS ? keys : 0); i++) {
        const double time = i <= instants || !busiest ? playing->duration * (double)i / (double)instants
                                                      : busiest->times[i - instants - 1];
        mesh_pose(mesh, clip_number, time, workers);
        pool_run(workers, SWEEP_POINTS, reach_out, &work);
    }
    for (size_t i = 0; i < SWEEP_POINTS; i++)
        if (isfinite(work.reach[i]))
            mesh->sweep[mesh->sweep_count++] = work.farthest[i];
}
