#include "formats/io/zstd.h"

#ifdef WITH_ZSTD
#include <zstd.h>
#include <zstd_errors.h>

bool unpack_zstd(const input *in, const void *packed, size_t packed_size, void *out, size_t size) {
    const size_t result = ZSTD_decompress(out, size, packed, packed_size);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
        return FAIL_MEMORY(in->load->error);
    return result == size || FAIL_INPUT(in, "the Zstandard data is damaged or cut short");
}
#else
bool unpack_zstd(const input *in, const void *packed, size_t packed_size, void *out, size_t size) {
    (void)packed, (void)packed_size, (void)out, (void)size;
    return FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                   "Zstandard needs a Rastra that was built with libzstd-dev");
}
#endif
