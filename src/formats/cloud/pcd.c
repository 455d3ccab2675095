/* The Point Cloud Library's PCD: as text, as binary rows, or as compressed columns. */
#include "base/exact_math.h"
#include "formats/cloud/cloud.h"
#include "formats/cloud/lzf.h"
#include "formats/cloud/points.h"
#include "formats/io/words.h"

enum { PACKED_COLOR = POINT_VALUES, MOST_REPEATS = 1 << 20 };
typedef enum pcd_encoding { PCD_TEXT, PCD_BINARY, PCD_COMPRESSED } pcd_encoding;

typedef struct pcd_field {
    int holds; /* a point's value, PACKED_COLOR or NO_COLUMN */
    char type; /* 'f', 'i' or 'u' */
    size_t size, count;
} pcd_field;

typedef struct pcd_reader {
    input *in;
    rastra_mesh *mesh;
    double viewpoint[7]; /* a place, and a quaternion with w first */
    ARRAY(pcd_field) fields;
    double width, height, stated_count;
    uint64_t point_count, row_size, rows_read;
    pcd_encoding encoding;
    point_list points;
} pcd_reader;

static bool read_field_names(pcd_reader *pcd, char *text) {
    pcd->fields.count = 0;
    for (const char *name; *(name = next_word(&text));) {
        int holds = word_number(name, "rgb|rgba") >= 0 ? PACKED_COLOR : point_value_named(name);
        bool chosen = false;
        if (holds == NO_COLUMN && !is_word(name, "_") && !offer_scalars(pcd->in, pcd->mesh, name, &chosen))
            return false;
        holds = chosen ? POINT_SCALAR : holds;
        if (!allocated(pcd->in->load, ARRAY_PUSH(&pcd->fields, (pcd_field){holds, 'f', 4, 1})))
            return false;
    }
    return true;
}

/* The lines SIZE, TYPE and COUNT have a word for each field. */
static bool describe_fields(pcd_reader *pcd, const char *keyword, char *text) {
    for (size_t i = 0; i < pcd->fields.count; i++) {
        pcd_field *each = &pcd->fields.items[i];
        const char *word = next_word(&text);
        const size_t number = strtoul(word, NULL, 10);
        if (is_word(keyword, "type") && word_number(word, "f|i|u") >= 0)
            each->type = ascii_lower(*word);
        else if (is_word(keyword, "size") && word_number(word, "1|2|4|8") >= 0)
            each->size = number;
        else if (is_word(keyword, "count") && is_digit(*word) && number <= MOST_REPEATS)
            each->count = number;
        else
            return FAIL_INPUT(pcd->in, "%s has no fit value for field %zu", keyword, i + 1);
    }
    return true;
}

static bool check_header(pcd_reader *pcd) {
    unsigned held = 0;
    for (size_t i = 0; i < pcd->fields.count; i++) {
        pcd_field *each = &pcd->fields.items[i];
        if (!each->count || (each->type == 'f' && each->size < 4))
            each->holds = NO_COLUMN;
        held |= each->holds == NO_COLUMN ? 0 : 1u << each->holds;
        pcd->row_size += each->size * each->count;
    }
    if ((held >> POINT_X & 3) != 3)
        return FAIL_INPUT(pcd->in, "the points have no x and y");
    pcd->points.has_normals = (held >> POINT_NORMAL & 7) == 7;
    pcd->points.has_colors = (held >> POINT_RED & 7) == 7 || held >> PACKED_COLOR;
    pcd->points.has_scalars = held >> POINT_SCALAR & 1;
    const double count = isnan(pcd->stated_count) ? pcd->width * pcd->height : pcd->stated_count;
    if (!(count >= 0 && count < 1e18))
        return FAIL_INPUT(pcd->in, "the header does not say how many points there are");
    pcd->point_count = (uint64_t)count;
    return within_triangle_limit(pcd->in, pcd->point_count);
}

