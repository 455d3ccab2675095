#include "cli/sheet.h"

#include "cli/apply.h"

#include <math.h>
#include <string.h>

enum { GAP = 6, LARGEST_SIDE = 32768 };

static const rastra_color alarm = {0.9f, 0.3f, 0.25f};

static int label_height(const contact_sheet *sheet) {
    return (int)(1.9f * sheet->font_size);
}

static int row_height(const contact_sheet *sheet) {
    return sheet->cell_height + label_height(sheet) + GAP;
}

static rastra_rect cell_of(const contact_sheet *sheet, const plan *work, size_t input, size_t frame) {
    const int number = (int)(input * work->frame_count + frame - work->first_frame);
    return (rastra_rect){GAP + number % sheet->columns * (sheet->cell_width + GAP),
                         GAP + number / sheet->columns * row_height(sheet), sheet->cell_width,
                         sheet->cell_height};
}

/* Centred. A text that is too long gets smaller, and then loses its start, as the end of a path says most. */
static void put_text(const contact_sheet *sheet, rastra_rect line, rastra_color color, const char *text) {
    char shown[PATH_SIZE], clean[PATH_SIZE];
    rastra_text_sanitize(clean, sizeof clean, text);
    snprintf(shown, sizeof shown, "%s", clean);
    float size = sheet->font_size;
    while (size > fmax(0.6 * sheet->font_size, 10) && rastra_text_measure(shown, size).width > line.width)
        size -= 1;
    for (const char *rest = clean; *rest && rastra_text_measure(shown, size).width > line.width; rest++)
        if ((*rest & 0xc0) != 0x80) /* not within a character */
            snprintf(shown, sizeof shown, "\u2026%.4000s", rest);

    const rastra_rect extent = rastra_text_measure(shown, size);
    rastra_raster at = rastra_raster_at_window(line.x + (line.width - extent.width) / 2,
                                               line.y + (line.height - extent.height) / 2);
    at.font_size = size;
    at.color = color;
    rastra_draw_text(sheet->image, &at, shown);
}

static void prepare_cell(const contact_sheet *sheet, const plan *work, size_t input, size_t frame) {
    const rastra_rect cell = cell_of(sheet, work, input, frame);
    const char *name = work->inputs->files[input].name;
    char label[PATH_SIZE];
    const char *view = work->named_views ? name_of_view(work->asked, frame) : NULL;
    if (view)
        snprintf(label, sizeof label, "%.4000s%s%s", work->inputs->count > 1 ? name : "",
                 work->inputs->count > 1 ? "  " : "", strcmp(view, "iso") ? view : "isometric");
    else if (work->named_views || work->frame_count == 1)
        snprintf(label, sizeof label, "%s", name);
    else
        snprintf(label, sizeof label, "%.4000s  %zu", name, frame);
    put_text(sheet, cell, alarm, "failed");
    put_text(sheet, (rastra_rect){cell.x, cell.y + cell.height, cell.width, label_height(sheet)}, sheet->ink,
             label);
}

/* With a background that was asked for, the cells have no frames. True if that is transparent. */
static bool choose_colors(contact_sheet *sheet, const options *asked) {
    const option_value *background = &asked->values[OPTION_BACKGROUND];
    const bool is_clear = background->text && !strcasecmp(background->text, "transparent");
    sheet->paper = is_clear           ? (rastra_color){1, 1, 1}
                   : background->text ? background->color
                                      : (rastra_color){0.13f, 0.14f, 0.16f};
    const float level =
        0.3f * sheet->paper.r + 0.59f * sheet->paper.g + 0.11f * sheet->paper.b > 0.5f ? 0.12f : 0.92f;
    sheet->ink = (rastra_color){level, level, level};
    return is_clear;
}

bool sheet_start(contact_sheet *sheet, const plan *work) {
    const double *size = work->asked->values[OPTION_SIZE].numbers;
    const double cells = (double)work->inputs->count * (double)work->frame_count;
    /* About three wide to two high, and with as few gaps in the last row as that allows. */
    const double rows = fmin(fmax(round(sqrt(cells * size[0] / size[1] / 1.5)), 1), cells);
    const double columns = work->named_views
                               ? (work->frame_count == 4 ? 2 : fmin((double)work->frame_count, 4))
                               : ceil(cells / rows);
    *sheet = (contact_sheet){.cell_width = (int)size[0],
                             .cell_height = (int)size[1],
                             .columns = (int)fmin(columns, LARGEST_SIDE),
                             .font_size = (float)fmin(fmax(size[0] / 24, 10), 200)};
    const bool is_clear = choose_colors(sheet, work->asked);
    const double width = GAP + columns * (size[0] + GAP),
                 height = GAP + ceil(cells / columns) * row_height(sheet);
    if (fmax(width, height) > LARGEST_SIDE)
        return COMPLAIN("rastra: the sheet would be %.0f x %.0f pixels; give its cells a smaller --size",
                        width, height);
    rastra_error error;
    sheet->image = rastra_image_create((int)width, (int)height, 0, &error);
    if (!sheet->image)
        return COMPLAIN("rastra: %s", error.message);
    rastra_fill_rect(sheet->image, (rastra_rect){0, 0, (int)width, (int)height}, sheet->paper,
                     is_clear ? 0 : 1);
    for (size_t input = 0; input < work->inputs->count; input++)
        for (size_t i = 0; i < work->frame_count; i++)
            prepare_cell(sheet, work, input, work->first_frame + i);
    return true;
}

void sheet_put(const contact_sheet *sheet, const plan *work, size_t input, size_t frame,
               const rastra_image *picture) {
    const rastra_rect cell = cell_of(sheet, work, input, frame);
    rastra_copy_pixels(sheet->image, cell.x, cell.y, picture, (rastra_rect){0, 0, cell.width, cell.height},
                       RASTRA_PLANE_COLOR);
}

bool sheet_save(const contact_sheet *sheet, const plan *work, const char *name) {
    rastra_error error;
    return rastra_image_save_as(sheet->image, name, &(rastra_save_options){.format = work->format}, &error) ||
           COMPLAIN("%s", error.message);
}
