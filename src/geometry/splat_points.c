/* The points at the centres of splats. A capture has a haze of faint and distant splats round its body. Their
 * points are strays, which a fitted camera leaves out of account. */
#include "base/error.h"
#include "geometry/splats.h"
#include "platform/float_environment.h"

enum { SAMPLE_SIZE = 2048, FEWEST_FOR_HAZE = 100 };
enum { BODY, HAZE };
#define LEAST_OPACITY_OF_BODY 0.1f

static vec3 center_of(const splat_cloud *cloud, size_t number) {
    const splat_block *block = &cloud->blocks[number / SPLATS_PER_BLOCK];
    const size_t lane = number % SPLATS_PER_BLOCK;
    return (vec3){block->center[0][lane], block->center[1][lane], block->center[2][lane]};
}

static float opacity_of(const splat_cloud *cloud, size_t number) {
    return cloud->blocks[number / SPLATS_PER_BLOCK].opacity[number % SPLATS_PER_BLOCK];
}

static int compare_doubles(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Sorts them. */
static double percentile(double *values, size_t count, size_t percent) {
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count * percent / 100];
}

/* The body is a ball round the median. Its radius takes in most of an object, but not a far background, even
 * one that has many of the splats. It is infinite if there are too few to tell. */
static double find_body(const splat_cloud *cloud, vec3 *middle) {
    double values[3][SAMPLE_SIZE];
    vec3 sample[SAMPLE_SIZE];
    size_t count = 0;
    for (size_t i = 0, tries = min_size(cloud->count, SAMPLE_SIZE); i < tries; i++) {
        const size_t number = range_of_job(cloud->count, tries, i).begin;
        sample[count] = center_of(cloud, number);
        values[0][count] = sample[count].x;
        values[1][count] = sample[count].y;
        values[2][count] = sample[count].z;
        count += opacity_of(cloud, number) >= LEAST_OPACITY_OF_BODY;
    }
    if (count < FEWEST_FOR_HAZE)
        return INFINITY;

    *middle = (vec3){percentile(values[0], count, 50), percentile(values[1], count, 50),
                     percentile(values[2], count, 50)};
    for (size_t i = 0; i < count; i++)
        values[0][i] = vec3_length(vec3_sub(sample[i], *middle));
    return min_double(1.7 * percentile(values[0], count, 90), 5 * percentile(values[0], count, 50));
}

static bool list_points(const splat_cloud *cloud, mesh_source *source) {
    vec3 middle = {0, 0, 0};
    const double radius = find_body(cloud, &middle);
    source->all_in_use = source->attributes[ATTRIBUTE_COLOR].per_vertex = true;
    bool ok = ARRAY_RESERVE(&source->positions, cloud->count) &&
              ARRAY_RESERVE(&source->corners, 3 * cloud->count) &&
              ARRAY_RESERVE(&source->attributes[ATTRIBUTE_COLOR].values, 4 * cloud->count);
    for (uint32_t kind = BODY; ok && kind <= HAZE; kind++) {
        ok = source_start_run(source, RASTRA_POINTS, kind, SMOOTH_NEVER);
        for (size_t i = 0; ok && i < cloud->count; i++) {
            const vec3 center = center_of(cloud, i);
            const bool is_haze = isfinite(radius) && (opacity_of(cloud, i) < LEAST_OPACITY_OF_BODY ||
                                                      vec3_length(vec3_sub(center, middle)) > radius);
            if (opacity_of(cloud, i) < FAINTEST_SPLAT || is_haze != (kind == HAZE))
                continue;
            float color[4] = {0, 0, 0, opacity_of(cloud, i)};
            for (size_t k = 0; k < 3; k++)
                color[k] = (float)clamp_double(
                    cloud->blocks[i / SPLATS_PER_BLOCK].color[k][i % SPLATS_PER_BLOCK], 0, 1);
            const uint32_t vertex = (uint32_t)source->positions.count;
            ok = ARRAY_PUSH(&source->positions, vec3_add(cloud->origin, center)) &&
                 source_add_value(source, ATTRIBUTE_COLOR, color) &&
                 source_add_primitive(source, vertex, vertex, vertex);
        }
    }
    return ok;
}

const geometry *mesh_add_splats(rastra_mesh *mesh, splat_cloud *cloud, size_t slot, pool *workers) {
    rastra_material material = rastra_material_default();
    material.vertex_color = RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE;
    mesh_source source = {0};
    const bool ok = mesh_add_material(mesh, slot, material) && list_points(cloud, &source) &&
                    mesh_add_geometry(mesh, &source, &(build_options){.workers = workers});
    source_free(&source);
    if (!ok) {
        splats_free(cloud);
        return NULL;
    }

    geometry *shape = mesh->geometries.items[mesh->geometries.count - 1];
    const matrix to_stored = matrix_inverse(&shape->to_source),
                 to_source = rastra_matrix_translation(cloud->origin);
    cloud->to_stored = matrix_compose(&to_stored, &to_source);
    shape->splats = cloud;
    for (size_t i = 0; i < shape->parts.count; i++) {
        submesh *part = &shape->parts.items[i];
        part->stray = part->material == HAZE;
        part->material = (uint32_t)slot;
        part->splats = cloud;
    }
    mesh->has_splats = true;
    return shape;
}

static void copy_splat(const rastra_splats_desc *desc, size_t number, splat_cloud *to) {
    const size_t terms = harmonic_terms(to->degree) + 1;
    const float *rotation = desc->rotations ? &desc->rotations[4 * number] : (const float[]){1, 0, 0, 0};
    splat made = {vec3_add(desc->origin, vec3_from_floats(&desc->centers[3 * number])),
                  vec3_from_floats(&desc->scales[3 * number]),
                  {rotation[0], rotation[1], rotation[2], rotation[3]},
                  desc->opacities ? desc->opacities[number] : 1,
                  {0}};
    for (size_t k = 0; k < 3; k++) {
        made.color[k] = desc->colors ? desc->colors[3 * number + k]
                                     : 0.5 + HARMONIC_0 * desc->harmonics[3 * terms * number + k];
        for (size_t term = 1; desc->harmonics && term < terms; term++)
            splats_set_harmonic(to, number, term - 1, k, desc->harmonics[3 * (terms * number + term) + k]);
    }
    splats_set(to, number, &made);
}

rastra_mesh *rastra_mesh_create_splats(const rastra_splats_desc *desc, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!desc->centers || !desc->scales || !desc->colors == !desc->harmonics || desc->degree < 0 ||
        desc->degree > MOST_HARMONIC_DEGREE || desc->count >= MAX_PRIMITIVES) {
        error_set(error, RASTRA_ERROR_ARGUMENT, NULL, 0,
                  "splats need centres, scales, and either colours or harmonics of a degree from 0 to 3");
        return NULL;
    }
    rastra_mesh *mesh = mesh_create_empty();
    splat_cloud *cloud = mesh ? splats_create(desc->count, desc->harmonics ? (size_t)desc->degree : 0) : NULL;
    for (size_t i = 0; cloud && i < desc->count; i++)
        copy_splat(desc, i, cloud);

    const matrix identity = rastra_matrix_identity();
    const geometry *shape = cloud ? mesh_add_splats(mesh, cloud, 0, NULL) : NULL;
    if (shape && mesh_add_instance(mesh, shape, &identity))
        return mesh;
    rastra_mesh_free(mesh);
    return or_out_of_memory(NULL, error);
}
