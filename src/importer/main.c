#include "importer/importer.h"
#include "platform/process.h"

#include <unistd.h>

enum argument { VERSION = 1, NAME, EXTENSION, ROOT, FILE_BYTES, NESTING, ARGUMENTS };

static bool answer(importer *work, char **argv, rastra_error *error) {
    const rastra_load_options options = {.root = *argv[ROOT] ? argv[ROOT] : NULL,
                                         .threads = 1,
                                         .limits = {.file_bytes = strtoull(argv[FILE_BYTES], NULL, 10),
                                                    .nesting = strtoull(argv[NESTING], NULL, 10)}};
    if (strcmp(argv[VERSION], RASTRA_VERSION) != 0)
        return FAIL_AT(error, RASTRA_ERROR_UNSUPPORTED, argv[NAME], 0,
                       IMPORTER_NAME " is of release " RASTRA_VERSION ", not %s", argv[VERSION]);
    if (!loader_start(&work->load, &options, error) || !input_open(&work->model, &work->load, "-") ||
        !input_fetch_all(&work->model))
        return false;
    work->model.name = argv[NAME];
    work->extension = argv[EXTENSION];
    if (!strcmp(work->extension, "3mf"))
        return send_three_mf(work);
    if (!strcmp(work->extension, DRACO_REQUEST))
        return send_draco(work);
    if (!strcmp(work->extension, UNPACK_REQUEST))
        return send_archive(work);
    if (!strcmp(work->extension, TIFF_REQUEST))
        return send_tiff(work);
    work->scene = import_scene(work);
    if (!work->scene || !send_materials(work) || !send_nodes(work))
        return false;
    send_clips(work);
    return true;
}

int main(int argc, char **argv) {
    if (argc != ARGUMENTS) {
        fputs(IMPORTER_NAME " is a helper that rastra starts. Try: rastra render MODEL\n", stderr);
        return 2;
    }
    die_with_parent();
    /* Whatever Assimp prints must not get into the answer. */
    importer work = {.answer = fdopen(dup(STDOUT_FILENO), "w")};
    if (!work.answer || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        return 1;
    rastra_error error = {0};
    const bool ok = answer(&work, argv, &error);
    send_message(&work, ok ? MESSAGE_END : MESSAGE_ERROR, &error, ok ? 0 : sizeof error);
    _exit(fclose(work.answer) || !ok); /* freeing a large scene would only keep the caller waiting */
}
