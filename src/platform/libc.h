/* The extensions of the C library that the project uses: asprintf, memmem, memrchr and strcasestr. GNU, musl
 * and the BSDs have them. A port to a system that lacks one defines it here. */
#ifndef PLATFORM_LIBC_H
#define PLATFORM_LIBC_H

#include <stdio.h>
#include <string.h>

#endif
