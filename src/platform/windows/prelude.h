/* Every C file of a Windows build starts with this one. */
#ifndef PLATFORM_WINDOWS_PRELUDE_H
#define PLATFORM_WINDOWS_PRELUDE_H

#include "platform/windows/allocator.h"

#include <math.h>

/* MinGW's own go through the x87 unit, which is far slower. */
#undef isfinite
#undef isinf
#undef isnan
#undef signbit
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf(x)
#define isnan(x) __builtin_isnan(x)
#define signbit(x) __builtin_signbit(x)

#endif
