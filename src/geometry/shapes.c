/* Shapes, each made of sheets: grids over a function of u and v. */
#include "base/error.h"
#include "base/exact_math.h"
#include "geometry/mesh.h"
#include "geometry/teapot.h"
#include "platform/float_environment.h"

enum { MAX_CELLS = 16384, MAX_SHAPE_QUADS = 50000000 };

typedef struct sheet_point {
    vec3 position, normal;
    double u, v;
} sheet_point;

typedef sheet_point sheet_function(const rastra_shape_desc *desc, size_t sheet, double u, double v);

/* Counter-clockwise from above, starting at the back, so that a texture's middle faces +Z. */
static vec3 around_y(double u) {
    return (vec3){-exact_sin(360 * u), 0, -exact_cos(360 * u)};
}

static sheet_point on_plane(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)desc, (void)sheet;
    return (sheet_point){{2 * u - 1, 0, 1 - 2 * v}, {0, 1, 0}, u, v};
}

static sheet_point on_box(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)desc;
    static const vec3 normals[6] = {{0, 0, 1}, {1, 0, 0}, {0, 0, -1}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}};
    const vec3 normal = normals[sheet], up = sheet < 4 ? (vec3){0, 1, 0} : (vec3){0, 0, -normal.y};
    return (sheet_point){vec3_madd(vec3_madd(normal, vec3_cross(up, normal), 2 * u - 1), up, 2 * v - 1),
                         normal, u, v};
}

static sheet_point on_sphere(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)desc, (void)sheet;
    const vec3 p = vec3_madd((vec3){0, -exact_cos(180 * v), 0}, around_y(u), exact_sin(180 * v));
    return (sheet_point){p, p, u, v};
}

/* A disk at height y that faces up (side 1) or down (side -1). */
static sheet_point on_cap(double y, double side, double u, double v) {
    const vec3 p = vec3_madd((vec3){0, y, 0}, around_y(u), side > 0 ? 1 - v : v);
    return (sheet_point){p, {0, side, 0}, 0.5 + p.x / 2, 0.5 - side * p.z / 2};
}

static sheet_point on_disk(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)desc, (void)sheet;
    return on_cap(0, 1, u, v);
}

static sheet_point on_cylinder(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)desc;
    if (sheet)
        return sheet == 1 ? on_cap(-1, -1, u, v) : on_cap(1, 1, u, v);
    return (sheet_point){vec3_add(around_y(u), (vec3){0, 2 * v - 1, 0}), around_y(u), u, v};
}

static sheet_point on_cone(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)desc;
    if (sheet)
        return on_cap(-1, -1, u, v);
    return (sheet_point){vec3_madd((vec3){0, 2 * v - 1, 0}, around_y(u), 1 - v),
                         vec3_madd((vec3){0, 1, 0}, around_y(u), 2), u, v};
}

static sheet_point on_torus(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)sheet;
    const double tube = desc->thickness > 0 ? desc->thickness : 0.3;
    const vec3 normal = vec3_madd((vec3){0, -exact_sin(360 * v), 0}, around_y(u), -exact_cos(360 * v));
    return (sheet_point){vec3_madd(vec3_scale(around_y(u), 1 - tube), normal, tube), normal, u, v};
}

/* The point of a cubic Bezier curve and its derivative, from the Bernstein polynomials. */
static vec3 on_curve(const vec3 p[4], double t, vec3 *tangent) {
    const double s = 1 - t;
    *tangent =
        vec3_madd(vec3_madd(vec3_scale(vec3_sub(p[1], p[0]), 3 * s * s), vec3_sub(p[2], p[1]), 6 * s * t),
                  vec3_sub(p[3], p[2]), 3 * t * t);
    return vec3_add(vec3_madd(vec3_scale(p[0], s * s * s), p[3], t * t * t),
                    vec3_madd(vec3_scale(p[1], 3 * s * s * t), p[2], 3 * s * t * t));
}

static sheet_point evaluate_patch(const vec3 control[16], double u, double v) {
    vec3 points[4], tangents[4], along_v, unused;
    for (size_t row = 0; row < 4; row++)
        points[row] = on_curve(&control[4 * row], u, &tangents[row]);
    const vec3 position = on_curve(points, v, &along_v), along_u = on_curve(tangents, v, &unused);
    const vec3 normal = vec3_cross(along_u, along_v);
    const bool pinched =
        vec3_length(normal) <= 1e-9 * (vec3_dot(along_u, along_u) + vec3_dot(along_v, along_v));
    return (sheet_point){position, pinched ? (vec3){0, 0, 0} : normal, u, v};
}

/* Where an edge shrinks to a point, the normal is that of a place just inside. */
static double just_inside(double t) {
    return 0.5 + (t - 0.5) * 0.9998;
}

static sheet_point on_patch(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    sheet_point p = evaluate_patch(&desc->control_points[16 * sheet], u, v);
    if (vec3_is_zero(p.normal))
        p.normal = evaluate_patch(&desc->control_points[16 * sheet], just_inside(u), just_inside(v)).normal;
    return p;
}

static sheet_point on_parametric(const rastra_shape_desc *desc, size_t sheet, double u, double v) {
    (void)sheet;
    const rastra_surface_point p = desc->surface(desc->context, u, v);
    if (!vec3_is_zero(p.normal))
        return (sheet_point){p.position, p.normal, u, v};
    const double h = 5e-5, s = just_inside(u), t = just_inside(v);
    const vec3 along_u = vec3_sub(desc->surface(desc->context, s + h, t).position,
                                  desc->surface(desc->context, s - h, t).position);
    const vec3 along_v = vec3_sub(desc->surface(desc->context, s, t + h).position,
                                  desc->surface(desc->context, s, t - h).position);
    return (sheet_point){p.position, vec3_cross(along_u, along_v), u, v};
}