static bool read_header(pcd_reader *pcd) {
    bool ok = true;
    for (char *text; ok && (text = input_line(pcd->in, PLAIN_LINES));) {
        const char *keyword = next_word(&text);
        const int count_kind = word_number(keyword, "width|height|points");
        if (word_number(keyword, "fields|columns") >= 0) {
            ok = read_field_names(pcd, text);
        } else if (word_number(keyword, "size|type|count") >= 0) {
            ok = describe_fields(pcd, keyword, text);
        } else if (count_kind >= 0) {
            double *const counts[] = {&pcd->width, &pcd->height, &pcd->stated_count};
            ok = next_number(&text, counts[count_kind]) || FAIL_INPUT(pcd->in, "%s needs a number", keyword);
        } else if (is_word(keyword, "viewpoint")) {
            next_numbers(&text, pcd->viewpoint, 0, COUNT_OF(pcd->viewpoint));
        } else if (is_word(keyword, "data")) {
            const int encoding = word_number(next_word(&text), "ascii|binary|binary_compressed");
            pcd->encoding = (pcd_encoding)encoding;
            return (encoding >= 0 ||
                    FAIL_INPUT(pcd->in, "DATA must be ascii, binary or binary_compressed")) &&
                   check_header(pcd);
        }
    }
    return ok && FAIL_INPUT(pcd->in, "there is no DATA line; this is not a whole PCD file");
}

static void unpack_color(uint32_t bits, double values[POINT_VALUES]) {
    for (int i = 0; i < 3; i++)
        values[POINT_RED + i] = (bits >> (16 - 8 * i) & 255) / 255.0;
}

static bool fail_cut_short(const pcd_reader *pcd) {
    return FAIL_INPUT(pcd->in, "the file ends after %llu of %llu points; it may have been cut short",
                      (unsigned long long)pcd->rows_read, (unsigned long long)pcd->point_count);
}

/* As text, a packed colour is its bits as a whole number, or the float that has those bits, which is written
 * with a point or an exponent. */
static bool parse_point(const pcd_reader *pcd, char *text, double values[POINT_VALUES]) {
    for (size_t i = 0; i < pcd->fields.count; i++) {
        const pcd_field *each = &pcd->fields.items[i];
        for (size_t k = 0; k < each->count; k++) {
            const char *start = text;
            double value;
            if (!next_number(&text, &value))
                return FAIL_INPUT(pcd->in, "field %zu needs a number, not '%.40s'", i + 1, next_word(&text));
            const bool is_float = each->holds == PACKED_COLOR && each->type == 'f' &&
                                  strcspn(start, ".eE") < (size_t)(text - start);
            const bool whole =
                !is_float && value == floor(value) && value >= INT32_MIN && value <= UINT32_MAX;
            if (k == 0 && each->holds == PACKED_COLOR)
                unpack_color(whole ? (uint32_t)(int64_t)value : float_bits((float)value), values);
            else if (k == 0 && each->holds != NO_COLUMN)
                values[each->holds] = value;
        }
    }
    return true;
}

static bool read_text_row(pcd_reader *pcd) {
    char *text = input_line(pcd->in, PLAIN_LINES);
    double values[POINT_VALUES] = {0};
    if (!text)
        return fail_cut_short(pcd);
    if (!*skip_blanks(text) || *skip_blanks(text) == '#')
        return true;
    pcd->rows_read++;
    return parse_point(pcd, text, values) && add_point(pcd->in, &pcd->points, values);
}

static void decode_value(const pcd_field *from, const uint8_t *bytes, double values[POINT_VALUES]) {
    if (from->holds == PACKED_COLOR)
        unpack_color(little_endian(bytes, min_size(from->size, 4)), values);
    else
        values[from->holds] = decode_number((number_form){from->type, from->size}, bytes);
}

/* The bytes hold each field of `count` points in turn, which for one point is a plain row. */
static bool add_columns(pcd_reader *pcd, const uint8_t *bytes, size_t count) {
    for (size_t point = 0; point < count; point++) {
        double values[POINT_VALUES] = {0};
        const uint8_t *column = bytes;
        for (size_t i = 0; i < pcd->fields.count; i++) {
            const pcd_field *each = &pcd->fields.items[i];
            if (each->holds != NO_COLUMN)
                decode_value(each, column + point * each->size * each->count, values);
            column += count * each->size * each->count;
        }
        if (!add_point(pcd->in, &pcd->points, values))
            return false;
    }
    return true;
}

static bool read_row(pcd_reader *pcd) {
    if (pcd->encoding == PCD_TEXT)
        return read_text_row(pcd);
    const uint8_t *row = input_take(pcd->in, (size_t)pcd->row_size);
    if (!row)
        return fail_cut_short(pcd);
    pcd->rows_read++;
    return add_columns(pcd, row, 1);
}

static bool read_blind(const void *reader, input *in, chunk *into) {
    pcd_reader own = *(const pcd_reader *)reader;
    own.in = in;
    own.points.source = into->source;
    own.rows_read = 0;
    bool ok = true;
    while (ok && input_remaining(in))
        ok = read_row(&own);
    into->source = own.points.source;
    into->rows = own.rows_read;
    return ok;
}

