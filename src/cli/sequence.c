/* The frames of one input. They are rendered one at a time, as they share the scene, and encoded side by
 * side. */
#include "cli/apply.h"
#include "cli/batch_report.h"
#include "cli/outputs.h"
#include "platform/threads.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct sequence {
    batch *all;
    size_t number;
    const char *input;
    rastra_renderer *renderer;
    int threads;

    mutex lock; /* over what follows, and the renderer */
    condition written;
    rastra_scene *scene;
    rastra_section sections[RASTRA_MAX_SECTIONS];
    rastra_camera scene_camera, framing; /* at the start */
    float own_eye_dome;                  /* before a view along an axis turns it on */
    size_t next_frame, rendered_count, written_count;
    bool failed;
    movie *film; /* once it has a frame; only the frame whose turn it is touches it */
} sequence;

static double time_of_frame(const options *asked, size_t frame) {
    if (!given(asked, OPTION_FRAMES) && !given(asked, OPTION_FPS))
        return number_or(asked, OPTION_TIME, NAN);
    return number_or(asked, OPTION_TIME, 0) + (double)frame / number_or(asked, OPTION_FPS, 30);
}

static bool add_other_inputs(const plan *work, const rastra_load_options *load, rastra_scene *scene,
                             rastra_error *error) {
    if (!work->together)
        return true;
    for (size_t i = 1; i < work->together->count; i++)
        if (!rastra_scene_add_model(scene, work->together->files[i].path, load, error))
            return false;
    if (rastra_file_identify(work->together->files[0].path) != RASTRA_FILE_SCENE) {
        *rastra_scene_camera(scene) = rastra_camera_studio();
        rastra_scene_present(scene);
    }
    return true;
}

/* The framing is that of frame 0, whichever frames this run has. */
static bool load_scene(sequence *frames_job) {
    const options *asked = frames_job->all->work.asked;
    rastra_load_options load = load_options_of(asked);
    rastra_error error;
    load.threads = frames_job->threads;
    frames_job->scene = rastra_scene_load(frames_job->input, &load, &error);
    frames_job->own_eye_dome = frames_job->scene ? rastra_scene_settings(frames_job->scene)->eye_dome : 0;
    bool ok =
        frames_job->scene && add_other_inputs(&frames_job->all->work, &load, frames_job->scene, &error) &&
        apply_shaders(asked, frames_job->scene, &error) && apply_choices(asked, frames_job->scene, &error) &&
        apply_settings(asked, frames_job->all->panorama, time_of_frame(asked, 0), frames_job->scene,
                       &error) &&
        apply_figure(asked, frames_job->sections, frames_job->scene, &error) &&
        choose_camera(asked, frames_job->scene, &frames_job->framing, &error);
    frames_job->framing.fit_all_round = given(asked, OPTION_TURNTABLE);
    ok = ok && place_camera(frames_job->scene, &frames_job->framing, &error);
    if (ok)
        frames_job->scene_camera = *rastra_scene_camera(frames_job->scene);
    else
        say_error(!frames_job->all->work.together &&
                          (frames_job->scene || frames_job->all->work.inputs->count > 1)
                      ? frames_job->input
                      : "-",
                  &error);
    return ok;
}

static bool writes_to_standard_output(const plan *work) {
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++)
        if (work->patterns[kind] && !strcmp(work->patterns[kind], "-"))
            return true;
    return false;
}

static void print_line(void *stream, const char *line) {
    fprintf(stream, "%s\n", line);
}

/* Gives an orthographic view of a sheet the scale of the one that needs the most room. */
static bool share_scale(const options *asked, rastra_scene *scene, rastra_camera *camera,
                        rastra_error *error) {
    double height = 0;
    for (size_t view = 0; view < (asked->view_count > 1 ? asked->view_count : SHEET_VIEWS); view++) {
        const options of_view = options_for_view(asked, view);
        rastra_camera other;
        if (!choose_camera(&of_view, scene, &other, error) || !place_camera(scene, &other, error))
            return false;
        height = fmax(height, other.top - other.bottom);
    }

    const double growth = (height / (camera->top - camera->bottom) - 1) / 2;
    const double more_x = growth * (camera->right - camera->left),
                 more_y = growth * (camera->top - camera->bottom);
    camera->left -= more_x;
    camera->right += more_x;
    camera->bottom -= more_y;
    camera->top += more_y;
    return true;
}

