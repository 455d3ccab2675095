/* The files that the arrows step through: those that were named, or if that is one, the others
 * in its folder. */
#ifndef VIEWER_PLAYLIST_H
#define VIEWER_PLAYLIST_H

#include "cli/inputs.h"

typedef struct playlist {
    listing files;
    size_t current;
} playlist;

/* These are false, having said why, if there is nothing to show. The second keeps the list then. */
bool playlist_start(playlist *list, const options *asked);
bool playlist_open(playlist *list, const options *asked, char *file_or_folder);
void playlist_step(playlist *list, bool forwards);

static inline const char *playlist_file(const playlist *list) {
    return list->files.count ? list->files.files[list->current].path : "";
}

#endif
