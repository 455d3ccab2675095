#include "random_scene.h"

#include "geometry/mesh.h"
#include "support.h"

static double between(uint64_t *seed, double low, double high) {
    return low + (high - low) * next_random(seed);
}

static int pick(uint64_t *seed, int count) {
    return (int)(next_random(seed) * count);
}

static bool chance(uint64_t *seed, double probability) {
    return next_random(seed) < probability;
}

static vec3 random_point(uint64_t *seed, double reach) {
    const double x = between(seed, -reach, reach);
    const double y = between(seed, -reach, reach);
    return (vec3){x, y, between(seed, -reach, reach)};
}

static rastra_color random_color(uint64_t *seed, double most) {
    const vec3 point = random_point(seed, most);
    return (rastra_color){(float)fabs(point.x), (float)fabs(point.y), (float)fabs(point.z)};
}

/* The first is opaque, the second has only solid and clear texels, and the last is a 3D one. */
static rastra_texture *random_texture(uint64_t *seed, int number) {
    enum { LONGEST = 70 };
    static uint32_t texels[LONGEST * LONGEST];
    const bool solid = number == RANDOM_TEXTURES - 1;
    rastra_texture_desc desc = {.pixels = (const uint8_t *)texels, .depth = solid ? 5 : 1};
    desc.width = 1 + pick(seed, solid ? 12 : LONGEST);
    desc.height = 1 + pick(seed, solid ? 12 : LONGEST);
    desc.srgb = chance(seed, 0.5);
    for (size_t i = 0; i < COUNT_OF(texels); i++) {
        texels[i] = (uint32_t)(next_random(seed) * UINT32_MAX);
        if (number == 0 || (number == 1 && i % 16 < 9))
            texels[i] |= 0xff000000;
        else if (number == 1)
            texels[i] &= 0x00ffffff;
    }
    return rastra_texture_create(&desc, NULL);
}

static rastra_map random_map(uint64_t *seed, const random_scene *scene, double probability) {
    if (!chance(seed, probability))
        return (rastra_map){0};
    rastra_map map = {.texture = scene->textures[pick(seed, RANDOM_TEXTURES)]};
    if (chance(seed, 0.4))
        return map;
    for (size_t axis = 0; axis < 3; axis++)
        map.wrap[axis] = (rastra_wrap)pick(seed, 3);
    map.minify = (rastra_filter)pick(seed, 3);
    map.magnify = (rastra_filter)pick(seed, 3);
    map.anisotropy = chance(seed, 0.3) ? 4 : 0;
    if (chance(seed, 0.5)) {
        map.scale[0] = (float)between(seed, -3, 3);
        map.rotate = (float)between(seed, 0, 90);
    }
    return map;
}

static void ripple_vertices(const rastra_vertex_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        batch->position[1][i] += 0.2f * batch->position[0][i] * batch->position[2][i];
        batch->varying[0][i] = batch->position[0][i];
    }
}

/* Its uniforms are a map. */
static void stripe_fragments(const rastra_fragment_batch *batch) {
    enum { MOST = 256 };
    float texels[4][MOST];
    assert_true(batch->count <= MOST);
    rastra_shader_sample(batch, batch->uniforms,
                         (const float *[]){batch->uv[0], batch->uv[1], batch->varying[0]},
                         (float *[]){texels[0], texels[1], texels[2], texels[3]});
    for (size_t i = 0; i < batch->count; i++) {
        const float stripe = 3 * batch->position[1][i] - floorf(3 * batch->position[1][i]);
        batch->color[0][i] *= texels[1][i];
        batch->color[2][i] += 0.3f * batch->normal[0][i];
        batch->color[3][i] *= stripe < 0.6f ? 1 : 0.5f;
        batch->discard[i] = stripe < 0.25f;
    }
}

static void add_shader(uint64_t *seed, random_scene *scene, size_t number) {
    rastra_shader *shader = &scene->shaders[number];
    *shader = (rastra_shader){.uniforms = &scene->materials[number].texture, .varyings = 1};
    shader->vertex = chance(seed, 0.6) ? ripple_vertices : NULL;
    shader->fragment = chance(seed, 0.8) ? stripe_fragments : NULL;
    shader->see_through = chance(seed, 0.6);
    scene->materials[number].shader = shader;
}

