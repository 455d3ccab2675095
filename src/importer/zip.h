/* The model as a ZIP archive in memory. Nothing is unpacked to disk. */
#ifndef IMPORTER_ZIP_H
#define IMPORTER_ZIP_H

#include "formats/io/side_file.h"
#include "importer/importer.h"

typedef struct zip_archive {
    importer *work;
    zip_directory directory;
    name_table member_numbers; /* by plain name */
} zip_archive;

/* One spelling for all the names that the Open Packaging Conventions (ECMA-376, part 2) hold to be the same:
 * no escapes, no capitals, no dot segments. */
file_path plain_member_name(const char *name);

/* Those that return false have set the error. An archive is closed even if it failed to open. */
bool open_archive(importer *work, zip_archive *archive);
void close_archive(zip_archive *archive);
bool has_member(const zip_archive *archive, const char *name);
/* NULL if no name has that extension. */
const char *first_member_of_type(const zip_archive *archive, const char *extension);

bool stream_member(zip_archive *archive, const char *name, chunk_reader *read, void *context);
/* Fills an empty list. A NUL follows the bytes. */
bool unpack_member(zip_archive *archive, const char *name, byte_list *into);

#endif
