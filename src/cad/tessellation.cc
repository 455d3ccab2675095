#include "cad/tessellation.hh"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <GProp_GProps.hxx>
#include <RWMesh_FaceIterator.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <array>
#include <map>

/* The triangles stray from the surface by about half a pixel, in a picture a thousand wide. Small round
 * things keep their shape by the angle, in radians. */
static const double SHARE_OF_MODEL = 5e-4, SHARE_OF_PART = 1e-2, GREATEST_BEND = 0.4;

double size_of_shape(const TopoDS_Shape &shape) {
    Bnd_Box box;
    BRepBndLib::Add(shape, box, false);
    if (box.IsOpen())
        box = box.FinitePart();
    return box.IsVoid() ? 0 : std::sqrt(box.SquareExtent());
}

static double deflection_for(const TopoDS_Shape &shape, tessellation_terms terms) {
    return std::max(std::min(SHARE_OF_MODEL * terms.model_size, SHARE_OF_PART * size_of_shape(shape)), 1e-6);
}

static double area_of(const TopoDS_Shape &face) {
    GProp_GProps measures;
    BRepGProp::SurfaceProperties(face, measures);
    return std::abs(measures.Mass());
}

static void add_position(part_mesh &to, const gp_Pnt &point, tessellation_terms terms) {
    to.positions.insert(to.positions.end(),
                        {point.X() / terms.unit, point.Y() / terms.unit, point.Z() / terms.unit});
}

static void add_vertices(part_mesh &to, RWMesh_FaceIterator &face, tessellation_terms terms) {
    double color[3] = {0.86, 0.83, 0.78};
    const bool is_colored = face.HasFaceColor();
    if (is_colored)
        face.FaceColor().GetRGB().Values(color[0], color[1], color[2], Quantity_TOC_sRGB);
    to.has_colors |= is_colored;

    for (int node = face.NodeLower(); node <= face.NodeUpper(); node++) {
        const gp_Dir normal = face.NormalTransformed(node);
        add_position(to, face.NodeTransformed(node), terms);
        to.normals.insert(to.normals.end(), {float(normal.X()), float(normal.Y()), float(normal.Z())});
        to.colors.insert(to.colors.end(), {float(color[0]), float(color[1]), float(color[2]),
                                           is_colored ? face.FaceColor().Alpha() : 1});
    }
}

/* An edge that two of the face's triangles have lies within it. Going by positions makes that hold for the
 * seam of a cylinder too. */
static void mark_inner_edges(part_mesh &mesh, size_t first_corner) {
    std::map<std::array<double, 3>, uint32_t> places;
    std::map<std::pair<uint32_t, uint32_t>, size_t> first_uses;
    const auto place_of = [&](size_t corner) {
        const double *p = &mesh.positions[3 * size_t(mesh.corners[corner])];
        return places.emplace(std::array<double, 3>{p[0], p[1], p[2]}, uint32_t(places.size())).first->second;
    };

    mesh.inner_edges.resize(mesh.corners.size() / 3);
    for (size_t corner = first_corner; corner < mesh.corners.size(); corner++) {
        const uint32_t a = place_of(corner), b = place_of(corner - corner % 3 + (corner + 1) % 3);
        const size_t other = first_uses.emplace(std::minmax(a, b), corner).first->second;
        if (other == corner && a != b)
            continue;
        mesh.inner_edges[corner / 3] |= uint8_t(1 << corner % 3);
        mesh.inner_edges[other / 3] |= uint8_t(1 << other % 3);
    }
}

part_mesh faces_of_part(const TDF_Label &part, const XCAFPrs_Style &style, tessellation_terms terms,
                        size_t *lost_faces) {
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(part);
    const BRepMesh_IncrementalMesh mesher(shape, deflection_for(shape, terms), false, GREATEST_BEND, true);
    for (TopExp_Explorer each(shape, TopAbs_FACE); each.More(); each.Next()) {
        TopLoc_Location place;
        const bool is_lost = BRep_Tool::Triangulation(TopoDS::Face(each.Current()), place).IsNull();
        *lost_faces += is_lost && area_of(each.Current()) > std::pow(SHARE_OF_MODEL * terms.model_size, 2);
    }

    part_mesh made;
    made.is_solid = !TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SOLID).More();
    for (RWMesh_FaceIterator face(part, TopLoc_Location(), true, style); face.More(); face.Next()) {
        const size_t first_vertex = made.positions.size() / 3, first_corner = made.corners.size();
        add_vertices(made, face, terms);
        for (int element = face.ElemLower(); element <= face.ElemUpper(); element++)
            for (int k = 1; k <= 3; k++)
                made.corners.push_back(uint32_t(first_vertex) +
                                       uint32_t(face.TriangleOriented(element)(k) - face.NodeLower()));
        mark_inner_edges(made, first_corner);
    }
    return made;
}

part_mesh curves_of_part(const TDF_Label &part, tessellation_terms terms) {
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(part);
    part_mesh made;
    for (TopExp_Explorer each(shape, TopAbs_EDGE, TopAbs_FACE); each.More(); each.Next()) {
        if (!BRep_Tool::IsGeometric(TopoDS::Edge(each.Current())))
            continue;
        const BRepAdaptor_Curve curve(TopoDS::Edge(each.Current()));
        if (Precision::IsInfinite(curve.FirstParameter()) || Precision::IsInfinite(curve.LastParameter()))
            continue;
        const GCPnts_TangentialDeflection points(curve, GREATEST_BEND / 2,
                                                 std::max(SHARE_OF_MODEL * terms.model_size, 1e-6));
        for (int i = 1; i <= points.NbPoints(); i++) {
            const uint32_t vertex = uint32_t(made.positions.size() / 3);
            add_position(made, points.Value(i), terms);
            if (i > 1)
                made.corners.insert(made.corners.end(), {vertex - 1, vertex});
        }
    }
    return made;
}

cad_mesh view_of(const part_mesh &mesh) {
    const bool has_faces = !mesh.normals.empty();
    return {mesh.is_solid,
            mesh.positions.size() / 3,
            mesh.corners.size() / (has_faces ? 3 : 2),
            mesh.positions.data(),
            has_faces ? mesh.normals.data() : nullptr,
            mesh.has_colors ? mesh.colors.data() : nullptr,
            mesh.corners.data(),
            mesh.inner_edges.data()};
}
