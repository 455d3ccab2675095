/* Lets Assimp read the model, and only such side files as the library would. */
#include "base/scalar.h"
#include "formats/io/side_file.h"
#include "importer/assimp/reader.h"
#include "importer/zip.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>

typedef struct open_file {
    struct aiFile calls;
    input own; /* unless it is the model */
    file_path path;
    const char *bytes;
    size_t size, at;
} open_file;

typedef struct file_system {
    struct aiFileIO calls;
    importer *work;
    file_path model_name; /* as Assimp knows it: with no folder, and with the extension of its content */
    byte_list unpacked;   /* the model, if it came in an archive or was rewritten */
    rastra_error refusal; /* of the last file that could not be had */
} file_system;

static size_t read_file(struct aiFile *file, char *to, size_t size, size_t count) {
    open_file *from = (open_file *)file;
    count = size ? min_size(count, (from->size - from->at) / size) : 0;
    if (count)
        memcpy(to, from->bytes + from->at, count * size);
    from->at += count * size;
    return count;
}

static size_t tell_file(struct aiFile *file) {
    return ((open_file *)file)->at;
}

static size_t size_of_file(struct aiFile *file) {
    return ((open_file *)file)->size;
}

static enum aiReturn seek_file(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    open_file *in = (open_file *)file;
    const size_t at = offset + (origin == aiOrigin_SET ? 0 : origin == aiOrigin_CUR ? in->at : in->size);
    if (at > in->size)
        return aiReturn_FAILURE;
    in->at = at;
    return aiReturn_SUCCESS;
}

static void flush_file(struct aiFile *file) {
    (void)file;
}

static void close_file(struct aiFileIO *calls, struct aiFile *file) {
    (void)calls;
    if (file)
        input_close(&((open_file *)file)->own);
    free(file);
}

static bool open_side_file(importer *work, const char *name, open_file *file) {
    if (!find_side_file(&work->load, work->model.name, 0, name, SEARCH_WIDELY, &file->path) ||
        !input_open(&file->own, &work->load, file->path.text))
        return false;
    allow_memory_for(work, file->own.size);
    send_message(work, MESSAGE_FILE, file->path.text, strlen(file->path.text) + 1);
    return input_fetch_all(&file->own);
}

static struct aiFile *open_for_assimp(struct aiFileIO *calls, const char *name, const char *mode) {
    file_system *files = (file_system *)calls;
    open_file *file = strpbrk(mode, "wa+") ? NULL : NEW_ZEROED(open_file, 1);
    if (!file)
        return NULL;
    const bool is_model = !strcmp(name + (strncmp(name, "./", 2) ? 0 : 2), files->model_name.text);
    if (!is_model && !open_side_file(files->work, name, file)) {
        if (!files->refusal.status)
            files->refusal = *files->work->load.error;
        close_file(calls, &file->calls);
        return NULL;
    }
    const input *from = is_model ? &files->work->model : &file->own;
    file->calls = (struct aiFile){.ReadProc = read_file,
                                  .TellProc = tell_file,
                                  .FileSizeProc = size_of_file,
                                  .SeekProc = seek_file,
                                  .FlushProc = flush_file};
    const bool unpacked = is_model && files->unpacked.items;
    file->bytes = unpacked ? (const char *)files->unpacked.items : from->at;
    file->size = unpacked ? files->unpacked.count : input_available(from);
    return &file->calls;
}

static void explain_failure(const file_system *files) {
    const importer *work = files->work;
    const char *reason = aiGetErrorString();
    if (files->refusal.status)
        *work->load.error = files->refusal;
    else if (strstr(reason, "No suitable reader"))
        error_set(work->load.error, RASTRA_ERROR_UNSUPPORTED, work->model.name, 0,
                  "this is in no known format of model or scene");
    else
        error_set(work->load.error, RASTRA_ERROR_FORMAT, work->model.name, 0, "cannot import: %s",
                  strstr(reason, "bad_alloc") ? "it claims far more data than it holds" : reason);
}

/* An AMF file may be a ZIP archive that holds its XML. */
static bool unpack_if_zipped(importer *work, byte_list *model) {
    if (strcmp(work->extension, "amf") != 0 || strncmp(work->model.at, "PK\3\4", 4) != 0)
        return true;
    zip_archive archive;
    bool ok = open_archive(work, &archive);
    const char *name = ok ? first_member_of_type(&archive, "amf") : NULL;
    ok = ok && (name ? unpack_member(&archive, name, model)
                     : FAIL_INPUT(&work->model, "the archive holds no AMF model"));
    close_archive(&archive);
    return ok;
}

/* In what Assimp reads. */
static bool work_round_gaps(importer *work, byte_list *rewritten) {
    if (!strcmp(work->extension, "fbx"))
        return allocated(&work->load, prepare_fbx(work));
    return strcmp(work->extension, "dae") != 0 ||
           allocated(&work->load, join_holes_to_outlines(work->model.at, rewritten));
}

static const struct aiScene *import_scene(importer *work) {
    file_system files = {.calls = {open_for_assimp, close_file, NULL}, .work = work};
    const char *name = base_name(work->model.name), *extension = extension_of(name);
    snprintf(files.model_name.text, sizeof files.model_name.text, "%.*s.%s",
             (int)(*extension ? extension - 1 - name : NAME_SIZE), name, work->extension);
    if (!unpack_if_zipped(work, &files.unpacked) || !work_round_gaps(work, &files.unpacked)) {
        free(files.unpacked.items);
        return NULL;
    }
    allow_memory_for(work, work->model.size + files.unpacked.count);
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    /* Polygons and missing normals are left to the library, as with its own formats. */
    const struct aiScene *scene =
        aiImportFileExWithProperties(files.model_name.text, aiProcess_GenUVCoords, &files.calls, settings);
    aiReleasePropertyStore(settings);
    free(files.unpacked.items);
    if (!scene || !scene->mRootNode)
        explain_failure(&files);
    return scene && scene->mRootNode ? scene : NULL;
}

bool send_through_assimp(importer *work) {
    work->scene = import_scene(work);
    if (!work->scene)
        return false;
    compensate_scales(work);
    if (!send_materials(work) || !send_nodes(work))
        return false;
    send_clips(work);
    return true;
}
