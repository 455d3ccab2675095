#include "formats/child.h"

#include "base/clock.h"
#include "base/scalar.h"
#include "formats/import_protocol.h"
#include "formats/side_file.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { READ_SIZE = 1 << 20, POLL_MS = 100 };

static bool is_beside(const char *file, const char *folder, file_path *found) {
    snprintf(found->text, sizeof found->text, "%.*s%s" IMPORTER_NAME, (int)(base_name(file) - file), file,
             folder);
    return base_name(file) != file && !access(found->text, X_OK);
}

/* By RASTRA_IMPORTER, beside the program, near the shared library, or else on the PATH. */
static void find_importer(file_path *found) {
    static const char in_library = 0;
    const char *chosen = getenv("RASTRA_IMPORTER");
    file_path program;
    Dl_info library;
    if (!chosen && realpath("/proc/self/exe", program.text) && is_beside(program.text, "", found))
        return;
    if (!chosen && dladdr(&in_library, &library) && library.dli_fname &&
        (is_beside(library.dli_fname, "", found) || is_beside(library.dli_fname, "../bin/", found)))
        return;
    snprintf(found->text, sizeof found->text, "%s", chosen ? chosen : IMPORTER_NAME);
}

/* The model may have come from a pipe or from memory, so the child gets a copy. -1 on failure. */
static int copy_of_input(input *in) {
    const int copy = memfd_create("model", MFD_CLOEXEC);
    bool ok = copy >= 0;
    while (ok && input_fetch(in, 1)) {
        const ssize_t count = write(copy, in->at, input_available(in));
        ok = count > 0;
        in->at += ok ? count : 0;
    }
    if (ok && !in->failed && lseek(copy, 0, SEEK_SET) == 0)
        return copy;
    if (!in->failed)
        error_set_system(in->load->error, in->name, "hand the file to the importer", errno);
    if (copy >= 0)
        close(copy);
    return -1;
}

static bool start_child(const input *in, const char *extension, int model, int answer, pid_t *child) {
    const loader *load = in->load;
    file_path program;
    char file_bytes[24], nesting[24];
    find_importer(&program);
    snprintf(file_bytes, sizeof file_bytes, "%llu", (unsigned long long)load->options.limits.file_bytes);
    snprintf(nesting, sizeof nesting, "%llu", (unsigned long long)load->options.limits.nesting);
    const char *const arguments[] = {
        IMPORTER_NAME, RASTRA_VERSION, in->name, extension, load->root ? load->root : "",
        file_bytes,    nesting,        NULL};
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return FAIL_MEMORY(load->error);
    failure = posix_spawn_file_actions_adddup2(&actions, model, STDIN_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_adddup2(&actions, answer, STDOUT_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (!failure)
        failure = posix_spawnp(child, program.text, &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure == ENOENT)
        return FAIL_AT(load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "this is not OBJ, STL, PLY or a scene, and other formats need " IMPORTER_NAME
                       ", which was not found; install it, or build it with libassimp-dev");
    return !failure || FAIL_SYSTEM(load->error, in->name, "start " IMPORTER_NAME, failure);
}

static bool may_go_on(const input *in, double deadline) {
    const rastra_load_options *options = &in->load->options;
    if (clock_ms() > deadline)
        return FAIL_LIMIT(in->load, in->name, 0, "the importer took too long", import_seconds);
    return !options->progress || options->progress(options->context, 1) ||
           FAIL_AT(in->load->error, RASTRA_ERROR_IO, in->name, 0, "loading was stopped");
}

static bool collect_answer(const input *in, int from, byte_list *answer) {
    const double deadline = clock_ms() + 1000 * (double)in->load->options.limits.import_seconds;
    while (may_go_on(in, deadline) && allocated(in->load, ARRAY_RESERVE(answer, answer->count + READ_SIZE))) {
        if (poll(&(struct pollfd){.fd = from, .events = POLLIN}, 1, POLL_MS) <= 0)
            continue;
        const ssize_t count = read(from, answer->items + answer->count, READ_SIZE);
        if (count == 0)
            return true;
        if (count < 0 && errno != EINTR)
            return FAIL_SYSTEM(in->load->error, in->name, "read from the importer", errno);
        answer->count += count > 0 ? (size_t)count : 0;
        if (answer->count / 4 > in->load->options.limits.file_bytes + READ_SIZE)
            return FAIL_LIMIT(in->load, in->name, 0, "the file unpacks to too much", file_bytes);
    }
    return false;
}

bool run_importer(input *in, const char *extension, byte_list *answer) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC))
        return FAIL_SYSTEM(in->load->error, in->name, "start " IMPORTER_NAME, errno);
    const int model = copy_of_input(in);
    pid_t child = 0;
    const bool started = model >= 0 && start_child(in, extension, model, ends[1], &child);
    if (model >= 0)
        close(model);
    close(ends[1]);
    const bool ok = started && collect_answer(in, ends[0], answer);
    close(ends[0]);
    /* Whether it got to the end is in its answer, so it need not be left to tidy up. */
    if (started)
        kill(child, SIGKILL);
    while (started && waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }
    return ok;
}
