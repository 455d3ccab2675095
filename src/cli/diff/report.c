/* One HTML page with the pictures inside it, which a CI service can keep as a single file. */
#include "cli/diff/comparison.h"

#include <stdlib.h>
#include <string.h>

static const char *const head =
    "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>Image differences</title>\n<style>\n"
    "body { font: 15px system-ui, sans-serif; margin: 2em; color: #222 }\n"
    "h2 { font-size: 1.1em; margin: 2em 0 0; overflow-wrap: anywhere }\n"
    "div { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em }\n"
    "figure { margin: 0 } figcaption { color: #666; margin-bottom: .3em }\n"
    "img { width: 100%; image-rendering: pixelated;\n"
    "      background: repeating-conic-gradient(#ddd 0 25%, #fff 0 50%) 0 0 / 16px 16px }\n</style>\n";

static void print_escaped(text_buffer *to, const char *text) {
    char clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, text);
    for (const char *at = clean; *at; at++)
        add_text(to, strchr("<>&\"'", *at) ? "&#%d;" : "%c", *at);
}

static void print_base64(text_buffer *to, FILE *from) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t count = 3; count == 3;) {
        uint8_t bytes[3] = {0};
        count = fread(bytes, 1, 3, from);
        const uint32_t bits = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
        for (size_t i = 0; count && i < 4; i++)
            add_bytes(to, i <= count ? &digits[bits >> (18 - 6 * i) & 63] : "=", 1);
    }
}

/* The library writes images only to files. */
static bool print_as_png(text_buffer *to, const rastra_image *image) {
    char name[PATH_SIZE];
    const int file = file_create_temporary(false, name);
    if (file < 0)
        return false;
    file_close(file);
    FILE *png = rastra_image_save_as(image, name, &(rastra_save_options){.format = "png"}, NULL)
                    ? file_as_stream(file_open(name), "rb")
                    : NULL;
    file_remove(name);
    if (png)
        print_base64(to, png);
    return png && !fclose(png);
}

void report_add(text_buffer *to, const comparison *pair) {
    static const char *const captions[PICTURES] = {"Expected", "Actual", "Difference"};
    add_text(to, "<h2>");
    print_escaped(to, pair->name);
    add_text(to, "</h2>\n<p>");
    print_escaped(to, pair->summary);
    add_text(to, "</p>\n<div>");
    for (picture which = 0; which < PICTURES; which++) {
        add_text(to, "<figure><figcaption>%s%s</figcaption>", captions[which],
                 pair->images[which] ? "" : ": none");
        if (pair->images[which]) {
            add_text(to, "<img alt=\"%s\" src=\"data:image/png;base64,", captions[which]);
            to->failed |= !print_as_png(to, pair->images[which]);
            add_text(to, "\">");
        }
        add_text(to, "</figure>");
    }
    add_text(to, "</div>\n");
}

bool report_save(text_buffer *page, const char *name, size_t passed, size_t failed) {
    text_buffer whole = {0};
    add_text(&whole, "%s<h1>%zu passed, %zu failed</h1>\n%s</html>\n", head, passed, failed,
             page->length ? page->text : "");
    rastra_error error = {RASTRA_ERROR_IO, "cannot make the report: memory or the temporary folder ran out"};
    const bool ok = !page->failed && save_text(&whole, name, &error);
    free(whole.text);
    free(page->text);
    if (!ok)
        say_error(name, &error);
    return ok;
}
