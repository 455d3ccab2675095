#include "importer/zip.h"

#include "formats/io/words.h"

#include <zip.h>

enum { CHUNK = 64 << 10 };

file_path plain_member_name(const char *name) {
    file_path decoded, plain = {""};
    if (strlen(name) >= sizeof decoded.text - 1)
        return plain;
    decode_percents(name, decoded.text);
    size_t length = 0;
    char *rest = NULL;
    for (char *segment = strtok_r(decoded.text, "/\\", &rest); segment;
         segment = strtok_r(NULL, "/\\", &rest)) {
        if (is_word(segment, "..")) {
            while (length && plain.text[--length] != '/') {
            }
        } else if (!is_word(segment, ".")) {
            if (length)
                plain.text[length++] = '/';
            while (*segment)
                plain.text[length++] = ascii_lower(*segment++);
        }
    }
    plain.text[length] = '\0';
    return plain;
}

bool open_archive(importer *work, zip_archive *archive) {
    *archive = (zip_archive){.work = work};
    zip_source_t *source = zip_source_buffer_create(work->model.at, input_available(&work->model), 0, NULL);
    if (!allocated(&work->load, source))
        return false;
    archive->handle = zip_open_from_source(source, ZIP_RDONLY, NULL);
    if (!archive->handle) {
        zip_source_free(source);
        return FAIL_INPUT(&work->model, "this is not a whole ZIP archive");
    }
    const zip_int64_t count = zip_get_num_entries(archive->handle, 0);
    for (size_t i = 0; (zip_int64_t)i < count; i++) {
        const char *name = zip_get_name(archive->handle, i, ZIP_FL_ENC_GUESS);
        const file_path plain = plain_member_name(name ? name : "");
        if (!allocated(&work->load, name_table_set(&archive->member_numbers, plain.text, i)))
            return false;
    }
    return true;
}

void close_archive(zip_archive *archive) {
    if (archive->handle)
        zip_discard(archive->handle);
    name_table_free(&archive->member_numbers);
}

static size_t member_number(const zip_archive *archive, const char *name) {
    const file_path plain = plain_member_name(name);
    return name_table_find(&archive->member_numbers, plain.text);
}

bool has_member(const zip_archive *archive, const char *name) {
    return member_number(archive, name) != NOT_FOUND;
}

const char *first_member_of_type(const zip_archive *archive, const char *extension) {
    const zip_int64_t count = zip_get_num_entries(archive->handle, 0);
    for (size_t i = 0; (zip_int64_t)i < count; i++) {
        const char *name = zip_get_name(archive->handle, i, ZIP_FL_ENC_GUESS);
        /* macOS adds a hidden twin of each file. */
        if (name && base_name(name)[0] != '.' && is_word(extension_of(name), extension))
            return name;
    }
    return NULL;
}

static bool read_chunks(zip_archive *archive, const char *name, zip_file_t *file, chunk_reader *read,
                        void *context) {
    importer *work = archive->work;
    char chunk[CHUNK];
    for (;;) {
        const zip_int64_t count = zip_fread(file, chunk, sizeof chunk);
        if (count < 0)
            return FAIL_INPUT(&work->model, "%s is damaged", name);
        archive->bytes_unpacked += (uint64_t)count;
        if (archive->bytes_unpacked > work->load.options.limits.file_bytes)
            return FAIL_LIMIT(&work->load, work->model.name, 0, "the file unpacks to too much", file_bytes);
        if (!read(context, chunk, (size_t)count))
            return false;
        if (!count)
            return true;
    }
}

static bool stream_numbered(zip_archive *archive, size_t number, const char *name, chunk_reader *read,
                            void *context) {
    zip_file_t *file = zip_fopen_index(archive->handle, number, 0);
    if (!file)
        return FAIL_INPUT(&archive->work->model, "cannot unpack %s: %s", name, zip_strerror(archive->handle));
    const bool ok = read_chunks(archive, name, file, read, context);
    zip_fclose(file);
    return ok;
}

bool stream_member(zip_archive *archive, const char *name, chunk_reader *read, void *context) {
    const size_t number = member_number(archive, name);
    return number == NOT_FOUND ? FAIL_INPUT(&archive->work->model, "the archive has no %s", name)
                               : stream_numbered(archive, number, name, read, context);
}

typedef struct unpacking {
    loader *load;
    byte_list *bytes;
} unpacking;

static bool append_chunk(void *context, const char *chunk, size_t size) {
    const unpacking *to = context;
    byte_list *bytes = to->bytes;
    if (!allocated(to->load, ARRAY_RESERVE(bytes, bytes->count + size + 1) && bytes->items))
        return false;
    memcpy(bytes->items + bytes->count, chunk, size);
    bytes->count += size;
    bytes->items[bytes->count] = '\0';
    return true;
}

bool unpack_member(zip_archive *archive, const char *name, byte_list *into) {
    return stream_member(archive, name, append_chunk, &(unpacking){&archive->work->load, into});
}

bool send_archive(importer *work) {
    zip_archive archive;
    bool ok = open_archive(work, &archive);
    const zip_int64_t count = ok ? zip_get_num_entries(archive.handle, 0) : 0;
    byte_list bytes = {0};
    for (zip_int64_t i = 0; ok && i < count; i++) {
        const char *name = zip_get_name(archive.handle, (zip_uint64_t)i, ZIP_FL_ENC_GUESS);
        if (!name || !*base_name(name))
            continue; /* a folder */
        bytes.count = 0;
        ok = stream_numbered(&archive, (size_t)i, name, append_chunk, &(unpacking){&work->load, &bytes});
        if (!ok)
            break;
        send_message(work, MESSAGE_FILE, name, strlen(name) + 1);
        send_message(work, MESSAGE_BYTES, bytes.items, bytes.count);
    }
    free(bytes.items);
    close_archive(&archive);
    return ok;
}
