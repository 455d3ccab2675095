#include "formats/io/loader.h"

#include "geometry/source.h"
#include "image/image.h"
#include "image/texture_source.h"
#include "platform/files.h"
#include "shader/program.h"

#include <errno.h>

/* Deeper nesting than this could overflow a thread's stack. */
enum { DEEPEST_NESTING = 4096 };

static void settle_limit(uint64_t *limit, uint64_t usual, uint64_t most) {
    const uint64_t wanted = *limit ? *limit : usual;
    *limit = wanted < most ? wanted : most;
}

bool loader_start(loader *load, const rastra_load_options *options, rastra_error *error) {
    *load = (loader){.options = options ? *options : (rastra_load_options){0}};
    load->error = error ? error : &load->unwanted;
    rastra_limits *limits = &load->options.limits;
    settle_limit(&limits->file_bytes, (uint64_t)16 << 30, SIZE_MAX / 4);
    settle_limit(&limits->triangles, 500000000, UINT64_MAX / 4);
    settle_limit(&limits->texture_size, 16384, MAX_IMAGE_SIZE);
    settle_limit(&limits->image_size, MAX_IMAGE_SIZE, MAX_IMAGE_SIZE);
    settle_limit(&limits->nesting, 256, DEEPEST_NESTING);
    settle_limit(&limits->alias_expansion, 10000000, UINT64_MAX / 4);
    settle_limit(&limits->import_seconds, 120, 1000000);
    settle_limit(&limits->texture_bytes, (uint64_t)8 << 30, UINT64_MAX / 4);
    settle_limit(&limits->shader_work, USUAL_WORK_LIMIT, MOST_WORK_LIMIT);
    if (load->options.root) {
        char real[PATH_SIZE];
        if (!resolve_path(load->options.root, real))
            return FAIL_SYSTEM(load->error, load->options.root, "use as the root", errno);
        load->root = memory_copy_text(real, strlen(real));
        if (!allocated(load, load->root))
            return false;
    }
    load->workers = pool_create(load->options.threads);
    load->texture_budget = texture_budget_create(limits->texture_bytes);
    return allocated(load, load->workers && load->texture_budget);
}

void loader_finish(loader *load) {
    for (size_t i = 0; i < load->files.count; i++)
        free(load->files.items[i]);
    free(load->files.items);
    free(load->root);
    name_table_free(&load->listed_numbers);
    free(load->listed_names.items);
    arena_free(&load->listed_texts);
    archive_free(load->archives);
    texture_budget_release(load->texture_budget);
    pool_free(load->workers);
}

bool loader_note_file(loader *load, const char *path) {
    char *copy = memory_copy_text(path, strlen(path));
    if (copy && ARRAY_PUSH(&load->files, copy))
        return true;
    free(copy);
    return FAIL_MEMORY(load->error);
}

bool loader_forgive(loader *load) {
    if (load->options.strict || load->error->status == RASTRA_ERROR_MEMORY ||
        load->error->status == RASTRA_ERROR_LIMIT)
        return false;
    if (load->options.warn)
        load->options.warn(load->options.context, load->error->message);
    *load->error = (rastra_error){RASTRA_OK, ""};
    return true;
}

bool loader_warn(loader *load, const char *file, size_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_set_list(load->error, RASTRA_ERROR_FORMAT, file, line, format, arguments);
    va_end(arguments);
    return loader_forgive(load);
}
