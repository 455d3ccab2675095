/* The model as a ZIP archive in memory. */
#include "importer/three_mf.h"

#include <minizip/unzip.h>

enum { CHUNK = 64 << 10, IGNORE_CASE = 2 };

static voidpf open_model(voidpf model, const void *name, int mode) {
    (void)name, (void)mode;
    return fmemopen(((input *)model)->at, input_available(model), "rb");
}

static unzFile open_archive(importer *work) {
    zlib_filefunc64_def calls;
    fill_fopen64_filefunc(&calls);
    calls.zopen64_file = open_model;
    calls.opaque = &work->model;
    return unzOpen2_64("", &calls);
}

static bool locate(unzFile archive, const char *name) {
    return unzLocateFile(archive, name + (name[0] == '/'), IGNORE_CASE) == UNZ_OK;
}

/* A member being read, for a parser or into a list. */
typedef struct member {
    importer *work;
    const char *name;
    XML_Parser parser;
    byte_list *bytes;
} member;

/* The last chunk is empty. */
static bool pass_on(const member *from, const char *chunk, size_t count) {
    if (from->bytes) {
        if (!allocated(&from->work->load, ARRAY_RESERVE(from->bytes, from->bytes->count + CHUNK)))
            return false;
        memcpy(from->bytes->items + from->bytes->count, chunk, count);
        from->bytes->count += count;
        return true;
    }
    if (XML_Parse(from->parser, chunk, (int)count, !count) == XML_STATUS_OK)
        return true;
    const enum XML_Error cause = XML_GetErrorCode(from->parser);
    return cause != XML_ERROR_ABORTED && /* a handler that stops it has set the error */
           FAIL_INPUT(&from->work->model, "%s:%lu: %s", from->name, XML_GetCurrentLineNumber(from->parser),
                      XML_ErrorString(cause));
}

static bool read_chunks(const member *from, unzFile archive) {
    importer *work = from->work;
    char chunk[CHUNK];
    for (uint64_t total = 0;;) {
        const int count = unzReadCurrentFile(archive, chunk, sizeof chunk);
        if (count < 0 || (!count && unzCloseCurrentFile(archive) != UNZ_OK))
            return FAIL_INPUT(&work->model, "%s is damaged", from->name);
        total += (uint64_t)count;
        if (total > work->load.options.limits.file_bytes)
            return FAIL_LIMIT(&work->load, work->model.name, 0, "the file unpacks to too much", file_bytes);
        if (!pass_on(from, chunk, (size_t)count))
            return false;
        if (!count)
            return true;
    }
}

static bool read_member(const member *from) {
    unzFile archive = open_archive(from->work);
    if (!archive)
        return FAIL_INPUT(&from->work->model, "this is not a whole ZIP archive, as a 3MF file is");
    const bool ok = locate(archive, from->name) && unzOpenCurrentFile(archive) == UNZ_OK
                        ? read_chunks(from, archive)
                        : FAIL_INPUT(&from->work->model, "the archive has no %s", from->name);
    unzClose(archive);
    return ok;
}

bool parse_member(importer *work, const char *name, XML_Parser parser) {
    return read_member(&(member){work, name, .parser = parser});
}

bool unpack_member(importer *work, const char *name, byte_list *into) {
    return read_member(&(member){work, name, .bytes = into});
}

bool has_member(importer *work, const char *name) {
    unzFile archive = open_archive(work);
    const bool there = archive && locate(archive, name);
    unzClose(archive);
    return there;
}
