#include "pipeline/programs/probe.h"

const rastra_program *probe_program(pixel_probe *probe, const rastra_program *original, rastra_error *error) {
    for (size_t i = 0; i < probe->programs.count; i++)
        if (probe->programs.items[i].original == original)
            return probe->programs.items[i].traced;

    rastra_program *traced = traced_copy(original, error);
    if (!traced || ARRAY_PUSH(&probe->programs, (traced_program){original, traced}))
        return traced;
    rastra_program_free(traced);
    return or_out_of_memory(NULL, error);
}

bool probe_add(pixel_probe *probe, const probed_fragment *fragment) {
    for (size_t i = 0; i < probe->fragments.count; i++) {
        const probed_fragment *known = &probe->fragments.items[i];
        if (known->linked == fragment->linked && !memcmp(known->words, fragment->words, sizeof known->words))
            return true;
    }
    return ARRAY_PUSH(&probe->fragments, *fragment);
}

void probe_free(pixel_probe *probe) {
    for (size_t i = 0; i < probe->programs.count; i++)
        rastra_program_free(probe->programs.items[i].traced);
    free(probe->programs.items);
    free(probe->fragments.items);
}
