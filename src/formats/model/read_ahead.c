#include "formats/model/read_ahead.h"

#include "platform/libc.h"

#ifndef CHUNK_BYTES /* the fuzzer's are tiny, as its files are */
#define CHUNK_BYTES ((size_t)96 << 10)
#endif
enum { FEWEST_CHUNKS = 8, SMALL_FILE = FEWEST_CHUNKS * CHUNK_BYTES };

static void read_chunk(void *context, size_t index, size_t worker) {
    (void)worker;
    read_ahead *ahead = context;
    chunk *each = &ahead->chunks[index];
    const char *bytes = ahead->in->at + (each->start - ahead->chunks[0].start);
    loader own = {
        .options = {.strict = true, .limits = {.file_bytes = each->size, .triangles = MAX_PRIMITIVES}},
        .error = &own.unwanted};
    source_empty(&each->source);
    input in;
    each->understood = input_open_memory(&in, &own, bytes, each->size, NULL) &&
                       ahead->format->read_blind(ahead->reader, &in, each) && !in.failed;
    each->lines = in.line;
    input_close(&in);
}

/* Up to the last end of a row within CHUNK_BYTES; 0 if there is none. */
static size_t chunk_size(const read_ahead *ahead, const char *text) {
    if (ahead->row_size)
        return CHUNK_BYTES - CHUNK_BYTES % ahead->row_size;
    for (const char *feed, *end = text + CHUNK_BYTES; (feed = memrchr(text, '\n', (size_t)(end - text)));) {
        for (end = feed; end > text && (uint8_t)end[-1] <= ' ';)
            end--;
        if (end > text && (!ahead->format->may_end || ahead->format->may_end(text, (size_t)(end - text))))
            return (size_t)(feed + 1 - text);
    }
    return 0;
}

static void read_round(read_ahead *ahead) {
    input *in = ahead->in;
    const size_t most = min_size(max_size(2 * pool_size(in->load->workers), FEWEST_CHUNKS), MOST_CHUNKS);
    input_fetch(in, most * CHUNK_BYTES);
    ahead->next = ahead->count = 0;
    for (size_t offset = 0, size; ahead->count < most && input_available(in) >= offset + CHUNK_BYTES &&
                                  (size = chunk_size(ahead, in->at + offset));
         offset += size, ahead->count++) {
        chunk *each = &ahead->chunks[ahead->count];
        each->slot = ahead->count;
        each->start = input_position(in) + offset;
        each->size = size;
    }
    pool_run(in->load->workers, ahead->count, read_chunk, ahead);
    ahead->pause = 2 * ahead->pause + SMALL_FILE;
}

/* Rounds that come to nothing are ever further apart, so a file that has no good chunks loses little time. */
static bool take_next(read_ahead *ahead) {
    input *in = ahead->in;
    chunk *each = &ahead->chunks[ahead->next++];
    const bool taken = each->understood && each->start == input_position(in) &&
                       (!ahead->format->accepts || ahead->format->accepts(ahead->reader, each));
    if (taken)
        ahead->pause = 0;
    ahead->resume = each->start + each->size + (ahead->next == ahead->count ? ahead->pause : 0);
    if (!taken)
        return true;
    in->at += each->size;
    in->line += each->lines;
    return ahead->format->take_over(ahead->reader, each);
}

bool take_ready_chunks(read_ahead *ahead) {
    const input *in = ahead->in;
    if (pool_size(in->load->workers) == 1 || in->size < SMALL_FILE)
        ahead->resume = UINT64_MAX;
    while (input_position(in) >= ahead->resume) {
        if (ahead->next == ahead->count)
            read_round(ahead);
        if (!ahead->count)
            ahead->resume = input_position(in) + ahead->pause;
        else if (!take_next(ahead))
            return false;
    }
    return true;
}

void read_ahead_free(read_ahead *ahead) {
    for (size_t i = 0; i < MOST_CHUNKS; i++)
        source_free(&ahead->chunks[i].source);
}
