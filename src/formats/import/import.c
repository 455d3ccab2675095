/* Builds a mesh from the importer's answer. It has read a stranger's file, so nothing in that is trusted. */
#include "formats/import/import.h"
#include "formats/image/texture_batch.h"
#include "formats/import/child.h"
#include "formats/import/protocol.h"
#include "formats/model/support.h"

#include <stdio.h>

/* The file's materials follow this one. */
enum { VERTEX_COLOR_SLOT = 0 };

typedef struct span {
    const uint8_t *at;
    size_t size;
} span;

typedef struct import {
    input *in;
    rastra_mesh *mesh;
    rastra_material *material;
    size_t material_count;
    ARRAY(span) images;
    ARRAY(source_corner) corners;
    texture_batch textures;
    uint64_t primitives;
} import;

static bool take(span *from, void *to, size_t size) {
    if (size > from->size)
        return false;
    memcpy(to, from->at, size);
    *from = (span){from->at + size, from->size - size};
    return true;
}

static const char *text_of(span from) {
    return from.size && !from.at[from.size - 1] ? (const char *)from.at : NULL;
}

static bool fail_garbled(const import *work) {
    return FAIL_INPUT(work->in, "the file is damaged: what the importer made of it makes no sense");
}

static float within(float value, float low, float high) {
    return (float)clamp_double(value, low, high);
}

static rastra_color sane_color(rastra_color c) {
    return (rastra_color){within(c.r, 0, 1e6f), within(c.g, 0, 1e6f), within(c.b, 0, 1e6f)};
}

