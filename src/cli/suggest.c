/* What was meant by an option that does not exist. */
#include "cli/options.h"

#include <string.h>

/* What other programs call things. */
static const char *const synonyms[][2] = {
    {" width height resolution res w ", "size WxH"},
    {" transparent alpha no-background transparent-background ", "background transparent"},
    {" bg ", "background"},
    {" wireframe wire ", "polygon-mode wireframe"},
    {" points ", "polygon-mode points"},
    {" antialias antialiasing anti-aliasing aa msaa ", "samples"},
    {" ao ssao ambient-occlusion ", "occlusion"},
    {" floor ", "ground"},
    {" hdri hdr envmap ", "environment"},
    {" jobs j cores ", "threads"},
    {" silent ", "quiet"},
    {" spin rotate ", "turntable"},
    {" eye camera-position ", "position"},
    {" look-at lookat ", "target"},
    {" clip ", "animation"},
    {" montage contact-sheet ", "sheet"},
    {" threshold fuzz ", "tolerance"},
};

static bool has_option(command which, const char *name, size_t length) {
    for (const option_spec *spec = option_specs; spec < option_specs + OPTIONS; spec++)
        if (spec->commands >> which & 1 && strlen(spec->name) == length && !strncmp(spec->name, name, length))
            return true;
    return false;
}

/* The letters that two words have in common at their start and their end, less those between. */
static int likeness(const char *word, const char *name) {
    const int word_length = (int)strlen(word), name_length = (int)strlen(name);
    const int shorter = word_length < name_length ? word_length : name_length;
    int front = 0, back = 0;
    while (front < shorter && word[front] == name[front])
        front++;
    while (front + back < shorter && word[word_length - 1 - back] == name[name_length - 1 - back])
        back++;
    const int unmatched = word_length + name_length - shorter - front - back;
    return front == shorter && front >= 3 ? front : unmatched <= 2 ? front + back - unmatched + 1 : 0;
}

const char *suggest_option(command which, const char *word) {
    char spaced[40];
    snprintf(spaced, sizeof spaced, " %.36s ", word);
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (strstr(synonyms[i][0], spaced) && has_option(which, synonyms[i][1], strcspn(synonyms[i][1], " ")))
            return synonyms[i][1];
    const char *best = NULL;
    int best_likeness = 0;
    for (const option_spec *spec = option_specs; spec < option_specs + OPTIONS; spec++)
        if (spec->commands >> which & 1 && likeness(word, spec->name) > best_likeness) {
            best = spec->name;
            best_likeness = likeness(word, best);
        }
    return best;
}
