/* Builds a mesh from the importer's answer. */
#include "formats/import/import.h"
#include "formats/image/texture_batch.h"
#include "formats/import/child.h"
#include "formats/import/protocol.h"
#include "formats/import/rig_messages.h"
#include "formats/model/support.h"
#include "geometry/rig/rig.h"

#include <stdio.h>

/* The file's materials follow this one. */
enum { VERTEX_COLOR_SLOT = 0 };

typedef struct importing {
    input *in;
    rastra_mesh *mesh;
    rastra_material *material;
    size_t material_count;
    ARRAY(span) images;
    ARRAY(source_corner) corners;
    texture_batch textures;
} importing;

static float within(float value, float low, float high) {
    return (float)clamp_double(value, low, high);
}

static rastra_color sane_color(rastra_color c) {
    return (rastra_color){within(c.r, 0, 1e6f), within(c.g, 0, 1e6f), within(c.b, 0, 1e6f)};
}

static bool add_material(importing *work, span body) {
    material_message message;
    if (!take_bytes(&body, &message, sizeof message) || message.model > RASTRA_MODEL_UNLIT ||
        message.alpha_mode > RASTRA_ALPHA_BLEND || message.vertex_color > RASTRA_VERTEX_COLOR_MULTIPLY)
        return fail_garbled(work->in);
    rastra_material made = rastra_material_default();
    made.model = (rastra_material_model)message.model;
    made.alpha_mode = (rastra_alpha_mode)message.alpha_mode;
    made.vertex_color = (rastra_vertex_color)message.vertex_color;
    made.single_sided = message.single_sided;
    if (message.under_texture) {
        const uint32_t packed = message.under_texture;
        made.texture_mode = RASTRA_TEXTURE_OVERLAY;
        made.blend_color = (rastra_color){(float)(packed & 255) / 255, (float)(packed >> 8 & 255) / 255,
                                          (float)(packed >> 16 & 255) / 255};
    }
    made.ambient = made.diffuse = sane_color(message.diffuse);
    made.specular = sane_color(message.specular);
    made.emission = sane_color(message.emission);
    made.shininess = within(message.shininess, 0, 10000);
    made.metallic = within(message.metallic, 0, 1);
    made.roughness = within(message.roughness, 0, 1);
    made.opacity = within(message.opacity, 0, 1);
    made.alpha_cutoff = within(message.alpha_cutoff, 0, 2);
    made.normal_strength = within(message.normal_strength, -100, 100);
    made.occlusion_strength = within(message.occlusion_strength, 0, 1);
    work->material = mesh_add_material(work->mesh, ++work->material_count, made);
    return allocated(work->in->load, work->material);
}

static bool add_map(importing *work, span body) {
    rastra_material *to = work->material;
    map_message message;
    if (!to || !take_bytes(&body, &message, sizeof message) || !text_of(body) ||
        message.use >= FIRST_LOBE_MAP ||
        (message.image != NOT_EMBEDDED && message.image >= work->images.count))
        return fail_garbled(work->in);
    rastra_map *map = material_map_to_fill(to, (map_kind)message.use);
    *map = (rastra_map){.minify = (rastra_filter)(message.minify % 3),
                        .magnify = (rastra_filter)(message.magnify % 3),
                        .uv_set = message.uv_set > 0,
                        .rotate = within(message.rotate, -1e9f, 1e9f)};
    for (size_t axis = 0; axis < 2; axis++) {
        map->wrap[axis] = (rastra_wrap)(message.wrap[axis] % 3);
        map->scale[axis] = within(message.scale[axis], -1e9f, 1e9f);
        map->offset[axis] = within(message.offset[axis], -1e9f, 1e9f);
    }
    const bool srgb = to->model != RASTRA_MODEL_CLASSIC && map_table[message.use].content == HOLDS_COLOR;
    if (message.image == NOT_EMBEDDED) {
        if (texture_batch_add_file(&work->textures, work->in, text_of(body), srgb, map))
            return true;
        if (message.use == MAP_EMISSION)
            to->emission = (rastra_color){0, 0, 0}; /* or all of it would glow */
        return loader_forgive(work->in->load);
    }
    char name[700];
    snprintf(name, sizeof name, "%.600s: image %u", work->in->name, message.image);
    return texture_batch_add_bytes(&work->textures, work->in->load, name,
                                   work->images.items[message.image].at,
                                   work->images.items[message.image].size, srgb, map);
}

