#include "formats/scene/keys.h"

#include "material/material.h"

#define ANY 1e300
#define LARGE 1e30
/* Each table names its struct as OF. */
/* clang-format off */
#define OWN(key) {.name = (key)}
#define PLAIN(key, kind, field) {.name = (key), .type = (kind), .offset = offsetof(OF, field)}
#define RANGE(key, kind, field, low, high) {(key), (kind), offsetof(OF, field), (low), (high), NULL}
#define CHOICE(key, field, choices) {(key), VALUE_CHOICE, offsetof(OF, field), 0, 0, (choices)}
#define MAP_KEY(kind, field, ...) OWN(#field),
#define END {.name = NULL}
/* clang-format on */

#define STYLE_KEYS                                                                              \
    CHOICE("shading", style.shading, SHADINGS), CHOICE("cull", style.cull, "|none|back|front"), \
        CHOICE("polygon_mode", style.polygon_mode, "|fill|wireframe|points"),                   \
        RANGE("line_width", VALUE_FLOAT, style.line_width, 0, 1024),                            \
        RANGE("point_size", VALUE_FLOAT, style.point_size, 0, 1024)

#define OF rastra_settings
const scene_key top_keys[] = {
    OWN("version"),
    OWN("extends"),
    OWN("crease_angle"),
    OWN("time"),
    OWN("animation"),
    OWN("variant"),
    OWN("image"),
    OWN("camera"),
    OWN("lighting"),
    OWN("lights"),
    OWN("materials"),
    OWN("objects"),
    OWN("shadows"),
    OWN("occlusion"),
    OWN("edges"),
    OWN("fog"),
    OWN("overrides"),
    OWN("studio"),
    OWN("sections"),
    OWN("scalars"),
    OWN("labels"),
    STYLE_KEYS,
    PLAIN("ground", VALUE_BOOL, ground),
    PLAIN("grid", VALUE_BOOL, grid),
    PLAIN("axes", VALUE_BOOL, axes),
    PLAIN("dimensions", VALUE_BOOL, dimensions),
    PLAIN("compare", VALUE_BOOL, compare),
    PLAIN("outlines", VALUE_BOOL, outlines),
    PLAIN("fit_points", VALUE_BOOL, fit_points),
    RANGE("eye_dome", VALUE_FLOAT, eye_dome, 0, 100),
    END,
};

const scene_key image_keys[] = {
    RANGE("width", VALUE_INT, width, 1, INT32_MAX),
    RANGE("height", VALUE_INT, height, 1, INT32_MAX),
    RANGE("samples", VALUE_INT, samples, 1, 8),
    OWN("background"),
    RANGE("background_blur", VALUE_FLOAT, background_blur, 0, 1),
    PLAIN("linear", VALUE_BOOL, linear),
    RANGE("exposure", VALUE_FLOAT, exposure, 0, LARGE),
    CHOICE("tone_map", tone_map, "auto|none|neutral"),
    END,
};

const scene_key lighting_keys[] = {
    PLAIN("ambient", VALUE_COLOR, ambient),
    CHOICE("specular", specular, "blinn|phong"),
    PLAIN("local_viewer", VALUE_BOOL, local_viewer),
    PLAIN("two_sided", VALUE_BOOL, two_sided),
    OWN("environment"),
    RANGE("environment_rotation", VALUE_FLOAT, environment_rotation, -LARGE, LARGE),
    RANGE("environment_intensity", VALUE_FLOAT, environment_intensity, 0, LARGE),
    END,
};

const scene_key shadow_keys[] = {
    PLAIN("enabled", VALUE_BOOL, shadows),
    RANGE("size", VALUE_INT, shadow_size, 64, 8192),
    RANGE("softness", VALUE_FLOAT, shadow_softness, 0, 32),
    END,
};

const scene_key occlusion_keys[] = {
    PLAIN("enabled", VALUE_BOOL, occlusion),
    RANGE("radius", VALUE_FLOAT, occlusion_radius, 0, 1),
    RANGE("strength", VALUE_FLOAT, occlusion_strength, 0, 100),
    END,
};

const scene_key edge_keys[] = {
    PLAIN("enabled", VALUE_BOOL, edges),
    PLAIN("color", VALUE_COLOR, edge_color),
    RANGE("width", VALUE_FLOAT, edge_width, 0, 1024),
    END,
};

const scene_key fog_keys[] = {
    CHOICE("mode", fog.mode, "none|linear|exp|exp2"),
    PLAIN("color", VALUE_COLOR, fog.color),
    RANGE("density", VALUE_FLOAT, fog.density, 0, LARGE),
    RANGE("start", VALUE_FLOAT, fog.start, -LARGE, LARGE),
    RANGE("end", VALUE_FLOAT, fog.end, -LARGE, LARGE),
    END,
};

const scene_key override_keys[] = {
    CHOICE("shading", overrides.shading, SHADINGS),
    PLAIN("color", VALUE_COLOR, overrides.color),
    RANGE("shininess", VALUE_FLOAT, overrides.shininess, 0, LARGE),
    PLAIN("no_textures", VALUE_BOOL, overrides.no_textures),
    OWN("program"),
    END,
};
#undef OF

