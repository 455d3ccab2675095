/* The filters, which make attributes smaller before they are compressed. */
#include "base/vec3.h"
#include "formats/gltf/meshopt.h"

/* Signed, of one byte or two. */
static int component_at(const uint8_t *element, size_t size, size_t i) {
    return size == 1 ? (int8_t)element[i] : (int16_t)(element[2 * i] | element[2 * i + 1] << 8);
}

static void put_normalized(uint8_t *element, size_t size, size_t i, double value) {
    const uint32_t whole = (uint32_t)(int32_t)round(clamp_double(value, -1, 1) * (size == 1 ? 127 : 32767));
    for (size_t k = 0; k < size; k++)
        element[size * i + k] = (uint8_t)(whole >> 8 * k);
}

/* A point of the octahedron |x| + |y| + |z| = 1, whose lower half is folded out. The third value stands
 * for 1. */
static void unfold_octahedron(uint8_t *element, size_t size) {
    const double one = max_int(component_at(element, size, 2), 1);
    const double x = component_at(element, size, 0) / one, y = component_at(element, size, 1) / one;
    const double z = 1 - fabs(x) - fabs(y), fold = min_double(z, 0);
    const vec3 unit = vec3_normalize((vec3){x - copysign(fold, x), y - copysign(fold, y), z});
    put_normalized(element, size, 0, unit.x);
    put_normalized(element, size, 1, unit.y);
    put_normalized(element, size, 2, unit.z);
}

/* The three smallest components, times sqrt 2. The fourth value stands for 1, but for its two lowest bits,
 * which are the place of the largest. */
static void complete_quaternion(uint8_t *element) {
    const int last = component_at(element, 2, 3);
    const size_t largest = (size_t)(last & 3);
    double smallest[3], rest = 1;
    for (size_t i = 0; i < 3; i++) {
        smallest[i] = component_at(element, 2, i) / (sqrt(2) * (last | 3));
        rest -= smallest[i] * smallest[i];
    }
    for (size_t i = 0; i < 3; i++)
        put_normalized(element, 2, (largest + 1 + i) % 4, smallest[i]);
    put_normalized(element, 2, largest, sqrt(max_double(rest, 0)));
}

/* A signed mantissa of three bytes, and a signed exponent. */
static void expand_float(uint8_t *word) {
    const int mantissa = word[0] + 256 * word[1] + 65536 * component_at(word, 1, 2);
    const float value = (float)clamp_double(ldexp(mantissa, component_at(word, 1, 3)), -3e38, 3e38);
    memcpy(word, &value, sizeof value);
}

/* Luma and two chromas (YCoCg). The highest bit that is set in the alpha tells how many bits all of them
 * have. */
static void restore_color(uint8_t *element, size_t size) {
    const int luma = (int)little_endian(element, size), marked = (int)little_endian(element + 3 * size, size);
    const int orange = component_at(element, size, 1), green = component_at(element, size, 2);
    int one = 1;
    while (one < marked)
        one = 2 * one + 1;

    const int alpha = marked & one >> 1;
    const int values[4] = {luma + orange - green, luma + green, luma - orange - green, 2 * alpha + alpha % 2};
    for (size_t i = 0; i < 4; i++) {
        const uint32_t whole =
            (uint32_t)round(clamp_double((double)values[i] / one, 0, 1) * (size == 1 ? 255 : 65535));
        memcpy(element + size * i, &whole, size);
    }
}

void meshopt_unfilter(const meshopt_layout *layout, uint8_t *elements) {
    const size_t step = layout->filter == FILTER_EXPONENTIAL ? sizeof(float) : layout->stride;
    for (size_t at = 0; layout->filter && at < layout->count * layout->stride; at += step) {
        if (layout->filter == FILTER_OCTAHEDRAL)
            unfold_octahedron(elements + at, step / 4);
        else if (layout->filter == FILTER_QUATERNION)
            complete_quaternion(elements + at);
        else if (layout->filter == FILTER_COLOR)
            restore_color(elements + at, step / 4);
        else
            expand_float(elements + at);
    }
}
