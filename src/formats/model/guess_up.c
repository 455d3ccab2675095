/* Which way is up in a file that does not say. */
#include "formats/io/words.h"
#include "formats/model/support.h"

/* Eastings and northings run to hundreds of thousands, and heights do not. */
static bool has_map_coordinates(box3 bounds) {
    const vec3 center = vec3_abs(box3_center(bounds));
    return min_double(center.x, center.y) > 2e4 && center.z < 9e3;
}

void guess_up(rastra_mesh *mesh, const char *extension) {
    const vec3 size = box3_half_size(mesh->bounds);
    const bool is_cloud = !mesh->counts[RASTRA_TRIANGLES] && !mesh->counts[RASTRA_LINES];
    const double flatness = min_double(size.x, size.y) / size.z;
    const bool is_terrain =
        has_map_coordinates(mesh->bounds) ? is_cloud || flatness > 1 : is_cloud && flatness > 3 && size.z > 0;
    const bool is_made = word_number(extension, "stl|3mf|amf|las") >= 0;
    if (vec3_is_zero(mesh->traits.up))
        mesh->traits.up = is_made || (is_terrain && !mesh->rig) ? (vec3){0, 0, 1} : (vec3){0, 1, 0};
}
