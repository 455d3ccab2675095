/* The model as a ZIP archive in memory. */
#include "importer/three_mf.h"

#include <minizip/unzip.h>

enum { CHUNK = 64 << 10, IGNORE_CASE = 2 };

static voidpf open_model(voidpf model, const void *name, int mode) {
    (void)name, (void)mode;
    return fmemopen(((input *)model)->at, input_available(model), "rb");
}

static bool feed_parser(importer *work, unzFile archive, const char *name, XML_Parser parser) {
    char chunk[CHUNK];
    for (uint64_t total = 0;;) {
        const int count = unzReadCurrentFile(archive, chunk, sizeof chunk);
        if (count < 0 || (!count && unzCloseCurrentFile(archive) != UNZ_OK))
            return FAIL_INPUT(&work->model, "%s is damaged", name);
        total += (uint64_t)count;
        if (total > work->load.options.limits.file_bytes)
            return FAIL_LIMIT(&work->load, work->model.name, 0, "the file unpacks to too much", file_bytes);
        if (XML_Parse(parser, chunk, count, !count) !=
            XML_STATUS_OK) /* a handler that stops it has set the error */
            return XML_GetErrorCode(parser) != XML_ERROR_ABORTED &&
                   FAIL_INPUT(&work->model, "%s:%lu: %s", name, XML_GetCurrentLineNumber(parser),
                              XML_ErrorString(XML_GetErrorCode(parser)));
        if (!count)
            return true;
    }
}

bool parse_member(importer *work, const char *name, XML_Parser parser) {
    zlib_filefunc64_def calls;
    fill_fopen64_filefunc(&calls);
    calls.zopen64_file = open_model;
    calls.opaque = &work->model;
    unzFile archive = unzOpen2_64("", &calls);
    if (!archive)
        return FAIL_INPUT(&work->model, "this is not a whole ZIP archive, as a 3MF file is");
    const bool there = unzLocateFile(archive, name + (name[0] == '/'), IGNORE_CASE) == UNZ_OK &&
                       unzOpenCurrentFile(archive) == UNZ_OK;
    const bool ok = there ? feed_parser(work, archive, name, parser)
                          : FAIL_INPUT(&work->model, "the archive has no %s", name);
    unzClose(archive);
    return ok;
}
