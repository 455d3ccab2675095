/* The files that any input of a run reads, so that no other input's picture overwrites one. */
#ifndef CLI_READ_FILES_H
#define CLI_READ_FILES_H

#include "cli/plan.h"
#include "platform/threads.h"

/* Finding them takes a load of every input. So that waits until a file is about to be replaced. */
typedef struct read_files {
    mutex lock;
    bool is_known, is_incomplete;
    file_id *ids; /* sorted */
    size_t count, capacity;
} read_files;

/* Says why, if it is false. */
bool spares_all_inputs(read_files *files, const plan *work, const char *output);

#endif
