/* Unpacks a member of a ZIP archive, through zlib or libbz2. */
#include "base/scalar.h"
#include "formats/io/loader.h"

#include <zlib.h>
#ifdef WITH_BZIP2
#include <bzlib.h>
#endif

enum { STORED = 0, DEFLATED = 8, BZIP2 = 12 };
enum { CHUNK = 32 << 10, MOST_INPUT = 1 << 30 };

typedef struct unpacking {
    loader *load;
    const char *file;
    const zip_entry *entry;
    chunk_reader *read;
    void *context;
    uint64_t taken, given;
    uLong checksum;
} unpacking;

static bool fail_damaged(const unpacking *work) {
    return FAIL_AT(work->load->error, RASTRA_ERROR_FORMAT, work->file, 0, "%.300s is damaged",
                   work->entry->name);
}

static unsigned next_input_size(const unpacking *work) {
    return (unsigned)min_size((size_t)(work->entry->packed_size - work->taken), MOST_INPUT);
}

static bool hand_on(unpacking *work, const void *chunk, size_t size) {
    work->given += size;
    if (work->given > work->entry->size)
        return fail_damaged(work);
    work->checksum = crc32(work->checksum, chunk, (uInt)size);
    return !size || work->read(work->context, chunk, size);
}

static bool copy_stored(unpacking *work) {
    bool ok = true;
    while (ok && next_input_size(work)) {
        const size_t size = min_size(next_input_size(work), CHUNK);
        ok = hand_on(work, work->entry->packed + work->taken, size);
        work->taken += size;
    }
    return ok;
}

static bool inflate_member(unpacking *work) {
    z_stream stream = {0};
    if (inflateInit2(&stream, -MAX_WBITS) != Z_OK)
        return FAIL_MEMORY(work->load->error);

    bool ok = true;
    for (int result = Z_OK; ok && result != Z_STREAM_END;) {
        Bytef chunk[CHUNK];
        stream.next_in = (Bytef *)work->entry->packed + work->taken;
        stream.avail_in = next_input_size(work);
        stream.next_out = chunk;
        stream.avail_out = CHUNK;
        result = inflate(&stream, Z_NO_FLUSH);
        work->taken = (uint64_t)(stream.next_in - work->entry->packed);
        if (result == Z_OK || result == Z_STREAM_END)
            ok = hand_on(work, chunk, CHUNK - stream.avail_out);
        else
            ok = allocated(work->load, result != Z_MEM_ERROR) && fail_damaged(work);
    }
    inflateEnd(&stream);
    return ok;
}

#ifdef WITH_BZIP2
static bool expand_bzip2(unpacking *work) {
    bz_stream stream = {0};
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK)
        return FAIL_MEMORY(work->load->error);

    bool ok = true;
    for (int result = BZ_OK; ok && result != BZ_STREAM_END;) {
        char chunk[CHUNK];
        stream.next_in = (char *)work->entry->packed + work->taken;
        stream.avail_in = next_input_size(work);
        stream.next_out = chunk;
        stream.avail_out = CHUNK;
        result = BZ2_bzDecompress(&stream);
        work->taken = (uint64_t)((const uint8_t *)stream.next_in - work->entry->packed);
        const bool makes_headway = stream.avail_out < CHUNK || next_input_size(work);
        if (result == BZ_STREAM_END || (result == BZ_OK && makes_headway))
            ok = hand_on(work, chunk, CHUNK - stream.avail_out);
        else
            ok = allocated(work->load, result != BZ_MEM_ERROR) && fail_damaged(work);
    }
    BZ2_bzDecompressEnd(&stream);
    return ok;
}
#endif

static bool unpack_by_method(unpacking *work) {
    switch (work->entry->method) {
    case STORED: return copy_stored(work);
    case DEFLATED: return inflate_member(work);
#ifdef WITH_BZIP2
    case BZIP2: return expand_bzip2(work);
#endif
    default:
        return FAIL_AT(work->load->error, RASTRA_ERROR_UNSUPPORTED, work->file, 0,
                       "cannot unpack %.300s, which is packed by method %u; unpack the archive first",
                       work->entry->name, work->entry->method);
    }
}

/* Members may share their bytes, so the limit is on the sum. */
bool zip_stream(loader *load, const char *file, const zip_entry *entry, chunk_reader *read, void *context) {
    unpacking work = {load, file, entry, read, context, 0, 0, 0};
    if (entry->is_encrypted)
        return FAIL_AT(load->error, RASTRA_ERROR_UNSUPPORTED, file, 0,
                       "%.300s needs a password; unpack the archive first", entry->name);
    if (entry->size > load->options.limits.file_bytes - load->bytes_unpacked)
        return FAIL_LIMIT(load, file, 0, "the file unpacks to too much", file_bytes);
    load->bytes_unpacked += entry->size;

    if (!entry->packed)
        return fail_damaged(&work);
    if (!unpack_by_method(&work))
        return false;
    return work.given == entry->size && work.checksum == entry->checksum ? read(context, "", 0)
                                                                         : fail_damaged(&work);
}

typedef struct gathering {
    loader *load;
    ARRAY(uint8_t) bytes;
} gathering;

/* It grows with what arrives, since the size that the archive states may be a lie. */
static bool append_chunk(void *context, const char *chunk, size_t size) {
    gathering *to = context;
    if (!allocated(to->load, ARRAY_RESERVE(&to->bytes, to->bytes.count + size + 1) && to->bytes.items))
        return false;
    memcpy(to->bytes.items + to->bytes.count, chunk, size);
    to->bytes.count += size;
    to->bytes.items[to->bytes.count] = '\0';
    return true;
}

uint8_t *zip_unpack(loader *load, const char *file, const zip_entry *entry) {
    gathering to = {.load = load};
    if (zip_stream(load, file, entry, append_chunk, &to))
        return to.bytes.items;
    free(to.bytes.items);
    return NULL;
}
