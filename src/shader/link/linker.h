/* The linker compiles the stages from last to first. Each then gives only what the next has turned out to
 * read. */
#ifndef SHADER_LINK_LINKER_H
#define SHADER_LINK_LINKER_H

#include "shader/linked.h"
#include "shader/lower/stages.h"

typedef ARRAY(output_scalar) output_list;

typedef struct linker {
    compilation c;
    translation_unit *units[RASTRA_STAGES];
    linked_program *made;
    ARRAY(program_variable) variables;
    ARRAY(double) values;
} linker;

/* variables.c: lists those of every stage, and gives each uniform its home, which the stages share. */
void list_variables(linker *k);
uint32_t attribute_number(const linker *k, const variable *input);

/* varyings.c: refuses an input that the stage before does not give, or gives with another type. */
void check_varyings(linker *k, const translation_unit *producer, const translation_unit *consumer);
/* Finds the output that an input stands for, and adds it to those that the producer must give. */
stage_input connect_input(linker *k, const translation_unit *producer, const translation_unit *consumer,
                          input_scalar input, output_list *outputs);

#endif
