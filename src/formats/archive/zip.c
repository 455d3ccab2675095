/* A ZIP archive of a model and its side files, from which the model is picked. */
#include "formats/archive/unpack.h"
#include "formats/format_names.h"
#include "formats/io/side_file.h"
#include "formats/io/words.h"

static bool add_members(loader *load, const char *file, const void *bytes, size_t size,
                        unpacked_archive *to) {
    zip_directory directory = {0};
    bool ok = zip_read_directory(load, file, bytes, size, &directory);
    for (size_t i = 0; ok && i < directory.entries.count; i++) {
        const zip_entry *entry = &directory.entries.items[i];
        const bool is_folder = !*base_name(entry->name);
        ok = is_folder || allocated(load, archive_add(to, file, entry));
    }
    zip_directory_free(&directory);
    return ok;
}

/* macOS adds a hidden twin of each file. */
static bool is_hidden(const archive_member *member) {
    return base_name(member->path)[0] == '.';
}

static archive_member *first_of_type(const unpacked_archive *in, const char *extension) {
    for (size_t i = 0; i < in->members.count; i++)
        if (!is_hidden(&in->members.items[i]) && is_word(extension_of(in->members.items[i].path), extension))
            return &in->members.items[i];
    return NULL;
}

static int rank_of(const archive_member *member) {
    return is_hidden(member) ? -1 : model_extension_rank(extension_of(member->path));
}

/* The largest file of the format that says most. NULL if there is none. */
static const archive_member *best_model(const unpacked_archive *in) {
    const archive_member *best = NULL;
    for (size_t i = 0; i < in->members.count; i++) {
        const archive_member *each = &in->members.items[i];
        if (rank_of(each) >= 0 && (!best || rank_of(each) < rank_of(best) ||
                                   (rank_of(each) == rank_of(best) && each->entry.size > best->entry.size)))
            best = each;
    }
    return best;
}

/* Files in other formats are taken to be the same model. */
static bool warn_of_others(const input *in, const unpacked_archive *all, const archive_member *chosen) {
    size_t others = 0;
    for (size_t i = 0; i < all->members.count; i++)
        others += &all->members.items[i] != chosen && rank_of(&all->members.items[i]) == rank_of(chosen);
    return !others ||
           loader_warn(in->load, in->name, 0,
                       "only '%.300s' is drawn, the largest of %zu models; unpack the archive for the others",
                       chosen->path + all->prefix_length, others + 1);
}

static bool fail_without_model(const input *in, const unpacked_archive *all) {
    for (size_t i = 0; i < all->members.count; i++) {
        const char *path = all->members.items[i].path;
        const foreign_format *foreign = foreign_format_of("", extension_of(path));
        if (foreign && !is_hidden(&all->members.items[i]))
            return fail_foreign(in->load, path, foreign);
    }
    return FAIL_INPUT(in, "this ZIP archive holds no model");
}

/* Some sites wrap the author's own archive in theirs. */
static bool add_inner_archive(loader *load, unpacked_archive *to) {
    archive_member *inner = first_of_type(to, "zip");
    return !inner || (archive_unpack(load, inner) &&
                      add_members(load, inner->path, inner->bytes, (size_t)inner->entry.size, to));
}

bool unpack_zip(input *in, bool *is_three_mf) {
    loader *load = in->load;
    unpacked_archive *all = NEW_ZEROED(unpacked_archive, 1);
    if (!allocated(load, all))
        return false;
    all->prefix_length = strlen(in->name) + 1;
    all->earlier = load->archives;
    load->archives = all;
    if (!input_fetch_all(in))
        return false;
    if (!add_members(load, in->name, in->at, input_available(in), all))
        return false;
    *is_three_mf = archive_find_anywhere(all, "3dmodel.model") ||
                   (first_of_type(all, "model") && archive_find_anywhere(all, ".rels"));
    if (*is_three_mf)
        return true;
    if (!best_model(all) && !add_inner_archive(load, all))
        return false;
    const archive_member *model = best_model(all);
    if (!model)
        return fail_without_model(in, all);
    if (!warn_of_others(in, all, model))
        return false;
    all->packed = in->window.items;
    in->window.items = NULL;
    input_close(in);
    return input_open(in, load, model->path);
}
