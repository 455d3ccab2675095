#include "importer/importer.h"

static bool send_answer(importer *work) {
    if (!strcmp(work->extension, "3mf"))
        return send_three_mf(work);
    if (!strcmp(work->extension, DRACO_REQUEST))
        return send_draco(work);
    if (!strcmp(work->extension, TIFF_REQUEST))
        return send_tiff(work);
    return send_through_assimp(work);
}

int main(int argc, char **argv) {
    return serve_request(argc, argv, send_answer);
}
