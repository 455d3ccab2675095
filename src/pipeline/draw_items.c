#include "pipeline/draw_items.h"

#include "base/search.h"
#include "image/texture.h"
#include "material/material.h"
#include "pipeline/programs/facts.h"

enum { ITEMS_PER_JOB = 512 };

const rastra_matrix *matrix_of_draw(const rastra_draw *draw) {
    static const matrix identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    static const matrix zero = {{{0}}};
    const bool unset =
        draw->matrix.m[3][3] == 0 && !memcmp((const char *)&draw->matrix, (const char *)&zero, sizeof zero);
    return unset ? &identity : &draw->matrix;
}

rastra_style inherit_style(rastra_style own, const rastra_style *outer) {
    if (!own.material)
        own.material = outer->material;
    if (!own.stencil)
        own.stencil = outer->stencil;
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
    draw_item_list *list;
    const pipeline_frame *input;
    const camera_view *view;
    draw_selection selection;
} preparation;

/* The frame's draws, then the ground, then the guides. */
static size_t draw_count(const pipeline_frame *input, draw_selection selection) {
    const size_t grounds = selection != SELECT_MODELS && input->ground;
    return input->frame.draw_count + grounds + (selection == SELECT_ALL ? input->guide_count : 0);
}

static const rastra_draw *draw_at(const pipeline_frame *input, size_t number, item_role *role) {
    *role = ROLE_MODEL;
    if (number < input->frame.draw_count)
        return &input->frame.draws[number];
    number -= input->frame.draw_count;
    *role = input->ground && number == 0 ? ROLE_GROUND : ROLE_GUIDE;
    return *role == ROLE_GROUND ? input->ground : &input->guides[number - (input->ground != NULL)];
}

static rastra_style style_of(const rastra_draw *draw, item_role role, const rastra_settings *settings) {
    static const rastra_style fallback = {
        .shading = RASTRA_SHADING_PHONG, .polygon_mode = RASTRA_POLYGON_FILL, .line_width = 1};
    rastra_style style = draw->style;
    if (role == ROLE_MODEL) {
        style = inherit_style(style, &settings->style);
        if (settings->overrides.shading)
            style.shading = settings->overrides.shading;
    }
    return inherit_style(style, &fallback);
}

/* No file gives a material a program, so all of a draw has the same. */
static const rastra_program *program_of(const rastra_style *style, item_role role,
                                        const rastra_settings *settings) {
    if (role == ROLE_MODEL && settings->overrides.program)
        return settings->overrides.program;
    return style->material ? style->material->program : NULL;
}

bool shows_splats(const rastra_draw *draw, const rastra_settings *settings) {
    if (!draw->mesh->has_splats)
        return false;
    const rastra_style style = style_of(draw, ROLE_MODEL, settings);
    return style.polygon_mode == RASTRA_POLYGON_FILL && !program_of(&style, ROLE_MODEL, settings) &&
           !(style.material && style.material->shader);
}

static bool alpha_varies(const rastra_material *material, const submesh *part, bool textured) {
    const rastra_texture *color = textured ? usable_texture(&material->texture) : NULL;
    return (color && alpha_counts(color, texture_chain(color)) && texture_gives_alpha(material)) ||
           (textured && usable_texture(&material->opacity_map)) ||
           (part->has_vertex_alpha && material->vertex_color != RASTRA_VERTEX_COLOR_NONE);
}

/* A texture that is not decoded yet may have alpha. No tile that shows it is finished before that is known.
 */