static void add_lobes(uint64_t *seed, random_scene *scene, size_t number) {
    rastra_lobes *lobes = &scene->lobes[number];
    *lobes = rastra_lobes_default();
    lobes->clearcoat = (float)pick(seed, 2);
    lobes->clearcoat_normal_map = random_map(seed, scene, 0.3);
    lobes->anisotropy = 0.5f * (float)pick(seed, 2);
    lobes->iridescence = (float)pick(seed, 2);
    lobes->thickness = 0.3f * (float)pick(seed, 2);
    /* Glass sees only the region's part of what a target keeps. */
    lobes->transmission = scene->frame.kept_planes ? 0 : 0.8f * (float)pick(seed, 2);
    scene->materials[number].lobes = lobes;
}

static void random_material(uint64_t *seed, random_scene *scene, size_t number) {
    static const float opacities[] = {1, 1, 1, 0.9f, 0.5f, 0.5f, 0.1f};
    rastra_material *material = &scene->materials[number];
    *material = rastra_material_default();
    material->model = chance(seed, 0.6) ? RASTRA_MODEL_CLASSIC : (rastra_material_model)pick(seed, 4);
    material->ambient = material->diffuse = random_color(seed, 1);
    material->specular = random_color(seed, pick(seed, 2));
    material->shininess = (float)between(seed, 0, 60);
    material->metallic = (float)next_random(seed);
    material->roughness = (float)next_random(seed);
    material->opacity = opacities[pick(seed, COUNT_OF(opacities))];
    if (chance(seed, 0.25))
        return;

    material->alpha_mode = (rastra_alpha_mode)pick(seed, 4);
    material->alpha_cutoff = 0.3f;
    material->vertex_color = chance(seed, 0.6) ? 0 : (rastra_vertex_color)pick(seed, 7);
    material->back = chance(seed, 0.2) ? &scene->materials[0] : NULL;
    material->texture = random_map(seed, scene, 0.6);
    material->texture_mode = chance(seed, 0.6) ? 0 : (rastra_texture_mode)pick(seed, 6);
    material->emission = random_color(seed, 0.2);
    rastra_map *const others[] = {&material->specular_map,
                                  &material->emission_map,
                                  &material->opacity_map,
                                  &material->bump_map,
                                  &material->normal_map,
                                  &material->occlusion_map,
                                  &material->metallic_roughness_map};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        *others[i] = random_map(seed, scene, 0.1);
    if (chance(seed, 0.2))
        add_shader(seed, scene, number);
    if (chance(seed, 0.4))
        add_lobes(seed, scene, number);
}

/* Loose primitives of one size. They cross, or lie in a few planes where they tie in depth, or are slivers.
 */
static rastra_mesh *random_soup(uint64_t *seed) {
    enum { MOST = 3 * 300 };
    static float positions[MOST][3], uvs[MOST][2], colors[MOST][4];
    const rastra_primitive kind = chance(seed, 0.6) ? RASTRA_TRIANGLES : (rastra_primitive)pick(seed, 3);
    const size_t corners = 3 - (size_t)kind;
    const double size = pow(100, next_random(seed)) / 25;
    const bool flat = chance(seed, 0.4), thin = chance(seed, 0.3), faded = chance(seed, 0.3);
    const size_t count = corners * (size_t)(1 + pick(seed, size > 1 && !thin && corners == 3 ? 20 : 300));

    vec3 center = {0, 0, 0}, last = center;
    for (size_t i = 0; i < count; i++) {
        if (i % corners == 0)
            center = random_point(seed, 1.5);
        last = thin && i % corners == 2 ? vec3_add(last, random_point(seed, 0.03))
                                        : vec3_add(center, random_point(seed, size));
        if (flat)
            last.z = floor(center.z);
        vec3_to_floats(last, positions[i]);
        vec3_to_floats(vec3_add(random_point(seed, 0.5), (vec3){0.5, 0.5, 0.5}), colors[i]);
        colors[i][3] = faded ? (float)next_random(seed) : 1;
        memcpy(uvs[i], positions[i], sizeof uvs[i]);
    }
    return rastra_mesh_create(&(rastra_mesh_desc){.primitive = kind,
                                                  .vertex_count = count,
                                                  .positions = positions[0],
                                                  .uvs = uvs[0],
                                                  .colors = chance(seed, 0.5) ? colors[0] : NULL},
                              NULL);
}