#define OF rastra_section
const scene_key section_keys[] = {
    PLAIN("normal", VALUE_VECTOR, normal),
    RANGE("offset", VALUE_DOUBLE, offset, -ANY, ANY),
    PLAIN("color", VALUE_COLOR, color),
    END,
};
#undef OF

#define OF rastra_scalars
const scene_key scalar_keys[] = {
    OWN("name"),
    CHOICE("colormap", colormap, "viridis|coolwarm|grey|classes"),
    OWN("range"),
    OWN("legend"),
    PLAIN("nan_color", VALUE_COLOR, nan_color),
    OWN("title"),
    END,
};
#undef OF

#define OF rastra_label
const scene_key label_keys[] = {
    OWN("text"),
    PLAIN("position", VALUE_VECTOR, position),
    END,
};
#undef OF

#define OF rastra_camera
const scene_key camera_keys[] = {
    PLAIN("position", VALUE_VECTOR, position),
    PLAIN("target", VALUE_VECTOR, target),
    PLAIN("up", VALUE_VECTOR, up),
    RANGE("fov", VALUE_DOUBLE, fov, 1e-6, 179.999),
    OWN("ortho"),
    OWN("frustum"),
    OWN("pinhole"),
    PLAIN("mirrored", VALUE_BOOL, mirrored),
    RANGE("skew", VALUE_DOUBLE, skew, -LARGE, LARGE),
    OWN("file"),
    OWN("distortion"),
    RANGE("near", VALUE_DOUBLE, near_plane, -ANY, ANY),
    RANGE("far", VALUE_DOUBLE, far_plane, -ANY, ANY),
    RANGE("zoom", VALUE_DOUBLE, zoom, 1e-9, 1e9),
    RANGE("roll", VALUE_DOUBLE, roll, -LARGE, LARGE),
    RANGE("azimuth", VALUE_DOUBLE, azimuth, -LARGE, LARGE),
    RANGE("elevation", VALUE_DOUBLE, elevation, -90, 90),
    END,
};
#undef OF

#define OF rastra_intrinsics
const scene_key calibration_keys[] = {
    RANGE("width", VALUE_INT, width, 1, 32768),
    RANGE("height", VALUE_INT, height, 1, 32768),
    OWN("type"),
    OWN("region"),
    OWN("near"),
    OWN("far"),
    OWN("fx"),
    OWN("fy"),
    OWN("cx"),
    OWN("cy"),
    OWN("intrinsics"),
    OWN("pixel_centers"),
    OWN("distortion"),
    OWN("projection"),
    OWN("view"),
    OWN("extrinsics"),
    OWN("camera_to_world"),
    END,
};
#undef OF

#define OF rastra_light
const scene_key light_keys[] = {
    CHOICE("type", type, "point|directional|spot"),
    CHOICE("space", space, "world|camera"),
    PLAIN("position", VALUE_VECTOR, position),
    PLAIN("direction", VALUE_VECTOR, direction),
    PLAIN("ambient", VALUE_COLOR, ambient),
    PLAIN("diffuse", VALUE_COLOR, diffuse),
    PLAIN("specular", VALUE_COLOR, specular),
    RANGE("intensity", VALUE_DOUBLE, intensity, 0, LARGE),
    OWN("attenuation"),
    RANGE("cutoff", VALUE_DOUBLE, cutoff, 0, 180),
    RANGE("exponent", VALUE_DOUBLE, exponent, 0, LARGE),
    RANGE("watts", VALUE_DOUBLE, watts, 0, LARGE),
    RANGE("range", VALUE_DOUBLE, range, 0, ANY),
    RANGE("penumbra", VALUE_DOUBLE, penumbra, 0, 180),
    PLAIN("enabled", VALUE_BOOL, enabled),
    PLAIN("casts_shadow", VALUE_BOOL, casts_shadow),
    PLAIN("marker", VALUE_BOOL, marker),
    OWN("parent"),
    END,
};
#undef OF

