/* A mutated ZIP file would only fail its checksums, so the archive is made here, around the mutated parts. */
#include "three_mf.h"

#include "importer/importer.h"

#include <string.h>
#include <zip.h>

static void add_part(zip_t *package, const char *name, const void *bytes, size_t size) {
    const zip_int64_t number = zip_file_add(package, name, zip_source_buffer(package, bytes, size, 0), 0);
    zip_set_file_compression(package, (zip_uint64_t)number, ZIP_CM_STORE, 0);
}

static size_t pack(const uint8_t *bytes, size_t size, char *to, size_t room) {
    static const char links[] =
        "<Relationships><Relationship Target='/a.model' Type='x/3dmodel'/></Relationships>";
    const char *const names[] = {"a.model", "Metadata/model_settings.config",
                                 size % 2 ? "Metadata/project_settings.config" : "Metadata/Slic3r_PE.config",
                                 "b.model"};
    zip_source_t *file = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(file);
    zip_t *package = zip_open_from_source(file, ZIP_TRUNCATE, NULL);
    add_part(package, "_rels/.rels", links, strlen(links));
    for (size_t i = 0, at = 0; i < COUNT_OF(names) && at < size; i++) {
        const uint8_t *end = memchr(bytes + at, '\f', size - at);
        const size_t length = end ? (size_t)(end - bytes) - at : size - at;
        add_part(package, names[i], bytes + at, length);
        at += length + 1;
    }
    zip_close(package);
    zip_source_open(file);
    const zip_int64_t packed = zip_source_read(file, to, room);
    zip_source_close(file);
    zip_source_free(file);
    return (size_t)packed;
}

static void discard(void *answer, const void *bytes, size_t size) {
    (void)answer, (void)bytes, (void)size;
}

void read_as_three_mf(const uint8_t *bytes, size_t size) {
    static char packed[1 << 16];
    importer work = {.write = discard, .extension = "3mf"};
    if (loader_start(&work.load, &(rastra_load_options){.threads = 1, .limits.nesting = 8}, NULL) &&
        input_open_memory(&work.model, &work.load, packed, pack(bytes, size, packed, sizeof packed),
                          "fuzz.3mf") &&
        input_fetch_all(&work.model))
        send_three_mf(&work);
    input_close(&work.model);
    loader_finish(&work.load);
}
