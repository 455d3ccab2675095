/* What the processor can do. */
#ifndef PLATFORM_PROCESSOR_H
#define PLATFORM_PROCESSOR_H

#include <rastra.h>

bool processor_runs(rastra_isa isa);

#endif
