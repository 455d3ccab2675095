/* Wavefront MTL, with the roughness and metal of its physically based extension. */
#include "formats/obj/mtl.h"

#include "formats/io/words.h"
#include "image/image.h"
#include "material/material.h"

/* The material in hand, and what its statements have said so far. */
typedef struct mtl_reader {
    input *in;
    material_library *library;
    rastra_material *material; /* NULL while one that is not used goes by */
    bool has_diffuse, has_dissolve, has_diffuse_map, lost_emission_map;
    double illumination;
} mtl_reader;

static bool warn_of_value(const mtl_reader *mtl, const char *keyword) {
    return loader_warn(mtl->in->load, mtl->in->name, mtl->in->line, "'%s' needs numbers, and is left out",
                       keyword);
}

static bool read_color(mtl_reader *mtl, const char *keyword, char *text, rastra_color *color) {
    double v[3];
    const size_t count = next_numbers(&text, v, 1, 3);
    if (count == 1)
        v[1] = v[2] = v[0];
    if (count % 2 == 0 || !isfinite(v[0] + v[1] + v[2]))
        return warn_of_value(mtl, keyword);
    /* Some exporters write bytes. Only emission can truly be so bright. */
    const double full =
        color != &mtl->material->emission && vec3_largest((vec3){v[0], v[1], v[2]}) > 8 ? 255 : 1;
    *color =
        (rastra_color){(float)clamp_double(v[0] / full, 0, 1e6), (float)clamp_double(v[1] / full, 0, 1e6),
                       (float)clamp_double(v[2] / full, 0, 1e6)};
    return true;
}

static void read_option(const char *option, char **text, rastra_material *material, rastra_map *map) {
    if (word_number(option, "-clamp|-blendu|-blendv|-cc|-imfchan|-type|-colorspace") >= 0) {
        const bool on = is_word(next_word(text), "on");
        if (on && is_word(option, "-clamp"))
            map->wrap[0] = map->wrap[1] = RASTRA_WRAP_CLAMP;
        return;
    }
    const size_t most = word_number(option, "-s|-o|-t") >= 0 ? 3 : is_word(option, "-mm") ? 2 : 1;
    double value;
    for (size_t i = 0; i < most && next_number(text, &value); i++) {
        const float finite = (float)clamp_double(value, -1e9, 1e9);
        if (is_word(option, "-s"))
            map->scale[i] = finite;
        if (is_word(option, "-o"))
            map->offset[i] = finite;
        if (is_word(option, "-bm") && map == &material->bump_map)
            material->bump_height *= finite;
        if (is_word(option, "-bm") && map == &material->normal_map)
            material->normal_strength = finite;
    }
}

/* The length of the option that the text starts with, or 0. A file's name may start with a dash too. */
static size_t option_length(const char *text, char option[16]) {
    const size_t length = strcspn(text, " \t");
    if (length >= 16)
        return 0;
    memcpy(option, text, length);
    option[length] = '\0';
    return word_number(
               option,
               "-s|-o|-t|-mm|-bm|-boost|-texres|-clamp|-blendu|-blendv|-cc|-imfchan|-type|-colorspace") >= 0
               ? length
               : 0;
}

static bool read_map(mtl_reader *mtl, char *text, rastra_map *map) {
    char option[16];
    for (size_t length; (length = option_length(text = skip_blanks(text), option));) {
        text += length;
        read_option(option, &text, mtl->material, map);
    }
    /* Options may also follow the name. */
    for (char *dash = strstr(text, " -"); dash; dash = strstr(dash + 1, " -")) {
        if (!option_length(dash + 1, option))
            continue;
        *dash++ = '\0';
        while (option_length(dash = skip_blanks(dash), option))
            read_option(next_word(&dash), &dash, mtl->material, map);
        break;
    }
    text = trimmed(text);
    if (!*text || texture_batch_add_file(&mtl->library->textures, mtl->in, text, false, map))
        return true;
    mtl->lost_emission_map |= map == &mtl->material->emission_map;
    return loader_forgive(mtl->in->load);
}

