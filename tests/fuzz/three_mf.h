#ifndef TESTS_FUZZ_THREE_MF_H
#define TESTS_FUZZ_THREE_MF_H

#include <rastra.h>

/* The bytes are the parts of a package, with a form feed between them. */
void read_as_three_mf(const uint8_t *bytes, size_t size);

#endif
