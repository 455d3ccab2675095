/* Niantic's SPZ. Versions 2 and 3 are one gzip stream, which has been unpacked by now. Version 4 has a
 * Zstandard stream for each attribute. */
#include "formats/io/zstd.h"
#include "formats/splats/splat_files.h"

enum { POSITIONS, ALPHAS, COLORS, SCALES, ROTATIONS, HARMONICS, STREAMS };
enum { OLD_HEADER_SIZE = 16, HEADER_SIZE = 32, TABLE_ROW_SIZE = 16, FLAG_ANTIALIASED = 1 };
/* No real stream shrinks by more, and a false one must not be given memory. */
enum { BEST_RATIO = 40000 };

typedef struct spz_reader {
    input *in;
    uint32_t version, count, degree, fraction_bits;
    size_t widths[STREAMS]; /* the bytes for each splat */
    const uint8_t *streams[STREAMS];
    uint8_t *owned[STREAMS];
} spz_reader;

static bool fail_cut_short(const spz_reader *spz) {
    return FAIL_INPUT(spz->in, "the file does not hold all of its %u splats; it may have been cut short",
                      spz->count);
}

static bool read_header(spz_reader *spz) {
    input *in = spz->in;
    const uint8_t *head = (const uint8_t *)in->at;
    if (in->size < OLD_HEADER_SIZE || memcmp(head, "NGSP", 4) != 0)
        return FAIL_INPUT(in, "this is not a whole SPZ file");
    *spz = (spz_reader){in,
                        little_endian(head + 4, 4),
                        little_endian(head + 8, 4),
                        head[12],
                        head[13],
                        {9, 1, 3, 3, 4, 3 * harmonic_terms(head[12])},
                        {0},
                        {0}};
    if (spz->version < 2 || spz->version > 4)
        return FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "SPZ is read in versions 2 to 4, not %u", spz->version);
    if (spz->degree > 4 || spz->fraction_bits > 24)
        return FAIL_INPUT(in, "the header is damaged");
    spz->widths[ROTATIONS] = spz->version == 2 ? 3 : 4;
    return within_triangle_limit(in, spz->count) &&
           (!(head[14] & FLAG_ANTIALIASED) ||
            loader_warn(in->load, in->name, 0,
                        "it was trained with antialiasing, which is left out, so thin splats look denser"));
}

static bool find_plain_streams(spz_reader *spz) {
    uint64_t at = OLD_HEADER_SIZE;
    for (size_t i = 0; i < STREAMS && at <= spz->in->size; at += (uint64_t)spz->widths[i++] * spz->count)
        spz->streams[i] = (const uint8_t *)spz->in->at + at;
    return at <= spz->in->size || fail_cut_short(spz);
}

static bool unpack_streams(spz_reader *spz) {
    input *in = spz->in;
    const uint8_t *head = (const uint8_t *)in->at;
    const size_t count = spz->degree ? STREAMS : HARMONICS;
    if (in->size < HEADER_SIZE || head[15] < count)
        return fail_cut_short(spz);
    const uint64_t table = little_endian(head + 16, 4);
    uint64_t at = table + (uint64_t)TABLE_ROW_SIZE * head[15], total = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t sizes[2] = {UINT64_MAX, 0}; /* packed and unpacked */
        if (at <= in->size)
            memcpy(sizes, head + table + TABLE_ROW_SIZE * i, sizeof sizes);
        if (at > in->size || sizes[0] > in->size - at || sizes[1] != (uint64_t)spz->widths[i] * spz->count ||
            sizes[1] / BEST_RATIO > sizes[0])
            return fail_cut_short(spz);
        total += sizes[1];
        if (total > in->load->options.limits.file_bytes || total > SIZE_MAX)
            return FAIL_LIMIT(in->load, in->name, 0, "the file unpacks to too much", file_bytes);

        spz->streams[i] = spz->owned[i] = NEW(uint8_t, (size_t)sizes[1]);
        if (!allocated(in->load, spz->owned[i]) ||
            !unpack_zstd(in, head + at, (size_t)sizes[0], spz->owned[i], (size_t)sizes[1]))
            return false;
        at += sizes[0];
    }
    return true;
}

/* Version 2 has x, y and z in a byte each. Later ones name the largest component in their top two bits, and
 * have a sign and nine bits for each of the others. The one that is left out makes the length 1. */
static void decode_rotation(const spz_reader *spz, const uint8_t *bytes, double rotation[4]) {
    uint32_t bits = little_endian(bytes, spz->widths[ROTATIONS]);
    const uint32_t left_out = spz->version == 2 ? 3 : bits >> 30;
    double square = 0;
    for (uint32_t i = 4; i-- > 0;) {
        if (i == left_out)
            continue;
        const double value =
            spz->version == 2 ? bytes[i] / 127.5 - 1 : (bits & 512 ? -1 : 1) * sqrt(0.5) * (bits & 511) / 511;
        rotation[(i + 1) % 4] = value;
        square += value * value;
        bits >>= 10;
    }
    rotation[(left_out + 1) % 4] = sqrt(max_double(1 - square, 0));
}

static void decode_splats(const spz_reader *spz, splat_cloud *cloud) {
    double scales[256];
    for (int i = 0; i < 256; i++)
        scales[i] = natural_exp(i / 16.0 - 10);

    for (size_t i = 0; i < spz->count; i++) {
        const uint8_t *scale = spz->streams[SCALES] + 3 * i;
        splat made = {.scale = {scales[scale[0]], scales[scale[1]], scales[scale[2]]},
                      .opacity = spz->streams[ALPHAS][i] / 255.0};
        double center[3];
        for (size_t k = 0; k < 3; k++) {
            const uint32_t fixed = little_endian(spz->streams[POSITIONS] + 9 * i + 3 * k, 3);
            center[k] = ((double)fixed - (fixed >> 23 ? 1 << 24 : 0)) / (1 << spz->fraction_bits);
            made.color[k] = 0.5 + HARMONIC_0 * (spz->streams[COLORS][3 * i + k] / 255.0 - 0.5) / 0.15;
        }
        made.center = (vec3){center[0], center[1], center[2]};
        decode_rotation(spz, spz->streams[ROTATIONS] + spz->widths[ROTATIONS] * i, made.rotation);
        splats_set(cloud, i, &made);
        for (size_t k = 0; k < spz->widths[HARMONICS]; k++)
            splats_set_harmonic(cloud, i, k / 3, k % 3,
                                (spz->streams[HARMONICS][spz->widths[HARMONICS] * i + k] - 128) / 128.0);
    }
}

bool read_spz(input *in, rastra_mesh *mesh) {
    spz_reader spz = {.in = in};
    const bool ok = input_fetch_all(in) && read_header(&spz) &&
                    (spz.version < 4 ? find_plain_streams(&spz) : unpack_streams(&spz));
    splat_cloud *cloud = ok ? start_splats(in, spz.count, spz.degree) : NULL;
    if (cloud)
        decode_splats(&spz, cloud);
    for (size_t i = 0; i < STREAMS; i++)
        free(spz.owned[i]);
    return finish_splats(in, mesh, cloud, cloud != NULL, (vec3){0, 1, 0});
}
