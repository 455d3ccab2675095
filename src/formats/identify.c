/* Tells the models in a folder from the files that lie beside them. */
#include "base/scalar.h"
#include "formats/detect.h"
#include "formats/format_names.h"
#include "formats/io/side_file.h"
#include "formats/io/words.h"
#include "platform/float_environment.h"

#include <stdio.h>

/* The directory at the end of a ZIP archive has each name in plain text, after an entry of fixed size. */
static bool zip_names_a_model(input *in) {
    enum { NAME_LENGTH_AT = 28, ENTRY_SIZE = 46 };
    while (input_fetch(in, ENTRY_SIZE)) {
        if (memcmp(in->at, "PK\1\2", 4) != 0) {
            char *next = memchr(in->at + 1, 'P', input_available(in) - 1);
            in->at = next ? next : in->end;
            continue;
        }
        const size_t length = little_endian((const uint8_t *)in->at + NAME_LENGTH_AT, 2);
        char name[PATH_SIZE] = "";
        if (input_fetch(in, ENTRY_SIZE + length))
            snprintf(name, sizeof name, "%.*s", (int)length, in->at + ENTRY_SIZE);
        if (model_extension_rank(extension_of(name)) >= 0 ||
            word_number(extension_of(name), "zip|model") >= 0)
            return true;
        in->at += 4;
    }
    return false;
}

static rastra_file_kind kind_by_content(input *in, const format *found) {
    if (found->kind == FORMAT_SHADER ||
        found->kind == FORMAT_NPY) /* most belong to a scene, or are outputs */
        return RASTRA_FILE_OTHER;
    if (found->kind == FORMAT_ZIP)
        return zip_names_a_model(in) ? RASTRA_FILE_MODEL : RASTRA_FILE_OTHER;
    if (found->kind == FORMAT_GZIP || found->guessed)
        return model_extension_rank(found->extension) >= 0 ? RASTRA_FILE_MODEL : RASTRA_FILE_OTHER;
    return found->kind == FORMAT_SCENE ? RASTRA_FILE_SCENE : RASTRA_FILE_MODEL;
}

rastra_file_kind rastra_file_identify(const char *path) {
    WITH_DEFAULT_FLOATS;
    const char *extension = extension_of(path);
    if (model_extension_rank(extension) >= 0)
        return RASTRA_FILE_MODEL;
    if (foreign_format_of("", extension))
        return RASTRA_FILE_UNREAD;
    loader load;
    input in = {0};
    format found;
    rastra_file_kind kind = RASTRA_FILE_OTHER;
    if (loader_start(&load, &(rastra_load_options){.threads = 1}, NULL) && input_open(&in, &load, path) &&
        detect_format(&in, &found))
        kind = kind_by_content(&in, &found);
    input_close(&in);
    loader_finish(&load);
    return kind;
}
