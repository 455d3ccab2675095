/* The diff command. Its exit status follows cmp. */
#include "cli/apply.h"
#include "cli/commands.h"
#include "cli/diff/comparison.h"
#include "cli/listing.h"
#include "cli/outputs.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { ALL_SAME = 0, SOME_DIFFER = 1, TROUBLE = 2 };

typedef struct tally {
    const options *asked;
    bool folders, trouble;
    size_t passed, failed;
    text_buffer page;
} tally;

PRINTF_LIKE(3, 4) static void conclude(comparison *pair, verdict result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(pair->summary, sizeof pair->summary, format, arguments);
    va_end(arguments);
    pair->result = result;
}

static void judge(const options *asked, comparison *pair, int width, int height) {
    const rastra_difference *found = &pair->difference;
    char psnr[32] = "";
    if (isfinite(found->psnr))
        snprintf(psnr, sizeof psnr, "; PSNR %.1f dB", found->psnr);
    pair->percent = 100 * (double)found->differing / width / height;
    if (!found->worst)
        conclude(pair, SAME, "identical");
    else
        conclude(pair, pair->percent <= number_or(asked, OPTION_MAX_PERCENT, 0) ? SAME : DIFFERENT,
                 "%" PRIu64 " pixels (%.3g%%) differ by more than %g; worst %g at (%d, %d)%s",
                 found->differing, pair->percent, number_or(asked, OPTION_TOLERANCE, 0), pair->worst,
                 found->worst_x, found->worst_y, psnr);
}

/* Either two arrays that have their values, or the sizes of the pair's two images. */
static void compare_contents(const options *asked, comparison *pair, const value_array *a,
                             const value_array *b) {
    const double tolerance = number_or(asked, OPTION_TOLERANCE, 0);
    const bool draws = given(asked, OPTION_HEAT_MAP) || given(asked, OPTION_REPORT);
    rastra_error error;
    if (a->width != b->width || a->height != b->height) {
        conclude(pair, OTHER_SIZE, "the sizes differ: %d x %d and %d x %d", a->width, a->height, b->width,
                 b->height);
    } else if (a->channels != b->channels) {
        conclude(pair, OTHER_SIZE, "the channels differ: %zu and %zu", a->channels, b->channels);
    } else if ((draws && !(pair->images[HEAT_MAP] = rastra_image_create(a->width, a->height, 0, &error))) ||
               (!a->values &&
                !rastra_image_compare(pair->images[EXPECTED], pair->images[ACTUAL], (int)tolerance,
                                      &pair->difference, pair->images[HEAT_MAP], &error))) {
        conclude(pair, UNREADABLE, "%s", error.message);
    } else {
        pair->worst = pair->difference.worst;
        if (a->values)
            compare_arrays(a, b, tolerance, &pair->difference, &pair->worst, pair->images[HEAT_MAP]);
        judge(asked, pair, a->width, a->height);
    }
}

typedef enum contents { PLAIN_IMAGE, DEEP_PNG, NPY_ARRAY } contents;

static contents contents_of(const char *path) {
    if (!is_regular_file(path))
        return PLAIN_IMAGE;
    return is_npy(path) ? NPY_ARRAY : is_deep_png(path) ? DEEP_PNG : PLAIN_IMAGE;
}

static bool load_file(const options *asked, const char *path, contents kind, bool as_values,
                      rastra_image **image, value_array *array, rastra_error *error) {
    const rastra_load_options load = load_options_of(asked);
    if (kind == NPY_ARRAY)
        return read_npy(path, array, error);
    *image = rastra_image_load(path, &load, error);
    if (!*image)
        return false;
    *array = (value_array){.width = (*image)->width, .height = (*image)->height, .channels = 4};
    return !as_values ||
           (kind == DEEP_PNG ? read_deep_png(path, array, error) : array_of_image(*image, array, error));
}

static void compare_files(const tally *totals, const char *const paths[2], comparison *pair) {
    const contents kinds[2] = {contents_of(paths[EXPECTED]), contents_of(paths[ACTUAL])};
    const bool as_values = kinds[EXPECTED] != PLAIN_IMAGE || kinds[ACTUAL] != PLAIN_IMAGE;
    value_array arrays[2] = {{0}};
    for (picture which = EXPECTED; which <= ACTUAL; which++) {
        rastra_error error;
        if (totals->folders && status_of_path(paths[which]).kind == NO_FILE)
            conclude(pair, which == EXPECTED ? ONLY_ACTUAL : ONLY_EXPECTED, "missing from %s",
                     totals->asked->inputs[which]);
        else if (!load_file(totals->asked, paths[which], kinds[which], as_values, &pair->images[which],
                            &arrays[which], &error))
            conclude(pair, UNREADABLE, "%s", error.message);
    }
    if (pair->result == SAME)
        compare_contents(totals->asked, pair, &arrays[EXPECTED], &arrays[ACTUAL]);
    free(arrays[EXPECTED].values);
    free(arrays[ACTUAL].values);
}

