/* One pair of images that `diff` compares, and the page that shows those which fail. */
#ifndef CLI_COMPARISON_H
#define CLI_COMPARISON_H

#include "cli/text.h"

typedef enum verdict { SAME, DIFFERENT, OTHER_SIZE, ONLY_EXPECTED, ONLY_ACTUAL, UNREADABLE } verdict;
typedef enum picture { EXPECTED, ACTUAL, HEAT_MAP, PICTURES } picture;

typedef struct comparison {
    const char *name;
    verdict result;
    rastra_image *images[PICTURES]; /* NULL where there is none */
    rastra_difference difference;
    double percent;
    char summary[1200];
} comparison;

/* report.c. Its text is gathered in memory. */
typedef struct report {
    FILE *text;
    char *bytes;
    size_t size;
    bool failed;
} report;

void report_start(report *page);
void report_add(report *page, const comparison *pair);
/* Says why it fails. */
bool report_save(report *page, const char *name, size_t passed, size_t failed);

/* listing.c: the images under two folders, as sorted paths from there. Says why it fails. */
typedef struct listing {
    char **names;
    size_t count, capacity;
} listing;

bool list_images(const char *one, const char *other, listing *found);
void listing_free(listing *found);

#endif
