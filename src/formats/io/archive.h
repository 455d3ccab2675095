/* The files of a ZIP archive, unpacked in memory as they are used. One is known by a path such as
 * "car.zip/textures/paint.png". */
#ifndef FORMATS_IO_ARCHIVE_H
#define FORMATS_IO_ARCHIVE_H

#include "base/name_table.h"
#include "formats/io/zip.h"
#include "platform/paths.h"

typedef struct archive_member {
    const char *path;
    zip_entry entry;
    uint8_t *bytes; /* owned; NULL until it is unpacked */
} archive_member;

typedef struct unpacked_archive {
    ARRAY(archive_member) members;
    name_table by_path, by_folded_path, by_folded_name;
    void *packed; /* owned; the members lie in it */
    arena paths;
    size_t prefix_length;             /* of the archive's own name and the slash */
    struct unpacked_archive *earlier; /* of the same load */
} unpacked_archive;

/* One spelling of a path, with room for PATH_SIZE: single forward slashes, no dot segments, and folded names.
 */
void fold_path(const char *path, char *out);
/* `folder` is the archive's own name, or the path of an archive within it. False if memory ran out. */
bool archive_add(unpacked_archive *to, const char *folder, const zip_entry *entry);
/* These search an archive and all earlier ones for the very path, and are NULL if none has it. */
const unpacked_archive *archive_holding(const unpacked_archive *newest, const char *path);
archive_member *archive_member_at(const unpacked_archive *newest, const char *path);
/* False, with the error set, if it cannot be unpacked. */
bool archive_unpack(struct loader *load, archive_member *member);
/* These overlook letter case and accents. No ".." leads out of the archive. */
const archive_member *archive_follow(const unpacked_archive *in, const char *from, const char *steps);
const archive_member *archive_find_anywhere(const unpacked_archive *in, const char *name);
/* And all earlier ones. */
void archive_free(unpacked_archive *newest);

#endif
