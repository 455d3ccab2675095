/* A ZIP archive in memory, as PKWARE's APPNOTE.TXT lays it out. A member is unpacked only on request. */
#ifndef FORMATS_IO_ZIP_H
#define FORMATS_IO_ZIP_H

#include "base/memory.h"

struct loader;

typedef struct zip_entry {
    const char *name;      /* in UTF-8 if the archive says how; else its bytes as they are */
    const uint8_t *packed; /* NULL if the archive does not hold all of them */
    uint64_t packed_size, size;
    uint32_t checksum, method;
    bool is_encrypted;
} zip_entry;

/* All zero is an empty one. */
typedef struct zip_directory {
    ARRAY(zip_entry) entries;
    arena names;
} zip_directory;

/* Those that return false have set the error, which names `file`. The entries point into the bytes. */
bool zip_read_directory(struct loader *load, const char *file, const uint8_t *bytes, size_t size,
                        zip_directory *into);
void zip_directory_free(zip_directory *unwanted);

/* The last chunk is empty. */
typedef bool chunk_reader(void *context, const char *chunk, size_t size);
bool zip_stream(struct loader *load, const char *file, const zip_entry *entry, chunk_reader *read,
                void *context);
/* A NUL follows the bytes, which the caller frees. NULL if it fails. */
uint8_t *zip_unpack(struct loader *load, const char *file, const zip_entry *entry);

#endif
