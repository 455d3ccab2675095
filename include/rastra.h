/* Rastra: a 3D renderer that needs no GPU and no display.
 *
 *     rastra_error error;
 *     rastra_renderer *renderer = rastra_renderer_create(NULL, &error);
 *     rastra_scene *scene = rastra_scene_load("cow.obj", NULL, &error);
 *     rastra_image *image = rastra_render(renderer, scene, NULL, &error);
 *     rastra_image_save(image, "cow.obj.png", &error);
 *
 * Rules that hold throughout:
 *
 * - A function that can fail returns NULL or false and fills `error`, which may be NULL. The library never
 *   prints, exits or aborts.
 * - A pointer to options may be NULL, and a zero field of options means its default. Materials, lights,
 *   settings and objects have defaults that are not zero: start from the function that makes one.
 * - Structs end in `reserved` space, which later releases turn into fields. Leave it zero.
 * - What you create, you free; the free functions take NULL. Meshes, textures, materials and shaders are
 *   borrowed by whatever points to them, and must outlive it.
 * - A renderer serves one thread at a time. Everything else may be shared while no thread changes it.
 * - The host's rounding mode and floating-point traps change nothing. After a fork, the child may use and
 *   free whatever no other thread was using.
 * - Space is right-handed, angles are in degrees, and pixels count from the top left.
 */
#ifndef RASTRA_H
#define RASTRA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Each part builds on those before it. */
/* clang-format off */
#include "rastra/core.h"
#include "rastra/image.h"
#include "rastra/texture.h"
#include "rastra/shader.h"
#include "rastra/program.h"
#include "rastra/material.h"
#include "rastra/mesh.h"
#include "rastra/camera.h"
#include "rastra/light.h"
#include "rastra/figure.h"
#include "rastra/frame.h"
#include "rastra/scene.h"
#include "rastra/pixels.h"
/* clang-format on */

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
