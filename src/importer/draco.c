/* Answers the glTF reader's request to decode Draco blobs. */
#include "importer/draco_decoder.h"
#include "importer/importer.h"

#ifdef WITH_DRACO
void *allocate_for_c(size_t size) {
    return malloc(size);
}

bool send_draco(importer *work) {
    input *in = &work->model;
    allow_memory_for(work, in->size);
    for (size_t number = 0; input_available(in); number++) {
        uint64_t blob_size = 0;
        const uint8_t *header = input_take(in, sizeof blob_size);
        if (header)
            memcpy(&blob_size, header, sizeof blob_size);
        const uint8_t *blob = header ? input_take(in, blob_size) : NULL;
        char reason[200] = "it is cut short";
        size_t size = 0;
        void *body = blob ? draco_decode(blob, blob_size, &size, reason, sizeof reason) : NULL;
        if (!body)
            return FAIL_INPUT(in, "the Draco data of compressed primitive %zu is damaged: %s", number,
                              reason);
        send_message(work, MESSAGE_DRACO_MESH, body, size);
        free(body);
    }
    return true;
}
#else
bool send_draco(importer *work) {
    return FAIL_AT(work->load.error, RASTRA_ERROR_UNSUPPORTED, work->model.name, 0,
                   "KHR_draco_mesh_compression needs an " IMPORTER_NAME
                   " that was built with libdraco-dev and g++");
}
#endif
