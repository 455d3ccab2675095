/* Functions that give the same bits on every machine, which libm's do not. They use only the operations that
 * IEEE 754 defines exactly, and are good to about 1e-15. Angles are in degrees. */
#ifndef BASE_EXACT_MATH_H
#define BASE_EXACT_MATH_H

double exact_sin(double degrees);
double exact_cos(double degrees);
double exact_tan(double degrees);
double exact_atan2(double y, double x);
double exact_exp2(double x);
double exact_log2(double x);
/* 0 for a base that is not above 0. */
double exact_pow(double base, double exponent);

double srgb_to_linear(double encoded);
double linear_to_srgb(double linear);

#endif
