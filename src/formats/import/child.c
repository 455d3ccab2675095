#include "formats/import/child.h"

#include "formats/import/protocol.h"
#include "formats/io/side_file.h"
#include "platform/clock.h"
#include "platform/process.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { READ_SIZE = 1 << 20, POLL_MS = 100 };

static bool is_cad(const char *extension) {
    return !strcmp(extension, "step") || !strcmp(extension, "iges");
}

/* By its variable, beside the program, near the shared library, or else on the PATH. */
static void find_helper(const char *name, const char *variable, file_path *found) {
    if (!read_environment_variable(variable, found->text) && !find_own_program(name, found->text))
        snprintf(found->text, sizeof found->text, "%s", name);
}

/* The model may have come from a pipe or from memory, so the child gets a copy. -1 on failure. */
static int copy_of_input(input *in) {
    file_path name;
    const int copy = file_create_temporary(true, name.text);
    bool ok = copy >= 0;
    if (ok)
        file_remove(name.text);
    while (ok && input_fetch(in, 1)) {
        const ptrdiff_t count = file_write(copy, in->at, input_available(in));
        ok = count > 0;
        in->at += ok ? count : 0;
    }
    if (ok && !in->failed && file_rewind(copy))
        return copy;
    if (!in->failed)
        error_set_system(in->load->error, in->name, "hand the file to the importer", errno);
    if (copy >= 0)
        file_close(copy);
    return -1;
}

static const char *what_needs_importer(const char *extension) {
    if (!strcmp(extension, DRACO_REQUEST))
        return "KHR_draco_mesh_compression needs";
    return strcmp(extension, TIFF_REQUEST)
               ? "this is in no format that the library reads itself, and others need"
               : "a TIFF image needs";
}

/* No file lies under a device, so a model from an archive can name none outside it. */
static const char *root_for(const input *in) {
    return archive_holding(in->load->archives, in->name) ? NULL_DEVICE : in->load->root ? in->load->root : "";
}

static bool start_importer(const input *in, const char *extension, int model, child_process *child) {
    const loader *load = in->load;
    file_path program;
    char file_bytes[24], nesting[24];
    const char *name = is_cad(extension) ? CAD_READER_NAME : IMPORTER_NAME;
    find_helper(name, is_cad(extension) ? "RASTRA_CAD" : "RASTRA_IMPORTER", &program);
    snprintf(file_bytes, sizeof file_bytes, "%llu", (unsigned long long)load->options.limits.file_bytes);
    snprintf(nesting, sizeof nesting, "%llu", (unsigned long long)load->options.limits.nesting);
    const char *const arguments[] = {
        name,         RASTRA_VERSION, in->name, extension,
        root_for(in), file_bytes,     nesting,  load->options.scene ? load->options.scene : "",
        NULL};
    const int failure = child_start(child, program.text, arguments, model);
    if (failure == ENOMEM)
        return FAIL_MEMORY(load->error);
    if (failure == ENOENT && is_cad(extension) && HAS_WINDOWS_PATHS)
        return FAIL_AT(load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "STEP and IGES are not read on Windows; export the model as 3MF, glTF or STL");
    if (failure == ENOENT && is_cad(extension))
        return FAIL_AT(load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "STEP and IGES need " CAD_READER_NAME
                       ", which was not found; install the package rastra-cad, or build it with "
                       "libocct-data-exchange-dev");
    if (failure == ENOENT)
        return FAIL_AT(load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "%s " IMPORTER_NAME
                       ", which was not found; install it, or build it with libassimp-dev",
                       what_needs_importer(extension));
    return !failure || FAIL_SYSTEM(load->error, in->name, "start the importer", failure);
}

static bool may_go_on(const input *in, double deadline) {
    const rastra_load_options *options = &in->load->options;
    if (clock_ms() > deadline)
        return FAIL_LIMIT(in->load, in->name, 0, "the importer took too long", import_seconds);
    return !options->progress || options->progress(options->context, 1) ||
           FAIL_AT(in->load->error, RASTRA_ERROR_IO, in->name, 0, "loading was stopped");
}

static bool collect_answer(const input *in, const child_process *child, byte_list *answer) {
    const double deadline = clock_ms() + 1000 * (double)in->load->options.limits.import_seconds;
    while (may_go_on(in, deadline) && allocated(in->load, ARRAY_RESERVE(answer, answer->count + READ_SIZE))) {
        const ptrdiff_t count = child_read(child, answer->items + answer->count, READ_SIZE, POLL_MS);
        if (count == 0)
            return true;
        if (count < 0 && errno != EAGAIN)
            return FAIL_SYSTEM(in->load->error, in->name, "read from the importer", errno);
        answer->count += count > 0 ? (size_t)count : 0;
        if (answer->count / 4 > in->load->options.limits.file_bytes + READ_SIZE)
            return FAIL_LIMIT(in->load, in->name, 0, "the file unpacks to too much", file_bytes);
    }
    return false;
}

bool run_importer(input *in, const char *extension, byte_list *answer) {
    const int model = copy_of_input(in);
    if (model < 0)
        return false;
    child_process child;
    const bool started = start_importer(in, extension, model, &child);
    file_close(model);
    if (!started)
        return false;
    const bool ok = collect_answer(in, &child, answer);
    child_finish(&child); /* whether it got to the end is in its answer, so it need not tidy up */
    return ok;
}
