/* Takes the place of formats/import/child.c. There are no child processes here, so 3MF is read in this one.
 */
#include "importer/importer.h"

typedef struct kept_answer {
    byte_list *bytes;
    bool is_whole;
} kept_answer;

static void keep_bytes(void *context, const void *bytes, size_t size) {
    kept_answer *answer = context;
    byte_list *list = answer->bytes;
    answer->is_whole = answer->is_whole && ARRAY_RESERVE(list, list->count + size);
    if (!answer->is_whole)
        return;
    memcpy(list->items + list->count, bytes, size);
    list->count += size;
}

void allow_memory_for(importer *work, uint64_t more_bytes) {
    work->bytes_read += more_bytes;
}

static const char *name_of_request(const char *extension) {
    if (!strcmp(extension, DRACO_REQUEST))
        return "KHR_draco_mesh_compression";
    return strcmp(extension, TIFF_REQUEST) ? "this format" : "TIFF";
}

bool run_importer(input *in, const char *extension, byte_list *answer) {
    if (strcmp(extension, "3mf") != 0)
        return FAIL_AT(
            in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
            "%s is not read by the JavaScript package; use the native program, or convert the file",
            name_of_request(extension));
    if (!input_fetch_all(in))
        return false;

    kept_answer kept = {answer, true};
    importer work = {.extension = extension, .write = keep_bytes, .answer = &kept};
    const rastra_load_options options = {
        .threads = 1, .limits = in->load->options.limits, .scene = in->load->options.scene};
    const bool ok = loader_start(&work.load, &options, in->load->error) &&
                    input_open_memory(&work.model, &work.load, in->at, input_available(in), in->name) &&
                    input_fetch_all(&work.model) && send_three_mf(&work);
    send_message(&work, MESSAGE_END, NULL, 0);
    input_close(&work.model);
    loader_finish(&work.load);
    return ok && allocated(in->load, kept.is_whole);
}
