#include "formats/detect.h"

#include "base/scalar.h"
#include "formats/cloud/fields.h"
#include "formats/format_names.h"
#include "formats/io/side_file.h"
#include "formats/io/words.h"
#include "formats/stl/stl.h"

#include <stdio.h>

enum { SAMPLE_SIZE = 32 << 10 };

/* The start of the input in lower case, with blanks for NULs. */
typedef struct sample {
    char text[SAMPLE_SIZE + 1];
    const char *start; /* past leading white space */
    bool binary;
} sample;

static void take_sample(input *in, sample *into) {
    input_fetch(in, SAMPLE_SIZE);
    const size_t size = min_size(input_available(in), SAMPLE_SIZE);
    size_t odd = 0;
    for (size_t i = 0; i < size; i++) {
        odd += (uint8_t)in->at[i] < '\t';
        into->text[i] = (char)(in->at[i] == '\r' ? '\n' : in->at[i] ? ascii_lower(in->at[i]) : ' ');
    }
    into->text[size] = '\0';
    into->start = skip_blanks(into->text);
    into->binary = odd > 2 + size / 100;
}

static bool starts_with(const char *text, const char *prefix) {
    return !strncmp(text, prefix, strlen(prefix));
}

static bool choose(format *found, format_kind kind, const char *extension) {
    found->kind = kind;
    if (extension)
        snprintf(found->extension, sizeof found->extension, "%s", extension);
    return true;
}

static bool has_size_of_binary_stl(const input *in) {
    return input_available(in) >= STL_HEADER_SIZE &&
           in->size ==
               STL_HEADER_SIZE + STL_FACET_SIZE * (uint64_t)little_endian((const uint8_t *)in->at + 80, 4);
}

static bool by_binary_signature(const input *in, format *found) {
    if (starts_with(in->at, "glTF") && input_available(in) > 4 && (uint8_t)in->at[4] < 3)
        return choose(found, in->at[4] == 1 ? FORMAT_IMPORTED : FORMAT_GLTF, "glb");
    if (starts_with(in->at, "Kaydara FBX"))
        return choose(found, FORMAT_IMPORTED, "fbx");
    if (starts_with(in->at, "NGSP"))
        return choose(found, FORMAT_SPZ, "spz");
    /* This has no signature, and its first bytes may look like any other's. */
    if (is_word(found->extension, "splat") &&
        (!starts_with(in->at, "\x1f\x8b\x08") && !starts_with(in->at, "ply\n") &&
         !starts_with(in->at, "version http") && !starts_with(in->at, "<!DOC")))
        return choose(found, FORMAT_DOT_SPLAT, NULL);
    if (starts_with(in->at, "LASF"))
        return choose(found, FORMAT_LAS, "las");
    if (starts_with(in->at, "\x93NUMPY"))
        return choose(found, FORMAT_NPY, "npy");
    if (has_size_of_binary_stl(in))
        return choose(found, FORMAT_STL_BINARY, "stl");
    /* Formats that are archives themselves go to the importer whole. */
    const bool packed_by_nature = word_number(found->extension, "3mf|amf|zae|ifczip|pk3") >= 0;
    if (starts_with(in->at, "PK\3\4") && !foreign_format_of("", found->extension))
        return choose(found, packed_by_nature ? FORMAT_IMPORTED : FORMAT_ZIP, NULL);
    if (starts_with(in->at, "\x1f\x8b") && !foreign_format_of("", found->extension))
        return choose(found, word_number(found->extension, "blend|zgl") >= 0 ? FORMAT_IMPORTED : FORMAT_GZIP,
                      NULL);
    if (starts_with(in->at, "MM") && input_available(in) >= 6 &&
        little_endian((const uint8_t *)in->at + 2, 4) == in->size)
        return choose(found, FORMAT_IMPORTED, "3ds");
    return false;
}

static bool any_line(const sample *head, bool (*test)(const char *line)) {
    for (const char *line = head->text; line; line = strchr(line, '\n')) {
        line += strspn(line, "\n \t");
        if (test(line))
            return true;
    }
    return false;
}

static bool is_obj_line(const char *line) {
    if (starts_with(line, "mtllib "))
        return true;
    if (line[0] != 'v' || !is_blank(line[1]))
        return false;
    line += 1 + strspn(line + 1, " \t");
    double value;
    return parse_number(&line, ',', &value);
}

