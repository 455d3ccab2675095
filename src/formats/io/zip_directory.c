/* The list of members at the end of a ZIP archive: sections 4.3 and 4.5 of the specification. */
#include "base/scalar.h"
#include "formats/io/loader.h"

#include <zlib.h>

enum { END_SIZE = 22, LOCATOR_SIZE = 20, END64_SIZE = 56, ENTRY_SIZE = 46, LOCAL_SIZE = 30 };
enum { EXTRA_ZIP64 = 1, EXTRA_UNICODE_PATH = 0x7075 };

typedef struct byte_range {
    const uint8_t *at;
    size_t size;
} byte_range;

static uint64_t eight_bytes(const uint8_t *at) {
    return little_endian(at, 4) | (uint64_t)little_endian(at + 4, 4) << 32;
}

/* NULL unless a record with that signature and size lies there. */
static const uint8_t *record_at(byte_range all, uint64_t offset, const char *signature, size_t size) {
    const bool fits = offset <= all.size && size <= all.size - offset;
    return fits && !memcmp(all.at + offset, signature, 4) ? all.at + offset : NULL;
}

/* A comment of up to 65,535 bytes may follow the end record. */
static bool find_directory(byte_range all, uint64_t *offset) {
    for (size_t back = END_SIZE; back <= min_size(all.size, END_SIZE + UINT16_MAX); back++) {
        const uint8_t *end = record_at(all, all.size - back, "PK\5\6", END_SIZE);
        if (!end)
            continue;
        const uint8_t *locator =
            record_at(all, (uint64_t)all.size - back - LOCATOR_SIZE, "PK\6\7", LOCATOR_SIZE);
        const uint8_t *end64 =
            locator ? record_at(all, eight_bytes(locator + 8), "PK\6\6", END64_SIZE) : NULL;
        *offset = end64 ? eight_bytes(end64 + 48) : little_endian(end + 16, 4);
        if (record_at(all, *offset, "PK\1\2", ENTRY_SIZE) ||
            all.at + min_size((size_t)*offset, all.size) == end)
            return true;
    }
    return false;
}

static byte_range find_extra(byte_range extras, uint32_t kind) {
    for (size_t at = 0; at + 4 <= extras.size; at += 4 + little_endian(extras.at + at + 2, 2))
        if (little_endian(extras.at + at, 2) == kind)
            return (byte_range){extras.at + at + 4,
                                min_size(little_endian(extras.at + at + 2, 2), extras.size - at - 4)};
    return (byte_range){NULL, 0};
}

/* A field that is all ones has its true value next in the ZIP64 extra field. */
static uint64_t widened(const uint8_t *field, byte_range *zip64) {
    if (little_endian(field, 4) != UINT32_MAX || zip64->size < 8)
        return little_endian(field, 4);
    *zip64 = (byte_range){zip64->at + 8, zip64->size - 8};
    return eight_bytes(zip64->at - 8);
}

/* Info-ZIP adds the name in UTF-8, after a version and the checksum of the name that it stands for. */
static byte_range best_name(byte_range name, byte_range extras) {
    const byte_range unicode = find_extra(extras, EXTRA_UNICODE_PATH);
    const bool is_current =
        unicode.size > 5 && little_endian(unicode.at + 1, 4) == crc32(0, name.at, (uInt)name.size);
    return is_current ? (byte_range){unicode.at + 5, unicode.size - 5} : name;
}

static const uint8_t *packed_bytes(byte_range all, uint64_t local_offset, uint64_t packed_size) {
    const uint8_t *local = record_at(all, local_offset, "PK\3\4", LOCAL_SIZE);
    if (!local)
        return NULL;
    const uint64_t start =
        local_offset + LOCAL_SIZE + little_endian(local + 26, 2) + little_endian(local + 28, 2);
    return start <= all.size && packed_size <= all.size - start ? all.at + start : NULL;
}

static bool add_entry(zip_directory *into, byte_range all, const uint8_t *record) {
    const byte_range stored_name = {record + ENTRY_SIZE, little_endian(record + 28, 2)};
    const byte_range extras = {stored_name.at + stored_name.size, little_endian(record + 30, 2)};
    const byte_range name = best_name(stored_name, extras);
    zip_entry made = {.name = arena_copy_text(&into->names, (const char *)name.at, name.size),
                      .checksum = little_endian(record + 16, 4),
                      .method = little_endian(record + 10, 2),
                      .is_encrypted = record[8] & 1};

    byte_range zip64 = find_extra(extras, EXTRA_ZIP64);
    made.size = widened(record + 24, &zip64);
    made.packed_size = widened(record + 20, &zip64);
    made.packed = packed_bytes(all, widened(record + 42, &zip64), made.packed_size);
    return made.name && ARRAY_PUSH(&into->entries, made);
}

bool zip_read_directory(loader *load, const char *file, const uint8_t *bytes, size_t size,
                        zip_directory *into) {
    const byte_range all = {bytes, size};
    uint64_t offset = 0;
    bool is_whole = find_directory(all, &offset);
    while (is_whole && record_at(all, offset, "PK\1\2", ENTRY_SIZE)) {
        const uint8_t *record = bytes + offset;
        offset += ENTRY_SIZE + little_endian(record + 28, 2) + little_endian(record + 30, 2) +
                  little_endian(record + 32, 2);
        is_whole = offset <= size;
        if (is_whole && !add_entry(into, all, record))
            return FAIL_MEMORY(load->error);
    }
    return is_whole || FAIL_AT(load->error, RASTRA_ERROR_FORMAT, file, 0, "this is not a whole ZIP archive");
}

void zip_directory_free(zip_directory *unwanted) {
    ARRAY_FREE(&unwanted->entries);
    arena_free(&unwanted->names);
}
