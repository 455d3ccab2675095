/* How far a frame's draws reach. */
#include "geometry/mesh.h"
#include "pipeline/pipeline.h"
#include "scene/framing.h"

enum { DRAWS_PER_JOB = 1024, MOST_JOBS = 128 };

typedef struct surveying {
    const rastra_frame *frame;
    size_t jobs;
    survey found[MOST_JOBS];
} surveying;

static const rastra_material *material_of(const rastra_frame *frame, const rastra_draw *draw) {
    return draw->style.material ? draw->style.material : frame->settings->style.material;
}

static void survey_share(void *context, size_t index, size_t worker) {
    (void)worker;
    surveying *work = context;
    const range share = range_of_job(work->frame->draw_count, work->jobs, index);
    survey found = {.bounds = box3_empty(), .strays = box3_empty()};
    for (size_t i = share.begin; i < share.end; i++) {
        const rastra_draw *draw = &work->frame->draws[i];
        if (!draw->mesh)
            continue;
        const box3 box = matrix_apply_box(matrix_of_draw(draw), draw->mesh->bounds);
        const rastra_material *material = material_of(work->frame, draw);
        if (vec3_is_finite(box.min) && vec3_is_finite(box.max))
            found.bounds = box3_union(found.bounds, box);
        if (!box3_is_empty(draw->mesh->stray_bounds))
            found.strays =
                box3_union(found.strays, matrix_apply_box(matrix_of_draw(draw), draw->mesh->stray_bounds));
        found.displaced |= material && material->shader && material->shader->vertex;
        found.has_programs |= work->frame->settings->overrides.program || (material && material->program);
    }
    work->found[index] = found;
}

survey survey_draws(const rastra_frame *frame, pool *workers) {
    surveying work = {.frame = frame,
                      .jobs = min_size(divide_up(frame->draw_count, DRAWS_PER_JOB), MOST_JOBS)};
    pool_run(workers, work.jobs, survey_share, &work);
    survey all = {.bounds = box3_empty(), .strays = box3_empty()};
    for (size_t i = 0; i < work.jobs; i++)
        all = (survey){box3_union(all.bounds, work.found[i].bounds),
                       box3_union(all.strays, work.found[i].strays), all.displaced || work.found[i].displaced,
                       all.has_programs || work.found[i].has_programs};
    return all;
}

static bool is_visible(const submesh_instance *instance, const rastra_material *instead) {
    const rastra_material *material = instead ? instead : instance->material;
    return !instance->part->degenerate && !instance->part->stray &&
           (!material || material->opacity > 0 || material->alpha_mode == RASTRA_ALPHA_OPAQUE);
}

double frame_support(const rastra_frame *frame, vertex_selection which, vec3 origin, vec3 direction) {
    double best = -INFINITY;
    for (size_t i = 0; i < frame->draw_count; i++) {
        const rastra_draw *draw = &frame->draws[i];
        const matrix *model = matrix_of_draw(draw);
        const vec3 in_mesh = matrix_pull_back(model, direction);
        const size_t swept = draw->mesh && which == VISIBLE_VERTICES ? draw->mesh->sweep_count : 0;
        for (size_t k = 0; k < swept; k++)
            best = max_double(
                vec3_dot(direction, vec3_sub(rastra_matrix_apply(model, draw->mesh->sweep[k]), origin)),
                best);
        for (size_t k = 0; draw->mesh && k < draw->mesh->submeshes.count; k++) {
            const submesh_instance *instance = &draw->mesh->submeshes.items[k];
            if ((swept && instance->moves) ||
                (which == VISIBLE_VERTICES && !is_visible(instance, material_of(frame, draw))))
                continue;
            const double offset =
                vec3_dot(direction,
                         vec3_sub(rastra_matrix_apply(model, matrix_column(&instance->to_mesh, 3)), origin));
            const double within = submesh_support(
                instance->part, matrix_pull_back(&instance->to_mesh, in_mesh), best - offset, NULL);
            if (within > best - offset && isfinite(within + offset))
                best = max_double(within + offset, best);
        }
    }
    return best;
}

box3 frame_bounds(const rastra_frame *frame, vertex_selection which, vec3 near_by) {
    double reach[2][3];
    for (int side = 0; side < 2; side++)
        for (int axis = 0; axis < 3; axis++)
            reach[side][axis] = frame_support(
                frame, which, near_by, vec3_scale((vec3){axis == 0, axis == 1, axis == 2}, side ? 1 : -1));
    return (box3){vec3_sub(near_by, (vec3){reach[0][0], reach[0][1], reach[0][2]}),
                  vec3_add(near_by, (vec3){reach[1][0], reach[1][1], reach[1][2]})};
}

const char *unit_of_frame(const rastra_frame *frame) {
    const char *unit = NULL;
    for (size_t i = 0; i < frame->draw_count; i++) {
        const rastra_draw *draw = &frame->draws[i];
        const char *own = draw->mesh ? draw->mesh->traits.unit : NULL;
        if (!own)
            continue;
        if ((unit && strcmp(unit, own) != 0) ||
            fabs(fabs(matrix_determinant(matrix_of_draw(draw))) - 1) > 1e-5)
            return NULL;
        unit = own;
    }
    return unit;
}
