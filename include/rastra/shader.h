/* Programmable shaders. Include <rastra.h>, not this file.
 *
 * A shader is called on a batch, with an array for each component, so that a plain loop over `count`
 * vectorises. It is called from several threads, and may be called again for the same vertex or fragment, and
 * must give the same answer each time. */

enum { RASTRA_MAX_VARYINGS = 8 };

/* The arrays hold the mesh's values, in its own space. Change them in place. */
typedef struct rastra_vertex_batch {
    size_t count;
    const void *uniforms;
    double time;
    const rastra_matrix *model; /* from the mesh's space to the world */
    float *position[3], *normal[3], *uv[2], *color[4];
    float *varying[RASTRA_MAX_VARYINGS]; /* yours to fill; they start at 0 */
} rastra_vertex_batch;

typedef struct rastra_fragment_batch {
    size_t count;
    const void *uniforms;
    double time;
    const float *window[2];   /* in pixels of the whole image */
    const float *position[3]; /* in the world */
    const float *normal[3];   /* in the world, of unit length */
    const float *uv[2];
    const float *varying[RASTRA_MAX_VARYINGS];
    float *color[4];  /* holds what the material alone gives; change it in place */
    int32_t *discard; /* set an entry to drop that fragment; needs rastra_shader.see_through */
} rastra_fragment_batch;

typedef struct rastra_shader {
    void (*vertex)(const rastra_vertex_batch *batch); /* either function may be NULL */
    void (*fragment)(const rastra_fragment_batch *batch);
    const void *uniforms;
    int varyings;     /* how many the vertex function fills */
    bool see_through; /* the fragment function discards, or lowers alpha */
    uint64_t reserved[4];
} rastra_shader;

/* Inside a fragment function: samples a map at one coordinate for each fragment, into four arrays. `at[2]` is
 * read only for a 3D texture. To find the mip level of coordinates that were computed from `uv`, the function
 * is called twice more, with those a little to the side. Any others get the level of `uv` itself. */
void rastra_shader_sample(const rastra_fragment_batch *batch, const rastra_map *map, const float *const at[3],
                          float *const rgba[4]);
