/* What became of each image of a run, as JSON. docs/data-and-batches.md describes the keys. */
#ifndef CLI_BATCH_REPORT_H
#define CLI_BATCH_REPORT_H

#include "cli/batch.h"

/* `scene` may be NULL. `messages` are the items of a JSON list. */
void report_image(batch *all, size_t input, size_t frame, outcome result, const rastra_scene *scene,
                  const text_buffer *messages);
/* In the order of the inputs and their frames. It says why it fails. */
bool save_report(batch *all, const char *name);
/* The table of the numbers in the `ids` plane, as a JSON list. */
void add_json_parts(text_buffer *to, const rastra_scene *scene);

#endif
