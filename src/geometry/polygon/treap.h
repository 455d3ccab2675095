/* A binary tree of numbered things that stays balanced: a treap (Seidel and Aragon, 1996). Each node has a
 * scrambled priority, and parents outrank their children, so the tree has the shape of a random one. The
 * caller does the searching, since only it knows the order. */
#ifndef GEOMETRY_POLYGON_TREAP_H
#define GEOMETRY_POLYGON_TREAP_H

#include <stdbool.h>
#include <stdint.h>

/* Node 0 is none. */
typedef struct treap_node {
    uint32_t parent, child[2];
} treap_node;

typedef struct treap {
    treap_node *nodes;
    uint32_t root;
} treap;

/* At the empty place where a search ended. */
void treap_insert(treap *tree, uint32_t node, uint32_t parent, bool on_right);
void treap_remove(treap *tree, uint32_t node);

#endif