static rastra_map *map_named(mtl_reader *mtl, const char *keyword) {
    mtl->has_diffuse_map |= is_word(keyword, "map_kd");
    for (map_kind kind = 0; kind < FIRST_LOBE_MAP; kind++)
        if (word_number(keyword, map_table[kind].mtl_keywords) >= 0)
            return material_map_to_fill(mtl->material, kind);
    return NULL;
}

static bool read_number(mtl_reader *mtl, const char *keyword, char *text) {
    rastra_material *material = mtl->material;
    double value;
    if (!next_number(&text, &value) && !(is_word(next_word(&text), "-halo") && next_number(&text, &value)))
        return warn_of_value(mtl, keyword);
    const float share = (float)clamp_double(value, 0, 1);
    if (is_word(keyword, "ns"))
        material->shininess = (float)clamp_double(value, 0, 10000);
    if (is_word(keyword, "illum"))
        mtl->illumination = value;
    if (is_word(keyword, "d"))
        material->opacity = share;
    /* Scanners write `Tr 1` for opaque, and nobody means an invisible surface. */
    if (is_word(keyword, "tr") && !mtl->has_dissolve)
        material->opacity = share < 1 ? 1 - share : 1;
    if (is_word(keyword, "pr"))
        material->roughness = share;
    if (is_word(keyword, "pm"))
        material->metallic = share;
    if (word_number(keyword, "pr|pm") >= 0)
        material->model = RASTRA_MODEL_METALLIC_ROUGHNESS;
    mtl->has_dissolve |= is_word(keyword, "d");
    return true;
}

static bool read_property(mtl_reader *mtl, const char *keyword, char *text) {
    rastra_material *material = mtl->material;
    rastra_color *const colors[] = {NULL, &material->ambient, &material->diffuse, &material->specular,
                                    &material->emission};
    rastra_color *color = colors[1 + word_number(keyword, "ka|kd|ks|ke")];
    rastra_map *map = map_named(mtl, keyword);
    mtl->has_diffuse |= color == &material->diffuse;
    if (color)
        return read_color(mtl, keyword, text, color);
    if (map)
        return read_map(mtl, text, map);
    return word_number(keyword, "ns|illum|d|tr|pr|pm") < 0 || read_number(mtl, keyword, text);
}

/* A map multiplies its colour, which exporters leave out or set to black when there is a map. */
static void finish_material(const mtl_reader *mtl) {
    rastra_material *material = mtl->material;
    if (!material)
        return;
    if (mtl->has_diffuse_map && (!mtl->has_diffuse || color_is_black(material->diffuse)))
        material->diffuse = grey(1);
    if (mtl->lost_emission_map)
        material->emission = grey(0); /* or all of it would glow */
    if (mtl->illumination < 2)
        material->specular = grey(0);
    if (mtl->illumination == 0 && material->model == RASTRA_MODEL_CLASSIC) {
        material->model = RASTRA_MODEL_UNLIT;
        material->diffuse = color_to_linear(material->diffuse);
    }
}

bool read_mtl(input *in, material_library *library, rastra_mesh *mesh) {
    mtl_reader mtl = {0};
    bool ok = true;
    for (char *text; ok && (text = input_line(in, BACKSLASH_JOINS));) {
        const char *keyword = next_word(&text);
        if (!is_word(keyword, "newmtl")) {
            ok = !mtl.material || read_property(&mtl, keyword, text);
            continue;
        }
        finish_material(&mtl);
        const size_t slot = library_slot_to_define(library, mesh, trimmed(text));
        mtl = (mtl_reader){
            .in = in,
            .library = library,
            .illumination = 2,
            .material = slot == NOT_FOUND ? NULL : mesh_add_material(mesh, slot, rastra_material_default())};
        ok = slot == NOT_FOUND || allocated(in->load, mtl.material);
    }
    finish_material(&mtl);
    return ok && !in->failed;
}
