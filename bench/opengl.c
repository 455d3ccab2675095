/* llvmpipe at its best: vertex buffers, culling, and a shader written for each workload with its lights as
 * constants. Nothing is read back inside a frame. */
#include "workloads.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const assets *drawn;
static GLuint buffers[SHAPES][2], target, resolved;
static GLenum faces;

static void upload(const rastra_mesh_desc *shape, GLuint pair[2]) {
    glGenBuffers(2, pair);
    glBindBuffer(GL_ARRAY_BUFFER, pair[0]);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(8 * sizeof(float) * shape->vertex_count), shape->positions,
                 GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, pair[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(sizeof(uint32_t) * shape->index_count), shape->indices,
                 GL_STATIC_DRAW);
}

/* OpenGL's rows run from the bottom up. */
static void upload_texture(const uint8_t *texels) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, TEXTURE_SIZE, TEXTURE_SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    for (int row = 0; row < TEXTURE_SIZE; row++)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, TEXTURE_SIZE - 1 - row, TEXTURE_SIZE, 1, GL_RGBA,
                        GL_UNSIGNED_BYTE, texels + 4 * (size_t)row * TEXTURE_SIZE);
    glGenerateMipmap(GL_TEXTURE_2D);
}

const char *opengl_start(const assets *shared, int threads) {
    static uint32_t unused_window[16];
    char count[16];
    snprintf(count, sizeof count, "%d", threads);
    setenv("LP_NUM_THREADS", count, 1);
    setenv("GALLIUM_DRIVER", "llvmpipe", 1);
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, NULL);
    if (!context || !OSMesaMakeCurrent(context, unused_window, GL_UNSIGNED_BYTE, 4, 4))
        return NULL;
    drawn = shared;
    for (shape_name shape = 0; shape < SHAPES; shape++)
        upload(&shared->shapes[shape], buffers[shape]);
    upload_texture(shared->texels);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    glClearColor(BACKGROUND, BACKGROUND, BACKGROUND, 1);
    return (const char *)glGetString(GL_RENDERER);
}

static GLuint make_framebuffer(const workload *work, int samples) {
    GLuint framebuffer, storage[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, storage);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, storage[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0,
                                         i ? GL_DEPTH_COMPONENT24 : GL_RGBA8, work->width, work->height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, storage[i]);
    }
    return framebuffer;
}

/* In world space, where the lights are constants. */
static void write_light(FILE *to, const rastra_light *light) {
    const rastra_vec3 p = light->position;
    fprintf(to, "l = vec3(%f, %f, %f); f = 1.0;\n", p.x, p.y, p.z);
    if (light->type == RASTRA_LIGHT_DIRECTIONAL)
        fputs("l = normalize(l);\n", to);
    else
        fprintf(to, "l -= p; f = 1.0 / (1.0 + %f * dot(l, l)); l = normalize(l);\n", light->attenuation[2]);
    if (light->type == RASTRA_LIGHT_SPOT)
        fprintf(to, "c = dot(l, normalize(vec3(%f, %f, %f))); f *= c < %f ? 0.0 : pow(c, %f);\n", p.x, p.y,
                p.z, cos(light->cutoff * M_PI / 180), light->exponent);
    fprintf(to,
            "c = dot(n, l); k = f * vec3(%f, %f, %f); base += k * max(c, 0.0);\nshine += k * (c > 0.0 ? "
            "pow(max(dot(n, normalize(l + v)), 0.0), %f) : 0.0);\n",
            light->diffuse.r, light->diffuse.g, light->diffuse.b, SHININESS);
}

static const char *color_expression(const workload *work) {
    if (work->unlit)
        return "color * t.rgb";
    return work->gouraud ? "shade" : "lit(place, normalize(normal), t.rgb)";
}

static void write_shader(FILE *to, const workload *work, bool vertex) {
    fprintf(to,
            "#version 120\nuniform mat4 model, to_clip; uniform vec3 eye, color; uniform sampler2D "
            "map;\nvarying vec3 %s;%s\n"
            "vec3 lit(vec3 p, vec3 n, vec3 texel) { vec3 v = normalize(eye - p), l, k, base = vec3(%f), "
            "shine = vec3(0.0); float f, c;\n",
            work->gouraud ? "shade" : "place, normal", work->textured ? " varying vec2 uv;" : "", AMBIENT);
    for (size_t i = 0; i < work->light_count; i++)
        write_light(to, &work->lights[i]);
    fprintf(to, "return min(base * color, 1.0) * texel + min(shine * %f, 1.0); }\nvoid main() {\n", SPECULAR);
    if (vertex)
        fprintf(to,
                "gl_Position = to_clip * gl_Vertex; vec3 p = (model * gl_Vertex).xyz, n = mat3(model) * "
                "gl_Normal; %s %s }",
                work->gouraud ? "shade = lit(p, n, vec3(1.0));" : "place = p; normal = n;",
                work->textured ? "uv = gl_MultiTexCoord0.xy;" : "");
    else
        fprintf(to, "%s %s gl_FragColor = vec4(%s, %f%s); }",
                work->textured ? "vec4 t = texture2D(map, uv);" : "vec4 t = vec4(1.0);",
                work->cut_out ? "if (t.a < 0.5) discard;" : "", color_expression(work), work->opacity,
                work->opacity < 1 ? " * t.a" : "");
}

