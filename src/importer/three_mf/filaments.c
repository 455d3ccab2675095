/* An object of a slicer's project as it would be printed: its solid volumes, in their filaments' colours.
 *
 * A painted triangle has a tree of halvings, as hex digits that are read from the right. A digit's low two
 * bits count the sides that are halved. If none is, its high two bits are the filament, and 3 there means 3
 * plus the digits up to the first that is not F. Otherwise they are the corner to start from, and the
 * children follow, last first. The format is that of PrusaSlicer's TriangleSelector, which Bambu Studio and
 * OrcaSlicer share. */
#include "base/scalar.h"
#include "importer/three_mf/package.h"

enum { DEEPEST_HALVING = 64 };

typedef struct painter {
    const slicer_project *project;
    resource *printed;
    const char *first_digit, *unread_end;
    uint32_t unpainted_color;
    bool damaged, lacks_filament, out_of_memory;
} painter;

static uint32_t filament_color(const slicer_project *project, uint32_t filament) {
    return filament - 1 < project->filament_colors.count ? project->filament_colors.items[filament - 1] : 0;
}

static uint32_t next_digit(painter *state) {
    const int digit = state->unread_end > state->first_digit ? hex_digit(*--state->unread_end) : -1;
    state->damaged |= digit < 0;
    return digit < 0 ? 0 : (uint32_t)digit;
}

static void add_triangle(painter *state, triangle shape, const paint corners[3]) {
    bool ok = ARRAY_PUSH(&state->printed->triangles, shape);
    for (size_t k = 0; k < 3; k++)
        ok = ok && ARRAY_PUSH(&state->printed->corner_paints, corners[k]);
    state->out_of_memory |= !ok;
}

static void add_plain_triangle(painter *state, triangle shape, uint32_t color) {
    add_triangle(state, shape, (const paint[]){{.color = color}, {.color = color}, {.color = color}});
}

static uint32_t add_midpoint(painter *state, uint32_t a, uint32_t b) {
    resource *printed = state->printed;
    if (!printed->vertices.items)
        return a;
    const vec3 middle = vec3_scale(vec3_add(printed->vertices.items[a], printed->vertices.items[b]), 0.5);
    if (printed->vertices.count < UINT32_MAX && ARRAY_PUSH(&printed->vertices, middle))
        return (uint32_t)printed->vertices.count - 1;
    state->out_of_memory = true;
    return a;
}

static uint32_t read_high_filament(painter *state) {
    uint32_t filament = 3;
    for (uint32_t digit = 15; digit == 15; filament += digit)
        digit = next_digit(state);
    return filament;
}

static void paint_subtree(painter *state, triangle whole, size_t depth) {
    /* For one, two and three halved sides. Points 0 to 2 are the corners, and 3 + k halves the
     * side after k. */
    static const uint8_t children[3][4][3] = {{{0, 1, 4}, {4, 2, 0}},
                                              {{0, 3, 5}, {3, 1, 5}, {1, 2, 5}},
                                              {{0, 3, 5}, {3, 1, 4}, {4, 2, 5}, {3, 4, 5}}};
    const uint32_t digit = next_digit(state), halved = digit & 3, high = digit >> 2;
    state->damaged |= halved && depth == DEEPEST_HALVING;
    if (!halved || state->damaged) {
        const uint32_t filament = halved ? 0 : high == 3 ? read_high_filament(state) : high;
        const uint32_t color = filament_color(state->project, filament);
        state->lacks_filament |= filament > state->project->filament_colors.count;
        add_plain_triangle(state, whole, color ? color : state->unpainted_color);
        return;
    }
    uint32_t points[6] = {0};
    for (size_t k = 0; k < 3; k++)
        points[k] = whole.vertex[(high + k) % 3];
    for (size_t k = 0; k < 3; k++)
        if (halved & (k == 1 ? 1 : 2))
            points[3 + k] = add_midpoint(state, points[k], points[(k + 1) % 3]);
    for (size_t i = halved + 1; i-- > 0;) {
        const uint8_t *child = children[halved - 1][i];
        paint_subtree(state, (triangle){{points[child[0]], points[child[1]], points[child[2]]}}, depth + 1);
    }
}

/* The package's own paints win over a filament. */
static void print_triangle(painter *state, const resource *object, size_t i) {
    const char *code = i < object->slicer_paints.count ? object->slicer_paints.items[i] : NULL;
    const paint *own = object->corner_paints.count ? &object->corner_paints.items[3 * i] : NULL;
    if (code) {
        state->first_digit = code;
        state->unread_end = code + strlen(code);
        paint_subtree(state, object->triangles.items[i], 0);
    } else if (own && (own->color || own->texture)) {
        add_triangle(state, object->triangles.items[i], own);
    } else {
        add_plain_triangle(state, object->triangles.items[i], state->unpainted_color);
    }
}

static void print_volumes(painter *state, const resource *object, uint32_t filament) {
    const slicer_project *project = state->project;
    range runs = object->settings ? object->settings->volumes : (range){0, 0};
    for (size_t i = 0; i < object->triangles.count && !state->out_of_memory; i++) {
        while (runs.begin < runs.end && project->volumes.items[runs.begin].triangles.end <= i)
            runs.begin++;
        slicer_volume volume = {.role = VOLUME_SOLID};
        if (runs.begin < runs.end && project->volumes.items[runs.begin].triangles.begin <= i)
            volume = project->volumes.items[runs.begin];
        const bool is_listed = volume.filament <= project->filament_colors.count;
        state->lacks_filament |= !is_listed;
        state->unpainted_color =
            filament_color(project, volume.filament && is_listed ? volume.filament : filament);
        if (volume.role == VOLUME_SOLID)
            print_triangle(state, object, i);
    }
}

/* With one colour, the vertices can stay shared. */
static void merge_equal_paints(resource *printed) {
    const paint *paints = printed->corner_paints.items;
    for (size_t i = 0; i < printed->corner_paints.count; i++)
        if (paints[i].texture || paints[i].color != paints[0].color)
            return;
    printed->color = printed->corner_paints.count ? paints[0].color : 0;
    printed->corner_paints.count = 0;
}

bool send_printed_object(package *from, const resource *object, uint32_t filament) {
    resource printed = {.texture = 0};
    painter state = {.project = &from->project, .printed = &printed};
    for (size_t i = 0; i < object->vertices.count && !state.out_of_memory; i++)
        state.out_of_memory = !ARRAY_PUSH(&printed.vertices, object->vertices.items[i]);
    print_volumes(&state, object, filament);
    merge_equal_paints(&printed);
    if (state.lacks_filament && from->project.filament_colors.count)
        name_omission(from, OMITS_FILAMENTS);
    if (state.damaged)
        send_warning(from->work, "some painted triangles are damaged, and are drawn in part unpainted");
    const bool ok = allocated(&from->work->load, !state.out_of_memory) && send_object(from, &printed);
    free_resource(&printed);
    return ok;
}
