/* One pair of images that `diff` compares, and the page that shows those which fail. */
#ifndef CLI_COMPARISON_H
#define CLI_COMPARISON_H

#include "cli/text.h"

typedef enum verdict { SAME, DIFFERENT, OTHER_SIZE, ONLY_EXPECTED, ONLY_ACTUAL, UNREADABLE } verdict;
typedef enum picture { EXPECTED, ACTUAL, HEAT_MAP, PICTURES } picture;

typedef struct comparison {
    const char *name;
    verdict result;
    rastra_image *images[PICTURES]; /* NULL where there is none */
    rastra_difference difference;
    double percent, worst;
    char summary[1200];
} comparison;

/* report.c. Its text is gathered in memory. */
void report_add(text_buffer *to, const comparison *pair);
/* Says why it fails. */
bool report_save(text_buffer *page, const char *name, size_t passed, size_t failed);

/* A NumPy array or a PNG of 16 bits, which are compared by their values. */
typedef struct value_array {
    int width, height;
    size_t channels;
    double step;    /* what one level of an 8-bit image comes to, or 1 */
    double *values; /* owned */
} value_array;

/* arrays.c. Those that fail fill the error. */
bool is_npy(const char *path);
bool read_npy(const char *path, value_array *array, rastra_error *error);
bool array_of_image(const rastra_image *image, value_array *array, rastra_error *error);
/* As rastra_image_compare. The worst difference is in steps, exactly in `worst` and rounded up in `found`. */
void compare_arrays(const value_array *a, const value_array *b, double tolerance, rastra_difference *found,
                    double *worst, rastra_image *heat_map);
/* deep_png.c */
bool is_deep_png(const char *path);
bool read_deep_png(const char *path, value_array *array, rastra_error *error);

#define FAIL_FILE(error, path, why)         \
    ((error)->status = RASTRA_ERROR_FORMAT, \
     snprintf((error)->message, sizeof(error)->message, "%.800s: %s", path, why), false)

#endif
