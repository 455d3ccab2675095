#include "shader/front/versions.h"

enum { FOR_DESKTOP = 1, FOR_ES = 2 };

static const struct known_extension {
    const char *name;
    unsigned adds, languages;
} known_extensions[] = {
    {"GL_OES_standard_derivatives", EXTENSION_DERIVATIVES, FOR_ES},
    {"GL_EXT_shader_texture_lod", EXTENSION_TEXTURE_LOD, FOR_ES},
    {"GL_EXT_frag_depth", EXTENSION_FRAG_DEPTH, FOR_ES},
    {"GL_OES_texture_3D", EXTENSION_TEXTURE_3D, FOR_ES},
    {"GL_EXT_draw_buffers", 0, FOR_ES},
    {"GL_ARB_draw_buffers", 0, FOR_DESKTOP},
    {"GL_ARB_texture_rectangle", 0, FOR_DESKTOP},
    {"GL_ARB_shader_texture_lod", EXTENSION_TEXTURE_LOD, FOR_DESKTOP},
    {"GL_ARB_explicit_attrib_location", EXTENSION_LOCATIONS, FOR_DESKTOP},
    {"GL_ARB_explicit_uniform_location", EXTENSION_MORE_LOCATIONS, FOR_DESKTOP},
    {"GL_ARB_separate_shader_objects", EXTENSION_LOCATIONS | EXTENSION_MORE_LOCATIONS, FOR_DESKTOP},
    {"GL_ARB_shader_bit_encoding", EXTENSION_BIT_ENCODING, FOR_DESKTOP},
    {"GL_ARB_shading_language_packing", EXTENSION_PACKING, FOR_DESKTOP},
    {"GL_ARB_tessellation_shader", EXTENSION_TESSELLATION, FOR_DESKTOP},
    {"GL_ARB_shading_language_420pack", EXTENSION_420, FOR_DESKTOP},
    {"GL_ARB_arrays_of_arrays", EXTENSION_ARRAYS_OF_ARRAYS, FOR_DESKTOP},
    {"GL_ARB_uniform_buffer_object", EXTENSION_UNIFORM_BLOCKS, FOR_DESKTOP},
    {"GL_ARB_fragment_coord_conventions", EXTENSION_COORD_CONVENTIONS, FOR_DESKTOP},
    {"GL_ARB_draw_instanced", EXTENSION_INSTANCES, FOR_DESKTOP},
    {"GL_EXT_texture_array", EXTENSION_TEXTURE_ARRAYS, FOR_DESKTOP}};

/* With no #version it may be meant for WebGL 1, so it gets the extensions that browsers have. */
language default_language(void) {
    return (language){
        .version = 110, .has_old_state = true, .extensions = EXTENSION_TEXTURE_LOD | EXTENSION_FRAG_DEPTH};
}

static bool is_offered(const struct known_extension *known, const language *in) {
    return !in->is_stated || known->languages & (in->is_es ? FOR_ES : FOR_DESKTOP);
}

static unsigned extensions_in_core(const language *in) {
    static const struct {
        int desktop, es;
        unsigned extensions;
    } adopted[] = {{110, 300, EXTENSION_DERIVATIVES | EXTENSION_TEXTURE_3D},
                   {140, 300, EXTENSION_UNIFORM_BLOCKS | EXTENSION_INSTANCES},
                   {150, NEVER, EXTENSION_COORD_CONVENTIONS},
                   {330, 300, EXTENSION_LOCATIONS | EXTENSION_BIT_ENCODING},
                   {400, 310, EXTENSION_PACKING},
                   {400, 320, EXTENSION_TESSELLATION},
                   {410, 310, EXTENSION_MORE_LOCATIONS},
                   {420, 310, EXTENSION_420},
                   {430, 310, EXTENSION_ARRAYS_OF_ARRAYS}};
    unsigned all = 0;
    for (size_t i = 0; i < COUNT_OF(adopted); i++)
        all |= is_since(in, adopted[i].desktop, adopted[i].es) ? adopted[i].extensions : 0;
    return all;
}