static bool is_scene_line(const char *line) {
    static const char keys[][10] = {"objects", "camera", "image", "extends", "lights"};
    line += strspn(line, "{\" ");
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (starts_with(line, keys[i]) &&
            line[strlen(keys[i]) + strspn(line + strlen(keys[i]), "\" ")] == ':')
            return true;
    return false;
}

static bool is_pcd_line(const char *line) {
    return starts_with(line, "fields x") || starts_with(line, "# .pcd");
}

static bool is_mtl_line(const char *line) {
    return starts_with(line, "newmtl") && is_blank(line[6]);
}

static bool is_off_keyword(const char *start) {
    start += strspn(start, "stcn4");
    return starts_with(start, "off") && !(start[3] >= 'a' && start[3] <= 'z');
}

/* Whether most lines have three numbers. In a chemist's XYZ they follow the symbol of an element. */
static bool is_point_table(const sample *head, bool *of_atoms) {
    enum { LINES_TO_TRY = 40 };
    size_t lines = 0, points = 0, atoms = 0;
    for (const char *at = head->start; *at && lines < LINES_TO_TRY; at += strspn(at, "\n \t")) {
        char line[512];
        size_t numbers = 0;
        snprintf(line, sizeof line, "%.*s", (int)strcspn(at, "\n"), at);
        at += strcspn(at, "\n");
        best_separator(line, &numbers);
        const size_t letters = strspn(line, "abcdefghijklmnopqrstuvwxyz");
        lines += line[0] != '#';
        points += numbers >= 3;
        atoms += numbers >= 3 && letters && letters <= 2 && is_blank(line[letters]);
    }
    *of_atoms = points && atoms == points && is_digit(*head->start);
    return !head->binary && 2 * points >= lines && points && !*of_atoms;
}

static bool by_text(const sample *head, format *found) {
    const char *start = head->start;
    if (starts_with(start, "ply") && is_blank(start[3]) && strstr(start, "format"))
        return choose(found, FORMAT_PLY, "ply");
    if (any_line(head, is_pcd_line) && strstr(start, "\ndata "))
        return choose(found, FORMAT_PCD, "pcd");
    if (head->binary)
        return false;
    if ((starts_with(start, "solid") && (strstr(start, "facet") || strstr(start, "endsolid"))) ||
        starts_with(start, "facet"))
        return choose(found, FORMAT_STL_TEXT, "stl");
    if (start[0] == '{' && (strstr(start, "\"asset\"") || strstr(start, "\"bufferview") ||
                            word_number(found->extension, "gltf|glb") >= 0))
        return choose(found, FORMAT_GLTF, "gltf");
    if (start[0] == '<' && strstr(start, "<collada"))
        return choose(found, FORMAT_IMPORTED, "dae");
    if (starts_with(start, "; fbx"))
        return choose(found, FORMAT_IMPORTED, "fbx");
    if (starts_with(start, "iso-10303-21") && !is_word(found->extension, "ifc") && !strstr(start, "'ifc"))
        return choose(found, FORMAT_IMPORTED, "step");
    if (is_off_keyword(start))
        return choose(found, FORMAT_OFF, "off");
    if (word_number(found->extension, "yaml|yml|json") >= 0) {
        found->guessed = !any_line(head, is_scene_line);
        return choose(found, FORMAT_SCENE, NULL);
    }
    if (any_line(head, is_obj_line))
        return choose(found, FORMAT_OBJ, "obj");
    bool of_atoms;
    if (word_number(found->extension, "csv|tsv|txt|asc|dat") >= 0 && is_point_table(head, &of_atoms))
        return choose(found, FORMAT_POINT_TABLE, NULL);
    if (!found->extension[0] && strchr("0123456789+-.#/x", *start) && is_point_table(head, &of_atoms))
        return choose(found, FORMAT_POINT_TABLE, "xyz");
    return any_line(head, is_scene_line) && choose(found, FORMAT_SCENE, "yaml");
}

