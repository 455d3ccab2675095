/* Arrays of values: read from NumPy's format, and compared. */
#include "cli/diff/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 4096 };

typedef struct npy_layout {
    char kind; /* 'f', 'i', 'u' or 'b' */
    size_t size;
    bool big_endian, columns_first;
    size_t shape[3];
} npy_layout;

bool is_npy(const char *path) {
    char magic[6] = "";
    FILE *file = file_as_stream(file_open(path), "rb");
    const bool read = file && fread(magic, sizeof magic, 1, file) == 1;
    return file && !fclose(file) && read && !memcmp(magic, "\x93NUMPY", sizeof magic);
}

static const char *value_after(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " '\"(") : "";
}

/* The header is a Python dictionary, after its length in two bytes, or in four from version 2 on. */
static bool read_layout(FILE *file, npy_layout *layout) {
    uint8_t start[12] = {0};
    char header[LONGEST_HEADER + 1] = "";
    if (fread(start, 10, 1, file) != 1 || (start[6] > 1 && fread(start + 10, 2, 1, file) != 1))
        return false;
    const size_t length = start[8] + 256u * start[9];
    if (start[10] || start[11] || length > LONGEST_HEADER || fread(header, length, 1, file) != 1)
        return false;
    const char *type = value_after(header, "descr"), *shape = value_after(header, "shape");
    if (!type[0] || !type[1])
        return false;
    *layout = (npy_layout){type[1],
                           strtoul(type + 2, NULL, 10),
                           type[0] == '>',
                           *value_after(header, "fortran_order") == 'T',
                           {1, 1, 1}};
    for (size_t axis = 0; axis < 3 && *shape >= '0' && *shape <= '9'; axis++) {
        char *end;
        layout->shape[axis] = strtoul(shape, &end, 10);
        shape = end + strspn(end, "L, ");
    }
    const bool usual_size = layout->size == 8 || layout->size == 4 ||
                            (layout->kind != 'f' && (layout->size == 2 || layout->size == 1));
    return *shape == ')' && usual_size && strchr("fiub", layout->kind);
}

static double decode_value(const uint8_t *bytes, const npy_layout *layout) {
    union {
        uint64_t bits;
        double as_double;
    } wide = {0};
    for (size_t i = 0; i < layout->size; i++)
        wide.bits = wide.bits << 8 | bytes[layout->big_endian ? i : layout->size - 1 - i];
    const union {
        uint32_t bits;
        float as_float;
    } narrow = {(uint32_t)wide.bits};
    const size_t unused_bits = 64 - 8 * layout->size;
    if (layout->kind == 'f')
        return layout->size == 8 ? wide.as_double : narrow.as_float;
    return layout->kind == 'i' ? (double)((int64_t)(wide.bits << unused_bits) >> unused_bits)
                               : (double)wide.bits;
}

static bool read_values(FILE *file, const npy_layout *layout, value_array *array) {
    const size_t *shape = layout->shape, count = shape[0] * shape[1] * shape[2];
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[8];
        if (fread(bytes, layout->size, 1, file) != 1)
            return false;
        const size_t row = i % shape[0], column = i / shape[0] % shape[1], channel = i / shape[0] / shape[1];
        array->values[layout->columns_first ? (row * shape[1] + column) * shape[2] + channel : i] =
            decode_value(bytes, layout);
    }
    return true;
}

bool read_npy(const char *path, value_array *array, rastra_error *error) {
    FILE *file = file_as_stream(file_open(path), "rb");
    npy_layout layout = {0};
    bool ok = (file && read_layout(file, &layout)) ||
              FAIL_FILE(error, path, "only an array of plain numbers with up to three axes can be compared");
    const double count = (double)layout.shape[0] * (double)layout.shape[1] * (double)layout.shape[2];
    ok = ok && ((count > 0 && count * (double)layout.size <= (double)status_of_path(path).size &&
                 layout.shape[0] <= INT32_MAX && layout.shape[1] <= INT32_MAX) ||
                FAIL_FILE(error, path, "the array is empty or cut short"));
    if (ok)
        *array = (value_array){(int)layout.shape[1], (int)layout.shape[0], layout.shape[2], 1,
                               calloc((size_t)count, sizeof(double))};
    ok = ok && (array->values || FAIL_FILE(error, path, "out of memory")) &&
         (read_values(file, &layout, array) || FAIL_FILE(error, path, "the array is cut short"));
    if (file)
        fclose(file);
    return ok;
}

bool array_of_image(const rastra_image *image, value_array *array, rastra_error *error) {
    const size_t row_size = 4 * (size_t)image->width;
    *array = (value_array){image->width, image->height, 4, 1,
                           calloc(row_size * (size_t)image->height, sizeof(double))};
    for (size_t y = 0; array->values && y < (size_t)image->height; y++)
        for (size_t i = 0; i < row_size; i++)
            array->values[y * row_size + i] = image->pixels[y * image->stride + i];
    return array->values || FAIL_FILE(error, "rastra", "out of memory");
}

/* Two that are no number are the same. */
static double distance_between(double a, double b) {
    if (a == b || (isnan(a) && isnan(b)))
        return 0;
    return isnan(a - b) ? (double)INFINITY : fabs(a - b);
}

void compare_arrays(const value_array *a, const value_array *b, double tolerance, rastra_difference *found,
                    double *worst, rastra_image *heat_map) {
    static const rastra_color colors[] = {{0, 0, 0}, {0, 0, 0.7f}, {1, 0, 0}}; /* the same, within, beyond */
    *found = (rastra_difference){.psnr = NAN};
    *worst = 0;
    size_t at = 0;
    for (int y = 0; y < a->height; y++)
        for (int x = 0; x < a->width; x++) {
            double largest = 0;
            for (size_t channel = 0; channel < a->channels; channel++, at++)
                largest = fmax(largest, distance_between(a->values[at] / a->step, b->values[at] / b->step));
            found->differing += largest > tolerance;
            if (largest > *worst) {
                *worst = largest;
                found->worst = (int)ceil(fmin(largest, INT32_MAX));
                found->worst_x = x;
                found->worst_y = y;
            }
            if (heat_map)
                rastra_fill_rect(heat_map, (rastra_rect){x, y, 1, 1},
                                 colors[(largest > 0) + (largest > tolerance)], 1);
        }
}
