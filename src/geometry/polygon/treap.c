#include "geometry/polygon/treap.h"

/* Each step can be undone, so no two nodes tie. */
static uint32_t priority(uint32_t node) {
    node *= 0x9e3779b9;
    node = (node ^ node >> 15) * 0x85ebca6b;
    return node ^ node >> 13;
}

static uint32_t *link_to(treap *tree, uint32_t node) {
    treap_node *parent = &tree->nodes[tree->nodes[node].parent];
    return tree->nodes[node].parent ? &parent->child[parent->child[1] == node] : &tree->root;
}

/* Lifts a node above its parent, and keeps the order. */
static void rotate_up(treap *tree, uint32_t node) {
    treap_node *nodes = tree->nodes;
    const uint32_t parent = nodes[node].parent;
    const bool on_right = nodes[parent].child[1] == node;
    const uint32_t between = nodes[node].child[!on_right];
    *link_to(tree, parent) = node;
    nodes[node].parent = nodes[parent].parent;
    nodes[node].child[!on_right] = parent;
    nodes[parent].parent = node;
    nodes[parent].child[on_right] = between;
    if (between)
        nodes[between].parent = parent;
}

void treap_insert(treap *tree, uint32_t node, uint32_t parent, bool on_right) {
    tree->nodes[node] = (treap_node){.parent = parent};
    *(parent ? &tree->nodes[parent].child[on_right] : &tree->root) = node;
    while (tree->nodes[node].parent && priority(node) > priority(tree->nodes[node].parent))
        rotate_up(tree, node);
}

void treap_remove(treap *tree, uint32_t node) {
    for (const uint32_t *child = tree->nodes[node].child; child[0] || child[1];) {
        const bool right_outranks = !child[0] || (child[1] && priority(child[1]) > priority(child[0]));
        rotate_up(tree, child[right_outranks]);
    }
    *link_to(tree, node) = 0;
}
