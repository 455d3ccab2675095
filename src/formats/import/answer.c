#include "formats/import/answer.h"

#include "base/scalar.h"
#include "formats/import/protocol.h"

bool take_bytes(span *from, void *to, size_t size) {
    if (size > from->size)
        return false;
    if (size)
        memcpy(to, from->at, size);
    *from = (span){from->at + size, from->size - size};
    return true;
}

const char *text_of(span from) {
    return from.size && !from.at[from.size - 1] ? (const char *)from.at : NULL;
}

bool fail_garbled(const input *in) {
    return FAIL_INPUT(in, "the file is damaged: what the importer made of it makes no sense");
}

static bool pass_on_error(const input *in, span body) {
    rastra_error message;
    if (!take_bytes(&body, &message, sizeof message) || message.status == RASTRA_OK ||
        message.status > RASTRA_ERROR_UNSUPPORTED)
        return fail_garbled(in);
    return FAIL(in->load->error, message.status, "%.*s", (int)sizeof message.message - 1, message.message);
}

bool next_message(const input *in, span *answer, uint64_t *kind, span *body) {
    message_header header;
    if (!take_bytes(answer, &header, sizeof header) || header.size > answer->size)
        return FAIL_INPUT(in, "the importer crashed on this file, which may be damaged");
    *kind = header.kind;
    *body = (span){answer->at, (size_t)header.size};
    const size_t padded = min_size(8 * divide_up(body->size, 8), answer->size);
    *answer = (span){answer->at + padded, answer->size - padded};
    return header.kind != MESSAGE_ERROR || pass_on_error(in, *body);
}
