/* COLLADA's polygons with holes, which Assimp refuses. Before it reads them, each becomes one polygon:
 *
 *     the outline, its first corner, a hole, that hole's first corner, the next hole, and so on
 *
 * Afterwards the corners that come round again tell the rings apart. */
#include "geometry/polygon/rings.h"
#include "importer/assimp/reader.h"
#include "platform/libc.h"

#define BLANKS " \t\r\n"

static bool append(byte_list *to, const char *start, const char *end) {
    const size_t size = (size_t)(end - start);
    if (!ARRAY_RESERVE(to, to->count + size + 1) || !to->items)
        return false;
    memcpy(to->items + to->count, start, size);
    to->count += size;
    return true;
}

static bool append_text(byte_list *to, const char *text) {
    return append(to, text, text + strlen(text));
}

/* A corner has an index for each offset that the inputs of its <polygons> name. */
static size_t indices_per_corner(const char *tag, size_t so_far) {
    if (!strncmp(tag, "<polygons", 9))
        return 1;
    const char *offset = strncmp(tag, "<input", 6) ? NULL : memmem(tag, strcspn(tag, ">"), "offset=", 7);
    return offset && offset[7] ? max_size(so_far, min_size(strtoul(offset + 8, NULL, 10), 64) + 1) : so_far;
}

static bool append_closed_ring(byte_list *to, const char *numbers, size_t stride) {
    const char *first_end = numbers;
    for (size_t i = 0; i < stride; i++) {
        first_end += strspn(first_end, BLANKS);
        first_end += strcspn(first_end, BLANKS "<");
    }
    return append(to, numbers, numbers + strcspn(numbers, "<")) && append_text(to, " ") &&
           append(to, numbers, first_end) && append_text(to, " ");
}

bool join_holes_to_outlines(const char *text, byte_list *rewritten) {
    bool ok = true, in_polygon = false;
    size_t stride = 1;
    for (const char *at = strstr(text, "<ph>") ? text : "", *next; ok && *at; at = next) {
        next = at + 1 + strcspn(at + 1, "<");
        stride = indices_per_corner(at, stride);
        if (!strncmp(at, "<ph>", 4) || !strncmp(at, "</ph>", 5)) {
            in_polygon = at[1] != '/';
            ok = append_text(rewritten, in_polygon ? "<p>" : "</p>");
        } else if (!in_polygon) {
            ok = append(rewritten, at, next);
        } else if (!strncmp(at, "<p>", 3) || !strncmp(at, "<h>", 3)) {
            ok = append_closed_ring(rewritten, at + 3, stride);
        }
    }
    return ok;
}

static vec3 position_of(const struct aiMesh *mesh, uint32_t index) {
    const struct aiVector3D p = mesh->mVertices[index < mesh->mNumVertices ? index : 0];
    return (vec3){p.x, p.y, p.z};
}

/* `indices` gets the mesh's index for each point. */
static bool find_rings(const struct aiMesh *mesh, const struct aiFace *face, ring_set *rings,
                       face_list *indices) {
    for (uint32_t i = 0, first = 0; i < face->mNumIndices; i++) {
        const vec3 point = position_of(mesh, face->mIndices[i]);
        const bool closes =
            i > first + 2 && vec3_is_zero(vec3_sub(point, position_of(mesh, face->mIndices[first])));
        if (closes ? !ARRAY_PUSH(&rings->ends, (uint32_t)rings->points.count)
                   : !ARRAY_PUSH(&rings->points, point) || !ARRAY_PUSH(indices, face->mIndices[i]))
            return false;
        if (closes)
            first = i + 1;
    }
    return true;
}

static bool list_as_it_is(const struct aiFace *face, face_list *faces) {
    bool ok = ARRAY_PUSH(faces, face->mNumIndices);
    for (uint32_t i = 0; ok && i < face->mNumIndices; i++)
        ok = ARRAY_PUSH(faces, face->mIndices[i]);
    return ok;
}

bool list_face(const importer *work, const struct aiMesh *mesh, const struct aiFace *face, face_list *faces) {
    enum { FEWEST_WITH_A_HOLE = 8 };
    if (face->mNumIndices < FEWEST_WITH_A_HOLE || strcmp(work->extension, "dae") != 0)
        return list_as_it_is(face, faces);

    ring_set rings = {0};
    face_list indices = {0};
    bool ok = find_rings(mesh, face, &rings, &indices);
    const bool has_holes =
        rings.ends.count > 1 && rings.ends.items[rings.ends.count - 1] == rings.points.count;
    ok = ok && (has_holes ? fill_rings(&rings, ring_normal(&rings, 0)) : list_as_it_is(face, faces));
    for (size_t i = 0; ok && indices.items && i < rings.triangles.count; i++)
        ok = (i % 3 || ARRAY_PUSH(faces, 3)) && ARRAY_PUSH(faces, indices.items[rings.triangles.items[i]]);
    ring_set_free(&rings);
    free(indices.items);
    return ok;
}