static const char *mistaken_for(const input *in, const sample *head) {
    if (!*head->start && input_remaining(in) <= SAMPLE_SIZE)
        return "the file is empty";
    if (starts_with(head->start, "<!doctype html") || starts_with(head->start, "<html"))
        return "this is a web page, not a model; download the raw file instead";
    if (starts_with(head->start, "version https://git-lfs"))
        return "this is a Git LFS pointer, not the model; run 'git lfs pull'";
    if (starts_with(in->at, "\x89PNG") || starts_with(in->at, "\xff\xd8\xff") ||
        word_number(extension_of(in->name), "bmp|tga|dds|tif|tiff|webp|gif|hdr|exr|ktx2") >= 0)
        return "this is an image, not a model or a scene";
    if (any_line(head, is_mtl_line) && !any_line(head, is_obj_line) &&
        !is_word(extension_of(in->name), "obj"))
        return "this is an MTL file, which holds only materials; render the OBJ file that names it";
    bool of_atoms = false;
    if (is_word(extension_of(in->name), "xyz") && !is_point_table(head, &of_atoms) && of_atoms)
        return "this is a molecule, not a point cloud; export it as OBJ or PLY from a molecule viewer";
    return NULL;
}

static bool by_name(const input *in, const sample *head, format *found) {
    const char *extension = found->extension;
    found->guessed = true;
    if (is_word(extension, "stl"))
        return choose(found,
                      head->binary || !utf8_is_valid(head->text, min_size(strlen(head->text), 512))
                          ? FORMAT_STL_BINARY
                          : FORMAT_STL_TEXT,
                      NULL);
    if (is_word(extension, "obj"))
        return choose(found, FORMAT_OBJ, NULL);
    if (is_word(extension, "ply"))
        return choose(found, FORMAT_PLY, NULL);
    if (is_word(extension, "off"))
        return choose(found, FORMAT_OFF, NULL);
    if (is_word(extension, "spz"))
        return choose(found, FORMAT_SPZ, NULL);
    if (is_word(extension, "las"))
        return choose(found, FORMAT_LAS, NULL);
    if (word_number(extension, "step|stp|stpz|iges|igs") >= 0)
        return choose(found, FORMAT_IMPORTED, *extension == 's' ? "step" : "iges");
    if (is_word(extension, "pcd"))
        return choose(found, FORMAT_PCD, NULL);
    if (word_number(extension, "xyz|xyzn|xyzrgb|pts|csv|tsv") >= 0)
        return choose(found, FORMAT_POINT_TABLE, NULL);
    if (word_number(extension, "yaml|yml") >= 0)
        return choose(found, FORMAT_SCENE, NULL);
    if (extension[0])
        return choose(found, FORMAT_IMPORTED, NULL);
    if (head->binary && in->size > STL_HEADER_SIZE && (in->size - STL_HEADER_SIZE) % STL_FACET_SIZE == 0)
        return choose(found, FORMAT_STL_BINARY, "stl");
    return !head->binary && (head->start[0] == '{' || starts_with(head->start, "version:")) &&
           choose(found, FORMAT_SCENE, "yaml");
}

/* That of "cow.obj.gz" is "obj". */
static void start_from_name(const char *name, format *found) {
    char stem[NAME_SIZE + 1];
    snprintf(stem, sizeof stem, "%s", base_name(name));
    if (is_word(extension_of(stem), "gz"))
        stem[strlen(stem) - 3] = '\0';
    *found = (format){0};
    choose(found, FORMAT_IMPORTED, extension_of(stem));
    for (char *at = found->extension; *at; at++)
        *at = ascii_lower(*at);
}

bool detect_format(input *in, format *found) {
    start_from_name(in->name, found);
    input_fetch(in, STL_HEADER_SIZE);
    if (!in->failed && by_binary_signature(in, found))
        return true;
    if (!input_decode_text(in))
        return false;
    if (rastra_file_stage(in->name) != RASTRA_STAGES)
        return choose(found, FORMAT_SHADER, NULL);
    sample head = {.binary = false};
    take_sample(in, &head);
    const char *mistake = mistaken_for(in, &head);
    if (in->failed || mistake)
        return FAIL_INPUT(in, "%s", mistake);
    const foreign_format *foreign = foreign_format_of(in->at, found->extension);
    const bool signed_as_foreign = foreign && foreign_format_of(in->at, "");
    if (!signed_as_foreign && by_text(&head, found))
        return true;
    if (foreign)
        return fail_foreign(in->load, in->name, foreign);
    return by_name(in, &head, found) ||
           FAIL_INPUT(in, "this is in no known format of model or scene; give the file its proper extension");
}
