/* The parser's view of the tokens, and the words that each version keeps for itself. */
#include "shader/front/parser.h"
#include "shader/front/versions.h"

const token *advance(parser *p) {
    const token *taken = p->next;
    p->c->latest = taken->place;
    if (taken->kind != TOKEN_END)
        p->next = taken->next;
    return taken;
}

bool accept_token(parser *p, const char *text) {
    return is_at(p, text) && advance(p);
}

void refuse_unexpected(const parser *p, const char *expected) {
    const token *t = p->next;
    if (t->kind == TOKEN_END)
        refuse(p->c, t->place, "expected %s, but the shader ends", expected);
    if (t->kind == TOKEN_STRAY)
        refuse(p->c, t->place, "the character '%s' (byte 0x%02x) cannot stand in GLSL", t->word->text,
               (uint8_t)t->word->text[0]);
    if (t->word->is_keyword &&
        (token_is(t, "double") || !strncmp(t->word->text, "dvec", 4) || !strncmp(t->word->text, "dmat", 4)))
        refuse_unsupported(p->c, t->place, "double precision");
    if (t->word->is_keyword && (strstr(t->word->text, "image") || token_is(t, "buffer") ||
                                token_is(t, "atomic_uint") || token_is(t, "subroutine")))
        refuse_unsupported(p->c, t->place, kept_text(p->c, "'%s'", t->word->text));
    refuse(p->c, t->place, "expected %s, not %s'%.100s'", expected,
           t->word->is_keyword ? "the reserved word " : "", t->word->text);
}

void expect(parser *p, const char *text) {
    if (accept_token(p, text))
        return;

    /* What is missing at the end of a line belongs there, and not to the next. */
    if (p->next->place.line > p->c->latest.line && p->next->kind != TOKEN_STRAY)
        refuse(p->c, p->c->latest, "expected '%s' after this", text);
    refuse_unexpected(p, kept_text(p->c, "'%s'", text));
}

const token *expect_name(parser *p, const char *of_what) {
    if (p->next->kind != TOKEN_NAME || p->next->word->is_keyword)
        refuse_unexpected(p, kept_text(p->c, "the name of %s", of_what));
    return advance(p);
}

void require(const parser *p, source_place place, int desktop, int es, unsigned extensions,
             const char *what) {
    const language *in = p->language;
    if (is_since(in, desktop, es) || in->extensions & extensions)
        return;

    const int needed = in->is_es ? es : desktop;
    const char *own = language_name(p->c, in->is_es, in->version);
    if (needed == NEVER)
        refuse(p->c, place, "%s does not have %s", own, what);
    refuse(p->c, place, "%s does not have %s; that needs '#version %d%s'", own, what, needed,
           in->is_es ? " es" : "");
}

/* The names of the types are marked as they are declared. */
static const struct {
    int desktop, es;
    unsigned extension;
    const char *words;
} keywords[] = {
    {110, 100, 0,
     "attribute const uniform varying break continue do for while if else in out inout true false discard "
     "return "
     "struct asm class union enum typedef template this goto switch default inline noinline volatile public "
     "static "
     "extern external interface long short double half fixed unsigned input output hvec2 hvec3 hvec4 dvec2 "
     "dvec3 "
     "dvec4 fvec2 fvec3 fvec4 sampler1D sampler3D sampler1DShadow sampler2DShadow sampler2DRect "
     "sampler3DRect "
     "sampler2DRectShadow sizeof cast namespace using"},
    {120, 100, 0, "invariant lowp mediump highp precision"},
    {120, 300, 0, "centroid"},
    {130, 100, 0, "flat superp"},
    {130, 300, 0,
     "smooth noperspective case common partition active filter image1D image2D image3D imageCube iimage1D "
     "iimage2D "
     "iimage3D iimageCube uimage1D uimage2D uimage3D uimageCube image1DArray image2DArray iimage1DArray "
     "iimage2DArray uimage1DArray uimage2DArray image1DShadow image2DShadow image1DArrayShadow "
     "image2DArrayShadow "
     "imageBuffer iimageBuffer uimageBuffer"},
    {140, 300,
     EXTENSION_LOCATIONS | EXTENSION_MORE_LOCATIONS | EXTENSION_UNIFORM_BLOCKS | EXTENSION_COORD_CONVENTIONS,
     "layout"},
    {400, 300, EXTENSION_TESSELLATION, "patch"},
    {400, 320, 0, "precise sample subroutine dmat2 dmat3 dmat4"},
    {420, 310, 0, "atomic_uint"},
    {430, 310, 0, "buffer"}};

static void mark_words(parser *p, const char *list) {
    while (*list) {
        const size_t length = strcspn(list, " ");
        intern(p->words, list, length)->is_keyword = true;
        list += length + (list[length] == ' ');
    }
}

void mark_keywords(parser *p) {
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (is_since(p->language, keywords[i].desktop, keywords[i].es) ||
            p->language->extensions & keywords[i].extension)
            mark_words(p, keywords[i].words);

    if (!p->language->is_stated) /* it may be meant for WebGL 1 */
        mark_words(p, "lowp mediump highp precision invariant");
}
