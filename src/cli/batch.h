/* What the threads of a render command share. */
#ifndef CLI_BATCH_H
#define CLI_BATCH_H

#include "cli/read_files.h"
#include "cli/sheet.h"
#include "platform/threads.h"

#include <stdatomic.h>

typedef enum outcome { RENDERED, SKIPPED, FAILED, OUTCOMES } outcome;

typedef struct batch {
    plan work;
    rastra_environment *panorama;
    contact_sheet sheet;
    read_files read_files;
    atomic_bool output_refused, movie_failed;
    mutex lock; /* over what follows */
    size_t next_input;
    size_t images, counts[OUTCOMES];
    struct report_entry *report;
    size_t reported;
    bool shows_progress;
    int shown_permille;
} batch;

/* batch.c */
void count_images(batch *all, outcome result);
void print_summary(const batch *all);
/* Calls the function on that many threads, this one among them, or on as many as will start. */
void run_on_threads(int count, void *(*function)(void *context), void *context);

/* sequence.c: renders this shard's frames of one input, on that many threads. */
void render_input(batch *all, size_t number, rastra_renderer *renderer, int threads);

#endif
