/* Finds the files that a model or a scene names. */
#ifndef FORMATS_IO_SIDE_FILE_H
#define FORMATS_IO_SIDE_FILE_H

#include "formats/io/loader.h"
#include "platform/files.h"

typedef struct file_path {
    char text[PATH_SIZE];
} file_path;

/* What follows the last dot of the base name, or "". */
const char *extension_of(const char *file);
/* `out` has room for the name. False if it has no escape. */
bool decode_percents(const char *name, char *out);

/* A model's names are taken as hints, since they were seldom written for where it is now. A scene's must
 * lead to the file, but for letter case, slashes and escapes. */
typedef enum search_breadth { SEARCH_WIDELY, SEARCH_AS_NAMED } search_breadth;

/* Finds a regular file under the loader's root. If there is none, sets an error at that line of `from`. */
bool find_side_file(loader *load, const char *from, size_t line, const char *name, search_breadth breadth,
                    file_path *found);

#endif
