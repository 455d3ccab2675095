#include "gltf_writer.h"

static uint8_t binary[8000];
static size_t binary_size;
static char views[4000], accessors[6000];
static int accessor_count;

void start_gltf(void) {
    binary_size = 0;
    accessor_count = 0;
    views[0] = accessors[0] = '\0';
    add_floats(3, -1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0);
    add_floats(3, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1);
    add_floats(2, 0, 1, 1, 1, 0, 0, 1, 0);
}

int add_accessor(const void *bytes, size_t size, const char *json) {
    const char *comma = accessor_count ? ", " : "";
    snprintf(strchr(views, 0), sizeof views - strlen(views),
             "%s{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu}", comma, binary_size, size);
    snprintf(strchr(accessors, 0), sizeof accessors - strlen(accessors), "%s{'bufferView': %d, %s}", comma,
             accessor_count, json);
    memcpy(binary + binary_size, bytes, size);
    binary_size += 4 * divide_up(size, 4);
    return accessor_count++;
}

int add_float_array(size_t width, const float *values, size_t size) {
    static const char *const types[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    char json[100];
    snprintf(json, sizeof json, "'componentType': 5126, 'type': '%s', 'count': %zu", types[width],
             size / sizeof *values / width);
    return add_accessor(values, size, json);
}

const char *finish_gltf(const char *format, ...) {
    static char members[8000], file[32000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(members, sizeof members, format, arguments);
    va_end(arguments);
    char *json = file + 20;
    const int length = snprintf(json, 20000,
                                "{'asset': {'version': '2.0'}, 'buffers': [{'byteLength': %zu}], "
                                "'bufferViews': [%s], 'accessors': [%s], %s}    ",
                                binary_size, views, accessors, members) &
                       ~3;
    for (char *at = json; (at = strchr(at, '\'')) != NULL;)
        *at = '"';
    const size_t size = 28 + (size_t)length + binary_size;
    memcpy(file, (const uint32_t[]){0x46546c67, 2, (uint32_t)size, (uint32_t)length, 0x4e4f534a}, 20);
    memcpy(json + length, (const uint32_t[]){(uint32_t)binary_size, 0x004e4942}, 8);
    memcpy(json + length + 8, binary, binary_size);
    return write_bytes("model.glb", file, size);
}

rastra_image *render_gltf(const char *keys) {
    return render_yaml(FLAT_VIEW "objects: [{mesh: model.glb}]\n%s\n", keys);
}
