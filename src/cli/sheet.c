#include "cli/sheet.h"

#include "cli/apply.h"

#include <math.h>
#include <string.h>

enum { GAP = 6, LABEL_BITS = 15, LARGEST_SIDE = 32768 };

static const rastra_color paper = {0.13f, 0.14f, 0.16f}, ink = {0.9f, 0.9f, 0.9f}, alarm = {1, 0.5f, 0.45f};

/* The first is the view that was asked for. Those along an axis come last, since they turn eye-dome lighting
 * on. */
static const struct {
    named_view view;
    const char *label;
} views[SHEET_VIEWS] = {
    {VIEW_FRONT, NULL},    {VIEW_ISOMETRIC, "isometric"}, {VIEW_TOP, "top"},   {VIEW_BOTTOM, "bottom"},
    {VIEW_FRONT, "front"}, {VIEW_RIGHT, "right"},         {VIEW_BACK, "back"}, {VIEW_LEFT, "left"}};

options options_for_view(const options *asked, size_t frame) {
    options own = *asked;
    if (!views[frame % SHEET_VIEWS].label)
        return own;
    own.values[OPTION_VIEW] = (option_value){.text = "", .numbers = {views[frame % SHEET_VIEWS].view}};
    if (views[frame % SHEET_VIEWS].view == VIEW_ISOMETRIC)
        own.values[OPTION_ORTHO].text = "";
    own.values[OPTION_AZIMUTH] = own.values[OPTION_ELEVATION] = (option_value){0};
    own.values[OPTION_POSITION] = own.values[OPTION_TARGET] = (option_value){0};
    return own;
}

static int row_height(const contact_sheet *sheet) {
    return sheet->cell_height + LABEL_BITS * sheet->text_scale + GAP;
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
    int scale = sheet->text_scale;
    while (scale > 1 && scale * rastra_text_extent(shown).width > line.width)
        scale--;
    for (const char *rest = clean; *rest && rastra_text_extent(shown).width > line.width; rest++)
        if ((*rest & 0xc0) != 0x80) /* not within a character */
            snprintf(shown, sizeof shown, "..%.4000s", rest);
    rastra_raster at =
        rastra_raster_at_window(line.x + (line.width - scale * rastra_text_extent(shown).width) / 2,
                                line.y + (line.height - 7 * scale) / 2);
    at.scale = scale;
    at.color = color;
    rastra_draw_text(sheet->image, &at, shown);
}

static void prepare_cell(const contact_sheet *sheet, const plan *work, size_t input, size_t frame) {
    const rastra_rect cell = cell_of(sheet, work, input, frame);
    const char *name = work->inputs->files[input].name;
    char label[PATH_SIZE];
    if (work->named_views || work->frame_count == 1)
        snprintf(label, sizeof label, "%s",
                 work->named_views && frame % SHEET_VIEWS ? views[frame % SHEET_VIEWS].label : name);
    else
        snprintf(label, sizeof label, "%.4000s  %zu", name, frame);
    put_text(sheet, cell, alarm, "failed");
    put_text(sheet, (rastra_rect){cell.x, cell.y + cell.height, cell.width, LABEL_BITS * sheet->text_scale},
             ink, label);
}

bool sheet_start(contact_sheet *sheet, const plan *work) {
    const double *size = work->asked->values[OPTION_SIZE].numbers;
    const double cells = (double)work->inputs->count * (double)work->frame_count;
    /* About three wide to two high, and with as few gaps in the last row as that allows. */
    const double rows = fmin(fmax(round(sqrt(cells * size[0] / size[1] / 1.5)), 1), cells);
    const double columns = work->named_views ? 4 : ceil(cells / rows);
    *sheet = (contact_sheet){.cell_width = (int)size[0],
                             .cell_height = (int)size[1],
                             .columns = (int)fmin(columns, LARGEST_SIDE),
                             .text_scale = (int)fmin(fmax(size[0] / 160, 1), 8)};
    const double width = GAP + columns * (size[0] + GAP),
                 height = GAP + ceil(cells / columns) * row_height(sheet);
    if (fmax(width, height) > LARGEST_SIDE)
        return COMPLAIN("rastra: the sheet would be %.0f x %.0f pixels; give its cells a smaller --size",
                        width, height);
    rastra_error error;
    sheet->image = rastra_image_create((int)width, (int)height, 0, &error);
    if (!sheet->image)
        return COMPLAIN("rastra: %s", error.message);
    rastra_fill_rect(sheet->image, (rastra_rect){0, 0, (int)width, (int)height}, paper, 1);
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
