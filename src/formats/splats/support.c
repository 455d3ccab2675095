#include "base/exact_math.h"
#include "formats/splats/splat_files.h"

splat_cloud *start_splats(const input *in, uint64_t count, size_t degree) {
    if (!within_triangle_limit(in, count) ||
        (degree > MOST_HARMONIC_DEGREE &&
         !loader_warn(in->load, in->name, 0, "harmonics beyond degree %d are left out",
                      MOST_HARMONIC_DEGREE)))
        return NULL;
    splat_cloud *cloud = splats_create((size_t)count, min_size(degree, MOST_HARMONIC_DEGREE));
    return allocated(in->load, cloud) ? cloud : NULL;
}

bool finish_splats(const input *in, rastra_mesh *mesh, splat_cloud *cloud, bool ok, vec3 up) {
    if (!ok || in->failed) {
        splats_free(cloud);
        return false;
    }
    const matrix identity = rastra_matrix_identity();
    const geometry *shape = mesh_add_splats(mesh, cloud, 0, in->load->workers);
    mesh->traits.up = up;
    return allocated(in->load, shape && mesh_add_instance(mesh, shape, &identity));
}

double natural_exp(double x) {
    return isnan(x) ? x : exact_exp2(1.4426950408889634 * clamp_double(x, -200, 200));
}