static bool render_frame(sequence *frames_job, size_t number, finished_frame *frame, rastra_error *error) {
    const plan *work = &frames_job->all->work;
    const options of_frame = work->named_views ? options_for_view(work->asked, number) : *work->asked;
    const options *asked = &of_frame;
    const rastra_settings *settings = rastra_scene_settings(frames_job->scene);
    rastra_camera camera = frames_job->framing;
    if (work->named_views)
        rastra_scene_settings(frames_job->scene)->eye_dome = frames_job->own_eye_dome;
    if (!apply_settings(asked, frames_job->all->panorama,
                        time_of_frame(asked, work->named_views ? 0 : number), frames_job->scene, error))
        return false;
    const bool camera_moves = memcmp((const char *)rastra_scene_camera(frames_job->scene),
                                     (const char *)&frames_job->scene_camera, sizeof camera) != 0;
    if ((camera_moves || work->named_views) && (!choose_camera(asked, frames_job->scene, &camera, error) ||
                                                !place_camera(frames_job->scene, &camera, error)))
        return false;
    if (work->named_views && given(work->asked, OPTION_ORTHO) &&
        !share_scale(work->asked, frames_job->scene, &camera, error))
        return false;
    if (given(asked, OPTION_TURNTABLE))
        rastra_camera_orbit(&camera, 360 * (double)number / number_or(asked, OPTION_TURNTABLE, 1));

    const double *region = asked->values[OPTION_REGION].numbers;
    unsigned planes = 0;
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++)
        planes |= work->patterns[kind] ? plane_of_output(kind) : 0u;
    const rastra_render_options render_options = {
        .camera = &camera,
        .planes = planes,
        .region = {(int)region[0], (int)region[1], (int)region[2], (int)region[3]}};
    *frame = (finished_frame){
        .width = settings->width, .height = settings->height, .region = render_options.region};
    if (work->patterns[OUTPUT_CAMERA] &&
        !rastra_scene_resolve_camera(frames_job->scene, &render_options, &frame->camera, error))
        return false;

    const double *pixel = asked->values[OPTION_DEBUG_PIXEL].numbers;
    if (given(asked, OPTION_DEBUG_PIXEL) &&
        !rastra_debug_pixel(frames_job->renderer, frames_job->scene, &render_options, (int)pixel[0],
                            (int)pixel[1], print_line, writes_to_standard_output(work) ? stderr : stdout,
                            error))
        return false;
    frame->image = rastra_render(frames_job->renderer, frames_job->scene, &render_options, error);
    return frame->image;
}

static bool is_streamed(const plan *work) {
    return work->movie || writes_to_standard_output(work);
}

static bool deliver_frame(sequence *frames_job, size_t number, const frame_names *names,
                          const finished_frame *frame) {
    const plan *work = &frames_job->all->work;
    if (!write_outputs(work, names, frame, frames_job->threads))
        return false;
    if (work->sheet)
        sheet_put(&frames_job->all->sheet, work, frames_job->number, number, frame->image);
    if (work->movie && !frames_job->film)
        frames_job->film = movie_start(work->movie, names->paths[OUTPUT_IMAGE], frame->image,
                                       number_or(work->asked, OPTION_FPS, 30));
    return !work->movie || (frames_job->film && movie_add(frames_job->film, frame->image));
}

static bool spares_run(batch *all, const frame_names *names) {
    for (output_kind kind = 0; kind < OUTPUT_KINDS; kind++)
        if (names->paths[kind][0] && all->work.inputs->count > 1 &&
            !spares_all_inputs(&all->read_files, &all->work, names->paths[kind]))
            return false;
    return true;
}

/* Called with the lock, which it lets go while it writes. The frames of a stream or a movie
 * wait their turn. */
static outcome make_frame(sequence *frames_job, size_t number) {
    const plan *work = &frames_job->all->work;
    frame_names names;
    finished_frame frame = {0};
    rastra_error error;
    name_outputs(work, frames_job->number, number, &names);
    if (given(work->asked, OPTION_SKIP_EXISTING) && outputs_exist(&names))
        return SKIPPED;
    if (frames_job->failed || (!frames_job->scene && !load_scene(frames_job)))
        return FAILED;
    if (given(work->asked, OPTION_UPDATE) && outputs_are_current(work, &names, frames_job->scene))
        return SKIPPED;
    if (!prepare_outputs(work, &names, frames_job->scene) || !spares_run(frames_job->all, &names)) {
        frames_job->all->output_refused = true;
        return FAILED;
    }
    if (!render_frame(frames_job, number, &frame, &error))
        return say_error(frames_job->input, &error), FAILED;

    const size_t turn = frames_job->rendered_count++;
    while (is_streamed(work) && frames_job->written_count < turn)
        condition_wait(&frames_job->written, &frames_job->lock);
    const bool wanted = !frames_job->failed;
    mutex_unlock(&frames_job->lock);
    const bool ok = wanted && deliver_frame(frames_job, number, &names, &frame);
    rastra_image_free(frame.image);
    mutex_lock(&frames_job->lock);
    frames_job->written_count++;
    condition_broadcast(&frames_job->written);
    return ok ? RENDERED : FAILED;
}

static void *take_frames(void *context) {
    sequence *frames_job = context;
    const plan *work = &frames_job->all->work;
    mutex_lock(&frames_job->lock);
    while (frames_job->next_frame < work->first_frame + work->frame_count) {
        const size_t number = frames_job->next_frame++;
        if (!is_in_shard(work, frames_job->number, number))
            continue;
        text_buffer messages = {0};
        record_messages(&messages);
        const outcome result = make_frame(frames_job, number);
        record_messages(NULL);
        if (given(work->asked, OPTION_BATCH_REPORT))
            report_image(frames_job->all, frames_job->number, number, result, frames_job->scene, &messages);
        free(messages.text);
        frames_job->failed |= result == FAILED;
        count_images(frames_job->all, result);
    }
    mutex_unlock(&frames_job->lock);
    return NULL;
}

void render_input(batch *all, size_t number, rastra_renderer *renderer, int threads) {
    sequence frames_job = {.all = all,
                           .number = number,
                           .input = all->work.inputs->files[number].path,
                           .renderer = renderer,
                           .threads = threads,
                           .lock = NEW_MUTEX,
                           .written = NEW_CONDITION,
                           .next_frame = all->work.first_frame};
    run_on_threads(all->work.frame_count < (size_t)threads ? (int)all->work.frame_count : threads,
                   take_frames, &frames_job);
    if (frames_job.film && !movie_finish(frames_job.film, !frames_job.failed) && !frames_job.failed)
        all->movie_failed = true;
    rastra_scene_free(frames_job.scene);
}