static bool take_vertices(importing *work, span *body, const mesh_message *message, mesh_source *source) {
    const size_t count = message->vertex_count;
    if (!count || count > body->size / sizeof(vec3))
        return fail_garbled(work->in);
    if (!allocated(work->in->load, ARRAY_RESIZE(&source->positions, count)))
        return false;
    take_bytes(body, source->positions.items, count * sizeof(vec3));
    for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++) {
        attribute *to = &source->attributes[kind];
        to->per_vertex = message->attributes >> kind & 1;
        if (to->per_vertex &&
            !allocated(work->in->load, ARRAY_RESIZE(&to->values, count * attribute_width(kind))))
            return false;
        if (to->per_vertex && !take_bytes(body, to->values.items, to->values.count * sizeof(float)))
            return fail_garbled(work->in);
    }
    return true;
}

static bool take_offsets(importing *work, span *body, uint32_t number, attribute_kind kind,
                         mesh_source *source) {
    const size_t count = 3 * source->positions.count;
    float *values = NEW(float, count);
    if (!values ||
        !ARRAY_PUSH(&source->targets, (morph_offsets){.number = number, .kind = kind, .values = values})) {
        free(values);
        return FAIL_MEMORY(work->in->load->error);
    }
    return take_bytes(body, values, count * sizeof *values) || fail_garbled(work->in);
}

static bool take_deformation(importing *work, span *body, const mesh_message *message, mesh_source *source) {
    enum { MOST_JOINTS = 1 << 20 };
    const uint64_t count = (uint64_t)message->vertex_count * message->influences_per_vertex;
    if (count > body->size / sizeof(joint_weight))
        return fail_garbled(work->in);
    if (!allocated(work->in->load, ARRAY_RESIZE(&source->influences, (size_t)count)))
        return false;
    source->influences_per_vertex = message->influences_per_vertex;
    take_bytes(body, source->influences.items, source->influences.count * sizeof(joint_weight));
    for (size_t i = 0; i < count; i++)
        if (source->influences.items[i].joint >= MOST_JOINTS)
            return fail_garbled(work->in);
    for (uint32_t i = 0; i < message->target_count; i++)
        if (!take_offsets(work, body, i, MORPH_POSITIONS, source) ||
            (source->attributes[ATTRIBUTE_NORMAL].per_vertex &&
             !take_offsets(work, body, i, ATTRIBUTE_NORMAL, source)))
            return false;
    return true;
}

static bool take_faces(importing *work, span *body, uint32_t material, mesh_source *source) {
    for (uint32_t count; take_bytes(body, &count, sizeof count);) {
        if (source->triangulated) {
            if (!allocated(work->in->load,
                           ARRAY_PUSH(&source->inner_edges, (uint8_t)(count >> INNER_EDGES_SHIFT & 7))))
                return false;
            count = 3;
        }
        if (count > body->size / sizeof count)
            return fail_garbled(work->in);
        if (!allocated(work->in->load, ARRAY_RESERVE(&work->corners, count)))
            return false;
        for (uint32_t i = 0, index = 0; i < count; i++) {
            if (!take_bytes(body, &index, sizeof index) || index >= source->positions.count)
                return FAIL_INPUT(work->in, "index %u is out of range: its mesh has %zu vertices", index,
                                  source->positions.count);
            work->corners.items[i] = corner_at(index);
        }
        if (!allocated(work->in->load, source_start_run(source,
                                                        count == 1   ? RASTRA_POINTS
                                                        : count == 2 ? RASTRA_LINES
                                                                     : RASTRA_TRIANGLES,
                                                        material, SMOOTH_BY_ANGLE) &&
                                           source_add_corners(source, work->corners.items, count)) ||
            !within_triangle_limit(work->in, source_primitive_count(source)))
            return false;
    }
    return source->corners.count || allocated(work->in->load, source_make_point_cloud(source, material));
}

