/* KHR_draco_mesh_compression. The importer decodes the blobs, and the accessors then read its answer as they
 * would a buffer, so that such a file has every feature of a plain one. That answer is not trusted. */
#include "formats/gltf/accessors.h"
#include "formats/import/answer.h"
#include "formats/import/protocol.h"

#define EXTENSION "KHR_draco_mesh_compression"

typedef ARRAY(gltf_primitive *) primitive_list;

static bool add_request(gltf_reader *reader, const json_t *extension, byte_list *requests) {
    bytes blob;
    if (!read_view(reader, require_index(reader->doc, extension, "bufferView", reader->all.views), &blob) ||
        !claim(reader, extension, blob.size, 1))
        return false;
    const uint64_t size = blob.size;
    const size_t start = requests->count;
    if (!ARRAY_RESIZE(requests, start + sizeof size + blob.size) || !requests->items)
        return had_memory(reader->doc, false);
    memcpy(requests->items + start, &size, sizeof size);
    memcpy(requests->items + start + sizeof size, blob.at, blob.size);
    return true;
}

/* A file that does not require Draco holds the plain data too. */
static bool has_fallback(const gltf_reader *reader, const json_t *primitive) {
    const json_t *position = json_object_get(json_object_get(primitive, "attributes"), "POSITION");
    const double number = json_is_number(position) ? json_number_value(position) : -1;
    return number >= 0 && number < NO_INDEX && !requires_extension(reader, EXTENSION) &&
           has_key(item_of(reader->all.accessors, (size_t)number), "bufferView");
}

static bool collect_requests(gltf_reader *reader, primitive_list *waiting, byte_list *requests) {
    for (size_t i = 0; i < json_array_size(reader->all.meshes); i++) {
        const json_t *primitives = json_object_get(item_of(reader->all.meshes, i), "primitives");
        for (size_t k = 0; k < reader->meshes[i].primitive_count; k++) {
            const json_t *extension = get_extension(reader->doc, item_of(primitives, k), EXTENSION);
            if (extension && !has_fallback(reader, item_of(primitives, k)) &&
                !(add_request(reader, extension, requests) &&
                  had_memory(reader->doc, ARRAY_PUSH(waiting, &reader->meshes[i].primitives[k]))))
                return false;
        }
    }
    return !reader->doc->failed;
}

static bool share_out_answer(gltf_reader *reader, const primitive_list *waiting) {
    span rest = {reader->draco_answer.items, reader->draco_answer.count}, body;
    allow_for(reader, rest.size / 16);
    for (size_t i = 0; i < waiting->count; i++) {
        uint64_t kind;
        if (!next_message(reader->doc->in, &rest, &kind, &body))
            return false;
        if (kind != MESSAGE_DRACO_MESH)
            return fail_garbled(reader->doc->in);
        waiting->items[i]->draco = (bytes){body.at, body.size};
    }
    return true;
}

bool decode_draco(gltf_reader *reader) {
    primitive_list waiting = {0};
    byte_list requests = {0};
    input in = {0};
    const bool ok =
        collect_requests(reader, &waiting, &requests) &&
        (!waiting.count ||
         (input_open_memory(&in, reader->load, requests.items, requests.count, reader->doc->in->name) &&
          run_importer(&in, DRACO_REQUEST, &reader->draco_answer) && share_out_answer(reader, &waiting)));
    input_close(&in);
    free(requests.items);
    free(waiting.items);
    return went_well(reader->doc, ok);
}

/* Takes that many words of four bytes. */
static bool take_array(span *from, uint64_t count, const uint8_t **array) {
    if (count > from->size / 4)
        return false;
    *array = from->at;
    *from = (span){from->at + 4 * count, from->size - 4 * (size_t)count};
    return true;
}

bool redirect_to_draco(gltf_reader *reader, const json_t *primitive, bytes answer, const char *attribute_name,
                       accessor *opened) {
    document *doc = reader->doc;
    const json_t *ids = get_object(doc, get_extension(doc, primitive, EXTENSION), "attributes");
    if (!answer.at || (attribute_name && !has_key(ids, attribute_name)))
        return !doc->failed;
    span rest = {answer.at, answer.size};
    draco_message mesh;
    const uint8_t *array;
    if (!take_bytes(&rest, &mesh, sizeof mesh) || !take_array(&rest, mesh.index_count, &array))
        return went_well(doc, fail_garbled(doc->in));
    if (!attribute_name) {
        *opened = (accessor){.json = primitive,
                             .count = mesh.index_count,
                             .width = 1,
                             .stride = 4,
                             .type = TYPE_UINT32,
                             .data = array};
        return true;
    }
    const uint64_t id = get_size(doc, ids, attribute_name, 0);
    for (draco_attribute found; take_bytes(&rest, &found, sizeof found) && found.width &&
                                take_array(&rest, (uint64_t)mesh.vertex_count * found.width, &array);)
        if (found.id == id) {
            *opened = (accessor){.json = opened->json,
                                 .count = mesh.vertex_count,
                                 .width = found.width,
                                 .stride = 4 * (size_t)found.width,
                                 .type = TYPE_FLOAT,
                                 .unit = found.whole_numbers ? opened->unit : 0,
                                 .data = array};
            return !doc->failed;
        }
    return fail_value(doc, ids, attribute_name, "the Draco data has no such attribute");
}
