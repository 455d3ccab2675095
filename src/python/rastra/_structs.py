"""The structs of rastra.h, field for field. A test holds them against the header."""

from __future__ import annotations

import ctypes
from typing import Any

# A field's type, by the word for it in the declarations below.
_types: dict[str, Any] = {
    "bool": ctypes.c_bool,
    "char": ctypes.c_char,
    "int": ctypes.c_int,
    "u32": ctypes.c_uint32,
    "u64": ctypes.c_uint64,
    "size": ctypes.c_size_t,
    "float": ctypes.c_float,
    "double": ctypes.c_double,
    "text": ctypes.c_char_p,
    "pointer": ctypes.c_void_p,
}


def _struct(name: str, declarations: str) -> Any:
    """Takes declarations such as "int width height; float scale[3]"."""
    fields = []
    for declaration in declarations.split(";"):
        kind, *names = declaration.split()
        for field in names:
            bare, _, count = field.rstrip("]").partition("[")
            fields.append((bare, _types[kind] * int(count) if count else _types[kind]))
    _types[name] = type(name, (ctypes.Structure,), {"_fields_": fields})
    return _types[name]


Error = _struct("error", "int status; char message[1020]")
Vec3 = _struct("vec3", "double x y z")
Color = _struct("color", "float r g b")
Rect = _struct("rect", "int x y width height")
Matrix = _struct("matrix", "double m[16]")
Limits = _struct(
    "limits",
    """u64 file_bytes triangles texture_size image_size nesting alias_expansion import_seconds texture_bytes
    shader_work reserved[6]""",
)
LoadOptions = _struct(
    "load_options",
    """text root; pointer warn progress context; bool strict; int threads; double crease_angle; limits limits;
    text scene scalars; u64 reserved[6]""",
)
Image = _struct(
    "image",
    """int width height; pointer pixels; size stride; pointer depth normals ids positions barycentrics stencil objects;
    u64 reserved[2]""",
)
SaveOptions = _struct("save_options", "text format; int plane threads; double depth_scale; u64 reserved[5]")
Difference = _struct("difference", "u64 differing; int worst worst_x worst_y; double psnr; u64 reserved[4]")
TextureDesc = _struct("texture_desc", "int width height depth; pointer pixels; bool srgb; u64 reserved[4]")
Map = _struct(
    "map",
    "pointer texture; int wrap[3] minify magnify anisotropy uv_set; float scale[3] rotate offset[3]; u32 reserved[4]",
)
Material = _struct(
    "material",
    """int model; color ambient diffuse specular emission; float shininess metallic roughness; color sheen;
    float opacity; int alpha_mode; float alpha_cutoff; int vertex_color; bool single_sided; pointer back;
    map texture; int texture_mode; color blend_color;
    map specular_map emission_map opacity_map bump_map normal_map metallic_roughness_map occlusion_map;
    float bump_height normal_strength occlusion_strength; int toon_bands; float outline_width; color outline_color;
    pointer shader lobes; bool faces_viewer; pointer program; u64 reserved[29]""",
)
Source = _struct("source", "text text name; size first_line")
ProgramDesc = _struct("program_desc", "source sources[5]; bool only_checks; u64 work_limit reserved[8]")
Attribute = _struct("attribute", "text name; size width; pointer values")
MeshDesc = _struct(
    "mesh_desc",
    """int primitive; size vertex_count; pointer positions normals uvs colors; size index_count; pointer indices;
    vec3 origin; pointer attributes; size attribute_count patch_size; pointer scalars; u64 reserved[1]""",
)
SplatsDesc = _struct(
    "splats_desc",
    "size count; pointer centers scales rotations opacities colors harmonics; int degree; vec3 origin; u64 reserved[4]",
)
ShapeDesc = _struct(
    "shape_desc",
    """int shape slices stacks; double thickness; pointer control_points; size patch_count; pointer surface context;
    u64 reserved[6]""",
)
Camera = _struct(
    "camera",
    """vec3 position target up; double roll; int projection; double fov left right bottom top near_plane far_plane zoom;
    bool fitted fit_all_round; double azimuth elevation; bool window_follows_image mirrored; double skew
    distortion[5]; u64 reserved[1]""",
)
Intrinsics = _struct(
    "intrinsics", "int width height; double fx fy cx cy skew; bool centers_at_whole_numbers; u64 reserved[4]"
)
Light = _struct(
    "light",
    """int type space; vec3 position direction; color ambient diffuse specular;
    double attenuation[3] cutoff exponent watts; bool enabled casts_shadow marker; pointer parent;
    double range penumbra; bool has_intensity; double intensity; u64 reserved[4]""",
)
RendererOptions = _struct("renderer_options", "int threads isa; pointer warn context; u64 reserved[4]")
Style = _struct(
    "style",
    """pointer material; int shading cull polygon_mode; float line_width point_size; u32 unused; pointer stencil;
    u32 reserved[2]""",
)
Overrides = _struct(
    "overrides",
    """int shading; bool has_color has_shininess no_textures; color color; float shininess; pointer program;
    u64 reserved[3]""",
)
Fog = _struct("fog", "int mode; color color; float density start end; u32 reserved[3]")
Section = _struct("section", "vec3 normal; double offset; bool has_color; color color; u64 reserved[4]")
Scalars = _struct(
    "scalars",
    "int source colormap; double low high; bool no_legend has_nan_color; color nan_color; text title; u64 reserved[1]",
)
Label = _struct("label", "text text; vec3 position; u64 reserved[4]")
Part = _struct("part", "u32 object; text object_name name; u64 reserved[4]")
Settings = _struct(
    "settings",
    """int width height samples; color background; bool transparent_background; style style; overrides overrides;
    color ambient; int specular; bool local_viewer two_sided; pointer environment; bool studio_environment;
    float environment_intensity; bool linear; float exposure; int tone_map; bool shadows; int shadow_size;
    float shadow_softness; bool ground occlusion; float occlusion_radius occlusion_strength; bool edges;
    color edge_color; float edge_width; bool grid axes compare outlines fit_points environment_background;
    float background_blur environment_rotation eye_dome; fog fog; float mouse[4]; pointer sections labels;
    u32 section_count label_count; scalars scalars; bool dimensions; u64 reserved[4]""",
)
Draw = _struct("draw", "pointer mesh; matrix matrix; style style; u64 reserved[2]")
Frame = _struct(
    "frame",
    """pointer settings; camera camera; pointer lights; size light_count; pointer draws; size draw_count; double time;
    rect region; u32 kept_planes; u64 reserved[7]""",
)
Object = _struct(
    "object",
    """pointer mesh; vec3 translate scale; double angle; vec3 axis; style style; text name; pointer matrix place;
    u64 reserved[1]""",
)
Entry = _struct("entry", "text name; double seconds; bool chosen; u64 reserved[6]")
Info = _struct(
    "info",
    """text format; u64 triangles lines points objects materials textures lights; bool has_bounds; vec3 min max;
    bool animated; double time; text unit; u64 reserved[7]""",
)
RenderOptions = _struct(
    "render_options",
    """int width height samples; rect region; pointer camera; u32 planes kept_planes; pointer settings;
    u64 reserved[7]""",
)