static bool add_geometry(importing *work, span body) {
    loader *load = work->in->load;
    mesh_message message;
    if (!take_bytes(&body, &message, sizeof message))
        return fail_garbled(work->in);
    const bool colored = message.attributes >> ATTRIBUTE_COLOR & 1;
    const uint32_t material = message.material < work->material_count ? message.material + 1
                              : colored                               ? VERTEX_COLOR_SLOT
                                                                      : NO_MATERIAL;
    const build_options options = build_options_of(load);
    mesh_source source = {.triangulated = message.is_triangulated};
    const bool ok = (material != VERTEX_COLOR_SLOT ||
                     allocated(load, mesh_add_material(work->mesh, material, vertex_color_material()))) &&
                    take_vertices(work, &body, &message, &source) &&
                    take_deformation(work, &body, &message, &source) &&
                    take_faces(work, &body, material, &source) &&
                    allocated(load, mesh_add_geometry(work->mesh, &source, &options));
    const geometry *made = ok ? work->mesh->geometries.items[work->mesh->geometries.count - 1] : NULL;
    for (size_t i = 0; made && i < made->parts.count; i++)
        made->parts.items[i].is_solid = message.is_solid;
    source_free(&source);
    return ok;
}

static bool take_text(importing *work, uint64_t kind, span body) {
    loader *load = work->in->load;
    rastra_mesh *mesh = work->mesh;
    const char *text = text_of(body);
    if (!text)
        return fail_garbled(work->in);

    switch (kind) {
    case MESSAGE_FILE: return loader_note_file(load, text);
    case MESSAGE_WARNING: return loader_warn(load, work->in->name, 0, "%s", text);
    case MESSAGE_PART_NAME: return allocated(load, mesh_name_last_instance(mesh, text));
    case MESSAGE_UNIT:
        mesh->traits.unit = mesh_keep_text(mesh, text);
        return allocated(load, mesh->traits.unit);
    default:
        if (*text == '*')
            mesh->traits.scene = (uint32_t)mesh->traits.scene_names.count;
        return allocated(load, mesh_list_name(mesh, &mesh->traits.scene_names, text + (*text != '\0')));
    }
}

static bool follow_message(importing *work, uint64_t kind, span body) {
    switch (kind) {
    case MESSAGE_FILE:
    case MESSAGE_WARNING:
    case MESSAGE_PART_NAME:
    case MESSAGE_SCENE_NAME:
    case MESSAGE_UNIT: return take_text(work, kind, body);
    case MESSAGE_WEIGHTS: return import_weights(work->in, body, work->mesh);
    case MESSAGE_IMAGE: return allocated(work->in->load, ARRAY_PUSH(&work->images, body));
    case MESSAGE_MATERIAL: return add_material(work, body);
    case MESSAGE_MAP: return add_map(work, body);
    case MESSAGE_MESH: return add_geometry(work, body);
    case MESSAGE_NODE: return import_node(work->in, body, work->mesh);
    case MESSAGE_SKIN: return import_skin(work->in, body, work->mesh);
    case MESSAGE_CLIP: return import_clip(work->in, body, work->mesh);
    case MESSAGE_CHANNEL: return import_channel(work->in, body, work->mesh);
    case MESSAGE_INSTANCE: return import_instance(work->in, body, work->mesh);
    default: return fail_garbled(work->in);
    }
}

static bool follow_answer(importing *work, span answer) {
    uint64_t kind = MESSAGE_ERROR;
    span body;
    while (next_message(work->in, &answer, &kind, &body) && kind != MESSAGE_END)
        if (!follow_message(work, kind, body))
            return false;
    return kind == MESSAGE_END;
}

bool read_imported(input *in, const char *extension, rastra_mesh *mesh) {
    importing work = {.in = in, .mesh = mesh};
    byte_list answer = {0};
    const bool ok = run_importer(in, extension, &answer) &&
                    follow_answer(&work, (span){answer.items, answer.count}) &&
                    texture_batch_load(&work.textures, in->load, &mesh->textures);
    if (ok)
        mend_materials(mesh);
    if (ok && mesh->rig)
        mesh_pose(mesh, NONE, 0, in->load->workers);
    free(answer.items);
    free(work.images.items);
    free(work.corners.items);
    texture_batch_free(&work.textures);
    return ok;
}
