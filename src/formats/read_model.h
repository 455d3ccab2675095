/* Hands a model to the reader of its format. */
#ifndef FORMATS_READ_MODEL_H
#define FORMATS_READ_MODEL_H

#include "formats/detect.h"

rastra_mesh *read_model(input *in, const format *kind);

#endif