static bool add_material(import *work, span body) {
    material_message message;
    if (!take(&body, &message, sizeof message) || message.model > RASTRA_MODEL_UNLIT ||
        message.alpha_mode > RASTRA_ALPHA_BLEND || message.vertex_color > RASTRA_VERTEX_COLOR_MULTIPLY)
        return fail_garbled(work);
    rastra_material made = rastra_material_default();
    made.model = (rastra_material_model)message.model;
    made.alpha_mode = (rastra_alpha_mode)message.alpha_mode;
    made.vertex_color = (rastra_vertex_color)message.vertex_color;
    made.single_sided = message.single_sided;
    made.ambient = made.diffuse = sane_color(message.diffuse);
    made.specular = sane_color(message.specular);
    made.emission = sane_color(message.emission);
    made.sheen = sane_color(message.sheen);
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

static bool add_map(import *work, span body) {
    rastra_material *to = work->material;
    map_message message;
    if (!to || !take(&body, &message, sizeof message) || !text_of(body) || message.use >= MAP_KINDS ||
        (message.image != NOT_EMBEDDED && message.image >= work->images.count))
        return fail_garbled(work);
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

static bool take_vertices(import *work, span *body, const mesh_message *message, mesh_source *source) {
    const size_t count = message->vertex_count;
    if (!count || count > body->size / sizeof(vec3))
        return fail_garbled(work);
    if (!allocated(work->in->load, ARRAY_RESIZE(&source->positions, count)))
        return false;
    take(body, source->positions.items, count * sizeof(vec3));
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++) {
        attribute *to = &source->attributes[kind];
        to->per_vertex = message->attributes >> kind & 1;
        if (to->per_vertex &&
            !allocated(work->in->load, ARRAY_RESIZE(&to->values, count * attribute_width(kind))))
            return false;
        if (to->per_vertex && !take(body, to->values.items, to->values.count * sizeof(float)))
            return fail_garbled(work);
    }
    return true;
}

static bool take_faces(import *work, span *body, uint32_t material, mesh_source *source) {
    for (uint32_t count; take(body, &count, sizeof count);) {
        if (count > body->size / sizeof count)
            return fail_garbled(work);
        if (!allocated(work->in->load, ARRAY_RESERVE(&work->corners, count)))
            return false;
        for (uint32_t i = 0, index = 0; i < count; i++) {
            if (!take(body, &index, sizeof index) || index >= source->positions.count)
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

static bool add_geometry(import *work, span body) {
    loader *load = work->in->load;
    mesh_message message;
    if (!take(&body, &message, sizeof message))
        return fail_garbled(work);
    const bool colored = message.attributes >> ATTRIBUTE_COLOR & 1;
    const uint32_t material = message.material < work->material_count ? message.material + 1
                              : colored                               ? VERTEX_COLOR_SLOT
                                                                      : NO_MATERIAL;
    const build_options options = build_options_of(load);
    mesh_source source = {0};
    const bool ok = (material != VERTEX_COLOR_SLOT ||
                     allocated(load, mesh_add_material(work->mesh, material, vertex_color_material()))) &&
                    take_vertices(work, &body, &message, &source) &&
                    take_faces(work, &body, material, &source) &&
                    allocated(load, mesh_add_geometry(work->mesh, &source, &options));
    source_free(&source);
    return ok;
}

static bool add_instance(import *work, span body) {
    instance_message message;
    if (!take(&body, &message, sizeof message) || message.mesh >= work->mesh->geometries.count)
        return fail_garbled(work);
    const geometry *shape = work->mesh->geometries.items[message.mesh];
    matrix placement = rastra_matrix_identity();
    memcpy(placement.m, message.rows, sizeof message.rows);
    for (size_t i = 0; i < 12; i++)
        if (!isfinite(message.rows[i / 4][i % 4]))
            return loader_warn(work->in->load, work->in->name, 0,
                               "a node whose transform is not finite is left out");
    work->primitives +=
        shape->counts[RASTRA_TRIANGLES] + shape->counts[RASTRA_LINES] + shape->counts[RASTRA_POINTS];
    return within_triangle_limit(work->in, work->primitives) &&
           allocated(work->in->load, mesh_add_instance(work->mesh, shape, &placement));
}

static bool pass_on_error(import *work, span body) {
    rastra_error message;
    if (!take(&body, &message, sizeof message) || message.status == RASTRA_OK ||
        message.status > RASTRA_ERROR_UNSUPPORTED)
        return fail_garbled(work);
    return FAIL(work->in->load->error, message.status, "%.*s", (int)sizeof message.message - 1,
                message.message);
}

static bool follow_message(import *work, uint64_t kind, span body) {
    switch (kind) {
    case MESSAGE_ERROR: return pass_on_error(work, body);
    case MESSAGE_FILE:
        return text_of(body) ? loader_note_file(work->in->load, text_of(body)) : fail_garbled(work);
    case MESSAGE_IMAGE: return allocated(work->in->load, ARRAY_PUSH(&work->images, body));
    case MESSAGE_MATERIAL: return add_material(work, body);
    case MESSAGE_MAP: return add_map(work, body);
    case MESSAGE_MESH: return add_geometry(work, body);
    case MESSAGE_INSTANCE: return add_instance(work, body);
    default: return fail_garbled(work);
    }
}

static bool follow_answer(import *work, span answer) {
    for (message_header header; take(&answer, &header, sizeof header) && header.size <= answer.size;) {
        if (header.kind == MESSAGE_END)
            return true;
        if (!follow_message(work, header.kind, (span){answer.at, header.size}))
            return false;
        const size_t padded = min_size(8 * divide_up(header.size, 8), answer.size);
        answer = (span){answer.at + padded, answer.size - padded};
    }
    return FAIL_INPUT(work->in, "the importer crashed on this file, which may be damaged");
}

bool read_imported(input *in, const char *extension, rastra_mesh *mesh) {
import work = {.in = in, .mesh = mesh };
    byte_list answer = {0};
    const bool ok = run_importer(in, extension, &answer) &&
                    follow_answer(&work, (span){answer.items, answer.count}) &&
                    texture_batch_load(&work.textures, in->load, &mesh->textures);
    if (ok)
        mend_materials(mesh);
    free(answer.items);
    free(work.images.items);
    free(work.corners.items);
    texture_batch_free(&work.textures);
    return ok;
}
