/* Values that change with time: keyframes, steady rates and sine waves. */
#include "base/error.h"
#include "base/exact_math.h"
#include "scene/scene.h"

static const void *field_of(const rastra_animation *moving) {
    if (moving->number)
        return moving->number;
    if (moving->fraction)
        return moving->fraction;
    return moving->vector ? (const void *)moving->vector : moving->color;
}

static bool check_animation(const rastra_animation *moving, rastra_error *error) {
    if (!field_of(moving))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "an animation needs a field to move");
    if (moving->motion == RASTRA_MOTION_SINE && !(moving->period > 0))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "a sine wave needs a period above 0");
    if (moving->motion != RASTRA_MOTION_KEYS)
        return true;
    if (!moving->keys || !moving->key_count)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "an animation needs at least one keyframe");
    for (size_t i = 1; i < moving->key_count; i++)
        if (!(moving->keys[i].time >= moving->keys[i - 1].time))
            return FAIL(error, RASTRA_ERROR_ARGUMENT, "keyframes must be in order of time");
    return true;
}

static vec3 triple(const double value[3]) {
    return (vec3){value[0], value[1], value[2]};
}

static vec3 between_keys(const rastra_animation *moving, double time) {
    const rastra_keyframe *key = moving->keys, *last = key + moving->key_count - 1;
    const double length = last->time - key->time;
    if (moving->loop && length > 0)
        time -= length * floor((time - key->time) / length);
    while (key < last && key[1].time <= time)
        key++;
    if (key == last || time <= key->time)
        return triple(key->value);
    const double t = (time - key->time) / (key[1].time - key->time);
    return vec3_madd(triple(key->value), vec3_sub(triple(key[1].value), triple(key->value)),
                     moving->smooth ? t * t * (3 - 2 * t) : t);
}

static vec3 value_at(const rastra_animation *moving, double time) {
    switch (moving->motion) {
    case RASTRA_MOTION_SPIN: return vec3_madd(triple(moving->value), triple(moving->rate), time);
    case RASTRA_MOTION_SINE:
        return vec3_madd(triple(moving->value), triple(moving->amplitude),
                         exact_sin(360 * time / moving->period + moving->phase));
    default: return between_keys(moving, time);
    }
}

static void move_to(const rastra_animation *moving, double time) {
    const vec3 value = value_at(moving, time);
    if (moving->number)
        *moving->number = value.x;
    if (moving->fraction)
        *moving->fraction = (float)value.x;
    if (moving->vector)
        *moving->vector = value;
    if (moving->color)
        *moving->color = (rastra_color){(float)value.x, (float)value.y, (float)value.z};
}

bool rastra_scene_animate(rastra_scene *scene, const rastra_animation *animation, rastra_error *error) {
    if (!check_animation(animation, error))
        return false;
    rastra_animation kept = *animation;
    if (kept.motion == RASTRA_MOTION_KEYS) {
        rastra_keyframe *keys = arena_allocate(&scene->storage, kept.key_count * sizeof *keys);
        if (!keys)
            return FAIL_MEMORY(error);
        kept.keys = memcpy(keys, kept.keys, kept.key_count * sizeof *keys);
    }
    if (!ARRAY_PUSH(&scene->animations, kept))
        return FAIL_MEMORY(error);
    move_to(&kept, scene->time);
    return true;
}

void scene_follow_time(rastra_scene *scene) {
    for (size_t i = 0; i < scene->animations.count; i++)
        move_to(&scene->animations.items[i], scene->time);
}

void scene_stop_animating(rastra_scene *scene, const void *start, size_t size) {
    size_t kept = 0;
    for (size_t i = 0; i < scene->animations.count; i++)
        if ((uintptr_t)field_of(&scene->animations.items[i]) - (uintptr_t)start >= size)
            scene->animations.items[kept++] = scene->animations.items[i];
    scene->animations.count = kept;
}
