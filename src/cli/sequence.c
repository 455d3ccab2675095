/* The frames of one input. They are rendered one at a time, as they share the scene, and encoded side by
 * side. */
#include "cli/apply.h"
#include "cli/batch.h"
#include "cli/outputs.h"

#include <math.h>
#include <string.h>

typedef struct sequence {
    batch *all;
    size_t number;
    const char *input;
    rastra_renderer *renderer;
    int threads;

    pthread_mutex_t lock; /* over what follows, and the renderer */
    pthread_cond_t written;
    rastra_scene *scene;
    rastra_camera scene_camera, framing; /* at the start */
    size_t next_frame, rendered_count, written_count;
    bool failed;
} sequence;

static double time_of_frame(const options *asked, size_t frame) {
    if (!given(asked, OPTION_FRAMES) && !given(asked, OPTION_FPS))
        return number_or(asked, OPTION_TIME, NAN);
    return number_or(asked, OPTION_TIME, 0) + (double)frame / number_or(asked, OPTION_FPS, 30);
}

/* The framing is that of frame 0, whichever frames this run has. */
static bool load_scene(sequence *run) {
    const options *asked = run->all->work.asked;
    rastra_load_options load = load_options_of(asked);
    rastra_error error;
    load.threads = run->threads;
    run->scene = rastra_scene_load(run->input, &load, &error);
    bool ok = run->scene &&
              apply_settings(asked, run->all->panorama, time_of_frame(asked, 0), run->scene, &error) &&
              choose_camera(asked, run->scene, &run->framing, &error);
    run->framing.fit_all_round = given(asked, OPTION_TURNTABLE);
    ok = ok && place_camera(run->scene, &run->framing, &error);
    if (ok)
        run->scene_camera = *rastra_scene_camera(run->scene);
    else
        say_error(run->scene || asked->input_count > 1 ? run->input : "-", &error);
    return ok;
}

static bool render_frame(sequence *run, size_t number, finished_frame *frame, rastra_error *error) {
    const plan *work = &run->all->work;
    const options *asked = work->asked;
    const rastra_settings *settings = rastra_scene_settings(run->scene);
    rastra_camera camera = run->framing;
    if (!apply_settings(asked, run->all->panorama, time_of_frame(asked, number), run->scene, error))
        return false;
    const bool camera_moves = memcmp((const char *)rastra_scene_camera(run->scene),
                                     (const char *)&run->scene_camera, sizeof camera) != 0;
    if (camera_moves &&
        (!choose_camera(asked, run->scene, &camera, error) || !place_camera(run->scene, &camera, error)))
        return false;
    if (given(asked, OPTION_TURNTABLE))
        rastra_camera_orbit(&camera, 360 * (double)number / number_or(asked, OPTION_TURNTABLE, 1));

    const double *region = asked->of[OPTION_REGION].numbers;
    const unsigned planes = (work->patterns[OUTPUT_DEPTH] ? RASTRA_PLANE_DEPTH : 0u) |
                            (work->patterns[OUTPUT_NORMALS] ? RASTRA_PLANE_NORMALS : 0u) |
                            (work->patterns[OUTPUT_IDS] ? RASTRA_PLANE_IDS : 0u);
    const rastra_render_options how = {
        .camera = &camera,
        .planes = planes,
        .region = {(int)region[0], (int)region[1], (int)region[2], (int)region[3]}};
    *frame = (finished_frame){.width = settings->width, .height = settings->height, .region = how.region};
    if (work->patterns[OUTPUT_CAMERA] &&
        !rastra_scene_resolve_camera(run->scene, &how, &frame->camera, error))
        return false;
    frame->image = rastra_render(run->renderer, run->scene, &how, error);
    return frame->image;
}

static bool is_streamed(const plan *work) {
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++)
        if (work->patterns[kind] && !strcmp(work->patterns[kind], "-"))
            return true;
    return false;
}

/* Called with the lock, which it lets go while it writes. A stream's frames wait their turn. */
static outcome make_frame(sequence *run, size_t number) {
    const plan *work = &run->all->work;
    frame_names names;
    finished_frame frame = {0};
    rastra_error error;
    name_outputs(work, run->input, number, &names);
    if (given(work->asked, OPTION_SKIP_EXISTING) && outputs_exist(&names))
        return SKIPPED;
    if (run->failed || (!run->scene && !load_scene(run)) || !prepare_outputs(work, &names, run->scene))
        return FAILED;
    if (!render_frame(run, number, &frame, &error))
        return say_error(run->input, &error), FAILED;

    const size_t turn = run->rendered_count++;
    while (is_streamed(work) && run->written_count < turn)
        pthread_cond_wait(&run->written, &run->lock);
    const bool wanted = !run->failed;
    pthread_mutex_unlock(&run->lock);
    const bool ok = wanted && write_outputs(work, &names, &frame, run->threads);
    rastra_image_free(frame.image);
    pthread_mutex_lock(&run->lock);
    run->written_count++;
    pthread_cond_broadcast(&run->written);
    return ok ? RENDERED : FAILED;
}

static void *take_frames(void *context) {
    sequence *run = context;
    const plan *work = &run->all->work;
    pthread_mutex_lock(&run->lock);
    while (run->next_frame < work->first_frame + work->frame_count) {
        const size_t number = run->next_frame++;
        if (!is_in_shard(work, run->number, number))
            continue;
        const outcome how = make_frame(run, number);
        run->failed |= how == FAILED;
        count_images(run->all, how);
    }
    pthread_mutex_unlock(&run->lock);
    return NULL;
}

void render_input(batch *all, size_t number, rastra_renderer *renderer, int threads) {
    sequence run = {.all = all,
                    .number = number,
                    .input = all->work.asked->inputs[number],
                    .renderer = renderer,
                    .threads = threads,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .written = PTHREAD_COND_INITIALIZER,
                    .next_frame = all->work.first_frame};
    run_on_threads(all->work.frame_count < (size_t)threads ? (int)all->work.frame_count : threads,
                   take_frames, &run);
    rastra_scene_free(run.scene);
}
