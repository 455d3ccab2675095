/* Hands a model to the reader of its format. */
#ifndef FORMATS_READ_MODEL_H
#define FORMATS_READ_MODEL_H

#include "formats/detect.h"

/* As detect_format, but an archive is replaced by the model within it. */
bool unpack_and_detect(input *in, format *kind);
rastra_mesh *read_model(input *in, const format *kind);

#endif
