/* The value of a uniform, as it is typed on a command line. */
#include "formats/glsl/shader_files.h"
#include "formats/image/read.h"
#include "formats/io/side_file.h"
#include "formats/io/words.h"
#include "shader/program.h"

#include <stdio.h>

bool set_uniform_from_word(rastra_program *program, const char *name, const char *word, rastra_error *error) {
    const type *of = find_uniform_part(program, name).type;
    const int truth = word_number(word, "false|true");
    rastra_color color;
    if (truth >= 0)
        return rastra_program_set_uniform(program, name, &(double){truth}, 1, error);
    if (rastra_color_parse(word, &color))
        return rastra_program_set_uniform(program, name, (const double[]){color.r, color.g, color.b, 1},
                                          of && of->size == 4 ? 4 : 3, error);
    return rastra_program_bind_uniform(program, name, word, error);
}

static bool set_numbers(rastra_program *program, loader *load, const char *name, const char *text) {
    static const char *const between = ", []()";
    ARRAY(double) numbers = {0};
    const char *rest = text + strspn(text, between);
    bool ok = true;
    for (double number; ok && parse_number(&rest, '.', &number); rest += strspn(rest, between))
        ok = allocated(load, ARRAY_PUSH(&numbers, number));

    if (ok && (*rest || !numbers.count))
        ok = set_uniform_from_word(program, name, text, load->error);
    else if (ok)
        ok = rastra_program_set_uniform(program, name, numbers.items, numbers.count, load->error);
    free(numbers.items);
    return ok;
}

static bool read_layer(rastra_scene *scene, loader *load, const char *path, rastra_map *map) {
    input in = {0};
    const bool opened = allocated(load, ARRAY_RESERVE(&scene->textures, scene->textures.count + 1)) &&
                        input_open(&in, load, path);
    rastra_texture *texture = opened ? read_texture(&in, false) : NULL;
    input_close(&in);
    if (texture)
        map->texture = scene->textures.items[scene->textures.count++] = texture;
    return texture;
}

/* Only a sampler with layers takes commas to part the names. */
static bool set_images(rastra_scene *scene, rastra_program *program, loader *load, const char *name,
                       const char *text) {
    const uniform_part part = find_uniform_part(program, name);
    const sampler_form form = part.type->sampler;
    const char *const separator = form.shape == SHAPE_CUBE || form.has_layers ? "," : "";
    size_t count = 1;
    for (const char *at = text; *separator && *at; at++)
        count += *at == ',';

    rastra_map *maps = make_layers(program, name, part, count, load->error);
    for (size_t i = 0; maps && i < count; i++) {
        file_path path;
        const size_t length = strcspn(text, separator);
        snprintf(path.text, sizeof path.text, "%.*s", (int)min_size(length, PATH_SIZE), text);
        if (!read_layer(scene, load, path.text, &maps[i]))
            return false;
        text += length + (text[length] != '\0');
    }
    return maps;
}

bool set_uniform_from_text(rastra_scene *scene, loader *load, const char *name, const char *text) {
    bool is_known = false;
    for (size_t i = 0; i < scene->programs.count; i++) {
        rastra_program *program = scene->programs.items[i];
        const uniform_part part = find_uniform_part(program, name);
        if (!part.type)
            continue;

        is_known = true;
        scene_stop_animating(scene, &program->values[part.first], part.type->size * sizeof(double));
        if (!(part.type->kind == TYPE_SAMPLER ? set_images(scene, program, load, name, text)
                                              : set_numbers(program, load, name, text)))
            return false;
    }
    return is_known || loader_warn(load, NULL, 0, "no shader has a uniform '%.100s'", name);
}
