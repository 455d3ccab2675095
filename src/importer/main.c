#include "importer/importer.h"

static bool send_answer(importer *work) {
    if (!strcmp(work->extension, "3mf"))
        return send_three_mf(work);
    if (!strcmp(work->extension, DRACO_REQUEST))
        return send_draco(work);
    if (!strcmp(work->extension, TIFF_REQUEST))
        return send_tiff(work);
#ifdef WITHOUT_assimp
    return FAIL_AT(work->load.error, RASTRA_ERROR_UNSUPPORTED, work->model.name, 0,
                   "this build has no Assimp, and so does not read this format; convert it to glTF");
#else
    return send_through_assimp(work);
#endif
}

int main(int argc, char **argv) {
    return serve_request(argc, argv, send_answer);
}
