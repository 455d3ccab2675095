/* The render command. Inputs go to threads of their own, which keeps cores busy while files are read and
 * written. */
#include "cli/apply.h"
#include "cli/batch_report.h"
#include "cli/commands.h"
#include "cli/outputs.h"

#include <stdlib.h>
#include <string.h>

typedef struct input_workers {
    batch *all;
    int threads_each;
} input_workers;

static size_t take_input(batch *all) {
    mutex_lock(&all->lock);
    const size_t number = all->next_input++;
    mutex_unlock(&all->lock);
    return number;
}

static void *take_inputs(void *context) {
    const input_workers *workers = context;
    const options *asked = workers->all->work.asked;
    rastra_renderer *renderer = create_renderer(asked, workers->threads_each);
    for (size_t number; renderer && (number = take_input(workers->all)) < workers->all->work.inputs->count;)
        render_input(workers->all, number, renderer, workers->threads_each);
    rastra_renderer_free(renderer);
    return NULL;
}

static size_t images_of_shard(const plan *work) {
    const size_t together = work->movie ? work->frame_count : 1;
    const size_t shares = work->inputs->count * work->frame_count / together;
    return (shares + work->shards - 1 - work->shard) / work->shards * together;
}

static void render_all(batch *all) {
    const options *asked = all->work.asked;
    const int threads =
        given(asked, OPTION_THREADS) ? (int)number_or(asked, OPTION_THREADS, 1) : rastra_core_count();
    const size_t inputs = all->images < all->work.inputs->count ? all->images : all->work.inputs->count;
    const int at_once = inputs < (size_t)threads ? (int)inputs : threads;
    if (at_once)
        run_on_threads(at_once, take_inputs, &(input_workers){all, (threads + at_once - 1) / at_once});
}

static int run_batch(batch *all, bool implied) {
    const plan *work = &all->work;
    const bool quiet = given(work->asked, OPTION_QUIET),
               several = work->inputs->count * work->frame_count > 1;
    const char *report = work->asked->values[OPTION_BATCH_REPORT].text;
    if (report && !spares_all_inputs(&all->read_files, work, report))
        return EXIT_FAILED;
    all->images = images_of_shard(work);
    all->shows_progress = several && !quiet && is_terminal(STANDARD_ERROR);
    render_all(all);

    frame_names first;
    name_outputs(work, 0, work->first_frame, &first);
    bool ok = all->counts[RENDERED] + all->counts[SKIPPED] == all->images && !all->movie_failed;
    if (work->sheet && all->counts[RENDERED] && !all->output_refused)
        ok &= sheet_save(&all->sheet, work, first.paths[OUTPUT_IMAGE]);

    const listing *inputs = work->inputs;
    all->counts[given(work->asked, OPTION_STRICT) ? FAILED : SKIPPED] += inputs->unread_files;
    all->counts[FAILED] += inputs->unread_folders;
    ok &= !all->counts[FAILED];
    ok &= !report || save_report(all, report);
    if ((several || inputs->unread_files || inputs->unread_folders) && !quiet && !all->movie_failed)
        print_summary(all);
    if (implied && !quiet && all->counts[RENDERED] && ok && strcmp(first.paths[OUTPUT_IMAGE], "-") != 0)
        say("wrote %s%s; 'rastra view' opens a window instead", first.paths[OUTPUT_IMAGE],
            several && !work->sheet && (!work->movie || work->inputs->count > 1) ? " and others" : "");
    return ok ? EXIT_DONE : EXIT_FAILED;
}

int run_render(const options *asked, bool implied) {
    options own = *asked;
    if (given(asked, OPTION_SHEET) && !given(asked, OPTION_SIZE))
        own.values[OPTION_SIZE] =
            (option_value){.text = "", .numbers = {SHEET_CELL_WIDTH, SHEET_CELL_HEIGHT}};
    batch all = {.lock = NEW_MUTEX, .read_files.lock = NEW_MUTEX};
    listing inputs = {0};
    int status = list_inputs(asked, &inputs) ? EXIT_USAGE : EXIT_FAILED;
    const bool is_together = given(asked, OPTION_TOGETHER) && inputs.count > 1;
    listed_file whole = {is_together ? inputs.files[0].path : NULL, "together"};
    const listing as_one = {&whole, 1, 1, inputs.unread_files, inputs.unread_folders};
    if (status == EXIT_USAGE && make_plan(&own, is_together ? &as_one : &inputs, &all.work) &&
        (!all.work.sheet || sheet_start(&all.sheet, &all.work))) {
        all.work.together = is_together ? &inputs : NULL;
        status = load_environment(asked, &all.panorama) ? run_batch(&all, implied) : EXIT_FAILED;
    }
    rastra_environment_free(all.panorama);
    rastra_image_free(all.sheet.image);
    free(all.read_files.ids);
    listing_free(&inputs);
    return status;
}
