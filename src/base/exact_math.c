#include "base/exact_math.h"

#include "base/scalar.h"

#define LN2 0.69314718055994530942

/* The Taylor series of cos x (first = 0) or of sin x / x (first = 1), for |x| up to pi / 4. */
static double alternating_series(double x, int first) {
    double sum = 1;
    for (int n = 16 + first; n > 1; n -= 2)
        sum = 1 - sum * (x * x / (n * (n - 1)));
    return sum;
}

/* Reducing in degrees makes the right angles exact. */
static double shifted_sin(double degrees, int quarter_turns) {
    if (!isfinite(degrees))
        return NAN;
    const double reduced = fmod(degrees, 360), quarters = floor(reduced / 90 + 0.5);
    const double x = (reduced - 90 * quarters) * (PI / 180);
    const int quadrant = ((int)quarters + quarter_turns + 4) % 4;
    const double value = quadrant % 2 ? alternating_series(x, 0) : x * alternating_series(x, 1);
    return quadrant < 2 ? value : 0 - value;
}

double exact_sin(double degrees) {
    return shifted_sin(degrees, 0);
}
double exact_cos(double degrees) {
    return shifted_sin(degrees, 1);
}
double exact_tan(double degrees) {
    return exact_sin(degrees) / exact_cos(degrees);
}

/* Each step bisects the angle, by adding the vector's length to x. After four, the series of
 * arctan is short. */
double exact_atan2(double y, double x) {
    if (x < 0)
        return (y < 0 ? -180 : 180) - exact_atan2(y, -x);
    if (y == 0)
        return 0;
    for (int step = 0; step < 4; step++)
        x += sqrt(x * x + y * y);
    const double tangent = y / x;
    double sum = 0;
    for (int n = 15; n > 0; n -= 2)
        sum = 1.0 / n - sum * (tangent * tangent);
    return 16 * tangent * sum * (180 / PI);
}

/* x (1 + x^2 / 3 + x^4 / 5 + ...), for small x. */
static double artanh(double x) {
    double sum = 0;
    for (int n = 21; n > 0; n -= 2)
        sum = sum * (x * x) + 1.0 / n;
    return x * sum;
}

double exact_exp2(double x) {
    x = clamp_double(x, -1100, 1100);
    const double whole = floor(x + 0.5), rest = (x - whole) * LN2;
    double sum = 1;
    for (int n = 13; n > 0; n--)
        sum = 1 + sum * (rest / n);
    return ldexp(sum, (int)whole);
}

double exact_log2(double x) {
    int exponent;
    double mantissa = frexp(x, &exponent);
    if (mantissa < 0.70710678) {
        mantissa *= 2;
        exponent--;
    }
    /* ln m = 2 artanh((m - 1) / (m + 1)), whose series is short for m between 1 / sqrt 2 and sqrt 2. */
    const double t = (mantissa - 1) / (mantissa + 1);
    return exponent + artanh(t) * (2 / LN2);
}

double exact_pow(double base, double exponent) {
    return base > 0 ? exact_exp2(exponent * exact_log2(base)) : 0;
}

double srgb_to_linear(double encoded) {
    return encoded <= 0.04045 ? encoded / 12.92 : exact_pow((encoded + 0.055) / 1.055, 2.4);
}

double linear_to_srgb(double linear) {
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * exact_pow(linear, 1 / 2.4) - 0.055;
}
