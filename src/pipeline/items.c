#include "pipeline/items.h"

#include "image/texture.h"
#include "pipeline/material.h"

enum { ITEMS_PER_JOB = 512 };

const rastra_matrix *matrix_of_draw(const rastra_draw *draw) {
    static const matrix identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}}, zero = {{{0}}};
    return draw->matrix.m[3][3] == 0 && !memcmp((const char *)&draw->matrix, (const char *)&zero, sizeof zero)
               ? &identity
               : &draw->matrix;
}

rastra_style inherit_style(rastra_style own, const rastra_style *outer) {
    if (!own.material)
        own.material = outer->material;
    if (!own.shading)
        own.shading = outer->shading;
    if (!own.cull)
        own.cull = outer->cull;
    if (!own.polygon_mode)
        own.polygon_mode = outer->polygon_mode;
    if (!(own.line_width > 0))
        own.line_width = outer->line_width;
    if (!(own.point_size > 0))
        own.point_size = outer->point_size;
    return own;
}

typedef struct preparation {
    item_list *list;
    const pipeline_frame *input;
    const view *seen;
    selection wanted;
} preparation;

/* The frame's draws, then the ground, then the guides. */
static size_t draw_count(const pipeline_frame *input, selection wanted) {
    return input->frame.draw_count + (wanted != SELECT_MODELS && input->ground) +
           (wanted == SELECT_ALL ? input->guide_count : 0);
}

static const rastra_draw *draw_at(const pipeline_frame *input, size_t number, role *its_role) {
    *its_role = ROLE_MODEL;
    if (number < input->frame.draw_count)
        return &input->frame.draws[number];
    number -= input->frame.draw_count;
    *its_role = input->ground && number == 0 ? ROLE_GROUND : ROLE_GUIDE;
    return *its_role == ROLE_GROUND ? input->ground : &input->guides[number - (input->ground != NULL)];
}

static rastra_style style_of(const rastra_draw *draw, role its_role, const rastra_settings *settings) {
    static const rastra_style fallback = {.shading = RASTRA_SHADING_PHONG,
                                          .polygon_mode = RASTRA_POLYGON_FILL,
                                          .line_width = 1,
                                          .point_size = 1};
    rastra_style style = draw->style;
    if (its_role == ROLE_MODEL) {
        style = inherit_style(style, &settings->style);
        if (settings->overrides.shading)
            style.shading = settings->overrides.shading;
    }
    return inherit_style(style, &fallback);
}

static bool is_layered(const rastra_material *material, const part *shape, bool textured) {
    if (material->shader && material->shader->see_through)
        return true;
    if (material->alpha_mode == RASTRA_ALPHA_OPAQUE)
        return false;
    const rastra_texture *texture =
        textured && material->texture_mode != RASTRA_TEXTURE_DECAL ? material->texture.texture : NULL;
    return material->opacity < 1 || (texture && texture->has_alpha) ||
           (textured && material->opacity_map.texture) ||
           (shape->has_vertex_alpha && material->vertex_color != RASTRA_VERTEX_COLOR_NONE) ||
           (material->shader && material->alpha_mode != RASTRA_ALPHA_AUTO);
}

static void place_item(item *made, const view *seen) {
    const matrix mesh_to_eye = matrix_compose(&seen->world_to_eye, made->model);
    const matrix to_eye = matrix_compose(&mesh_to_eye, &made->piece->to_mesh);
    /* A vertex shader hands on positions in the mesh's space. */
    const matrix *used = has_vertex_shader(made) ? &mesh_to_eye : &to_eye;
    const matrix for_normals = matrix_for_normals(used);
    made->to_eye = transform_from_matrix(used);
    made->normals_to_eye = transform_from_matrix(&for_normals);
    made->mirrored = matrix_determinant(&to_eye) < 0;
}

