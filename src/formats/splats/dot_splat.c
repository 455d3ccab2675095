/* Kevin Kwok's .splat: the centre and the scales as floats, then the colour, the opacity and the rotation as
 * bytes. */
#include "formats/splats/splat_files.h"

enum { RECORD_SIZE = 32 };

static splat decode_record(const uint8_t *record) {
    float numbers[6];
    memcpy(numbers, record, sizeof numbers);
    splat made = {.center = vec3_from_floats(numbers),
                  .scale = vec3_from_floats(numbers + 3),
                  .opacity = record[27] / 255.0};
    for (size_t k = 0; k < 3; k++)
        made.color[k] = record[24 + k] / 255.0;
    for (size_t k = 0; k < 4; k++)
        made.rotation[k] = record[28 + k] - 128;
    return made;
}

bool read_dot_splat(input *in, rastra_mesh *mesh) {
    if (in->size % RECORD_SIZE)
        return FAIL_INPUT(in, "its size is not a multiple of %d bytes; it may have been cut short",
                          RECORD_SIZE);
    splat_cloud *cloud = start_splats(in, in->size / RECORD_SIZE, 0);
    bool ok = cloud;
    for (size_t i = 0; ok && i < cloud->count; i++) {
        const uint8_t *record = input_take(in, RECORD_SIZE);
        ok = record || FAIL_INPUT(in, "the file ends in splat %zu", i + 1);
        if (record)
            splats_set(cloud, i, (const splat[]){decode_record(record)});
    }
    return finish_splats(in, mesh, cloud, ok, (vec3){0, -1, 0});
}
