/* What a misspelt word was meant to be, by Levenshtein's distance. */
#include "base/unicode.h"
#include "formats/scene/reader.h"

enum { LONGEST = 48 };

static size_t edit_distance(const char *a, const char *b) {
    const size_t length = strnlen(b, LONGEST);
    size_t row[LONGEST + 1];
    for (size_t k = 0; k <= length; k++)
        row[k] = k;
    for (size_t i = 0; i < LONGEST && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t k = 1; k <= length; k++) {
            const size_t replaced = diagonal + (ascii_lower(a[i]) != ascii_lower(b[k - 1]));
            diagonal = row[k];
            row[k] = min_size(replaced, min_size(row[k], row[k - 1]) + 1);
        }
    }
    return row[length];
}

void consider_word(nearest_word *nearest, const char *candidate) {
    /* A word cut short, or written out in full, is nearer than its letters say. */
    const bool same_start = !strncmp(nearest->word, candidate, 4);
    const size_t distance = edit_distance(nearest->word, candidate) * (same_start ? 1 : 2);
    if (nearest->best && distance >= nearest->distance)
        return;
    nearest->best = candidate;
    nearest->distance = distance;
}
