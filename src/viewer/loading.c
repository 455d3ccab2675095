#include "viewer/loading.h"

static bool note_progress(void *context, double fraction) {
    loading *job = context;
    const int percent = (int)(100 * fraction);
    if (percent > job->percent) {
        job->percent = percent;
        job->wake();
    }
    return !job->cancelled;
}

static void *load(void *context) {
    loading *job = context;
    rastra_load_options load_options = load_options_of(job->asked);
    load_options.progress = note_progress;
    load_options.context = job;
    job->scene = rastra_scene_load(job->file, &load_options, &job->error);
    job->done = true;
    job->wake();
    return NULL;
}

static void wait_for(loading *job) {
    if (job->has_thread)
        thread_join(job->loader);
    job->busy = job->has_thread = false;
}

void loading_cancel(loading *job) {
    if (!job->busy)
        return;
    job->cancelled = true;
    wait_for(job);
    rastra_scene_free(job->scene);
}

void loading_start(loading *job, const char *file) {
    loading_cancel(job);
    if (file != job->file)
        snprintf(job->file, sizeof job->file, "%s", file);
    job->percent = 0;
    job->cancelled = job->done = false;
    job->busy = true;
    job->has_thread = thread_start(&job->loader, load, job);
    if (!job->has_thread)
        load(job);
}

bool loading_finish(loading *job) {
    if (!job->busy || !job->done)
        return false;
    wait_for(job);
    return true;
}
