/* What a misspelt word was meant to be, by Levenshtein's distance. */
#include "formats/io/words.h"
#include "formats/scene/reader.h"
#include "platform/libc.h"

#include <stdio.h>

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

/* What other programs call things, and the keys that may be meant. */
static const char *key_for_synonym(const char *word, const scene_key *keys) {
    static const char synonyms[][2][56] = {{"color|colour|albedo|base_color", "diffuse|material|background"},
                                           {"position|location|pos|translation|offset", "translate"},
                                           {"rotation|orientation|euler", "rotate"},
                                           {"transform|pose", "matrix"},
                                           {"file|model|path|geometry|shape|src", "mesh"},
                                           {"eye|location|from", "position"},
                                           {"look_at|lookat|center|centre|at", "target"},
                                           {"strength|brightness|power|energy", "intensity"},
                                           {"alpha|transparency", "opacity"},
                                           {"emissive|glow", "emission"},
                                           {"size|resolution|width|height|background|output", "image"},
                                           {"size|resolution", "width"},
                                           {"models|meshes|nodes|shapes", "objects"},
                                           {"angle", "cutoff|fov"}};
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        for (const scene_key *key = keys; key->name && word_number(word, synonyms[i][0]) >= 0; key++)
            if (word_number(key->name, synonyms[i][1]) >= 0)
                return key->name;
    return NULL;
}

bool fail_unknown_key(scene_reader *reader, const tree *name, const char *what, const scene_key *keys) {
    nearest_word nearest = {.word = name->text};
    static const char more[] = "and others in the manual";
    char all[600] = "";
    for (const scene_key *key = keys; key->name; key++) {
        consider_word(&nearest, key->name);
        const bool fits = strlen(all) + strlen(key->name) < sizeof all - sizeof more - 4;
        if (!strstr(all, more))
            snprintf(all + strlen(all), sizeof all - strlen(all), "%s%s", *all ? ", " : "",
                     fits ? key->name : more);
    }
    const char *meant = key_for_synonym(name->text, keys);
    /* A guess that needs half of the letters changed would only mislead. */
    if (!meant && nearest.distance < strlen(name->text))
        meant = nearest.best;
    if (meant)
        return FAIL_NODE(reader, name, "unknown key '%.60s' in %s; did you mean '%s'?", name->text, what,
                         meant);
    return FAIL_NODE(reader, name, "unknown key '%.60s' in %s; the keys are %s", name->text, what, all);
}
