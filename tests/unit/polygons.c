/* Triangles that overlap, or that leave the polygon, have more area than it has. */
#include "support.h"

#define TURN 6.283185307179586

typedef vec3 outline(size_t corner, size_t count, uint64_t *seed);

static vec3 polar(double radius, double angle) {
    return (vec3){radius * cos(angle), radius * sin(angle), 0};
}

static vec3 star(size_t corner, size_t count, uint64_t *seed) {
    return polar(0.1 + next_random(seed), TURN * (double)corner / (double)count);
}

/* Out along one bank, and back along the other. */
static vec3 spiral(size_t corner, size_t count, uint64_t *seed) {
    (void)seed;
    const bool back = 2 * corner >= count;
    const double turns = (double)(back ? count - 1 - corner : corner) / sqrt(8.0 * (double)count);
    return polar(1 + turns + (back ? 0 : 0.5), TURN * turns);
}

/* Whole coordinates, so that many corners share a row or a column. */
static vec3 comb(size_t corner, size_t count, uint64_t *seed) {
    if (corner + 2 >= count)
        return (vec3){corner + 2 == count ? (double)count : -1, -1, 0};
    return (vec3){floor((double)corner / 2), (corner + 1) & 2 ? 1 + floor(3 * next_random(seed)) : 0, 0};
}

/* A ring, with a bridge to its hole that is walked both ways. */
static vec3 keyhole(size_t corner, size_t count, uint64_t *seed) {
    (void)seed;
    const size_t half = count / 2;
    const double angle = TURN * (double)(corner % half % (half - 1)) / (double)(half - 1);
    return corner < half ? polar(2, angle) : polar(1, -angle);
}

static void check_polygon(outline *shape, size_t count, uint64_t seed) {
    const char *path = scratch_path("polygon.obj");
    FILE *file = fopen(path, "w");
    vec3 first = {0}, last = {0};
    double twice_area = 0;
    for (size_t i = 0; i < count; i++) {
        const vec3 p = shape(i, count, &seed);
        fprintf(file, "v %.9g %.9g 0\n", p.x, p.y);
        twice_area += vec3_cross(last, p).z;
        first = i ? first : p;
        last = p;
    }
    twice_area = fabs(twice_area + vec3_cross(last, first).z);
    fputc('f', file);
    for (size_t i = 0; i < count; i++)
        fprintf(file, " %zu", count % 4 ? count - i : i + 1);
    fclose(file);
    double area, lean;
    volume_of(keep_mesh(rastra_mesh_load(path, NULL, NULL)), &area, &lean);
    assert_near(2 * area / twice_area, 1, 1e-4);
}

TEST(a_polygon_of_any_shape_and_size_keeps_its_area) {
    static outline *const shapes[] = {star, spiral, comb, keyhole};
    static const size_t counts[] = {40, 62, 66, 200, 3002, 20000};
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++)
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            check_polygon(shapes[shape], counts[i], i);
}

SUITE(polygons, CASE(a_polygon_of_any_shape_and_size_keeps_its_area))
