/* Sends a 3MF object as a mesh for each of its textures, and one for the triangles that have none. */
#include "base/sort.h"
#include "geometry/source.h"
#include "image/image.h"
#include "importer/three_mf/package.h"

#define UNPAINTED 0xffccccccu

/* An image that the archive lacks is left to the library, which warns of it. */
static bool send_image(package *from, texture_part *texture) {
    texture->is_sent = true;
    texture->map.image = NOT_EMBEDDED;
    if (!has_member(&from->zip, texture->path))
        return true;

    byte_list image = {0};
    if (!unpack_member(&from->zip, texture->path, &image))
        return false;
    send_message(from->work, MESSAGE_IMAGE, image.items, image.count);
    free(image.items);
    texture->map.image = from->images_sent++;
    return true;
}

/* There is one for each texture over each colour. NO_MATERIAL for a plain colour. */
static bool find_material(package *from, const paint *corner, uint32_t *number) {
    *number = NO_MATERIAL;
    if (!corner || !corner->texture)
        return true;
    char key[24];
    snprintf(key, sizeof key, "%x %x", corner->texture, corner->color);
    const size_t known = name_table_find(&from->material_numbers, key);
    *number = known == NOT_FOUND ? from->materials_sent++ : (uint32_t)known;
    if (known != NOT_FOUND)
        return true;

    texture_part *texture = &from->textures.items[corner->texture - 1];
    if (!texture->is_sent && !send_image(from, texture))
        return false;
    const material_message material = {
        .alpha_mode = RASTRA_ALPHA_OPAQUE, .diffuse = grey(1), .opacity = 1, .under_texture = corner->color};
    send_message(from->work, MESSAGE_MATERIAL, &material, sizeof material);
    send_map_message(from->work, &texture->map, texture->path);
    return allocated(&from->work->load, name_table_set(&from->material_numbers, key, *number));
}

static const triangle *triangle_at(const resource *object, const uint64_t *order, size_t i) {
    return &object->triangles.items[(uint32_t)order[i]];
}

static void send_paint(const importer *work, const paint *surface_paint, bool textured) {
    float color[4];
    for (size_t i = 0; i < 4; i++)
        color[i] = (float)((surface_paint->color ? surface_paint->color : UNPAINTED) >> 8 * i & 255) / 255;
    send_part(work, textured ? surface_paint->uv : color, textured ? sizeof surface_paint->uv : sizeof color);
}

/* Paint belongs to corners, so a painted mesh shares no vertex. */
static void send_mesh(const importer *work, const resource *object, const uint64_t *order, size_t triangles,
                      uint32_t material) {
    const bool painted = object->corner_paints.count, colored = painted || object->color,
               textured = material != NO_MATERIAL;
    const attribute_kind kind = textured ? ATTRIBUTE_UV : ATTRIBUTE_COLOR;
    const size_t count = painted ? 3 * triangles : object->vertices.count;
    const mesh_message message = {
        .vertex_count = (uint32_t)count, .material = material, .attributes = (uint32_t)colored << kind};
    const size_t size = sizeof message +
                        count * (sizeof(vec3) + (colored ? attribute_width(kind) * sizeof(float) : 0)) +
                        triangles * 4 * sizeof(uint32_t);
    begin_message(work, MESSAGE_MESH, size);
    send_part(work, &message, sizeof message);
    for (size_t i = 0; i < count; i++)
        send_part(work,
                  &object->vertices.items[painted ? triangle_at(object, order, i / 3)->vertex[i % 3] : i],
                  sizeof(vec3));
    const paint overall = {.color = object->color};
    for (size_t i = 0; colored && i < count; i++)
        send_paint(work,
                   painted ? &object->corner_paints.items[3 * (size_t)(uint32_t)order[i / 3] + i % 3]
                           : &overall,
                   textured);
    for (uint32_t i = 0; i < triangles; i++) {
        send_part(work, &(uint32_t){3}, sizeof(uint32_t));
        send_part(work,
                  painted ? (const uint32_t[]){3 * i, 3 * i + 1, 3 * i + 2}
                          : triangle_at(object, order, i)->vertex,
                  3 * sizeof(uint32_t));
    }
    end_message(work, size);
}

static bool send_by_material(package *from, const resource *object) {
    const size_t count = object->triangles.count;
    uint64_t *order = NEW(uint64_t, 2 * count);
    if (!order)
        return FAIL_MEMORY(from->work->load.error);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        uint32_t material;
        ok = find_material(from, object->corner_paints.count ? &object->corner_paints.items[3 * i] : NULL,
                           &material);
        order[i] = (uint64_t)(material == NO_MATERIAL ? 0 : material + 1) << 32 | i;
    }
    if (ok)
        sort_by_upper_half(order, order + count, count);

    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        const uint32_t key = (uint32_t)(order[first] >> 32);
        while (end < count && order[end] >> 32 == key)
            end++;
        send_mesh(from->work, object, order + first, end - first, key ? key - 1 : NO_MATERIAL);
        from->meshes_sent++;
    }
    free(order);
    return ok;
}

bool send_object(package *from, const resource *object) {
    resource trimmed = {.texture = 0};
    const bool ok = allocated(&from->work->load, trim_layers(from, object, &trimmed)) &&
                    send_by_material(from, trimmed.triangles.count ? &trimmed : object);
    free_resource(&trimmed);
    return ok;
}
