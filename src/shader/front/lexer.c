#include "shader/front/lexer.h"

#include "base/number.h"

word *intern(word_table *words, const char *text, size_t length) {
    uint32_t hash = 2166136261u; /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (uint8_t)text[i]) * 16777619u;

    word **bucket = &words->buckets[hash % WORD_BUCKETS];
    for (word *each = *bucket; each; each = each->next) {
        spend(words->c, 1);
        if (!strncmp(each->text, text, length) && !each->text[length])
            return each;
    }

    word *made = SCRATCH(words->c, word, 1);
    made->text = memcpy(KEPT(words->c, char, length + 1), text, length);
    made->next = *bucket;
    return *bucket = made;
}

typedef struct lexer {
    word_table *words;
    source_place place; /* never at a line continuation */
    char spelling[MOST_NAME_LENGTH + 1];
    size_t length;
} lexer;

static size_t line_end_length(const char *at) {
    if (at[0] == '\r' && at[1] == '\n')
        return 2;
    return at[0] == '\r' || at[0] == '\n';
}

static void skip_continuations(source_place *place) {
    while (*place->at == '\\' && line_end_length(place->at + 1)) {
        place->at += 1 + line_end_length(place->at + 1);
        place->line++;
    }
}

static void step(source_place *place) {
    const size_t line_end = line_end_length(place->at);
    place->line += line_end != 0;
    place->at += line_end ? line_end : *place->at != '\0';
    skip_continuations(place);
}

static char current(const lexer *in) {
    return *in->place.at;
}

static char following(const lexer *in) {
    source_place ahead = in->place;
    step(&ahead);
    return *ahead.at;
}

static void take(lexer *in) {
    if (in->length == MOST_NAME_LENGTH)
        refuse_limit(in->words->c, in->place, "this name or number has too many characters",
                     MOST_NAME_LENGTH);
    in->spelling[in->length++] = current(in);
    step(&in->place);
}

static void skip_block_comment(lexer *in) {
    const source_place start = in->place;
    step(&in->place);
    step(&in->place);
    while (current(in) != '*' || following(in) != '/') {
        if (!current(in))
            refuse(in->words->c, start, "this comment never ends");
        step(&in->place);
    }
    step(&in->place);
    step(&in->place);
}

static void skip_space(lexer *in, token *next) {
    for (;; next->follows_space = true) {
        if (current(in) == '/' && following(in) == '*') {
            skip_block_comment(in);
        } else if (current(in) == '/' && following(in) == '/') {
            while (current(in) && !line_end_length(in->place.at))
                step(&in->place);
        } else if (current(in) && strchr(" \t\v\f\r\n", current(in))) {
            next->starts_line |= line_end_length(in->place.at) != 0;
            step(&in->place);
        } else {
            return;
        }
    }
}

static bool is_letter(char c) {
    return c == '_' || ((c | ' ') >= 'a' && (c | ' ') <= 'z');
}

/* Takes all that could be part of a number. The parser finds out whether it is one. */
static void take_number(lexer *in) {
    const bool is_hexadecimal = current(in) == '0' && (following(in) | ' ') == 'x';
    while (is_letter(current(in)) || is_digit(current(in)) || current(in) == '.') {
        const bool is_exponent = (current(in) | ' ') == 'e' && !is_hexadecimal;
        take(in);
        if (is_exponent && (current(in) == '+' || current(in) == '-'))
            take(in);
    }
}

static void take_punctuation(lexer *in) {
    const char first = current(in);
    take(in);

    const bool is_doubled = current(in) == first && strchr("+-<>&|^#", first);
    if (is_doubled)
        take(in);
    if (current(in) == '=' && strchr(is_doubled ? "<>" : "+-*/%<>&|^=!", first))
        take(in);
}

static token_kind take_token(lexer *in) {
    if (!current(in))
        return TOKEN_END;
    if (is_digit(current(in)) || (current(in) == '.' && is_digit(following(in)))) {
        take_number(in);
        return TOKEN_NUMBER;
    }
    if (strchr("+-*/%<>[](){}^|&~=!:;,?.#", current(in))) {
        take_punctuation(in);
        return TOKEN_PUNCTUATION;
    }
    if (is_letter(current(in))) {
        while (is_letter(current(in)) || is_digit(current(in)))
            take(in);
        return TOKEN_NAME;
    }

    take(in);
    while ((current(in) & 0xc0) == 0x80 && in->length < 4) /* the rest of a character of UTF-8 */
        take(in);
    return TOKEN_STRAY;
}

token *tokenize(word_table *words, const source_text *source) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    lexer in = {.words = words, .place = {source, source->text, source->first_line}};
    if (!strncmp(source->text, byte_order_mark, 3))
        in.place.at += 3;
    skip_continuations(&in.place);

    token head = {.kind = TOKEN_STRAY};
    for (token *last = &head; last->kind != TOKEN_END; last = last->next) {
        token *next = last->next = SCRATCH(words->c, token, 1);
        next->starts_line = last == &head;
        skip_space(&in, next);

        next->place = in.place;
        in.length = 0;
        next->kind = take_token(&in);
        next->word = intern(words, in.spelling, in.length);
        if (next->kind == TOKEN_END &&
            last != &head) /* an error there shows the last line that has anything */
            next->place = last->place;
    }
    return head.next;
}

bool read_integer(const char *text, uint32_t *value, const char **end) {
    const bool is_hexadecimal = text[0] == '0' && (text[1] | ' ') == 'x';
    const int base = is_hexadecimal ? 16 : text[0] == '0' ? 8 : 10;
    const char *const first = is_hexadecimal ? text + 2 : text;

    uint64_t sum = 0;
    for (*end = first; hex_digit(**end) >= 0; ++*end) {
        sum = sum * (uint64_t)base + (uint64_t)hex_digit(**end);
        if (hex_digit(**end) >= base || sum > UINT32_MAX)
            return false;
    }
    *value = (uint32_t)sum;
    return *end > first;
}
