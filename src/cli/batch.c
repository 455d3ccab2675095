#include "cli/batch.h"

#include <stdlib.h>

enum { BAR_WIDTH = 30 };

void count_images(batch *all, outcome result) {
    mutex_lock(&all->lock);
    all->counts[result]++;
    const size_t done = all->counts[RENDERED] + all->counts[SKIPPED] + all->counts[FAILED];
    const int permille = all->images ? (int)(1000 * done / all->images) : 0;
    const int filled = permille * BAR_WIDTH / 1000;
    if (all->shows_progress && (permille != all->shown_permille || result == FAILED))
        fprintf(stderr, "\r\033[K[%.*s%*s] %zu/%zu", filled, "##############################",
                BAR_WIDTH - filled, "", done, all->images);
    all->shown_permille = permille;
    mutex_unlock(&all->lock);
}

void print_summary(const batch *all) {
    say("%zu rendered, %zu skipped, %zu failed", all->counts[RENDERED], all->counts[SKIPPED],
        all->counts[FAILED]);
}

void run_on_threads(int count, void *(*function)(void *context), void *context) {
    thread *others = calloc((size_t)count + 1, sizeof *others);
    int started = 0;
    while (others && started + 1 < count && thread_start(&others[started], function, context))
        started++;
    function(context);
    while (started > 0)
        thread_join(others[--started]);
    free(others);
}
