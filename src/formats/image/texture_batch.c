#include "formats/image/texture_batch.h"

#include "formats/image/read.h"

typedef struct texture_job {
    char *name;
    const void *bytes; /* NULL: the name is a path */
    size_t size;
    bool srgb;
    rastra_texture *result;
    rastra_error error;
} texture_job;

typedef struct texture_use {
    rastra_map *map;
    size_t job;
} texture_use;

bool texture_batch_add_bytes(texture_batch *batch, loader *load, const char *name, const void *bytes,
                             size_t size, bool srgb, rastra_map *map) {
    size_t number = name_table_find(&batch->job_numbers[srgb], name);
    if (number == NOT_FOUND) {
        number = batch->jobs.count;
        if (!ARRAY_PUSH(&batch->jobs, (texture_job){.name = memory_copy_text(name, strlen(name)),
                                                    .bytes = bytes,
                                                    .size = size,
                                                    .srgb = srgb}) ||
            !batch->jobs.items[number].name || !name_table_set(&batch->job_numbers[srgb], name, number))
            return FAIL_MEMORY(load->error);
        if (!bytes && !loader_note_file(load, name))
            return false;
    }
    return allocated(load, ARRAY_PUSH(&batch->uses, (texture_use){map, number}));
}

bool texture_batch_add_file(texture_batch *batch, const input *from, const char *name, bool srgb,
                            rastra_map *map) {
    file_path found;
    if (!find_side_file(from->load, from->name, from->line, name,
                        batch->required ? SEARCH_AS_NAMED : SEARCH_WIDELY, &found))
        return false;
    archive_member *member = archive_member_at(from->load->archives, found.text);
    if (member && !archive_unpack(from->load, member))
        return false;
    return texture_batch_add_bytes(batch, from->load, found.text, member ? member->bytes : NULL,
                                   member ? (size_t)member->entry.size : 0, srgb, map);
}

typedef struct decoding {
    texture_job *jobs;
    const loader *load;
    bool required;
} decoding;

static void open_texture(void *context, size_t index, size_t worker) {
    (void)worker;
    const decoding *work = context;
    texture_job *job = &work->jobs[index];
    loader own = {.options.limits = work->load->options.limits,
                  .options.strict = work->load->options.strict,
                  .error = &job->error};
    const texture_terms terms = {
        .srgb = job->srgb, .required = work->required, .budget = work->load->texture_budget};
    input in;
    if (job->bytes ? input_open_memory(&in, &own, job->bytes, job->size, job->name)
                   : input_open(&in, &own, job->name))
        job->result = read_texture_on_demand(&in, &terms);
    input_close(&in);
    loader_finish(&own);
}

bool texture_batch_load(texture_batch *batch, loader *load, texture_list *owner) {
    if (!allocated(load, ARRAY_RESERVE(owner, owner->count + batch->jobs.count)))
        return false;
    /* A strict load decodes every file to check it, and each may take a gigabyte. */
    pool_run(load->options.strict ? NULL : load->workers, batch->jobs.count, open_texture,
             &(decoding){batch->jobs.items, load, batch->required});
    bool ok = true;
    for (size_t i = 0; i < batch->jobs.count; i++) {
        const texture_job *job = &batch->jobs.items[i];
        if (job->result) {
            owner->items[owner->count++] = job->result;
        } else if (ok) {
            *load->error = job->error;
            ok = !batch->required && loader_forgive(load);
        }
    }
    for (size_t i = 0; i < batch->uses.count; i++)
        batch->uses.items[i].map->texture = batch->jobs.items[batch->uses.items[i].job].result;
    return ok;
}

void texture_batch_free(texture_batch *batch) {
    for (size_t i = 0; i < batch->jobs.count; i++)
        free(batch->jobs.items[i].name);
    free(batch->jobs.items);
    free(batch->uses.items);
    name_table_free(&batch->job_numbers[0]);
    name_table_free(&batch->job_numbers[1]);
}