typedef struct recipe {
    sheet_function *function;
    size_t sheets;
    uint32_t slices, stacks;
} recipe;

static bool add_vertex(mesh_source *source, sheet_point p) {
    float normal[3];
    vec3_to_floats(vec3_normalize(p.normal), normal);
    const size_t index = source->positions.count;
    return ARRAY_PUSH(&source->positions, p.position) &&
           source_set_vertex_value(source, ATTRIBUTE_NORMAL, index, normal, 0) &&
           source_set_vertex_value(source, ATTRIBUTE_UV, index, (const float[]){(float)p.u, (float)p.v}, 0);
}

/* At a pole two corners of a cell are one point, and the cell is a triangle. */
static bool add_cell(mesh_source *source, const uint32_t index[4]) {
    source_corner corners[4];
    size_t count = 0;
    for (size_t i = 0; i < 4; i++)
        if (!vec3_is_zero(
                vec3_sub(source->positions.items[index[i]], source->positions.items[index[(i + 1) % 4]])))
            corners[count++] = corner_at(index[i]);
    return source_add_corners(source, corners, count);
}

static bool add_sheet(mesh_source *source, const rastra_shape_desc *desc, const recipe *grid, size_t sheet) {
    const uint32_t first = (uint32_t)source->positions.count, row = grid->slices + 1;
    /* The top and bottom of a box meet the slices of its sides all round. */
    const uint32_t stacks = desc->shape == RASTRA_SHAPE_BOX && sheet >= 4 ? grid->slices : grid->stacks;
    bool ok = true;
    for (uint32_t j = 0; j <= stacks; j++)
        for (uint32_t i = 0; ok && i <= grid->slices; i++)
            ok =
                add_vertex(source, grid->function(desc, sheet, (double)i / grid->slices, (double)j / stacks));
    for (uint32_t j = 0; j < stacks; j++)
        for (uint32_t at = first + j * row; ok && at < first + j * row + grid->slices; at++)
            ok = add_cell(source, (const uint32_t[]){at, at + 1, at + row + 1, at + row});
    return ok;
}

static bool choose_recipe(const rastra_shape_desc *desc, recipe *grid, rastra_error *error) {
    static const recipe recipes[] = {[RASTRA_SHAPE_PLANE] = {on_plane, 1, 1, 1},
                                     [RASTRA_SHAPE_BOX] = {on_box, 6, 1, 1},
                                     [RASTRA_SHAPE_SPHERE] = {on_sphere, 1, 64, 32},
                                     [RASTRA_SHAPE_CYLINDER] = {on_cylinder, 3, 64, 1},
                                     [RASTRA_SHAPE_CONE] = {on_cone, 2, 64, 8},
                                     [RASTRA_SHAPE_DISK] = {on_disk, 1, 64, 1},
                                     [RASTRA_SHAPE_TORUS] = {on_torus, 1, 64, 32},
                                     [RASTRA_SHAPE_BEZIER] = {on_patch, 0, 16, 16},
                                     [RASTRA_SHAPE_PARAMETRIC] = {on_parametric, 1, 64, 64},
                                     [RASTRA_SHAPE_TEAPOT] = {on_patch, TEAPOT_PATCHES, 16, 16}};
    if (desc->shape >= COUNT_OF(recipes))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "there is no shape %u", desc->shape);
    if (desc->shape == RASTRA_SHAPE_BEZIER && !desc->control_points)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "Bezier patches need control points");
    if (desc->shape == RASTRA_SHAPE_PARAMETRIC && !desc->surface)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "a parametric shape needs a surface function");
    if (desc->slices < 0 || desc->stacks < 0 || desc->slices > MAX_CELLS || desc->stacks > MAX_CELLS)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "slices and stacks are 1 to %d", MAX_CELLS);
    *grid = recipes[desc->shape];
    grid->sheets = desc->shape == RASTRA_SHAPE_BEZIER ? desc->patch_count : grid->sheets;
    grid->slices = desc->slices ? (uint32_t)desc->slices : grid->slices;
    grid->stacks = desc->stacks ? (uint32_t)desc->stacks : grid->stacks;
    if ((double)grid->sheets * grid->slices *
            (desc->shape == RASTRA_SHAPE_BOX ? max_double(grid->slices, grid->stacks) : grid->stacks) >
        MAX_SHAPE_QUADS)
        return FAIL(error, RASTRA_ERROR_LIMIT, "a shape has at most %d cells", MAX_SHAPE_QUADS);
    return true;
}

rastra_mesh *rastra_mesh_shape(const rastra_shape_desc *desc, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    recipe grid;
    if (!choose_recipe(desc, &grid, error))
        return NULL;

    rastra_shape_desc whole = *desc;
    vec3 teapot[16 * TEAPOT_PATCHES];
    if (desc->shape == RASTRA_SHAPE_TEAPOT) {
        teapot_control_points(teapot);
        whole.control_points = teapot;
    }

    mesh_source source = {0};
    bool ok = source_start_run(&source, RASTRA_TRIANGLES, 0, SMOOTH_BY_ANGLE);
    for (size_t sheet = 0; ok && sheet < grid.sheets; sheet++)
        ok = add_sheet(&source, &whole, &grid, sheet);
    rastra_mesh *mesh = ok ? mesh_from_source(&source, &(build_options){0}) : NULL;
    source_free(&source);
    return or_out_of_memory(mesh, error);
}
