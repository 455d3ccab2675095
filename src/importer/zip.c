#include "importer/zip.h"

#include "formats/io/words.h"

file_path plain_member_name(const char *name) {
    file_path decoded, plain = {""};
    if (strlen(name) < sizeof decoded.text) {
        decode_percents(name, decoded.text);
        fold_path(decoded.text, plain.text);
    }
    return plain;
}

bool open_archive(importer *work, zip_archive *archive) {
    *archive = (zip_archive){.work = work};
    const input *model = &work->model;
    bool ok = zip_read_directory(&work->load, model->name, (const uint8_t *)model->at, input_available(model),
                                 &archive->directory);
    for (size_t i = 0; ok && i < archive->directory.entries.count; i++) {
        const file_path plain = plain_member_name(archive->directory.entries.items[i].name);
        ok = allocated(&work->load, name_table_set(&archive->member_numbers, plain.text, i));
    }
    return ok;
}

void close_archive(zip_archive *archive) {
    zip_directory_free(&archive->directory);
    name_table_free(&archive->member_numbers);
}

static const zip_entry *entry_named(const zip_archive *archive, const char *name) {
    const file_path plain = plain_member_name(name);
    const size_t number = name_table_find(&archive->member_numbers, plain.text);
    return number == NOT_FOUND ? NULL : &archive->directory.entries.items[number];
}

bool has_member(const zip_archive *archive, const char *name) {
    return entry_named(archive, name);
}

const char *first_member_of_type(const zip_archive *archive, const char *extension) {
    for (size_t i = 0; i < archive->directory.entries.count; i++) {
        const char *name = archive->directory.entries.items[i].name;
        /* macOS adds a hidden twin of each file. */
        if (base_name(name)[0] != '.' && is_word(extension_of(name), extension))
            return name;
    }
    return NULL;
}

static bool fail_missing(const zip_archive *archive, const char *name) {
    return FAIL_INPUT(&archive->work->model, "the archive has no %s", name);
}

bool stream_member(zip_archive *archive, const char *name, chunk_reader *read, void *context) {
    const zip_entry *entry = entry_named(archive, name);
    importer *work = archive->work;
    return entry ? zip_stream(&work->load, work->model.name, entry, read, context)
                 : fail_missing(archive, name);
}

bool unpack_member(zip_archive *archive, const char *name, byte_list *into) {
    const zip_entry *entry = entry_named(archive, name);
    if (!entry)
        return fail_missing(archive, name);
    into->items = zip_unpack(&archive->work->load, archive->work->model.name, entry);
    into->count = into->capacity = into->items ? (size_t)entry->size : 0;
    return into->items;
}
