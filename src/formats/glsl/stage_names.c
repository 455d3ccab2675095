#include "formats/glsl/stage_names.h"

#include "formats/io/side_file.h"
#include "formats/io/words.h"

#include <stdio.h>

static rastra_stage stage_of_extension(const char *extension) {
    static const char *const extensions[RASTRA_STAGES] = {"vert|vs|vsh|vertex", "tesc|tcs", "tese|tes",
                                                          "geom|gs|gsh", "frag|fs|fsh|fragment"};
    rastra_stage stage = 0;
    while (stage < RASTRA_STAGES && word_number(extension, extensions[stage]) < 0)
        stage++;
    return stage;
}

/* As in "wave.vert.glsl". */
static rastra_stage stage_before_glsl(const char *path) {
    char stem[NAME_SIZE + 1];
    const char *name = base_name(path);
    snprintf(stem, sizeof stem, "%.*s", (int)(extension_of(name) - 1 - name), name);
    return stage_of_extension(extension_of(stem));
}

rastra_stage rastra_file_stage(const char *path) {
    if (!is_word(extension_of(path), "glsl"))
        return stage_of_extension(extension_of(path));
    return stage_before_glsl(path) < RASTRA_STAGES ? stage_before_glsl(path) : RASTRA_STAGE_FRAGMENT;
}

/* A name such as "wave.glsl" does not tell, but what only one stage can have does. */
rastra_stage stage_of_file(const char *path, const char *text) {
    static const char *const signs[] = {"gl_Position", "gl_TessLevel", "gl_TessCoord", "EmitVertex"};
    static const rastra_stage order[] = {RASTRA_STAGE_GEOMETRY, RASTRA_STAGE_TESS_EVALUATION,
                                         RASTRA_STAGE_TESS_CONTROL, RASTRA_STAGE_VERTEX};
    const bool is_vague = is_word(extension_of(path), "glsl") && stage_before_glsl(path) == RASTRA_STAGES;
    for (size_t i = 0; is_vague && i < COUNT_OF(order); i++)
        if (strstr(text, signs[order[i]]))
            return order[i];
    return rastra_file_stage(path);
}