static opacity_kind opacity_of(const rastra_material *material, const submesh *part,
                               const preparation *work) {
    const rastra_shader *shader = material->shader;
    const rastra_alpha_mode mode = material->alpha_mode;
    if (is_glass(material) && (work->input->without_glass || work->selection == SELECT_MODELS))
        return work->input->without_glass ? OPACITY_INVISIBLE : OPACITY_VARYING;
    if (shader && shader->see_through)
        return OPACITY_VARYING;
    if (mode == RASTRA_ALPHA_OPAQUE)
        return OPACITY_SOLID;
    const bool shader_may_set_it = shader && (mode != RASTRA_ALPHA_AUTO || material->opacity < 1);
    if (shader_may_set_it ||
        alpha_varies(material, part, !work->input->frame.settings->overrides.no_textures))
        return mode == RASTRA_ALPHA_MASK && !(shader && shader->fragment) ? OPACITY_CUT_OUT : OPACITY_VARYING;

    const float alpha = material->opacity;
    if (mode == RASTRA_ALPHA_MASK)
        return alpha >= material->alpha_cutoff ? OPACITY_SOLID : OPACITY_INVISIBLE;
    if (work->selection == SELECT_MODELS && alpha > 0 && alpha < 1) /* its shadow is dithered */
        return OPACITY_VARYING;
    if (work->selection != SELECT_ALL) /* a depth map has room for one surface */
        return alpha >= 0.5f ? OPACITY_SOLID : OPACITY_INVISIBLE;
    return 1 - alpha < LEAST_TRANSMITTANCE ? OPACITY_SOLID : alpha > 0 ? OPACITY_UNIFORM : OPACITY_INVISIBLE;
}

static void set_matrices(draw_item *item, const camera_view *view) {
    const matrix mesh_to_eye = matrix_compose(&view->world_to_eye, item->model);
    const matrix stored_to_eye = matrix_compose(&mesh_to_eye, &item->instance->to_mesh);
    /* A vertex shader hands on positions in the mesh's space. */
    const matrix *to_eye = has_vertex_function(item) ? &mesh_to_eye : &stored_to_eye;
    const matrix for_normals = matrix_for_normals(to_eye);
    item->to_eye = transform_from_matrix(to_eye);
    item->normals_to_eye = transform_from_matrix(&for_normals);
    item->mirrored = matrix_determinant(&stored_to_eye) < 0;
}

float stored_scale(const draw_item *item) {
    double sum = 0;
    for (int row = 0; row < 3; row++)
        sum += vec3_dot(vec3_from_floats(item->to_eye.row[row]), vec3_from_floats(item->to_eye.row[row]));
    return (float)sqrt(sum / 3);
}

float scale_to_eye(const draw_item *item) {
    return has_vertex_function(item) ? stored_scale(item)
                                     : (float)(stored_scale(item) / item->instance->part->unit);
}

/* The points of a cloud should just close up, at the distance of its middle. A few must not become tiles. */
static float fit_point_size(const draw_item *item, const camera_view *view) {
    const submesh *part = item->instance->part;
    const float *to_z = item->to_eye.row[2];
    const double distance =
        view->perspective ? fabs(vec3_dot(vec3_from_floats(to_z), box3_center(part->bounds)) + to_z[3]) : 1;
    const double spacing = part->spacing * stored_scale(item) * fabsf(view->scale[1]) / SUBPIXELS / distance;
    /* Scattered points leave a share exp(-(size / spacing)^2) uncovered. Tiny ones can afford to make that
     * less. */
    const double size = max_double(2.1 * spacing, min_double(3.2 * spacing, 3));
    return (float)clamp_double(size, 1.5, max_double(5, view->height / 64.0));
}

static float stroke_width(const preparation *work, const draw_item *item, const rastra_style *style) {
    const float scale = work->input->stroke_scale > 0 ? work->input->stroke_scale : 1;
    if (item->drawn_as == RASTRA_LINES)
        return scale * style->line_width;
    if (style->point_size > 0)
        return scale * style->point_size;
    return work->input->frame.settings->fit_points ? fit_point_size(item, work->view) : scale;
}

static rastra_primitive primitive_to_draw(rastra_primitive stored, rastra_polygon_mode mode) {
    if (mode == RASTRA_POLYGON_POINTS)
        return RASTRA_POINTS;
    return mode == RASTRA_POLYGON_WIREFRAME && stored == RASTRA_TRIANGLES ? RASTRA_LINES : stored;
}

