/* States what the code itself guarantees, never what an input must be. Only the sanitizer and fuzz builds
 * check it. */
#ifndef BASE_INVARIANT_H
#define BASE_INVARIANT_H

#ifdef CHECK_INVARIANTS
#include <assert.h>
#define INVARIANT(condition) assert(condition)
#else
#define INVARIANT(condition) ((void)sizeof(!(condition)))
#endif

#endif
