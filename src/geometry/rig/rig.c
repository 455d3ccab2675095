/* Puts a rig together. */
#include "geometry/rig/rig.h"

enum { MESHLETS_PER_JOB = 32 };

static void rig_free(rig *model) {
    for (size_t i = 0; i < model->clips.count; i++)
        free(model->clips.items[i].channels.items);
    for (size_t i = 0; i < model->deformers.count; i++)
        geometry_free(model->deformers.items[i].posed);
    void *const lists[] = {model->nodes.items,          model->skins.items,      model->clips.items,
                           model->attachments.items,    model->deformers.items,  model->jobs.items,
                           model->cameras.items,        model->lights.items,     model->variants.items,
                           model->material_names.items, model->extensions.items, model->properties.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        free(lists[i]);
    arena_free(&model->storage);
    free(model);
}

rig *mesh_add_rig(rastra_mesh *mesh) {
    mesh->rig = NEW(rig, 1);
    mesh->free_rig = rig_free;
    if (mesh->rig)
        *mesh->rig = (rig){.clip = NONE, .variant = NONE};
    return mesh->rig;
}

rig_node *rig_add_node(rig *model, uint32_t parent, const matrix *to_parent) {
    const rig_node added = {.parent = parent, .rest = trs_from_matrix(to_parent), .rest_matrix = *to_parent};
    return ARRAY_PUSH(&model->nodes, added) ? &model->nodes.items[model->nodes.count - 1] : NULL;
}

bool rig_give_weights(rig *model, uint32_t node, size_t count) {
    rig_node *owner = &model->nodes.items[node];
    float *both = arena_allocate(&model->storage, 2 * count * sizeof *both);
    if (!both)
        return false;
    owner->rest_weights = both;
    owner->weights = both + count;
    owner->weight_count = count;
    return true;
}

static size_t vertex_floats(const geometry *shape) {
    size_t floats = 0;
    for (size_t i = 0; i < shape->parts.count; i++) {
        const submesh *part = &shape->parts.items[i];
        for (size_t k = 0; k < part->meshlet_count; k++)
            floats += submesh_components(part) * part->meshlets[k].vertex_count;
    }
    return floats;
}

size_t attachment_bytes(const geometry *shape) {
    const size_t rigid = sizeof(attachment) + shape->parts.count * sizeof(submesh_instance);
    if (!shape->deformation)
        return rigid;
    return rigid + 2 * sizeof(float) * vertex_floats(shape) +
           sizeof(joint_transform) * shape->deformation->joints.count;
}

/* With vertices and boxes of its own, which the first pose fills. It shares the primitives. */
static bool copy_geometry(const geometry *rest, geometry *copy) {
    *copy = (geometry){.meshlet_count = rest->meshlet_count,
                       .meshlets = NEW(packed_meshlet, rest->meshlet_count),
                       .boxes = NEW_ZEROED(float, 6 * geometry_box_stride(rest))};
    memcpy(copy->counts, rest->counts, sizeof copy->counts);
    if (!copy->meshlets || !copy->boxes || !ARRAY_RESIZE(&copy->parts, rest->parts.count) ||
        !ARRAY_PUSH(&copy->blocks, NULL))
        return false;
    const float *next = copy->blocks.items[0] = NEW_ZEROED(float, vertex_floats(rest) + VECTOR_SLACK);
    for (size_t i = 0, number = 0; next && i < rest->parts.count; i++) {
        submesh *part = &copy->parts.items[i];
        *part = rest->parts.items[i];
        part->degenerate &= !rest->deformation->target_count;
        geometry_link_part(copy, part, number);
        for (const size_t end = number + part->meshlet_count; number < end; number++) {
            copy->meshlets[number] = rest->meshlets[number];
            copy->meshlets[number].vertices = next;
            next += submesh_components(part) * rest->meshlets[number].vertex_count;
        }
    }
    return next;
}

static bool add_deformer(rig *model, const attachment *what) {
    const geometry *rest = what->shape;
    if (!ARRAY_RESERVE(&model->deformers, model->deformers.count + 1) || !model->deformers.items)
        return false;
    const uint32_t number = (uint32_t)model->deformers.count++;
    deformer *added = &model->deformers.items[number];
    *added = (deformer){.rest = rest, .node = what->node, .skin = what->skin};
    added->posed = NEW_ZEROED(geometry, 1);
    added->joints =
        arena_allocate(&model->storage, (rest->deformation->joints.count + 1) * sizeof *added->joints);
    bool ok = added->posed && added->joints && copy_geometry(rest, added->posed);
    for (uint32_t part = 0; part < rest->parts.count; part++) {
        const size_t count = rest->parts.items[part].meshlet_count;
        for (size_t first = 0; ok && first < count; first += MESHLETS_PER_JOB)
            ok =
                ARRAY_PUSH(&model->jobs,
                           (deforming_job){number, part, {first, min_size(first + MESHLETS_PER_JOB, count)}});
    }
    return ok;
}

/* The copies of one geometry at one node come in a row, and have one shape. */
static bool find_deformer(rig *model, attachment *what) {
    if (what->like) {
        what->deformer = model->attachments.items[what->like - 1].deformer;
        return true;
    }

    const deformer *last =
        model->deformers.count ? &model->deformers.items[model->deformers.count - 1] : NULL;
    const bool shared = last && last->rest == what->shape && last->node == what->node;
    if (!shared && !add_deformer(model, what))
        return false;
    what->deformer = (uint32_t)model->deformers.count - 1;
    return true;
}

bool mesh_attach(rastra_mesh *mesh, attachment what) {
    rig *model = mesh->rig;
    const deformation *rows = what.shape->deformation;
    if (!rows || !rows->joint_count)
        what.skin = NONE;
    what.deformer = NONE;
    what.first_instance = mesh->submeshes.count;
    if (rows && (what.skin != NONE || rows->target_count) && !find_deformer(model, &what))
        return false;
    const geometry *drawn = what.deformer == NONE ? what.shape : model->deformers.items[what.deformer].posed;
    if (!mesh_add_instance(mesh, drawn, &what.offset))
        return false;
    for (size_t i = what.first_instance; what.material && i < mesh->submeshes.count; i++)
        mesh->submeshes.items[i].material = what.material;
    return ARRAY_PUSH(&model->attachments, what);
}

void mesh_use_variant(rastra_mesh *mesh, uint32_t variant) {
    mesh->rig->variant = variant;
    for (size_t i = 0; i < mesh->rig->attachments.count; i++) {
        const attachment *each = &mesh->rig->attachments.items[i];
        for (size_t part = 0; each->variant_count && part < each->shape->parts.count; part++) {
            submesh_instance *instance = &mesh->submeshes.items[each->first_instance + part];
            instance->material =
                each->material ? each->material : mesh->materials.items[instance->part->material];
            for (size_t k = 0; k < each->variant_count; k++)
                if (each->variants[k].variant == variant)
                    instance->material = each->variants[k].material;
        }
    }
}
