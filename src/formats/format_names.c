#include "formats/format_names.h"

#include "formats/io/words.h"

int model_extension_rank(const char *extension) {
    return word_number(
        extension,
        "glb|gltf|vrm|obj|fbx|dae|zae|3mf|3ds|ply|spz|splat|amf|step|stp|stpz|stl|iges|igs|off|las|pcd|"
        "pts|xyz|xyzn|xyzrgb|"
        "x3d|x|lwo|lxo|ms3d|b3d|ac|ase|cob|iqm|md2|md3|md5mesh|ogex|pmx|smd|xgl|zgl|"
        "ifc|dxf|blend");
}

#define FROM_CAD "export it as STEP, 3MF or STL, with FreeCAD for one"
#define FROM_OWNER "export it as glTF, OBJ or STL from that program"
#define FROM_BLENDER "convert it to glTF, with Blender for one"
#define FROM_SCANS "convert it to PLY or XYZ, with CloudCompare for one"
#define FROM_SPLATS "convert it to PLY, with SuperSplat for one"
#define UNPACK "unpack it first; ZIP and gzip are read as they are"

static const foreign_format foreign_formats[] = {
    {"an Open CASCADE shape", "brep", "DBRep_DrawableShape", FROM_CAD},
    {"a Parasolid or ACIS model", "x_t|x_b|sat|sab", "", FROM_CAD},
    {"a USD scene", "usd|usda|usdz", "#usda", FROM_BLENDER},
    {"a USD scene", "usdc", "PXR-USDC", FROM_BLENDER},
    {"a VRML scene", "wrl|wrz|vrml", "#VRML", "convert it to PLY or OBJ, with MeshLab for one"},
    {"an Alembic cache", "abc", "Ogawa", FROM_BLENDER},
    {"a LAZ point cloud", "laz", "", "unpack it to LAS, with laszip or PDAL"},
    {"an E57 point cloud", "e57", "ASTM-E57", FROM_SCANS},
    {"a PTX scan", "ptx", "", FROM_SCANS},
    {"a packed set of Gaussian splats", "ksplat|sog", "", FROM_SPLATS},
    {"a VTK data set", "vtk|vtp|vtu", "# vtk DataFile", "save its surface as PLY, with ParaView for one"},
    {"a bare Draco mesh", "drc", "DRACO", "convert it to PLY with draco_decoder"},
    {"a MagicaVoxel model", "vox", "VOX ", FROM_OWNER},
    {"a SketchUp model", "skp", "", FROM_OWNER},
    {"a Rhino model", "3dm", "3D Geometry File Format", FROM_OWNER},
    {"an AutoCAD drawing", "dwg", "AC10", FROM_OWNER},
    {"a SolidWorks model", "sldprt|sldasm", "", FROM_OWNER},
    {"an Inventor or Fusion model", "ipt|iam|f3d|f3z", "", FROM_OWNER},
    {"a CATIA model", "catpart|catproduct|3dxml", "", FROM_OWNER},
    {"a FreeCAD document", "fcstd", "", FROM_OWNER},
    {"an OpenSCAD program", "scad", "", FROM_OWNER},
    {"a 3ds Max scene", "max", "", FROM_OWNER},
    {"a Maya scene", "ma|mb", "//Maya ASCII", FROM_OWNER},
    {"a Cinema 4D scene", "c4d", "", FROM_OWNER},
    {"a ZBrush file", "ztl|zpr", "", FROM_OWNER},
    {"a printer's G-code", "gcode|bgcode", "", "render the STL or 3MF that it was sliced from"},
    {"a RAR archive", "rar", "Rar!\x1a", UNPACK},
    {"a 7z archive", "7z", "7z\xbc\xaf", UNPACK},
    {"an xz archive", "xz",
     "\xfd"
     "7zXZ",
     UNPACK},
    {"a Zstandard archive", "zst", "\x28\xb5\x2f\xfd", UNPACK},
    {"a tar or bzip2 archive", "tar|tgz|bz2", "", UNPACK},
};

const foreign_format *foreign_format_of(const char *start, const char *extension) {
    for (size_t i = 0; i < COUNT_OF(foreign_formats); i++) {
        const foreign_format *each = &foreign_formats[i];
        if (word_number(extension, each->extensions) >= 0 ||
            (each->signature[0] && !strncmp(start, each->signature, strlen(each->signature))))
            return each;
    }
    return NULL;
}

bool fail_foreign(loader *load, const char *file, const foreign_format *format) {
    return FAIL_AT(load->error, RASTRA_ERROR_UNSUPPORTED, file, 0, "this is %s, which is not read; %s",
                   format->name, format->advice);
}
