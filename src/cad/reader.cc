/* Reads a file into one of Open CASCADE's documents, and walks its assemblies. */
#include "cad/tessellation.hh"

#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_PrinterOStream.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TDF_Tool.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFPrs_DocumentExplorer.hxx>
#include <XSControl_WorkSession.hxx>
#include <map>
#include <stdexcept>
#include <string>

struct length_unit {
    const char *step_name, *symbol;
    double millimetres;
};

static const length_unit units[] = {
    {"millimet", "mm", 1},  {"centimet", "cm", 10}, {"micromet", "\u00b5m", 1e-3},
    {"kilomet", "km", 1e6}, {"inch", "in", 25.4},   {"foot", "ft", 304.8},
    {"met", "m", 1000}};

/* Exporters often leave out a field of a date, a person or the like, which changes no picture. */
static bool is_geometry(const Handle(Standard_Transient) & entity) {
    const std::string type = entity->DynamicType()->Name();
    return type.find("Geom") != std::string::npos || type.find("Shape_") != std::string::npos ||
           type.find("Solid_") != std::string::npos;
}

/* Open CASCADE reads on past a damaged entity, and only counts it. */
static void warn_of_damage(const Handle(XSControl_WorkSession) & session, const cad_listener &listener) {
    size_t count = 0;
    const Handle(Interface_InterfaceModel) model = session->Model();
    for (int i = 1; i <= model->NbEntities(); i++)
        count += model->IsErrorEntity(i) && is_geometry(model->Value(i));
    if (count || model->GlobalCheck()->HasFailed())
        listener.warning(listener.context, "some entities are damaged, so parts of the model may be missing");
}

static void list_side_files(const STEPCAFControl_Reader &reader, const cad_request &request,
                            const cad_listener &listener) {
    const std::string model = request.name, folder = model.substr(0, model.rfind('/') + 1);
    for (const Handle(STEPCAFControl_ExternFile) & file : reader.ExternFiles()) {
        const std::string name = file->GetName()->ToCString();
        if (file->GetLoadStatus() == IFSelect_RetDone)
            listener.side_file(listener.context, (name[0] == '/' ? name : folder + name).c_str());
        else
            listener.warning(listener.context,
                             ("cannot read '" + name + "', so that part is left out").c_str());
    }
}

static length_unit read_step(const cad_request &request, const cad_listener &listener,
                             Handle(TDocStd_Document) & document) {
    STEPCAFControl_Reader reader;
    reader.SetLayerMode(false);
    reader.SetPropsMode(false);
    reader.SetGDTMode(false);
    reader.SetViewMode(false);
    if (reader.ReadFile(request.path) != IFSelect_RetDone)
        throw std::runtime_error("this is not a whole STEP file; it may be damaged or cut short");

    const Handle(XSControl_WorkSession) session = reader.Reader().WS();
    STEPConstruct_ExternRefs others(session);
    if (!request.may_read_others && others.LoadExternRefs() && others.NbExternRefs() > 0)
        throw std::runtime_error("the assembly has its parts in other files, which cannot be read from an "
                                 "archive or under a root folder");
    session->SetLoadedFile(request.name);
    warn_of_damage(session, listener);
    reader.Transfer(document);
    list_side_files(reader, request, listener);

    TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
    reader.ChangeReader().FileUnits(lengths, angles, solid_angles);
    TCollection_AsciiString name = lengths.IsEmpty() ? "" : lengths.First();
    name.LowerCase();
    for (const length_unit &each : units)
        if (name.Search(each.step_name) > 0)
            return each;
    return units[0];
}

static length_unit read_iges(const cad_request &request, const cad_listener &listener,
                             Handle(TDocStd_Document) & document) {
    IGESCAFControl_Reader reader;
    reader.SetReadVisible(true);
    if (reader.ReadFile(request.path) != IFSelect_RetDone || !reader.IGESModel()->NbEntities())
        throw std::runtime_error("this is not a whole IGES file; it may be damaged or cut short");
    warn_of_damage(reader.WS(), listener);
    reader.Transfer(document);

    const double millimetres = reader.IGESModel()->GlobalSection().UnitValue();
    for (const length_unit &each : units)
        if (std::abs(millimetres / each.millimetres - 1) < 1e-6)
            return each;
    return units[0];
}