static void attach_shader(GLuint program, GLenum kind, const char *text) {
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &text, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

void opengl_prepare(const workload *work) {
    static const GLenum kinds[RASTRA_STAGES] = {GL_VERTEX_SHADER, GL_TESS_CONTROL_SHADER,
                                                GL_TESS_EVALUATION_SHADER, GL_GEOMETRY_SHADER,
                                                GL_FRAGMENT_SHADER};
    const GLuint program = glCreateProgram();
    for (rastra_stage stage = 0; work->program && stage < RASTRA_STAGES; stage++)
        if (work->program[stage])
            attach_shader(program, kinds[stage], work->program[stage]);
    for (int vertex = 0; !work->program && vertex < 2; vertex++) {
        char *text = NULL;
        size_t size;
        FILE *source = must_have(open_memstream(&text, &size));
        write_shader(source, work, vertex);
        fclose(source);
        attach_shader(program, vertex ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER, text);
        free(text);
    }

    faces = work->program && work->program[RASTRA_STAGE_TESS_EVALUATION] ? GL_PATCHES : GL_TRIANGLES;
    glLinkProgram(program);
    char log[1000] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    fputs(log, stderr);
    glUseProgram(program);
    (work->textured ? glEnableClientState : glDisableClientState)(GL_TEXTURE_COORD_ARRAY);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                    work->nearest ? GL_NEAREST : GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, work->nearest ? GL_NEAREST : GL_LINEAR);
    glPolygonMode(GL_FRONT_AND_BACK, work->wireframe ? GL_LINE : GL_FILL);
    (work->unsorted ? glDisable : glEnable)(GL_DEPTH_TEST);
    (shows_both_sides(work) ? glDisable : glEnable)(GL_CULL_FACE);
    (work->opacity < 1 ? glEnable : glDisable)(GL_BLEND);
    glViewport(0, 0, work->width, work->height);
    resolved = make_framebuffer(work, 1);
    target = work->samples > 1 ? make_framebuffer(work, work->samples) : resolved;
}

static GLint uniform(const char *name) {
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    return glGetUniformLocation((GLuint)program, name);
}

static void set_matrix(const char *name, const rastra_matrix *matrix) {
    GLfloat values[16];
    for (int i = 0; i < 16; i++)
        values[i] = (GLfloat)matrix->m[i / 4][i % 4];
    glUniformMatrix4fv(uniform(name), 1, GL_TRUE, values);
}

static void draw_object(const placed_shape *object, const rastra_matrix *world_to_clip) {
    const rastra_mesh_desc *shape = &drawn->shapes[object->shape];
    const rastra_matrix to_clip = rastra_matrix_multiply(world_to_clip, &object->matrix);
    set_matrix("model", &object->matrix);
    set_matrix("to_clip", &to_clip);
    glUniform3f(uniform("color"), object->color.r, object->color.g, object->color.b);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[object->shape][0]);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[object->shape][1]);
    glVertexPointer(3, GL_FLOAT, 0, NULL);
    glNormalPointer(GL_FLOAT, 0, (const void *)(3 * sizeof(float) * shape->vertex_count));
    glTexCoordPointer(2, GL_FLOAT, 0, (const void *)(6 * sizeof(float) * shape->vertex_count));
    glDrawElements(shape->primitive == RASTRA_LINES ? GL_LINES : faces, (GLsizei)shape->index_count,
                   GL_UNSIGNED_INT, NULL);
}

void opengl_draw(const workload *work, const rastra_camera *camera) {
    const rastra_matrix view = rastra_camera_view(camera),
                        projection = rastra_camera_projection(camera, work->width, work->height),
                        world_to_clip = rastra_matrix_multiply(&projection, &view);
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glUniform3f(uniform("eye"), (GLfloat)camera->position.x, (GLfloat)camera->position.y,
                (GLfloat)camera->position.z);
    for (size_t i = 0; i < work->object_count; i++)
        draw_object(&work->objects[i], &world_to_clip);
    if (target != resolved) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
        glBlitFramebuffer(0, 0, work->width, work->height, 0, 0, work->width, work->height,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
    glFinish();
}

void opengl_read(rastra_image *into) {
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    for (int row = 0; row < into->height; row++)
        glReadPixels(0, into->height - 1 - row, into->width, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                     into->pixels + (size_t)row * into->stride);
}
