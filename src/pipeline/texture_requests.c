/* Decodes the textures that a pass found missing, several at once as far as memory allows. */
#include "base/error.h"
#include "image/texture_source.h"
#include "pipeline/pass.h"

/* What the images that are being decoded at one time may take as RGBA, unless one alone takes more. */
#define MOST_DECODING_BYTES ((uint64_t)512 << 20)

static uint64_t decoded_bytes(const rastra_texture *texture) {
    return 4 * (uint64_t)texture->width * (uint64_t)texture->height;
}

/* The largest first, by pixels and then by bytes; then by name, so that messages come in a fixed order. */
static int compare_requests(const void *first, const void *second) {
    const texture_request *a = first, *b = second;
    if (decoded_bytes(a->texture) != decoded_bytes(b->texture))
        return decoded_bytes(a->texture) > decoded_bytes(b->texture) ? -1 : 1;
    if (a->texture == b->texture)
        return 0;
    if (a->texture->source->size != b->texture->source->size)
        return a->texture->source->size > b->texture->source->size ? -1 : 1;
    const int by_name = strcmp(a->texture->source->name, b->texture->source->name);
    return by_name ? by_name : (uintptr_t)a->texture < (uintptr_t)b->texture ? -1 : 1;
}

typedef struct decoding_job {
    texture_request request;
    texture_outcome outcome;
    rastra_error error;
} decoding_job;

/* Jobs of about one size, which a few lanes take in turn. */
typedef struct decoding_wave {
    decoding_job *jobs;
    size_t count;
    atomic_size_t next;
} decoding_wave;

static void decode_in_turn(void *context, size_t lane, size_t worker) {
    (void)lane, (void)worker;
    decoding_wave *wave = context;
    for (size_t i; (i = atomic_fetch_add(&wave->next, 1)) < wave->count;) {
        decoding_job *job = &wave->jobs[i];
        job->outcome = texture_require(job->request.texture, &job->request.needed, &job->error);
    }
}

static void decode_all(pool *workers, decoding_job *jobs, size_t count) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        const uint64_t largest = decoded_bytes(jobs[first].request.texture);
        const size_t at_once = max_size((size_t)(MOST_DECODING_BYTES / largest), 1);
        /* Once memory holds no thread back, all the rest go together. */
        while (end < count &&
               (at_once >= pool_size(workers) || 2 * decoded_bytes(jobs[end].request.texture) > largest))
            end++;
        decoding_wave wave = {.jobs = jobs + first, .count = end - first};
        pool_run(workers, min_size(at_once, wave.count), decode_in_turn, &wave);
    }
}

/* Into the first workspace, sorted and with each texture once. */
static bool merge_requests(pipeline *state) {
    workspace *all = &state->spaces[0];
    bool ok = true;
    for (workspace *space = all + 1; space < all + pool_size(state->workers); space++) {
        for (size_t i = 0; ok && i < space->requests.count; i++)
            ok = ARRAY_PUSH(&all->requests, space->requests.items[i]);
        space->requests.count = 0;
    }
    if (!all->requests.count)
        return ok;
    texture_request *requests = all->requests.items;
    qsort(requests, all->requests.count, sizeof *requests, compare_requests);
    size_t kept = 1;
    for (size_t i = 1; i < all->requests.count; i++) {
        if (requests[i].texture == requests[kept - 1].texture)
            merge_request(&requests[kept - 1].needed, &requests[i].needed);
        else
            requests[kept++] = requests[i];
    }
    all->requests.count = kept;
    return ok;
}

bool has_texture_requests(const pipeline *state) {
    for (size_t i = 0; i < pool_size(state->workers); i++)
        if (state->spaces[i].requests.count)
            return true;
    return false;
}

bool serve_texture_requests(pipeline *state, const pipeline_frame *input) {
    const bool merged = merge_requests(state);
    const size_t count = state->spaces[0].requests.count;
    state->spaces[0].requests.count = 0;
    decoding_job *jobs = merged ? NEW(decoding_job, count) : NULL;
    if (!jobs)
        return false;
    for (size_t i = 0; i < count; i++)
        jobs[i].request = state->spaces[0].requests.items[i];
    decode_all(state->workers, jobs, count);

    bool ok = true;
    for (const decoding_job *job = jobs; job < jobs + count; job++) {
        if (job->outcome == TEXTURE_LEFT_OUT && input->warn)
            input->warn(input->warn_context, job->error.message);
        if (job->outcome == TEXTURE_FAILED && ok) {
            state->failure = job->error;
            ok = false;
        }
    }
    free(jobs);
    return ok;
}
