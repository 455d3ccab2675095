#include "geometry/mesh.h"

void settle_scalars(scalar_field *field, mesh_source *source) {
    float *uv = source->attributes[ATTRIBUTE_UV].values.items;
    const size_t count = field->name ? source->attributes[ATTRIBUTE_UV].values.count : 0;
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i += 2) {
        const double value = (double)uv[i] + uv[i + 1];
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    field->low = low <= high ? low : 0;
    field->high = low <= high ? high : 0;

    for (size_t i = 0; i < count; i += 2) {
        const double value = (double)uv[i] + uv[i + 1];
        uv[i] = value > low ? (float)((value - low) / (high - low)) : 0;
        uv[i + 1] = isnan(value) ? 1.0f : 0;
    }
}
