/* The files in a folder. Those that fail say why. */
#ifndef CLI_LISTING_H
#define CLI_LISTING_H

#include "cli/text.h"

typedef struct listed_file {
    char *path;
    const char *name; /* its end, from the folder that was listed */
} listed_file;

/* All zero is an empty one. */
typedef struct listing {
    listed_file *files;
    size_t count, capacity;
    size_t unread_files, unread_folders; /* that were passed over */
} listing;

typedef enum listing_depth { THIS_FOLDER, SUBFOLDERS_TOO } listing_depth;

bool listing_add(listing *to, const char *path, size_t name_start);
/* Adds the regular files that are not hidden and are wanted, in order. */
bool list_folder(listing *to, const char *folder, listing_depth depth, bool (*wanted)(const char *path));
/* By name, from that one on, with "part2" before "part10". */
void listing_sort(listing *files, size_t first);
void listing_free(listing *files);

#endif
