/* The hierarchy of nodes, and which of them the scene shows: section 3.5. */
#include "formats/gltf/reader.h"
#include "formats/model/support.h"

static bool find_parents(gltf_reader *reader) {
    document *doc = reader->doc;
    const size_t count = json_array_size(reader->all.nodes);
    for (size_t i = 0; i < count; i++)
        reader->nodes[i].parent = reader->nodes[i].number = NONE;
    for (uint32_t i = 0; i < count; i++) {
        const json_t *children = get_array(doc, item_of(reader->all.nodes, i), "children");
        for (size_t k = 0; k < json_array_size(children); k++) {
            const size_t child = index_at(doc, children, k, reader->all.nodes);
            if (doc->failed)
                return false;
            if (reader->nodes[child].parent != NONE && reader->nodes[child].parent != i)
                return fail_value(
                    doc, item_of(children, k), NULL,
                    "node %zu is a child of node %u already; the nodes must form trees, without a cycle",
                    child, reader->nodes[child].parent);
            reader->nodes[child].parent = i;
        }
    }
    return !doc->failed;
}

static bool add_node(gltf_reader *reader, const json_t *json, uint32_t parent) {
    document *doc = reader->doc;
    double t[3] = {0, 0, 0}, r[4] = {0, 0, 0, 1}, s[3] = {1, 1, 1}, columns[16];
    const bool has_matrix = get_numbers(doc, json, "matrix", 16, columns);
    get_numbers(doc, json, "translation", 3, t);
    get_numbers(doc, json, "rotation", 4, r);
    get_numbers(doc, json, "scale", 3, s);
    const trs parts = {{t[0], t[1], t[2]}, {r[0], r[1], r[2], r[3]}, {s[0], s[1], s[2]}};
    matrix to_parent = matrix_from_trs(&parts);
    for (size_t i = 0; has_matrix && i < 12; i++)
        to_parent.m[i / 4][i % 4] = columns[i % 4 * 4 + i / 4];
    rig_node *added = rig_add_node(reader->model, parent, &to_parent);
    if (added && !has_matrix)
        added->rest = parts;
    return had_memory(doc, added);
}

static bool add_tree(gltf_reader *reader, size_t number, size_t depth) {
    document *doc = reader->doc;
    gltf_node *own = &reader->nodes[number];
    if (own->number != NONE)
        return true;
    if (depth > reader->load->options.limits.nesting)
        return went_well(
            doc, FAIL_LIMIT(reader->load, doc->in->name, 0, "the nodes are nested too deep", nesting));
    const json_t *json = item_of(reader->all.nodes, number), *children = json_object_get(json, "children");
    const gltf_node *parent = own->parent == NONE ? NULL : &reader->nodes[own->parent];
    own->number = (uint32_t)reader->model->nodes.count;
    const bool is_visible = get_flag(doc, get_extension(doc, json, "KHR_node_visibility"), "visible", true);
    own->shown = (own->shown || (parent && parent->shown)) && (is_visible || own->has_moving_visibility);
    bool ok = add_node(reader, json, parent ? parent->number : NONE) &&
              had_memory(doc, ARRAY_PUSH(&reader->node_order, (uint32_t)number));
    if (ok)
        reader->model->nodes.items[own->number].rests_hidden = !is_visible && own->has_moving_visibility;
    for (size_t i = 0; ok && i < json_array_size(children); i++)
        ok = add_tree(reader, index_at(doc, children, i, reader->all.nodes), depth + 1);
    return ok;
}

/* With no default scene the first shows, and with no scene at all, every node. Nodes outside the scene are
 * kept, since they may be joints or cameras. */
bool read_nodes(gltf_reader *reader) {
    document *doc = reader->doc;
    const size_t usual =
        reader->all.scenes ? get_index(doc, doc->root, "scene", reader->all.scenes) : NOT_FOUND;
    model_traits *traits = &reader->mesh->traits;
    traits->scene = usual == NOT_FOUND ? 0 : (uint32_t)usual;
    if (!went_well(doc, choose_scene(doc->in, "scene", traits->scene_names.items, traits->scene_names.count,
                                     &traits->scene)))
        return false;

    const json_t *scene = item_of(reader->all.scenes, traits->scene);
    const json_t *roots = get_array(doc, scene, "nodes");
    bool ok = find_parents(reader);
    for (size_t i = 0; ok && i < json_array_size(roots); i++) {
        const size_t root = index_at(doc, roots, i, reader->all.nodes);
        ok = !doc->failed;
        if (ok && reader->nodes[root].number == NONE)
            reader->nodes[root].shown = true;
        if (ok && reader->nodes[root].parent == NONE)
            ok = add_tree(reader, root, 1);
    }
    for (size_t i = 0; ok && i < json_array_size(reader->all.nodes); i++) {
        if (reader->nodes[i].parent != NONE || reader->nodes[i].number != NONE)
            continue;
        reader->nodes[i].shown = !scene;
        ok = add_tree(reader, i, 1);
    }
    for (size_t i = 0; ok && i < json_array_size(reader->all.nodes); i++)
        if (reader->nodes[i].number == NONE)
            return fail_value(doc, item_of(reader->all.nodes, i), NULL,
                              "the nodes above this one form a cycle");
    return ok;
}
