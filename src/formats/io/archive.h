/* The files of a ZIP archive, unpacked in memory. One is known by a path such as
 * "car.zip/textures/paint.png". */
#ifndef FORMATS_IO_ARCHIVE_H
#define FORMATS_IO_ARCHIVE_H

#include "base/name_table.h"

typedef struct archive_member {
    const char *path;
    const uint8_t *bytes;
    size_t size;
} archive_member;

typedef struct unpacked_archive {
    ARRAY(archive_member) members;
    name_table by_path, by_folded_path, by_folded_name;
    ARRAY(void *) blocks; /* owned; the members' bytes lie in them */
    arena paths;
    size_t prefix_length; /* of the archive's own name and the slash */
    uint64_t unpacked_size;
    struct unpacked_archive *earlier; /* of the same load */
} unpacked_archive;

/* `folder` is the archive's own name, or the path of an archive within it. False if memory ran out. */
bool archive_add(unpacked_archive *to, const char *folder, const char *name, const uint8_t *bytes,
                 size_t size);
/* These search an archive and all earlier ones for the very path, and are NULL if none has it. */
const unpacked_archive *archive_holding(const unpacked_archive *newest, const char *path);
const archive_member *archive_member_at(const unpacked_archive *newest, const char *path);
/* These overlook letter case and accents. No ".." leads out of the archive. */
const archive_member *archive_follow(const unpacked_archive *in, const char *from, const char *steps);
const archive_member *archive_find_anywhere(const unpacked_archive *in, const char *name);
/* And all earlier ones. */
void archive_free(unpacked_archive *newest);

#endif