language read_version(compilation *c, const token *line) {
    static const char desktop[] = "110 120 130 140 150 330 400 410 420 430 440 450 460",
                      es[] = "100 300 310 320";
    const char *number = line->word->text;
    if (line->kind != TOKEN_NUMBER || strlen(number) != 3 || !(strstr(desktop, number) || strstr(es, number)))
        refuse(c, line->place, "there is no GLSL of version '%s'; try '#version 330 core'", number);

    language read = {
        .version = (int)strtol(number, NULL, 10), .is_es = strstr(es, number), .is_stated = true};
    const token *profile = line->next;
    const bool needs_es = read.is_es && read.version > 100, may_choose = !read.is_es && read.version >= 150;
    const bool is_compatible = token_is(profile, "compatibility");
    const bool fits =
        needs_es ? token_is(profile, "es")
                 : profile->kind == TOKEN_END || (may_choose && (is_compatible || token_is(profile, "core")));
    if (!fits || (profile->kind != TOKEN_END && profile->next->kind != TOKEN_END))
        refuse(c, profile->place, "'#version %s' takes %s", number,
               needs_es     ? "'es' after it"
               : may_choose ? "only 'core' or 'compatibility' after it"
                            : "nothing after it");

    read.has_old_state = !read.is_es && (read.version < 140 || is_compatible);
    return read;
}

void read_extension(compilation *c, const token *line, language *in) {
    if (line->kind != TOKEN_NAME || !token_is(line->next, ":"))
        refuse(c, line->place, "expected '#extension NAME : enable'");
    const token *behavior = line->next->next;
    const bool is_required = token_is(behavior, "require"), is_off = token_is(behavior, "disable");
    const bool is_on = is_required || token_is(behavior, "enable");
    if (!(is_on || is_off || token_is(behavior, "warn")) || behavior->next->kind != TOKEN_END)
        refuse(c, behavior->place,
               "this must be one of 'require', 'enable', 'warn' and 'disable', and end the line");
    if (token_is(line, "all") && is_on)
        refuse(c, behavior->place, "'all' can only be set to 'warn' or 'disable'");

    bool is_known = false;
    for (size_t i = 0; i < COUNT_OF(known_extensions); i++) {
        const struct known_extension *known = &known_extensions[i];
        if (!is_offered(known, in) || !(token_is(line, known->name) || token_is(line, "all")))
            continue;
        is_known = true;
        in->extensions = is_off ? in->extensions & ~known->adds : in->extensions | known->adds;
    }
    in->extensions |= extensions_in_core(in);

    /* If it is only enabled, whatever the shader uses of it is refused by name. */
    if (is_required && !is_known)
        refuse_unsupported(c, line->place, kept_text(c, "the extension %s", line->word->text));
}

void start_language(macro_expander *macros, language *in) {
    in->extensions |= extensions_in_core(in);
    predefine_macro(macros, "__VERSION__", (size_t)in->version);
    predefine_macro(macros, "__FILE__", 0);
    predefine_macro(macros, "__LINE__", 0);
    if (in->is_es)
        predefine_macro(macros, "GL_ES", 1);
    if (is_since(in, 130, 100))
        predefine_macro(macros, "GL_FRAGMENT_PRECISION_HIGH", 1);
    if (is_since(in, 150, NEVER))
        predefine_macro(macros, in->has_old_state ? "GL_compatibility_profile" : "GL_core_profile", 1);

    for (size_t i = 0; i < COUNT_OF(known_extensions); i++)
        if (is_offered(&known_extensions[i], in))
            predefine_macro(macros, known_extensions[i].name, 1);
}

const char *language_name(compilation *c, bool is_es, int version) {
    return kept_text(c, "GLSL %s%d.%02d", is_es ? "ES " : "", version / 100, version % 100);
}
