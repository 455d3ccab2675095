/* One HTML page with the pictures inside it, which a CI service can keep as a single file. */
#include "cli/diff/comparison.h"
#include "platform/libc.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const head =
    "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>Image differences</title>\n<style>\n"
    "body { font: 15px system-ui, sans-serif; margin: 2em; color: #222 }\n"
    "h2 { font-size: 1.1em; margin: 2em 0 0; overflow-wrap: anywhere }\n"
    "div { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em }\n"
    "figure { margin: 0 } figcaption { color: #666; margin-bottom: .3em }\n"
    "img { width: 100%; image-rendering: pixelated;\n"
    "      background: repeating-conic-gradient(#ddd 0 25%, #fff 0 50%) 0 0 / 16px 16px }\n</style>\n";

static void print_escaped(FILE *to, const char *text) {
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, text);
    for (const char *at = clean; *at; at++)
        fprintf(to, strchr("<>&\"'", *at) ? "&#%d;" : "%c", *at);
}

static void print_base64(FILE *to, FILE *from) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t count = 3; count == 3;) {
        uint8_t bytes[3] = {0};
        count = fread(bytes, 1, 3, from);
        const uint32_t bits = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
        for (size_t i = 0; count && i < 4; i++)
            fputc(i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=', to);
    }
}

/* The library writes images only to files. */
static bool print_as_png(FILE *to, const rastra_image *image) {
    char name[PATH_SIZE];
    const int file = create_temporary_file(name);
    if (file < 0)
        return false;
    close(file);
    FILE *png = rastra_image_save_as(image, name, &(rastra_save_options){.format = "png"}, NULL)
                    ? fopen(name, "rb")
                    : NULL;
    unlink(name);
    if (png)
        print_base64(to, png);
    return png && !fclose(png);
}

void report_start(report *page) {
    *page = (report){0};
    page->text = open_memstream(&page->bytes, &page->size);
}

void report_add(report *page, const comparison *pair) {
    static const char *const captions[PICTURES] = {"Expected", "Actual", "Difference"};
    FILE *to = page->text;
    if (!to)
        return;
    fputs("<h2>", to);
    print_escaped(to, pair->name);
    fputs("</h2>\n<p>", to);
    print_escaped(to, pair->summary);
    fputs("</p>\n<div>", to);
    for (picture which = 0; which < PICTURES; which++) {
        fprintf(to, "<figure><figcaption>%s%s</figcaption>", captions[which],
                pair->images[which] ? "" : ": none");
        if (pair->images[which]) {
            fprintf(to, "<img alt=\"%s\" src=\"data:image/png;base64,", captions[which]);
            page->failed |= !print_as_png(to, pair->images[which]);
            fputs("\">", to);
        }
        fputs("</figure>", to);
    }
    fputs("</div>\n", to);
}

bool report_save(report *page, const char *name, size_t passed, size_t failed) {
    rastra_error error = {RASTRA_ERROR_IO, "cannot make the report: memory or the temporary folder ran out"};
    char *whole = NULL;
    const bool gathered = page->text && !fclose(page->text) && !page->failed;
    const int size = gathered ? asprintf(&whole, "%s<h1>%zu passed, %zu failed</h1>\n%s</html>\n", head,
                                         passed, failed, page->bytes)
                              : -1;
    const bool ok = size >= 0 && rastra_file_save(name, whole, (size_t)size, &error);
    if (size >= 0)
        free(whole);
    free(page->bytes);
    if (!ok)
        say_error(name, &error);
    return ok;
}
