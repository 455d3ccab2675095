/* The parts of cutting a mesh. Those that return a bool are false if memory ran out. */
#ifndef GEOMETRY_SECTION_CUTTER_H
#define GEOMETRY_SECTION_CUTTER_H

#include "geometry/polygon/rings.h"
#include "geometry/section/section.h"
#include "geometry/section/solids.h"

/* Where a plane crosses a triangle of a solid, in the mesh's space. Seen from the side that is cut away, the
 * solid lies to its left. */
typedef struct cut_segment {
    vec3 ends[2];
    uint32_t solid;
} cut_segment;

/* One end of a segment: twice the segment's number, and one more for its second. */
typedef struct segment_end {
    double key;
    vec3 place;
    uint32_t number;
} segment_end;

/* The meshlet that is being filled. */
typedef struct meshlet_draft {
    float vertices[MESHLET_VERTICES][MOST_COMPONENTS];
    uint32_t words[3][MESHLET_SIZE]; /* the primitives, their numbers, and the whole primitives */
    uint32_t vertex_count, count;
    uint16_t
        copy_of[MESHLET_VERTICES]; /* a vertex of the meshlet that is being cut: its number here, plus one */
} meshlet_draft;

typedef struct listed_meshlet {
    packed_meshlet meshlet;
    float center[3], half_size[3];
} listed_meshlet;

struct cutter {
    arena storage;
    uint32_t solids_before; /* in the meshes that it has cut */

    /* Of the mesh in hand. */
    ARRAY(submesh_instance) instances;
    ARRAY(cut_segment) segments[RASTRA_MAX_SECTIONS];
    uint64_t primitive_count; /* with its caps so far */

    /* Of the submesh in hand. */
    ARRAY(listed_meshlet) kept, cut;
    size_t components;
    meshlet_draft draft;

    /* Of the cap in hand. */
    ARRAY(segment_end) ends;
    ARRAY(uint32_t) partners;
    ring_set rings;
};

static inline double beyond_plane(const cutting_plane *plane, vec3 point) {
    return vec3_dot(plane->normal, point) - plane->offset;
}

/* The planes in the space that the matrix leads from. */
static inline plane_set planes_before(const matrix *placement, const plane_set *planes) {
    plane_set moved = *planes;
    for (size_t i = 0; i < planes->count; i++) {
        moved.planes[i].normal = matrix_pull_back(placement, planes->planes[i].normal);
        moved.planes[i].offset = -beyond_plane(&planes->planes[i], matrix_column(placement, 3));
    }
    return moved;
}

static inline vec3 meshlet_position(const packed_meshlet *meshlet, uint32_t vertex) {
    return (vec3){meshlet_component(meshlet, 0)[vertex], meshlet_component(meshlet, 1)[vertex],
                  meshlet_component(meshlet, 2)[vertex]};
}

/* clipping.c: a submesh is started, gets meshlets that are kept whole or clipped, and is finished. */
void start_submesh(cutter *work, size_t components);
bool clip_meshlet(cutter *work, const packed_meshlet *meshlet, rastra_primitive kind,
                  const plane_set *planes);
/* Adds it to the instances, unless it is empty. The rest is taken from `like`. */
bool finish_submesh(cutter *work, const submesh_instance *like);

/* caps.c: from the segments of one of the planes. */
bool add_caps(cutter *work, const rastra_mesh *mesh, const solid_map *solids, const plane_set *planes,
              size_t plane);

#endif