static normal_supply normals_of(const submesh *part, rastra_primitive drawn_as) {
    if (!part->component[ATTRIBUTE_NORMAL])
        return drawn_as == RASTRA_TRIANGLES ? NORMALS_OF_FACES : NORMALS_NONE;
    return part->component[ATTRIBUTE_TANGENT] ? NORMALS_AND_TANGENTS : NORMALS_AT_VERTICES;
}

/* A triangle may be drawn as three lines or points, and a toon outline is. */
static int rank_shift_of(const rastra_style *style) {
    return style->polygon_mode != RASTRA_POLYGON_FILL || style->shading == RASTRA_SHADING_TOON ? 2 : 0;
}

/* A program's depths are its own, as in OpenGL. */
static void suit_to_program(draw_item *item) {
    item->key =
        (material_key){.material = item->key.material, .role = item->key.role, .filled = item->key.filled};
    item->key.opacity = (uint8_t)opacity_of_program(item);
    item->has_sides = item->program->linked->tells_faces_apart;
    item->backs_yield = false;
    item->depth_bias = 0;
    item->undecoded = NULL;
}

static draw_item make_item(const preparation *work, const rastra_draw *draw, item_role role,
                           const submesh_instance *instance) {
    const rastra_settings *settings = work->input->frame.settings;
    const rastra_style style = style_of(draw, role, settings);
    const submesh *part = instance->part;
    const rastra_program *program = program_of(&style, role, settings);
    const bool is_cap = instance->is_cap && !program;
    const rastra_material *material = style.material && !is_cap ? style.material : instance->material;
    if (!material)
        material = &default_material;

    draw_item item = {.mesh = draw->mesh,
                      .instance = instance,
                      .model = matrix_of_draw(draw),
                      .cull = style.cull,
                      .has_sides = settings->two_sided,
                      .program = program};
    item.kind = final_kind(&item);
    item.drawn_as = primitive_to_draw(item.kind, style.polygon_mode);
    if (!item.cull)
        item.cull = material->single_sided ? RASTRA_CULL_BACK : RASTRA_CULL_NONE;
    if (work->selection == SELECT_MODELS)
        item.cull = RASTRA_CULL_NONE; /* either side casts a shadow */
    item.backs_yield =
        settings->two_sided && item.drawn_as == RASTRA_TRIANGLES && work->selection == SELECT_ALL;
    item.rank_shift = rank_shift_of(&style);
    const rastra_texture *texture =
        settings->overrides.no_textures ? NULL : usable_texture(&material->texture);
    const bool is_undecoded = texture && !is_decoded(texture_chain(texture));

    /* The ground's alpha comes from its shading. Until then it is taken to hide nothing. */
    const bool catches_shadows = role == ROLE_GROUND && work->selection == SELECT_ALL;
    item.key = (material_key){
        .material = material,
        .shading = (uint8_t)style.shading,
        .role = (uint8_t)(is_cap ? ROLE_CAP : role),
        .filled = item.drawn_as == RASTRA_TRIANGLES,
        .normals = (uint8_t)normals_of(part, item.drawn_as),
        .has_colors = part->component[ATTRIBUTE_COLOR] != 0,
        .has_vertex_alpha = part->has_vertex_alpha,
        .opacity = (uint8_t)(catches_shadows ? OPACITY_UNIFORM : opacity_of(material, part, work))};
    item.undecoded = is_undecoded && item.key.opacity == OPACITY_VARYING ? texture : NULL;
    set_matrices(&item, work->view);
    if (item.drawn_as != RASTRA_TRIANGLES)
        item.depth_bias = item.width = min_float(stroke_width(work, &item, &style), MAX_STROKE_WIDTH);
    if (item.program)
        suit_to_program(&item);
    return item;
}

/* The edges of the back faces, drawn wide, stick out round the silhouette. False if it has none. */
static bool turn_into_outline(draw_item *item, uint32_t rank_count) {
    const float width = item->key.material->outline_width;
    if (!item->key.filled || item->key.opacity != OPACITY_SOLID || !(width > 0))
        return false;
    item->drawn_as = RASTRA_LINES;
    item->cull = RASTRA_CULL_FRONT;
    item->width = min_float(2 * width, MAX_STROKE_WIDTH);
    item->object = 0;
    item->first_rank += rank_count; /* it yields to everything */
    item->key.role = ROLE_OUTLINE;
    item->key.filled = false;
    return true;
}