static void print_json(const tally *totals, const comparison *pair) {
    static const char *const verdicts[] = {"same",          "different",   "other_size",
                                           "only_expected", "only_actual", "unreadable"};
    const rastra_difference *found = &pair->difference;
    fputs(totals->passed + totals->failed ? ",\n  {\"name\": "
          : totals->folders               ? "\n  {\"name\": "
                                          : "{\"name\": ",
          stdout);
    print_json_text(stdout, pair->name);
    printf(", \"same\": %s, \"result\": \"%s\"", pair->result == SAME ? "true" : "false",
           verdicts[pair->result]);
    if (pair->result <= DIFFERENT) {
        printf(", \"differing\": %" PRIu64 ", \"percent\": %.6g, \"worst\": %.9g, \"worst_at\": [%d, %d]",
               found->differing, pair->percent, fmin(pair->worst, 1e300), found->worst_x, found->worst_y);
        printf(isfinite(found->psnr) ? ", \"psnr\": %.4f" : ", \"psnr\": null", found->psnr);
    }
    fputs(totals->folders ? "}" : "}\n", stdout);
}

static void print_result(const tally *totals, const comparison *pair) {
    char name[PATH_SIZE], summary[sizeof pair->summary];
    rastra_text_sanitize(name, sizeof name, pair->name);
    rastra_text_sanitize(summary, sizeof summary, pair->summary);
    if (pair->result == UNREADABLE)
        say("%s", pair->summary);
    if (given(totals->asked, OPTION_JSON))
        print_json(totals, pair);
    else if (pair->result != UNREADABLE && !given(totals->asked, OPTION_QUIET) &&
             (pair->result != SAME || !totals->folders))
        printf("%s: %s\n", name, summary);
}

static bool save_heat_map(const tally *totals, const char *const paths[2], const comparison *pair) {
    const char *wanted = totals->asked->values[OPTION_HEAT_MAP].text;
    char name[2 * PATH_SIZE];
    rastra_error error;
    if (!wanted || !pair->images[HEAT_MAP] || (totals->folders && pair->result == SAME))
        return true;
    snprintf(name, sizeof name, totals->folders ? "%s/%s.diff.png" : "%s", wanted, pair->name);
    if (totals->folders)
        make_folders(name);
    if (is_same_file(name, paths[EXPECTED]) || is_same_file(name, paths[ACTUAL]))
        return COMPLAIN("%s: this is an input, and is never overwritten", name);
    return rastra_image_save(pair->images[HEAT_MAP], name, &error) || COMPLAIN("%s", error.message);
}

static void compare_pair(tally *totals, const char *name, const char *const paths[2]) {
    comparison pair = {.name = name};
    compare_files(totals, paths, &pair);
    print_result(totals, &pair);
    totals->trouble |= !save_heat_map(totals, paths, &pair) || pair.result == UNREADABLE;
    if (pair.result != SAME && given(totals->asked, OPTION_REPORT))
        report_add(&totals->page, &pair);
    ++*(pair.result == SAME ? &totals->passed : &totals->failed);
    for (picture which = 0; which < PICTURES; which++)
        rastra_image_free(pair.images[which]);
}

static bool is_image(const char *path) {
    static const char *const extensions[] = {".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff",
                                             ".bmp", ".tga", ".dds",  ".ppm",  ".pgm", ".npy"};
    const char *name = base_name(path);
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (!strcasecmp(name + stem_length(name), extensions[i]))
            return true;
    return false;
}

static bool list_images(char *const folders[2], listing *found) {
    if (!list_folder(found, folders[EXPECTED], SUBFOLDERS_TOO, is_image) ||
        !list_folder(found, folders[ACTUAL], SUBFOLDERS_TOO, is_image))
        return false;
    listing_sort(found, 0);
    return found->count ||
           COMPLAIN("%s: there are no images in it, nor in %s", folders[EXPECTED], folders[ACTUAL]);
}

static void compare_folders(tally *totals) {
    char *const *folders = totals->asked->inputs;
    const bool json = given(totals->asked, OPTION_JSON);
    listing found = {0};
    totals->trouble = !list_images(folders, &found);
    if (!totals->trouble) {
        fputs(json ? "{\"images\": [" : "", stdout);
        for (size_t i = 0; i < found.count; i++) {
            char paths[2][2 * PATH_SIZE];
            if (i > 0 && !strcmp(found.files[i].name, found.files[i - 1].name))
                continue;
            for (size_t k = 0; k < 2; k++)
                snprintf(paths[k], sizeof paths[k], "%s/%s", folders[k], found.files[i].name);
            compare_pair(totals, found.files[i].name, (const char *const[]){paths[EXPECTED], paths[ACTUAL]});
        }
        if (json || !given(totals->asked, OPTION_QUIET))
            printf(json ? "\n], \"passed\": %zu, \"failed\": %zu}\n" : "%zu passed, %zu failed\n",
                   totals->passed, totals->failed);
    }
    listing_free(&found);
}

int run_diff(const options *asked) {
    const char *page = asked->values[OPTION_REPORT].text, *const paths[2] = {asked->inputs[0],
                                                                             asked->inputs[1]};
    tally totals = {.asked = asked, .folders = is_folder(paths[EXPECTED]) || is_folder(paths[ACTUAL])};
    if (page && (is_same_file(page, paths[EXPECTED]) || is_same_file(page, paths[ACTUAL])))
        return say("%s: this is an input, and is never overwritten", page), TROUBLE;
    if (totals.folders)
        compare_folders(&totals);
    else
        compare_pair(&totals, paths[ACTUAL], paths);
    totals.trouble |= page && !report_save(&totals.page, page, totals.passed, totals.failed);
    return totals.trouble ? TROUBLE : totals.failed ? SOME_DIFFER : ALL_SAME;
}