/* The last row is left to the file's reader. */
static bool accepts(const void *reader, const chunk *ready) {
    const pcd_reader *pcd = reader;
    return pcd->rows_read + ready->rows < pcd->point_count;
}

static bool take_over(void *reader, chunk *ready) {
    pcd_reader *pcd = reader;
    pcd->rows_read += ready->rows;
    return add_chunk_of_points(pcd->in, &pcd->points, ready);
}

static bool read_rows(pcd_reader *pcd) {
    static const chunk_format format = {.read_blind = read_blind, .accepts = accepts, .take_over = take_over};
    read_ahead ahead = {.format = &format,
                        .reader = pcd,
                        .in = pcd->in,
                        .row_size = pcd->encoding == PCD_TEXT ? 0 : (size_t)pcd->row_size};
    bool ok = true;
    while (ok && pcd->rows_read < pcd->point_count)
        ok = take_chunks(&ahead) && read_row(pcd);
    read_ahead_free(&ahead);
    return ok;
}

static bool read_compressed(pcd_reader *pcd) {
    const uint8_t *sizes = input_take(pcd->in, 8);
    const size_t packed_size = sizes ? little_endian(sizes, 4) : 0,
                 size = sizes ? little_endian(sizes + 4, 4) : 0;
    const uint8_t *packed = sizes ? input_take(pcd->in, packed_size) : NULL;
    if (!packed)
        return fail_cut_short(pcd);
    if (size / pcd->row_size != pcd->point_count || size / LZF_BEST_RATIO > packed_size)
        return FAIL_INPUT(pcd->in, "the compressed data does not have the size that the header says");
    uint8_t *columns = NEW(uint8_t, size);
    const bool ok = allocated(pcd->in->load, columns) &&
                    (lzf_unpack(packed, packed_size, columns, size) ||
                     FAIL_INPUT(pcd->in, "the compressed data is damaged")) &&
                    add_columns(pcd, columns, (size_t)pcd->point_count);
    free(columns);
    return ok;
}

static bool read_points(pcd_reader *pcd) {
    if (pcd->encoding != PCD_TEXT)
        pcd->in->line = 0;
    return pcd->encoding == PCD_COMPRESSED && pcd->point_count ? read_compressed(pcd) : read_rows(pcd);
}

/* An organised cloud is a camera's picture. That looks along its +Z, with +Y down. False if a point lies
 * outside any camera's view from there. */
static bool see_from(pcd_reader *pcd, const double viewpoint[7]) {
    const vec3 place = {viewpoint[0], viewpoint[1], viewpoint[2]},
               axis = {viewpoint[4], viewpoint[5], viewpoint[6]};
    const matrix turn = vec3_is_zero(axis)
                            ? rastra_matrix_identity()
                            : rastra_matrix_rotation(2 * exact_atan2(vec3_length(axis), viewpoint[3]), axis);
    const mesh_source *source = &pcd->points.source;
    double widest = 0, distance = 0;
    for (size_t i = 0; i < source->positions.count; i++) {
        const vec3 seen = matrix_pull_back(&turn, vec3_sub(source->positions.items[i], place));
        const double aside = max_double(fabs(seen.x), fabs(seen.y));
        if (!(aside <= 2 * seen.z))
            return false;
        widest = max_double(aside / seen.z, widest);
        distance += seen.z / (double)source->positions.count;
    }
    if (!(widest > 0))
        return false;

    model_traits *traits = &pcd->mesh->traits;
    traits->up = vec3_scale(matrix_column(&turn, 1), -1);
    traits->viewpoint = (rastra_camera){.position = place,
                                        .target = vec3_madd(place, matrix_column(&turn, 2), distance),
                                        .up = traits->up,
                                        .fov = 2 * exact_atan2(1.04 * widest, 1)};
    return true;
}

bool read_pcd(input *in, rastra_mesh *mesh) {
    pcd_reader pcd = {
        .in = in, .mesh = mesh, .viewpoint[3] = 1, .width = NAN, .height = 1, .stated_count = NAN};
    bool ok = read_header(&pcd) && read_points(&pcd);
    if (ok && pcd.height > 1 && pcd.width > 1 && !see_from(&pcd, pcd.viewpoint))
        see_from(&pcd, (const double[]){0, 0, 0, 1, 0, 0, 0}); /* the points are in the sensor's own space */
    ok = ok && finish_points(in, &pcd.points, mesh);
    source_free(&pcd.points.source);
    free(pcd.fields.items);
    return ok;
}
