/* Gaussian splats against llvmpipe, which draws them as web viewers do: a blended quad for each, from far to
 * near. */
#include "timing.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const quad_program[RASTRA_STAGES] = {
    [RASTRA_STAGE_VERTEX] =
        "#version 330\n"
        "uniform float focal; out vec2 sigmas; flat out vec3 tint;\n"
        "layout(location = 5) in vec3 center; layout(location = 6) in vec3 scale;\n"
        "layout(location = 7) in vec3 color;\n"
        "void main() {\n"
        "  float w = 4 - center.z;\n"
        "  sigmas = 3.1 * vec2(gl_VertexID % 2 * 2 - 1, gl_VertexID / 2 * 2 - 1); tint = color;\n"
        "  vec2 size = focal * scale.xy / w, pixel = focal * center.xy / w + sigmas * sqrt(size * size + "
        "0.3);\n"
        "  gl_Position = vec4(pixel / vec2(960, 540), 0, 1); }",
    [RASTRA_STAGE_FRAGMENT] = "#version 330\n"
                              "in vec2 sigmas; flat in vec3 tint; out vec4 result;\n"
                              "void main() { result = vec4(tint, 0.5 * exp(-0.5 * dot(sigmas, sigmas))); }"};
static const rastra_camera camera = {.position = {0, 0, 4}, .fov = 36};

/* Flakes on a rough ball, from far to near. They get smaller as they get more, as those of a capture do. */
static rastra_splats_desc make_ball(size_t count, float *numbers) {
    float *centers = numbers, *scales = centers + 3 * count, *colors = scales + 3 * count,
          *opacities = colors + 3 * count;
    for (size_t i = 0; i < count; i++) {
        const double n = (double)i, z = 2 * (n + 0.5) / (double)count - 1, around = 2.39996323 * n;
        const double radius = sqrt(1 - z * z) * (1 + 0.1 * sin(7 * around)), size = 5 / sqrt((double)count);
        const double values[3][3] = {{radius * cos(around), radius * sin(around), z},
                                     {size * (1 + 0.7 * sin(n)), size * (1 + 0.7 * cos(3 * n)), 0},
                                     {0.5 + 0.5 * sin(9 * z), 0.5 + 0.5 * cos(around), 0.5}};
        for (size_t k = 0; k < 9; k++)
            numbers[k / 3 * 3 * count + 3 * i + k % 3] = (float)values[k / 3][k % 3];
        opacities[i] = 0.5f;
    }
    return (rastra_splats_desc){
        .count = count, .centers = centers, .scales = scales, .colors = colors, .opacities = opacities};
}

static void upload_quads(const rastra_splats_desc *ball) {
    opengl_prepare(&(workload){.program = quad_program,
                               .width = WIDTH,
                               .height = HEIGHT,
                               .samples = 1,
                               .opacity = 0.5f,
                               .unsorted = true});
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    glUniform1f(glGetUniformLocation((GLuint)program, "focal"),
                (float)(HEIGHT / 2.0 / tan(camera.fov / 360 * acos(-1))));
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    const float *const arrays[] = {ball->centers, ball->scales, ball->colors};
    for (GLuint i = 0; i < 3; i++) {
        GLuint buffer;
        glGenBuffers(1, &buffer);
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(3 * sizeof(float) * ball->count), arrays[i],
                     GL_STATIC_DRAW);
        glVertexAttribPointer(5 + i, 3, GL_FLOAT, GL_FALSE, 0, NULL);
        glVertexAttribDivisor(5 + i, 1);
        glEnableVertexAttribArray(5 + i);
    }
}

static double time_quads(size_t count) {
    const double start = now_ms();
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)count);
    glFinish();
    return now_ms() - start;
}

static void print_row(const stage *shared, size_t count, bool with_peer) {
    float *numbers = must_have(calloc(10 * count, sizeof *numbers));
    const rastra_splats_desc ball = make_ball(count, numbers);
    rastra_mesh *mesh = must_have(rastra_mesh_create_splats(&ball, NULL));
    rastra_scene *scene = must_have(rastra_scene_create(NULL));
    *rastra_scene_camera(scene) = camera;
    rastra_scene_settings(scene)->background = (rastra_color){BACKGROUND, BACKGROUND, BACKGROUND};
    ((rastra_object *)must_have(rastra_scene_add_object(scene, NULL)))->mesh = mesh;
    if (with_peer)
        upload_quads(&ball);

    double ours[FRAMES], theirs[FRAMES];
    for (int i = 0; i < FRAMES; i++) {
        theirs[i] = with_peer ? time_quads(count) : 0;
        ours[i] = time_frame(shared->renderer, scene, 0, shared->image).total_ms;
    }
    printf("| %zu | %.0f |", count, median_of(ours));
    if (with_peer) {
        rastra_image *peer = must_have(rastra_image_create(WIDTH, HEIGHT, 0, NULL));
        rastra_difference difference = {0};
        opengl_read(peer);
        rastra_image_compare(peer, shared->image, 12, &difference, NULL, NULL);
        printf(" %.0f | %.1f | %.3f%% |\n", median_of(theirs), median_of(theirs) / median_of(ours),
               100.0 * (double)difference.differing / WIDTH / HEIGHT);
        rastra_image_free(peer);
    } else {
        puts(" | | |");
    }
    rastra_scene_free(scene);
    rastra_mesh_free(mesh);
    free(numbers);
}

void print_splats(const stage *shared) {
    puts("\n| splats | Rastra ms | llvmpipe ms | ratio | pixels that differ |\n| --: | --: | --: | --: | --: "
         "|");
    print_row(shared, 100000, true);
    print_row(shared, 1000000, true);
    print_row(shared, 10000000, false);
}
