/* Gaussian splats in PLY: as the trainer of Kerbl and others writes them, and in PlayCanvas's compressed
 * form. */
#include "formats/io/words.h"
#include "formats/ply/reader.h"
#include "formats/splats/splat_files.h"

/* In the compressed form, so many splats in a row share the bounds that their values lie within. */
enum { SPLATS_PER_CHUNK = 256, MOST_REST = 3 * 24 };

/* The values of a row, by their meanings. */
enum {
    CENTER = 0,
    SCALE = 3,
    COLOR = 6,
    ROTATION = 9,
    OPACITY = 13,
    PACKED = 14, /* the position, the scale, the colour and the rotation */
    LEAST = 18,  /* of a chunk's positions, scales and colours */
    GREATEST = 27,
    REST = 36, /* all the red terms of the harmonics, then the green, then the blue */
    UNUSED = REST + MOST_REST,
    MEANINGS
};

typedef struct splat_chunk {
    double least[9], greatest[9];
} splat_chunk;

typedef struct splat_reader {
    ply_reader *ply;
    splat_cloud *cloud;
    size_t rest_terms;
    ARRAY(splat_chunk) chunks;
    ARRAY(uint8_t) meanings; /* of the properties of the element in hand */
    double value[MEANINGS];
} splat_reader;

static uint8_t meaning_of(const char *name) {
    const int number = word_number(
        name, "x|y|z|scale_0|scale_1|scale_2|f_dc_0|f_dc_1|f_dc_2|rot_0|rot_1|rot_2|rot_3|opacity|"
              "packed_position|packed_scale|packed_color|packed_rotation|"
              "min_x|min_y|min_z|min_scale_x|min_scale_y|min_scale_z|min_r|min_g|min_b|"
              "max_x|max_y|max_z|max_scale_x|max_scale_y|max_scale_z|max_r|max_g|max_b");
    const size_t rest =
        strncmp(name, "f_rest_", 7) ? MOST_REST : min_size(strtoul(name + 7, NULL, 10), MOST_REST);
    return (uint8_t)(number >= 0 ? (size_t)number : REST + rest);
}

static size_t count_properties(const ply_header *header, size_t first_meaning, size_t end_meaning) {
    size_t count = 0;
    for (size_t i = 0; i < header->properties.count; i++) {
        const size_t meaning = meaning_of(header->properties.items[i].name);
        count += meaning >= first_meaning && meaning < end_meaning;
    }
    return count;
}

bool ply_holds_splats(const ply_header *header) {
    for (size_t i = 0; i < header->elements.count; i++)
        if (header->elements.items[i].kind == PLY_FACE && header->elements.items[i].count)
            return false;
    return count_properties(header, PACKED, PACKED + 1) || count_properties(header, COLOR, COLOR + 3) == 3;
}

/* The scales are stored as their logarithms, and the opacity before its sigmoid. */
static splat decode_plain(const double *v) {
    return (splat){
        {v[CENTER], v[CENTER + 1], v[CENTER + 2]},
        {natural_exp(v[SCALE]), natural_exp(v[SCALE + 1]), natural_exp(v[SCALE + 2])},
        {v[ROTATION], v[ROTATION + 1], v[ROTATION + 2], v[ROTATION + 3]},
        1 / (1 + natural_exp(-v[OPACITY])),
        {0.5 + HARMONIC_0 * v[COLOR], 0.5 + HARMONIC_0 * v[COLOR + 1], 0.5 + HARMONIC_0 * v[COLOR + 2]}};
}

static uint32_t word_of(double value) {
    return (uint32_t)(int64_t)clamp_double(value, INT32_MIN, UINT32_MAX);
}

static double fraction_in(uint32_t word, int shift, int bits) {
    const uint32_t full = (1u << bits) - 1;
    return (double)(word >> shift & full) / full;
}

/* From the top of its word, a position or a scale has 11, 10 and 11 bits, and a colour four times 8. A
 * rotation names its largest component in 2 bits, and has 10 for each of the others. */
