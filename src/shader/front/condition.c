#include "shader/front/condition.h"

/* Takes the next token as it stands, even if it names a macro. */
static const token *take_unexpanded(token **line) {
    for (; (*line)->kind == TOKEN_END_OF_MACRO; *line = (*line)->next)
        (*line)->word->macro->is_expanding = false;

    const token *taken = *line;
    if (taken->kind != TOKEN_END)
        *line = taken->next;
    return taken;
}

static bool read_defined(compilation *c, token **line) {
    const token *name = take_unexpanded(line);
    const bool has_brackets = token_is(name, "(");
    if (has_brackets)
        name = take_unexpanded(line);
    if (name->kind != TOKEN_NAME || (has_brackets && !token_is(take_unexpanded(line), ")")))
        refuse(c, name->place, "'defined' needs the name of a macro");
    return name->word->macro;
}

token *expand_condition(macro_expander *in, token *line) {
    token_list expanded = {0};
    while (line->kind != TOKEN_END) {
        if (expand_first(in, &line) || line->kind == TOKEN_END)
            continue;

        const token *taken = take_unexpanded(&line);
        if (token_is(taken, "defined"))
            add_number(in, &expanded, taken, read_defined(in->words->c, &line));
        else
            add_token(in, &expanded, taken);
    }
    return finish_list(in, &expanded, line);
}

typedef struct evaluator {
    compilation *c;
    const token *next;
    bool is_es;
    bool is_skipping; /* the right side of an && or an || that is already settled */
} evaluator;

/* From 1 for the loosest; 0 if it is no binary operator. */
static int precedence_of(const token *t) {
    static const char *const levels[][4] = {
        {"||"},       {"&&"},     {"|"},          {"^"}, {"&"}, {"==", "!="}, {"<", ">", "<=", ">="},
        {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}};
    for (int level = 0; level < (int)COUNT_OF(levels); level++)
        for (size_t i = 0; i < 4 && levels[level][i]; i++)
            if (token_is(t, levels[level][i]))
                return level + 1;
    return 0;
}

static int64_t divide(const evaluator *in, const token *sign, int64_t a, int64_t b) {
    if (b == 0 && !in->is_skipping)
        refuse(in->c, sign->place, "this divides by zero");
    if (b == 0 || b == -1) /* the least number over -1 would overflow */
        return token_is(sign, "/") ? (int64_t)((uint64_t)a * (uint64_t)b) : 0;
    return token_is(sign, "/") ? a / b : a % b;
}

static int64_t apply(const evaluator *in, const token *sign, int64_t a, int64_t b) {
    const char first = sign->word->text[0], second = sign->word->text[1];
    switch (first) {
    case '|': return second ? a || b : a | b;
    case '&': return second ? a && b : a & b;
    case '^': return a ^ b;
    case '=': return a == b;
    case '!': return a != b;
    case '<': return second == '<' ? (int64_t)((uint64_t)a << (b & 63)) : a < b || (second && a == b);
    case '>': return second == '>' ? a >> (b & 63) : a > b || (second && a == b);
    case '+': return (int64_t)((uint64_t)a + (uint64_t)b);
    case '-': return (int64_t)((uint64_t)a - (uint64_t)b);
    case '*': return (int64_t)((uint64_t)a * (uint64_t)b);
    default: return divide(in, sign, a, b);
    }
}

enum { ABOVE_EVERY_OPERATOR = 11 };

static int64_t read_from(evaluator *in, int least_precedence);

static int64_t read_operand(evaluator *in) {
    const token *t = in->next;
    if (t->kind == TOKEN_END)
        refuse(in->c, t->place, "the condition ends too soon");
    in->next = t->next;

    if (token_is(t, "+"))
        return read_from(in, ABOVE_EVERY_OPERATOR);
    if (token_is(t, "-"))
        return (int64_t)(0 - (uint64_t)read_from(in, ABOVE_EVERY_OPERATOR));
    if (token_is(t, "~"))
        return ~read_from(in, ABOVE_EVERY_OPERATOR);
    if (token_is(t, "!"))
        return !read_from(in, ABOVE_EVERY_OPERATOR);
    if (token_is(t, "(")) {
        const int64_t inner = read_from(in, 1);
        if (!token_is(in->next, ")"))
            refuse(in->c, t->place, "this '(' has no ')'");
        in->next = in->next->next;
        return inner;
    }

    if (t->kind == TOKEN_NAME && in->is_es && !in->is_skipping)
        refuse(in->c, t->place, "the macro '%s' is not defined", t->word->text);
    if (t->kind == TOKEN_NAME)
        return 0;

    uint32_t value;
    const char *suffix;
    if (t->kind != TOKEN_NUMBER || !read_integer(t->word->text, &value, &suffix) ||
        strspn(suffix, "uU") != strlen(suffix))
        refuse(in->c, t->place, "the preprocessor needs a whole number here, not '%s'", t->word->text);
    return value;
}

static int64_t read_from(evaluator *in, int least_precedence) {
    descend(in->c, in->next->place);
    int64_t left = read_operand(in);
    while (precedence_of(in->next) >= least_precedence) {
        const token *sign = in->next;
        const bool was_skipping = in->is_skipping;
        in->next = sign->next;
        in->is_skipping |= token_is(sign, left ? "||" : "&&");

        const int64_t right = read_from(in, precedence_of(sign) + 1);
        in->is_skipping = was_skipping;
        left = apply(in, sign, left, right);
    }
    ascend(in->c);
    return left;
}

int64_t evaluate_condition(compilation *c, const token **line, bool is_es) {
    evaluator in = {.c = c, .next = *line, .is_es = is_es};
    const int64_t value = read_from(&in, 1);
    *line = in.next;
    return value;
}
