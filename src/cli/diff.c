/* The diff command. Its exit status follows cmp. */
#include "cli/apply.h"
#include "cli/commands.h"
#include "cli/comparison.h"
#include "cli/outputs.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ALL_SAME = 0, SOME_DIFFER = 1, TROUBLE = 2 };

typedef struct tally {
    const options *asked;
    bool folders, trouble;
    size_t passed, failed;
    report page;
} tally;

PRINTF_LIKE(3, 4) static void conclude(comparison *pair, verdict result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(pair->summary, sizeof pair->summary, format, arguments);
    va_end(arguments);
    pair->result = result;
}

static void compare_pixels(const options *asked, comparison *pair) {
    const rastra_image *a = pair->images[EXPECTED], *b = pair->images[ACTUAL];
    const rastra_difference *found = &pair->difference;
    const int tolerance = (int)number_or(asked, OPTION_TOLERANCE, 0);
    const bool draws = given(asked, OPTION_HEAT_MAP) || given(asked, OPTION_REPORT);
    rastra_error error;
    if (a->width != b->width || a->height != b->height) {
        conclude(pair, OTHER_SIZE, "the sizes differ: %d x %d and %d x %d", a->width, a->height, b->width,
                 b->height);
    } else if ((draws && !(pair->images[HEAT_MAP] = rastra_image_create(a->width, a->height, 0, &error))) ||
               !rastra_image_compare(a, b, tolerance, &pair->difference, pair->images[HEAT_MAP], &error)) {
        conclude(pair, UNREADABLE, "%s", error.message);
    } else if (!found->worst) {
        conclude(pair, SAME, "identical");
    } else {
        pair->percent = 100 * (double)found->differing / a->width / a->height;
        conclude(pair, pair->percent <= number_or(asked, OPTION_MAX_PERCENT, 0) ? SAME : DIFFERENT,
                 "%" PRIu64 " pixels (%.3g%%) differ by more than %d; worst %d at (%d, %d); PSNR %.1f dB",
                 found->differing, pair->percent, tolerance, found->worst, found->worst_x, found->worst_y,
                 found->psnr);
    }
}

static void compare_files(const tally *totals, const char *const paths[2], comparison *pair) {
    const rastra_load_options load = load_options_of(totals->asked);
    for (picture which = EXPECTED; which <= ACTUAL; which++) {
        rastra_error error;
        if (totals->folders && access(paths[which], F_OK))
            conclude(pair, which == EXPECTED ? ONLY_ACTUAL : ONLY_EXPECTED, "missing from %s",
                     totals->asked->inputs[which]);
        else if (!(pair->images[which] = rastra_image_load(paths[which], &load, &error)))
            conclude(pair, UNREADABLE, "%s", error.message);
    }
    if (pair->images[EXPECTED] && pair->images[ACTUAL])
        compare_pixels(totals->asked, pair);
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
        printf(", \"differing\": %" PRIu64 ", \"percent\": %.6g, \"worst\": %d, \"worst_at\": [%d, %d]",
               found->differing, pair->percent, found->worst, found->worst_x, found->worst_y);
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
    if (pair.result != SAME)
        report_add(&totals->page, &pair);
    ++*(pair.result == SAME ? &totals->passed : &totals->failed);
    for (picture which = 0; which < PICTURES; which++)
        rastra_image_free(pair.images[which]);
}

static void compare_folders(tally *totals) {
    char *const *folders = totals->asked->inputs;
    const bool json = given(totals->asked, OPTION_JSON);
    listing found = {0};
    totals->trouble = !list_images(folders[EXPECTED], folders[ACTUAL], &found);
    if (!totals->trouble) {
        fputs(json ? "{\"images\": [" : "", stdout);
        for (size_t i = 0; i < found.count; i++) {
            char paths[2][2 * PATH_SIZE];
            for (size_t k = 0; k < 2; k++)
                snprintf(paths[k], sizeof paths[k], "%s/%s", folders[k], found.names[i]);
            compare_pair(totals, found.names[i], (const char *const[]){paths[EXPECTED], paths[ACTUAL]});
        }
        if (json || !given(totals->asked, OPTION_QUIET))
            printf(json ? "\n], \"passed\": %zu, \"failed\": %zu}\n" : "%zu passed, %zu failed\n",
                   totals->passed, totals->failed);
    }
    listing_free(&found);
}

static bool is_folder(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

int run_diff(const options *asked) {
    const char *page = asked->values[OPTION_REPORT].text, *const paths[2] = {asked->inputs[0],
                                                                             asked->inputs[1]};
    tally totals = {.asked = asked, .folders = is_folder(paths[EXPECTED]) || is_folder(paths[ACTUAL])};
    if (page && (is_same_file(page, paths[EXPECTED]) || is_same_file(page, paths[ACTUAL])))
        return say("%s: this is an input, and is never overwritten", page), TROUBLE;
    if (page)
        report_start(&totals.page);
    if (totals.folders)
        compare_folders(&totals);
    else
        compare_pair(&totals, paths[ACTUAL], paths);
    totals.trouble |= page && !report_save(&totals.page, page, totals.passed, totals.failed);
    return totals.trouble ? TROUBLE : totals.failed ? SOME_DIFFER : ALL_SAME;
}