static item make_item(const preparation *work, const rastra_draw *draw, role its_role,
                      const rastra_style *style, const piece *from) {
    const rastra_material *material = style->material  ? style->material
                                      : from->material ? from->material
                                                       : &default_material;
    const part *shape = from->part;
    item made = {.piece = from, .model = matrix_of_draw(draw), .drawn_as = shape->kind, .cull = style->cull};
    if (style->polygon_mode == RASTRA_POLYGON_POINTS)
        made.drawn_as = RASTRA_POINTS;
    if (style->polygon_mode == RASTRA_POLYGON_WIREFRAME && shape->kind == RASTRA_TRIANGLES)
        made.drawn_as = RASTRA_LINES;
    if (!made.cull)
        made.cull = material->single_sided ? RASTRA_CULL_BACK : RASTRA_CULL_NONE;
    if (work->wanted == SELECT_MODELS)
        made.cull = RASTRA_CULL_NONE; /* either side casts a shadow */
    if (made.drawn_as != RASTRA_TRIANGLES)
        made.lift = made.width =
            min_float(made.drawn_as == RASTRA_LINES ? style->line_width : style->point_size, 1024);
    const bool textured = !work->input->frame.settings->overrides.no_textures;
    made.look = (look){.material = material,
                       .shading = (uint8_t)style->shading,
                       .role = (uint8_t)its_role,
                       .filled = made.drawn_as == RASTRA_TRIANGLES,
                       .has_normals = shape->component[ATTRIBUTE_NORMAL] != 0,
                       .has_colors = shape->component[ATTRIBUTE_COLOR] != 0,
                       .layered = its_role == ROLE_GROUND ? work->wanted == SELECT_ALL
                                                          : is_layered(material, shape, textured)};
    place_item(&made, work->seen);
    return made;
}

/* The edges of the back faces, drawn wide, stick out round the silhouette. False if it has none. */
static bool turn_into_outline(item *made) {
    const float width = made->look.material->outline_width;
    if (!made->look.filled || made->look.layered || !(width > 0))
        return false;
    made->drawn_as = RASTRA_LINES;
    made->cull = RASTRA_CULL_FRONT;
    made->width = min_float(2 * width, 1024);
    made->object = 0;
    made->order = UINT32_MAX;
    made->look.role = ROLE_OUTLINE;
    made->look.filled = false;
    return true;
}

static size_t draw_of_item(const item_list *list, size_t number) {
    size_t low = 0;
    for (size_t high = list->starts.count - 1; low + 1 < high;) {
        const size_t middle = (low + high) / 2;
        if (list->starts.items[middle].item <= number)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void prepare_range(void *context, range items, size_t worker) {
    (void)worker;
    const preparation *work = context;
    item_list *list = work->list;
    for (size_t i = items.begin, number = draw_of_item(list, i); i < items.end; i++) {
        while (list->starts.items[number + 1].item <= i)
            number++;
        role its_role;
        const rastra_draw *draw = draw_at(work->input, number, &its_role);
        const rastra_style style = style_of(draw, its_role, work->input->frame.settings);
        const size_t within = i - list->starts.items[number].item, pieces = draw->mesh->pieces.count;
        item *made = &list->items.items[i];
        *made = make_item(work, draw, its_role, &style,
                          &draw->mesh->pieces.items[within < pieces ? within : within - pieces]);
        made->order = list->starts.items[number].object + made->piece->instance;
        made->object = its_role == ROLE_MODEL ? made->order : 0;
        const bool shown = within < pieces || turn_into_outline(made);
        list->first_cluster.items[i + 1] = shown ? made->piece->part->cluster_count : 0;
    }
}

bool items_prepare(item_list *list, const pipeline_frame *input, const view *seen, selection wanted,
                   pool *workers) {
    const size_t draws = draw_count(input, wanted);
    if (!ARRAY_RESIZE(&list->starts, draws + 1))
        return false;
    draw_start next = {.object = 1};
    for (size_t number = 0; number < draws; number++) {
        role its_role;
        const rastra_draw *draw = draw_at(input, number, &its_role);
        const bool outlined = wanted == SELECT_ALL &&
                              style_of(draw, its_role, input->frame.settings).shading == RASTRA_SHADING_TOON;
        list->starts.items[number] = next;
        next.item += draw->mesh ? draw->mesh->pieces.count * (outlined ? 2 : 1) : 0;
        next.object += draw->mesh ? draw->mesh->instance_count : 0;
    }
    list->starts.items[draws] = next;
    if (next.item >= UINT32_MAX || !ARRAY_RESIZE(&list->items, next.item) ||
        !ARRAY_RESIZE(&list->first_cluster, next.item + 1))
        return false;
    pool_run_ranges(workers, next.item, ITEMS_PER_JOB, prepare_range,
                    &(preparation){list, input, seen, wanted});
    list->first_cluster.items[0] = 0;
    for (size_t i = 0; i < next.item; i++)
        list->first_cluster.items[i + 1] += list->first_cluster.items[i];
    return true;
}

void items_free(item_list *list) {
    free(list->items.items);
    free(list->first_cluster.items);
    free(list->starts.items);
}