static const rastra_stencil *stencil_at(const pipeline_frame *input, size_t draw_number) {
    return draw_number < input->frame.draw_count ? stencil_of(&input->frame, draw_number) : NULL;
}

/* Shadows and the other maps take no notice of the stencil, except that an invisible draw is not in them. */
static bool knows_stencil(const pipeline_frame *input, draw_selection selection) {
    return selection == SELECT_ALL && !input->without_stencil;
}

/* The stencil sees what cannot be seen, unless a mask has cut it away. */
static bool is_drawn(const draw_item *item, const rastra_stencil *stencil) {
    const rastra_material *material = item->key.material;
    if (item->instance->is_hidden)
        return false;
    if (item->key.opacity == OPACITY_INVISIBLE)
        return item->stencil &&
               !(material->alpha_mode == RASTRA_ALPHA_MASK && material->opacity < material->alpha_cutoff);
    return item->stencil || !stencil || !stencil->invisible;
}

/* Workers would contend for a flag that they all kept writing. */
static void raise_flag(atomic_bool *flag, bool condition) {
    if (condition && !atomic_load_explicit(flag, memory_order_relaxed))
        atomic_store_explicit(flag, true, memory_order_relaxed);
}

static void note_features(draw_item_list *list, const draw_item *item) {
    const material_key *key = &item->key;
    raise_flag(&list->has_glass, is_glass(key->material) && !item->program &&
                                     key->shading != RASTRA_SHADING_UNLIT &&
                                     key->opacity != OPACITY_INVISIBLE);
    raise_flag(&list->has_strokes, item->depth_bias > 0);
    raise_flag(&list->has_alpha, key->opacity != OPACITY_SOLID);
    raise_flag(&list->has_layers, is_blended(item));
    raise_flag(&list->has_partial_opacity, is_blended(item) && key->material->opacity < 1);
}

static size_t meshlet_count(const draw_item *item) {
    if (draws_patches(item))
        return divide_up(patch_count(item->mesh), patches_in_group(source_corners(item)));
    return item->instance->part->meshlet_count;
}

/* Where decals win, a model has two sets of ranks, and its opaque surfaces take the second. */
static uint32_t primitives_ranked_before(const rastra_mesh *mesh, const submesh_instance *instance) {
    const bool yields = mesh->traits.decals_win && !is_decal_material(instance->material);
    return (uint32_t)(instance->primitives_before + (yields ? mesh_primitive_count(mesh) : 0));
}

/* A toon-shaded draw has its submeshes twice: the second time round they are its outlines. */
static void prepare_range(void *context, range items, size_t worker) {
    (void)worker;
    const preparation *work = context;
    draw_item_list *list = work->list;
    const size_t *first_item = list->first_item.items;
    size_t draw_number = find_group(first_item, list->first_item.count - 1, items.begin);
    for (size_t i = items.begin; i < items.end; i++) {
        while (first_item[draw_number + 1] <= i)
            draw_number++;
        item_role role;
        const rastra_draw *draw = draw_at(work->input, draw_number, &role);
        const size_t within = i - first_item[draw_number];
        const size_t submeshes = draw->mesh->submeshes.count;
        const bool is_outline = within >= submeshes;

        draw_item *item = &list->items.items[i];
        *item =
            make_item(work, draw, role, &draw->mesh->submeshes.items[within - (is_outline ? submeshes : 0)]);
        const draw_start *start = &list->starts.items[draw_number];
        const rastra_stencil *stencil = stencil_at(work->input, draw_number);
        item->order = start->object + item->instance->number;
        item->object = role == ROLE_MODEL ? item->order : 0;
        item->draw = (uint32_t)draw_number + 1;
        const uint32_t ranks_before = primitives_ranked_before(draw->mesh, item->instance)
                                      << (item->rank_shift + generated_bits(item->program));
        item->first_rank = FIRST_RANK + start->rank + ranks_before;
        item->run = start->run;
        item->stencil = list->has_stencil ? stencil : NULL;

        const uint32_t rank_count = list->starts.items[list->starts.count - 1].rank;
        const bool is_splats =
            item->instance->part->splats && shows_splats(draw, work->input->frame.settings);
        const bool drawn =
            !is_splats && is_drawn(item, stencil) && (!is_outline || turn_into_outline(item, rank_count));
        if (drawn)
            note_features(list, item);
        raise_flag(&list->has_programs, item->program);
        list->first_meshlet.items[i + 1] = drawn ? meshlet_count(item) : 0;
    }
}

