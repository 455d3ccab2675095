/* The clips, cameras, variants and other named things that models bring. */
#include "geometry/rig/rig.h"
#include "scene/models.h"

size_t listing_count(const rastra_mesh *mesh, rastra_listing kind) {
    if (kind == RASTRA_SCENES || kind == RASTRA_SCALARS)
        return kind == RASTRA_SCENES ? mesh->traits.scene_names.count : mesh->traits.scalar_names.count;
    const rig *model = mesh->rig;
    if (!model)
        return 0;
    switch (kind) {
    case RASTRA_CLIPS: return model->clips.count;
    case RASTRA_CAMERAS: return model->cameras.count;
    case RASTRA_VARIANTS: return model->variants.count;
    case RASTRA_LIGHTS: return model->lights.count;
    case RASTRA_MATERIALS: return model->material_names.count;
    case RASTRA_EXTENSIONS: return model->extensions.count;
    default: return 0;
    }
}

rastra_entry listing_entry(const rastra_scene *scene, const rastra_mesh *mesh, rastra_listing kind,
                           size_t i) {
    const rig *model = mesh->rig;
    switch (kind) {
    case RASTRA_CLIPS:
        return (rastra_entry){.name = model->clips.items[i].name,
                              .seconds = model->clips.items[i].duration,
                              .chosen = model->clip == i};
    case RASTRA_CAMERAS:
        return (rastra_entry){.name = model->cameras.items[i].name,
                              .chosen = scene->model_camera.mesh == mesh && scene->model_camera.number == i};
    case RASTRA_VARIANTS:
        return (rastra_entry){.name = model->variants.items[i], .chosen = model->variant == i};
    case RASTRA_LIGHTS: return (rastra_entry){.name = model->lights.items[i].name};
    case RASTRA_MATERIALS: return (rastra_entry){.name = model->material_names.items[i]};
    case RASTRA_SCENES:
        return (rastra_entry){.name = mesh->traits.scene_names.items[i], .chosen = mesh->traits.scene == i};
    case RASTRA_SCALARS:
        return (rastra_entry){.name = mesh->traits.scalar_names.items[i],
                              .chosen = mesh->traits.scalar_names.items[i] == mesh->traits.scalars.name};
    default: return (rastra_entry){.name = model->extensions.items[i]};
    }
}

bool rastra_scene_list(const rastra_scene *scene, rastra_listing kind, size_t index, rastra_entry *entry) {
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const rastra_mesh *mesh = scene->meshes.items[i];
        if (index < listing_count(mesh, kind)) {
            *entry = listing_entry(scene, mesh, kind, index);
            return true;
        }
        index -= listing_count(mesh, kind);
    }
    return false;
}