static splat decode_packed(const splat_chunk *chunk, const double *packed) {
    static const int shifts[9] = {21, 11, 0, 21, 11, 0, 24, 16, 8},
                     widths[9] = {11, 10, 11, 11, 10, 11, 8, 8, 8};
    double v[9];
    for (size_t i = 0; i < 9; i++)
        v[i] = chunk->least[i] + fraction_in(word_of(packed[i / 3]), shifts[i], widths[i]) *
                                     (chunk->greatest[i] - chunk->least[i]);
    splat made = {{v[0], v[1], v[2]},
                  {natural_exp(v[3]), natural_exp(v[4]), natural_exp(v[5])},
                  {0},
                  fraction_in(word_of(packed[2]), 0, 8),
                  {v[6], v[7], v[8]}};

    const uint32_t turn = word_of(packed[3]), largest = turn >> 30;
    double square = 0;
    for (uint32_t i = 0; i < 3; i++) {
        const double value = (fraction_in(turn, 20 - 10 * (int)i, 10) - 0.5) * sqrt(2);
        made.rotation[i + (i >= largest)] = value;
        square += value * value;
    }
    made.rotation[largest] = sqrt(max_double(1 - square, 0));
    return made;
}

static bool add_splat(splat_reader *work, bool is_packed) {
    const size_t number = (size_t)work->ply->row;
    if (is_packed && number / SPLATS_PER_CHUNK >= work->chunks.count)
        return FAIL_INPUT(work->ply->in, "splat %zu has no chunk to give its bounds", number + 1);
    const splat made =
        is_packed ? decode_packed(&work->chunks.items[number / SPLATS_PER_CHUNK], &work->value[PACKED])
                  : decode_plain(work->value);
    splats_set(work->cloud, number, &made);
    return true;
}

/* Those in an element of their own are bytes, from -4 to 4. */
static void add_harmonics(splat_reader *work, bool are_bytes) {
    const size_t terms = min_size(work->rest_terms, MOST_HARMONIC_TERMS);
    for (size_t channel = 0; channel < 3 && work->ply->row < work->cloud->count; channel++)
        for (size_t term = 0; term < terms; term++) {
            const double value = work->value[REST + channel * work->rest_terms + term];
            splats_set_harmonic(work->cloud, (size_t)work->ply->row, term, channel,
                                are_bytes ? value * 8 / 255 - 4 : value);
        }
}

/* What a file leaves out: a flat splat's third scale, or the bounds of the colours in an early compressed
 * one. */
static void start_element(splat_reader *work) {
    memset(work->value, 0, sizeof work->value);
    work->value[OPACITY] = INFINITY;
    for (size_t k = 0; k < 3; k++) {
        work->value[SCALE + k] = -INFINITY;
        work->value[GREATEST + COLOR + k] = 1;
    }
}

static bool read_element(splat_reader *work, const ply_element *element) {
    ply_reader *ply = work->ply;
    bool is_packed = false, has_rest = false;
    if (!allocated(ply->in->load, ARRAY_RESIZE(&work->meanings, element->property_count)))
        return false;
    for (size_t i = 0; i < element->property_count; i++) {
        work->meanings.items[i] = meaning_of(ply->header.properties.items[element->first_property + i].name);
        is_packed |= work->meanings.items[i] == PACKED;
        has_rest |= work->meanings.items[i] == REST;
    }

    ply->element = element;
    start_element(work);
    bool ok = true;
    for (ply->row = 0; ok && element->property_count && ply->row < element->count; ply->row++) {
        splat_chunk chunk;
        ok = ply_read_numbers(ply, work->meanings.items, work->value);
        if (ok && element->kind == PLY_CHUNK) {
            memcpy(&chunk, &work->value[LEAST], sizeof chunk);
            ok = allocated(ply->in->load, ARRAY_PUSH(&work->chunks, chunk));
        }
        if (ok && element->kind == PLY_VERTEX)
            ok = add_splat(work, is_packed);
        if (ok && has_rest)
            add_harmonics(work, element->kind != PLY_VERTEX);
    }
    return ok;
}

bool ply_read_splats(ply_reader *ply, rastra_mesh *mesh) {
    splat_reader work = {.ply = ply,
                         .rest_terms = min_size(count_properties(&ply->header, REST, UNUSED), MOST_REST) / 3};
    size_t degree = 0;
    while (harmonic_terms(degree + 1) <= work.rest_terms)
        degree++;
    work.cloud = start_splats(ply->in, ply->header.vertex_count, degree);

    bool ok = work.cloud;
    for (size_t i = 0; ok && i < ply->header.elements.count; i++)
        ok = read_element(&work, &ply->header.elements.items[i]);
    free(work.chunks.items);
    free(work.meanings.items);
    ply->in->line = 0;
    return finish_splats(ply->in, mesh, work.cloud, ok, (vec3){0, -1, 0});
}
