#include "scene/pixel_report.h"

#include <stdio.h>

typedef struct report_line {
    char text[1024];
    size_t length;
} report_line;

PRINTF_LIKE(2, 3) static void append(report_line *line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line->text + line->length, sizeof line->text - line->length, format, arguments);
    va_end(arguments);
    line->length += strlen(line->text + line->length);
}

static void finish_line(report_line *line, line_printer to) {
    char clean[sizeof line->text];
    rastra_text_sanitize(clean, sizeof clean, line->text);
    to.print(to.context, clean);
    *line = (report_line){0};
}

static void append_scalar(report_line *line, type_kind kind, uint32_t bits) {
    switch (kind) {
    case TYPE_BOOL: append(line, "%s", bits ? "true" : "false"); break;
    case TYPE_INT: append(line, "%d", (int)bits); break;
    case TYPE_UINT: append(line, "%uu", (unsigned)bits); break;
    default: append(line, "%.7g", (double)float_from_bits(bits));
    }
}

/* As a constructor would give it, so a matrix goes column by column. */
static void append_value(report_line *line, const type *of, const uint32_t *words) {
    if (is_scalar(of)) {
        append_scalar(line, of->kind, *words);
        return;
    }

    append(line, "%s(", of->name);
    for (uint32_t at = 0; at < of->size;) {
        const type *part = of->kind == TYPE_STRUCT ? field_at(of, at)->type : indexed_type(of);
        append(line, "%s", at ? ", " : "");
        append_value(line, part, words + at);
        at += part->size;
    }
    append(line, ")");
}

static void report_site(const probed_fragment *fragment, const trace_site *site, line_printer to) {
    static const char *const labels[] = {
        [TRACE_INPUT] = "in", [TRACE_UNIFORM] = "uniform", [TRACE_OUTPUT] = "out"};
    const uint32_t visits = fragment->words[site->first_word];
    const bool is_of_wrapper = !strncmp(site->name, "rastra_", 7); /* the one around Shadertoy's mainImage */
    if (!visits || (is_of_wrapper && site->kind != TRACE_OUTPUT))
        return;

    report_line line = {0};
    if (site->kind == TRACE_ASSIGNMENT)
        append(&line, "  line %-4zu ", site->line);
    else
        append(&line, "  %-9s ", labels[site->kind]);
    append(&line, "%s = ", is_of_wrapper ? "color" : site->name);
    append_value(&line, site->type, &fragment->words[site->first_word + 1]);
    if (visits > 1)
        append(&line, ", the last of %u", (unsigned)visits);
    finish_line(&line, to);
}

static int compare_sites(const void *first, const void *second) {
    const trace_site *a = first, *b = second;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return a->first_word < b->first_word ? -1 : 1;
}

static bool report_fragment(const probed_fragment *fragment, line_printer to) {
    const trace_layout *trace = &fragment->linked->trace;
    trace_site *sorted = NEW(trace_site, trace->count);
    if (!sorted)
        return false;
    memcpy(sorted, trace->sites, trace->count * sizeof *sorted);
    qsort(sorted, trace->count, sizeof *sorted, compare_sites);

    report_line line = {0};
    append(&line, "%s%s", fragment->linked->stages[RASTRA_STAGE_FRAGMENT].name,
           fragment->is_kept ? "" : ", discarded");
    finish_line(&line, to);
    for (size_t i = 0; i < trace->count; i++)
        report_site(fragment, &sorted[i], to);
    if (trace->is_cut_short)
        to.print(to.context, "  there was no room to note the rest");
    free(sorted);
    return true;
}

bool report_pixel(const pixel_probe *probe, const uint8_t color[4], line_printer to) {
    report_line line = {0};
    append(&line, "pixel %d,%d is #%02x%02x%02x", probe->x, probe->y, color[0], color[1], color[2]);
    if (!probe->fragments.count)
        append(&line, ", and no fragment shader runs for it");
    finish_line(&line, to);

    bool ok = true;
    for (size_t i = 0; ok && i < probe->fragments.count; i++)
        ok = report_fragment(&probe->fragments.items[i], to);
    return ok;
}
