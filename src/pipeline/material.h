#ifndef PIPELINE_MATERIAL_H
#define PIPELINE_MATERIAL_H

#include <rastra.h>

extern const rastra_material default_material;

#endif