/* A surface that is drawn again under another stencil state, as shadow volumes need, shows the second time.
 * So the runs get their ranks from last to first. */
static void reverse_runs(draw_start *starts, size_t draws) {
    const uint32_t total = starts[draws].rank;
    for (size_t first = 0, end = 0; first < draws; first = end) {
        while (end < draws && starts[end].run == starts[first].run)
            end++;
        const uint32_t shift = total - starts[end].rank - starts[first].rank;
        for (size_t i = first; i < end; i++)
            starts[i].rank += shift;
    }
}

/* Past 2^32 the ranks wrap. Ties are then still settled alike everywhere, but not always for the earlier
 * draw. */
static bool number_items(draw_item_list *list, const pipeline_frame *input, draw_selection selection) {
    const size_t draws = draw_count(input, selection);
    if (!ARRAY_RESIZE(&list->first_item, draws + 1) || !ARRAY_RESIZE(&list->starts, draws + 1))
        return false;

    size_t items = 0;
    draw_start next = {.object = 1};
    for (size_t number = 0; number < draws; number++) {
        const rastra_stencil *stencil = knows_stencil(input, selection) ? stencil_at(input, number) : NULL;
        list->has_stencil |= stencil != NULL;
        next.run += list->has_stencil && number > 0 && stencil != stencil_at(input, number - 1);
        list->first_item.items[number] = items;
        list->starts.items[number] = next;

        item_role role;
        const rastra_draw *draw = draw_at(input, number, &role);
        if (!draw->mesh)
            continue;
        const rastra_style style = style_of(draw, role, input->frame.settings);
        const rastra_program *program = program_of(&style, role, input->frame.settings);
        const bool outlined = selection == SELECT_ALL && !input->without_outlines &&
                              style.shading == RASTRA_SHADING_TOON && !program;
        items += draw->mesh->submeshes.count * (outlined ? 2 : 1);
        list->has_outlines |= outlined;
        next.rank += ((uint32_t)mesh_primitive_count(draw->mesh) << draw->mesh->traits.decals_win)
                     << (rank_shift_of(&style) + generated_bits(program));
        next.object += draw->mesh->instance_count;
    }
    list->first_item.items[draws] = items;
    list->starts.items[draws] = next;
    if (list->has_stencil)
        reverse_runs(list->starts.items, draws);
    return items < UINT32_MAX && ARRAY_RESIZE(&list->items, items) &&
           ARRAY_RESIZE(&list->first_meshlet, items + 1);
}

static void clear_features(draw_item_list *list) {
    list->has_outlines = false;
    list->has_stencil = false;
    list->has_glass = false;
    list->has_strokes = false;
    list->has_programs = false;
    list->has_alpha = false;
    list->has_layers = false;
    list->has_partial_opacity = false;
}

bool draw_items_prepare(draw_item_list *list, const pipeline_frame *input, const camera_view *view,
                        draw_selection selection, pool *workers) {
    clear_features(list);
    if (!number_items(list, input, selection))
        return false;
    pool_run_ranges(workers, list->items.count, ITEMS_PER_JOB, prepare_range,
                    &(preparation){list, input, view, selection});
    list->first_meshlet.items[0] = 0;
    for (size_t i = 0; i < list->items.count; i++)
        list->first_meshlet.items[i + 1] += list->first_meshlet.items[i];
    return true;
}

void draw_items_free(draw_item_list *list) {
    free(list->items.items);
    free(list->first_meshlet.items);
    free(list->first_item.items);
    free(list->starts.items);
}