static rastra_mesh *random_shape(uint64_t *seed) {
    rastra_shape_desc desc = {.shape = (rastra_shape)pick(seed, RASTRA_SHAPE_TORUS + 1)};
    desc.slices = 3 + pick(seed, 30);
    desc.stacks = 3 + pick(seed, 12);
    return rastra_mesh_shape(&desc, NULL);
}

static rastra_matrix random_placement(uint64_t *seed) {
    if (chance(seed, 0.3))
        return rastra_matrix_identity();
    const double size = chance(seed, 0.15) ? 8 : between(seed, 0.3, 1.5), angle = between(seed, 0, 360);
    const matrix scale = rastra_matrix_scaling((vec3){chance(seed, 0.2) ? -size : size, size, size});
    const matrix turn = rastra_matrix_rotation(angle, random_point(seed, 1));
    const matrix shift = rastra_matrix_translation(random_point(seed, 1.5));
    const matrix turned = rastra_matrix_multiply(&turn, &scale);
    return rastra_matrix_multiply(&shift, &turned);
}

static void random_draw(uint64_t *seed, random_scene *scene, size_t number, bool has_stencils) {
    rastra_draw *draw = &scene->draws[number];
    if (number > 0 && chance(seed, 0.15)) { /* the same surface again, which ties everywhere */
        *draw = draw[-1];
    } else {
        draw->mesh = scene->meshes[number] = chance(seed, 0.5) ? random_soup(seed) : random_shape(seed);
        draw->matrix = random_placement(seed);
    }
    random_material(seed, scene, number);
    rastra_style *style = &draw->style;
    style->material = &scene->materials[chance(seed, 0.2) ? 0 : number];
    style->shading = chance(seed, 0.3) ? RASTRA_SHADING_UNLIT : (rastra_shading)pick(seed, 7);
    style->cull = chance(seed, 0.6) ? 0 : (rastra_cull)pick(seed, 4);
    style->polygon_mode = chance(seed, 0.6) ? 0 : (rastra_polygon_mode)pick(seed, 4);
    style->line_width = chance(seed, 0.5) ? 1 : (float)between(seed, 0.3, 9);
    style->point_size = (float)between(seed, 0.5, chance(seed, 0.2) ? 40 : 6);
    if (has_stencils && chance(seed, 0.7))
        style->stencil = &scene->stencils[pick(seed, RANDOM_STENCILS)];
}

static rastra_stencil random_stencil(uint64_t *seed) {
    rastra_stencil stencil = rastra_stencil_default();
    stencil.test = chance(seed, 0.4) ? RASTRA_ALWAYS : (rastra_comparison)pick(seed, 8);
    stencil.reference = (uint8_t)pick(seed, 3);
    stencil.invisible = chance(seed, 0.2);
    stencil.on_pass = (rastra_stencil_op)pick(seed, 8);
    if (chance(seed, 0.5)) {
        stencil.on_fail = (rastra_stencil_op)pick(seed, 8);
        stencil.on_depth_fail = (rastra_stencil_op)pick(seed, 8);
        stencil.test_mask = (uint8_t)pick(seed, 256);
        stencil.write_mask = (uint8_t)pick(seed, 256);
    }
    return stencil;
}

static rastra_light random_light(uint64_t *seed) {
    rastra_light light = rastra_light_default((rastra_light_type)pick(seed, 3));
    light.space = (rastra_space)chance(seed, 0.2);
    light.position = random_point(seed, 3);
    light.direction = vec3_sub(random_point(seed, 1), light.position);
    light.diffuse = random_color(seed, 0.9);
    light.ambient = random_color(seed, chance(seed, 0.2) ? 0.2 : 0);
    light.range = chance(seed, 0.5) ? between(seed, 0.5, 5) : 0;
    light.penumbra = 10 * pick(seed, 2);
    light.exponent = 3 * pick(seed, 2);
    light.marker = chance(seed, 0.05);
    return light;
}

