/* The keys that choose among what the scene's models bring along. */
#include "scene/models.h"
#include "formats/io/words.h"
#include "formats/scene/reader.h"

static bool read_choice(scene_reader *reader, const tree *from, const char *key, rastra_listing kind) {
    if (!from)
        return true;
    if (from->kind != TREE_SCALAR)
        return FAIL_NODE(reader, from, "'%s' needs a number or a name", key);
    return rastra_scene_choose(reader->scene, kind, from->text, reader->load->error) ||
           blame_node(reader, from);
}

static bool read_model_camera(scene_reader *reader, const tree *camera) {
    const tree *file = tree_find(camera, "file");
    if (file && camera->count > 2)
        return FAIL_NODE(reader, camera, "a camera from the model's 'file' takes no other key");
    return read_choice(reader, file, "file", RASTRA_CAMERAS);
}

bool takes_model_lights(const tree *lights) {
    return lights && lights->kind == TREE_SCALAR && is_word(lights->text, "file");
}

bool read_model_choices(scene_reader *reader, const tree *root) {
    const tree *lights = tree_find(root, "lights");
    if (!read_choice(reader, tree_find(root, "animation"), "animation", RASTRA_CLIPS) ||
        !read_choice(reader, tree_find(root, "variant"), "variant", RASTRA_VARIANTS))
        return false;
    reader->scene->has_time |= tree_find(root, "time") != NULL;
    models_follow_time(reader->scene, reader->scene->has_time);
    return read_model_camera(reader, tree_find(root, "camera")) &&
           (!takes_model_lights(lights) ||
            rastra_scene_use_model_lights(reader->scene, reader->load->error) || blame_node(reader, lights));
}
