/* The models and scenes that a command's arguments stand for. */
#ifndef CLI_INPUTS_H
#define CLI_INPUTS_H

#include "cli/listing.h"
#include "cli/options.h"

bool is_model_or_scene(const char *path);
/* Opens folders, and passes over the side files that a glob sweeps up. Says why it fails. */
bool list_inputs(const options *asked, listing *inputs);
bool has_folder_input(const options *asked);

#endif
