/* A control byte says what follows:
 *
 *     000LLLLL                      L + 1 bytes to copy
 *     LLLddddd dddddddd             repeat L + 2 bytes from d + 1 back
 *     111ddddd LLLLLLLL dddddddd    repeat L + 9 bytes from d + 1 back
 */
#include "formats/cloud/lzf.h"

#include <string.h>

bool lzf_unpack(const uint8_t *from, size_t from_size, uint8_t *to, size_t to_size) {
    size_t read = 0, written = 0;
    while (read < from_size) {
        const size_t control = from[read++], kind = control >> 5;
        if (kind == 0) {
            const size_t length = control + 1;
            if (length > from_size - read || length > to_size - written)
                return false;
            memcpy(to + written, from + read, length);
            read += length;
            written += length;
            continue;
        }
        if (from_size - read < (kind == 7 ? 2 : 1))
            return false;
        const size_t length = kind + 2 + (kind == 7 ? from[read++] : 0);
        const size_t distance = ((control & 31) << 8 | from[read++]) + 1;
        if (distance > written || length > to_size - written)
            return false;
        for (const size_t end = written + length; written < end; written++)
            to[written] = to[written - distance];
    }
    return written == to_size;
}