static rastra_settings random_settings(uint64_t *seed) {
    static const int samples[] = {1, 1, 4, 4, 8};
    rastra_settings settings = rastra_settings_default();
    const bool large = chance(seed, 0.1); /* enough for a primitive to cross several whole tiles */
    settings.width = 20 + pick(seed, large ? 600 : 150);
    settings.height = 20 + pick(seed, large ? 400 : 100);
    settings.samples = samples[pick(seed, large ? 3 : 5)];
    settings.background = random_color(seed, 1);
    settings.specular = (rastra_specular)chance(seed, 0.2);
    settings.shadow_size = 64;
    const struct {
        bool *flag;
        double probability;
    } flags[] = {{&settings.transparent_background, 0.3},
                 {&settings.two_sided, 0.5},
                 {&settings.linear, 0.2},
                 {&settings.studio_environment, 0.3},
                 {&settings.environment_background, 0.1},
                 {&settings.shadows, 0.2},
                 {&settings.ground, 0.06},
                 {&settings.occlusion, 0.06},
                 {&settings.edges, 0.1},
                 {&settings.grid, 0.1},
                 {&settings.outlines, 0.1}};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        *flags[i].flag = chance(seed, flags[i].probability);
    settings.eye_dome = chance(seed, 0.06) ? 1 : 0;
    settings.exposure = chance(seed, 0.1) ? 1.5f : 1;
    if (chance(seed, 0.1))
        settings.fog = (rastra_fog){.mode = (rastra_fog_mode)(1 + pick(seed, 3)),
                                    .color = {0.5f, 0.6f, 0.7f},
                                    .density = 0.2f,
                                    .end = 8};
    return settings;
}

static rastra_camera random_camera(uint64_t *seed) {
    rastra_camera camera = {.position = {0, 0, 5}, .near_plane = 0.5, .far_plane = 12};
    if (chance(seed, 0.7)) /* else it faces the flat soups */
        camera.position = random_point(seed, chance(seed, 0.3) ? 1.5 : 5);
    camera.fov = between(seed, 25, 100);
    if (chance(seed, 0.25)) {
        camera.projection = RASTRA_ORTHOGRAPHIC;
        camera.right = camera.top = 2;
        camera.left = camera.bottom = -2;
    }
    return camera;
}

static bool is_only_on_triangles(const random_scene *scene, const rastra_material *material) {
    for (const rastra_draw *draw = scene->draws; draw < scene->draws + scene->frame.draw_count; draw++)
        if (draw->style.material == material && !draw->mesh->counts[RASTRA_TRIANGLES])
            return false;
    return true;
}

void random_scene_make(random_scene *scene, uint64_t seed) {
    seed = seed * 0x9e3779b97f4a7c15 + 1;
    *scene = (random_scene){.settings = random_settings(&seed)};
    rastra_frame *frame = &scene->frame;
    *frame = (rastra_frame){.settings = &scene->settings, .lights = scene->lights, .draws = scene->draws};
    frame->camera = random_camera(&seed);
    if (chance(&seed, 0.15))
        frame->kept_planes =
            (unsigned)pick(&seed, 128) & (RASTRA_PLANE_COLOR | RASTRA_PLANE_DEPTH | RASTRA_PLANE_STENCIL);

    for (int i = 0; i < RANDOM_TEXTURES; i++)
        scene->textures[i] = random_texture(&seed, i);
    for (size_t i = 0; i < RANDOM_STENCILS; i++)
        scene->stencils[i] = random_stencil(&seed);
    frame->light_count = (size_t)pick(&seed, RANDOM_LIGHTS + 1);
    for (size_t i = 0; i < frame->light_count; i++)
        scene->lights[i] = random_light(&seed);

    const bool has_stencils = chance(&seed, 0.2);
    frame->draw_count = 1 + (size_t)pick(&seed, RANDOM_DRAWS);
    for (size_t i = 0; i < frame->draw_count; i++)
        random_draw(&seed, scene, i, has_stencils);

    const double share_of_programs = chance(&seed, 0.3) ? 0.6 : 0;
    for (size_t i = 0; i < frame->draw_count; i++) {
        if (!chance(&seed, share_of_programs))
            continue;
        scene->materials[i].program = scene->programs[i] = random_program(
            &seed, is_only_on_triangles(scene, &scene->materials[i]), &scene->materials[i].texture);
    }
}

void random_scene_free(random_scene *scene) {
    for (size_t i = 0; i < RANDOM_DRAWS; i++) {
        rastra_mesh_free(scene->meshes[i]);
        rastra_program_free(scene->programs[i]);
    }
    for (size_t i = 0; i < RANDOM_TEXTURES; i++)
        rastra_texture_free(scene->textures[i]);
}
