#ifndef PIPELINE_SPLATS_KERNELS_H
#define PIPELINE_SPLATS_KERNELS_H

#include "base/simd_math.h"
#include "pipeline/splats/splat_pass.h"

/* Fills the slots from the start of those blocks, and returns how many. */
size_t project_splats(const splat_pass *pass, range blocks) PER_ISA(project_splats);
/* False if memory ran out. */
bool blend_splats(const splat_pass *pass, splat_scratch *scratch, rastra_rect tile) PER_ISA(blend_splats);

#endif
