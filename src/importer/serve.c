/* What the helper programs share: taking the request, and ending the answer. */
#include "importer/importer.h"
#include "platform/program.h"

enum argument { VERSION = 1, NAME, EXTENSION, ROOT, FILE_BYTES, NESTING, SCENE, ARGUMENTS };

void allow_memory_for(importer *work, uint64_t more_bytes) {
    work->bytes_read += more_bytes;
#ifndef UNDER_SANITIZER /* which reserves terabytes */
    limit_own_memory(((size_t)1 << 30) + 1024 * work->bytes_read);
#endif
}

static bool take_request(importer *work, char **argv, rastra_error *error) {
    if (strcmp(argv[VERSION], RASTRA_VERSION) != 0)
        return FAIL_AT(error, RASTRA_ERROR_UNSUPPORTED, argv[NAME], 0,
                       "%s is of release " RASTRA_VERSION ", not %s", argv[0], argv[VERSION]);

    const rastra_load_options options = {.root = *argv[ROOT] ? argv[ROOT] : NULL,
                                         .threads = 1,
                                         .limits = {.file_bytes = strtoull(argv[FILE_BYTES], NULL, 10),
                                                    .nesting = strtoull(argv[NESTING], NULL, 10)},
                                         .scene = *argv[SCENE] ? argv[SCENE] : NULL};
    if (!loader_start(&work->load, &options, error) || !input_open(&work->model, &work->load, "-") ||
        !input_fetch_all(&work->model))
        return false;
    work->model.name = argv[NAME];
    work->extension = argv[EXTENSION];
    return true;
}

static void write_to_stream(void *stream, const void *bytes, size_t size) {
    fwrite(bytes, size, 1, stream);
}

int serve_request(int argc, char **argv, bool (*send)(importer *work)) {
    program_start(&argc, &argv);
    if (argc != ARGUMENTS) {
        fputs("This is a helper that rastra starts. Try: rastra render MODEL\n", stderr);
        return 2;
    }
    die_with_parent();
    /* Whatever a library prints must not get into the answer. */
    importer work = {.write = write_to_stream, .answer = take_standard_output()};
    if (!work.answer)
        return 1;

    rastra_error error = {0};
    const bool ok = take_request(&work, argv, &error) && send(&work);
    send_message(&work, ok ? MESSAGE_END : MESSAGE_ERROR, &error, ok ? 0 : sizeof error);
    _Exit(fclose(work.answer) || !ok); /* freeing a large scene would only keep the caller waiting */
}
