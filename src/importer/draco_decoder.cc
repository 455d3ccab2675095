#include "importer/draco_decoder.h"

#include "formats/import/draco_message.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <draco/compression/decode.h>
#include <stdexcept>
#include <vector>

namespace {

using words = std::vector<uint32_t>;

template <typename record> void append(words &to, const record &value) {
    to.resize(to.size() + sizeof value / sizeof(uint32_t));
    std::memcpy(&to[to.size() - sizeof value / sizeof(uint32_t)], &value, sizeof value);
}

/* Whole numbers stay as they are, since the glTF accessor says whether they are normalized. */
void append_attribute(words &to, draco::PointAttribute &attribute, uint32_t vertex_count) {
    const int8_t width = static_cast<int8_t>(attribute.num_components());
    if (width < 1)
        return;
    append(to, draco_attribute{attribute.unique_id(), static_cast<uint32_t>(width),
                               draco::IsDataTypeIntegral(attribute.data_type())});
    attribute.set_normalized(false);
    std::vector<float> values(static_cast<size_t>(width));
    for (uint32_t i = 0; i < vertex_count; i++) {
        if (!attribute.ConvertValue(attribute.mapped_index(draco::PointIndex(i)), width, values.data()))
            throw std::runtime_error("an attribute cannot be converted");
        for (const float value : values)
            append(to, value);
    }
}

words decode(const void *blob, size_t size) {
    draco::DecoderBuffer buffer;
    buffer.Init(static_cast<const char *>(blob), size);
    auto decoded = draco::Decoder().DecodePointCloudFromBuffer(&buffer);
    if (!decoded.ok())
        throw std::runtime_error(decoded.status().error_msg_string());
    const std::unique_ptr<draco::PointCloud> cloud = std::move(decoded).value();
    const auto *mesh = dynamic_cast<const draco::Mesh *>(cloud.get());
    const uint32_t face_count = mesh ? mesh->num_faces() : 0;

    words body;
    append(body, draco_message{cloud->num_points(), 3 * face_count});
    for (uint32_t i = 0; i < face_count; i++)
        for (const draco::PointIndex &corner : mesh->face(draco::FaceIndex(i)))
            body.push_back(corner.value());
    for (int32_t i = 0; i < cloud->num_attributes(); i++)
        append_attribute(body, *cloud->attribute(i), cloud->num_points());
    return body;
}

} // namespace

void *draco_decode(const void *blob, size_t blob_size, size_t *size, char *reason, size_t reason_size) {
    try {
        const words body = decode(blob, blob_size);
        *size = body.size() * sizeof(uint32_t);
        void *copy = allocate_for_c(*size);
        if (!copy)
            throw std::bad_alloc();
        return std::memcpy(copy, body.data(), *size);
    } catch (const std::bad_alloc &) {
        std::snprintf(reason, reason_size, "it claims far more data than it holds");
    } catch (const std::exception &fault) {
        std::snprintf(reason, reason_size, "%s", fault.what());
    }
    return nullptr;
}