#define OF rastra_material
const scene_key material_keys[] = {
    OWN("preset"),
    CHOICE("model", model, "classic|metallic_roughness|unlit"),
    PLAIN("ambient", VALUE_COLOR, ambient),
    PLAIN("diffuse", VALUE_COLOR, diffuse),
    PLAIN("specular", VALUE_COLOR, specular),
    PLAIN("emission", VALUE_COLOR, emission),
    RANGE("shininess", VALUE_FLOAT, shininess, 0, LARGE),
    RANGE("metallic", VALUE_FLOAT, metallic, 0, 1),
    RANGE("roughness", VALUE_FLOAT, roughness, 0, 1),
    PLAIN("sheen", VALUE_COLOR, sheen),
    RANGE("opacity", VALUE_FLOAT, opacity, 0, 1),
    CHOICE("alpha_mode", alpha_mode, "auto|opaque|mask|blend"),
    RANGE("alpha_cutoff", VALUE_FLOAT, alpha_cutoff, 0, 1),
    CHOICE("vertex_color", vertex_color, "false|true|ambient|diffuse|specular|emission|multiply"),
    PLAIN("single_sided", VALUE_BOOL, single_sided),
    OWN("back"),
    OWN("program"),
    MATERIAL_MAPS(MAP_KEY) /* texture, specular_map and the rest */
    RANGE("bump_height", VALUE_FLOAT, bump_height, -LARGE, LARGE),
    RANGE("normal_strength", VALUE_FLOAT, normal_strength, -LARGE, LARGE),
    RANGE("occlusion_strength", VALUE_FLOAT, occlusion_strength, 0, 1),
    RANGE("toon_bands", VALUE_INT, toon_bands, 1, 256),
    RANGE("outline_width", VALUE_FLOAT, outline_width, 0, 512),
    PLAIN("outline_color", VALUE_COLOR, outline_color),
#undef OF
#define OF material_with_lobes
    RANGE("ior", VALUE_FLOAT, lobes.ior, 0, 1e6),
    RANGE("specular_strength", VALUE_FLOAT, lobes.specular_strength, 0, 1),
    RANGE("clearcoat", VALUE_FLOAT, lobes.clearcoat, 0, 1),
    RANGE("clearcoat_roughness", VALUE_FLOAT, lobes.clearcoat_roughness, 0, 1),
    RANGE("clearcoat_normal_strength", VALUE_FLOAT, lobes.clearcoat_normal_strength, -LARGE, LARGE),
    RANGE("sheen_roughness", VALUE_FLOAT, lobes.sheen_roughness, 0, 1),
    RANGE("anisotropy", VALUE_FLOAT, lobes.anisotropy, 0, 1),
    RANGE("anisotropy_rotation", VALUE_FLOAT, lobes.anisotropy_rotation, -LARGE, LARGE),
    RANGE("iridescence", VALUE_FLOAT, lobes.iridescence, 0, 1),
    RANGE("iridescence_ior", VALUE_FLOAT, lobes.iridescence_ior, 1, 1e3),
    RANGE("iridescence_thinnest", VALUE_FLOAT, lobes.iridescence_thinnest, 0, 1e6),
    RANGE("iridescence_thickest", VALUE_FLOAT, lobes.iridescence_thickest, 0, 1e6),
    RANGE("transmission", VALUE_FLOAT, lobes.transmission, 0, 1),
    RANGE("thickness", VALUE_FLOAT, lobes.thickness, 0, 1e15),
    RANGE("attenuation_distance", VALUE_FLOAT, lobes.attenuation_distance, 0, LARGE),
    PLAIN("specular_color", VALUE_COLOR, lobes.specular_color),
    PLAIN("specular_glossiness", VALUE_BOOL, lobes.specular_glossiness),
    PLAIN("attenuation_color", VALUE_COLOR, lobes.attenuation_color),
    LOBE_MAPS(MAP_KEY) END,
};
_Static_assert(sizeof material_keys / sizeof *material_keys <= 65, "check_keys has a bit for each");
#undef OF

#define OF rastra_map
const scene_key map_keys[] = {
    OWN("file"),
    OWN("slices"),
    OWN("checker"),
    OWN("wrap"),
    OWN("filter"),
    CHOICE("minify", minify, FILTERS),
    CHOICE("magnify", magnify, FILTERS),
    RANGE("anisotropy", VALUE_INT, anisotropy, 1, 16),
    RANGE("uv_set", VALUE_INT, uv_set, 0, 4),
    OWN("scale"),
    RANGE("rotate", VALUE_FLOAT, rotate, -LARGE, LARGE),
    OWN("offset"),
    OWN("mode"),
    OWN("blend_color"),
    END,
};
#undef OF

#define OF rastra_object
const scene_key object_keys[] = {
    OWN("mesh"),   OWN("material"), PLAIN("translate", VALUE_VECTOR, translate),
    OWN("rotate"), OWN("scale"),    STYLE_KEYS,
    OWN("name"),   OWN("matrix"),   OWN("quaternion"),
    OWN("lights"), OWN("children"), END,
};
#undef OF

#define OF rastra_shape_desc
const scene_key shape_keys[] = {
    CHOICE("shape", shape, "plane|box|sphere|cylinder|cone|disk|torus|bezier|teapot"),
    RANGE("slices", VALUE_INT, slices, 1, 16384),
    RANGE("stacks", VALUE_INT, stacks, 1, 16384),
    RANGE("thickness", VALUE_DOUBLE, thickness, 1e-6, 1),
    OWN("control_points"),
    END,
};
#undef OF

#define OF rastra_animation
const scene_key animation_keys[] = {
    OWN("keys"),
    PLAIN("loop", VALUE_BOOL, loop),
    PLAIN("smooth", VALUE_BOOL, smooth),
    OWN("spin"),
    OWN("sine"),
    OWN("from"),
    OWN("period"),
    OWN("phase"),
    END,
};
#undef OF
