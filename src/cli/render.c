/* The render command. Inputs go to threads of their own, which keeps cores busy while files are read and
 * written. */
#include "cli/apply.h"
#include "cli/batch.h"
#include "cli/commands.h"

#include <unistd.h>

typedef struct input_workers {
    batch *all;
    int threads_each;
} input_workers;

static size_t take_input(batch *all) {
    pthread_mutex_lock(&all->lock);
    const size_t number = all->next_input++;
    pthread_mutex_unlock(&all->lock);
    return number;
}

static void *take_inputs(void *context) {
    const input_workers *workers = context;
    const options *asked = workers->all->work.asked;
    rastra_renderer *renderer = create_renderer(asked, workers->threads_each);
    for (size_t number; renderer && (number = take_input(workers->all)) < asked->input_count;)
        render_input(workers->all, number, renderer, workers->threads_each);
    rastra_renderer_free(renderer);
    return NULL;
}

int run_render(const options *asked) {
    batch all = {.lock = PTHREAD_MUTEX_INITIALIZER};
    if (!make_plan(asked, &all.work))
        return EXIT_USAGE;
    if (!load_environment(asked, &all.panorama))
        return EXIT_FAILED;
    const size_t every_image = asked->input_count * all.work.frame_count;
    const bool reports = every_image > 1 && !given(asked, OPTION_QUIET);
    all.images = (every_image + all.work.shards - 1 - all.work.shard) / all.work.shards;
    all.shows_progress = reports && isatty(STDERR_FILENO);

    const int threads =
        given(asked, OPTION_THREADS) ? (int)number_or(asked, OPTION_THREADS, 1) : rastra_core_count();
    const size_t inputs = all.images < asked->input_count ? all.images : asked->input_count;
    const int at_once = inputs < (size_t)threads ? (int)inputs : threads;
    if (at_once)
        run_on_threads(at_once, take_inputs, &(input_workers){&all, (threads + at_once - 1) / at_once});
    if (reports)
        print_summary(&all);
    rastra_environment_free(all.panorama);
    return all.counts[RENDERED] + all.counts[SKIPPED] == all.images ? EXIT_DONE : EXIT_FAILED;
}
