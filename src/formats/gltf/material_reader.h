/* One material on its way in. */
#ifndef FORMATS_GLTF_MATERIAL_READER_H
#define FORMATS_GLTF_MATERIAL_READER_H

#include "formats/gltf/reader.h"

#define SPECULAR_GLOSSINESS "KHR_materials_pbrSpecularGlossiness"

typedef struct material_reader {
    gltf_reader *file;
    document *doc;
    const json_t *json;
    rastra_material *to;
    uv_plan *coordinates;
} material_reader;

static inline float get_within(document *doc, const json_t *object, const char *key, double fallback,
                               double low, double high) {
    return (float)clamp_double(get_number(doc, object, key, fallback), low, high);
}

static inline float get_share(document *doc, const json_t *object, const char *key, double fallback) {
    return get_within(doc, object, key, fallback, 0, 1);
}

/* Some exporters give a colour one component more or fewer than it should have. */
static inline rastra_color get_color(document *doc, const json_t *object, const char *key, double fallback,
                                     float *alpha) {
    double v[4] = {fallback, fallback, fallback, 1};
    get_numbers(doc, object, key, json_array_size(json_object_get(object, key)) == 4 ? 4 : 3, v);
    if (alpha)
        *alpha = (float)clamp_double(v[3], 0, 1);
    return (rastra_color){(float)clamp_double(v[0], 0, 1e6), (float)clamp_double(v[1], 0, 1e6),
                          (float)clamp_double(v[2], 0, 1e6)};
}

static inline const json_t *color_map(const material_reader *work, const json_t *owner, const char *key,
                                      rastra_map *map) {
    return read_map(work->file, owner, key, true, work->coordinates, map);
}

static inline const json_t *data_map(const material_reader *work, const json_t *owner, const char *key,
                                     rastra_map *map) {
    return read_map(work->file, owner, key, false, work->coordinates, map);
}

/* lobes.c */
void read_lobes(const material_reader *work);

#endif
