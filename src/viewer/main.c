/* rastra-view: the loop that ties the window, the viewer and the loading of files together. */
#include "viewer/loading.h"
#include "viewer/playlist.h"
#include "viewer/window.h"

/* A load that ends this soon opens the window at the scene's own size, or fails without one. */
enum { FIRST_LOAD_MS = 300, REST_MS = 150, FRAME_MS = 16 };

typedef struct program {
    viewer state;
    window shown;
    loading job;
    watcher watch;
    playlist list;
    uint64_t file_mark, side_marks; /* of the files as they were loaded */
    bool stale, moving, rough, needs_presenting, quitting;
    uint64_t moved_at, ticked_at;
} program;

static void wake(void) {
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static bool has_input(void) {
    SDL_PumpEvents();
    return SDL_HasEvent(SDL_QUIT) || SDL_HasEvent(SDL_KEYDOWN) ||
           SDL_HasEvents(SDL_MOUSEMOTION, SDL_MOUSEWHEEL) || SDL_HasEvent(SDL_USEREVENT);
}

static uint64_t mark_side_files(const program *app) {
    uint64_t mark = 0;
    const rastra_scene *scene = strcmp(app->state.file, app->job.file) ? NULL : app->state.scene;
    for (size_t i = 1; scene && rastra_scene_file(scene, i); i++)
        mark = 31 * mark + watch_file(&app->watch, rastra_scene_file(scene, i));
    return mark;
}

static void open_file(program *app, const char *file) {
    app->file_mark = watch_file(&app->watch, file);
    loading_start(&app->job, file);
}

static void open_current_file(program *app) {
    app->state.file_number = app->list.current;
    app->state.file_count = app->list.files.count;
    if (app->list.files.count)
        open_file(app, playlist_file(&app->list));
}

/* If the file is broken, the last good picture stays. */
static void take_news(program *app) {
    if (loading_finish(&app->job)) {
        if (!app->job.scene)
            snprintf(app->state.problem, sizeof app->state.problem, "%s", app->job.error.message);
        if (!app->job.scene || !viewer_show(&app->state, app->job.scene, app->job.file))
            say_lines(app->state.problem);
        else
            app->stale = true;
        if (app->shown.frame && app->state.scene)
            window_set_title(&app->shown, app->state.file);
        app->side_marks = mark_side_files(app);
        app->needs_presenting = true;
    }
    if (!app->job.busy && app->job.file[0] &&
        (watch_file(&app->watch, app->job.file) != app->file_mark || mark_side_files(app) != app->side_marks))
        open_file(app, app->job.file);
    app->needs_presenting |= app->job.busy;
}

/* A key goes by its letter. Where that is not ASCII, as on a Russian layout, and for AZERTY's digits, it goes
 * by its place. */
static action action_of(const SDL_Keysym *key) {
    const action what = action_of_key(SDL_GetKeyName(key->sym));
    const bool by_place = key->sym > '~' || key->sym == SDLK_UNKNOWN ||
                          (key->scancode >= SDL_SCANCODE_1 && key->scancode <= SDL_SCANCODE_9);
    const action placed = by_place ? action_of_key(SDL_GetScancodeName(key->scancode)) : ACTIONS;
    return placed != ACTIONS && (what == ACTIONS || key->sym <= '~') ? placed : what;
}

static void on_key(program *app, const SDL_KeyboardEvent *key) {
    const action what = action_of(&key->keysym);
    if (what == ACTIONS || (key->repeat && (what == ACTION_SAVE_SCENE || what == ACTION_SCREENSHOT)))
        return;
    if (what == ACTION_PREVIOUS_FILE || what == ACTION_NEXT_FILE) {
        playlist_step(&app->list, what == ACTION_NEXT_FILE);
        open_current_file(app);
    }
    viewer_act(&app->state, what);
    app->quitting = what == ACTION_QUIT;
    app->stale |= what < ACTION_PREVIOUS_FILE || (what == ACTION_OVERLAY && app->state.light != NO_LIGHT);
    app->needs_presenting = true;
}

static void on_button(program *app, const SDL_MouseButtonEvent *button) {
    const pixel at = window_pixel(&app->shown, button->x, button->y);
    const bool left = button->button == SDL_BUTTON_LEFT;
    if (left && button->clicks == 2)
        viewer_center(&app->state, at);
    if (button->button == SDL_BUTTON_RIGHT || (left && SDL_GetModState() & KMOD_CTRL))
        viewer_press(&app->state, DRAG_LIGHT, at);
    else
        viewer_press(&app->state, left && !(SDL_GetModState() & KMOD_SHIFT) ? DRAG_TURN : DRAG_PAN, at);
    app->stale |= button->clicks == 2 || app->state.drag == DRAG_LIGHT;
}

static void note_movement(program *app) {
    app->stale = app->moving = true;
    app->moved_at = SDL_GetTicks64();
}

static void on_pointer(program *app, int x, int y, button_state button) {
    if (viewer_point(&app->state, window_pixel(&app->shown, x, y), button))
        note_movement(app);
}

static void on_event(program *app, const SDL_Event *event) {
    viewer *state = &app->state;
    switch (event->type) {
    case SDL_QUIT: app->quitting = true; break;
    case SDL_USEREVENT: take_news(app); break;
    case SDL_KEYDOWN: on_key(app, &event->key); break;
    case SDL_MOUSEBUTTONDOWN:
        on_pointer(app, event->button.x, event->button.y, BUTTON_PRESSED);
        on_button(app, &event->button);
        break;
    case SDL_MOUSEBUTTONUP:
        on_pointer(app, event->button.x, event->button.y, BUTTON_UP);
        state->drag = DRAG_NONE;
        break;
    case SDL_MOUSEMOTION:
        on_pointer(app, event->motion.x, event->motion.y, event->motion.state ? BUTTON_HELD : BUTTON_UP);
        viewer_drag(state, window_pixel(&app->shown, event->motion.x, event->motion.y));
        if (state->drag != DRAG_NONE)
            note_movement(app);
        break;
    case SDL_MOUSEWHEEL:
        viewer_zoom(state, window_pixel(&app->shown, event->wheel.mouseX, event->wheel.mouseY),
                    event->wheel.preciseY);
        note_movement(app);
        break;
    case SDL_DROPFILE:
        if (playlist_open(&app->list, state->asked, event->drop.file))
            open_current_file(app);
        else
            NOTE(state, "there is no model or scene in that folder");
        app->needs_presenting = true;
        SDL_free(event->drop.file);
        break;
    case SDL_WINDOWEVENT:
        app->needs_presenting |= event->window.event == SDL_WINDOWEVENT_EXPOSED;
        if (event->window.event != SDL_WINDOWEVENT_SIZE_CHANGED)
            break;
        viewer_resize(state, window_size(&app->shown));
        note_movement(app);
        break;
    default: break;
    }
}

static void redraw(program *app) {
    const uint64_t now = SDL_GetTicks64();
    if (app->state.playing) {
        viewer_set_time(&app->state, app->state.time + (double)(now - app->ticked_at) / 1000);
        note_movement(app);
    }
    app->ticked_at = now;
    if (app->stale || (app->rough && now >= app->moved_at + REST_MS)) {
        const bool is_hurried = app->moving || (app->stale && has_programs(&app->state));
        const int roughness = is_hurried ? viewer_roughness(&app->state) : 0;
        const bool is_drawn = window_render(&app->shown, &app->state, roughness);
        app->rough = is_drawn ? roughness > 0 : app->state.scene && !app->state.problem[0];
        app->moved_at = SDL_GetTicks64();
        app->needs_presenting = true;
    }
    if (app->needs_presenting)
        window_present(&app->shown, &app->state, app->job.busy ? app->job.percent / 100.0 : -1);
    app->stale = app->moving = app->needs_presenting = false;
}

/* With nothing playing and nothing to refine, it sleeps until an event comes. */
static void run(program *app) {
    while (!app->quitting) {
        redraw(app);
        const int wait = app->state.playing ? max_int(FRAME_MS - (int)(SDL_GetTicks64() - app->ticked_at), 0)
                         : app->rough       ? REST_MS
                                            : -1;
        const bool was_playing = app->state.playing;
        SDL_Event event;
        for (int any = SDL_WaitEventTimeout(&event, wait); any && !app->quitting; any = SDL_PollEvent(&event))
            on_event(app, &event);
        if (!was_playing)
            app->ticked_at = SDL_GetTicks64();
    }
}

static bool start(program *app, const options *asked) {
    if (!playlist_start(&app->list, asked))
        return false;
    open_current_file(app);
    for (int waited = 0; waited < FIRST_LOAD_MS && app->job.busy && !app->job.done; waited += 2)
        SDL_Delay(2);
    take_news(app);
    if (!app->job.busy && !app->state.scene && asked->input_count == 1 && !is_folder(asked->inputs[0]))
        return false;
    const double *size =
        given(asked, OPTION_SIZE) ? asked->values[OPTION_SIZE].numbers : (const double[]){1024, 768};
    if (!window_open(&app->shown,
                     app->state.scene ? app->state.size : (viewport){(int)size[0], (int)size[1]}))
        return false;
    window_set_title(&app->shown, playlist_file(&app->list));
    app->needs_presenting = true;
    viewer_resize(&app->state, window_size(&app->shown));
    return true;
}

int main(int argc, char **argv) {
    program_start(&argc, &argv);
    options asked;
    int status;
    if (!parse_options(COMMAND_VIEW, argc - 1, argv + 1, &asked, &status))
        return status;
    if (!connect_to_display())
        return EXIT_FAILED;
    rastra_environment *panorama = NULL;
    program app = {.state = {.asked = &asked,
                             .renderer = create_renderer(&asked, 0),
                             .is_wanted_elsewhere = has_input,
                             .light = NO_LIGHT},
                   .job = {.asked = &asked, .wake = wake}};
    watcher_start(&app.watch, wake);
    const bool ready = app.state.renderer && load_environment(&asked, &panorama);
    app.state.panorama = panorama;
    const bool started = ready && start(&app, &asked);
    if (started)
        run(&app);
    status = started && (app.state.scene || app.job.busy || !asked.input_count) ? EXIT_DONE : EXIT_FAILED;

    watcher_stop(&app.watch);
    loading_cancel(&app.job);
    listing_free(&app.list.files);
    window_close(&app.shown);
    rastra_scene_free(app.state.scene);
    rastra_renderer_free(app.state.renderer);
    rastra_environment_free(panorama);
    return status;
}
