/* A YAML document as a tree in which every node knows its line. */
#ifndef FORMATS_SCENE_TREE_H
#define FORMATS_SCENE_TREE_H

#include "formats/io/input.h"

typedef enum tree_kind { TREE_SCALAR, TREE_LIST, TREE_MAPPING } tree_kind;

/* An alias is the very node that it names. A mapping's items are a key, its value, the next key and so on. */
typedef struct tree {
    tree_kind kind;
    uint32_t height;
    bool is_literal; /* a scalar after "|", whose lines are those of the file from the next one on */
    size_t line, count;
    uint64_t weight;  /* its nodes, with aliases expanded */
    const char *text; /* "" unless it is a scalar */
    const struct tree *const *items;
} tree;

const tree *read_tree(input *in, arena *storage);

/* As in `key:` with nothing after it. */
bool tree_is_null(const tree *value);
/* The value of a key in any letter case. NULL if it is absent or null, or `mapping` is NULL or no mapping. */
const tree *tree_find(const tree *mapping, const char *key);

#endif
