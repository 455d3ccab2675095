/* What the readers of one load share: its options, its limits, and where its messages go. */
#ifndef FORMATS_IO_LOADER_H
#define FORMATS_IO_LOADER_H

#include "base/error.h"
#include "base/memory.h"
#include "base/pool.h"
#include "formats/io/archive.h"

typedef struct loader {
    rastra_load_options options; /* with every limit filled in */
    rastra_error *error;
    pool *workers;
    struct texture_budget *texture_budget;
    char *root;                 /* with symbolic links resolved; NULL if there is none */
    ARRAY(char *) files;        /* those that were read */
    unpacked_archive *archives; /* the last that was unpacked */
    uint64_t bytes_unpacked;
    bool for_studio; /* the model is shown by itself, so what looks wrong may be mended */
    rastra_error unwanted;

    /* The folders in which side_file.c has looked for a name in another spelling. */
    name_table listed_numbers;
    ARRAY(const char *) listed_names;
    arena listed_texts;
} loader;

/* Call loader_finish even if this fails. */
bool loader_start(loader *load, const rastra_load_options *options, rastra_error *error);
void loader_finish(loader *load);
bool loader_note_file(loader *load, const char *path);

/* False if warnings are errors. */
PRINTF_LIKE(4, 5) bool loader_warn(loader *load, const char *file, size_t line, const char *format, ...);
/* Turns the error that was just set into a warning, unless it is one that must stop the load. */
bool loader_forgive(loader *load);

/* `limit` is a field of rastra_limits. */
#define FAIL_LIMIT(load, file, line, what, limit) \
    (error_set_limit((load)->error, file, line, what, #limit, (load)->options.limits.limit), false)

/* Passes `ok` on, and reports false as a lack of memory. */
static inline bool allocated(loader *load, bool ok) {
    return ok || FAIL_MEMORY(load->error);
}

#endif
