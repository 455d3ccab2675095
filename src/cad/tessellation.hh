/* Turns one part of a CAD document into triangles and lines. */
#ifndef CAD_TESSELLATION_HH
#define CAD_TESSELLATION_HH

#include "cad/reader.h"

#include <TDF_Label.hxx>
#include <TopoDS_Shape.hxx>
#include <XCAFPrs_Style.hxx>
#include <vector>

struct part_mesh {
    std::vector<double> positions;
    std::vector<float> normals, colors;
    std::vector<uint32_t> corners;
    std::vector<uint8_t> inner_edges;
    bool has_colors = false, is_solid = false;
};

/* Open CASCADE works in millimetres. */
struct tessellation_terms {
    double model_size, unit;
};

/* `style` is what the part inherits. The faces that could not be made into triangles are added to
 * `lost_faces`. */
part_mesh faces_of_part(const TDF_Label &part, const XCAFPrs_Style &style, tessellation_terms terms,
                        size_t *lost_faces);
/* Those that bound no face. */
part_mesh curves_of_part(const TDF_Label &part, tessellation_terms terms);
cad_mesh view_of(const part_mesh &mesh);
double size_of_shape(const TopoDS_Shape &shape);

#endif