static std::string name_of(const TDF_Label &label) {
    Handle(TDataStd_Name) name;
    return label.FindAttribute(TDataStd_Name::GetID(), name)
               ? TCollection_AsciiString(name->Get()).ToCString()
               : "";
}

/* The names of the assemblies that lead to a part, and its own, with slashes between them. */
static std::string path_of(const XCAFPrs_DocumentExplorer &walk) {
    std::string path;
    for (int depth = 0; depth <= walk.CurrentDepth(); depth++)
        path += (depth ? "/" : "") + name_of(walk.Current(depth).RefLabel);
    return path;
}

/* A part that inherits another colour is another mesh. */
static std::string key_of(const XCAFPrs_DocumentNode &node) {
    TCollection_AsciiString entry;
    TDF_Tool::Entry(node.RefLabel, entry);
    if (node.Style.IsSetColorSurf())
        entry += Quantity_ColorRGBA::ColorToHex(node.Style.GetColorSurfRGBA());
    return entry.ToCString();
}

static double size_of_document(const Handle(TDocStd_Document) & document) {
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    double size = 0;
    for (const TDF_Label &root : roots)
        size = std::max(size_of_shape(XCAFDoc_ShapeTool::GetShape(root)), size);
    return size;
}

static void place_mesh(const XCAFPrs_DocumentExplorer &walk, size_t mesh, double unit,
                       const cad_listener &listener) {
    double rows[3][4];
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            rows[row][column] = walk.Current().Location.Transformation().Value(row + 1, column + 1) /
                                (column == 3 ? unit : 1);
    listener.instance(listener.context, mesh, rows, path_of(walk).c_str());
}

/* Beside faces, loose curves are a drawing's aids. Where there are no faces, they are the model. */
static size_t send_parts(const Handle(TDocStd_Document) & document, tessellation_terms terms, bool as_curves,
                         const cad_listener &listener) {
    const size_t EMPTY = SIZE_MAX;
    std::map<std::string, size_t> mesh_numbers;
    size_t sent = 0, lost_faces = 0;
    for (XCAFPrs_DocumentExplorer walk(document, XCAFPrs_DocumentExplorerFlags_OnlyLeafNodes); walk.More();
         walk.Next()) {
        const XCAFPrs_DocumentNode &node = walk.Current();
        if (!node.Style.IsVisible())
            continue;
        const auto [known, is_new] = mesh_numbers.emplace(key_of(node), EMPTY);
        if (is_new) {
            const part_mesh made = as_curves ? curves_of_part(node.RefLabel, terms)
                                             : faces_of_part(node.RefLabel, node.Style, terms, &lost_faces);
            const cad_mesh view = view_of(made);
            if (view.primitive_count) {
                listener.mesh(listener.context, &view);
                known->second = sent++;
            }
        }
        if (known->second != EMPTY)
            place_mesh(walk, known->second, terms.unit, listener);
    }
    if (lost_faces)
        listener.warning(
            listener.context,
            (std::to_string(lost_faces) + " of the faces could not be made into triangles, and are left out")
                .c_str());
    return sent;
}

bool read_cad(const cad_request *request, const cad_listener *listener, char *problem, size_t problem_size) {
    try {
        Message::DefaultMessenger()->RemovePrinters(STANDARD_TYPE(Message_PrinterOStream));
        /* It is never freed, as that would only keep the caller waiting. */
        static Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
        XCAFDoc_DocumentTool::Set(document->Main(), false);
        const length_unit unit = (request->is_iges ? read_iges : read_step)(*request, *listener, document);
        listener->unit(listener->context, unit.symbol);

        const tessellation_terms terms = {size_of_document(document), unit.millimetres};
        if (!send_parts(document, terms, false, *listener))
            send_parts(document, terms, true, *listener);
        return true;
    } catch (const Standard_Failure &failure) {
        snprintf(problem, problem_size, "Open CASCADE cannot read it: %s", failure.GetMessageString());
    } catch (const std::exception &failure) {
        snprintf(problem, problem_size, "%s", failure.what());
    }
    return false;
}
