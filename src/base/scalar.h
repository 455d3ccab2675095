/* Small arithmetic. A clamp turns NaN into its lower bound. */
#ifndef BASE_SCALAR_H
#define BASE_SCALAR_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define PI 3.14159265358979323846

/* Four floats, the unit in which records are gathered. */
typedef struct __attribute__((may_alias)) float4 {
    _Alignas(16) float f[4];
} float4;

static inline int min_int(int a, int b) {
    return a < b ? a : b;
}
static inline int max_int(int a, int b) {
    return a > b ? a : b;
}
static inline int clamp_int(int x, int low, int high) {
    return min_int(max_int(x, low), high);
}
static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}
static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}
static inline float min_float(float a, float b) {
    return a < b ? a : b;
}
static inline float max_float(float a, float b) {
    return a > b ? a : b;
}
static inline double min_double(double a, double b) {
    return a < b ? a : b;
}
static inline double max_double(double a, double b) {
    return a > b ? a : b;
}
static inline double clamp_double(double x, double low, double high) {
    return min_double(max_double(x, low), high);
}
static inline size_t divide_up(size_t count, size_t size) {
    return (count + size - 1) / size;
}

/* From 0..1 to the nearest of 256 steps. */
static inline uint8_t to_byte(double value) {
    return (uint8_t)(clamp_double(value, 0, 1) * 255 + 0.5);
}

static inline uint32_t float_bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_from_bits(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The power of two just above a length. Scaling by it loses no bit. */
static inline double power_of_two_near(double length) {
    int exponent = 0;
    if (length > 0 && isfinite(length))
        frexp(length, &exponent);
    return ldexp(1, clamp_int(exponent, -1000, 1000));
}

static inline uint32_t little_endian(const uint8_t *bytes, size_t size) {
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint32_t)bytes[i] << 8 * i;
    return value;
}

#endif
